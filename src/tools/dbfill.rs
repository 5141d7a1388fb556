//! `dbfill`: generate related tables from a script.

use std::path::Path;

use crate::cli::shared::{self, ENCODING, FORMATTING, NO_MEMO, OUTPUT, TRUNCATE};
use crate::cli::{Args, Io, Opt, Takes, Tool};
use crate::fill::{self, Generator, Log, MOST_RECORDS, Overrides, Plan, Process, Script};
use crate::stream::windows;
use crate::stream::{parallel, paths};
use crate::table::{Encoding, Error, Result, Shard, notice};

/// Past this many threads, buffers only cost memory.
const MOST_THREADS: usize = 32;

const TABLE: Opt =
    Opt::new("table", "NAME", Takes::Text, "Make the table NAME, not that of the first @GENERATE.")
        .short('t');
const TEXT: Opt = Opt::flag("text", "Print the table in the script's COMMA or FIXED LENGTH form.");
const WRITE: Opt =
    Opt::flag("write", "Write every table, or that of -t, to the file that the script names.")
        .short('w');
const DIRECTORY: Opt = Opt::new(
    "directory",
    "DIR",
    Takes::Folder,
    "Write as -w does, but in DIR, which is made if need be.",
)
.short('C');
const COUNT: Opt = Opt::new(
    "count",
    "COUNT",
    Takes::Text,
    "Make COUNT records for the first @GENERATE. Its children follow.",
)
.short('n');
const SEED: Opt =
    Opt::new("seed", "NUMBER", Takes::Text, "Use this seed, whatever the script says.");
const SHARD: Opt = Opt::new(
    "shard",
    "I/N",
    Takes::Text,
    "Make only part I of N, counted from 1. The parts in order are the whole table.",
);
const THREADS: Opt = Opt::new(
    "threads",
    "N",
    Takes::Text,
    "Work in N threads, not one for each core. The output is the same.",
);
const CHECK: Opt = Opt::flag("check", "Only check the script, as @PROCESS, SYNTAX does.");
const PROMPT: Opt =
    Opt::flag("prompt", "Try field types typed on standard input, as @PROCESS, TEST does.");
const LIKE: Opt = Opt::new(
    "like",
    "TABLE",
    Takes::File,
    "Print a script that imitates TABLE without copying its text.",
);

/// The tool.
pub static TOOL: Tool = Tool {
    name: "dbfill",
    summary: "generate related tables from a script",
    usage: &["[OPTIONS] [-t NAME] [--text] SCRIPT", "[OPTIONS] -w [-C DIR] SCRIPT", "--like TABLE"],
    verbs: &[],
    options: &[TABLE, TEXT, WRITE, DIRECTORY, COUNT, SEED, SHARD, THREADS, CHECK, PROMPT, LIKE],
    shared: &[&[OUTPUT], FORMATTING, &[TRUNCATE, ENCODING, NO_MEMO]],
    epilogue: "examples:\n  dbfill shop.fill | dbtab\n  dbfill -n 1000000 -t orders --text shop.fill\n  dbfill -w -C data shop.fill\n\ndbfill(5) describes scripts.",
    rewrite: None,
    run,
};

fn run(args: &Args) -> Result<()> {
    args.at_most_one(&[&LIKE, &CHECK, &PROMPT])?;
    for writing in [&WRITE, &DIRECTORY] {
        args.at_most_one(&[writing, &OUTPUT, &LIKE])?;
    }
    for (formatting, own_form) in
        FORMATTING.iter().flat_map(|it| [&WRITE, &DIRECTORY, &TEXT, &LIKE].map(|own| (it, own)))
    {
        args.at_most_one(&[formatting, own_form])?;
    }
    let input = match (args.path(&LIKE), args.operands()) {
        (Some(table), []) => table,
        (None, [script]) => Path::new(script),
        (None, []) => return Err(args.misuse("SCRIPT is missing")),
        (_, [.., extra]) => {
            return Err(args.misuse(format!("unexpected argument '{}'", extra.display())));
        }
    };
    if args.path(&OUTPUT).is_some_and(|output| paths::same_file(output, input)) {
        return Err(Error::usage("the output would replace this file; name another").in_file(input));
    }
    if args.flag(&LIKE) {
        let script = fill::imitate(&mut Io::reader(args, Some(input))?)?;
        let mut outlet = Io::destination(args, &[])?.outlet()?;
        return outlet.write(script.as_bytes()).and_then(|()| outlet.finish());
    }
    let log = Log::default();
    log.close(run_script(args, input, &log))
}

fn overrides(args: &Args) -> Result<Overrides> {
    let count = args.number(&COUNT)?;
    if count > Some(MOST_RECORDS) {
        return Err(Error::usage(format!("--count: a table has at most {MOST_RECORDS} records")));
    }
    let process = args
        .flag(&CHECK)
        .then_some(Process::Syntax)
        .or(args.flag(&PROMPT).then_some(Process::Test));
    Ok(Overrides { seed: args.number(&SEED)?, count, process })
}

fn run_script(args: &Args, path: &Path, log: &Log) -> Result<()> {
    let (overrides, shard) = (overrides(args)?, args.parsed(&SHARD, Shard::parse)?);
    let threads = args
        .number::<std::num::NonZeroUsize>(&THREADS)?
        .map_or_else(parallel::threads, usize::from);
    let path = windows::follow(Path::new(""), path.as_os_str());
    let mut script =
        Script::read(&path, args.parsed(&ENCODING, Encoding::parse)?, args.path(&DIRECTORY), log)?;
    let plan = fill::compile(&script, overrides)?;
    match plan.process {
        Process::Syntax => Ok(()),
        Process::Test => fill::try_field_types(&mut script, overrides),
        Process::Run => {
            let generator =
                Generator::new(&plan, log, threads.min(MOST_THREADS), shared::fit(args));
            generate(args, &plan, &generator, shard)
        }
    }
}

fn generate(args: &Args, plan: &Plan, generator: &Generator, shard: Option<Shard>) -> Result<()> {
    let named = args.text(&TABLE)?;
    let table = plan.table(named)?;
    if let Some(seed) = plan.chosen_seed {
        let purpose =
            if shard.is_some() { "must be given to the other shards" } else { "repeats this run" };
        notice::warn(Error::data(format!(
            "the script has no @RANDOM SEED; --seed {seed} {purpose}"
        )));
    }
    let shard = shard.unwrap_or(Shard::WHOLE);
    if args.flag(&WRITE) || args.flag(&DIRECTORY) {
        generator.write_files(named.map(|_| table), shard)
    } else {
        generator.stream(table, shard, args.flag(&TEXT), Io::destination(args, &[])?)
    }
}
