//! The values of each field type of DB-FILL.

use super::*;

const COLOURS: &str = "@CHOICE, colours, Red; Green; Sky Blue";

#[test]
fn counters_start_at_their_initial_value_and_wrap() {
    let counter = "@COUNT, c, NUMBER, 8, 5, 10";
    assert_values(counter, "2, COUNT;;c;N", "8|9|10|5|6");
    assert_values(counter, "2, COUNT;;c;N;;-1", "8|7|6|5|10");
    assert_values(counter, "2, COUNT;;c;N;Z;+2", "08|10|05|07|09|05");
    assert_values(counter, "3, COUNT;;c;N;S;-2", "  8|  6| 10|  8|  6| 10");
    assert_values(counter, "2, count ; c", "8|9");
    assert_values(counter, "2, COUNT;2;c;NUMBER;2", "8|10");
}

#[test]
fn the_five_number_types_pad_with_their_own_zero() {
    let counter = "@COUNT, c, NUMBER, 25, 0, 99";
    for (kind, plain, zeros) in [
        ("B", "11001|11010", "011001"),
        ("O", "31|32", "000031"),
        ("N", "25|26", "000025"),
        ("H", "19|1A", "000019"),
        ("T", "Z|BA", "AAAAAZ"),
    ] {
        assert_values(counter, &format!("6, COUNT;;c;{kind}"), plain);
        assert_values(counter, &format!("6, COUNT;;c;{kind};Z"), zeros);
        assert_values("", &format!("6, INTEGER;;25;25;{kind};Z"), zeros);
    }
    assert_values("", "4, INTEGER;;-7;-7;N;Z", "-007");
    assert_values("", "4, INTEGER;3;FF;FF;H;S", " FF");
    assert_values(
        "@COUNT, c, NUMBER, 99999999999999999999, 99999999999999999990, 100000000000000000000",
        "21, COUNT;;c;N",
        "99999999999999999999|100000000000000000000",
    );
}

#[test]
fn fields_and_tables_share_a_counter_and_blanks_take_nothing_from_it() {
    let fields = "@COUNT, c, NUMBER, 1, 1, 99999\n@FIELD DATA, A, 40, 5, COUNT;;c;N\n@FIELD DATA, B, 70, 5, COUNT;;c;N";
    let scratch = with_fields(
        &format!("{fields}\n{}@FIELD DATA, C, 100, 5, COUNT;;c;N\n@GENERATE, u; 3", table("u")),
        3000,
    );
    let all = [records(&scratch, "-t t"), records(&scratch, "-t u")].concat();
    let taken: Vec<usize> =
        all.iter().flat_map(|record| &record[1..]).filter_map(|cell| cell.parse().ok()).collect();
    assert!(taken.iter().copied().eq(1..=taken.len()));
    assert_share(taken.len() - 3, 6000, 0.55);
}

#[test]
fn a_counter_can_be_conditional_on_itself() {
    let scratch = with_fields("@FIELD DATA, B, 100, 5, COUNT;;t_no;N, DO;ID;VALUE;3&5", 4);
    assert_eq!(scratch.ok("dbfill --text s.fill"), "1,\n3,4\n5,6\n7,\n");
}

#[test]
fn a_list_counter_finds_its_list() {
    for counter in [
        "c, LIST, colours; green",
        "c, LIST, colours, 2",
        "c, LIST, Green",
        "c, colours, Green",
        "c, LIST, Green; Sky Blue; Red",
    ] {
        assert_values(
            &format!("{COLOURS}\n@COUNT, {counter}"),
            "8, COUNT;;c;T",
            "Green|Sky Blue|Red|Green",
        );
    }
    assert_values(
        &format!("{COLOURS}\n@COUNT, colours, LIST, 3"),
        "8, COUNT;;colours",
        "Sky Blue|Red",
    );
    assert_values(
        &format!("{COLOURS}\n@COUNT, c, LIST, colours"),
        "8, COUNT;;c;N;;-1",
        "Red|Sky Blue",
    );
}

#[test]
fn a_count_set_turns_like_an_odometer() {
    let set = "@COUNT, a, NUMBER, 1, 0, 2\n@COUNT, b, NUMBER, 10, 9, 10\n@COUNT SET, s, \"#\" & a;T & \"&\" & b;N";
    assert_values(set, "6, COUNT SET;;s;I", "#B&10|#C&9|#C&10|#A&9|#A&10|#B&9|#B&10");
    assert_values(set, "6, COUNT SET;;s", "#B&10|#B&10");
    assert_values(
        &format!("{set};Z"),
        "11, COUNT SET;5;s;I + \"=\" + COUNTSET;5;s",
        "#B&10=#B&10|#C&09=#C&09",
    );
}

