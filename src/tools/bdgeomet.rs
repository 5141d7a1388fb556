//! `bdgeomet`: BDGeomet's command line, as a pipeline of `dbodbc` and `dbgeom`.

use std::ffi::OsStr;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;

use super::legacy::{self, Database, EXPLAIN, Line, Modifier};
use crate::cli::shared::ENCODING;
use crate::cli::{Args, Tool};
use crate::geom::ID_FIELD;
use crate::stream::children::{Pipeline, Step};
use crate::stream::paths;
use crate::table::{Error, Result, notice};

const X: Modifier = Modifier("CAMPX=");
const Y: Modifier = Modifier("CAMPY=");
const Z: Modifier = Modifier("CAMPZ[=]");
const WKT: Modifier = Modifier("CAMPWKT=");
const ID: Modifier = Modifier("CAMPID=");
const ODBC: Modifier = Modifier("ODBC");
const TABLE: Modifier = Modifier("TAULA=");
const SQL: Modifier = Modifier("SQL=");
const LINK: Modifier = Modifier("LLIGAM");
const NO_TOPOLOGY: Modifier = Modifier("NO_ESTRUCTURAR");
const TOLERANCE: Modifier = Modifier("TOLERANCIA=");
const DMS: Modifier = Modifier("GMS");
const CRS: Modifier = Modifier("PROJECCIO=");
const DEBUG: Modifier = Modifier("DEBUG");
const SLOW: Modifier = Modifier("CONSULTA_LENTA");
const POINTS: Modifier = Modifier("PUNTS");
const LINES: Modifier = Modifier("ARCS");
const POLYGONS: Modifier = Modifier("POLS");
const MODIFIERS: &[Modifier] = &[
    X,
    Y,
    Z,
    WKT,
    ID,
    ODBC,
    TABLE,
    SQL,
    LINK,
    NO_TOPOLOGY,
    TOLERANCE,
    DMS,
    CRS,
    DEBUG,
    SLOW,
    POINTS,
    LINES,
    POLYGONS,
];

/// The tool.
pub static TOOL: Tool = Tool {
    name: "bdgeomet",
    summary: "make vector layers from a table, with BDGeomet's command line",
    usage: &[
        "INPUT OUTPUT.pnt /CAMPX=FIELD /CAMPY=FIELD [MODIFIERS]",
        "INPUT OUTPUT.mmm /CAMPWKT=FIELD [MODIFIERS]",
        "INPUT.pol OUTPUT.pnt [MODIFIERS]",
    ],
    verbs: &[],
    options: &[EXPLAIN, ENCODING],
    shared: &[],
    epilogue: "modifiers:\n  \
        /CAMPX= /CAMPY= /CAMPZ[=] /GMS /CAMPWKT= /PUNTS /ARCS /POLS /PROJECCIO=\n  \
        /ODBC /TAULA= /SQL= /CONSULTA_LENTA /LLIGAM /CAMPID=\n  \
        /NO_ESTRUCTURAR /TOLERANCIA= /DEBUG\n\n\
        examples:\n  bdgeomet wells.dbf wells.pnt /CAMPX=LON /CAMPY=LAT\n  \
        bdgeomet survey.dsn plots.mmm /TAULA=plots /CAMPWKT=outline /POLS",
    rewrite: Some(legacy::options_first),
    run,
};

fn run(args: &Args) -> Result<()> {
    let line = Line::parse(args.operands(), MODIFIERS, 0)?;
    let [input, output] = line.exactly(args, ["InputFile", "OutputFile"])?;
    line.exclude(NO_TOPOLOGY, TOLERANCE)?;
    line.exclude(TABLE, SQL)?;
    let file = match input {
        _ if input == "-" => input.into(),
        _ if [TABLE, SQL, ODBC].into_iter().any(|modifier| line.has(modifier)) => {
            legacy::path(input)
        }
        _ => legacy::table(input),
    };
    let is_table = input == "-"
        || ["dbf", "csv", "tsv", "txt", "jsonl"].iter().any(|own| paths::has_extension(&file, own));
    let polygons = polygon_layer(&line, &file);
    let is_labels = polygons.is_some();
    let (reading, writing) = if let Some(layer) = polygons {
        (None, labels(&line, &layer)?)
    } else if is_table && !line.has(SQL) {
        (None, geometries(&line, Step::new("dbgeom").arg(&file))?)
    } else {
        from_database(&line, &Database::new(input)?).map(|[from, to]| (Some(from), to))?
    };
    let keeps_ids = !is_labels && !line.has(LINK) && (reading.is_some() || may_have_ids(&file));
    let writing = writing.args(keeps_ids.then_some("--keep-ids"));
    let output = legacy::path_or(output, if line.has(WKT) { "mmm" } else { "pnt" });
    let topology = [(NO_TOPOLOGY, "--no-topology"), (TOLERANCE, "--tolerance")];
    let writing = legacy::with_options(writing, &line, &topology).arg("-o").arg(&output);
    let pipeline = Pipeline(reading.into_iter().chain([writing]).collect());
    if line.has(DEBUG) {
        notice::warn(Error::data(format!("running {pipeline}")));
    }
    legacy::carry_out(args, vec![pipeline])?;
    if !line.has(CRS) && !is_labels {
        legacy::mention_plane(args, &output, "/PROJECCIO= names one");
    }
    Ok(())
}

