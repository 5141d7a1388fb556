//! The compiled tree and its evaluation. Types are already checked.

use std::collections::HashSet;

use super::allowance;
use super::arguments::{Arguments, MOST_ARGUMENTS};
use super::compare::{Relation, compare, unpadded};
use super::functions::Function;
use super::held::Held;
use super::quick::QuickTest;
use crate::table::{Column, Decimal, Family, Record, Result, Value};

/// What a tree is evaluated on.
pub struct Scope<'a> {
    pub record: Record<'a>,
    /// The values of earlier steps.
    pub slots: &'a [Held],
}

#[derive(Clone, Debug)]
pub enum Node {
    /// Any constant but text.
    Constant(Value<'static>),
    Text(String),
    Field {
        column: Box<Column>,
        buffer: Vec<u8>,
    },
    /// The value of an earlier step.
    Slot {
        index: usize,
        is_text: bool,
    },
    /// What comes of a field that has no values, and so no type of its own.
    Missing {
        is_text: bool,
    },
    RecordNumber,
    Deleted,
    Call {
        function: &'static Function,
        arguments: Vec<Node>,
        buffer: Vec<u8>,
    },
    /// The value of the first branch whose condition is true.
    Choice {
        branches: Vec<[Node; 2]>,
        otherwise: Box<Node>,
    },
    FirstPresent(Vec<Node>),
    Not(Box<Node>),
    /// `or` if `decisive` is true, and `and` if it is false.
    Junction {
        decisive: bool,
        terms: Vec<Node>,
    },
    Compare {
        relation: Relation,
        sides: Box<[Node; 2]>,
    },
    /// `in`, with a list of constants that are held as their keys.
    Among {
        subject: Box<Node>,
        keys: HashSet<Vec<u8>>,
        buffer: Vec<u8>,
    },
    /// A shortcut, and the comparison for cells that it cannot judge.
    Quick {
        test: QuickTest,
        otherwise: Box<Node>,
    },
}

impl Node {
    pub fn as_field(&self) -> Option<&Column> {
        if let Self::Field { column, .. } = self { Some(column) } else { None }
    }

    pub fn as_constant(&self) -> Option<Value<'_>> {
        match self {
            Self::Constant(value) => Some(*value),
            Self::Text(text) => Some(Value::text(text)),
            _ => None,
        }
    }

    /// Calls `found` with each field that it reads.
    pub fn visit_fields(&self, found: &mut dyn FnMut(&Column)) {
        let children: Vec<&Self> = match self {
            Self::Field { column, .. } => return found(column),
            Self::Constant(_) | Self::Text(_) | Self::RecordNumber | Self::Deleted => return,
            Self::Slot { .. } | Self::Missing { .. } => return,
            Self::Call { arguments: nodes, .. }
            | Self::FirstPresent(nodes)
            | Self::Junction { terms: nodes, .. } => nodes.iter().collect(),
            Self::Choice { branches, otherwise } => {
                branches.iter().flatten().chain([&**otherwise]).collect()
            }
            Self::Compare { sides, .. } => sides.iter().collect(),
            Self::Not(node)
            | Self::Among { subject: node, .. }
            | Self::Quick { otherwise: node, .. } => vec![node],
        };
        children.into_iter().for_each(|child| child.visit_fields(found));
    }

    /// Text comes as UTF-8 and is never [`Value::Blank`]; nothing is null, binary or invalid.
    pub fn evaluate<'a>(&'a mut self, scope: &Scope<'a>) -> Result<Value<'a>> {
        Ok(match self {
            Self::Constant(value) => *value,
            Self::Text(text) => Value::text(text),
            Self::Field { column, buffer } => read(column, scope.record, buffer),
            Self::Slot { index, is_text } => match scope.slots[*index].get() {
                Value::Blank if *is_text => Value::text(""),
                value => value,
            },
            Self::Missing { is_text: true } => Value::text(""),
            Self::Missing { is_text: false } => Value::Blank,
            Self::RecordNumber => Value::decimal(scope.record.number),
            Self::Deleted => Value::Logical(scope.record.is_deleted()),
            Self::Call { function, arguments, buffer } => {
                let mut values = [Value::Blank; MOST_ARGUMENTS];
                for (value, argument) in values.iter_mut().zip(arguments.iter_mut()) {
                    *value = argument.evaluate(scope)?;
                }
                buffer.clear();
                let value = function.call(Arguments { values: &values, buffer })?;
                if let Value::Text(text) = value {
                    allowance::spend(text.bytes.len())?;
                }
                value
            }
            Self::Choice { branches, otherwise } => {
                for [condition, value] in branches {
                    if condition.truth(scope)? == Some(true) {
                        return value.evaluate(scope);
                    }
                }
                return otherwise.evaluate(scope);
            }
            Self::FirstPresent(candidates) => {
                let mut value = Value::Blank;
                for candidate in candidates {
                    value = candidate.evaluate(scope)?;
                    if !unpadded(value).is_blank() {
                        break;
                    }
                }
                value
            }
            Self::Among { subject, keys, buffer } => match subject.evaluate(scope)? {
                Value::Blank => Value::Blank,
                value => {
                    buffer.clear();
                    unpadded(value).write_key(buffer);
                    Value::Logical(keys.contains(buffer))
                }
            },
            Self::Not(_) | Self::Junction { .. } | Self::Compare { .. } | Self::Quick { .. } => {
                self.truth(scope)?.map_or(Value::Blank, Value::Logical)
            }
        })
    }

    /// The value of a logical node, with `None` for blank.
    #[inline]
    pub fn truth(&mut self, scope: &Scope) -> Result<Option<bool>> {
        if let Self::Quick { test, .. } = self
            && let Some(truth) = test.decide(scope.record)
        {
            return Ok(Some(truth));
        }
        self.worked_out_truth(scope)
    }

    fn worked_out_truth(&mut self, scope: &Scope) -> Result<Option<bool>> {
        Ok(match self {
            Self::Quick { otherwise, .. } => otherwise.worked_out_truth(scope)?,
            Self::Not(term) => term.truth(scope)?.map(|truth| !truth),
            Self::Junction { decisive, terms } => {
                let mut outcome = Some(!*decisive);
                for term in terms {
                    match term.truth(scope)? {
                        Some(truth) if truth == *decisive => return Ok(Some(truth)),
                        Some(_) => {}
                        None => outcome = None,
                    }
                }
                outcome
            }
            Self::Compare { relation, sides } => {
                let [left, right] = &mut **sides;
                let order = compare(left.evaluate(scope)?, right.evaluate(scope)?);
                order.map(|order| relation.accepts(order))
            }
            _ => match self.evaluate(scope)? {
                Value::Logical(truth) => Some(truth),
                _ => None,
            },
        })
    }
}

fn read<'a>(column: &Column, record: Record<'a>, buffer: &'a mut Vec<u8>) -> Value<'a> {
    if let Some(units) = column.plain_units(record) {
        return Value::decimal(Decimal::new(units.into(), column.decimals));
    }
    let value = column.value(record);
    buffer.clear();
    match value {
        Value::Text(text) if text.bytes.is_ascii() => return Value::text(text.bytes),
        Value::Text(text) => column.report(record, text.write(buffer)),
        _ if matches!(column.kind.family(), Family::Text | Family::Binary) => value.write(buffer),
        Value::Null | Value::Invalid(_) => return Value::Blank,
        _ => return value,
    }
    Value::text(buffer)
}
