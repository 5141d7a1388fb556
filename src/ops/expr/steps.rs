//! A list of assignments as steps, and what names stand for while it is compiled.
//!
//! Each step leaves a value in the slot of its own number, which later steps can read. A call that
//! needs other records is a step by itself, ahead of the assignment that it is in. So it sees every
//! record, whichever branch of a choice is taken.

use super::node::Node;
use super::running::Running;
use super::term::{Built, Term};
use super::{CompileError, Expression};
use crate::table::{Column, Decimal, Family, Schema, Value, excerpt, names};

pub const RUNNING: &str = "lag running_sum fill_down row_number";
pub const AGGREGATES: &str =
    "count sum mean avg min max stddev median quantile distinct mode first last";
const FARTHEST_LAG: i128 = 1_000_000;

/// What a list of assignments is for.
#[derive(Clone, Copy, Debug)]
pub enum Purpose<'a> {
    /// Changing fields. Each expression sees the record as it was.
    Set,
    /// Adding fields. Each expression sees the earlier ones too.
    Add,
    /// Describing groups whose keys are records of this schema.
    Groups(&'a Schema),
}

/// A function of all the values of a group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aggregate {
    /// How many records there are. It has no argument.
    Records,
    /// How many values there are.
    Count,
    /// Their sum.
    Sum,
    /// Their mean.
    Mean,
    /// The least.
    Min,
    /// The greatest.
    Max,
    /// The standard deviation of a sample.
    Stddev,
    /// The value at this fraction of the way from the least to the greatest.
    Quantile(Decimal),
    /// How many different ones there are.
    Distinct,
    /// The commonest.
    Mode,
    /// That of the earliest record.
    First,
    /// That of the latest.
    Last,
}

/// What becomes of the value of a step's expression.
#[derive(Clone, Debug)]
pub enum Role {
    /// It replaces a cell of this field.
    Change(Box<Column>),
    /// It goes in a new field.
    New,
    /// It is the argument of a running function.
    Running(Running),
    /// It is the argument of an aggregate, and is read from the records of the group.
    Aggregate {
        /// The aggregate.
        function: Aggregate,
        /// The argument as it was typed, by which calls can share their work.
        spelling: String,
    },
}

/// One value to work out.
#[derive(Clone, Debug)]
pub struct Step {
    /// The field that it serves.
    pub name: String,
    /// Evaluated with [`Expression::evaluate_with`] the slots of the earlier steps.
    pub expression: Expression,
    /// What it is for.
    pub role: Role,
}

/// The steps so far.
pub struct Steps<'a> {
    input: &'a Schema,
    /// `None` for an expression by itself.
    purpose: Option<Purpose<'a>>,
    in_aggregate: bool,
    /// The field being assigned.
    name: String,
    /// New fields, and how to read them.
    results: Vec<(String, Term)>,
    pub list: Vec<Step>,
}

impl<'a> Steps<'a> {
    pub fn new(input: &'a Schema, purpose: Option<Purpose<'a>>) -> Self {
        let (name, results, list) = Default::default();
        Self { input, purpose, in_aggregate: false, name, results, list }
    }

