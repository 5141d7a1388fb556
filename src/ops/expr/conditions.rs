//! The terms that are true or false: logic and comparisons.

use super::CompileError;
use super::compare::{Relation, unpadded};
use super::node::Node;
use super::quick::QuickTest;
use super::term::{Built, Extent, LARGEST, Term, nodes, too_large};
use crate::table::{Family, Value};

impl Term {
    pub fn not(self) -> Built {
        let term = self.into_family(Family::Logical)?;
        let extent = Extent::over([&term], term.at)?;
        Ok(Self { node: Node::Not(Box::new(term.node)), extent, ..term })
    }

    /// 1 if it is true, and 0 if it is false.
    pub fn one_or_nought(self) -> Built {
        let (at, numbers) =
            (self.at, vec![Self::number("1", self.at)?, Self::number("0", self.at)?]);
        Self::choice(vec![self.clone(), self.not()?], numbers, at)
    }

    /// `or` if `decisive` is true, and `and` if it is false.
    pub fn junction(decisive: bool, terms: Vec<Self>, at: usize) -> Built {
        let extent = Extent::over(&terms, at)?;
        let terms = terms.into_iter().map(|term| term.into_family(Family::Logical));
        let node = Node::Junction { decisive, terms: nodes(terms.collect::<Result<_, _>>()?) };
        Ok(Self { node, family: Some(Family::Logical), at, extent })
    }

    pub fn compare(self, relation: Relation, other: Self) -> Built {
        let (at, extent) = (self.at, Extent::over([&self, &other], self.at)?);
        let is_text = |term: &Self| matches!(term.node, Node::Text(_));
        let gives_way = self.is_untyped() || is_text(&self) && !other.is_untyped();
        let family = if gives_way { other.family } else { self.family };
        let side = |term: Self| {
            let term = match (term.family, family, &term.node) {
                (Some(_), Some(Family::Number), Node::Text(text)) if text.is_empty() => {
                    Self::blank(term.at)
                }
                (Some(_), Some(family), _) => term.into_family(family)?,
                _ => term,
            };
            match term.node {
                Node::Constant(Value::Blank) => Err(CompileError::new(
                    term.at,
                    "nothing compares with a blank; write X is blank",
                )),
                node => Ok(node),
            }
        };
        let sides = [side(self)?, side(other)?];
        let quick = |field: &Node, relation, constant: &Node| {
            QuickTest::new(field.as_field()?, relation, constant.as_constant()?)
        };
        let test = quick(&sides[0], relation, &sides[1])
            .or_else(|| quick(&sides[1], relation.mirrored(), &sides[0]));
        let node = Node::Compare { relation, sides: Box::new(sides) };
        let node = match test {
            Some(test) => Node::Quick { test, otherwise: Box::new(node) },
            None => node,
        };
        Ok(Self { node, family: Some(Family::Logical), at, extent })
    }

    pub fn between(self, low: Self, high: Self) -> Built {
        let (at, above) = (self.at, self.clone().compare(Relation::AT_LEAST, low)?);
        Self::junction(false, vec![above, self.compare(Relation::AT_LEAST.mirrored(), high)?], at)
    }

    /// Compares a copy of the term with each of `candidates`.
    pub fn equals_each(&self, candidates: Vec<Self>) -> Result<Vec<Self>, CompileError> {
        if self.extent.size.saturating_mul(candidates.len()) > LARGEST {
            return Err(too_large(self.at));
        }
        candidates.into_iter().map(|other| self.clone().compare(Relation::EQUAL, other)).collect()
    }

    pub fn among(self, list: Vec<Self>) -> Built {
        /// A few comparisons are quicker than a look-up.
        const LONGEST_COMPARED: usize = 4;
        let is_constant =
            |term: &Self| !matches!(term.node.as_constant(), None | Some(Value::Blank));
        let family =
            self.family.filter(|_| list.len() > LONGEST_COMPARED && list.iter().all(is_constant));
        let Some(family) = family.filter(|_| !self.is_untyped()) else {
            return Self::junction(true, self.equals_each(list)?, self.at);
        };
        let key = |term: Self| {
            let (term, mut key) = (term.into_family(family)?, Vec::new());
            term.node
                .as_constant()
                .into_iter()
                .for_each(|value| unpadded(value).write_key(&mut key));
            Ok(key)
        };
        let keys = list.into_iter().map(key).collect::<Result<_, CompileError>>()?;
        let extent = Extent::over([&self], self.at)?;
        let node = Node::Among { subject: Box::new(self.node), keys, buffer: Vec::new() };
        Ok(Self { node, family: Some(Family::Logical), at: self.at, extent })
    }
}
