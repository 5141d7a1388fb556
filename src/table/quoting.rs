//! Field names that hold the marks which lists and declarations are made of.
//!
//! Such a name goes in brackets, as in an expression, or in backticks or double quotes.

const QUOTES: [(char, char); 3] = [('[', ']'), ('`', '`'), ('"', '"')];
const MARKS: [&str; 4] = [",", ":", "=", ".."];

/// The length of the quoted name that starts `text`, if a mark or the end follows it.
fn quoted_len(text: &str) -> Option<usize> {
    let (inside, close) =
        QUOTES.iter().find_map(|&(open, close)| Some((text.strip_prefix(open)?, close)))?;
    let len = inside.find(close)? + 2;
    let rest = text[len..].trim_start();
    (rest.is_empty() || MARKS.iter().any(|mark| rest.starts_with(mark))).then_some(len)
}

/// Where `mark` stands outside quoted names.
fn places<'a>(text: &'a str, mark: &'a str) -> impl Iterator<Item = usize> + 'a {
    let (mut resume, mut may_open) = (0, true);
    text.char_indices().filter_map(move |(at, character)| {
        if at < resume {
            return None;
        } else if let Some(len) = quoted_len(&text[at..]).filter(|_| may_open) {
            resume = at + len;
            return None;
        }
        may_open = ",:=.".contains(character) || may_open && character == ' ';
        text[at..].starts_with(mark).then_some(at)
    })
}

/// The ways of [`str`] to split a text, but never inside a quoted name.
pub trait Quoted {
    /// The parts between each `mark`, which is one character.
    fn parts(&self, mark: &str) -> Vec<&str>;
    /// What stands before and after the first `mark`.
    fn at_first(&self, mark: &str) -> Option<(&str, &str)>;
    /// The same for the last.
    fn at_last(&self, mark: &str) -> Option<(&str, &str)>;
    /// The name without spaces or quotes round it.
    fn unquoted(&self) -> &str;
    /// The name as a list or a declaration must have it.
    fn quoted(&self) -> String;
}

impl Quoted for str {
    fn parts(&self, mark: &str) -> Vec<&str> {
        let mut start = 0;
        let ends = places(self, mark).chain([self.len()]);
        ends.map(|end| &self[std::mem::replace(&mut start, end + mark.len())..end]).collect()
    }

    fn at_first(&self, mark: &str) -> Option<(&str, &str)> {
        places(self, mark).next().map(|at| (&self[..at], &self[at + mark.len()..]))
    }

    fn at_last(&self, mark: &str) -> Option<(&str, &str)> {
        places(self, mark).last().map(|at| (&self[..at], &self[at + mark.len()..]))
    }

    fn unquoted(&self) -> &str {
        let name = self.trim();
        if quoted_len(name) == Some(name.len()) { &name[1..name.len() - 1] } else { name }
    }

    fn quoted(&self) -> String {
        let free = QUOTES.iter().find(|(_, close)| !self.contains(*close));
        match free.filter(|_| MARKS.iter().any(|mark| self.contains(mark))) {
            Some((open, close)) => format!("{open}{self}{close}"),
            None => self.to_owned(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Quoted;

    #[test]
    fn marks_inside_a_quoted_name_do_not_split() {
        assert_eq!("[a,b]:r, \"c,d\",e".parts(","), ["[a,b]:r", " \"c,d\"", "e"]);
        assert_eq!("`1:5`..[x..y]".at_first(".."), Some(("`1:5`", "[x..y]")));
        assert_eq!("size [a,b]".parts(","), ["size [a", "b]"]);
        assert_eq!("a]=b".quoted().unquoted(), "a]=b");
    }
}
