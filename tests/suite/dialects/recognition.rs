//! Recognising the code page of a table or a text that states none.

use dbtools::table::Encoding;

use super::samples::padded;
use crate::support::{Dbf, Scratch};

const STREETS: &str = "Северная набережная\nБольшая Садовая улица\nг\n";

fn encoded(page: &str, text: &str) -> Vec<u8> {
    Encoding::from_name(page).unwrap().encode(text).unwrap()
}

/// An unmarked table with a record for each line.
fn table(page: &str, lines: &str) -> Vec<u8> {
    let add = |table: Dbf, line| table.row([encoded(page, line)]);
    lines.lines().fold(Dbf::new("NAME:C:60").language(0), add).bytes()
}

#[test]
fn a_few_names_give_their_page_away() {
    let names = [
        ("CP850", "São Paulo\nMaranhão\nGoiânia\nBrasília\n"),
        ("CP437", "Größe ≥ 5\n────────\nMenü für Köln\n"),
        ("CP852", "Łódź\nBiałystok\nCzęstochowa\nToruń\n"),
        ("CP866", STREETS),
        ("CP1250", "Plzeň\nČeské Budějovice\nHavířov\nTřebíč\n"),
        ("CP1251", "ИВАНОВ СЕРГЕЙ\nПЕТРОВА ОЛЬГА\n"),
        ("CP1253", "Θεσσαλονίκη\nΗράκλειο\n"),
        (
            "CP1254",
            "Eskişehir\nDiyarbakır\nMuğla\nŞanlıurfa\nKırşehir\nBalıkesir\nGümüşhane\nElazığ\nTekirdağ\n",
        ),
        ("CP1255", "ירושלים\nבאר שבע\nראשון לציון\n"),
        ("CP1256", "القاهرة\nالإسكندرية\n"),
        ("CP1257", "Šiauliai\nPanevėžys\nMažeikiai\nPlungė\n"),
        ("KOI8-R", STREETS),
        ("CP932", "東京都新宿区\nさいたま市\n"),
        ("CP932", "ﾄｳｷｮｳﾄ\nｼﾝｼﾞｭｸｸ\nﾔﾏﾀﾞ ﾀﾛｳ\nｽｽﾞｷ ﾊﾅｺ\n"),
        ("CP936", "北京市海淀区\n广东省深圳市\n"),
        ("CP949", "서울특별시\n부산광역시\n"),
        ("CP950", "臺北市中正區\n高雄市\n"),
    ];
    for (page, lines) in names {
        let scratch = Scratch::with("t.dbf", table(page, lines));
        let said = format!("read as {page} (the runner-up is ");
        assert_eq!(scratch.warns("dbtab t.dbf", &said), lines);
        scratch.write("t.csv", encoded(page, &format!("NAME\n{lines}")));
        assert_eq!(scratch.warns("dbtab t.csv", &said), lines);
    }
}

#[test]
fn windows_1252_stays_on_thin_or_odd_evidence() {
    let texts = [
        "MÜNCHEN\nMALMÖ\nKØBENHAVN\n",
        "25°C\n½ inch\nµg/m³\nit’s £5 – “cheap”\n",
        "äöü\nÄÖÜß\n",
        "à\n",
        "Škofja Loka\nAriège\nSuðurnes\nKorçë\n",
        "ÿÿÿÿÿÿ\n",
    ];
    for lines in texts {
        let scratch = Scratch::with("t.dbf", table("1252", lines));
        assert_eq!(scratch.warns("dbtab t.dbf", "read as CP1252"), lines);
    }
}

#[test]
fn headings_memos_and_late_records_are_evidence() {
    let mut headed = Dbf::new("A:C:1 B:C:1").language(0).rows("1|2").bytes();
    headed[32..39].copy_from_slice(&encoded("866", "ФАМИЛИЯ"));
    headed[64..69].copy_from_slice(&encoded("866", "АДРЕС"));
    let scratch = Scratch::with("headed.dbf", headed);
    assert_eq!(scratch.warns("dbtab --to csv headed.dbf", "CP866"), "ФАМИЛИЯ,АДРЕС\n1,2\n");

    scratch.write("memo.dbf", Dbf::new("NOTE:M:10").language(0).rows("1").bytes());
    scratch.write("memo.dbt", [padded(&[2], 512), encoded("866", "Большая Садовая\x1A")].concat());
    assert_eq!(scratch.warns("dbtab memo.dbf", "CP866"), "Большая Садовая\n");

    scratch.write("late.dbf", table("866", &("plain\n".repeat(5000) + &STREETS.repeat(500))));
    assert_eq!(scratch.warns("dbtab --rows 5001..5003 late.dbf", "CP866"), STREETS);
    scratch.write("late.csv", encoded("866", &("plain\n".repeat(50_000) + STREETS)));
    assert_eq!(scratch.warns("dbtab --rows 50000.. late.csv", "CP866"), STREETS);
}

#[test]
fn a_pipe_carries_the_guess_and_a_copy_stays_unmarked() {
    let scratch = Scratch::with("t.dbf", table("866", STREETS));
    assert_eq!(
        scratch.warns("dbcat --rows 3 t.dbf | dbsort | dbtab", "CP866 (the runner-up"),
        "г\n"
    );
    scratch.ok("dbcat t.dbf | dbcat -o copy.dbf");
    assert_eq!(scratch.files(), ["copy.dbf", "t.dbf"]);
    assert_eq!(scratch.read("copy.dbf")[29], 0);
}

#[test]
fn a_table_with_too_little_text_follows_the_one_that_it_meets() {
    let scratch = Scratch::with("t.dbf", table("866", STREETS));
    scratch.write("few.dbf", table("866", "г"));
    assert_eq!(scratch.run("dbjoin -k NAME few.dbf t.dbf | dbtab").stdout, "г\n");
    assert_eq!(scratch.run("dbcat few.dbf t.dbf | dbtab").stdout, format!("г\n{STREETS}"));
}

#[test]
fn utf8_lines_of_a_mixed_text_stay_utf8() {
    let text = [b"NAME\n", STREETS.as_bytes(), &encoded("1251", STREETS)].concat();
    let printed =
        Scratch::with("t.csv", text).warns("dbtab t.csv", "such lines are read as CP1251");
    assert_eq!(printed, STREETS.repeat(2));
}

#[test]
fn utf8_against_its_label_is_reported() {
    let labelled = |language, text: &[u8]| {
        Scratch::with("t.dbf", Dbf::new("NAME:C:20").language(language).row([text]).bytes())
    };
    let scratch = labelled(0x03, "Peñón".as_bytes());
    assert_eq!(scratch.warns("dbtab t.dbf", "looks like UTF-8"), "PeÃ±Ã³n\n");
    scratch.ok("dbtab --encoding 1252 t.dbf");
    // These three bytes are also a letter of Mongolian in UTF-8.
    assert_eq!(labelled(0x65, b"\xE1\xA0\xA4").ok("dbtab t.dbf"), "сад\n");
}
