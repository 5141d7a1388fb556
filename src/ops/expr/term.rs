//! Builds the tree from the bottom up, checking types and size as it goes.

use super::functions::Function;
use super::node::Node;
use super::{CompileError, dates};
use crate::table::{Column, Decimal, Family, Number, Value, excerpt};

/// How far operations and brackets may nest.
pub const DEEPEST: usize = 200;
/// The most operations and operands. `between`, `in` and `case` count their subject for each test.
pub const LARGEST: usize = 200_000;

pub type Built = Result<Term, CompileError>;

/// A node, with what is known of it before there is any record.
#[derive(Clone, Debug)]
pub struct Term {
    pub node: Node,
    /// `None` for the word `blank`, which takes any type.
    pub family: Option<Family>,
    /// Its offset in the source.
    pub at: usize,
    pub extent: Extent,
}

#[derive(Clone, Copy, Debug)]
pub struct Extent {
    depth: usize,
    pub size: usize,
}

impl Extent {
    const LEAF: Self = Self { depth: 0, size: 1 };

    /// That of a node over `terms`, if it is within the limits.
    pub fn over<'a>(
        terms: impl IntoIterator<Item = &'a Term>,
        at: usize,
    ) -> Result<Self, CompileError> {
        let add = |sum: Self, term: &Term| Self {
            depth: sum.depth.max(term.extent.depth + 1),
            size: sum.size + term.extent.size,
        };
        match terms.into_iter().fold(Self::LEAF, add) {
            extent if extent.depth > DEEPEST => Err(too_deep(at)),
            extent if extent.size > LARGEST => Err(too_large(at)),
            extent => Ok(extent),
        }
    }
}

pub fn too_deep(at: usize) -> CompileError {
    CompileError::new(at, format!("the expression nests more than {DEEPEST} deep; do it in steps"))
}

pub fn too_large(at: usize) -> CompileError {
    CompileError::new(at, format!("the expression has more than {LARGEST} parts; do it in steps"))
}

pub fn nodes(terms: Vec<Term>) -> Vec<Node> {
    terms.into_iter().map(|term| term.node).collect()
}

fn type_name(family: Option<Family>) -> String {
    family.map_or("any".into(), |family| family.to_string())
}

/// Reads a number. One that is beyond exact arithmetic must at least be a double.
fn number(text: &str) -> Option<Value<'static>> {
    let double =
        || text.parse().ok().filter(|double: &f64| double.is_finite() && text.contains(['e', 'E']));
    let exact = Decimal::parse(text).filter(|_| !text.contains(','));
    Some(Value::Number(exact.map(Number::Exact).or_else(|| double().map(Number::Double))?))
}

impl Term {
    pub fn leaf(node: Node, family: Family, at: usize) -> Self {
        Self { node, family: Some(family), at, extent: Extent::LEAF }
    }

    pub fn blank(at: usize) -> Self {
        Self { node: Node::Constant(Value::Blank), family: None, at, extent: Extent::LEAF }
    }

    pub fn text(text: String, at: usize) -> Self {
        Self::leaf(Node::Text(text), Family::Text, at)
    }

    pub fn number(text: &str, at: usize) -> Built {
        let refuse = || {
            CompileError::new(at, format!("{} is not a number of up to 38 digits", excerpt(text)))
        };
        Ok(Self::leaf(Node::Constant(number(text.trim()).ok_or_else(refuse)?), Family::Number, at))
    }

    pub fn date(text: &str, at: usize) -> Built {
        let date = dates::parse(text.as_bytes())
            .map_err(|error| CompileError::new(at, error.message()))?;
        Ok(Self::leaf(Node::Constant(date), Family::Date, at))
    }

    pub fn field(column: &Column, at: usize) -> Self {
        let family = Some(column.kind.family()).filter(|family| *family != Family::Binary);
        let node = Node::Field { column: Box::new(column.clone()), buffer: Vec::new() };
        Self::leaf(node, family.unwrap_or(Family::Text), at)
    }

    /// A blank that is of type `family` until it is used as another.
    pub fn missing(family: Family, at: usize) -> Self {
        Self::leaf(Node::Missing { is_text: family == Family::Text }, family, at)
    }

    /// Whether it is a field with no values, or is blank because of one.
    pub fn is_untyped(&self) -> bool {
        matches!(self.node, Node::Missing { .. })
            || self.node.as_field().is_some_and(|it| it.untyped)
    }

    /// The same term at another offset.
    pub fn placed(self, at: usize) -> Self {
        Self { at, ..self }
    }

    /// The term as one of type `wanted`. Only blanks, and a quoted date or number, change type.
    pub fn into_family(self, wanted: Family) -> Built {
        let advice = match (&self.node, self.family, wanted) {
            _ if self.family == Some(wanted) => return Ok(self),
            _ if self.is_untyped() => return Ok(Self::missing(wanted, self.at)),
            (_, None, Family::Text) => return Ok(Self::text(String::new(), self.at)),
            (_, None, _) => return Ok(Self { family: Some(wanted), ..self }),
            (Node::Text(text), _, Family::Date) => return Self::date(text, self.at),
            (Node::Text(text), _, Family::Number) => return Self::number(text, self.at),
            (_, _, Family::Logical) => "write a comparison, or true or false",
            (_, _, Family::Date) => "write a date as '2024-01-31', or convert with date()",
            (_, _, Family::Number) => "number() converts text",
            _ => "put it in quotes, or convert with text()",
        };
        let found = type_name(self.family);
        Err(CompileError::new(self.at, format!("this is of type {found}, not {wanted}; {advice}")))
    }

