//! One small table of each dialect, with its memo file.

use crate::support::{Dbf, Scratch};

/// A table's bytes, and the extension and bytes of its memo file.
pub struct Sample {
    pub table: Vec<u8>,
    pub memo: Option<(&'static str, Vec<u8>)>,
}

impl Sample {
    /// A folder that has it as `t.dbf`.
    pub fn scratch(&self) -> Scratch {
        let scratch = Scratch::with("t.dbf", &self.table);
        if let Some((extension, bytes)) = &self.memo {
            scratch.write(&format!("t.{extension}"), bytes);
        }
        scratch
    }
}

pub fn all() -> [Sample; 7] {
    [dbase2(), dbase3(), dbase4(), foxpro(), visual_foxpro(), dbase7(), extended()]
}

pub fn padded(bytes: &[u8], len: usize) -> Vec<u8> {
    [bytes, &vec![0; len - bytes.len()]].concat()
}

fn with_memos(version: u8, pointers: &str, memo: (&'static str, Vec<u8>)) -> Sample {
    let mut table = Dbf::new("ID:N:1 NOTE:M:10").language(0x03).rows(pointers).bytes();
    table[0] = version;
    Sample { table, memo: Some(memo) }
}

pub fn dbase2() -> Sample {
    let descriptor = |name: &[u8], letter, width, decimals| {
        [padded(name, 11), vec![letter, width, 0, 0, decimals]].concat()
    };
    let header = [
        vec![2, 2, 0, 0, 0, 0, 8, 0],
        descriptor(b"PART:NO", b'N', 4, 1),
        descriptor(b"ITEM", b'C', 3, 0),
        vec![0x0D],
    ]
    .concat();
    Sample {
        table: padded(&[&padded(&header, 521), &b" 11.5awl* 2.0saw\x1A"[..]].concat(), 1024),
        memo: None,
    }
}

pub fn dbase3() -> Sample {
    let memos = [
        padded(&[4], 512),
        padded(b"one\x1Astale", 512),
        b"long ".repeat(120),
        b"\x1A\x1A".to_vec(),
    ]
    .concat();
    with_memos(0x83, "1|0000000001\n2|\0\0\0\0\0\0\0\0\0\0\n3|         2", ("DBT", memos))
}

pub fn dbase4() -> Sample {
    let mut header = padded(&[2], 1024);
    header[21] = 4;
    with_memos(
        0x8B,
        "1|         1\n2|",
        ("dbt", [&header, &b"\xFF\xFF\x08\0\x0B\0\0\0a\x1Abstale"[..]].concat()),
    )
}

/// Text at block 8 and a picture at block 9.
fn fpt() -> (&'static str, Vec<u8>) {
    let header = padded(&[0, 0, 0, 10, 0, 0, 0, 64], 512);
    (
        "fpt",
        [&header, &padded(b"\0\0\0\x01\0\0\0\x04caf\xE9stale", 64), &b"\0\0\0\0\0\0\0\x03GIF"[..]]
            .concat(),
    )
}

pub fn foxpro() -> Sample {
    with_memos(0xF5, "1|         8\n2|         9", fpt())
}

/// 2000-01-01 is Julian day 2451545.
pub fn visual_foxpro() -> Sample {
    let flags = |table: &mut Vec<u8>, field: usize, bits: u8| table[32 + 32 * field + 18] = bits;
    let noon = [2_451_545_i32.to_le_bytes(), 43_200_500_i32.to_le_bytes()].concat();
    let first: [&[u8]; 8] = [
        &(-7_i32).to_le_bytes(),
        &12_345_i64.to_le_bytes(),
        &0.1_f64.to_le_bytes(),
        &noon,
        b"ab \x03",
        b"\xFF\0\x02",
        &[8, 0, 0, 0],
        &[0b1010],
    ];
    let second: [&[u8]; 8] =
        [&[9; 4], &[0; 8], &[0; 8], &[0; 8], b"full", b"abc", &[0; 4], &[0b0001]];
    let mut table = Dbf::new("I:I:4 Y:Y:8:4 B:B:8 T:T:8 V:V:4 Q:Q:3 M:M:4 _NullFlags:0:1")
        .language(0x03)
        .row(first)
        .row(second)
        .bytes();
    table[0] = 0x32;
    [(0, 0x02), (4, 0x02), (7, 0x05)]
        .into_iter()
        .for_each(|(field, bits)| flags(&mut table, field, bits));
    table.splice(289..289, padded(b"shop.dbc", 263));
    table[8..10].copy_from_slice(&552_u16.to_le_bytes());
    Sample { table, memo: Some(fpt()) }
}

/// 1970-01-01 is day 719163 when 0001-01-01 is day 1.
pub fn dbase7() -> Sample {
    let descriptor =
        |name: &[u8], letter, width| padded(&[padded(name, 32), vec![letter, width]].concat(), 48);
    let fields = [
        descriptor(b"A long field name", b'+', 4),
        descriptor(b"O", b'O', 8),
        descriptor(b"AT", b'@', 8),
        descriptor(b"C", b'C', 1),
    ];
    let header = [
        padded(&[0x04, 124, 2, 29, 2, 0, 0, 0, 5, 1, 22], 32),
        padded(b"DB866RU0", 36),
        fields.concat(),
        vec![0x0D],
    ]
    .concat();
    let moment = (719_163.25_f64 * 86_400_000.0).to_be_bytes();
    let first = [&b" \x80\0\0\x01"[..], &(-2.5_f64).to_be_bytes(), &moment, b"\x9F"].concat();
    let second =
        [&b" \x7F\xFF\xFF\xFF"[..], &(!(-2.5_f64).to_bits()).to_be_bytes(), &[0; 8], b" "].concat();
    Sample { table: [header, first, second].concat(), memo: None }
}

pub fn extended() -> Sample {
    let mut table =
        Dbf::new("ESP_CIE_D_:C:4 OK:L:1").language(0x58).row([&b"pi\xF1a"[..], b"S"]).bytes();
    let name = b"Esp\xE8cie d'arbre";
    table.splice(97..97, *name);
    (table[0], table[8]) = (0x90, 97 + name.len() as u8);
    (table[32 + 16], table[32 + 21], table[32 + 25], table[32 + 29]) = (0, 4, 97, name.len() as u8);
    Sample { table, memo: None }
}
