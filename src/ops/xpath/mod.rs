//! XPath 1.0 on XML files. Nothing that a document refers to is ever fetched.
//!
//! `source` reads a file and `document` lays it out as an array of nodes. `tokens` and `syntax` make
//! a tree of a path, which `evaluate` and `functions` work out.

mod document;
mod evaluate;
mod functions;
mod source;
mod syntax;
mod tokens;

pub use self::document::Document;
use self::document::{Node, NodeKind};
use self::evaluate::Evaluator;
use self::functions::Value;
use self::syntax::Expr;
use crate::table::{Error, Result, excerpt};

/// The number of the first node in `[n]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numbering {
    /// As the standard has it.
    FromOne,
    /// As MiraMon has it.
    FromZero,
}

/// What to take from the nodes that a path finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extract {
    /// The text of each, trimmed, with a space between that of its children.
    Value,
    /// The name of each.
    Name,
    /// How many they are.
    Count,
}

/// A compiled path.
pub struct Query {
    source: String,
    compiled: Expr,
}

impl Query {
    /// Compiles an XPath expression.
    pub fn compile(source: &str, numbering: Numbering) -> Result<Self> {
        let refuse =
            |reason: String| Error::usage(format!("the path {}: {reason}", excerpt(source)));
        let compiled = syntax::parse(&tokens::parse(source).map_err(refuse)?, numbering);
        let compiled = compiled.ok_or_else(|| refuse("this is not XPath 1.0".into()))?;
        Ok(Self { source: source.to_owned(), compiled })
    }

    /// What the path finds, in the order of the document. A number or text is one item.
    pub fn extract(&self, document: &Document, extract: Extract) -> Result<Vec<String>> {
        let refuse =
            |reason: String| Error::data(format!("the path {}: {reason}", excerpt(&self.source)));
        Ok(match (Evaluator::run(document, &self.compiled).map_err(refuse)?, extract) {
            (Value::Nodes(nodes), Extract::Count) => vec![nodes.len().to_string()],
            (Value::Nodes(nodes), Extract::Name) => {
                nodes.iter().map(|&node| document.name(node).into()).collect()
            }
            (Value::Nodes(nodes), Extract::Value) => {
                nodes.iter().map(|&node| words(document, node)).collect()
            }
            (other, Extract::Value) => vec![other.text(document)],
            _ => return Err(refuse("it gives a value, not nodes to name or count".into())),
        })
    }
}

fn words(document: &Document, node: Node) -> String {
    let texts = document.descendants(node).filter(|&inner| document.kind(inner) == NodeKind::Text);
    let pieces =
        std::iter::once(node).chain(texts).map(|leaf| document.own_text(leaf).trim_ascii());
    pieces.filter(|piece| !piece.is_empty()).collect::<Vec<_>>().join(" ")
}
