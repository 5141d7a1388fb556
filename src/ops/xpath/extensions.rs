//! The functions that `rewrite` calls for, and `lang`, which the library lacks.

use std::cell::Cell;

use sxd_xpath::Value;
use sxd_xpath::context::{Context, Evaluation};
use sxd_xpath::function::{Error, Function};
use sxd_xpath::nodeset::Node;

pub const VISIT: &str = "visit";
pub const COMPARE: &str = "compare";
/// How often a path may look at each node of a document, on average.
const VISITS_FOR_EACH_NODE: usize = 10_000;
/// In a large document that would take hours, so there it has this many visits and a few a node.
const MOST_VISITS: usize = 20_000_000;
const FEW_VISITS_FOR_EACH_NODE: usize = 100;

pub fn context<'d>(nodes: usize) -> Context<'d> {
    let mut context = Context::new();
    let visits = (nodes * VISITS_FOR_EACH_NODE).min(MOST_VISITS + nodes * FEW_VISITS_FOR_EACH_NODE);
    context.set_function(VISIT, Visit { left: Cell::new(visits) });
    context.set_function(COMPARE, Compare);
    context.set_function("lang", Lang);
    context
}

fn exactly<const N: usize>(arguments: Vec<Value>) -> Result<[Value; N], Error> {
    let miscounted = |given: Vec<_>| Error::Other(format!("{} arguments, not {N}", given.len()));
    arguments.try_into().map_err(miscounted)
}

/// Tests a node's name. Every step passes through it, so it also ends a runaway path.
struct Visit {
    left: Cell<usize>,
}

impl Function for Visit {
    fn evaluate<'d>(
        &self,
        at: &Evaluation<'_, 'd>,
        arguments: Vec<Value<'d>>,
    ) -> Result<Value<'d>, Error> {
        let spent = || Error::Other("it looks at the nodes too many times; narrow it".into());
        self.left.set(self.left.get().checked_sub(1).ok_or_else(spent)?);
        let [test] = exactly(arguments)?.map(Value::into_string);
        let (prefix, local) =
            test.split_once(':').map_or((None, &*test), |(prefix, local)| (Some(prefix), local));
        let name = at.node.expanded_name();
        let is_in_namespace = |prefix| {
            let element = at.node.element().or_else(|| at.node.parent()?.element());
            let namespace = element.and_then(|element| element.namespace_uri_for_prefix(prefix));
            namespace.is_some() && namespace == name.and_then(|name| name.namespace_uri())
        };
        let is_named = local == "*" || name.is_some_and(|name| name.local_part() == local);
        Ok(Value::Boolean(is_named && prefix.is_none_or(is_in_namespace)))
    }
}

/// Section 3.4 of XPath 1.0: a comparison with a set holds if it does for any of its nodes.
struct Compare;

fn members(value: Value) -> Vec<Value> {
    match value {
        Value::Nodeset(nodes) => {
            nodes.iter().map(|node| Value::String(node.string_value())).collect()
        }
        other => vec![other],
    }
}

fn holds(left: &Value, operator: &str, right: &Value) -> bool {
    let equal = || match (left, right) {
        (Value::Boolean(_), _) | (_, Value::Boolean(_)) => left.boolean() == right.boolean(),
        (Value::String(left), Value::String(right)) => left == right,
        _ => left.number() == right.number(),
    };
    match operator {
        "=" => equal(),
        "!=" => !equal(),
        "<" => left.number() < right.number(),
        "<=" => left.number() <= right.number(),
        ">" => left.number() > right.number(),
        _ => left.number() >= right.number(),
    }
}

impl Function for Compare {
    fn evaluate<'d>(
        &self,
        _: &Evaluation<'_, 'd>,
        arguments: Vec<Value<'d>>,
    ) -> Result<Value<'d>, Error> {
        let [left, operator, right] = exactly(arguments)?;
        let has_truth = [&left, &right].iter().any(|side| matches!(side, Value::Boolean(_)));
        let [left, right] = [left, right].map(|side| match side {
            Value::Nodeset(_) if has_truth => vec![Value::Boolean(side.boolean())],
            _ => members(side),
        });
        let operator = operator.into_string();
        Ok(Value::Boolean(
            left.iter().any(|left| right.iter().any(|right| holds(left, &operator, right))),
        ))
    }
}

struct Lang;

impl Function for Lang {
    fn evaluate<'d>(
        &self,
        at: &Evaluation<'_, 'd>,
        arguments: Vec<Value<'d>>,
    ) -> Result<Value<'d>, Error> {
        const XML_LANG: (&str, &str) = ("http://www.w3.org/XML/1998/namespace", "lang");
        let [wanted] = exactly(arguments)?.map(|wanted| wanted.into_string().to_lowercase() + "-");
        let mut elements =
            std::iter::successors(Some(at.node), Node::parent).filter_map(Node::element);
        let language = elements.find_map(|element| element.attribute_value(XML_LANG));
        Ok(Value::Boolean(
            language.is_some_and(|own| (own.to_lowercase() + "-").starts_with(&wanted)),
        ))
    }
}
