//! `gestbd`: GestBD's command line, translated into pipelines of the filters.

mod append;
mod call;
mod cells;
mod fields;
mod records;
mod tables;

use super::dbedit::WIDEN;
use super::legacy::{self, EXPLAIN, Line, Modifier};
use crate::cli::shared::{ENCODING, FORCE, TRUNCATE};
use crate::cli::{Args, Tool};
use crate::stream::children::Pipeline;
use crate::table::{Error, Result};
use call::Call;

/// The tool.
pub static TOOL: Tool = Tool {
    name: "gestbd",
    summary: "run the table procedures of MiraMon's GestBD",
    usage: &["[OPTIONS] N PARAMETER... [/MODIFIER]...", "N"],
    verbs: &[],
    options: &[EXPLAIN, ENCODING, WIDEN, TRUNCATE, FORCE],
    shared: &[],
    epilogue: "N is a procedure from 1 to 29. Alone, it shows that procedure's parameters.\n\n\
        examples:\n  gestbd 4 wells.dbf DEPTH '*'\n  gestbd --explain 15 sorted.dbf wells.dbf /CAMP_1=DEPTH /ORDRE_1=D",
    rewrite: Some(legacy::options_first),
    run,
};

/// One of the numbered procedures.
struct Procedure {
    /// Its parameters, with the optional ones in brackets and `...` if the last ones repeat.
    parameters: &'static str,
    modifiers: &'static [Modifier],
    translate: fn(&Call) -> Result<Vec<Pipeline>>,
}

const PROCEDURES: [Procedure; 29] = [
    records::CHECK,
    records::SINGLE_RECORDS,
    tables::FROM_DATABASE,
    fields::DROP,
    fields::ADD,
    cells::FILL,
    fields::ALTER,
    cells::REPLACE,
    append::APPEND,
    cells::CONCATENATE,
    fields::COPY,
    fields::MOVE,
    cells::SHOW,
    tables::JOIN,
    tables::SORT,
    records::DELETE,
    tables::FLATTEN,
    fields::SPREAD,
    records::DUPLICATE,
    tables::BETWEEN_DATABASES,
    records::PURGE,
    cells::PERCENT,
    tables::COMPLETE,
    cells::FROM_XML,
    cells::RESOLVE,
    records::INSERT,
    tables::CLASSIC,
    cells::RMS,
    tables::THESAURUS,
];

fn run(args: &Args) -> Result<()> {
    let (number, arguments) =
        args.operands().split_first().ok_or_else(|| args.misuse("a procedure number is needed"))?;
    let index = number.to_str().and_then(|number| number.parse::<usize>().ok()?.checked_sub(1));
    let procedure = index.and_then(|index| PROCEDURES.get(index));
    let procedure = procedure.ok_or_else(|| {
        args.misuse(format!("the procedures are 1 to 29, not '{}'", number.display()))
    })?;

    let names: Vec<_> = procedure.parameters.split(' ').collect();
    let required = names.iter().take_while(|name| !name.starts_with('[')).count();
    let line = Line::parse(arguments, procedure.modifiers, required)?;
    let translated = match line.parameters.len() {
        given if given < required => {
            Err(Error::usage(format!("{} is missing", names[given].trim_end_matches('.'))))
        }
        given if given > names.len() && !procedure.parameters.contains("...") => {
            Err(Error::usage("there are too many parameters; quote a * and anything with spaces"))
        }
        _ => (procedure.translate)(&Call { args, line }),
    };
    let with_usage = |error: Error| {
        if error.failure() != crate::table::Failure::Usage {
            return error;
        }
        let modifiers: String =
            procedure.modifiers.iter().map(|modifier| format!(" [/{}]", modifier.0)).collect();
        Error::usage(format!(
            "{error}\nusage: gestbd {} {}{modifiers}",
            number.display(),
            procedure.parameters
        ))
    };
    legacy::carry_out(args, translated.map_err(with_usage)?)
}
