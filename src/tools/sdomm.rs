//! `sdomm`: SDOMM's command line, as pipelines of `dbodbc` and `dbgeom`.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use super::legacy::{self, Database, EXPLAIN, Line, Modifier};
use crate::cli::shared::ENCODING;
use crate::cli::{Args, Tool};
use crate::format::ini;
use crate::miramon::rel::{self, Rel};
use crate::stream::children::{Pipeline, Step};
use crate::stream::paths;
use crate::table::{Error, Quoted, Result, notice};

const SORTED: Modifier = Modifier("ORDENAR_LLISTA");
const KINDS: Modifier = Modifier("MOSTRA_TIPUS_CAPA");
const LIST_FILE: Modifier = Modifier("NOM_FITXER_LLISTA_CAPES=");
const REL_FILE: Modifier = Modifier("NOM_REL_DE_CAPA=");
const MIN_AREA: Modifier = Modifier("AREA_MIN=");
const MIN_RATIO: Modifier = Modifier("AREA_PERI_MIN=");
const SLIVER_TEST: Modifier = Modifier("NEXE_CRITERIS=");
const MERGE: Modifier = Modifier("FONDRE=");
const INHERIT: Modifier = Modifier("ATRIB_ELIM=");
const ALGORITHM: Modifier = Modifier("ALGORISME=");
const SIMPLIFY: Modifier = Modifier("SIMPLIFICA_VERTEXS");
/// The modifiers that only mean something when topology is built.
const STRUCTURING: [Modifier; 4] = [MERGE, INHERIT, ALGORITHM, SIMPLIFY];

/// The tool.
pub static TOOL: Tool = Tool {
    name: "sdomm",
    summary: "import Oracle Spatial and PostGIS layers, with SDOMM's command line",
    usage: &[
        "0 DSN LIST.ini [MODIFIERS]",
        "{1 | 2} DSN LAYER OUTPUT [MODIFIERS]",
        "3 DSN LAYER OUTPUT.rel [MODIFIERS]",
    ],
    verbs: &[],
    options: &[EXPLAIN, ENCODING],
    shared: &[],
    epilogue: "0 lists the layers, 1 imports one with topology, 2 without, and 3 writes its REL.\n\n\
        modifiers:\n  \
        /ORDENAR_LLISTA /MOSTRA_TIPUS_CAPA /NOM_FITXER_LLISTA_CAPES= /NOM_REL_DE_CAPA=\n  \
        /AREA_MIN= /AREA_PERI_MIN= /NEXE_CRITERIS= /FONDRE= /ATRIB_ELIM=\n  \
        /ALGORISME= /SIMPLIFICA_VERTEXS\n\n\
        examples:\n  sdomm 0 gis.dsn layers.ini /MOSTRA_TIPUS_CAPA\n  \
        sdomm 1 gis.dsn PLOTS plots.pol /AREA_MIN=0.5",
    rewrite: Some(legacy::options_first),
    run,
};

fn run(args: &Args) -> Result<()> {
    let (option, rest) =
        args.operands().split_first().ok_or_else(|| args.misuse("the option is missing"))?;
    // The manual has this one modifier without its slash.
    let slashed =
        |word: &OsString| match word.to_str().and_then(|word| ini::after(word, MIN_AREA.0)) {
            Some(value) => format!("{MIN_AREA}={value}").into(),
            None => word.clone(),
        };
    let rest = &rest.iter().map(slashed).collect::<Vec<_>>();
    let listing = [SORTED, KINDS, LIST_FILE];
    let pipelines = match option.to_str() {
        Some("0") => {
            let line = Line::parse(rest, &[SORTED, KINDS], 0)?;
            let [dsn, list] = line.exactly(args, ["nameDSN", "fileInfo"])?;
            vec![layer_list(&line, &Database::new(dsn)?, list)?]
        }
        Some("3") => {
            let line = Line::parse(rest, &listing, 0)?;
            let [dsn, layer, rel] = line.exactly(args, ["nameDSN", "layerSDO", "relLayer"])?;
            side_files(&line, &Database::new(dsn)?, layer, Some(rel))?
        }
        Some(option @ ("1" | "2")) => {
            let importing = [REL_FILE, MIN_AREA, MIN_RATIO, SLIVER_TEST];
            let line = Line::parse(rest, &[&listing[..], &importing, &STRUCTURING].concat(), 0)?;
            let [dsn, layer, output] =
                line.exactly(args, ["nameDSN", "layerSDO", "layerMiraMon"])?;
            let database = Database::new(dsn)?;
            let reading = database.step().arg("--layer").arg(layer).arg("--plain");
            let output = legacy::path_or(output, "mmm");
            let may_be_points =
                !["arc", "pol"].iter().any(|other| paths::has_extension(&output, other));
            let fusing = (option == "1" && may_be_points).then_some("--tolerance=rounding");
            let writing = writing(&line, option == "1")?.args(fusing).arg("-o").arg(&output);
            let mut pipelines = side_files(&line, &database, layer, line.value(REL_FILE))?;
            pipelines.push(Pipeline(vec![reading, writing]));
            legacy::carry_out(args, pipelines)?;
            legacy::mention_plane(
                args,
                &output,
                "give the layer an SRID, or its REL a system with dbmap meta --set",
            );
            return Ok(());
        }
        _ => return Err(args.misuse("the first parameter is 0, 1, 2 or 3")),
    };
    legacy::carry_out(args, pipelines)
}

