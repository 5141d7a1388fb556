//! FoxPro's database containers, and the indexes that an edit leaves stale.

use dbtools::stream::container::{Container, Relation};

use super::samples::padded;
use crate::support::{Dbf, Scratch};

fn visual_foxpro(table: Dbf, flags: u8, container: &str) -> Vec<u8> {
    let mut bytes = table.language(0x03).bytes();
    let len = u16::from_le_bytes([bytes[8], bytes[9]]);
    bytes.splice(usize::from(len)..usize::from(len), padded(container.as_bytes(), 263));
    bytes[8..10].copy_from_slice(&(len + 263).to_le_bytes());
    (bytes[0], bytes[28]) = (0x30, flags);
    bytes
}

/// A compound index of tags in name order, each with its options and its expressions.
fn cdx(tags: &[(&str, u8, &str)]) -> Vec<u8> {
    let mut leaf = vec![3, 0, tags.len() as u8, 0];
    leaf.extend([0xFF; 8].iter().chain(&[0, 0, 0xFF, 0xFF, 0, 0, 15, 15, 16, 4, 4, 3]));
    let (mut names, mut headers, mut previous) = (Vec::new(), Vec::new(), "");
    for (index, (name, options, expressions)) in tags.iter().enumerate() {
        let shared = name.bytes().zip(previous.bytes()).take_while(|(a, b)| a == b).count();
        leaf.extend((1536 + 1024 * index as u16).to_le_bytes());
        leaf.push((shared | (10 - name.len()) << 4) as u8);
        names.splice(0..0, name[shared..].bytes());
        headers.extend(padded(&[&[0; 14][..], &[0x60 | options]].concat(), 512));
        headers.extend(padded(expressions.as_bytes(), 512));
        previous = name;
    }
    [padded(&[0, 4], 1024), padded(&leaf, 512 - names.len()), names, headers].concat()
}

