//! The options that pick records, which `dbpurge` has too.

use crate::cli::{Args, Opt, shared};
use crate::ops::expr::{CompileError, Expression};
use crate::ops::selection::{Condition, Selection, Stretch};
use crate::stream::Reader;
use crate::table::{Error, Result};

/// `--rows`, `--where` and `--unless`, with the help of one tool.
pub struct Picking {
    /// `--rows RANGE`.
    pub rows: Opt,
    /// `--where EXPR`.
    pub only_where: Opt,
    /// `--unless EXPR`.
    pub unless: Opt,
}

impl Picking {
    /// Whether any of them was typed.
    pub fn is_given(&self, args: &Args) -> bool {
        [&self.rows, &self.only_where, &self.unless].iter().any(|option| args.flag(option))
    }

    /// What they say of the records of `reader`.
    pub fn selection(&self, args: &Args, reader: Reader) -> Result<(Reader, Selection)> {
        if args.values(&self.rows).count() > 1 {
            return Err(Error::usage(
                "--rows takes one range; a condition on recno() picks several",
            ));
        }
        let stretch = args.parsed(&self.rows, Stretch::parse)?;
        self.within(stretch.unwrap_or(Stretch::ALL), args, reader)
    }

    /// What the conditions say of a stretch of the records of `reader`.
    pub fn within(
        &self,
        stretch: Stretch,
        args: &Args,
        reader: Reader,
    ) -> Result<(Reader, Selection)> {
        let mut conditions = Vec::new();
        let kinds: [(_, fn(_) -> _); 2] =
            [(&self.only_where, Condition::Where), (&self.unless, Condition::Unless)];
        for (option, condition) in kinds {
            for source in args.texts(option)? {
                let named = |mistake: CompileError| {
                    Error::usage(format!("--{}: {}", option.long, mistake.shown_in(source)))
                };
                conditions.push(condition(
                    Expression::condition(source, reader.schema()).map_err(named)?,
                ));
            }
        }
        let (reader, rows) = stretch.settle(reader, &shared::budget(args)?.folder)?;
        Ok((reader, Selection { rows, conditions }))
    }
}
