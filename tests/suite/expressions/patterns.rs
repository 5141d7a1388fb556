//! Regular expressions and the formats of dates.

use super::{check, check_errors};
use crate::support::Scratch;

#[test]
fn regular_expressions_find_extract_and_replace() {
    check(
        r"matches(NAME, '^Cr.me b') -> true|false
        matches(QTY, '^\d$') -> true|false
        regex_extract('ab-12-345', '\d+') -> 12
        regex_extract('ab-12-345', '-(\d+)-(\d+)', 2) -> 345
        regex_extract('ab-12', '(?<word>[a-z]+)', 'word') -> ab
        regex_extract('ab', '(x)?ab', 1) ->
        regex_extract('ab', 'x') ->
        regex_replace('a1b22', '\d+', '#') -> a#b#
        regex_replace('Lund, Bo', '(\w+), (?<first>\w+)', '${first} $1x \1 $$1 \\ $') -> Bo Lundx Lund $1 \ $
        regex_replace('aé', '', '-') -> -a-é-
        regex_extract('crème', NAME || '.') -> |c",
    );
}

#[test]
fn classes_and_case_cover_every_alphabet() {
    check(
        r"regex_extract(NAME, '\w+') -> Crème|
        regex_extract('«οδός» 7', '[[:alpha:]]+') -> οδός
        regex_extract('7 हिन्दी!', '[^\W\d]+') -> हिन्दी
        regex_replace('né, 東京😀', '\W', '') -> né東京
        regex_replace('a' || chr(160) || 'b', '\s', '_') -> a_b
        regex_extract('éÉa', '\p{Lu}') -> É
        regex_extract('é-1.', '[.-\w]+') -> é-1.
        regex_extract('é-1.', '[\w-]+') -> é-1
        regex_extract('a\w', '\\w') -> \w
        matches(NAME, '(?i)CRÈME') -> true|false
        matches(NAME, 'CRÈME') -> false
        matches('οδος', '(?i)^ΟΔΟΣ$') -> true
        matches('ЖУК', '(?i)^[а-я]+$') -> true
        matches('É', '(?i)[^é]') -> false
        matches('ÉÉ', '(?i:é)é') -> false
        matches('ÉÉ', '((?i)é)É') -> true
        matches('É', '(?i)(?-i)é') -> false
        matches('É', '(?<li>é)') -> false",
    );
}

#[test]
fn a_pattern_works_on_the_characters_of_a_code_page_and_says_what_it_cannot() {
    let scratch = Scratch::with("t.csv", "s\ncafé\n");
    scratch.ok("dbcat --to-encoding 850 t.csv -o t.dbf");
    let line = r#"dbedit add "r = regex_replace(s, '(?i)^...É$', '<\$0é>')" t.dbf | dbtab -f r"#;
    assert_eq!(scratch.ok(line), "<caféé>\n");
    scratch.warns(r#"dbpurge --where "matches(s, 'caf\b')" t.dbf"#, "only ASCII");
}

#[test]
fn dates_are_read_and_written_in_formats() {
    check(
        "parse_date('5 of 03/2024', '%d of %m/%Y') -> 2024-03-05
        parse_date(' 29 FEB 24 ', '%d %b %y') -> 2024-02-29
        parse_date('March 1999', '%B %Y') -> 1999-03-01
        parse_date('2024/060', '%Y/%j') -> 2024-02-29
        parse_date(31012024, '%d%m%Y') -> 2024-01-31
        parse_date('1/2/2024 1:05 PM', '%m/%d/%Y %I:%M %p') -> 2024-01-02T13:05:00
        parse_date('2024-01-01 00:30 +0100', '%F %R %z') -> 2023-12-31T23:30:00
        parse_date('2024-01-01T00:30-01:30', '%FT%R%z') -> 2024-01-01T02:00:00
        parse_date('2024-01-01T00:30Z', '%FT%R%z') -> 2024-01-01T00:30:00
        format_date('2024-01-31' || 'T18:30', '%-I%P') -> 6pm
        parse_date(86401, '%s') -> 1970-01-02T00:00:01
        parse_date('', '%Y') ->
        parse_date(SOLD, '%d/%m/%Y') -> 2024-01-31|
        format_date(SOLD, '%a %-d %B %Y, week %V, %T') -> Wed 31 January 2024, week 05, 00:00:00|
        format_date('1970-01-02', '%s %z %x') -> 86400 +0000 01/02/70
        add_seconds(SOLD, 86400.5) -> 2024-02-01T00:00:00.500|
        add_seconds(SOLD, -1) -> 2024-01-30T23:59:59|",
    );
}

#[test]
fn patterns_and_dates_that_cannot_work_are_refused() {
    check_errors(
        r"matches(NAME, 'a(') -> column 15: 'a(' is not a regular expression
        matches(NAME, '(a)\1') -> is not a regular expression
        regex_extract(NAME, '(C)', 2) -> no group '2'; it has 1
        regex_replace(NAME, 'C', '$1') -> no group '1'; it has 0
        format_date(SOLD, '%J') -> column 19: '%J' is not a format for dates
        parse_date('30/02/2024', '%d/%m/%Y') -> '30/02/2024' is not a date of the form
        parse_date('1/2/24', '%d/%m/%Y') -> is not a date of the form
        parse_date('1/2/2024 x', '%d/%m/%Y') -> is not a date of the form
        add_seconds(SOLD, 1e15) -> leaves the years 0 to 9999
        sum(QTY) -> only in dbstat --compute
        lag(QTY) -> dbedit add and set",
    );
}
