//! Angles in degrees, minutes and seconds, as people type them.

use crate::table::notice::Once;
use crate::table::{Error, Result, excerpt};

/// The marks of degrees, minutes and seconds.
const MARKS: [&[&str]; 3] = [
    &["º", "°", "˚", "d", "D"],
    &["'", "′", "’", "‘", "´", "`", "m", "M"],
    &["\"", "″", "”", "“", "''", "′′", "’’", "´´"],
];

/// Which of the two coordinates an angle is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    /// Longitude, which may be E or W.
    X,
    /// Latitude, which may be N or S.
    Y,
}

struct Angle {
    seconds: f64,
    /// Whether any part had its mark.
    marked: bool,
    parts: usize,
}

/// Reads an angle as decimal degrees. With `bare`, its parts need no marks.
pub fn degrees(text: &str, axis: Axis, bare: bool) -> Result<f64> {
    let refuse = |reason: &str| Error::data(format!("{} {reason}", excerpt(text)));
    let (compass, rest) = split_compass(text.trim());
    let unsigned = rest.strip_prefix(['-', '−', '–', '+']);
    let digits = unsigned.unwrap_or(rest).trim_start();
    let unpacked = compass.map(|_| unpacked(digits, axis)).transpose().map_err(refuse)?.flatten();
    let angle = Angle::parse(unpacked.as_deref().unwrap_or(digits)).map_err(refuse)?;
    let compass =
        compass.map(|letter| if letter == 'O' && axis == Axis::X { west(text) } else { letter });
    let (letters, limit) = if axis == Axis::X { (['E', 'W'], 360.0) } else { (['N', 'S'], 90.0) };
    let negative = match compass {
        Some(_) if unsigned.is_some() => {
            return Err(refuse("has both a sign and a compass letter"));
        }
        Some(letter) if !letters.contains(&letter) => {
            return Err(refuse("belongs to the other axis, so -x and -y may be swapped"));
        }
        Some(letter) => letter == letters[1],
        None if !bare && !angle.marked && angle.parts > 1 => {
            return Err(refuse("is not a number, unless --dms makes it degrees and minutes"));
        }
        None => unsigned.is_some() && !rest.starts_with('+'),
    };
    match angle.seconds / 3600.0 {
        degrees if degrees > limit => Err(refuse(&format!("is more than {limit} degrees"))),
        degrees => Ok(if negative { 0.0 - degrees } else { degrees }),
    }
}

/// O is west in the Romance languages.
fn west(text: &str) -> char {
    static SAID: Once = Once::new();
    SAID.warn(|| {
        let found = excerpt(text);
        Error::data(format!(
            "the O of {found} is read as west; if it is German for east, replace it by E"
        ))
    });
    'W'
}

/// An angle that is packed as DDMM or DDMMSS, with a third D for a longitude if it likes, with
/// spaces between its parts. `None` if the text is anything else.
fn unpacked(text: &str, axis: Axis) -> Result<Option<String>, &'static str> {
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, ""));
    if whole.len() < 4 || !is_digits(whole) || !is_digits(fraction) {
        return Ok(None);
    }
    let (degrees, rest) = whole.split_at(2 + whole.len() % 2);
    if whole.len() > 7 || degrees.len() == 3 && (axis == Axis::Y || degrees > "180") {
        return Err("is not packed as DDMM or DDMMSS, nor as DDDMM or DDDMMSS of longitude");
    }
    let (minutes, seconds) = rest.split_at(2);
    Ok(Some(format!("{}.{fraction}", [degrees, minutes, seconds].join(" ").trim_end())))
}

/// Takes a compass letter off either end.
fn split_compass(text: &str) -> (Option<char>, &str) {
    let is_compass = |letter: char| "NSEWOnsew".contains(letter);
    // In 41d23m10s the last letter is seconds.
    let ends_in_seconds = text.contains(['m', 'M'])
        && text.strip_suffix('s').is_some_and(|rest| rest.ends_with(char::is_numeric));
    let (letter, rest) = match (text.strip_prefix(is_compass), text.strip_suffix(is_compass)) {
        (Some(rest), _) => (text.chars().next(), rest),
        (None, Some(rest)) if !ends_in_seconds => (text.chars().next_back(), rest),
        _ => (None, text),
    };
    (letter.map(|letter| letter.to_ascii_uppercase()), rest.trim())
}

/// The unit whose mark starts `text`, and what follows the mark.
fn split_mark(text: &str) -> Option<(usize, &str)> {
    // Seconds come first, since two marks of minutes make one of seconds.
    let mut marks = (0..3)
        .rev()
        .flat_map(|unit| MARKS[unit].iter().map(move |mark| (unit, *mark)))
        .chain([(2, "s")]);
    marks.find_map(|(unit, mark)| Some((unit, text.strip_prefix(mark)?)))
}

/// Skips a colon, or a hyphen that more digits follow.
fn after_separator(text: &str) -> &str {
    let after_hyphen =
        text.strip_prefix('-').filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    text.strip_prefix(':').or(after_hyphen).unwrap_or(text)
}

impl Angle {
    fn parse(mut text: &str) -> Result<Self, &'static str> {
        const NO_ANGLE: &str = "is neither a number nor degrees, minutes and seconds";
        let mut angle = Self { seconds: 0.0, marked: false, parts: 0 };
        let mut next_unit = 0;
        while !text.is_empty() || angle.parts == 0 {
            let rest =
                text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.' || c == ',');
            let digits = &text[..text.len() - rest.len()];
            let value = digits
                .replace(',', ".")
                .parse::<f64>()
                .ok()
                .filter(|_| !digits.starts_with(','))
                .ok_or(NO_ANGLE)?;
            let mark = split_mark(rest.trim_start());
            let (unit, rest) = mark.unwrap_or((next_unit, after_separator(rest)));
            text = rest.trim_start();
            if !(next_unit..3).contains(&unit)
                || angle.parts == 0 && unit > 0
                || value.fract() != 0.0 && !text.is_empty()
            {
                return Err(NO_ANGLE);
            } else if unit == 1 && value >= 60.0 {
                return Err("has 60 or more minutes");
            } else if unit == 2 && value > 60.0 {
                // Exactly 60 is what rounding leaves.
                return Err("has more than 60 seconds");
            }
            angle.seconds += value * [3600.0, 60.0, 1.0][unit];
            angle.marked |= mark.is_some();
            angle.parts += 1;
            next_unit = unit + 1;
        }
        Ok(angle)
    }
}