    /// The fields of the keys, if only they can be named here.
    fn keys(&self) -> Option<&'a Schema> {
        match self.purpose {
            Some(Purpose::Groups(keys)) if !self.in_aggregate => Some(keys),
            _ => None,
        }
    }

    fn result(&self, name: &str) -> Option<&Term> {
        let found = self.results.iter().find(|(known, _)| names::same(known, name));
        found.filter(|_| !self.in_aggregate).map(|(_, term)| term)
    }

    pub fn knows(&self, name: &str) -> bool {
        self.result(name).is_some() || self.input.find(name).is_some()
    }

    /// What the name or number of a field stands for.
    pub fn field(&self, name: &str, at: usize) -> Built {
        if let Some(term) = self.result(name) {
            return Ok(term.clone().placed(at));
        }
        let column =
            self.input.column(name).map_err(|error| CompileError::new(at, error.message()))?;
        let Some(keys) = self.keys() else { return Ok(Term::field(column, at)) };
        keys.find(&column.name).map(|key| Term::field(key, at)).ok_or_else(|| {
            let advice = "put it in an aggregate such as sum() or first(), or in --by";
            CompileError::new(at, format!("a group has many values of {}; {advice}", column.name))
        })
    }

    /// Starts the assignment of a field, and says what its value is for.
    pub fn begin(&mut self, name: String, at: usize) -> Result<Role, CompileError> {
        let refuse = |message: String| Err(CompileError::new(at, message));
        let role = match self.purpose {
            Some(Purpose::Set) => match self.input.column(&name) {
                Ok(column) => Role::Change(Box::new(column.clone())),
                Err(error) => return refuse(format!("{error} (dbedit add makes a new field)")),
            },
            _ if name.trim().is_empty()
                || name.starts_with('#')
                || name.contains(char::is_control) =>
            {
                return refuse(format!("{} cannot be the name of a field", excerpt(name)));
            }
            Some(Purpose::Add) if self.input.find(&name).is_some() => {
                return refuse(format!("there is a field {name} already; dbedit set changes it"));
            }
            _ if self.result(&name).is_some()
                || self.keys().is_some_and(|keys| keys.find(&name).is_some()) =>
            {
                return refuse(format!("there is a field {name} already; choose another name"));
            }
            _ => Role::New,
        };
        self.name = if let Role::Change(column) = &role { column.name.clone() } else { name };
        Ok(role)
    }

    /// Ends the assignment.
    pub fn end(&mut self, role: Role, term: Term) {
        let (is_new, family) = (matches!(role, Role::New), term.family);
        let itself = (term.node.as_field().is_some() || term.is_untyped()).then(|| term.clone());
        let slot = self.push(term, role, family);
        if is_new {
            self.results.push((self.name.clone(), itself.unwrap_or(slot)));
        }
    }

    /// Adds a step, and returns the term that reads its slot.
    fn push(&mut self, term: Term, role: Role, family: Option<Family>) -> Term {
        let (index, at) = (self.list.len(), term.at);
        self.list.push(Step { name: self.name.clone(), expression: Expression::new(term), role });
        let slot = Node::Slot { index, is_text: family == Some(Family::Text) };
        family.map_or(Term::blank(at), |family| Term::leaf(slot, family, at))
    }

    /// Whether this is the call of an aggregate. If so, the fields of the input can be named until
    /// [`Self::aggregate`] ends it.
    pub fn enter(
        &mut self,
        name: &str,
        has_several: bool,
        at: usize,
    ) -> Result<bool, CompileError> {
        let is_also_plain = matches!(name, "min" | "max");
        let refuse = |reason: &str| Err(CompileError::new(at, format!("{name}() {reason}")));
        match self.keys() {
            Some(_) if matches!(name, "recno" | "deleted") => {
                refuse("is about one record; put it in an aggregate such as first()")
            }
            _ if !is_among(AGGREGATES, name) || is_also_plain && has_several => Ok(false),
            Some(_) => {
                self.in_aggregate = true;
                Ok(true)
            }
            None if self.in_aggregate => refuse("cannot go in another aggregate; use two dbstats"),
            None if is_also_plain => Ok(false),
            None => refuse("is about a group of records, and works only in dbstat --compute"),
        }
    }

    pub fn aggregate(
        &mut self,
        name: &str,
        arguments: Vec<Term>,
        spelling: &str,
        at: usize,
    ) -> Built {
        self.in_aggregate = false;
        let function = match (name, &arguments[..]) {
            ("count", []) => Aggregate::Records,
            ("count", [_]) => Aggregate::Count,
            ("sum", [_]) => Aggregate::Sum,
            ("mean" | "avg", [_]) => Aggregate::Mean,
            ("min", [_]) => Aggregate::Min,
            ("max", [_]) => Aggregate::Max,
            ("stddev", [_]) => Aggregate::Stddev,
            ("median", [_]) => Aggregate::Quantile(Decimal::new(5, 1)),
            ("quantile", [_, fraction]) => {
                let within = |it: &Decimal| (Decimal::ZERO..=Decimal::new(1, 0)).contains(it);
                let found = constant(fraction).filter(within).filter(|it| it.scale() <= 18);
                let wanted = "this must be a number from 0 to 1, such as 0.9";
                Aggregate::Quantile(found.ok_or_else(|| CompileError::new(fraction.at, wanted))?)
            }
            ("distinct", [_]) => Aggregate::Distinct,
            ("mode", [_]) => Aggregate::Mode,
            ("first", [_]) => Aggregate::First,
            ("last", [_]) => Aggregate::Last,
            _ => return Err(CompileError::arity(name, arguments.len(), at)),
        };
        let argument = arguments.into_iter().next().unwrap_or(Term::blank(at));
        let (argument, family) = match (function, argument.family) {
            (Aggregate::Records | Aggregate::Count | Aggregate::Distinct, _) => {
                (argument, Some(Family::Number))
            }
            (Aggregate::Sum | Aggregate::Mean | Aggregate::Stddev, _) if argument.is_untyped() => {
                return Ok(Term::missing(Family::Number, at));
            }
            _ if argument.is_untyped() => return Ok(Term::missing(Family::Text, at)),
            (Aggregate::Sum | Aggregate::Mean, Some(Family::Logical)) => {
                (argument.one_or_nought()?, Some(Family::Number))
            }
            (Aggregate::Quantile(_), Some(Family::Date)) => (argument, Some(Family::Date)),
            (Aggregate::Sum | Aggregate::Mean | Aggregate::Stddev | Aggregate::Quantile(_), _) => {
                (argument.into_family(Family::Number)?, Some(Family::Number))
            }
            (_, family) => (argument, family),
        };
        let role = Role::Aggregate { function, spelling: spelling.trim().to_owned() };
        Ok(self.push(argument, role, family).placed(at))
    }

    /// The call of one of [`RUNNING`].
    pub fn running(&mut self, name: &str, mut arguments: Vec<Term>, at: usize) -> Built {
        if !matches!(self.purpose, Some(Purpose::Set | Purpose::Add)) {
            let reason =
                "needs the earlier records, and works only in what dbedit add and set assign";
            return Err(CompileError::new(at, format!("{name}() {reason}")));
        }
        let (function, argument) = match (name, &arguments[..]) {
            ("row_number", []) => (Running::Sum, Term::number("1", at)?),
            ("running_sum", [_]) => {
                (Running::Sum, arguments.remove(0).into_family(Family::Number)?)
            }
            ("fill_down", [_]) => (Running::FillDown, arguments.remove(0)),
            ("lag", [_]) => (Running::Lag(1), arguments.remove(0)),
            ("lag", [_, distance]) => {
                let found = constant(distance).and_then(Decimal::to_integer);
                let found =
                    found.filter(|it| (0..=FARTHEST_LAG).contains(it)).ok_or_else(|| {
                        let wanted =
                            format!("this must be a whole number from 0 to {FARTHEST_LAG}");
                        CompileError::new(distance.at, wanted)
                    })?;
                (Running::Lag(found as usize), arguments.remove(0))
            }
            _ => return Err(CompileError::arity(name, arguments.len(), at)),
        };
        let family = argument.family;
        if argument.is_untyped() {
            return Ok(argument);
        }
        Ok(self.push(argument, Role::Running(function), family).placed(at))
    }
}

/// Whether `name` is one of the words of `list`.
pub fn is_among(list: &str, name: &str) -> bool {
    list.split(' ').any(|known| known == name)
}

fn constant(term: &Term) -> Option<Decimal> {
    let Value::Number(number) = term.node.as_constant()? else { return None };
    number.to_decimal().map(Decimal::trimmed)
}
