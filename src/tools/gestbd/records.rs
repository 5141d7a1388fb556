//! The procedures that check, remove or add records.

use super::Procedure;
use super::call::{Call, only};
use crate::miramon::rel::{CARDINALITY, Cardinality, MAIN_TABLE, Rel};
use crate::stream::children::{Pipeline, Step};
use crate::table::{Quoted, Result};
use crate::tools::legacy::{Modifier, with_options};

const APPLY: Modifier = Modifier("APLICAR");
const DROP_FIELDS: Modifier = Modifier("ELIMINAR_CAMPS");
const WHOLLY_EQUAL: Modifier = Modifier("REG_TOT_IGUAL");
const WHICH: Modifier = Modifier("REPE=");

fn report(call: &Call, dbpurge: Step) -> Vec<Pipeline> {
    vec![Pipeline(vec![
        dbpurge.arg("--check").arg(call.path(0)),
        Step::new("dbtab").arg("--header"),
    ])]
}

pub(super) const CHECK: Procedure = Procedure {
    parameters: "DBFFile",
    modifiers: &[APPLY],
    translate: |call| {
        let dbpurge = Step::new("dbpurge");
        Ok(if call.line.has(APPLY) {
            call.in_place(dbpurge.arg("--repair"), &[])
        } else {
            report(call, dbpurge)
        })
    },
};

pub(super) const SINGLE_RECORDS: Procedure = Procedure {
    parameters: "DBFFile",
    modifiers: &[APPLY, DROP_FIELDS, WHOLLY_EQUAL, WHICH],
    translate: |call| {
        // Once the fields that vary are gone, the records of an element are wholly equal anyway.
        let drops_fields = call.line.has(DROP_FIELDS);
        let leaves_one = drops_fields || !call.line.has(WHOLLY_EQUAL);
        let keys =
            if leaves_one { format!("={}", call.identifier()?.quoted()) } else { String::new() };
        let dbpurge = Step::new("dbpurge")
            .arg(format!("--duplicates{keys}"))
            .args(drops_fields.then_some("--drop-varying"));
        let dbpurge = with_options(dbpurge, &call.line, &[(WHICH, "--nth")]);
        if !call.line.has(APPLY) {
            return Ok(report(call, dbpurge));
        }
        let mut pipelines = call.in_place(dbpurge, &[]);
        pipelines.extend(one_to_one(call)?.filter(|_| leaves_one).into_iter().flat_map(only));
        Ok(pipelines)
    },
};

/// The run that has the table's REL say that each element has one record, if it says otherwise.
fn one_to_one(call: &Call) -> Result<Option<Step>> {
    let Some(rel) = Rel::of_table(&call.path(0))? else { return Ok(None) };
    let stated =
        rel.ini.value(MAIN_TABLE, CARDINALITY).and_then(|text| Cardinality::parse(text).ok());
    let Some(old) =
        stated.or(rel.identifier().map(|_| Cardinality::ANY)).filter(|old| old.many_children)
    else {
        return Ok(None);
    };
    let new = Cardinality { many_parents: false, many_children: false, ..old };
    let setting = format!("{MAIN_TABLE}.{CARDINALITY}={new}");
    Ok(Some(Step::new("dbmap").args(["meta", "--set", &setting, "-i"]).arg(rel.path())))
}

pub(super) const DELETE: Procedure = Procedure {
    parameters: "DBFFile IniRec [FiRec]",
    modifiers: &[],
    translate: |call| Ok(call.in_place(Step::new("dbpurge").arg("--rows").arg(call.rows(1)?), &[])),
};

pub(super) const DUPLICATE: Procedure = Procedure {
    parameters: "DBFFile IniRec [RecAfter]",
    modifiers: &[],
    translate: |call| {
        let after = call.optional(2).map(|_| call.record(2)).transpose()?;
        let dbedit = Step::new("dbedit").args(["duplicate", call.record(1)?]);
        Ok(call
            .in_place(dbedit.args(after.into_iter().flat_map(|record| ["--after", record])), &[]))
    },
};

pub(super) const PURGE: Procedure = Procedure {
    parameters: "DBFFile",
    modifiers: &[],
    translate: |call| Ok(call.in_place(Step::new("dbpurge"), &[])),
};

pub(super) const INSERT: Procedure = Procedure {
    parameters: "DBFFile IniRec [HowMany]",
    modifiers: &[],
    translate: |call| {
        let dbedit = Step::new("dbedit").args(["insert", &call.record(1)?.replace("last", "end")]);
        Ok(call.in_place(
            dbedit.args(call.optional(2).into_iter().flat_map(|count| ["-n".as_ref(), count])),
            &[],
        ))
    },
};
