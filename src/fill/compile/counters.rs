//! `@COUNT` and `@COUNT SET`.

use std::sync::Arc;

use super::list::List;
use super::{Compiler, Item, params};
use crate::fill::script::{Command, Span, fold};
use crate::fill::values::counter::{Dial, Face, Ladder, Wheel};
use crate::fill::values::number::{Digits, Notation, Padding};
use crate::table::Result;

#[derive(Clone)]
pub struct Counter {
    /// Its place in the plan's moves.
    pub id: usize,
    pub dial: Dial,
    /// Numbers are in plain decimal until a use says otherwise.
    pub face: Face,
}

#[derive(Clone)]
pub struct CountSet {
    pub id: usize,
    pub wheels: Arc<[Wheel]>,
}

/// Reads `initial, minimum, maximum`.
fn numbers(mut params: Span) -> Result<(Dial, Face)> {
    let (initial, minimum, maximum) = (params.param(), params.param(), params.param());
    params.finish()?;
    let read =
        |written: Span| written.given().map(|it| params::integer(it, Digits::LETTERS)).transpose();
    let (first, least) = (read(initial)?, read(minimum)?);
    let least = least.or(first).unwrap_or(1);
    let span =
        params::span(least, read(maximum)?.unwrap_or(least + i128::from(i64::MAX)), maximum)?;
    let offset = u64::try_from(first.unwrap_or(least) - least).ok().filter(|&offset| offset < span);
    let outside = || {
        initial.error(format!("the initial value {initial} is outside the range; the order is initial, minimum, maximum"))
    };
    let face = Face::Numbers(Ladder { least, step: 1 }, Notation::plain(Digits::DECIMAL));
    Ok((Dial { initial: offset.ok_or_else(outside)?, span }, face))
}

/// The position in a list of a value, or of a number from 1.
fn position(list: &List, initial: Span) -> Option<usize> {
    let by_number = || initial.as_number::<usize>().filter(|&number| number <= list.values.len());
    let by_value = list.values.iter().position(|value| fold(value) == initial.folded());
    by_value
        .or(by_number().map(|number| number.saturating_sub(1)))
        .or(initial.is_empty().then_some(0))
}

impl Compiler<'_> {
    pub(super) fn define_counter(&mut self, item: &Item) -> Result<()> {
        let mut params = item.params;
        let written = params.need("the counter's name")?;
        let (name, id) = (written.new_name()?, self.plan.moves.len());
        self.plan.moves.push(Vec::new());
        self.script.log.status("COUNT NAME", &name);
        self.script
            .log
            .status("COUNT MEMORY", format_args!("{name} holds {} bytes", size_of::<Counter>()));
        if item.command == Command::CountSet {
            params.given().ok_or_else(|| params.error("the counters are missing"))?;
            let wheels = params.split("&+").map(|part| self.wheel(part)).collect::<Result<_>>()?;
            return self.catalog.sets.define(&name, CountSet { id, wheels }, written);
        }
        let names_list = self.catalog.list(params.peek()).is_some();
        let kinds = [("NUMBER", true), ("N", true), ("LIST", false)];
        let (dial, face) = match params.peek().one_of("a kind of counter", &kinds) {
            Ok(is_number) => {
                params.param();
                if is_number { numbers(params) } else { self.list_counter(written, params) }
            }
            Err(_) if names_list => self.list_counter(written, params),
            Err(unknown) => Err(unknown),
        }?;
        self.catalog.counters.define(&name, Counter { id, dial, face }, written)
    }

    /// The manual does not say how a counter finds its list, so every likely way works.
    fn list_counter(&self, name: Span, params: Span) -> Result<(Dial, Face)> {
        let mut rest = params;
        let first = rest.param();
        let namesake = self.catalog.list(name).filter(|_| rest.is_empty());
        let lists = self.catalog.choices.values().chain(self.catalog.tables.values());
        let holders: Vec<_> = lists.filter(|list| position(list, first).is_some()).collect();
        let (list, initial) = match (self.catalog.list(first), namesake, holders.as_slice()) {
            (Some(list), ..) => (list.clone(), rest),
            (_, Some(list), _) => (list.clone(), first),
            _ if !rest.is_empty() => (List::read(params)?, params.part(0, 0)),
            (.., [only]) => ((*only).clone(), first),
            _ => {
                let advice = "write LIST, its name and the initial value";
                return Err(params.error(format!("it is not clear which list is meant; {advice}")));
            }
        };
        let missing = || {
            initial.error(format!("{initial} is neither a value of the list nor a position in it"))
        };
        let initial = position(&list, initial).ok_or_else(missing)? as u64;
        Ok((Dial { initial, span: list.values.len() as u64 }, Face::Texts(list.values)))
    }

    fn wheel(&self, mut part: Span) -> Result<Wheel> {
        if part.is_quoted() || !part.has(';') && self.catalog.counters.get(part).is_none() {
            return Ok(Wheel {
                dial: Dial { initial: 0, span: 1 },
                face: Face::Texts([part.value()].into()),
            });
        }
        if part.peek().is("COUNT") && self.catalog.counters.get(part.peek()).is_none() {
            part.param();
        }
        let Counter { dial, mut face, .. } =
            self.catalog.counters.find(part.param(), "counter", &self.faults)?.clone();
        let (digits, padding) = (params::number_type(&mut part)?, params::padding(&mut part));
        part.finish()?;
        if let Face::Numbers(ladder, notation) = &mut face {
            *notation = Notation::plain(digits);
            if padding != Padding::None {
                let width = Face::Numbers(*ladder, *notation).extent(dial.span).longest;
                *notation = Notation { padding, width, ..*notation };
            }
        }
        Ok(Wheel { dial, face })
    }
}
