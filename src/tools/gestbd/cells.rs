//! The procedures that change or show cells.

use super::Procedure;
use super::call::Call;
use crate::stream::children::{Pipeline, Step};
use crate::table::calendar::Date;
use crate::table::{Error, Family, Result};
use crate::tools::dbedit::WIDEN;
use crate::tools::dbtab::locale;
use crate::tools::legacy::{Modifier, with_options};

const WHOLE_VALUE: Modifier = Modifier("VALOR_COMPLET");
const IGNORE_CASE: Modifier = Modifier("INSENSIBLE_MAJ");
pub(super) const NUMBERS_AS_TEXT: Modifier = Modifier("TRACTAR_N_COM_C");
const SUM_TO_100: Modifier = Modifier("SUMA_CENT");

fn dbedit(call: &Call, verb: &str) -> Step {
    call.fitting(call.passing(Step::new("dbedit").arg(verb), &WIDEN))
}

pub(super) const FILL: Procedure = Procedure {
    parameters: "DBFFile FieldName IniRec FiRec Value [Increment]",
    modifiers: &[],
    translate: |call| {
        // An increment of nought leaves a constant, which need not be a number.
        let moves = |increment: &&str| !increment.trim_matches(['0', '.']).is_empty();
        let step = call.texts_from(5)?.into_iter().filter(moves).flat_map(|by| ["--step", by]);
        Ok(call.in_place(
            dbedit(call, "fill").arg("--rows").arg(call.rows(2)?).args(step),
            &[
                call.field(1)?.as_ref(),
                shown_date(call)?.as_deref().map_or(call.required(4), AsRef::as_ref),
            ],
        ))
    },
};

/// The Value of 6 as an ISO date, if it is for a date field and is spelled as 13 would print it.
fn shown_date(call: &Call) -> Result<Option<String>> {
    let pattern = locale::date_format().replace("%D", "%m/%d/%y").replace("%y", "%Y");
    let Ok(date) = Date::strptime(pattern, call.required(4).as_encoded_bytes()) else {
        return Ok(None);
    };
    let is_for_dates = call.schema()?.column(call.text(1)?)?.kind.family() == Family::Date;
    Ok((is_for_dates && call.text(4)?.contains(&format!("{:04}", date.year())))
        .then(|| date.to_string()))
}

pub(super) const REPLACE: Procedure = Procedure {
    parameters: "DBFFile FieldName SearchedValue ReplacedValue",
    modifiers: &[WHOLE_VALUE, IGNORE_CASE, NUMBERS_AS_TEXT],
    translate: |call| {
        let options = [
            (WHOLE_VALUE, "--whole"),
            (IGNORE_CASE, "--ignore-case"),
            (NUMBERS_AS_TEXT, "--as-text"),
        ];
        Ok(call.in_place(
            with_options(dbedit(call, "replace"), &call.line, &options),
            &call.line.parameters[1..],
        ))
    },
};

/// A field's name as it is, or `const(text)` as quoted text.
fn part(call: &Call, parameter: &str) -> String {
    let constant =
        parameter.split_at_checked(6).filter(|(opening, _)| opening.eq_ignore_ascii_case("const("));
    match constant.and_then(|(_, rest)| rest.strip_suffix(')')) {
        Some(text) => format!("\"{}\"", text.replace('"', "\"\"")),
        None => call.name(parameter),
    }
}

pub(super) const CONCATENATE: Procedure = Procedure {
    parameters: "DBFFile ResultingField Field...",
    modifiers: &[],
    translate: |call| {
        let parts =
            call.texts_from(2)?.into_iter().map(|it| part(call, it)).collect::<Vec<_>>().join(",");
        Ok(call
            .in_place(dbedit(call, "concat").arg("--as-text"), &[call.required(1), parts.as_ref()]))
    },
};

pub(super) const SHOW: Procedure = Procedure {
    parameters: "DBFFile FieldName IniRec FiRec",
    modifiers: &[],
    translate: |call| {
        // dbtab by itself would pass over a wrong name.
        let keep = Step::new("dbfield").arg("keep").arg(call.field(1)?).arg(call.path(0));
        Ok(vec![Pipeline(vec![keep, Step::new("dbtab").args(["-l", "--rows", &call.rows(2)?])])])
    },
};

pub(super) const PERCENT: Procedure = Procedure {
    parameters: "DBFFile PercentField PartialField TotalField",
    modifiers: &[SUM_TO_100],
    translate: |call| {
        let step = dbedit(call, "percent");
        let step = if call.line.has(SUM_TO_100) {
            let by = if call.has_multiple_records()? { call.by_element()? } else { Vec::new() };
            step.arg("--sum-100").args(by)
        } else {
            step
        };
        Ok(call.in_place(step, &call.line.parameters[1..]))
    },
};

pub(super) const FROM_XML: Procedure = Procedure {
    parameters: "DBFFile XMLFile IniRec FieldName XPath [WhatExtract]",
    modifiers: &[],
    translate: |call| {
        let extract =
            match call.optional(5).map(|letter| letter.to_string_lossy().to_uppercase()).as_deref()
            {
                None | Some("V") => "value",
                Some("N") => "name",
                Some("C") => "count",
                Some(other) => {
                    return Err(Error::usage(format!("WhatExtract is V, N or C, not '{other}'")));
                }
            };
        let step = dbedit(call, "xpath").args([
            "--from-zero",
            "--extract",
            extract,
            "--rows",
            &format!("{}..", call.record(2)?),
        ]);
        Ok(call.in_place(step, &[call.required(3), call.path(1).as_ref(), call.required(4)]))
    },
};

pub(super) const RESOLVE: Procedure = Procedure {
    parameters: "RELFile",
    modifiers: &[],
    translate: |call| Ok(call.in_place(dbedit(call, "resolve").arg("--from-zero"), &[])),
};

pub(super) const RMS: Procedure = Procedure {
    parameters: "DBFFile RMSFieldName [NODATA]",
    modifiers: &[],
    translate: |call| {
        let nodata = call.optional(2).into_iter().flat_map(|value| ["--nodata".as_ref(), value]);
        let dbstat =
            Step::new("dbstat").arg("--rms").arg(call.required(1)).args(nodata).arg(call.path(0));
        Ok(vec![Pipeline(vec![dbstat, Step::new("dbtab").args(["-f", "RMS"])])])
    },
};
