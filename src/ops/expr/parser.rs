//! The grammar, by recursive descent, from the loosest operators to the tightest.

use super::compare::Relation;
use super::cursor::Cursor;
use super::lexer::{self, Located, Token};
use super::node::Node;
use super::steps::{Purpose, RUNNING, Step, Steps, is_among};
use super::term::{Built, DEEPEST, Term, too_deep};
use super::{CompileError, calls};
use crate::table::{Family, Schema, Value};

/// The operators that group from the left, the loosest first.
const LEVELS: [&[&str]; 3] = [&["||"], &["+", "-"], &["*", "/", "%"]];

pub fn expression(source: &str, schema: &Schema) -> Built {
    whole(source, schema, None, |parser| parser.expression())
}

/// `FIELD = EXPRESSION`, once or more, with commas between.
pub fn assignments(
    source: &str,
    schema: &Schema,
    purpose: Purpose,
) -> Result<Vec<Step>, CompileError> {
    whole(source, schema, Some(purpose), |parser| {
        parser.assignment()?;
        while parser.cursor.take(",") {
            parser.assignment()?;
        }
        Ok(std::mem::take(&mut parser.steps.list))
    })
}

/// `||` joins text in SQL and is `or` elsewhere. At most one reading has the right types.
fn whole<T>(
    source: &str,
    schema: &Schema,
    purpose: Option<Purpose>,
    rule: impl Fn(&mut Parser) -> Result<T, CompileError>,
) -> Result<T, CompileError> {
    let tokens = lexer::tokens(source)?;
    let attempt = |bars_join| {
        let steps = Steps::new(schema, purpose);
        let mut parser = Parser {
            source,
            cursor: Cursor::new(&tokens),
            steps,
            depth: 0,
            bars_join,
            has_bare_field: false,
        };
        let parsed = rule(&mut parser).and_then(|parsed| parser.cursor.finish().map(|()| parsed));
        parsed.map_err(|error| (parser.cursor.next, error))
    };
    attempt(true).or_else(|as_join| {
        attempt(false).map_err(|as_or| if as_or.0 > as_join.0 { as_or.1 } else { as_join.1 })
    })
}

struct Parser<'a> {
    source: &'a str,
    cursor: Cursor<'a>,
    steps: Steps<'a>,
    depth: usize,
    bars_join: bool,
    has_bare_field: bool,
}

impl<'a> Parser<'a> {
    fn nested(&mut self, parse: fn(&mut Self) -> Built) -> Built {
        if self.depth > DEEPEST {
            return Err(too_deep(self.cursor.peek().at));
        }
        self.depth += 1;
        let term = parse(self);
        self.depth -= 1;
        term
    }

    fn assignment(&mut self) -> Result<(), CompileError> {
        let by_number = self.cursor.take("#");
        let name = match &self.cursor.peek().token {
            Token::Number(number) if by_number => format!("#{number}"),
            Token::Word(name) | Token::Number(name) => name.to_string(),
            Token::Field(name) | Token::DoubleQuoted(name) => name.clone(),
            _ => return Err(self.cursor.lacking("the name of a field")),
        };
        if self.cursor.rest()[1].token == Token::Symbol("(") {
            return Err(self.cursor.lacking("a name for the result, as in TOTAL = ...,"));
        }
        let role = self.steps.begin(name, self.cursor.peek().at)?;
        self.cursor.advance();
        self.cursor.expect("=")?;
        self.has_bare_field = false;
        let value = self.expression()?;
        self.steps.end(role, value);
        Ok(())
    }

    fn expression(&mut self) -> Built {
        self.nested(|parser| parser.junction(true))
    }

    /// A run of `or` if `any` is set, and else of `and`.
    fn junction(&mut self, any: bool) -> Built {
        let (at, mut terms) = (self.cursor.peek().at, Vec::new());
        loop {
            let term = if any { self.junction(false) } else { self.negation() }?;
            let more = if any {
                self.cursor.take("or") || self.cursor.take("||")
            } else {
                self.cursor.take("and")
            };
            if !more && terms.is_empty() {
                return Ok(term);
            }
            terms.push(term);
            if !more {
                return Term::junction(any, terms, at);
            }
        }
    }

    fn negation(&mut self) -> Built {
        if self.cursor.take("not") {
            return self.nested(Self::negation)?.not();
        }
        let subject = self.operation(0)?;
        self.comparison(subject)
    }