/// Whether the header or the headings of a table may name `ID_GRAFIC`. A pipe cannot be looked at.
fn may_have_ids(table: &Path) -> bool {
    let mut start = Vec::new();
    let read = |file: File| file.take(4 << 20).read_to_end(&mut start);
    if !table.is_file() || File::open(table).and_then(read).is_err() {
        return table == Path::new("-") || table.exists();
    }
    // UTF-16 has a nought beside each letter.
    start.retain(|&byte| byte != 0);
    start.to_ascii_uppercase().contains_str(ID_FIELD)
}

/// The input if it is a POL, or the POL whose table it is, as `xP.dbf` is of `x.pol`, unless the
/// line names fields of that table.
fn polygon_layer(line: &Line, input: &Path) -> Option<PathBuf> {
    if paths::has_extension(input, "pol") {
        return Some(input.to_owned());
    }
    let stem = input.file_stem()?.to_str()?.strip_suffix(['P', 'p'])?;
    let wants_labels = paths::has_extension(input, "dbf") && !line.has(X) && !line.has(WKT);
    paths::companion(&input.with_file_name(format!("{stem}.dbf")), "pol").filter(|_| wants_labels)
}

/// The label points of a polygon layer, which needs no field named and has its own reference system.
fn labels(line: &Line, layer: &Path) -> Result<Step> {
    match [WKT, TABLE, SQL, LINK].into_iter().find(|&modifier| line.has(modifier)) {
        Some(modifier) => Err(Error::usage(format!("{modifier} does not go with a POL file"))),
        None => Ok(Step::new("dbgeom").arg(layer).arg("--labels")),
    }
}

/// Adds to a run of `dbgeom` where the geometries are and which fields go with them.
fn geometries(line: &Line, step: Step) -> Result<Step> {
    [X, Y, DMS].into_iter().try_for_each(|modifier| line.exclude(WKT, modifier))?;
    if !(line.has(WKT) || line.has(X) && line.has(Y)) {
        return Err(Error::usage("name the fields with /CAMPX= and /CAMPY=, or with /CAMPWKT="));
    } else if !line.has(WKT) && line.has(Z) && line.value(Z).is_none() {
        return Err(Error::usage("/CAMPZ needs a field, unless heights come from /CAMPWKT="));
    }
    let options = [
        (X, "-x"),
        (Y, "-y"),
        (WKT, "--wkt"),
        (DMS, "--dms"),
        (POINTS, "--points"),
        (LINES, "--lines"),
        (POLYGONS, "--polygons"),
        (CRS, "--crs"),
    ];
    let step = legacy::with_options(step, line, &options);
    let step = match line.value(Z) {
        Some(field) => step.arg("-z").arg(field),
        None if line.has(WKT) && !line.has(Z) => step.arg("--no-z"),
        None => step,
    };
    match (line.has(LINK), line.value(ID)) {
        (true, Some(field)) => Ok(step.arg("--link").arg(field)),
        (true, None) => Err(Error::usage("/LLIGAM needs the identifier field; add /CAMPID=")),
        (false, _) => Ok(step),
    }
}

fn from_database(line: &Line, database: &Database) -> Result<[Step; 2]> {
    let sql = line.value(SQL).map(legacy::sql);
    let wanted = match (line.value(TABLE), &sql) {
        (Some(table), _) => Ok(("-t", "--link-table", table)),
        (_, Some(sql)) => Ok(("-q", "--link-query", OsStr::new(sql))),
        _ => Err(Error::usage("say what to read of the database, with /TAULA= or /SQL=")),
    };
    let sheet = database.sheet(wanted.as_ref().ok().map(|(.., rows)| *rows)).transpose()?;
    let (option, link_option, rows) = match (wanted, &sheet) {
        (Err(_), Some(first)) if !line.has(LINK) => {
            return Ok([first.clone(), geometries(line, Step::new("dbgeom"))?]);
        }
        (wanted, _) => wanted?,
    };
    let mut writing = geometries(line, Step::new("dbgeom"))?;
    if sheet.is_none() {
        writing = writing.arg("--classic");
    }
    if line.has(LINK) {
        writing = writing.arg("--link-source").arg(&database.source).arg(link_option).arg(rows);
    }
    let query = database.step().arg(option).arg(rows).arg("--plain");
    Ok([sheet.unwrap_or(legacy::with_options(query, line, &[(SLOW, "--row-by-row")])), writing])
}
