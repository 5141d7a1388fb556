//! An XML file as a tree.

use std::io::Read;
use std::path::Path;

use sxd_document::dom::Element;
use sxd_document::{Package, parser};
use sxd_xpath::nodeset::{Node, Nodeset};

use super::{charset, plain};
use crate::stream::Input;
use crate::table::{Context, Error, Result, excerpt};

/// The largest file that is read, in bytes.
const LARGEST_FILE: u64 = 256 << 20;

/// A parsed document.
pub struct Document {
    package: Package,
    size: usize,
}

/// `node` and all below it, attributes included, in the order of the document.
pub(super) fn descendants(node: Node) -> impl Iterator<Item = Node> {
    let mut waiting = vec![node];
    std::iter::from_fn(move || {
        let node = waiting.pop()?;
        waiting.extend(node.children().into_iter().rev());
        let attributes = node.element().into_iter().flat_map(|element| element.attributes());
        waiting.extend(attributes.rev().map(Node::Attribute));
        Some(node)
    })
}

impl Document {
    /// Reads a file.
    pub fn open(path: &Path) -> Result<Self> {
        let mut bytes = Vec::new();
        let len =
            Input::open(path)?.take(LARGEST_FILE + 1).read_to_end(&mut bytes).in_file(path)?;
        if len as u64 > LARGEST_FILE {
            let reason = format!("past the limit of {} MB for an XML document", LARGEST_FILE >> 20);
            return Err(Error::data(reason).in_file(path));
        }
        Self::parse(&bytes).in_file(path)
    }

    /// Parses the bytes of a file.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let text = plain::plain(&charset::decode(bytes)?)?;
        let package = parser::parse(&text).map_err(|error| {
            let (before, after) = text.split_at_checked(error.location()).unwrap_or((&text, ""));
            let place = after.lines().next().map_or("its end".into(), excerpt);
            plain::at_line(before, &format!("this is not well-formed XML, at {place}"))
        })?;
        let mut document = Self { package, size: 0 };
        let elements: Vec<_> = descendants(document.root()).filter_map(Node::element).collect();
        if elements.is_empty() {
            return Err(Error::data("there is no element in it, so it is not XML"));
        }
        elements.into_iter().for_each(merge_text);
        document.size = descendants(document.root()).count();
        Ok(document)
    }

    pub(super) fn root(&self) -> Node<'_> {
        self.package.as_document().root().into()
    }

    /// How many nodes it has.
    pub(super) fn size(&self) -> usize {
        self.size
    }

    /// The library's own order has attributes backwards, and namespaces at random.
    pub(super) fn in_order<'d>(&'d self, nodes: &Nodeset<'d>) -> Vec<Node<'d>> {
        let mut namespaces: Vec<_> =
            nodes.iter().filter(|node| node.namespace().is_some()).collect();
        namespaces.sort_by_cached_key(|node| (node.prefixed_name(), node.string_value()));
        descendants(self.root()).filter(|&node| nodes.contains(node)).chain(namespaces).collect()
    }
}

/// The parser starts a new text at each reference and CDATA section, where XPath sees one.
fn merge_text(element: Element) {
    let children = element.children();
    let runs = || children.chunk_by(|left, right| left.text().is_some() && right.text().is_some());
    if runs().all(|run| run.len() == 1) {
        return;
    }
    element.clear_children();
    for run in runs() {
        if let Some(first) = run[0].text() {
            first.set_text(
                &run.iter().filter_map(|child| Some(child.text()?.text())).collect::<String>(),
            );
        }
        element.append_child(run[0]);
    }
}