#[test]
fn choices_come_in_order_at_random_or_dealt() {
    assert_values(COLOURS, "8, CHOICE;;colours;S", "Red|Green|Sky Blue|Red");
    assert_values(COLOURS, "8, CHOICE;3;colours;s;2", "Red|Red|Gre|Gre|Sky|Sky|Red");
    for usage in ["CHOICE;;colours", "CHOICE;colours;R", "TABLE;;colours"] {
        let counts = frequencies(values(COLOURS, &format!("8, {usage}"), 3000));
        assert!(counts.keys().eq(["Green", "Red", "Sky Blue"]));
        counts.values().for_each(|&count| assert_share(count, 3000, 1.0 / 3.0));
    }
    let dealt = values(COLOURS, "8, CHOICE;;colours;R;2", 3000);
    assert!(dealt.chunks(6).all(|round| frequencies(round).into_values().eq([2, 2, 2])));
    // Six cards in three pairs have 90 orders.
    assert!(frequencies(dealt.chunks(6)).len() > 80);
}

#[test]
fn the_current_choice_is_the_one_just_picked() {
    let fields = format!(
        "{COLOURS}\n@FIELD DATA, A, 100, 8, CHOICE;;colours;R\n@FIELD DATA, B, 100, 1, CHOICE;1;colours;C"
    );
    assert!(
        records(&with_fields(&fields, 50), "").iter().all(|record| record[1][..1] == record[2])
    );
}

#[test]
fn integers_cover_their_range_evenly() {
    for field in
        ["2, INTEGER;;-2;2;N", "2, INTEGER;2;-2;2;N", "2, INTEGER;-2;2;N", "2, INTEGER;;-2;2"]
    {
        let counts = frequencies(values("", field, 2000));
        assert!(counts.keys().eq(["-1", "-2", "0", "1", "2"]), "{field}");
        counts.values().for_each(|&count| assert_share(count, 2000, 0.2));
    }
}

#[test]
fn random_text_keeps_to_its_letters_and_lengths() {
    type Belongs = fn(&u8) -> bool;
    let kinds: [(&str, Belongs, usize); 5] = [
        ("ALPHA;U", u8::is_ascii_uppercase, 26),
        ("ALPHA;L", u8::is_ascii_lowercase, 26),
        ("ALPHA;M", u8::is_ascii_alphabetic, 52),
        ("ALPHANUM;U", |byte| byte.is_ascii_uppercase() || byte.is_ascii_digit(), 36),
        ("FREE;M", |byte| (b' '..=b'~').contains(byte), 95),
    ];
    for (kind, belongs, letters) in kinds {
        let texts = values("", &format!("10, TEXT;;{kind}"), 1000);
        let seen = frequencies(texts.concat().into_bytes());
        assert!(seen.keys().all(belongs) && seen.len() == letters, "{kind}");
        assert!(
            frequencies(texts.iter().map(|text| text.trim().len())).into_keys().eq(3..=10),
            "{kind}"
        );
    }
}

#[test]
fn names_never_have_three_vowels_or_consonants_in_a_row() {
    for name in [values("", "20, TEXT;;NAME;M", 1000), values("", "20, TEXT;;NAME;M, UNIQUE", 1000)]
        .concat()
    {
        let vowels: Vec<_> = name.chars().map(|letter| "aeiouAEIOU".contains(letter)).collect();
        assert!(!vowels[0] && vowels.windows(3).all(|run| run.contains(&!run[0])), "{name}");
        assert_eq!(name, name[..1].to_uppercase() + &name[1..].to_lowercase());
    }
}

#[test]
fn text_is_padded_and_strung_together() {
    assert!(
        values("", "8, TEXT;;ALPHA;U;\".\"", 50)
            .iter()
            .all(|text| text.len() == 8 && !text.starts_with('.'))
    );
    assert_values("", "8, TEXT;;\"Nut\";U;\"-=\"", "NUT-=-=-");
    assert_values(
        "@PROJECT, Moon Base",
        r#"30, "a \"b\", " + PROJECT;4 + " + " + PROJECT"#,
        "a \"b\", Moon + Moon Base",
    );
    assert!(
        values("", "9, \"<\" + TEXT;;ALPHA;U;\".\" + \">\"", 20)
            .iter()
            .all(|text| text.len() == 9 && text.ends_with('>'))
    );
}