/// The name of a file whose extension tells `dbodbc` what to write.
fn file_ending_in(written: &OsStr, extension: &str) -> Result<PathBuf> {
    let file = legacy::path_or(written, extension);
    if !paths::has_extension(&file, extension) {
        return Err(Error::usage(format!("the name must end in .{extension}")).in_file(file));
    }
    Ok(file)
}

fn layer_list(line: &Line, database: &Database, file: &OsStr) -> Result<Pipeline> {
    let options = [(SORTED, "--sorted"), (KINDS, "--kinds")];
    let step = legacy::with_options(database.step().arg("--layers"), line, &options);
    Ok(Pipeline(vec![step.arg("-o").arg(file_ending_in(file, "ini")?)]))
}

/// The runs that write the list of layers and the layer's REL, if they are wanted.
fn side_files(
    line: &Line,
    database: &Database,
    layer: &OsStr,
    rel: Option<&OsStr>,
) -> Result<Vec<Pipeline>> {
    let list = line.value(LIST_FILE).map(|file| layer_list(line, database, file));
    let rel = rel.map(|file| {
        let step = database.step().arg("--layer").arg(layer);
        Ok(Pipeline(vec![step.arg("-o").arg(file_ending_in(file, "rel")?)]))
    });
    list.into_iter().chain(rel).collect()
}

/// The run of `dbgeom`, without its output.
fn writing(line: &Line, with_topology: bool) -> Result<Step> {
    // All that `--truncate` can lose here is measures, which MiraMon has no place for.
    let step = Step::new("dbgeom").args(["--wkt", "GEOMETRY", "--truncate"]);
    let limits = [(MIN_AREA, "--min-area"), (MIN_RATIO, "--min-ratio")];
    let mut step = legacy::with_options(step, line, &limits);
    if let Some(join) = line.choice(SLIVER_TEST, &[("AND", "and"), ("OR", "or")])? {
        step = step.args(["--sliver-test", join]);
    }
    if let Some(rel) = line.value(REL_FILE) {
        step = step.args(descriptors(&legacy::path_or(rel, "rel"))?);
    }
    let structuring = structuring(line)?;
    if with_topology {
        return Ok(step.args(structuring));
    }
    for modifier in STRUCTURING.into_iter().filter(|&modifier| line.has(modifier)) {
        notice::warn(Error::data(format!(
            "{modifier} is ignored, since option 2 builds no topology"
        )));
    }
    Ok(step.arg("--no-topology"))
}

fn structuring(line: &Line) -> Result<Vec<&'static str>> {
    let rules = [("FRONTERA_MES_LLARGA", "border"), ("POL_GRAN", "largest")];
    let algorithms = [("ESCOMBRATGE", "sweep"), ("DIRECTE", "direct"), ("AUTOMATIC", "auto")];
    let mut options = Vec::new();
    options.extend(line.choice(MERGE, &rules)?.into_iter().flat_map(|rule| ["--merge-into", rule]));
    options.extend(line.choice(INHERIT, &[("0", None), ("1", Some("--inherit"))])?.flatten());
    options.extend(
        line.choice(ALGORITHM, &algorithms)?.into_iter().flat_map(|name| ["--algorithm", name]),
    );
    options.extend(line.has(SIMPLIFY).then_some("--simplify"));
    Ok(options)
}

/// `--describe` for each field that a user has labelled in the layer's REL.
fn descriptors(path: &Path) -> Result<Vec<String>> {
    if !path.exists() {
        return Ok(Vec::new());
    }
    let (rel, prefix) = (Rel::open(path)?, rel::field_section(""));
    let described = |field: &str| {
        let label = rel.descriptor(field).filter(|label| *label != field)?;
        Some(["--describe".to_owned(), format!("{}={label}", field.quoted())])
    };
    let fields = rel.ini.sections().filter_map(|section| ini::after(section, &prefix));
    Ok(fields.filter_map(described).flatten().collect())
}
