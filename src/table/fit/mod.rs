//! Fitting a field to values, or to other fields, so that none is lost.
//!
//! [`Digits`] sizes numbers, [`Room`] any cells, and [`Recoding`] text that changes its encoding.
//! `widen` finds the field in which two meet, and `classic` the nearest that dBASE III has.

mod classic;
mod digits;
mod room;
mod widen;

pub use classic::{classic_schema, classic_type, plain_schema};
pub use digits::Digits;
pub use room::{Recoding, Room, text_field};
pub use widen::{
    able_to_be_blank, are_comparable, common_encoding, common_field, for_encoding, printed_width,
    with_shared_guess,
};
