//! The types that go through lists and counters: `CHOICE`, `TABLE`, `COUNT` and `COUNT SET`.

use std::sync::Arc;

use super::{Site, Typed, is_number};
use crate::fill::compile::Compiler;
use crate::fill::compile::counters::{CountSet, Counter};
use crate::fill::compile::params::{self, Scale};
use crate::fill::plan::{Draw, FieldId, MOST_RECORDS, Move, Shape};
use crate::fill::script::Span;
use crate::fill::values::counter::{Dial, Face};
use crate::fill::values::distribution::Distribution;
use crate::fill::values::number::Notation;
use crate::table::Result;

/// The most times that a list may give each of its values in a row or a round.
const MOST_TIMES: u64 = 1_000_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    /// A list, by the address of its values.
    List(*const String),
    Counter(usize),
}

/// A piece that takes a new value from a list or counter, which later ones can repeat.
pub struct Pick {
    origin: Origin,
    field: FieldId,
    piece: usize,
}

#[derive(Clone, Copy)]
enum Usage {
    Current,
    Sequential,
    Random,
    Weighted,
}

const USAGES: [(&str, Usage); 4] =
    [("C", Usage::Current), ("S", Usage::Sequential), ("R", Usage::Random), ("W", Usage::Weighted)];

/// Removes the number of times that each value is used, if there is one.
fn times(params: &mut Span) -> Result<Option<u64>> {
    let Some(written) = Some(params.peek()).filter(|&next| is_number(next)) else {
        return Ok(None);
    };
    params.param();
    let times = written.as_number().filter(|times| (1..=MOST_TIMES).contains(times));
    times.map(Some).ok_or_else(|| {
        written.error(format!("{written} is not a number of times from 1 to {MOST_TIMES}"))
    })
}

