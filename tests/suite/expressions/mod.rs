//! The language of dbexpr(7), on the records of a small table.

mod patterns;
mod untyped;

use dbtools::ops::expr::Expression;
use dbtools::stream::{ReadOptions, Reader};
use dbtools::table::{Record, Schema};
use fastrand::Rng;

use crate::support::{Dbf, Scratch};

struct Table {
    schema: Schema,
    records: Vec<Vec<u8>>,
}

impl Table {
    fn of(table: Dbf) -> Self {
        let scratch = Scratch::with("t.dbf", table.bytes());
        let mut reader = Reader::open(&scratch.path("t.dbf"), &ReadOptions::default()).unwrap();
        let mut records = Vec::new();
        let keep = |record: Record| {
            records.push(record.bytes.to_vec());
            Ok(())
        };
        reader.for_each(keep).unwrap();
        Self { schema: reader.schema().clone(), records }
    }

    /// A full record, then a blank one that is deleted.
    fn sample() -> Self {
        let fields = "NAME:C:12 PRICE:N:8:2 QTY:N:3 SOLD:D:8 PAID:L:1 2ND-KIND:C:4";
        Self::of(Dbf::new(fields).rows("Crème brûl|19.99|3|20240131|T|name\n*|||||"))
    }

    /// The value for each record, with `|` between them; or the error.
    fn values(&self, source: &str) -> Result<String, String> {
        let compiled = Expression::compile(source, &self.schema);
        let mut expression = compiled.map_err(|mistake| mistake.shown_in(source).to_string())?;
        let value = |(bytes, number): (&Vec<u8>, u64)| {
            let value = expression.evaluate(Record { bytes, number });
            value.map(|value| value.to_string()).map_err(|error| error.to_string())
        };
        Ok(self.records.iter().zip(1..).map(value).collect::<Result<Vec<_>, _>>()?.join("|"))
    }
}

/// Each line is `EXPRESSION -> VALUES`. One value stands for both records of the sample.
#[track_caller]
fn check(cases: &str) {
    let table = Table::sample();
    for (source, wanted) in cases.lines().map(|line| line.trim().split_once(" ->").unwrap()) {
        let wanted = wanted.strip_prefix(' ').unwrap_or(wanted);
        let wanted =
            if wanted.contains('|') { wanted.into() } else { format!("{wanted}|{wanted}") };
        assert_eq!(table.values(source), Ok(wanted), "{source}");
    }
}

#[track_caller]
fn check_errors(cases: &str) {
    let table = Table::sample();
    for (source, wanted) in cases.lines().map(|line| line.trim().split_once(" -> ").unwrap()) {
        let error = table.values(source).expect_err(source);
        assert!(error.contains(wanted), "{source}\n{error}");
    }
}

#[test]
fn arithmetic_is_exact() {
    check(
        "0.1 + 0.2 = 0.3 -> true
        PRICE * QTY -> 59.97|
        2 + 3 * 4 - 10 / 4 -> 11.5
        10 - 3 - 2 -> 5
        2 / 3 -> 0.666666666666666667
        1e-20 / 4 -> 0.0000000000000000000025
        round((1 / 3) * (1 / 7) * (1 / 11) * 231, 9) -> 1.000000000
        99999999999999999999 + 1 -> 100000000000000000000
        1 / 1e25 between 0.9e-25 and 1.1e-25 -> true
        1e30 / 3 -> 333333333333333333333333333333.33333333
        abs(val('-1e300')) = 1e300 -> true
        -7 % 3 -> -1
        -2 ^ 2 -> -4
        2 ** 3 ^ 2 -> 512
        2 ^ -1 -> 0.5
        - -QTY -> 3|
        round(2.5) + round(-2.345, 2) -> 0.65
        round(1249.9, -2) -> 1200
        concat(int(-2.7), floor(-2.7), ceil(2.1), ceil(-2.7), floor(2), abs(-4)) -> -2-33-224
        sqrt(16) + log10(1000) + ln(1) + exp(0) -> 8
        max(1, QTY, 2) + least(5, 4) -> 7|
        1e300 > 1e299 and -1e300 < PRICE -> true|",
    );
}