    /// Brings terms to one type, which is that of the first whose type cannot change.
    fn unify(terms: Vec<Self>) -> Result<(Vec<Self>, Family), CompileError> {
        let typed = || terms.iter().filter(|term| !term.is_untyped());
        let settled = typed().filter(|term| !matches!(term.node, Node::Text(_)));
        let family = settled
            .chain(typed())
            .chain(&terms)
            .find_map(|term| term.family)
            .unwrap_or(Family::Text);
        let terms = terms.into_iter().map(|term| term.into_family(family));
        Ok((terms.collect::<Result<_, _>>()?, family))
    }

    /// An operator or a function of the table.
    pub fn call(name: &str, arguments: Vec<Self>, at: usize) -> Built {
        let extent = Extent::over(&arguments, at)?;
        let function = overload(name, &arguments).ok_or_else(|| misuse(name, &arguments, at))?;
        let start = arguments.first().map_or(at, |first| first.at.min(at));
        let typed =
            arguments.into_iter().zip(function.parameters).map(|(term, family)| match family {
                Some(family) => term.into_family(*family),
                None => Ok(term),
            });
        let arguments: Vec<_> = typed.collect::<Result<_, _>>()?;
        // Which of its forms was meant cannot be told, but all of them give a blank.
        let has_blank =
            arguments.iter().any(|it| it.is_untyped() && it.family != Some(Family::Text));
        if matches!(function.name(), "+" | "-" | "min" | "max")
            && (has_blank || all_untyped(&arguments))
        {
            return Ok(Self::missing(function.result, start));
        }
        let arguments = nodes(arguments);
        let node = Node::Call { function, arguments, buffer: Vec::new() };
        Ok(Self { node, family: Some(function.result), at: start, extent })
    }

    pub fn negative(self, at: usize) -> Built {
        let term = self.into_family(Family::Number)?;
        match term.node {
            Node::Constant(value @ Value::Number(_)) if !value.to_string().starts_with('-') => {
                Self::number(&format!("-{value}"), at)
            }
            _ => Self::call("-", vec![Self::number("0", at)?, term], at),
        }
    }

    /// The first of `values` whose condition is true. A value beyond the conditions is the default.
    pub fn choice(conditions: Vec<Self>, mut values: Vec<Self>, at: usize) -> Built {
        values.resize(conditions.len() + 1, Self::blank(at));
        let extent = Extent::over(conditions.iter().chain(&values), at)?;
        if all_untyped(&values) {
            return Ok(Self::missing(Family::Text, at));
        }
        let (mut values, family) = Self::unify(values)?;
        let otherwise = Box::new(values.remove(conditions.len()).node);
        let branch = |(condition, value): (Self, Self)| {
            Ok([condition.into_family(Family::Logical)?.node, value.node])
        };
        let branches =
            conditions.into_iter().zip(values).map(branch).collect::<Result<_, CompileError>>()?;
        Ok(Self { node: Node::Choice { branches, otherwise }, family: Some(family), at, extent })
    }

    pub fn first_present(candidates: Vec<Self>, at: usize) -> Built {
        let extent = Extent::over(&candidates, at)?;
        if all_untyped(&candidates) {
            return Ok(Self::missing(Family::Text, at));
        }
        let (candidates, family) = Self::unify(candidates)?;
        Ok(Self { node: Node::FirstPresent(nodes(candidates)), family: Some(family), at, extent })
    }
}

/// Whether some are untyped, and the rest are the word `blank`.
fn all_untyped(terms: &[Term]) -> bool {
    terms.iter().any(Term::is_untyped)
        && terms.iter().all(|it| it.is_untyped() || it.family.is_none())
}

/// The function that takes the arguments as they are; or else with quoted text read as a date, and
/// untyped terms as anything.
fn overload(name: &str, arguments: &[Term]) -> Option<&'static Function> {
    let find = |is_lenient: bool| {
        let fits = |(wanted, term): (&Option<Family>, &Term)| match (wanted, term.family) {
            _ if is_lenient && term.is_untyped() => true,
            (Some(Family::Date), _) if matches!(term.node, Node::Text(_)) => is_lenient,
            (Some(wanted), Some(found)) => *wanted == found,
            _ => true,
        };
        Function::named(name).find(|function| {
            function.parameters.len() == arguments.len()
                && function.parameters.iter().zip(arguments).all(fits)
        })
    };
    find(false).or_else(|| find(true))
}

fn misuse(name: &str, arguments: &[Term], at: usize) -> CompileError {
    fn list(families: impl Iterator<Item = Option<Family>>) -> String {
        format!("({})", families.map(type_name).collect::<Vec<_>>().join(", "))
    }
    let forms = Function::named(name).map(|function| list(function.parameters.iter().copied()));
    let (forms, found) =
        (forms.collect::<Vec<_>>(), list(arguments.iter().map(|term| term.family)));
    CompileError::new(at, format!("'{name}' takes {}, not {found}", forms.join(" or ")))
}
