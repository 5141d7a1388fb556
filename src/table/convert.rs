//! Turning a value into the bytes of a cell of any type, and noticing what that would lose.

use super::calendar::{self, DateTime, Time};
use super::cell::{trim, trim_end};
use super::harbour::{self, Added, Form};
use super::notice::Once;
use super::{Class, Column, Decoded, Error, Kind, LongSlot, Number, Numeral, Text, Value, excerpt};

/// How a value failed to fit. The cell has been given the nearest thing that does.
pub(super) struct Loss(pub String);

/// Leaves in `cell` the unpadded bytes of `value`, never more than the field holds.
pub(super) fn encode(column: &Column, value: Value, cell: &mut Vec<u8>) -> Result<(), Loss> {
    let room = if column.kind.is_long() { LongSlot::LONGEST } else { column.width };
    let wrong_type = || Loss(format!("is not a {}", column.kind.family()));
    let spelled = match value {
        Value::Text(text) | Value::Invalid(text) => trim(text.bytes),
        _ => &[],
    };
    if let Kind::Added(added) = column.kind
        && added.form.is_respelled()
    {
        return encode_respelled(column, added.form, value, cell);
    }
    let outcome = match (column.kind.class(), value) {
        (Class::Text | Class::Unknown, Value::Text(text) | Value::Invalid(text)) => {
            encode_text(column, Text { bytes: trim_end(text.bytes), ..text }, room, cell)
        }
        (Class::Memo | Class::Varchar, Value::Text(text) | Value::Invalid(text)) => {
            encode_text(column, text, room, cell)
        }
        (Class::Memo | Class::Blob | Class::Varbinary | Class::Unknown, Value::Binary(bytes))
        | (Class::Blob | Class::Varbinary, Value::Text(Text { bytes, .. })) => {
            cell.extend_from_slice(bytes);
            Ok(())
        }
        (Class::Text | Class::Memo | Class::Varchar | Class::Unknown, _) => {
            value.write(cell);
            Ok(())
        }
        (Class::Blob | Class::Varbinary, _) => Err(Loss("is not binary".into())),
        (_, Value::Text(_)) if spelled.is_empty() => Ok(()),
        (Class::Logical, _) => truth(value, spelled)
            .map(|truth| cell.push(if truth { b'T' } else { b'F' }))
            .ok_or_else(wrong_type),
        (Class::Date | Class::Timestamp, _) => moment(column, value, spelled)
            .ok_or_else(wrong_type)
            .and_then(|moment| encode_moment(column.kind, moment, cell)),
        (Class::Double, Value::Invalid(_))
            if column.kind != Kind::Double7
                && matches!(spelled, b"NaN" | b"Infinity" | b"-Infinity") =>
        {
            cell.extend_from_slice(
                &String::from_utf8_lossy(spelled).parse().unwrap_or(f64::NAN).to_le_bytes(),
            );
            Ok(())
        }
        (Class::Numeric | Class::Float | Class::Integer | Class::Currency | Class::Double, _) => {
            match value {
                Value::Number(number) => encode_number(column, number, cell),
                Value::Logical(truth) => {
                    encode_number(column, Number::Exact(i64::from(truth).into()), cell)
                }
                _ => match Numeral::parse(spelled) {
                    // In text, unlike a numeric cell, 1,234 may well be a thousand and more.
                    Some(_) if matches!(spelled, [.., b',', _, _, _]) => {
                        Err(Loss("may have a decimal or a thousands comma".into()))
                    }
                    Some(numeral) => encode_number(column, Number::Written(numeral), cell),
                    None => Err(wrong_type()),
                },
            }
        }
    };
    if outcome.is_err()
        && cell.is_empty()
        && matches!(value, Value::Invalid(_))
        && column.kind.padding() == b' '
        && spelled.len() <= room
    {
        // An invalid cell passes through, for its owner to put right.
        cell.extend_from_slice(spelled);
        return Ok(());
    }
    if cell.len() > room {
        let needed = cell.len();
        cell.truncate(if matches!(value, Value::Text(_) | Value::Binary(_)) { room } else { 0 });
        return Err(too_wide(column, needed));
    }
    outcome
}

