//! The brackets of a reference system's well-known text, as a tree.

/// Deeper than any real definition goes.
const DEEPEST: usize = 12;

/// `KEYWORD[item, ...]`.
#[derive(Debug, Default)]
pub struct Node<'a> {
    pub keyword: &'a str,
    /// Its items that are no nodes, without their quotes.
    values: Vec<&'a str>,
    children: Vec<Node<'a>>,
}

impl<'a> Node<'a> {
    /// The node that `text` starts with.
    pub fn parse(text: &'a str) -> Option<Self> {
        let (keyword, mut rest) = split_word(text.trim_start_matches('\u{FEFF}').trim_start());
        Self::body(keyword, &mut rest, 0)
    }

    fn body(keyword: &'a str, rest: &mut &'a str, depth: usize) -> Option<Self> {
        let mut node = Self { keyword, ..Self::default() };
        *rest = rest.strip_prefix(['[', '(']).filter(|_| depth < DEEPEST)?;
        loop {
            *rest = rest.trim_start();
            let item;
            (item, *rest) = match rest.strip_prefix('"') {
                Some(quoted) => quoted.split_once('"')?,
                None => split_word(rest),
            };
            if rest.starts_with(['[', '(']) {
                node.children.push(Self::body(item, rest, depth + 1)?);
            } else {
                node.values.push(item);
            }
            let (mark, after) = rest.trim_start().split_at_checked(1)?;
            *rest = after;
            match mark {
                "," => {}
                "]" | ")" => return Some(node),
                _ => return None,
            }
        }
    }

    pub fn is(&self, keyword: &str) -> bool {
        self.keyword.eq_ignore_ascii_case(keyword)
    }

    pub fn children(&self, keyword: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.is(keyword))
    }

    pub fn child(&self, keyword: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.is(keyword))
    }

    pub fn value(&self, place: usize) -> &'a str {
        self.values.get(place).copied().unwrap_or("")
    }

    pub fn number(&self, place: usize) -> Option<f64> {
        self.value(place).parse().ok().filter(|number: &f64| number.is_finite())
    }

    /// The EPSG code that it states for itself.
    pub fn code(&self) -> Option<u32> {
        let authority = self.child("AUTHORITY").or(self.child("ID"))?;
        authority.value(1).parse().ok().filter(|_| authority.value(0).eq_ignore_ascii_case("EPSG"))
    }
}

fn split_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_at(text.find(['[', '(', ',', ']', ')']).unwrap_or(text.len()));
    (word.trim_end(), rest)
}

/// A name without its letter case and punctuation, in which programs differ.
pub fn plain(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).map(|it| it.to_ascii_lowercase()).collect()
}
