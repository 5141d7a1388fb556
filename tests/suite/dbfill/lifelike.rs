//! People, places, patterns, identifiers and moments.

use super::*;

fn assert_matches(values: &[String], pattern: &str) {
    let whole = regex_lite::Regex::new(&format!("^(?:{pattern})$")).unwrap();
    values.iter().for_each(|value| assert!(whole.is_match(value), "{value} is not {pattern}"));
}

fn parts(locale: &str, types: &[&str], count: usize) -> Vec<Vec<String>> {
    let field = |(at, types)| format!("@FIELD DATA, F{at}, 100, 60, {types}\n");
    let fields: String = types.iter().enumerate().map(field).collect();
    records(&with_fields(&format!("@LOCALE, {locale}\n{fields}"), count), "")
}

#[test]
fn the_parts_of_a_person_agree_in_every_language() {
    for locale in ["en", "es", "ca"] {
        let types = [
            "PERSON;;FIRST",
            "PERSON;;LAST",
            "PERSON;;FULL",
            "PERSON;;EMAIL, UNIQUE",
            "PERSON;;FULL;other",
        ];
        let rows = parts(locale, &types, 4000);
        for row in &rows {
            assert_eq!(format!("{} {}", row[1], row[2]), row[3]);
            let is_plain = row[1].bytes().all(|byte| byte.is_ascii_alphabetic());
            assert!(!is_plain || row[4].starts_with(&row[1].to_lowercase()), "{row:?}");
        }
        let emails: Vec<_> = rows.iter().map(|row| row[4].clone()).collect();
        assert_matches(&emails, r"[a-z]+[._][a-z]+\d+@example\.(com|org|net)");
        let distinct = |at| frequencies(column(&rows, at)).len();
        assert!(distinct(1) > 200 && distinct(2) > 200 && distinct(4) == 4000, "{locale}");
        assert!(rows.iter().filter(|row| row[3] == row[5]).count() < 10);
    }
    let accented = parts("es", &["PERSON;;FIRST", "PERSON;;EMAIL"], 3000);
    for (name, plain) in [("Álvaro", "alvaro"), ("Begoña", "begona"), ("Óscar", "oscar")] {
        assert!(accented.iter().find(|row| row[1] == name).unwrap()[2].starts_with(plain));
    }
    assert_matches(
        &values("", "20, PERSON;;EMAIL, UNIQUE", 2000),
        r"[a-z._]{1,6}\d+@example\.\w{3}",
    );
}

#[test]
fn a_town_has_its_own_postcodes_country_and_telephones() {
    let types = ["PLACE;;CITY", "PLACE;;POSTCODE", "PLACE;;COUNTRY", "PERSON;;PHONE"];
    for (locale, city, rest) in [
        ("en", "Leeds", r"LS1 \d[A-Z]{2},United Kingdom,\+44 7700 900\d{3}"),
        ("en", "Seattle", r"981\d\d,United States,\+1 \d{3} 555 01\d\d"),
        ("es", "Sevilla", r"410\d\d,España,\+34 .*"),
        ("ca", "Girona", r"170\d\d,Espanya,\+34 .*"),
    ] {
        let rows = parts(locale, &types, 2000);
        let found: Vec<_> =
            rows.iter().filter(|row| row[1] == city).map(|row| row[2..].join(",")).collect();
        assert!(!found.is_empty() && frequencies(column(&rows, 1)).len() > 50);
        assert_matches(&found, rest);
    }
}

#[test]
fn phrases_are_made_to_fit() {
    assert_matches(&values("", "45, SENTENCE", 300), r"[A-Z][a-z ]+[A-Za-z ]*\.?");
    assert_matches(&values("@LOCALE, ca", "16, COMPANY", 300), r"\S.{0,15}");
}

#[test]
fn a_pattern_gives_what_it_matches() {
    for pattern in
        [r"[A-Z]{3}-\d{4}", r"(ab|c[^a-z ])+\.?x{2,}", r"^[\w.-]{1,3}@(?:ñ|é)*\S$", r"[]a-]\D."]
    {
        let made = values("", &format!("60, PATTERN;;\"{pattern}\""), 300);
        assert_matches(&made, pattern);
        assert!(frequencies(made).len() > 100, "{pattern}");
    }
    assert_eq!(frequencies(values("", r#"4, PATTERN;;"[a-c]-\d\d", UNIQUE"#, 300)).len(), 300);
    for (pattern, message) in
        [("(a", "never closed"), ("a{3,1}", "{3,1}"), ("(a{999}){999}", "limit"), ("*", "nothing")]
    {
        with_fields(&format!("@FIELD DATA, A, 100, 9, PATTERN;;\"{pattern}\""), 1).fails(
            "dbfill s.fill",
            1,
            message,
        );
    }
}

#[test]
fn identifiers_are_well_formed() {
    let uuids = values("", "36, UUID", 500);
    assert_matches(&uuids, "[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}");
    assert_eq!(frequencies(uuids).len(), 500);
    assert_values("", "11, \"7992739871\" + LUHN", "79927398713");
}

#[test]
fn timestamps_cover_whole_days_or_rise_by_a_step() {
    let day = values("", "19, TIMESTAMP;;2024-02-29;2024-02-29", 500);
    assert_matches(&day, r"2024-02-29 \d\d:\d\d:\d\d");
    assert_eq!(frequencies(day.iter().map(|at| &at[11..13])).len(), 24);
    assert_values(
        "",
        "19, TIMESTAMP;;2023-12-31 23:59:00;STEP;45",
        "2023-12-31 23:59:00|2023-12-31 23:59:45|2024-01-01 00:00:30",
    );
    let rising = values("", "19, TIMESTAMP;;2024-01-01;STEP;60;59", 500);
    assert!(rising.is_sorted() && frequencies(rising.iter().map(|at| &at[17..])).len() > 50);
}

#[test]
fn an_expression_keeps_a_time_of_day_or_says_that_it_does_not() {
    let at = "@FIELD DATA, AT, 100, 19, TIMESTAMP;;2024-01-01 08:30:00;STEP;1";
    assert_values(at, "19, EXPRESSION;;\"AT + ID\"", "2024-01-02 08:30:00|2024-01-03 08:30:01");
    assert_values(at, "10, EXPRESSION;;\"date(AT)\"", "2024-01-01");
    with_fields(&format!("{at}\n@FIELD DATA, B, 100, 10, EXPRESSION;;\"AT\""), 1)
        .warns("dbfill s.fill", "lose their time");
}

#[test]
fn a_name_that_would_offend_starts_with_y() {
    let names = frequencies(values("", "4, TEXT;;NAME;M, UNIQUE", 10_000));
    assert!(names.len() == 10_000 && names.contains_key("Yape") && names.contains_key("Rope"));
    assert!(!names.contains_key("Rape"));
}

#[test]
fn a_range_on_a_hexadecimal_field_is_read_in_its_digits() {
    for (range, expected) in [("10&20", 17), ("A&1F", 22), ("1E2", 1)] {
        let fields = format!(
            "@COUNT, h, NUMBER, 0, 0, 999\n@FIELD DATA, H, 100, 3, COUNT;;h;H\n@FIELD DATA, M, 100, 1, \"x\", DO;H;VALUE;{range}"
        );
        assert_eq!(frequencies(column(&records(&with_fields(&fields, 600), ""), 2))["x"], expected);
    }
}