/// Its parent, kind, name and properties.
type Object<'a> = (u32, &'a str, &'a str, &'a [(u8, &'a str)]);

fn shop() -> Scratch {
    let objects: [Object; 8] = [
        (0, "Table", "Customers", &[(0x01, "data\\CUST.DBF"), (0x14, "pk")]),
        (1, "Field", "customer_number", &[]),
        (1, "Field", "customer_name", &[]),
        (0, "Table", "Sales", &[(0x01, "sales.dbf"), (0x14, "buykey")]),
        (4, "Field", "dropped", &[]),
        (4, "Field", "buyer", &[]),
        (4, "Field", "day_of_sale", &[]),
        (4, "Relation", "Relation 1", &[(0x0D, "buyer"), (0x12, "CUSTOMERS"), (0x13, "pk")]),
    ];
    let mut table =
        Dbf::new("OBJECTID:I:4 PARENTID:I:4 OBJECTTYPE:C:10 OBJECTNAME:C:20 PROPERTY:M:4");
    let mut memos = padded(b"\0\0\0\0\0\0\x02\0", 512);
    for (id, (parent, kind, name, properties)) in (1u32..).zip(objects) {
        let entry = |(id, text): &(u8, &str)| {
            [&(text.len() as u32 + 8).to_le_bytes()[..], &[1, 0, *id], text.as_bytes(), &[0]]
                .concat()
        };
        let memo: Vec<_> = properties.iter().flat_map(entry).collect();
        memos.extend(padded(&[&[0, 0, 0, 1, 0, 0, 0, memo.len() as u8], &memo[..]].concat(), 512));
        let (id, parent) = (id.to_le_bytes(), parent.to_le_bytes());
        table = table.row([&id[..], &parent, kind.as_bytes(), name.as_bytes(), &id]);
    }
    let mut container = visual_foxpro(table, 6, "");
    container[33 + 5 * 32 + 263 + 4 * 43] = b'*';
    let customers = Dbf::new("CUSTOMER_N:N:2 CUSTOMER_2:C:4").rows("2|Bo\n1|Al");
    let sales = Dbf::new("BUYER:N:2 DAY_OF_SAL:D:8").rows("1|20240131");
    let scratch = Scratch::with("shop.dbc", container);
    scratch
        .write("shop.dct", memos)
        .write("cust.dbf", visual_foxpro(customers, 1, "..\\SHOP.DBC"))
        .write("cust.cdx", cdx(&[("PK", 4, "customer_number")]))
        .write("sales.dbf", visual_foxpro(sales, 1, "shop.dbc"))
        .write(
            "sales.cdx",
            cdx(&[("BUYER", 8, "buyer\0buyer>0"), ("BUYKEY", 4, "STR(buyer)+DTOS(day_of_sale)")]),
        );
    scratch
}

fn names_its_container(table: &[u8]) -> bool {
    table.to_ascii_lowercase().windows(8).any(|bytes| bytes == b"shop.dbc")
}

#[test]
fn keys_are_the_fields_in_the_expressions_of_their_tags() {
    let scratch = shop();
    let tables = Container::open(&scratch.path("shop.dbc")).unwrap().tables;
    assert_eq!(tables[0].file, scratch.path("cust.dbf"));
    assert_eq!(tables[1].primary_key, ["buyer", "day_of_sale"]);
    let (fields, parent_fields) = (vec!["buyer".into()], vec!["customer_number".into()]);
    assert_eq!(
        tables[1].relations,
        [Relation { fields, parent: "Customers".into(), parent_fields }]
    );
}

#[test]
fn long_names_are_shown_and_used_on_request() {
    let scratch = shop();
    assert_eq!(
        scratch.ok("dbsort --long-names -k customer_name cust.dbf | dbtab --to csv"),
        "customer_number,customer_name\n1,Al\n2,Bo\n"
    );
    assert!(scratch.ok("dbtab --to csv cust.dbf").starts_with("CUSTOMER_N,"));
    assert!(
        scratch.ok("dbtab /s --to csv sales.dbf").ends_with("2,DAY_OF_SAL,D,8,0,day_of_sale\n")
    );
    assert!(
        scratch
            .ok("cp sales.dbf old.dbf; dbtab --long-names --header old.dbf")
            .starts_with("buyer")
    );
    scratch.fails("dbtab --long-names < cust.dbf", 1, "so give its name");
    scratch.fails("rm shop.dbc; dbtab --long-names sales.dbf", 1, "its container shop.dbc");
}

#[test]
fn a_copy_with_other_fields_is_free() {
    let scratch = shop();
    scratch.ok("dbsort sales.dbf -o same.dbf; dbfield drop BUYER sales.dbf | dbcat -o other.dbf");
    assert!(names_its_container(&scratch.read("same.dbf")));
    assert!(!names_its_container(&scratch.read("other.dbf")));
}

#[test]
fn an_edit_in_place_keeps_the_container_or_says_that_it_does_not() {
    let scratch = shop();
    scratch.ok("rm *.cdx; dbsort -i --long-names -k customer_name cust.dbf");
    assert_eq!(scratch.ok("dbtab --to csv cust.dbf"), "CUSTOMER_N,CUSTOMER_2\n1,Al\n2,Bo\n");
    assert!(names_its_container(&scratch.read("cust.dbf")));
    scratch
        .warns("dbfield drop BUYER -i sales.dbf", "no longer agrees with its container shop.dbc");
    assert!(!names_its_container(&scratch.read("sales.dbf")));
}

#[test]
fn a_container_keeps_its_bit() {
    let scratch = shop();
    scratch.ok("dbpurge -i shop.dbc; dbcat shop.dbc | dbcat -o copy.dbc");
    assert_eq!((scratch.read("shop.dbc")[28], scratch.read("copy.dbc")[28]), (6, 6));
    assert!(scratch.ok("dbtab --long-names --header sales.dbf").starts_with("buyer"));
}

#[test]
fn a_detached_index_is_spelled_out() {
    let scratch = shop();
    scratch.write("sales.ntx", padded(&[&[0; 22][..], b"UPPER(NAME)"].concat(), 1024));
    assert_eq!(
        scratch.run("dbsort -i sales.dbf").stderr.replace("dbsort: ", ""),
        "sales.cdx: this index no longer matches its table, and is detached from it; rebuild it with:\n\
         sales.cdx: INDEX ON buyer TAG BUYER FOR buyer>0\n\
         sales.cdx: INDEX ON STR(buyer)+DTOS(day_of_sale) TAG BUYKEY CANDIDATE\n\
         sales.ntx: this index no longer matches its table; rebuild it with:\n\
         sales.ntx: INDEX ON UPPER(NAME) TO sales.ntx\n"
    );
    assert_eq!(scratch.read("sales.dbf")[28], 0);
}