    fn comparison(&mut self, subject: Term) -> Built {
        let Located { token, at } = self.cursor.peek();
        if let Token::Symbol(symbol) = token
            && let Some(relation) = Relation::from_symbol(symbol)
        {
            self.cursor.advance();
            return subject.compare(relation, self.operation(0)?);
        }
        let is = self.cursor.take("is");
        let negated = self.cursor.take("not");
        let test = if is {
            self.is(subject, *at)
        } else if self.cursor.take("in") {
            self.cursor.expect("(")?;
            subject.among(self.list()?)
        } else if self.cursor.take("between") {
            self.between(subject)
        } else if self.cursor.take("like") {
            self.like(subject, false, *at)
        } else if self.cursor.take("ilike") {
            self.like(subject, true, *at)
        } else if negated {
            Err(self.cursor.lacking("'in', 'between' or 'like'"))
        } else if self.cursor.take("$") {
            Term::call("$", vec![subject, self.operation(0)?], *at)
        } else {
            Ok(subject)
        }?;
        if negated { test.not() } else { Ok(test) }
    }

    fn is(&mut self, subject: Term, at: usize) -> Built {
        if ["blank", "null", "empty"].iter().any(|word| self.cursor.take(word)) {
            return Term::call("isblank", vec![subject], at);
        }
        let truth = ["true", "false"].into_iter().find(|word| self.cursor.take(word));
        let truth = named_constant(truth.ok_or_else(|| self.cursor.lacking("'blank'"))?, at);
        let test = subject.compare(Relation::EQUAL, truth)?;
        Term::first_present(vec![test, named_constant("false", at)], at)
    }

    fn between(&mut self, subject: Term) -> Built {
        let low = self.operation(0)?;
        self.cursor.expect("and")?;
        subject.between(low, self.operation(0)?)
    }

    fn like(&mut self, subject: Term, ignore_case: bool, at: usize) -> Built {
        let mut arguments = vec![subject, self.operation(0)?];
        if self.cursor.take("escape") {
            arguments.push(self.operation(0)?);
        }
        if ignore_case {
            let lowered = arguments.into_iter().map(|term| Term::call("~", vec![term], at));
            arguments = lowered.collect::<Result<_, _>>()?;
        }
        Term::call("like", arguments, at)
    }

    fn operation(&mut self, level: usize) -> Built {
        let Some(symbols) = LEVELS.get(level) else { return self.signed() };
        let mut term = self.operation(level + 1)?;
        while let Located { token: Token::Symbol(symbol), at } = self.cursor.peek()
            && symbols.contains(symbol)
            && (self.bars_join || *symbol != "||")
        {
            self.cursor.advance();
            let sides = vec![term, self.operation(level + 1)?];
            if *symbol == "||" && sides.iter().any(|side| side.family == Some(Family::Logical)) {
                return Err(CompileError::new(
                    *at,
                    "'||' has two meanings here; use 'or' or concat()",
                ));
            }
            term = Term::call(symbol, sides, *at)?;
        }
        Ok(term)
    }

    fn signed(&mut self) -> Built {
        let at = self.cursor.peek().at;
        if self.cursor.take("-") {
            return self.nested(Self::signed)?.negative(at);
        } else if self.cursor.take("+") {
            return self.nested(Self::signed)?.into_family(Family::Number);
        }
        let (base, at) = (self.operand()?, self.cursor.peek().at);
        if self.cursor.take("^") {
            Term::call("^", vec![base, self.nested(Self::signed)?], at)
        } else {
            Ok(base)
        }
    }

    fn operand(&mut self) -> Built {
        let &Located { ref token, at } = self.cursor.peek();
        self.cursor.advance();
        match (token, &self.cursor.peek().token) {
            (Token::Symbol("("), _) => {
                let term = self.expression()?;
                self.cursor.expect(")").map(|()| term)
            }
            (Token::Symbol("#"), Token::Number(number)) => {
                self.cursor.advance();
                self.steps.field(&format!("#{number}"), at)
            }
            (Token::Word(name), Token::Symbol("(")) if !name.eq_ignore_ascii_case("case") => {
                self.cursor.advance();
                self.call(&name.to_ascii_lowercase(), at)
            }
            (Token::Word(word), _) => self.word(word, at),
            (Token::Symbol(word @ ("true" | "false" | "null")), _) => Ok(named_constant(word, at)),
            (Token::Number(number), _) => Term::number(number, at),
            (Token::Text(text), _) => Ok(Term::text(text.clone(), at)),
            (Token::DoubleQuoted(text), _) => self.double_quoted(text, at),
            (Token::Field(name), _) => self.steps.field(name, at),
            (Token::Date(date), _) => Term::date(date.trim_start_matches('^'), at),
            _ => {
                self.cursor.next -= 1;
                Err(self.cursor.lacking("a value or a field"))
            }
        }
    }

