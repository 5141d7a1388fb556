//! The procedures on the tables of layers, and on the names that extended tables may have.

use super::table;
use crate::support::{Dbf, Scratch};

/// A layer of two points, of which the first has three records.
fn layer() -> Scratch {
    let scratch = Scratch::with("p.csv", "X,Y,V\n1,1,a\n1,1,b\n1,1,c\n2,2,d\n");
    scratch.ok("dbgeom -x X -y Y p.csv -o p.pnt");
    scratch
}

fn rel(scratch: &Scratch) -> String {
    String::from_utf8_lossy(&scratch.read("pT.rel")).into_owned()
}

#[test]
fn percentages_sum_over_the_table_unless_an_element_has_several_records() {
    for (ids, wanted) in [([0, 1, 2], "25\n25\n50\n"), ([0, 0, 1], "50\n50\n100\n")] {
        let rows = format!("{}|0|1|4\n{}|0|1|4\n{}|0|2|4", ids[0], ids[1], ids[2]);
        let (scratch, _) =
            table("ID_GRAFIC:N:1 P:N:3 A:N:1 T:N:1", &rows).run("22 t.dbf P A T /SUMA_CENT");
        assert_eq!(scratch.ok("dbtab -f P t.dbf"), wanted);
    }
}

#[test]
fn a_receiver_changes_only_for_a_value_that_it_cannot_hold() {
    for (donor, width, language) in [("Vic", 4, 0x02), ("Łódź", 9, 0xFF)] {
        let scratch =
            Scratch::with("a.dbf", Dbf::new("S:C:4").language(0x02).row([b"\xB7ger"]).bytes());
        scratch.write("b.dbf", Dbf::new("S:C:9").rows(donor).bytes()).ok("gestbd 9 a b");
        assert_eq!(scratch.ok("dbtab a.dbf"), format!("Àger\n{donor}\n"));
        assert_eq!([48, 29].map(|place| scratch.read("a.dbf")[place]), [width, language]);
    }
}

#[test]
fn any_record_of_an_element_can_be_the_one_that_stays() {
    for (which, kept) in [("1", "a"), ("2", "b"), ("9", "c"), ("-1", "c"), ("-2", "b"), ("-9", "a")]
    {
        let scratch = layer();
        scratch.ok(&format!("gestbd 2 pT.dbf /APLICAR /REPE={which}"));
        assert_eq!(scratch.ok("dbtab -f V pT.dbf"), format!("{kept}\nd\n"));
        assert!(rel(&scratch).contains("TipusRelacio=RELACIO_1_1_DICC"));
    }
}

#[test]
fn only_a_change_that_breaks_the_layer_is_warned_of() {
    let scratch = layer();
    scratch.ok("gestbd 19 pT.dbf 4 && gestbd 18 pT.dbf ID_GRAFIC V");
    assert!(rel(&scratch).contains("descriptor=V (3)"));
    scratch.warns("gestbd 16 pT.dbf 1", "a record for each element");
}

#[test]
fn symbols_follow_a_field_through_its_link_or_are_found_dangling() {
    let scratch = layer();
    scratch.write("k.dbf", Dbf::new("V:C:1 SHADE:C:3").rows("a|red").bytes());
    let keys = "[TAULA_PRINCIPAL:V]\r\nIndexsJoinTaula=K\r\nJoinTaula_K=K\r\n[TAULA_K]\r\nNomFitxer=k.dbf\r\nAssociatRel=V\r\n\
        [COLOR_TEXT]\r\nColor_CampTextOQueIndexaColor=V`K`SHADE\r\n";
    scratch.write("pT.rel", rel(&scratch).replace("[TAULA_PRINCIPAL:V]", "[UNUSED]") + keys);
    scratch.ok("dbfield rename V=W -i pT.dbf && dbmap check p.pnt | dbtab");
    assert!(rel(&scratch).contains("=W`K`SHADE"));
    scratch.ok("dbfield rename SHADE=TONE -i k.dbf");
    scratch.fails("dbmap check p.pnt | dbtab", 1, "SHADE");
    scratch.warns("dbfield drop W pT.dbf | dbcat -o pT.dbf", "REL is stale");
}

#[test]
fn a_layer_in_code_page_850_has_the_language_byte_of_miramon() {
    let scratch = layer();
    scratch.ok("dbcat --to-encoding cp850 -i pT.dbf");
    assert_eq!(scratch.read("pT.dbf")[29], 0x14);
}

#[test]
fn a_flat_table_is_never_visual_foxpro() {
    let scratch = Scratch::with("k.csv", "K,N\na,7\n");
    scratch.write("t.dbf", Dbf::new("K:C:1").rows("a\nb").bytes());
    scratch.write(
        "t.rel",
        "[TAULA_PRINCIPAL:K]\nIndexsJoinTaula=K\n[TAULA_K]\nNomFitxer=k.dbf\nAssociatRel=K\n",
    );
    scratch.run("dbcat --schema K:C:1,N:I k.csv -o k.dbf && gestbd 17 flat.dbf t.dbf");
    assert_eq!(
        (scratch.read("flat.dbf")[0], &*scratch.ok("dbtab flat.dbf")),
        (0x03, "a\t7\nb\t\n")
    );
}

#[test]
fn names_may_hold_the_marks_of_lists() {
    let scratch = Scratch::with("t.dbf", Dbf::new("A:N:1").rows("1\n2").bytes());
    for name in ["1:5000", "a,b", "x=y"] {
        scratch.run(&format!(
            "set -e; n='{name}'; cp t.dbf u.dbf; gestbd 5 u.dbf A '' old N 4 0; gestbd 7 u.dbf old '' $n N 3 0
            gestbd 6 u.dbf $n 1 '*' 8 -1; gestbd 11 u.dbf $n; gestbd 12 u.dbf $n $n '*'; gestbd 10 u.dbf '#3' $n $n
            gestbd 7 u.dbf $n '' $n N 4 0; gestbd 15 v.dbf u.dbf /CAMP_1=$n
            gestbd 14 w.dbf v.dbf u.dbf /T1_CLAU1=$n /T2_CLAU1=$n /T1_CAMP1=$n /T2_CAMP1=A"
        ));
        assert_eq!(scratch.ok(&format!("dbtab -f 'A,[{name}]' w.dbf")), "2\t7\n1\t8\n");
        assert_eq!(
            scratch.run(&format!("gestbd 4 v.dbf '{name}' && dbtab v.dbf")).stdout,
            "2\t77\n1\t88\n"
        );
    }
}

#[test]
fn what_an_old_batch_file_says_is_understood() {
    let scratch = Scratch::with("T.DBF", Dbf::new("S:C:6 D:D:8").rows("x|20240203").bytes());
    scratch.ok("gestbd 6 t S 1 1 $'\\xC0ger'");
    for locale in ["C", "ca_ES", "de_DE"] {
        scratch.ok(&format!(
            "export LC_ALL={locale} 2> /dev/null; gestbd 6 t D 1 1 $(gestbd 13 t D 1 1)"
        ));
        assert_eq!(scratch.ok("dbtab --to csv T.DBF"), "S,D\nÀger,2024-02-03\n");
    }
    assert_eq!(scratch.ok("gestbd 13 t S 1 1 --encoding cp1252"), "Ã€ger\n");
}
