//! The procedures that make a table from others, or from a database.

use std::ffi::OsStr;
use std::path::Path;

use super::Procedure;
use super::call::{Call, only};
use super::cells::NUMBERS_AS_TEXT;
use crate::cli::Args;
use crate::stream::children::{Pipeline, Step};
use crate::stream::paths;
use crate::table::{Error, Result};
use crate::tools::legacy::{self, Database, Modifier, with_options};

const MAIN_KEY: Modifier = Modifier("T1_CLAU#=");
const OTHER_KEY: Modifier = Modifier("T2_CLAU#=");
const MAIN_FIELD: Modifier = Modifier("T1_CAMP#=");
const OTHER_FIELD: Modifier = Modifier("T2_CAMP#=");
const ONE_TO_MANY: Modifier = Modifier("RELACIO_1_N");
const ONLY_LINKED: Modifier = Modifier("NOMES_REG_ENLLAC");
const SORT_FIELD: Modifier = Modifier("CAMP_#=");
const SORT_ORDER: Modifier = Modifier("ORDRE_#=");

/// The values of a numbered modifier, in order. The numbers may have gaps.
fn listed(call: &Call, modifier: Modifier) -> Result<Vec<String>> {
    call.line
        .numbered(modifier)
        .into_values()
        .map(|name| Ok(call.name(Args::utf8(name)?)))
        .collect()
}

/// `dbjoin` with the keys and fields that the modifiers name. `names_all` says that where one
/// table's fields are named, the other gives none unless it is named too.
fn dbjoin(call: &Call, names_all: bool) -> Result<Step> {
    let (main, other) = (listed(call, MAIN_KEY)?, listed(call, OTHER_KEY)?);
    if main.is_empty() || main.len() != other.len() {
        return Err(Error::usage("give as many /T1_CLAU# as /T2_CLAU#, and at least one"));
    }
    let keys: Vec<_> =
        main.iter().zip(other).map(|(main, other)| format!("{main}={other}")).collect();
    let mut step = Step::new("dbjoin").args(["-k", &keys.join(",")]);
    let any_named = call.line.has(MAIN_FIELD) || call.line.has(OTHER_FIELD);
    for (modifier, option) in [(MAIN_FIELD, "--main-fields"), (OTHER_FIELD, "--other-fields")] {
        if call.line.has(modifier) || names_all && any_named {
            step = step.args([option, &listed(call, modifier)?.join(",")]);
        }
    }
    Ok(step)
}

pub(super) const JOIN: Procedure = Procedure {
    parameters: "DBFResultFile MainDBFFile SecondaryDBFFile",
    modifiers: &[MAIN_KEY, OTHER_KEY, MAIN_FIELD, OTHER_FIELD, ONE_TO_MANY, ONLY_LINKED],
    translate: |call| {
        let unless = |modifier, option| (!call.line.has(modifier)).then_some(option);
        let step = dbjoin(call, true)?
            .args(unless(ONLY_LINKED, "--left"))
            .args(unless(ONE_TO_MANY, "--first"));
        Ok(call.to_file(step.args([call.path(1), call.path(2)]), &call.result(0)))
    },
};

pub(super) const COMPLETE: Procedure = Procedure {
    parameters: "DBFFile SecondaryDBFFile",
    modifiers: &[MAIN_KEY, OTHER_KEY, MAIN_FIELD, OTHER_FIELD],
    translate: |call| {
        let step = dbjoin(call, false)?.arg("--complete").args(call.by_element()?);
        Ok(call.to_file(step.args([call.path(0), call.path(1)]), &call.path(0)))
    },
};

pub(super) const FLATTEN: Procedure = Procedure {
    parameters: "DBFResultFile DBFMainTable",
    modifiers: &[],
    translate: |call| {
        Ok(call.to_file(
            Step::new("dbjoin").arg("--rel").arg(call.path(1)).arg("--plain"),
            &call.result(0),
        ))
    },
};

