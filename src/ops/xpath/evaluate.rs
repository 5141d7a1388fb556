//! Working out a path. Sets of nodes are kept in document order, without repeats.

use std::collections::HashSet;

use super::document::{Document, Node};
use super::functions::{self, Focus, Value, to_number};
use super::syntax::{Expr, Step};

/// How often a path may look at each node of a document, on average.
const VISITS_FOR_EACH_NODE: usize = 10_000;
/// In a large document that would take hours, so there it has this many visits and a few a node.
const MOST_VISITS: usize = 200_000_000;
const FEW_VISITS_FOR_EACH_NODE: usize = 100;

type Outcome<T> = Result<T, String>;

pub struct Evaluator<'a> {
    document: &'a Document,
    visits_left: usize,
}

impl<'a> Evaluator<'a> {
    pub fn run(document: &'a Document, expr: &Expr) -> Outcome<Value> {
        let nodes = document.size();
        let visits_left =
            (nodes * VISITS_FOR_EACH_NODE).min(MOST_VISITS + nodes * FEW_VISITS_FOR_EACH_NODE);
        Self { document, visits_left }
            .value(expr, Focus { node: Node::default(), position: 1, size: 1 })
    }

    fn value(&mut self, expr: &Expr, focus: Focus) -> Outcome<Value> {
        Ok(match expr {
            Expr::Number(number) => Value::Number(*number),
            Expr::Text(text) => Value::Text(text.clone()),
            Expr::Root => Value::Nodes(vec![Node::default()]),
            Expr::Context => Value::Nodes(vec![focus.node]),
            Expr::Binary(operator, sides) => self.binary(operator, sides, focus)?,
            Expr::Call(name, arguments) => {
                let values = arguments
                    .iter()
                    .map(|it| self.value(it, focus))
                    .collect::<Outcome<Vec<_>>>()?;
                functions::call(self.document, name, &values, focus)
                    .ok_or_else(|| format!("{name}() does not take these arguments"))?
            }
            Expr::Filter(parts) => {
                let nodes = self.nodes(&parts[0], focus)?;
                Value::Nodes(self.filter(nodes, &parts[1])?)
            }
            Expr::Step(from, step) => {
                let mut found = Vec::new();
                for node in self.nodes(from, focus)? {
                    found.extend(self.step(node, step)?);
                    // Axes of neighbours overlap, so repeats go before they fill the memory.
                    if found.len() > 4 * self.document.size() + (1 << 20) {
                        found = in_order(found);
                    }
                }
                Value::Nodes(in_order(found))
            }
        })
    }

    fn nodes(&mut self, expr: &Expr, focus: Focus) -> Outcome<Vec<Node>> {
        let Value::Nodes(nodes) = self.value(expr, focus)? else {
            return Err("a value stands where nodes are needed".into());
        };
        Ok(nodes)
    }

    fn step(&mut self, from: Node, step: &Step) -> Outcome<Vec<Node>> {
        let (document, mut visits) = (self.document, 1);
        let passes = |&node: &Node| {
            visits += 1;
            step.kind.is_none_or(|kind| kind == document.kind(node))
                && step.local_name.as_ref().is_none_or(|name| name == document.local_name(node))
                && step.prefix.as_ref().is_none_or(|prefix| {
                    document
                        .resolve(node, prefix)
                        .is_some_and(|uri| Some(uri) == document.uri(node))
                })
        };
        // `following-sibling::a[1]` need not look at all the siblings.
        let needed = if let Some(Expr::Number(place)) = step.predicates.first() {
            *place as usize
        } else {
            usize::MAX
        };
        let nodes = document.axis(from, step.axis).filter(passes).take(needed).collect();
        self.visits_left = self
            .visits_left
            .checked_sub(visits)
            .ok_or("it looks at the nodes too many times; narrow it")?;
        step.predicates.iter().try_fold(nodes, |nodes, test| self.filter(nodes, test))
    }

    fn filter(&mut self, nodes: Vec<Node>, test: &Expr) -> Outcome<Vec<Node>> {
        let (size, mut kept) = (nodes.len(), Vec::new());
        for (node, position) in nodes.into_iter().zip(1..) {
            let passes = match self.value(test, Focus { node, position, size })? {
                Value::Number(wanted) => wanted == position as f64,
                other => other.truth(),
            };
            kept.extend(passes.then_some(node));
        }
        Ok(kept)
    }

    fn binary(
        &mut self,
        operator: &str,
        [left, right]: &[Expr; 2],
        focus: Focus,
    ) -> Outcome<Value> {
        if operator == "|" {
            return Ok(Value::Nodes(in_order(
                [self.nodes(left, focus)?, self.nodes(right, focus)?].concat(),
            )));
        }
        let left = self.value(left, focus)?;
        if operator == if left.truth() { "or" } else { "and" } {
            return Ok(Value::Truth(left.truth()));
        }
        let (right, document) = (self.value(right, focus)?, self.document);
        let arithmetic = |work: fn(f64, f64) -> f64| {
            Value::Number(work(left.number(document), right.number(document)))
        };
        Ok(match operator {
            "or" | "and" => Value::Truth(right.truth()),
            "+" => arithmetic(|left, right| left + right),
            "-" => arithmetic(|left, right| left - right),
            "*" => arithmetic(|left, right| left * right),
            "div" => arithmetic(|left, right| left / right),
            "mod" => arithmetic(|left, right| left % right),
            _ => Value::Truth(compare(document, operator, [left, right])),
        })
    }
}

fn in_order(mut nodes: Vec<Node>) -> Vec<Node> {
    nodes.sort();
    nodes.dedup();
    nodes
}

/// Section 3.4 of XPath 1.0: a comparison with a set holds if it does for any of its nodes. Sets and
/// extremes settle that without trying each pair.
fn compare(document: &Document, operator: &str, mut sides: [Value; 2]) -> bool {
    let is_equality = operator.ends_with('=') && !operator.starts_with(['<', '>']);
    if sides.iter().any(|side| matches!(side, Value::Truth(_))) {
        sides = sides.map(|side| {
            if is_equality || matches!(side, Value::Nodes(_)) {
                Value::Truth(side.truth())
            } else {
                side
            }
        });
    }
    let texts = |side: &Value| match side {
        Value::Nodes(nodes) => nodes.iter().map(|&node| document.string_value(node)).collect(),
        other => HashSet::from([other.text(document)]),
    };
    if is_equality && !sides.iter().any(|side| matches!(side, Value::Number(_))) {
        let [left, right] = sides.each_ref().map(texts);
        let differ = || !left.is_empty() && !right.is_empty() && left.union(&right).count() > 1;
        return if operator == "=" { !left.is_disjoint(&right) } else { differ() };
    }
    let [left, right] = sides.each_ref().map(|side| match side {
        Value::Nodes(_) => texts(side).iter().map(|text| to_number(text)).collect(),
        other => vec![other.number(document)],
    });
    let least = |side: &[f64]| side.iter().copied().fold(f64::NAN, f64::min);
    let most = |side: &[f64]| side.iter().copied().fold(f64::NAN, f64::max);
    match operator {
        "<" => least(&left) < most(&right),
        "<=" => least(&left) <= most(&right),
        ">" => most(&left) > least(&right),
        ">=" => most(&left) >= least(&right),
        // One side is a single number.
        _ => left.iter().any(|left| right.iter().any(|right| (left == right) == (operator == "="))),
    }
}