/// What fits a respelled cell depends on the form that it will have in a file.
fn encode_respelled(
    column: &Column,
    form: Form,
    value: Value,
    cell: &mut Vec<u8>,
) -> Result<(), Loss> {
    let text = value.to_string();
    let text = if form == Form::Utf16Varchar { &text } else { text.trim_end_matches(' ') };
    if form == Form::Time {
        let milliseconds = calendar::parse_clock(text.trim_start().as_bytes())
            .ok_or_else(|| Loss("is not a time such as 23:59:59.999".into()))?;
        calendar::write_clock(milliseconds, cell);
        return Ok(());
    }
    let mut units = 0;
    let excess = text.find(|character: char| {
        units += character.len_utf16();
        3 * units > column.width
    });
    cell.extend_from_slice(&text.as_bytes()[..excess.unwrap_or(text.len())]);
    excess.map_or(Ok(()), |_| Err(too_wide(column, 2 * text.encode_utf16().count())))
}

fn too_wide(column: &Column, needed: usize) -> Loss {
    Loss(format!("needs {needed} bytes and does not fit {}", column.type_name()))
}

fn encode_text(column: &Column, text: Text, room: usize, cell: &mut Vec<u8>) -> Result<(), Loss> {
    let target = column.encoding;
    if (text.encoding == target || text.bytes.is_ascii()) && text.bytes.len() <= room {
        cell.extend_from_slice(text.bytes);
        return Ok(());
    }
    let damaged = text.write(cell) == Decoded::Damaged;
    if target.is_utf8() && !damaged && cell.len() <= room {
        return Ok(());
    }
    // Encode after the UTF-8 copy, a character at a time, so that none is cut.
    let (decoded_len, mut at) = (cell.len(), 0);
    let mut loss = damaged.then(|| Loss(format!("is not valid {}", text.encoding)));
    let mut whole_characters = 0;
    while at < decoded_len {
        let (character, len) = bstr::decode_utf8(&cell[at..decoded_len]);
        at += len;
        if let Err(lacking) =
            target.encode_into(character.unwrap_or('?').encode_utf8(&mut [0; 4]), cell)
        {
            loss.get_or_insert_with(|| {
                Loss(format!(
                    "has the character {}, which {target} lacks",
                    excerpt(lacking.to_string())
                ))
            });
            cell.push(b'?');
        }
        if cell.len() - decoded_len <= room {
            whole_characters = cell.len() - decoded_len;
        }
    }
    cell.drain(..decoded_len);
    if cell.len() > room {
        loss.get_or_insert_with(|| too_wide(column, cell.len()));
        cell.truncate(whole_characters);
    }
    loss.map_or(Ok(()), Err)
}