    /// A field of the table comes before a keyword of the same name.
    fn word(&mut self, word: &str, at: usize) -> Built {
        let keyword = word.to_ascii_lowercase();
        match (&*keyword, &self.cursor.peek().token) {
            ("date" | "timestamp", Token::Text(date)) => {
                self.cursor.advance();
                Term::date(date, at)
            }
            _ if self.steps.knows(word) => {
                self.has_bare_field = true;
                self.steps.field(word, at)
            }
            ("true" | "false" | "null" | "blank", _) => Ok(named_constant(&keyword, at)),
            ("case", _) => self.case(at),
            _ => self.steps.field(word, at).map_err(|error| {
                let before = self.cursor.before_last();
                let may_be_text = matches!(before, Some(Token::Symbol("=" | "<>")));
                let advice = if may_be_text { " (text goes in quotes)" } else { "" };
                CompileError::new(at, error.message + advice)
            }),
        }
    }

    /// What follows the opening bracket of a call.
    fn call(&mut self, name: &str, at: usize) -> Built {
        calls::check_name(name, at)?;
        let end = lexer::end_of_argument(self.cursor.rest());
        let is_aggregate = self.steps.enter(name, end.token == Token::Symbol(","), at)?;
        // SQL's count(*) and count(distinct X).
        let is_count = is_aggregate && name == "count";
        let is_distinct = is_count && !self.steps.knows("distinct") && self.cursor.take("distinct");
        if is_count && self.cursor.take("*") {
            self.cursor.expect(")")?;
            return self.steps.aggregate(name, Vec::new(), "", at);
        }
        let spelling = &self.source[self.cursor.peek().at..end.at];
        let arguments = if self.cursor.take(")") { Vec::new() } else { self.list()? };
        if is_aggregate {
            let name = if is_distinct { "distinct" } else { name };
            self.steps.aggregate(name, arguments, spelling, at)
        } else if is_among(RUNNING, name) {
            self.steps.running(name, arguments, at)
        } else {
            calls::by_name(name, arguments, at)
        }
    }

    /// After a field without quotes, `"CITY"` is as likely to be text as to be a field.
    fn double_quoted(&self, text: &str, at: usize) -> Built {
        match self.steps.knows(text) {
            false => Ok(Term::text(text.to_owned(), at)),
            true if self.has_bare_field && lexer::is_word(text) => Err(CompileError::new(
                at,
                format!("write '{text}' for the text or [{text}] for the field"),
            )),
            true => self.steps.field(text, at),
        }
    }

    /// Expressions with commas between them, and the closing bracket.
    fn list(&mut self) -> Result<Vec<Term>, CompileError> {
        let mut terms = vec![self.expression()?];
        while self.cursor.take(",") {
            terms.push(self.expression()?);
        }
        self.cursor.expect(")").map(|()| terms)
    }

    fn case(&mut self, at: usize) -> Built {
        let subject = if self.cursor.take("when") { None } else { Some(self.expression()?) };
        if subject.is_some() {
            self.cursor.expect("when")?;
        }
        let (mut conditions, mut values) = (Vec::new(), Vec::new());
        while values.is_empty() || self.cursor.take("when") {
            conditions.push(self.expression()?);
            self.cursor.expect("then")?;
            values.push(self.expression()?);
        }
        if self.cursor.take("else") {
            values.push(self.expression()?);
        }
        self.cursor.expect("end")?;
        if let Some(subject) = subject {
            conditions = subject.equals_each(conditions)?;
        }
        Term::choice(conditions, values, at)
    }
}

fn named_constant(word: &str, at: usize) -> Term {
    let logical = |truth| Term::leaf(Node::Constant(Value::Logical(truth)), Family::Logical, at);
    word.parse().map_or(Term::blank(at), logical)
}
