//! Writing a table's header.

use super::descriptor::Layout;
use super::notes::Notes;
use super::{
    CODE_PAGE_MARK, CONTAINER_LEN, DESCRIPTORS_END, DISPUTED_LETTERS, EXTENDED_VERSION,
    HARBOUR_LETTER, HOME_DIALECTS, NULL_FLAGS_NAME, STREAM_VERSION, flag, is_older, table_flag,
};
use crate::table::calendar::Date;
use crate::table::{Class, Column, Dialect, Encoding, Error, Field, Kind, Result, Schema, names};

/// Where a table is going, which decides what becomes of its long cells and notes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Medium {
    /// Long cells follow their records, and notes travel.
    Pipe,
    /// Standard output that is a file: long cells follow their records.
    Redirected,
    /// A named file: long cells go into a memo file.
    Stored,
}

/// The header of a table of `count` records. Its length does not depend on the count.
pub fn header_bytes(
    schema: &Schema,
    medium: Medium,
    count: Option<u64>,
    today: Date,
) -> Result<Vec<u8>> {
    let layout = match schema.dialect() {
        _ if schema.has_long_cells() && medium != Medium::Stored => Layout::Stream,
        Dialect::VisualFoxPro => Layout::VisualFoxPro,
        Dialect::Dbase7 => Layout::Dbase7,
        Dialect::Extended => Layout::Extended,
        _ => Layout::Classic,
    };
    let mut header = vec![0; layout.first_descriptor()];
    let record_len = write_descriptors(schema, layout, &mut header)?;
    if layout == Layout::VisualFoxPro {
        header.extend(
            schema
                .origin()
                .container
                .iter()
                .copied()
                .chain(std::iter::repeat(0))
                .take(CONTAINER_LEN),
        );
    }
    if medium == Medium::Pipe || layout == Layout::Stream {
        header.extend(Notes::of(schema, layout == Layout::Stream).to_bytes());
    }
    if !layout.is_extended() && header.len().max(record_len) > usize::from(u16::MAX) {
        return Err(Error::data(format!(
            "the header or the record is longer than {} allows",
            schema.dialect()
        )));
    }

    let count = count
        .filter(|&count| layout.is_extended() || count < u32::MAX.into())
        .unwrap_or(u64::MAX)
        .to_le_bytes();
    let header_len = (header.len() as u32).to_le_bytes();
    let year = (today.year() - 1900).clamp(0, 255) as u8;
    header[..4].copy_from_slice(&[version(schema), year, today.month() as u8, today.day() as u8]);
    header[4..8].copy_from_slice(&count[..4]);
    header[8..10].copy_from_slice(&header_len[..2]);
    header[10..14].copy_from_slice(&(record_len as u32).to_le_bytes());
    write_encoding(schema, layout, &mut header);
    match layout {
        Layout::VisualFoxPro if schema.has_long_cells() => header[28] = table_flag::MEMOS,
        Layout::Stream => {
            header[20] =
                HOME_DIALECTS.iter().position(|&home| home == schema.dialect()).unwrap_or_default()
                    as u8;
            header[21] = std::mem::replace(&mut header[0], STREAM_VERSION);
        }
        _ => {}
    }
    if schema.origin().is_container {
        header[28] |= table_flag::CONTAINER;
    }
    if layout.is_extended() {
        header[16..20].copy_from_slice(&count[4..]);
        header[30..32].copy_from_slice(&header_len[2..]);
    }
    Ok(header)
}

/// What to add to a note that a table is extended: how other programs fare with it.
pub fn who_cannot_read(schema: &Schema) -> &'static str {
    let is_ordinary = |field: &Column| {
        field.kind.is_native_to(Dialect::Dbase3)
            && "CNFDL".contains(field.kind.letter())
            && !field.nullable
    };
    let is_narrow = |field: &Column| field.width <= u8::MAX.into();
    let header_len =
        header_bytes(schema, Medium::Stored, None, Date::ZERO).map_or(0, |it| it.len());
    if schema.dialect() != Dialect::Extended {
        ""
    } else if !schema.columns().iter().all(is_ordinary) {
        "; no other program reads all its types, and --classic writes a table that GDAL, dbfread, pgdbf and LibreOffice do"
    } else if schema.columns().iter().all(is_narrow)
        && header_len.max(schema.record_len()) <= u16::MAX.into()
    {
        "; GDAL and dbfread read it under short names, pgdbf and LibreOffice cannot open it, and --classic writes a table that all do"
    } else {
        "; GDAL and dbfread misread it, pgdbf and LibreOffice cannot open it, and --classic writes a table that all read"
    }
}

