//! How a thing is done here, for those who ask for it in the words of another tool.

/// For some of our tools, or all if none is named: the words that people try, and the answer.
struct Advice {
    tools: &'static str,
    tried: &'static str,
    answer: &'static str,
}

const fn of(tools: &'static str, tried: &'static str, answer: &'static str) -> Advice {
    Advice { tools, tried, answer }
}

const fn any(tried: &'static str, answer: &'static str) -> Advice {
    of("", tried, answer)
}

/// The first that applies is given. Words come from sort(1), join(1), head(1), csvkit, Miller and xan.
const ADVICE: &[Advice] = &[
    of("dbsort", "-r --reverse --desc --descending", "a key is reversed with :r, as in -k PRICE:r"),
    of(
        "dbsort",
        "-n -g -N --numeric --numeric-sort --general-numeric-sort",
        "numbers sort by value anyway, and -k CODE:n reads text as a number",
    ),
    of("dbsort", "-f --ignore-case", "a key ignores case and accents with :i, as in -k NAME:i"),
    of(
        "dbsort",
        "-V --version-sort --natural",
        "a key is in natural order with :v, as in -k NAME:v",
    ),
    of("dbsort", "-s --stable", "the sort is always stable, and -k names its keys"),
    of("dbsort", "-C", "--check tells whether a table is sorted"),
    of("dbsort", "-R --random-sort", "dbcat --sample N picks records at random"),
    of("dbsort", "--buffer-size", "-S SIZE limits the memory"),
    of("dbsort", "--temporary-directory", "-T DIR names the folder for temporary files"),
    of(
        "dbsort",
        "--columns --fields --field --select --keys",
        "-k names the keys, and dbfield keep FIELDS chooses fields",
    ),
    of("dbsort", "--limit --head --first", "--top N keeps the first N"),
    of(
        "dbsort",
        "--group --groupby --group-by",
        "--top N --by KEYS keeps the first N of each group",
    ),
    of("dbjoin", "-j -c -l -r --on --by --using --columns", "-k A=B names the key in each table"),
    of("dbjoin", "-a --outer --ul --ur", "--left or --full keeps records that have no match"),
    of("dbjoin", "-v --np", "--anti gives the records that have no match"),
    of("dbjoin", "--right", "swap the tables, and use --left"),
    of("dbjoin", "--inner", "an inner join is the default"),
    of("dbjoin", "--ignore-case", "a key ignores case and accents with :i, as in -k NAME:i"),
    of("dbjoin", "-f --fields --select", "--main-fields and --other-fields choose the fields"),
    of(
        "dbpurge",
        "-v --invert-match --keep --filter",
        "--unless EXPR keeps the records for which EXPR is true, and --where EXPR removes them",
    ),
    of("dbfield", "cut select", "dbfield keep FIELDS chooses fields"),
    of("dbfield", "remove delete rm", "dbfield drop FIELDS removes fields"),
    of("dbfield", "reorder", "dbfield move FIELDS puts fields in another place"),
    of(
        "dbfield",
        "melt gather reshape",
        "dbfield unpivot makes a wide table long, and dbfield pivot does the reverse",
    ),
    of(
        "dbfield",
        "nest split unnest",
        "dbfield explode FIELD SEPARATOR makes a record of each item",
    ),
    of("dbfield", "cast convert retype", "dbfield alter NAME:TYPE changes a type"),
    of("dbfield", "list names", "dbtab /s lists the fields"),
    of(
        "dbedit dbfield",
        "put map mutate set",
        "dbedit add 'NEW = EXPR' makes a field, and dbedit set changes one",
    ),
    of(
        "dbcat dbtab",
        "-n",
        "dbcat --rows 1..N gives the first N records, and dbedit add 'N = row_number()' numbers them",
    ),
    of("dbcat", "-g --group --filenames", "--source FIELD adds the name of each record's input"),
    of(
        "dbstat",
        "--count --min --max --sum --mean --median",
        "--stats LIST chooses the statistics, as in --stats sum,median",
    ),
    of("dbstat", "-g -k --key --group --groupby --group-by", "--by KEYS makes the groups"),
    any(
        "--where --filter --grep --match --regex",
        "dbpurge --unless EXPR keeps the records for which EXPR is true",
    ),
    any("--unless", "dbpurge --where EXPR removes the records for which EXPR is true"),
    any("--head --limit --top --rows --first", "dbcat --rows 1..N gives the first N records"),
    any(
        "--skip --offset",
        "dbcat --rows N.. starts at record N, and --skip-lines N passes over lines above a table",
    ),
    any("--tail --last", "dbcat --tail N gives the last N records"),
    any("--sample --random --shuffle", "dbcat --sample N picks records at random"),
    any(
        "--sort --sort-by --order --order-by --reverse",
        "dbsort -k FIELD sorts, and dbsort -k FIELD:r in reverse",
    ),
    any(
        "-u --unique --uniq --distinct --dedup --duplicates",
        "dbpurge --duplicates removes repeated records",
    ),
    any(
        "--count --stats --sum --mean --median --group-by --groupby",
        "dbstat counts and summarises, for each group with --by KEYS",
    ),
    any("--frequency --freq", "dbstat --frequency counts each value"),
    any("--join", "dbjoin -k KEY joins two tables"),
    any("--append", "dbcat --append TABLE adds records to a table"),
    any("--split --split-by --partition", "dbcat --split-by KEYS writes a file for each key"),
    any("--union", "dbcat --union joins tables whose fields differ"),
    any("--to-encoding", "dbcat --to-encoding NAME converts the text of a table"),
    any("--names --structure --describe", "dbtab /s lists the fields"),
    any("-c -f --columns --fields --select --cut", "dbfield keep FIELDS chooses fields"),
    any("-C --not-columns --exclude --drop", "dbfield drop FIELDS removes fields"),
    any(
        "-t -d -F --tabs --sep --separator --field-separator --fs --ifs",
        "the delimiter of text input is recognised, and --delimiter CHAR settles it",
    ),
    any("-D --ofs --output-delimiter", "--out-delimiter CHAR sets the delimiter of CSV output"),
    any(
        "-H --no-headers --no-header-row --implicit-csv-header",
        "--no-header reads text that has no headings",
    ),
    any("-I --no-inference", "--all-text takes no column for numbers or dates"),
    any("-e --charset --codepage", "--encoding NAME names the encoding of the input"),
    any(
        "--from --icsv --itsv --ijson --ijsonl",
        "input is recognised by its content, so just name the file",
    ),
    any(
        "--format --csv --tsv --json --jsonl --ocsv --otsv --ojson --ojsonl --c2j --c2t",
        "--to FORMAT chooses the output, as in --to csv",
    ),
    any("--pretty --opprint --c2p pprint pretty", "--to table prints aligned columns"),
    any("--vertical --oxtab xtab vertical flatten", "--to record prints a line for each field"),
    any("--parallel --threads --jobs", "all cores are used anyway, and taskset(1) limits them"),
];

/// `; ` and how `tool` or its fellows do what `typed` asks for, if that is known.
pub(super) fn advise(tool: &str, typed: &str) -> Option<String> {
    let has = |words: &str, wanted: &str| words.split(' ').any(|word| word == wanted);
    let applies =
        |it: &&Advice| (it.tools.is_empty() || has(it.tools, tool)) && has(it.tried, typed);
    ADVICE.iter().find(applies).map(|advice| format!("; {}", advice.answer))
}
