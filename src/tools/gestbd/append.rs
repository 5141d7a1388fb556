//! The procedure that adds tables to a receiver, which stays as it is built whenever it can.

use super::Procedure;
use super::call::{Call, only};
use crate::cli::shared::FORCE;
use crate::stream::children::Step;
use crate::stream::{Reader, paths};
use crate::table::{Draft, Fit, Projection, Result, Schema, names};

pub(super) const APPEND: Procedure = Procedure {
    parameters: "ReceiverDBFFile DonorDBFFile...",
    modifiers: &[],
    translate: |call| {
        let (receiver, dbcat) = (call.path(0), call.fitting(Step::new("dbcat")));
        let donors = (1..call.line.parameters.len()).map(|index| call.path(index));
        // What is wrong with a table is for dbcat to say.
        Ok(if would_change_for_nothing(call).unwrap_or(false) {
            only(call.passing(dbcat, &FORCE).arg("--append").arg(receiver).args(donors))
        } else {
            call.to_file(dbcat.args(receiver.exists().then_some(&receiver)).args(donors), &receiver)
        })
    },
};

/// Whether some donor is built otherwise than the receiver, though all its values would fit that.
fn would_change_for_nothing(call: &Call) -> Result<bool> {
    if !(0..call.line.parameters.len()).all(|index| paths::has_extension(&call.path(index), "dbf"))
    {
        return Ok(false);
    }
    let (receiver, mut differs) = (call.schema()?, false);
    for index in 1..call.line.parameters.len() {
        let donor = Reader::open(&call.path(index), &call.read_options()?)?;
        if donor.schema().fields() != receiver.fields()
            || donor.schema().encoding() != receiver.encoding()
        {
            differs = true;
            if !fits(donor, &receiver) {
                return Ok(false);
            }
        }
    }
    Ok(differs)
}

fn fits(mut donor: Reader, receiver: &Schema) -> bool {
    let schema = donor.schema().clone();
    let pairs = || schema.columns().iter().zip(receiver.columns());
    let is_alike = schema.columns().len() == receiver.columns().len()
        && pairs().all(|(from, to)| {
            names::same(&from.name, &to.name) && from.kind.family() == to.kind.family()
        });
    let (projection, mut draft) =
        (Projection::with_flag(pairs()), Draft::new(receiver, Fit::Exact));
    is_alike && donor.for_each(|record| projection.apply(record, &mut draft)).is_ok()
}