#[test]
fn spellings_of_sql_dbase_and_c_agree() {
    check(
        r#"QTY == 3 && PRICE != 1 -> true|
        qty=3.AND..NOT.paid=.F. -> true|
        QTY <> 3 or QTY # 3 or !PAID -> false|
        NAME = 'x' || QTY > 2 -> true|
        QTY > 5 || PAID -> true|
        'a' || QTY || 'b' = 'a3b' -> true|false
        "QTY" = 3 and "2nd-kind" = 'name' -> true|false
        [2ND-KIND] + `2ND-KIND` + #6 -> namenamename|
        'it''s' + " ""so""" -> it's "so"
        QTY = '3' -> true|
        'rè' $ NAME -> true|false
        '' $ NAME -> false
        not QTY = 4 and true -> true|
        true or true and false -> true"#,
    );
}

#[test]
fn blanks_are_unknown_but_empty_text_is_text() {
    check(
        "QTY < 5 -> true|
        not QTY < 5 -> false|
        QTY < 5 or true -> true
        QTY < 5 and false -> false
        PAID is not true and PAID is not false -> false|true
        QTY is blank -> false|true
        SOLD is not null -> true|false
        NAME = '' -> false|true
        NAME = '  ' and empty(' ') -> false|true
        empty(0) or isblank(false) -> false
        coalesce(QTY, 0) + 1 -> 4|1
        coalesce(NAME, 'none') -> Crème brûl|none
        if(PAID, 'yes', 'no') -> yes|no
        if(PAID, QTY) -> 3|
        1 / nullif(QTY, 3) ->
        if(QTY = 3, 0, 1 / (QTY - 3)) -> 0|
        left('abc', QTY) + '.' -> abc.|.
        case when QTY > 5 then 'many' when QTY > 1 then 'few' else 'none' end -> few|none
        case QTY when 1 then 'one' when 3 then 'three' end -> three|
        concat(recno(), deleted()) -> 1false|2true",
    );
}

#[test]
fn lists_ranges_and_patterns() {
    check(
        r"QTY in (1, 3.0) -> true|
        QTY not in (1, 2, 4, 5, 6, 7) -> true|
        PRICE in (1, 2, 3, 4, 5, 19.990) -> true|
        NAME in ('a', 'b', 'c', 'd', 'Crème brûl ') -> true|false
        SOLD in ('2024-01-27', '2024-01-28', '2024-01-29', '2024-01-30', '2024-01-31') -> true|
        between(QTY, 1, 3) and not inlist(QTY, 1, 2) -> true|
        3 in (PRICE, QTY) -> true|
        QTY between 3 and 4 and PRICE not between 20 and 30 -> true|
        NAME like 'Cr_me%l' -> true|false
        NAME like 'cr%' -> false
        NAME ilike 'CRÈ%' -> true|false
        NAME not like '%' -> false
        'aXbXbc' like '%Xb_' -> true
        'ab' like 'a%b%c' -> false
        '5%' like '5\%' escape '\' and '55' not like '5\%' escape '\' -> true",
    );
}

#[test]
fn text_functions_count_characters() {
    check(
        "len(NAME) -> 10|0
        upper(NAME) + lower('ÀB') -> CRÈME BRÛLàb|àb
        proper('sant-CUGAT del vallès') -> Sant-Cugat Del Vallès
        fold(NAME) -> creme brul|
        left(NAME, 3) + right(NAME, 2) -> Crèûl|
        substr(NAME, 3, 2) + substr(NAME, 8) + substr(NAME, -2, 1) -> èmrûlû|
        concat('<', trim(' a '), ltrim(' b '), rtrim(' c '), '>') -> <ab  c>
        split_part('a-b-c', '-', 2) + split_part('a-b-c', '-', -1) + split_part('a', '-', 2) -> bc
        replace('aaa', 'aa', 'b') + repeat('xy', 2) -> baxyxy
        lpad(QTY, 3, '0') + rpad('é', 3, '.') + lpad('long', 2) -> 003é..long|000é..long
        instr(NAME, 'me') * 10 + at('û', NAME) -> 49|0
        contains(NAME, 'e b') and startswith(NAME, 'Cr') and endswith(NAME, 'l') -> true|false
        '>' + str(PRICE, 6, 1) + text(2.5, 0) + chr(233) -> >  20.03é|>3é
        val(' 1.50 ') + 1 -> 2.50
        number('n/a') ->",
    );
}