impl Compiler<'_> {
    /// The latest pick from `origin` in the record, or else in the nearest that it descends from.
    fn current(&self, origin: Origin, site: &Site) -> Option<Draw> {
        let parent =
            |&table: &usize| self.plan.tables[table].fanout().map(|fanout| fanout.key.table);
        let mut lineage = std::iter::successors(Some(site.field.table), parent);
        let latest = |table| {
            self.picks.iter().rfind(|pick| pick.origin == origin && pick.field.table == table)
        };
        lineage.find_map(latest).map(|pick| Draw::Same { field: pick.field, piece: pick.piece })
    }

    fn note_pick(&mut self, origin: Origin, site: &Site) {
        self.picks.push(Pick { origin, field: site.field, piece: site.piece });
    }

    /// `CHOICE;size;name;usage`.
    pub(super) fn choice_type(
        &mut self,
        mut params: Span,
        size: Option<usize>,
        site: &Site,
    ) -> Result<Typed> {
        let values = self.choice(params.param())?.values.clone();
        self.list_type(&values, params, false, size, site)
    }

    /// `TABLE;size;name;times`. The usages of `CHOICE` work too.
    pub(super) fn table_type(
        &mut self,
        mut params: Span,
        size: Option<usize>,
        site: &Site,
    ) -> Result<Typed> {
        let values = self.table_list(params.param())?.values.clone();
        self.list_type(&values, params, is_number(params.peek()), size, site)
    }

    fn list_type(
        &mut self,
        values: &Arc<[String]>,
        mut params: Span,
        is_sequential: bool,
        size: Option<usize>,
        site: &Site,
    ) -> Result<Typed> {
        let (origin, written) = (Origin::List(values.as_ptr()), params.peek());
        let usage = if is_number(written) || params::starts_distribution(written) {
            None
        } else {
            params.param().given()
        };
        let usage = usage.map(|usage| usage.one_of("a way to use a list", &USAGES)).transpose()?;
        let draw = match usage.unwrap_or(if is_sequential {
            Usage::Sequential
        } else {
            Usage::Random
        }) {
            Usage::Current => {
                params.finish()?;
                let draw = self.current(origin, site).unwrap_or_else(|| {
                    self.script.log.report(written.error(
                        "nothing before this picks from the list, so it is always the first value",
                    ));
                    Draw::Fixed(0)
                });
                return Ok(Typed::texts(values, size, draw));
            }
            Usage::Weighted => Draw::Random(params::weights(params, values.len())?, site.stream),
            Usage::Sequential => {
                let times = times(&mut params)?.unwrap_or(1);
                params.finish().map(|()| Draw::Sequence { times })?
            }
            Usage::Random => match (
                times(&mut params)?,
                params::distribution(params, &Scale::ordinal(values.len() as u64))?,
            ) {
                (None, distribution) => Draw::Random(distribution, site.stream),
                (Some(times), Distribution::Uniform) => Draw::Deck { times, stream: site.stream },
                (Some(_), _) => {
                    return Err(params.error("values that come equally often have no distribution"));
                }
            },
        };
        self.note_pick(origin, site);
        Ok(Typed::texts(values, size, draw))
    }

    /// The draw of a use that moves a counter by `step`. One that does not move it repeats its value.
    fn count(&mut self, counter: usize, dial: Dial, step: i64, site: &Site) -> Draw {
        if step != 0 {
            self.note_pick(Origin::Counter(counter), site);
        } else if let Some(same) = self.current(Origin::Counter(counter), site) {
            return same;
        }
        let moves = &mut self.plan.moves[counter];
        // Whether such a field is filled could depend on how often it was filled before.
        let is_earlier = |by: &Move| by.field.table == site.field.table && by.field != site.field;
        let is_unconditional = site.tests_counter && moves.iter().rev().any(is_earlier);
        moves.push(Move { field: site.field, step, is_unconditional });
        Draw::Count { counter, index: moves.len() - 1, dial }
    }

    /// `COUNT;size;name;type;padding;increment`.
    pub(super) fn count_type(
        &mut self,
        mut params: Span,
        size: Option<usize>,
        site: &Site,
    ) -> Result<Typed> {
        let Counter { id, dial, face } =
            self.catalog.counters.find(params.param(), "counter", &self.faults)?.clone();
        let (digits, padding) = (params::number_type(&mut params)?, params::padding(&mut params));
        let read = |written: Span| {
            let step = written.as_number().filter(|step: &i64| step.unsigned_abs() <= MOST_RECORDS);
            step.ok_or_else(|| {
                written
                    .error(format!("{written} is not S, Z or an increment of up to {MOST_RECORDS}"))
            })
        };
        let step = params.param().given().map_or(Ok(1), read)?;
        params.finish()?;
        let draw = self.count(id, dial, step, site);
        Ok(match face {
            Face::Texts(values) => Typed::texts(&values, size, draw),
            Face::Numbers(ladder, _) => Typed::numbers(
                ladder,
                dial.span,
                Notation { padding, ..Notation::plain(digits) },
                size,
                site,
                draw,
            ),
        })
    }

    /// `COUNT SET;size;name;I`.
    pub(super) fn count_set_type(
        &mut self,
        mut params: Span,
        size: Option<usize>,
        site: &Site,
    ) -> Result<Typed> {
        let CountSet { id, wheels } =
            self.catalog.sets.find(params.param(), "count set", &self.faults)?.clone();
        let step = params
            .param()
            .given()
            .map_or(Ok(0), |flag| flag.one_of("a way to use a count set", &[("I", 1)]))?;
        params.finish()?;
        let span = wheels.iter().fold(1u64, |span, wheel| span.saturating_mul(wheel.dial.span));
        let extent = wheels.iter().map(|wheel| wheel.face.extent(wheel.dial.span)).sum();
        let draw = self.count(id, Dial { initial: 0, span }, step, site);
        Ok(Typed::text(Shape::Wheels(wheels), draw, span, extent).cut_to(size))
    }
}
