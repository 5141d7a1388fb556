//! The values of XPath 1.0, and its library of functions.

use super::document::{Axis, Document, Node};

pub enum Value {
    Nodes(Vec<Node>),
    Truth(bool),
    Number(f64),
    Text(String),
}

/// The node that an expression is about, and its place among those being tested.
#[derive(Clone, Copy)]
pub struct Focus {
    pub node: Node,
    pub position: usize,
    pub size: usize,
}

/// Programs write exponents, so they are taken though the standard has none.
pub fn to_number(text: &str) -> f64 {
    text.trim_ascii().parse().ok().filter(|number: &f64| number.is_finite()).unwrap_or(f64::NAN)
}

impl Value {
    pub fn truth(&self) -> bool {
        match self {
            Self::Nodes(nodes) => !nodes.is_empty(),
            Self::Truth(truth) => *truth,
            Self::Number(number) => *number != 0.0 && !number.is_nan(),
            Self::Text(text) => !text.is_empty(),
        }
    }

    pub fn number(&self, document: &Document) -> f64 {
        match self {
            Self::Truth(truth) => u8::from(*truth).into(),
            Self::Number(number) => *number,
            Self::Nodes(_) | Self::Text(_) => to_number(&self.text(document)),
        }
    }

    pub fn text(&self, document: &Document) -> String {
        match self {
            Self::Nodes(nodes) => {
                nodes.first().map(|&node| document.string_value(node)).unwrap_or_default()
            }
            Self::Truth(truth) => truth.to_string(),
            // Adding nought drops the sign of a zero.
            Self::Number(number) => (number + 0.0).to_string().replace("inf", "Infinity"),
            Self::Text(text) => text.clone(),
        }
    }
}

/// Halves go up, towards the positive.
fn round(number: f64) -> f64 {
    if number - number.floor() >= 0.5 { number.ceil() } else { number.floor() }
}

/// `None` if the arguments are not those of the function.
pub fn call(document: &Document, name: &str, arguments: &[Value], focus: Focus) -> Option<Value> {
    use Value::{Nodes, Number, Text, Truth};
    let own = [Nodes(vec![focus.node])];
    let may_omit = name.contains("name")
        || name.starts_with("string")
        || ["normalize-space", "number"].contains(&name);
    let arguments = if may_omit && arguments.is_empty() { &own } else { arguments };
    let (text, number) = (|it: &Value| it.text(document), |it: &Value| it.number(document));
    let of_first = |nodes: &[Node], part: fn(&Document, Node) -> &str| {
        Text(nodes.first().map_or("", |&node| part(document, node)).to_owned())
    };
    Some(match (name, arguments) {
        ("last", []) => Number(focus.size as f64),
        ("position", []) => Number(focus.position as f64),
        ("count", [Nodes(nodes)]) => Number(nodes.len() as f64),
        ("sum", [Nodes(nodes)]) => {
            Number(nodes.iter().map(|&it| to_number(&document.string_value(it))).sum())
        }
        ("name", [Nodes(nodes)]) => of_first(nodes, Document::name),
        ("local-name", [Nodes(nodes)]) => of_first(nodes, Document::local_name),
        ("namespace-uri", [Nodes(nodes)]) => {
            of_first(nodes, |document, node| document.uri(node).unwrap_or(""))
        }
        ("string", [value]) => Text(text(value)),
        ("concat", [_, _, ..]) => Text(arguments.iter().map(text).collect()),
        ("starts-with", [whole, part]) => Truth(text(whole).starts_with(&text(part))),
        ("contains", [whole, part]) => Truth(text(whole).contains(&text(part))),
        ("substring-before", [whole, part]) => {
            Text(text(whole).split_once(&text(part)).unwrap_or_default().0.into())
        }
        ("substring-after", [whole, part]) => {
            Text(text(whole).split_once(&text(part)).unwrap_or_default().1.into())
        }
        ("substring", [whole, start, len @ ..]) if len.len() < 2 => {
            let start = round(number(start));
            let places = start..len.first().map_or(f64::INFINITY, |len| start + round(number(len)));
            Text(
                text(whole)
                    .chars()
                    .zip(1u32..)
                    .filter(|(_, at)| places.contains(&f64::from(*at)))
                    .map(|it| it.0)
                    .collect(),
            )
        }
        ("string-length", [value]) => Number(text(value).chars().count() as f64),
        ("normalize-space", [value]) => {
            Text(text(value).split_ascii_whitespace().collect::<Vec<_>>().join(" "))
        }
        ("translate", [value, old, new]) => {
            let (old, new) = (text(old), text(new));
            let changed = |letter| {
                old.chars()
                    .position(|it| it == letter)
                    .map_or(Some(letter), |at| new.chars().nth(at))
            };
            Text(text(value).chars().filter_map(changed).collect())
        }
        ("boolean", [value]) => Truth(value.truth()),
        ("not", [value]) => Truth(!value.truth()),
        ("true" | "false", []) => Truth(name == "true"),
        ("lang", [wanted]) => {
            let mut attributes =
                document.lineage(focus.node).flat_map(|it| document.axis(it, Axis::Attribute));
            let own = attributes
                .find(|&it| document.name(it) == "xml:lang")
                .map(|it| document.own_text(it));
            let tag = |language: &str| language.to_ascii_lowercase() + "-";
            Truth(own.is_some_and(|own| tag(own).starts_with(&tag(&text(wanted)))))
        }
        ("number", [value]) => Number(number(value)),
        ("floor", [value]) => Number(number(value).floor()),
        ("ceiling", [value]) => Number(number(value).ceil()),
        ("round", [value]) => Number(round(number(value))),
        _ => return None,
    })
}
