//! `--complete`, which is procedure 23 of GestBD.

use super::{joined, tables};
use crate::support::{Dbf, Scratch};

fn plots_and_species() -> Scratch {
    tables(
        Dbf::new("PLOT:N:1 WOOD:C:1 TREE:C:3").rows("1|b|oak\n2|a|fir\n3|b|ash\n4|z|elm\n5||elm"),
        Dbf::new("WOOD:C:2 TREE:C:5 LATIN:C:7")
            .rows("b|yew|Taxus\nb|oak|Quercus\na|fir|Abies\nb|ash|\nb|box|Buxus\nb|yew|Taxus\nb||\n|fig|Ficus"),
    )
}

#[test]
fn each_missing_value_follows_the_last_record_of_its_key_once() {
    let completed =
        "PLOT,WOOD,TREE\n1,b,oak\n2,a,fir\n3,b,ash\n3,b,yew\n3,b,box\n4,z,elm\n5,,elm\n";
    let scratch = plots_and_species();
    for fields in ["", "--main-fields TREE", "--other-fields TREE"] {
        assert_eq!(joined(&scratch, &format!("-k WOOD --complete {fields}")), completed);
    }
    scratch.ok("dbjoin -i -k WOOD --complete main.dbf other.dbf");
    assert_eq!(joined(&scratch, "-k WOOD --complete"), completed, "nothing is missing any more");
}

#[test]
fn groups_that_share_a_key_can_be_completed_apart() {
    assert_eq!(
        joined(&plots_and_species(), "-k WOOD --complete --by PLOT"),
        "PLOT,WOOD,TREE\n1,b,oak\n1,b,yew\n1,b,ash\n1,b,box\n2,a,fir\n\
         3,b,ash\n3,b,yew\n3,b,oak\n3,b,box\n4,z,elm\n5,,elm\n"
    );
}

#[test]
fn a_value_may_have_several_fields_under_other_names() {
    let scratch = tables(
        Dbf::new("K:N:1 A:N:3:1 B:C:1").rows("1|2.0|x"),
        Dbf::new("J:N:2 Q:C:2 P:N:1").rows("1|x|2\n1|y|2\n1|x|3"),
    );
    assert_eq!(
        joined(&scratch, "-k K=J --complete --main-fields A,B --other-fields P,Q"),
        "K,A,B\n1,2.0,x\n1,2.0,y\n1,3.0,x\n"
    );
    scratch.fails("dbjoin -k K=J --complete main.dbf other.dbf", 2, "--main-fields");
}

#[test]
fn a_value_that_does_not_fit_is_an_error_unless_it_may_be_cut() {
    let scratch = plots_and_species();
    let line =
        "dbjoin -k WOOD --complete --main-fields TREE --other-fields LATIN main.dbf other.dbf";
    scratch.fails(line, 1, "other.dbf: record 3, field TREE: 'Abies' needs 5 bytes");
    let cut = scratch.warns(&format!("{line} --truncate | dbtab /f3"), "cut");
    assert_eq!(cut, "oak\nfir\nAbi\nash\nTax\nQue\nBux\nelm\nelm\n");
}