fn version(schema: &Schema) -> u8 {
    let any = |wanted: fn(&Field) -> bool| schema.columns().iter().any(|column| wanted(column));
    match (schema.dialect(), schema.has_long_cells(), schema.origin().version) {
        (Dialect::Extended, ..) => EXTENDED_VERSION,
        (Dialect::VisualFoxPro, ..)
            if any(|field| field.kind.is_variable() || field.kind == Kind::BLOB) =>
        {
            0x32
        }
        (Dialect::VisualFoxPro, ..) if any(|field| field.counter.is_some()) => 0x31,
        (Dialect::VisualFoxPro, ..) => 0x30,
        (Dialect::Dbase7, true, _) => 0x8C,
        (Dialect::Dbase7, false, _) => 0x04,
        (Dialect::Dbase4, false, own @ (0x43 | 0x63))
        | (Dialect::Dbase4, true, own @ 0xCB)
        | (_, true, own @ 0xFB) => own,
        (_, false, _) => 0x03,
        (Dialect::Dbase3, true, _) => 0x83,
        (Dialect::Dbase4, true, _) => 0x8B,
        (Dialect::FoxPro, true, _) => 0xF5,
    }
}

fn write_encoding(schema: &Schema, layout: Layout, header: &mut [u8]) {
    let (encoding, origin) = (schema.encoding(), schema.origin());
    let driver_says = |number: &[u8]| {
        number == encoding.number().to_string().as_bytes()
            || number == b"WIN" && encoding == Encoding::CP1252
    };
    let keeps_driver = !encoding.is_stated() || origin.driver.get(2..5).is_some_and(driver_says);
    if layout == Layout::Dbase7 && keeps_driver {
        header[32..64].iter_mut().zip(&origin.driver).for_each(|(slot, byte)| *slot = *byte);
    }
    header[29] = match (encoding.number(), encoding.language_byte()) {
        _ if Encoding::from_language_byte(origin.language) == Some(encoding) => origin.language,
        _ if keeps_driver && Encoding::from_language_byte(origin.language).is_none() => {
            origin.language
        }
        // MiraMon knows these two code pages by other bytes than the usual ones.
        (1252, Some(_)) if schema.dialect() == Dialect::Extended => 0x58,
        (850, Some(_)) if schema.dialect() == Dialect::Extended => 0x14,
        (_, byte) => byte.unwrap_or(0),
    };
    if encoding.is_stated() && encoding.language_byte().is_none() {
        header[24..26].copy_from_slice(&CODE_PAGE_MARK);
        header[26..28].copy_from_slice(&encoding.number().to_le_bytes());
    }
}

/// Appends the descriptors, their end mark and any long names. Returns the record length.
fn write_descriptors(schema: &Schema, layout: Layout, header: &mut Vec<u8>) -> Result<usize> {
    let mut fields = schema.fields();
    if !schema.null_flags().is_empty() {
        fields.push(Field::new(
            String::from_utf8_lossy(NULL_FLAGS_NAME),
            Kind::Unknown(b'0'),
            schema.null_flags().len(),
            0,
        ));
    }
    let short_names = names::classic(
        fields.iter().map(|field| field.short_name.as_deref().unwrap_or(&field.name)),
    );
    let long_names_start = header.len() + fields.len() * layout.descriptor_len() + 1;
    let mut long_names = Vec::new();
    let mut offset = 1;
    for (field, short_name) in fields.iter().zip(short_names) {
        let refuse = |reason: String| Error::data(reason).in_field(&field.name);
        let encoding = schema.encoding();
        let name = encoding
            .encode(&field.name)
            .ok_or_else(|| refuse(format!("{encoding} cannot hold the name; rename the field")))?;
        let width = if field.kind.is_long() && layout != Layout::Stream {
            schema.dialect().pointer_width()
        } else {
            field.stored_width()
        };
        if field.kind.is_utf16() && width > u16::MAX.into() {
            return Err(refuse("UTF-16 text can take 65535 bytes at most; make it a memo".into()));
        }
        let mut bytes = descriptor(field, layout, schema.dialect(), width, offset);
        if matches!(field.kind, Kind::Added(_))
            && schema.dialect() == Dialect::Extended
            && DISPUTED_LETTERS.contains(&bytes[11])
        {
            bytes[20] = std::mem::replace(&mut bytes[11], HARBOUR_LETTER);
        }
        let name_room = if layout == Layout::Dbase7 { 32 } else { 11 };
        let needs_long_name = layout.is_extended()
            && field.name != short_name
            && name != NULL_FLAGS_NAME
            && !name.is_empty();
        if name.len() > if needs_long_name { usize::from(u8::MAX) } else { name_room } {
            return Err(refuse("the name is too long to store; rename the field".into()));
        } else if needs_long_name {
            bytes[..short_name.len()].copy_from_slice(short_name.as_bytes());
            bytes[25..29]
                .copy_from_slice(&((long_names_start + long_names.len()) as u32).to_le_bytes());
            bytes[29] = name.len() as u8;
            long_names.extend(name);
        } else {
            bytes[..name.len()].copy_from_slice(&name);
        }
        header.extend(bytes);
        offset += width;
    }
    header.push(DESCRIPTORS_END);
    header.extend(long_names);
    Ok(offset)
}