pub(super) const SORT: Procedure = Procedure {
    parameters: "DBFResultFile OriginDBFFile",
    modifiers: &[SORT_FIELD, SORT_ORDER],
    translate: |call| {
        let (fields, orders) = (call.line.numbered(SORT_FIELD), call.line.numbered(SORT_ORDER));
        if let Some(missing) = orders
            .keys()
            .chain(fields.is_empty().then_some(&1))
            .find(|number| !fields.contains_key(number))
        {
            return Err(Error::usage(format!("/CAMP_{missing}= is missing")));
        }
        let mut step = Step::new("dbsort");
        for (number, field) in fields {
            let modifier = match orders.get(&number).map(|order| order.as_encoded_bytes()) {
                None | Some(b"A" | b"a") => "",
                Some(b"D" | b"d") => ":r",
                Some(_) => return Err(Error::usage(format!("/ORDRE_{number} is A or D"))),
            };
            step = step.args(["-k", &format!("{}{modifier}", call.name(Args::utf8(field)?))]);
        }
        Ok(call.to_file(step.arg(call.path(1)), &call.result(0)))
    },
};

pub(super) const CLASSIC: Procedure = Procedure {
    parameters: "ExtendedDBFFile ClassicalDBFFile",
    modifiers: &[],
    translate: |call| {
        Ok(call.to_file(
            call.fitting(Step::new("dbcat")).arg("--classic").arg(call.path(0)),
            &call.result(1),
        ))
    },
};

pub(super) const THESAURUS: Procedure = Procedure {
    parameters: "DBFThesaurusFile DBFFile FieldName",
    modifiers: &[NUMBERS_AS_TEXT],
    translate: |call| {
        let step = with_options(
            Step::new("dbstat").arg("--thesaurus").arg(call.required(2)),
            &call.line,
            &[(NUMBERS_AS_TEXT, "--as-text")],
        );
        Ok(only(step.arg(call.path(1)).arg("-o").arg(call.result(0))))
    },
};

fn is_query(text: &str) -> bool {
    let text = text.trim_start_matches(|first: char| first.is_whitespace() || first == '(');
    let ends_word = |next: char| next.is_whitespace() || "*(\"".contains(next);
    let (first_word, _) = text.split_once(ends_word).unwrap_or_default();
    ["select", "with"].iter().any(|word| word.eq_ignore_ascii_case(first_word))
}

/// `dbodbc` reading a table, a view or a query.
fn reading(database: &OsStr, table: &OsStr) -> Result<Step> {
    let table = legacy::sql(table);
    Ok(Database::new(database)?.step().args([if is_query(&table) { "-q" } else { "-t" }, &table]))
}

pub(super) const FROM_DATABASE: Procedure = Procedure {
    parameters: "DBFFile DBFile [Table]",
    modifiers: &[],
    translate: |call| {
        let is_dbf = |parameter: &OsStr| paths::has_extension(Path::new(parameter), "dbf");
        let (result, database, table) = match call.line.parameters[..] {
            [database, table, result] if is_dbf(result) && !is_dbf(database) => {
                (legacy::path(result), database, table)
            }
            [result, database, table] => (legacy::path(result), database, table),
            [database, table] if !is_dbf(database) && !is_query(&legacy::sql(table)) => (
                legacy::path(
                    format!("{}.dbf", legacy::sql(table).replace(['/', '\\'], "_")).as_ref(),
                ),
                database,
                table,
            ),
            _ => {
                return Err(Error::usage(
                    "name the table to write, the database, and what to read from it",
                ));
            }
        };
        // MiraMon reads neither null flags nor the other types of Visual FoxPro.
        let query = || Ok(reading(database, table)?.arg("--plain"));
        Ok(only(
            Database::new(database)?
                .sheet(Some(table))
                .unwrap_or_else(query)?
                .arg("-o")
                .arg(result),
        ))
    },
};

pub(super) const BETWEEN_DATABASES: Procedure = Procedure {
    parameters: "BDResultFile DBOriginFile OriginTable ResultTable",
    modifiers: &[],
    translate: |call| {
        let load = Database::new(call.required(0))?
            .step()
            .arg("--load")
            .arg(legacy::sql(call.required(3)));
        Ok(vec![Pipeline(vec![reading(call.required(1), call.required(2))?, call.fitting(load)])])
    },
};
