//! XPath 1.0 on XML files. Nothing that a document refers to is ever fetched.
//!
//! The libraries parse plain UTF-8 and evaluate paths. `charset` and `plain` bring a document to
//! that form, and `rewrite` and `extensions` bring a path to one that they evaluate as we document.

mod charset;
mod doctype;
mod document;
mod extensions;
mod plain;
mod rewrite;
mod tokens;

use sxd_xpath::nodeset::Node;
use sxd_xpath::{Factory, Value, XPath};

pub use self::document::Document;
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
    compiled: XPath,
}

impl Query {
    /// Compiles an XPath expression.
    pub fn compile(source: &str, numbering: Numbering) -> Result<Self> {
        let refuse =
            |reason: String| Error::usage(format!("the path {}: {reason}", excerpt(source)));
        let rewritten = rewrite::rewrite(&tokens::parse(source).map_err(refuse)?, numbering);
        let compiled = Factory::new().build(&rewritten).ok().flatten();
        let compiled = compiled.ok_or_else(|| refuse("this is not XPath 1.0".into()))?;
        Ok(Self { source: source.to_owned(), compiled })
    }

    /// What the path finds, in the order of the document. A number or text is one item.
    pub fn extract(&self, document: &Document, extract: Extract) -> Result<Vec<String>> {
        let refuse =
            |reason: String| Error::data(format!("the path {}: {reason}", excerpt(&self.source)));
        let found = self.compiled.evaluate(&extensions::context(document.size()), document.root());
        let nodes = match (found.map_err(|error| refuse(error.to_string()))?, extract) {
            (Value::Nodeset(nodes), Extract::Count) => return Ok(vec![nodes.size().to_string()]),
            (Value::Nodeset(nodes), _) => document.in_order(&nodes),
            (other, Extract::Value) => return Ok(vec![other.into_string()]),
            _ => return Err(refuse("it gives a value, not nodes to name or count".into())),
        };
        let name = |node: Node| node.prefixed_name().unwrap_or_default();
        Ok(nodes.into_iter().map(if extract == Extract::Name { name } else { words }).collect())
    }
}

fn words(node: Node) -> String {
    let pieces = document::descendants(node)
        .filter(|&inner| {
            matches!(inner, Node::Text(_)) || inner == node && node.children().is_empty()
        })
        .map(|leaf| leaf.string_value().trim_ascii().to_owned());
    pieces.filter(|piece| !piece.is_empty()).collect::<Vec<_>>().join(" ")
}
