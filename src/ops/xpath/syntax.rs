//! The grammar of XPath 1.0, on tokens whose brackets are already paired.

use super::Numbering;
use super::document::{Axis, NodeKind};
use super::tokens::Token;

/// The binary operators, the loosest first. All group from the left.
const LEVELS: [&[&str]; 6] =
    [&["or"], &["and"], &["=", "!="], &["<", "<=", ">", ">="], &["+", "-"], &["*", "div", "mod"]];

#[derive(Debug)]
pub enum Expr {
    Number(f64),
    Text(String),
    Root,
    Context,
    Binary(&'static str, Box<[Expr; 2]>),
    Call(String, Vec<Expr>),
    /// The nodes of a set that pass a predicate.
    Filter(Box<[Expr; 2]>),
    Step(Box<Expr>, Step),
}

#[derive(Debug)]
pub struct Step {
    pub axis: Axis,
    /// `None` takes any.
    pub kind: Option<NodeKind>,
    pub prefix: Option<String>,
    pub local_name: Option<String>,
    pub predicates: Vec<Expr>,
}

impl Step {
    fn any(axis: Axis) -> Self {
        Self { axis, kind: None, prefix: None, local_name: None, predicates: Vec::new() }
    }
}

pub fn parse(tokens: &[Token], numbering: Numbering) -> Option<Expr> {
    let mut parser = Parser { rest: tokens, numbering };
    parser.binary(0).filter(|_| parser.rest.is_empty())
}

struct Parser<'a> {
    rest: &'a [Token<'a>],
    numbering: Numbering,
}

fn axis_named(name: &str) -> Option<Axis> {
    Some(match name {
        "self" => Axis::Own,
        "child" => Axis::Child,
        "descendant" => Axis::Descendant,
        "descendant-or-self" => Axis::DescendantOrSelf,
        "parent" => Axis::Parent,
        "ancestor" => Axis::Ancestor,
        "ancestor-or-self" => Axis::AncestorOrSelf,
        "attribute" => Axis::Attribute,
        "namespace" => Axis::Namespace,
        "following-sibling" => Axis::FollowingSibling,
        "preceding-sibling" => Axis::PrecedingSibling,
        "following" => Axis::Following,
        "preceding" => Axis::Preceding,
        _ => return None,
    })
}

fn literal<'a>(token: &Token<'a>) -> Option<&'a str> {
    let Token::Verbatim(text) = token else { return None };
    text.strip_prefix(['\'', '"'])?.strip_suffix(['\'', '"'])
}

impl Parser<'_> {
    fn operator(&mut self, wanted: &[&'static str]) -> Option<&'static str> {
        let found = wanted.iter().find(|it| self.rest.first() == Some(&Token::Operator(it)))?;
        self.rest = &self.rest[1..];
        Some(found)
    }

    fn binary(&mut self, level: usize) -> Option<Expr> {
        let Some(operators) = LEVELS.get(level) else { return self.unary() };
        let mut left = self.binary(level + 1)?;
        while let Some(operator) = self.operator(operators) {
            left = Expr::Binary(operator, Box::new([left, self.binary(level + 1)?]));
        }
        Some(left)
    }

    fn unary(&mut self) -> Option<Expr> {
        if self.operator(&["-"]).is_some() {
            return Some(Expr::Binary("*", Box::new([Expr::Number(-1.0), self.unary()?])));
        }
        let mut left = self.path()?;
        while let Some(operator) = self.operator(&["|"]) {
            left = Expr::Binary(operator, Box::new([left, self.path()?]));
        }
        Some(left)
    }

    fn path(&mut self) -> Option<Expr> {
        let mut path = match self.rest {
            [Token::Operator("/")] | [Token::Operator("/"), Token::Operator(_), ..] => {
                return self.operator(&["/"]).map(|_| Expr::Root);
            }
            [Token::Operator("/" | "//"), ..] => Expr::Root,
            _ => match self.step() {
                Some(step) => Expr::Step(Box::new(Expr::Context), step),
                None => self.filtered()?,
            },
        };
        while let Some(slashes) = self.operator(&["/", "//"]) {
            if slashes == "//" {
                path = Expr::Step(Box::new(path), Step::any(Axis::DescendantOrSelf));
            }
            path = Expr::Step(Box::new(path), self.step()?);
        }
        Some(path)
    }

    fn filtered(&mut self) -> Option<Expr> {
        let primary = match self.rest.split_off_first()? {
            Token::Number(number) => Expr::Number(number.parse().ok()?),
            Token::Call("", inside) => parse(inside, self.numbering)?,
            Token::Call(name, inside) => {
                let arguments =
                    inside.split(|it| *it == Token::Operator(",")).filter(|_| !inside.is_empty());
                Expr::Call(
                    name.to_string(),
                    arguments.map(|it| parse(it, self.numbering)).collect::<Option<_>>()?,
                )
            }
            other => Expr::Text(literal(other)?.to_owned()),
        };
        Some(
            self.predicates()?
                .into_iter()
                .fold(primary, |set, test| Expr::Filter(Box::new([set, test]))),
        )
    }

    /// Takes nothing unless a step comes next.
    fn step(&mut self) -> Option<Step> {
        let (mut step, test, rest) = match self.rest {
            [Token::Axis(name), test, rest @ ..] => (Step::any(axis_named(name)?), test, rest),
            [test, rest @ ..] => (Step::any(Axis::Child), test, rest),
            [] => return None,
        };
        match test {
            Token::Verbatim(".") => step.axis = Axis::Own,
            Token::Verbatim("..") => step.axis = Axis::Parent,
            Token::Call("node", inside) if inside.is_empty() => {}
            Token::Call("text", inside) if inside.is_empty() => step.kind = Some(NodeKind::Text),
            Token::Call("comment", inside) if inside.is_empty() => {
                step.kind = Some(NodeKind::Comment)
            }
            Token::Call("processing-instruction", target) => {
                step.kind = Some(NodeKind::Instruction);
                step.local_name = target.first().and_then(literal).map(str::to_owned);
            }
            Token::NameTest(name) => {
                step.kind = Some(match step.axis {
                    Axis::Attribute => NodeKind::Attribute,
                    Axis::Namespace => NodeKind::Namespace,
                    _ => NodeKind::Element,
                });
                step.prefix = name.split_once(':').map(|(prefix, _)| prefix.to_owned());
                step.local_name =
                    name.rsplit(':').next().filter(|it| *it != "*").map(str::to_owned);
            }
            _ => return None,
        }
        let mut after = Parser { rest, ..*self };
        step.predicates = after.predicates()?;
        self.rest = after.rest;
        Some(step)
    }

    fn predicates(&mut self) -> Option<Vec<Expr>> {
        let mut predicates = Vec::new();
        while let [Token::Predicate(test), rest @ ..] = self.rest {
            predicates.push(match (parse(test, self.numbering)?, self.numbering, &test[..]) {
                (Expr::Number(place), Numbering::FromZero, [Token::Number(_)]) => {
                    Expr::Number(place + 1.0)
                }
                (test, ..) => test,
            });
            self.rest = rest;
        }
        Some(predicates)
    }
}