/// A descriptor without its name.
fn descriptor(
    field: &Field,
    layout: Layout,
    dialect: Dialect,
    width: usize,
    offset: usize,
) -> Vec<u8> {
    let mut bytes = vec![0; layout.descriptor_len()];
    let plus =
        field.kind == Kind::Integer7 && (field.counter.is_some() || layout != Layout::Dbase7);
    let letter = match field.kind {
        Kind::Added(added) => added.letter,
        Kind::Varchar if is_older(dialect) => b'Q',
        _ if plus => b'+',
        kind => kind.letter() as u8,
    };
    let (next, step) =
        field.counter.map_or(([0; 4], 0), |counter| (counter.next.to_le_bytes(), counter.step));
    if layout == Layout::Dbase7 {
        bytes[32..35].copy_from_slice(&[
            letter,
            width as u8,
            if field.kind == Kind::Text { (width >> 8) as u8 } else { field.decimals },
        ]);
        bytes[42..46].copy_from_slice(&next);
        return bytes;
    }
    bytes[11] = letter;
    match field.kind {
        Kind::Text if layout.is_extended() => {
            bytes[21..25].copy_from_slice(&(width as u32).to_le_bytes());
            // Programs that know nothing of MiraMon look here, and MiraMon does unless it is 0.
            if layout == Layout::Extended {
                bytes[16] = width.try_into().unwrap_or(0);
            }
        }
        Kind::Text => bytes[16..18].copy_from_slice(&(width as u16).to_le_bytes()),
        kind if kind.is_utf16() => bytes[16..18].copy_from_slice(&(width as u16).to_le_bytes()),
        _ => bytes[16..18].copy_from_slice(&[width as u8, field.decimals]),
    }
    bytes[18] = flags(field, layout, dialect, letter);
    // FoxPro finds a cell by this offset; dBASE keeps a memory address there.
    if !layout.is_extended() {
        bytes[12..16].copy_from_slice(&(offset as u32).to_le_bytes());
    }
    if !layout.is_extended() {
        bytes[19..23].copy_from_slice(&next);
        bytes[23] = step;
    } else if field.counter.is_some() {
        bytes[19] = step;
        bytes[21..25].copy_from_slice(&next);
    }
    bytes
}

/// Byte 18 of a descriptor. The older layout has it only for what Harbour adds.
fn flags(field: &Field, layout: Layout, dialect: Dialect, letter: u8) -> u8 {
    let is_added = matches!(field.kind, Kind::Added(_));
    let is_binary_value = matches!(
        field.kind.class(),
        Class::Integer | Class::Double | Class::Currency | Class::Timestamp
    );
    let is_binary = match layout {
        _ if is_added => is_binary_value || letter == b'W',
        _ if field.kind.is_variable() && is_older(dialect) => field.kind == Kind::Varbinary,
        Layout::Classic => false,
        _ => {
            field.untranslated || is_binary_value && field.kind.is_native_to(Dialect::VisualFoxPro)
        }
    };
    let letter_says_it_counts = letter == b'+' && !layout.is_extended();
    let flags = [
        (letter == b'0', flag::HIDDEN | flag::BINARY),
        (field.nullable, flag::NULLABLE),
        (is_binary, flag::BINARY),
        (field.counter.is_some() && !letter_says_it_counts, flag::AUTOINCREMENT),
    ];
    flags.iter().filter(|(applies, _)| *applies).fold(0, |all, (_, bits)| all | bits)
}