#[test]
fn dates_compare_and_count_days() {
    check(
        "SOLD = '2024-01-31' and SOLD < date '2024-02-01' and SOLD = {^2024-01-31} -> true|
        SOLD < '2024-01-31 00:00:01' -> true|
        SOLD + 30 -> 2024-03-01|
        SOLD - 31 -> 2023-12-31|
        SOLD - '2023-01-31' -> 365|
        timestamp '2024-02-01T06:00' - SOLD -> 1.25|
        add_months(SOLD, 1) -> 2024-02-29|
        concat(year(SOLD), month(SOLD), day(SOLD), weekday(SOLD)) -> 20241313|
        dtos(date(1999, 12, 31)) -> 19991231
        date(left('20010203', 8)) -> 2001-02-03
        hour(timestamp '2024-01-01 13:14:15') -> 13",
    );
    let scratch = Scratch::with("t.dbf", Dbf::new("D:D:8").rows("20240229\n20240301").bytes());
    assert_eq!(scratch.ok("dbpurge --where 'D = today()' t.dbf | dbtab /l"), "03/01/2024\n");
}

#[test]
fn a_mistake_is_shown_under_its_column() {
    assert_eq!(
        Table::sample()
            .values("NAME = 'é' and PRCE > 1")
            .unwrap_err()
            .lines()
            .skip(1)
            .collect::<Vec<_>>(),
        ["  NAME = 'é' and PRCE > 1", "                 ^"]
    );
    check_errors(
        r#"PRCE > 1 -> column 1: no field 'PRCE'; did you mean 'PRICE'?
        NAME > 5 -> column 8: this is of type number, not text
        SOLD > 2024-01-01 -> column 8: this is of type number, not date; write a date as '2024-01-31'
        SOLD > '2023-02-29' -> column 8: '2023-02-29' is not a date
        QTY = 'many' -> 'many' is not a number
        QTY = null -> column 7: nothing compares with a blank
        NAME = "qty" -> write 'qty' for the text or [qty] for the field
        QTY and PAID -> column 1: this is of type number, not logical
        1 < QTY < 5 -> column 9: an operator
        (QTY > 1 -> column 9: ')' is missing at the end
        QTY > -> column 6: a value or a field is missing
        NAME = 'abc -> column 8: this ' has no closing '
        uper(NAME) -> did you mean 'upper'?
        left(NAME) -> 'left' takes (text, number), not (text)
        NAME * 2 -> column 6: '*' takes (number, number), not (text, number)
        QTY @ 1 -> column 5: '@' means nothing here"#,
    );
}

#[test]
fn what_has_no_value_is_an_error_that_names_the_record() {
    check_errors(
        "1 / (QTY - 3) -> record 1: division by zero
        99999999999999999999 * 99999999999999999999 -> needs more than 38 digits
        sqrt(-QTY) -> has no finite result
        SOLD + 0.5 -> '0.5' is not a whole number
        SOLD + 3000000 -> leaves the years 0 to 9999
        date(2023, 2, 29) -> no day 29 in month 2
        val('1,234') -> may have a decimal or a thousands comma
        repeat(NAME, 100000000) -> longer than 67108864 bytes",
    );
}

#[test]
fn size_and_nesting_have_limits() {
    let table = Table::sample();
    let many = |piece: &str, times| piece.repeat(times);
    assert_eq!(table.values(&format!("{}PAID", many("QTY = 1 or ", 5000))).unwrap(), "true|");
    let scratch = Scratch::with("t.dbf", Dbf::new("A:N:1").rows("1").bytes());
    let purge = |source: String| format!("dbpurge --unless '{source}' t.dbf | dbtab");
    assert_eq!(scratch.ok(&purge(many("abs(", 150) + "A" + &many(")", 150) + "= 1")), "1\n");
    for source in [many("(", 9000), many("not ", 9000), many("-", 9000), many("A+", 9000) + "A"] {
        scratch.fails(&purge(source), 1, "nests more than 200 deep");
    }
    let doubling = many("nullif(", 40) + "QTY" + &many(", 1)", 40);
    assert!(table.values(&doubling).unwrap_err().contains("more than 200000 parts"));
}

#[test]
fn shortcuts_agree_with_the_long_way_on_odd_cells() {
    let random = &mut Rng::with_seed(4);
    let mut table = Dbf::new("A:N:5:1 C:C:3 B:N:16 D:D:8");
    for _ in 0..800 {
        let mut some = |len, bytes: &[u8]| -> Vec<u8> {
            (0..random.usize(..=len)).map(|_| *random.choice(bytes).unwrap()).collect()
        };
        let (whole, tenths) = (some(3, b"0112 -/:"), some(1, b"05 "));
        let number = [whole, some(1, b"....,0"), tenths].concat();
        let day = [b"2024023".to_vec(), some(1, b"01")].concat();
        table = table.row([number, some(3, b"ab \0\t\xC3\xA9"), some(4, b"012 -.\0*"), day]);
    }
    let table = Table::of(table.rows("1.5|a|12|20240229\n0.0|ab|0|20240301"));
    let tests =
        ["A 1.5", "A 0", "A 12", "A 1.25", "A -1", "B 12", "B 0", "C 'a'", "C ''", "C 'a b'"];
    for (field, constant) in
        tests.iter().chain(&["D '2024-02-29'"]).map(|it| it.split_once(' ').unwrap())
    {
        for relation in ["=", "<", ">="] {
            let both_ways = |side: &str| {
                [format!("{side} {relation} {constant}"), format!("{constant} {relation} {side}")]
                    .map(|source| table.values(&source).unwrap())
            };
            assert!(
                both_ways(field) == both_ways(&format!("if(true, {field})")),
                "{field} {relation} {constant}"
            );
        }
    }
}

#[test]
fn no_expression_panics() {
    let (table, random) = (Table::sample(), &mut Rng::with_seed(7));
    let words = |list: &'static str| list.split_whitespace().collect::<Vec<_>>();
    let operands = words(
        "NAME PRICE QTY SOLD PAID 0 -1 2 0.5 999 -2147483648 1e38 -1e308 1e-200 '' 'é%' blank \
         '9999-12-31' 170141183460469231731687303715884105727",
    );
    let functions = words(
        "abs round int floor ceil power mod str text left right substr split_part replace lpad \
         chr date add_months dtos min if coalesce nullif like val year sqrt proper",
    );
    let others =
        words("+ - * / % ^ || = < ( ) , and not in is between case when then end # . ' [ { é 1e");
    let mut evaluated = 0;
    for _ in 0..2000 {
        let mut pick = |list: &[&'static str]| *random.choice(list).unwrap();
        let [a, b, c] = [(); 3].map(|()| pick(&operands));
        let (function, x, y) = (pick(&functions), pick(&others), pick(&others));
        let calls = [
            format!("{function}({a})"),
            format!("{function}({a}, {b})"),
            format!("{function}({a}, {b}, {c})"),
        ];
        for source in calls.into_iter().chain([format!("{a} {x} {b}"), format!("{x}{a}{y}{b}")]) {
            evaluated += usize::from(table.values(&source).is_ok());
        }
    }
    assert!(evaluated > 500);
}
