//! `xpath` and `resolve`, and the documents and paths that they read.

use dbtools::ops::xpath::{Document, Extract, Numbering, Query};
use fastrand::Rng;

use super::{edited, table};
use crate::support::{Dbf, Scratch};

const METADATA: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<MD_Metadata xmlns="http://www.isotc211.org/2005/gmd" xmlns:gco="http://www.isotc211.org/2005/gco"
    xmlns:xlink="http://www.w3.org/1999/xlink" xml:lang="ca-ES">
  <fileIdentifier>
    <gco:CharacterString>sheet_28</gco:CharacterString>
  </fileIdentifier>
  <hierarchyLevel><MD_ScopeCode value="series" xlink:href="codes"/></hierarchyLevel>
  <keywords><k n="1">roads</k><!-- note --><k n="5">R &amp; <![CDATA[<D>]]></k><k>rail</k></keywords>
</MD_Metadata>"#;

fn found(document: impl AsRef<[u8]>, path: &str) -> Result<String, String> {
    let document = Document::parse(document.as_ref());
    let values = document.and_then(|document| {
        Query::compile(path, Numbering::FromOne)?.extract(&document, Extract::Value)
    });
    values.map(|values| values.join("|")).map_err(|error| error.to_string())
}

#[track_caller]
fn refused(document: impl AsRef<[u8]>, path: &str, reason: &str) {
    let error = found(document, path).unwrap_err();
    assert!(error.contains(reason), "{error}");
}

#[test]
fn values_names_and_counts_fill_consecutive_records() {
    let scratch = table("A:C:20", "a\nb\nc");
    scratch.write("m.xml", METADATA);
    let filled = |arguments: &str| edited(&scratch, &format!("xpath A m.xml {arguments}"), "A");
    assert_eq!(filled("MD_Metadata/fileIdentifier --rows 2.."), "a|sheet_28|c");
    assert_eq!(filled("MD_Metadata/hierarchyLevel/MD_ScopeCode/@value --rows '*'"), "a|b|series");
    assert_eq!(filled("//k"), "roads|R & <D>|rail");
    assert_eq!(filled("//k --rows last.."), "a|b|roads|R & <D>|rail");
    assert_eq!(filled("//k --extract count"), "3|b|c");
    assert_eq!(filled("//none --extract count"), "0|b|c");
    assert_eq!(
        filled("'//fileIdentifier/* | //@value' --extract name"),
        "gco:CharacterString|value|c"
    );
    assert_eq!(filled("'//k[1]'"), "roads|b|c");
    assert_eq!(filled("'//k[1] | //k[@n = 1][0]' --from-zero"), "roads|R & <D>|c");
    scratch.warns("dbedit xpath A m.xml //none -i t.dbf", "finds nothing");
    scratch.fails(
        "dbedit xpath A m.xml //k --rows 1..2 t.dbf",
        1,
        "finds 3 items, and --rows has room for 2",
    );
    scratch.fails("dbedit xpath A m.xml //k --rows 5.. t.dbf", 1, "there is no record 5");
    scratch.fails("dbedit xpath A m.xml '//k[' t.dbf", 2, "a ] is missing");
}

#[test]
fn paths_follow_the_standard() {
    for (path, wanted) in [
        ("//keywords", "roads R & <D> rail"),
        ("//gco:* | //@xlink:href", "sheet_28|codes"),
        ("//CharacterString | //@href | //xlink:k | //unknown:k", "sheet_28|codes"),
        ("//MD_ScopeCode/@*", "series|codes"),
        ("//k[2]/text()", "R & <D>"),
        ("//k[last()]/preceding-sibling::k[1]/@n", "5"),
        ("(//k | //comment())[2]", "note"),
        ("//k[@n != 1]", "R & <D>"),
        ("//k/@n > 4 and //k/@n < 4", "true"),
        ("//none = false() and 1 < 2 = true()", "true"),
        ("sum(//@n) div 4 * 2 - -1", "4"),
        ("count(/*/*) mod 2", "1"),
        ("concat(name(//k/..), '=', count(//k[lang('CA')][. = 'rail' or @n]))", "keywords=3"),
        ("normalize-space ( / child :: * / fileIdentifier / . )", "sheet_28"),
    ] {
        assert_eq!(found(METADATA, path).as_deref(), Ok(wanted), "{path}");
    }
    refused(METADATA, "cont(//k)", "did you mean");
    refused(METADATA, "//k/", "not XPath 1.0");
    refused(METADATA, "$x", "out of place");
}