fn encode_number(column: &Column, number: Number, cell: &mut Vec<u8>) -> Result<(), Loss> {
    let decimals = if column.kind.class() == Class::Integer { 0 } else { column.decimals };
    let plainly_exact = matches!(number, Number::Exact(decimal) if decimal.scale() <= decimals);
    let exact = plainly_exact || number.decimals_needed() <= usize::from(decimals);
    let units = || number.to_decimal()?.rescale(decimals).map(|decimal| decimal.units());
    let overflow = || Loss(format!("is too large for {}", column.type_name()));
    match column.kind {
        Kind::Double | Kind::Double7 | Kind::Added(Added { form: Form::Double, .. }) => {
            let double =
                Some(number.to_f64()).filter(|double| double.is_finite()).ok_or_else(overflow)?;
            let bits = double.to_bits();
            cell.extend_from_slice(&match column.kind {
                Kind::Double7 => {
                    (if bits >> 63 == 0 { bits | 1 << 63 } else { !bits }).to_be_bytes()
                }
                _ => bits.to_le_bytes(),
            });
            let exact = Number::Double(double).compare(number).is_eq();
            return if exact {
                Ok(())
            } else {
                Err(Loss("has more digits than a double holds".into()))
            };
        }
        Kind::Integer | Kind::Integer7 => {
            let integer =
                units().and_then(|units| i32::try_from(units).ok()).ok_or_else(overflow)?;
            let vfp = column.kind == Kind::Integer;
            cell.extend_from_slice(&if vfp {
                integer.to_le_bytes()
            } else {
                (integer ^ i32::MIN).to_be_bytes()
            });
        }
        Kind::Currency => {
            let units = units().and_then(|units| i64::try_from(units).ok()).ok_or_else(overflow)?;
            cell.extend_from_slice(&units.to_le_bytes());
        }
        Kind::Added(Added { form: Form::Integer(width) | Form::Scaled(width), .. }) => {
            units().and_then(|it| harbour::write_signed(it, width, cell)).ok_or_else(overflow)?
        }
        Kind::Text
        | Kind::Added(_)
        | Kind::Varchar
        | Kind::Memo
        | Kind::Blob(_)
        | Kind::Varbinary
        | Kind::Unknown(_)
        | Kind::Logical
        | Kind::Date
        | Kind::DateTime
        | Kind::DateTime7 => return Err(Loss("is a number".into())),
        Kind::Numeric | Kind::Float => {
            number.write_fixed(decimals.into(), cell);
            if column.kind == Kind::Float && (!exact || cell.len() > column.width) {
                // An F field may hold what its decimals cannot, with an exponent or more digits.
                let fixed_len = cell.len();
                number.write(cell);
                if cell.len() - fixed_len <= column.width {
                    cell.drain(..fixed_len);
                    return Ok(());
                }
                cell.truncate(fixed_len);
            }
            if cell.len() > column.width {
                let needed = cell.len();
                cell.clear();
                return Err(too_wide(column, needed));
            }
        }
    }
    if exact {
        Ok(())
    } else {
        Err(Loss(format!("has more decimals than {} holds", column.type_name())))
    }
}

fn truth(value: Value, spelled: &[u8]) -> Option<bool> {
    let among =
        |words: [&str; 6]| words.iter().any(|word| spelled.eq_ignore_ascii_case(word.as_bytes()));
    match value {
        Value::Logical(truth) => Some(truth),
        Value::Number(number) => number
            .to_decimal()?
            .to_integer()
            .filter(|bit| (0..=1).contains(bit))
            .map(|bit| bit == 1),
        Value::Text(_) if among(["T", "true", "Y", "yes", ".T.", "1"]) => Some(true),
        Value::Text(_) if among(["F", "false", "N", "no", ".F.", "0"]) => Some(false),
        _ => None,
    }
}

fn zoned_moment(column: &Column, spelled: &[u8]) -> Option<DateTime> {
    static SAID: Once = Once::new();
    let moment = calendar::parse_zoned(spelled)?;
    SAID.warn(|| {
        let note = "has a time zone, so such timestamps are read as UTC; type C keeps the zone";
        Error::data(format!("{} {note}", excerpt(spelled))).in_field(&column.name)
    });
    Some(moment)
}

fn moment(column: &Column, value: Value, spelled: &[u8]) -> Option<DateTime> {
    let moment = match value {
        Value::Date(date) => date.into(),
        Value::DateTime(moment) => moment,
        Value::Number(number) => calendar::parse_datetime(
            itoa::Buffer::new().format(number.to_decimal()?.to_integer()?).as_bytes(),
        )?,
        _ => calendar::parse_datetime(spelled).or_else(|| zoned_moment(column, spelled))?,
    };
    (moment.year() >= 0).then_some(moment)
}

fn encode_moment(kind: Kind, moment: DateTime, cell: &mut Vec<u8>) -> Result<(), Loss> {
    let is_date = kind.class() == Class::Date;
    match kind {
        Kind::Date => cell.extend_from_slice(&calendar::date_digits(moment.date())),
        Kind::Added(added) if is_date => added.form.write_date(moment.date(), cell),
        Kind::DateTime7 => cell.extend_from_slice(&calendar::to_dbase7(moment)),
        _ => cell.extend_from_slice(&calendar::to_foxpro(moment)),
    }
    if is_date && moment.time() != Time::midnight() {
        Err(Loss("has a time of day, which type D does not hold".into()))
    } else if moment.subsec_nanosecond() % 1_000_000 != 0 {
        Err(Loss("is finer than a millisecond".into()))
    } else {
        Ok(())
    }
}
