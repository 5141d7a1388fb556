//! What the name of a column says about its values.

/// Words that a name may have, each group with spaces between them; the size that the type likes,
/// the least that it can do with, and the type. The first row that suits is taken.
const TEXTS: [(&str, usize, usize, &str); 27] = [
    ("email mail correo correu", 60, 20, "PERSON;;EMAIL"),
    ("uuid guid", 36, 36, "UUID"),
    ("firstname givenname forename fname", 20, 10, "PERSON;;FIRST"),
    ("lastname surname familyname lname apellido apellidos cognom cognoms", 30, 12, "PERSON;;LAST"),
    ("fullname contactname displayname author composer contact", 50, 24, "PERSON;;FULL"),
    ("phone telephone mobile fax tel telefono telefon", 20, 16, "PERSON;;PHONE"),
    (
        "phone telephone mobile fax tel telefono telefon",
        10,
        10,
        r#"PATTERN;;"[2-9][0-8]\d55501\d\d""#,
    ),
    ("ip ipaddress", 15, 11, r#"PATTERN;;"192\.0\.2\.(1\d|[1-9])\d""#),
    ("url website homepage uri link", 40, 32, r#"PATTERN;;"https://example\.com/[a-z]{4,12}""#),
    ("postcode postalcode zip zipcode", 10, 8, "PLACE;;POSTCODE"),
    ("postcode postalcode zip zipcode", 5, 5, r#"PATTERN;;"\d{5}""#),
    ("city town ciudad ciutat", 20, 15, "PLACE;;CITY"),
    ("country pais", 20, 14, "PLACE;;COUNTRY"),
    ("country pais", 2, 2, r#"PATTERN;;"GB|US|CA|AU|ES|FR|DE""#),
    ("state region province county district", 20, 18, "PLACE;;REGION"),
    ("street address direccion", 40, 22, "PLACE;;STREET"),
    ("company employer organization organisation vendor supplier empresa", 50, 16, "COMPANY"),
    (
        "username login handle slug",
        12,
        12,
        r#"PATTERN;;"[bdklmnrst][aeiou][lmnrs][aeiou][dklnst]\d{3,7}""#,
    ),
    ("password hash token secret", 32, 32, r#"PATTERN;;"[0-9a-f]{32}""#),
    ("currency", 3, 3, r#"PATTERN;;"EUR|USD|GBP|CAD|AUD""#),
    ("status", 10, 7, r#"PATTERN;;"new|active|pending|closed""#),
    ("card creditcard", 16, 16, r#"PATTERN;;"411111\d{9}" + LUHN"#),
    ("sku code ref reference number no id key", 8, 8, r#"PATTERN;;"[A-Z]{3}-\d{4}""#),
    (
        "description comment comments note notes body text summary message content bio remarks subject",
        100,
        30,
        "SENTENCE",
    ),
    ("date", 10, 10, "DATE;;2020-01-01;2025-12-31"),
    ("at timestamp", 19, 19, "TIMESTAMP;;2020-01-01;2025-12-31"),
    ("name title label", 12, 3, "TEXT;;NAME;M"),
];
/// Tables, by the start of a word in their names, and what a column called `name` is in them.
const NAMES: [(&str, &str); 4] = [
    (
        "user customer client person people employee staff author member student teacher patient contact actor artist",
        "fullname",
    ),
    ("compan supplier vendor publisher manufacturer organi shipper carrier tenant", "company"),
    ("city cities town", "city"),
    ("countr", "country"),
];
/// Words, and the range of the numbers that they name.
const NUMBERS: [(&str, i128, i128); 10] = [
    ("age", 18, 90),
    ("year", 1980, 2025),
    ("month", 1, 12),
    ("lat latitude", -90, 90),
    ("lon lng longitude", -180, 180),
    ("rating stars priority level", 1, 5),
    ("quantity qty count units", 1, 20),
    ("percent pct discount score", 0, 100),
    ("salary income", 18_000, 120_000),
    ("price cost fee", 1, 200),
];
/// Words that tell one address or person in a record from another.
const ROLES: &str = "billing bill shipping ship delivery home work emergency";

/// The words of a name such as `BillingPostalCode` or `first_name`, and each pair of them run together.
pub struct Words(Vec<String>);

impl Words {
    pub fn of(name: &str) -> Self {
        let (mut spaced, mut previous) = (String::new(), ' ');
        for letter in name.chars() {
            spaced.extend((letter.is_uppercase() && previous.is_lowercase()).then_some(' '));
            spaced.extend(if letter.is_alphabetic() { letter } else { ' ' }.to_lowercase());
            previous = letter;
        }
        let single: Vec<_> = spaced.split_whitespace().map(String::from).collect();
        Self(single.iter().cloned().chain(single.windows(2).map(<[String]>::concat)).collect())
    }

    /// The same, where a plain `name` is that of what the table holds.
    pub fn in_table(name: &str, table: &str) -> Self {
        let (mut own, table) = (Self::of(name), Self::of(table));
        let owners = if own.0 == ["name"] { &table.0 } else { &own.0 };
        let is_kind = |starts: &str| {
            starts.split(' ').any(|start| owners.iter().any(|it| it.starts_with(start)))
        };
        let meaning = NAMES
            .iter()
            .find(|(starts, _)| own.has("name") && !own.has("username") && is_kind(starts));
        own.0.extend(meaning.map(|(_, meaning)| meaning.to_string()));
        own
    }

    /// Whether it has one of these, which have spaces between them.
    pub fn has(&self, words: &str) -> bool {
        words.split(' ').any(|word| self.0.iter().any(|own| own == word))
    }

    /// The size and type of text with this name that has `room`.
    pub fn text(&self, room: usize) -> Option<(usize, String)> {
        let &(_, size, _, types) =
            TEXTS.iter().find(|(words, _, least, _)| self.has(words) && room >= *least)?;
        let role = ROLES.split(' ').find(|role| self.has(role));
        let role = role.filter(|_| types.starts_with("PLACE") || types.starts_with("PERSON"));
        Some((size.min(room), role.map_or(types.into(), |role| format!("{types};{role}"))))
    }

    /// The usual ends of numbers with this name.
    pub fn range(&self) -> (i128, i128) {
        NUMBERS
            .iter()
            .find(|(words, ..)| self.has(words))
            .map_or((1, 1000), |&(_, least, most)| (least, most))
    }
}
