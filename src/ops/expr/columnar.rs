//! Sums, differences and products of numeric fields, for a whole block at once in machine integers.
//!
//! A record with a blank, an unusual cell or an overflow gets no result, and takes the long way round.

use super::node::Node;
use crate::table::{Block, Column, Kind, Number, Value};

/// A machine integer has no room for more.
const MOST_DECIMALS: u8 = 18;

/// The decimals that the numbers of a node usually have.
pub fn usual_decimals(node: &Node) -> u8 {
    fn most<'a>(nodes: impl IntoIterator<Item = &'a Node>) -> u8 {
        nodes.into_iter().map(usual_decimals).max().unwrap_or(0)
    }
    match node {
        Node::Field { column, .. } => column.decimals,
        Node::Constant(Value::Number(Number::Exact(decimal))) => decimal.scale(),
        Node::Call { function, arguments, .. } => match (function.name(), &arguments[..]) {
            ("*", [left, right]) => usual_decimals(left).saturating_add(usual_decimals(right)),
            ("+" | "-" | "%" | "abs" | "min" | "max", _) => most(arguments),
            ("round", [_, Node::Constant(Value::Number(Number::Exact(decimals)))]) => {
                decimals.to_integer().and_then(|it| it.try_into().ok()).unwrap_or(0)
            }
            _ => 0,
        },
        Node::Choice { branches, otherwise } => {
            most(branches.iter().map(|[_, value]| value).chain([&**otherwise]))
        }
        Node::FirstPresent(candidates) => most(candidates),
        _ => 0,
    }
}

/// A calculation on blocks. Its results are in units of the last of its [`usual_decimals`].
#[derive(Clone, Debug)]
pub enum Columnar {
    /// The cells of a field.
    Field(Box<Column>),
    /// The same for every record.
    Constant(i64),
    /// Two others, combined.
    Operation(Box<Operation>),
}

#[derive(Clone, Debug)]
pub struct Operation {
    sides: [Columnar; 2],
    /// For a sum, what brings each side to the result's decimals and sign. `None` for a product.
    factors: Option<[i64; 2]>,
    /// Working space.
    right_units: Vec<Option<i64>>,
}

impl Columnar {
    pub(super) fn of(node: &Node) -> Option<Self> {
        let decimals = Some(usual_decimals(node)).filter(|&it| it <= MOST_DECIMALS)?;
        match node {
            Node::Field { column, .. } if matches!(column.kind, Kind::Numeric | Kind::Float) => {
                Some(Self::Field(column.clone()))
            }
            Node::Constant(Value::Number(Number::Exact(decimal))) => {
                decimal.units().try_into().ok().map(Self::Constant)
            }
            Node::Call { function, arguments, .. } => {
                let [left, right] = &arguments[..] else { return None };
                let factor = |side| 10i64.pow((decimals - usual_decimals(side)).into());
                let factors = match function.name() {
                    "+" => Some([factor(left), factor(right)]),
                    "-" => Some([factor(left), -factor(right)]),
                    "*" => None,
                    _ => return None,
                };
                let sides = [Self::of(left)?, Self::of(right)?];
                Some(Self::Operation(Box::new(Operation {
                    sides,
                    factors,
                    right_units: Vec::new(),
                })))
            }
            _ => None,
        }
    }

    /// Replaces `units` by the result for each record.
    pub fn read(&mut self, block: Block, units: &mut Vec<Option<i64>>) {
        let Operation { sides: [left, right], factors, right_units } = match self {
            Self::Field(column) => return column.read_plain_units(block, units),
            Self::Constant(constant) => {
                units.clear();
                return units.resize(block.len(), Some(*constant));
            }
            Self::Operation(operation) => &mut **operation,
        };
        left.read(block, units);
        right.read(block, right_units);
        match *factors {
            None => combine(units, right_units, i64::checked_mul),
            Some([first, second]) => combine(units, right_units, |left, right| {
                left.checked_mul(first)?.checked_add(right.checked_mul(second)?)
            }),
        }
    }
}

#[inline(always)]
fn combine(
    lefts: &mut [Option<i64>],
    rights: &[Option<i64>],
    operation: impl Fn(i64, i64) -> Option<i64>,
) {
    for (left, right) in lefts.iter_mut().zip(rights) {
        *left = left.zip(*right).and_then(|(left, right)| operation(left, right));
    }
}