#[test]
fn documents_come_in_any_encoding() {
    let wide = |order: fn(u16) -> [u8; 2], text: &str| {
        text.encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    for document in [
        b"<?xml version='1.0' encoding='ISO-8859-1'?>\r\n<a>Vall\xE8s</a>".to_vec(),
        b"<?xml version=\"1.0\" encoding = \"IBM850\" ?><a>Vall\x8As</a>".to_vec(),
        "\u{FEFF}<a>Vall&#xE8;s</a>".into(),
        wide(u16::to_le_bytes, "\u{FEFF}<a>Vallès</a>"),
        wide(u16::to_be_bytes, "<?xml version='1.0' encoding='UTF-16'?><a>Vallès</a>"),
    ] {
        assert_eq!(found(document, "a").as_deref(), Ok("Vallès"));
    }
    refused(b"<a>Vall\xE8s</a>", "a", "not valid UTF-8");
    refused("<a>\n<b c='\n'></a>", "a", "line 3: this is not well-formed XML");
}

const DECLARING: &str = r#"<!DOCTYPE a PUBLIC "-//X//EN" "absent.dtd" [
  <!-- it's ] -->
  <!ELEMENT a ANY>
  <!ENTITY town 'the "old" town'>
  <!ENTITY place "<b>&town;</b>">
  <!ENTITY outer SYSTEM "outer.txt">
]>
<a in='&town;&#33;'>&place;<![CDATA[&outer;]]></a>"#;

#[test]
fn entities_of_the_document_expand_and_no_others() {
    assert_eq!(found(DECLARING, "a/b | a/@in").unwrap(), r#"the "old" town!|the "old" town"#);
    let scratch = table("A:C:20", "a");
    scratch.write("outer.txt", "outside").write("m.xml", DECLARING.replace("&place;", "&outer;"));
    scratch.fails(
        "dbedit xpath A m.xml a t.dbf",
        1,
        "m.xml: line 8: the entity 'outer' is not defined in the document",
    );
}

#[test]
fn growth_nesting_and_work_have_limits() {
    let level = |n: usize| format!("<!ENTITY e{} '{}'>", n + 1, format!("&e{n};").repeat(10));
    let levels: String = (0..12).map(level).collect();
    refused(format!("<!DOCTYPE a [<!ENTITY e0 'x'>{levels}]><a>&e12;</a>"), "a", "expands too far");
    refused("<!DOCTYPE a [<!ENTITY e '&e;'>]><a b='&e;'/>", "a", "expands too far");
    let nested = |depth| "<a>".repeat(depth) + "x" + &"</a>".repeat(depth);
    assert_eq!(found(nested(1000), "string(a)").unwrap(), "x");
    refused(nested(100_000), "a", "nest more than 1000 deep");
    let attributes: String = (0..2001).map(|number| format!(" v{number}=''")).collect();
    refused(format!("<a{attributes}/>"), "a", "more than 2000 attributes");
    refused("<a/>", &"(".repeat(100_000), "past the limit");
    refused("<a/>", &"1+".repeat(100_000), "past the limit");
    refused(
        nested(3),
        &("//*[".repeat(30) + "1" + &"]".repeat(30)),
        "looks at the nodes too many times",
    );
}

#[test]
fn calls_in_cells_are_resolved_from_the_table_or_its_rel() {
    let rows = "xpath(Meta\\M.XML, //fileIdentifier)|kept\n\
        XPATH(\"meta/m.xml\", \"count(//k)\")|xpath(meta/m.xml, //k[position() != 2])";
    let scratch = Scratch::with("layer/t.dbf", Dbf::new("A:C:40 B:C:40").rows(rows).bytes());
    scratch
        .write("layer/meta/m.xml", METADATA)
        .write("layer/x.rel", "[TAULA_PRINCIPAL]\nNomFitxer=t.dbf\n");
    let wanted = "sheet_28\tkept\n3\troads rail\n";
    assert_eq!(scratch.ok("dbedit resolve layer/t.dbf | dbtab"), wanted);
    assert_eq!(scratch.ok("dbedit resolve -i layer/x.rel && dbtab layer/t.dbf"), wanted);
    for (cell, reason) in [
        ("xpath(meta/m.xml, //none)", "'//none' finds nothing"),
        ("xpath(meta/m.xml, //k", "is not xpath(FILE, PATH)"),
        ("xpath(meta, a)", "not a regular file"),
    ] {
        scratch.write("layer/t.dbf", Dbf::new("A:C:40").rows(cell).bytes());
        scratch.fails("dbedit resolve -i layer/x.rel", 1, reason);
    }
}

fn damaged(text: &str, random: &mut Rng) -> String {
    let mut characters: Vec<_> = text.chars().collect();
    for _ in 0..random.usize(1..4) {
        let (at, from) = (random.usize(..characters.len()), random.usize(..characters.len()));
        match random.u8(..4) {
            0 => drop(characters.remove(at)),
            1 => characters.insert(at, characters[from]),
            _ => {
                characters[at] =
                    random.choice("<>&;:'\"[]()/!?=*@.-é 0".chars().collect::<Vec<_>>()).unwrap()
            }
        }
    }
    characters.into_iter().collect()
}

#[test]
fn no_document_or_path_panics() {
    let random = &mut Rng::with_seed(24);
    let path = "concat(//gco:*[1.5 < @n]/.., substring(//@xlink:href, 2, 9), name(//namespace::*))";
    let mut answered = 0;
    for _ in 0..500 {
        answered += usize::from(found(damaged(METADATA, random), "//@* | //text()").is_ok());
        answered += usize::from(found(damaged(DECLARING, random), "*").is_ok());
        answered += usize::from(found("<a n='é'><b/></a>", &damaged(path, random)).is_ok());
    }
    assert!(answered > 100);
}
