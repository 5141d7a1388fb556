//! Colours for the features of a picture, and their legend.

use std::collections::BTreeMap;

use crate::table::{Block, Class, Column, Family, Record, Value};

/// Hues that stay apart when they are half transparent.
const PALETTE: [u32; 12] = [
    0x2F6FB7, 0xE8862A, 0x3B9E4F, 0xD1413F, 0x8A5FBF, 0x21A7B5, 0xD9B51F, 0xD668A8, 0x8A5A3C,
    0x8DB630, 0x263A6B, 0x7A1F3D,
];
const RAMP: [u32; 5] = [0xF6E27A, 0x8CCB7E, 0x35A3A3, 0x2F64A8, 0x3B1F6E];
const NO_VALUE: u32 = 0xB0B0B0;

/// A line of the legend.
pub(super) struct Swatch {
    pub colour: u32,
    pub label: String,
}

pub(super) enum Colouring<'a> {
    /// Neighbours in the table differ.
    Rotating,
    /// A colour for each value, found by its key. Past the end of the palette they repeat.
    Classes(&'a Column, BTreeMap<Vec<u8>, Swatch>),
    /// A ramp from the lowest number to the highest.
    Ramp(&'a Column, [f64; 2]),
}

fn key(column: &Column, record: Record) -> Vec<u8> {
    let mut key = Vec::new();
    column.value(record).write_key(&mut key);
    key
}

fn amount(column: &Column, record: Record) -> Option<f64> {
    match column.value(record) {
        Value::Number(number) => Some(number.to_f64()).filter(|amount| amount.is_finite()),
        _ => None,
    }
}

fn label(value: Value) -> String {
    match value {
        Value::Number(_) => without_zeros(value.to_string()),
        _ => value.to_string(),
    }
}

fn without_zeros(number: String) -> String {
    let has_plain_decimals = number.contains('.') && !number.contains(['e', 'E']);
    if has_plain_decimals {
        number.trim_end_matches('0').trim_end_matches('.').into()
    } else {
        number
    }
}

fn along_ramp(share: f64) -> u32 {
    let place = share * (RAMP.len() - 1) as f64;
    let step = (place as usize).min(RAMP.len() - 2);
    let (from, to) = (RAMP[step].to_be_bytes(), RAMP[step + 1].to_be_bytes());
    let mix = |channel: usize| {
        f64::from(from[channel])
            + (f64::from(to[channel]) - f64::from(from[channel])) * (place - step as f64)
    };
    u32::from_be_bytes([0, 1, 2, 3].map(|channel| mix(channel).round() as u8))
}

impl<'a> Colouring<'a> {
    pub fn new(column: Option<&'a Column>, records: Block) -> Self {
        let Some(column) = column else { return Self::Rotating };
        let mut classes = BTreeMap::new();
        for record in records.records() {
            let swatch = || Swatch { colour: NO_VALUE, label: label(column.value(record)) };
            classes.entry(key(column, record)).or_insert_with(swatch);
            if classes.len() > PALETTE.len() && column.kind.family() == Family::Number {
                let amounts = records.records().filter_map(|record| amount(column, record));
                let widen =
                    |[low, high]: [f64; 2], amount: f64| [low.min(amount), high.max(amount)];
                return Self::Ramp(column, amounts.fold([f64::MAX, f64::MIN], widen));
            }
        }
        let with_value = classes.values_mut().filter(|swatch| !swatch.label.is_empty());
        with_value.zip(PALETTE.iter().cycle()).for_each(|(swatch, colour)| swatch.colour = *colour);
        Self::Classes(column, classes)
    }

    pub fn colour(&self, record: Record) -> u32 {
        match self {
            Self::Rotating => PALETTE[(record.number - 1) as usize % PALETTE.len()],
            Self::Classes(column, classes) => {
                classes.get(&key(column, record)).map_or(NO_VALUE, |swatch| swatch.colour)
            }
            Self::Ramp(column, [low, high]) => amount(column, record)
                .map_or(NO_VALUE, |amount| along_ramp((amount - low) / (high - low))),
        }
    }

    pub fn legend(self) -> Vec<Swatch> {
        match self {
            Self::Rotating => Vec::new(),
            Self::Classes(_, classes) => classes.into_values().collect(),
            Self::Ramp(column, [low, high]) => {
                // Enough to show three digits of the range, if the field has them.
                let needed = (3.0 - (high - low).log10().floor()) as usize;
                let decimals = needed.min(if column.kind.class() == Class::Numeric {
                    column.decimals.into()
                } else {
                    15
                });
                let swatch = |share: f64| Swatch {
                    colour: along_ramp(share),
                    label: without_zeros(format!("{:.decimals$}", low + (high - low) * share)),
                };
                [0.0, 0.25, 0.5, 0.75, 1.0].map(swatch).into()
            }
        }
    }
}
