//! The procedures that check, remove or add records.

use super::Procedure;
use super::call::{Call, GRAPHIC_ID};
use crate::stream::children::{Pipeline, Step};
use crate::tools::legacy::Modifier;

const APPLY: Modifier = Modifier("APLICAR");
const DROP_FIELDS: Modifier = Modifier("ELIMINAR_CAMPS");
const WHOLLY_EQUAL: Modifier = Modifier("REG_TOT_IGUAL");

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
    modifiers: &[APPLY, DROP_FIELDS, WHOLLY_EQUAL],
    translate: |call| {
        // Once the fields that vary are gone, the records of an element are wholly equal anyway.
        let drops_fields = call.line.has(DROP_FIELDS);
        let keys = if call.line.has(WHOLLY_EQUAL) && !drops_fields {
            String::new()
        } else {
            format!("={GRAPHIC_ID}")
        };
        let dbpurge = Step::new("dbpurge")
            .arg(format!("--duplicates{keys}"))
            .args(drops_fields.then_some("--drop-varying"));
        Ok(if call.line.has(APPLY) { call.in_place(dbpurge, &[]) } else { report(call, dbpurge) })
    },
};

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