#[test]
fn every_format_code_shows_its_part_of_the_moment() {
    let codes = [
        ("AM", "PM"),
        ("PM", "PM"),
        ("D", "3"),
        ("D0", "03"),
        ("DMY", "03.02.1996"),
        ("MDY", "02.03.1996"),
        ("YMD", "1996.02.03"),
        ("H12", "03"),
        ("H24", "15"),
        ("HMS12", "03:05:09 PM"),
        ("HMS24", "15:05:09"),
        ("J", "034"),
        ("MIN", "05"),
        ("M", "2"),
        ("M0", "02"),
        ("ML", "February"),
        ("MS", "Feb"),
        ("S", "09"),
        ("W", "6"),
        ("WL", "Saturday"),
        ("WS", "Sat"),
        ("Y2", "96"),
        ("Y4", "1996"),
        ("DATE", "1996.02.03"),
        ("TIME", "15:05:09"),
        ("y4m0d0", "19960203"),
        ("D0/M0", "03/02"),
    ];
    let [format, expected] =
        [codes.map(|code| code.0).join(" \"_\" "), codes.map(|code| code.1).join("_")];
    assert_values("", &format!("200, DATETIME; {format}; Y -28; D -26; H 3; N 5; S 9"), &expected);
    assert_values("", "11, DATETIME; HMS12; H -12", "12:00:00 AM");
    assert_values(
        "@DATE, WS \" \" D\n@TIME, H24 \"h\"",
        "20, DATETIME; DATE \", \" TIME",
        "Thu 29, 12h",
    );
}

#[test]
fn actions_move_through_the_calendar() {
    for (actions, day) in [
        ("Y 1", "2025.02.28"),
        ("m-3", "2023.11.29"),
        ("W +2", "2024.03.14"),
        ("D1 M 1", "2024.04.01"),
        ("H 12", "2024.03.01"),
        ("N - 721", "2024.02.28"),
        ("S 43199", "2024.02.29"),
    ] {
        assert_values("", &format!("10, DATETIME; YMD; {actions}"), day);
    }
}

#[test]
fn a_percentage_is_the_chance_of_a_value() {
    let rows = records(
        &with_fields(
            "@FIELD DATA, A, 30, 1, \"x\"\n@FIELD DATA, B, 0, 1, \"x\"\n@FIELD DATA, C, 30%, 1, \"x\"",
            4000,
        ),
        "",
    );
    let filled = |fields: &[usize]| {
        rows.iter().filter(|row| fields.iter().all(|&field| row[field] == "x")).count()
    };
    assert_share(filled(&[1]), 4000, 0.3);
    assert_eq!(filled(&[2]), 0);
    assert_share(filled(&[1, 3]), 4000, 0.09);
}

#[test]
fn conditions_decide_and_the_percentage_is_ignored() {
    let tested = "@CHOICE, all, North; 007; \"\"; 20; south; 21\n@CHOICE, some, SOUTH; \"north\"\n@FIELD DATA, A, 100, 5, CHOICE;;all;S";
    for (condition, expected) in [
        ("DO;A;DATA", "x|x||x|x|x"),
        ("DO;A;NO DATA", "||x|||"),
        ("SKIP;A;NODATA", "x|x||x|x|x"),
        ("DO;A;VALUE;north;21", "x|||||x"),
        ("DO;A;VALUE;\"north\";\"south\"", "||||x|"),
        ("DO;A;VALUE;5&20", "|x||x||"),
        ("skip ; a ; value ; 7", "x||x|x|x|x"),
        ("DO;A;CHOICE;some", "||||x|"),
    ] {
        assert_values(tested, &format!("1, \"x\", {condition}"), expected);
    }
    let later = with_fields(
        "@FIELD DATA, A, 0, 1, \"x\", DO;B;VALUE;2\n@FIELD DATA, B, 100, 1, EXPRESSION;;\"ID\"",
        2,
    );
    assert_eq!(later.ok("dbfill --text s.fill"), "1,\"\",1\n2,\"x\",2\n");
}

#[test]
fn long_text_is_cut_with_a_warning_and_a_wide_number_is_an_error() {
    let cut = with_fields("@FIELD DATA, A, 100, 3, \"Zürich\"", 2);
    assert_eq!(cut.warns("dbfill s.fill | dbtab /f2", "field A: values are cut"), "Zür\nZür\n");
    let wide = with_fields("@COUNT, c, NUMBER, 99, 1, 500\n@FIELD DATA, A, 100, 2, COUNT;;c;N", 3);
    wide.fails("dbfill s.fill", 1, "t: record 2, field A: the number does not fit a size of 2");
    assert_eq!(wide.warns("dbfill --truncate --text s.fill", "cut"), "1,99\n2,00\n3,01\n");
}
