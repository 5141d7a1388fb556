//! The table of formats. Recognising input, `-o`, `--to`, help, completions and the list in
//! `dbtools(7)` all come from it.

use std::path::Path;

use super::print::{self, Frame, Page};
use super::text::TextKind;

/// One format.
#[derive(Debug)]
pub struct Format {
    /// What `--to` calls it.
    pub name: &'static str,
    /// What a file of it is, in a message.
    pub title: &'static str,
    /// Of the formats that share one, the first is written under it.
    pub extensions: &'static [&'static str],
    /// Whether a file that starts with these bytes is of it. Tables and text need none.
    signature: fn(&[u8]) -> bool,
    /// Who reads it.
    pub reading: Reading,
    /// Who writes it.
    pub writing: Writing,
}

/// Who reads a format.
#[derive(Clone, Copy, Debug)]
pub enum Reading {
    /// Every filter.
    Filters,
    /// This tool, which a filter runs as a child.
    Tool(&'static str),
    /// It is compressed: `dbconv` expands it, and the filter reads what was inside.
    Expanded,
    /// None of ours; holds what to do instead, if anything.
    Nobody(&'static str),
}

/// Who writes a format.
#[derive(Clone, Copy, Debug)]
pub enum Writing {
    /// Every filter, as a table.
    Table,
    /// Every filter, in columns that are measured first.
    Aligned,
    /// Every filter, a line at a time.
    Printed(fn(&Page) -> Frame),
    /// This tool, which a filter runs as a child.
    Tool(&'static str),
    /// `dbconv` puts it round a file of another format.
    Compressed,
    /// None of ours.
    Nobody,
}

impl Format {
    /// The most bytes that a signature looks at.
    pub const SIGNATURE_LEN: usize = 72;

    const fn new(
        name: &'static str,
        title: &'static str,
        extensions: &'static [&'static str],
    ) -> Self {
        let (reading, writing) = (Reading::Nobody(""), Writing::Nobody);
        Self { name, title, extensions, signature: |_| false, reading, writing }
    }

    const fn signed(self, signature: fn(&[u8]) -> bool) -> Self {
        Self { signature, ..self }
    }

    const fn read(self, reading: Reading) -> Self {
        Self { reading, ..self }
    }

    const fn written(self, writing: Writing) -> Self {
        Self { writing, ..self }
    }

    /// The format with this name.
    pub fn named(name: &str) -> Option<&'static Self> {
        FORMATS.iter().find(|format| format.name == name)
    }

    /// The format that the extension of `path` promises.
    pub fn of_path(path: &Path) -> Option<&'static Self> {
        FORMATS.iter().find(|format| format.suits(path))
    }

    /// The format that text of this kind is written in.
    pub fn of_text(kind: TextKind) -> Option<&'static Self> {
        Self::named(match kind {
            TextKind::Delimited(b'\t') => "tsv",
            TextKind::Delimited(_) => "csv",
            TextKind::JsonLines => "jsonl",
            TextKind::JsonArray => "json",
        })
    }

    /// The kind of text that it is, if it is one, given any delimiter that is asked for.
    pub fn text_kind(&self, delimiter: Option<u8>) -> Option<TextKind> {
        match self.name {
            "csv" => Some(TextKind::Delimited(delimiter.unwrap_or(b','))),
            "tsv" => Some(TextKind::Delimited(b'\t')),
            "jsonl" => Some(TextKind::JsonLines),
            "json" => Some(TextKind::JsonArray),
            _ => None,
        }
    }

    /// Whether `path` has one of its extensions.
    pub fn suits(&self, path: &Path) -> bool {
        path.extension()
            .is_some_and(|own| self.extensions.iter().any(|it| own.eq_ignore_ascii_case(it)))
    }

    /// The format whose signature an input starts with.
    pub fn recognise(start: &[u8]) -> Option<&'static Self> {
        FORMATS.iter().find(|format| (format.signature)(start))
    }

    /// Why a filter does not read it, unless it does.
    pub fn refusal(&self) -> Option<String> {
        let advice = match self.reading {
            Reading::Filters | Reading::Tool(_) | Reading::Expanded => return None,
            Reading::Nobody("") => String::new(),
            Reading::Nobody(advice) => format!("; {advice}"),
        };
        Some(format!("not a table: it is {}{advice}", self.title))
    }
}

impl PartialEq for Format {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

use Reading::{Filters, Nobody};
use Writing::Printed;

const DBGEOM_IN: Reading = Reading::Tool("dbgeom");
const DBGEOM_OUT: Writing = Writing::Tool("dbgeom");
const DBCONV_IN: Reading = Reading::Tool("dbconv");
const DBCONV_OUT: Writing = Writing::Tool("dbconv");
const OF_A_TABLE: Reading = Nobody("name the table that it goes with");

fn is_layer(start: &[u8], kind: &[u8; 3]) -> bool {
    matches!(start.strip_prefix(kind), Some([b' ', b'1' | b'2', b'.', b'0' | b'1', ..]))
        && start.contains(&0)
}

fn is_feature_collection(start: &[u8]) -> bool {
    let start = start.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(start);
    let squeezed: Vec<u8> = start.iter().copied().filter(|it| !it.is_ascii_whitespace()).collect();
    // The member must be one of the outermost object.
    let outermost =
        squeezed.strip_prefix(b"{").and_then(|it| it.split(|it| b"{}".contains(it)).next());
    outermost.is_some_and(|it| memchr::memmem::find(it, br#""type":"FeatureCollection""#).is_some())
}

/// RFC 7946. A text that does not show its type at once is known by its name.
pub const GEOJSON: Format = Format::new("geojson", "GeoJSON", &["geojson"])
    .signed(is_feature_collection)
    .read(DBGEOM_IN)
    .written(DBGEOM_OUT);

fn is_zip(start: &[u8]) -> bool {
    start.starts_with(b"PK\x03\x04")
}

fn is_sqlite(start: &[u8]) -> bool {
    start.starts_with(b"SQLite format 3\0")
}

/// A table, and what is written where nothing else is asked for.
pub const DBF: Format =
    Format::new("dbf", "a DBF table", &["dbf"]).read(Filters).written(Writing::Table);
/// Aligned columns, as on a terminal.
pub const ALIGNED: Format = Format::new("table", "aligned columns", &[]).written(Writing::Aligned);
/// RFC 4180.
pub const CSV: Format = Format::new("csv", "CSV", &["csv"])
    .read(Filters)
    .written(Printed(print::as_written::csv_frame));
/// Tabs and backslash escapes.
pub const TSV: Format = Format::new("tsv", "TSV", &["tsv"])
    .read(Filters)
    .written(Printed(print::as_written::tsv_frame));

/// An archive of files of other formats.
pub const ZIP: Format = Format::new("zip", "a zip archive or a workbook", &["zip"])
    .signed(is_zip)
    .read(DBCONV_IN)
    .written(DBCONV_OUT);
/// A DBF header and compressed records. Its extension is also that of FoxPro's containers.
pub const DATASUS: Format =
    Format::new("datasus", "a compressed DATASUS table", &[]).read(Reading::Expanded);

/// Where signatures overlap, the more particular one comes first.
pub static FORMATS: &[Format] = &[
    DBF,
    TSV,
    CSV,
    Format::new("excel-csv", "CSV for spreadsheets", &["csv"])
        .read(Filters)
        .written(Printed(print::csv::excel_frame)),
    Format::new("jsonl", "JSON Lines", &["jsonl", "ndjson"])
        .read(Filters)
        .written(Printed(print::as_written::lines_frame)),
    Format::new("json", "a JSON array", &["json"])
        .read(Filters)
        .written(Printed(print::as_written::array_frame)),
    ALIGNED,
    Format::new("record", "a line for each field", &[]).written(Printed(print::record::frame)),
    Format::new("markdown", "Markdown", &["md", "markdown"])
        .written(Printed(print::markup::markdown_frame)),
    Format::new("html", "an HTML page", &["html", "htm"])
        .written(Printed(print::markup::html_frame)),
    Format::new("sql", "a SQL script", &["sql"]).written(Printed(print::script::portable_frame)),
    Format::new("postgres", "a script for PostgreSQL", &["sql"])
        .written(Printed(print::script::postgres_frame)),
    Format::new("mysql", "a script for MySQL", &["sql"])
        .written(Printed(print::script::mysql_frame)),
    // Layers and maps.
    Format::new("shp", "a shapefile", &["shp"])
        .signed(|it| it.starts_with(b"\0\0\x27\x0A"))
        .read(DBGEOM_IN)
        .written(DBGEOM_OUT),
    Format::new("pnt", "a MiraMon layer of points", &["pnt"])
        .signed(|it| is_layer(it, b"PNT"))
        .read(DBGEOM_IN)
        .written(DBGEOM_OUT),
    Format::new("arc", "a MiraMon layer of arcs", &["arc"])
        .signed(|it| is_layer(it, b"ARC"))
        .read(DBGEOM_IN)
        .written(DBGEOM_OUT),
    Format::new("pol", "a MiraMon layer of polygons", &["pol"])
        .signed(|it| is_layer(it, b"POL"))
        .read(DBGEOM_IN)
        .written(DBGEOM_OUT),
    Format::new("nod", "a MiraMon layer of nodes", &["nod"])
        .signed(|it| is_layer(it, b"NOD"))
        .read(DBGEOM_IN),
    Format::new("mmm", "a MiraMon map", &["mmm"]).written(DBGEOM_OUT),
    GEOJSON,
    Format::new("svg", "an SVG picture", &["svg"]).written(DBGEOM_OUT),
    Format::new("gpkg", "a GeoPackage", &["gpkg"])
        .signed(|it| is_sqlite(it) && it.get(68..70) == Some(b"GP"))
        .read(DBCONV_IN)
        .written(DBCONV_OUT),
    // Workbooks, databases and archives.
    Format::new("ods", "an OpenDocument workbook", &["ods"])
        .signed(|it| is_zip(it) && it.get(30..38) == Some(b"mimetype"))
        .read(DBCONV_IN),
    ZIP,
    // Only its parts tell it from any other zip.
    Format::new("xlsx", "an Excel workbook", &["xlsx"]).read(DBCONV_IN).written(DBCONV_OUT),
    Format::new("xls", "an old Excel workbook", &["xls"])
        .signed(|it| it.starts_with(b"\xD0\xCF\x11\xE0"))
        .read(DBCONV_IN),
    Format::new("parquet", "a Parquet file", &["parquet"])
        .signed(|it| it.starts_with(b"PAR1\x15"))
        .read(DBCONV_IN)
        .written(DBCONV_OUT),
    Format::new("sqlite", "an SQLite database", &["sqlite", "sqlite3", "db"])
        .signed(is_sqlite)
        .read(DBCONV_IN)
        .written(DBCONV_OUT),
    Format::new("access", "an Access database", &["mdb", "accdb"])
        .signed(|it| it.starts_with(b"\0\x01\0\0Standard "))
        .read(Reading::Tool("dbodbc")),
    Format::new("gzip", "a gzip file", &["gz"])
        .signed(|it| it.starts_with(b"\x1F\x8B"))
        .read(Reading::Expanded)
        .written(Writing::Compressed),
    Format::new("zstd", "a zstd file", &["zst"])
        .signed(|it| it.starts_with(b"\x28\xB5\x2F\xFD"))
        .read(Reading::Expanded)
        .written(Writing::Compressed),
    DATASUS,
    // What is known only so that it can be refused by name.
    Format::new("xz", "compressed", &["xz"])
        .signed(|it| it.starts_with(b"\xFD7zXZ"))
        .read(Nobody("pipe it through xz -d")),
    Format::new("bzip2", "compressed", &["bz2"])
        .signed(|it| it.starts_with(b"BZh") && it.get(4..7) == Some(b"1AY"))
        .read(Nobody("pipe it through bzip2 -d")),
    Format::new("archive", "an archive", &["7z", "rar", "tar", "tgz"])
        .signed(|it| it.starts_with(b"7z\xBC\xAF") || it.starts_with(b"Rar!\x1A"))
        .read(Nobody("unpack it")),
    Format::new("arrow", "an Arrow file", &["arrow", "feather"])
        .signed(|it| it.starts_with(b"ARROW1\0\0")),
    Format::new("pdf", "a PDF document", &["pdf"]).signed(|it| it.starts_with(b"%PDF-")),
    Format::new("picture", "a picture", &["png", "jpg", "jpeg", "gif", "tif", "tiff"]).signed(
        |it| {
            [&b"\x89PNG"[..], b"\xFF\xD8\xFF", b"II*\0", b"MM\0*"]
                .iter()
                .any(|mark| it.starts_with(mark))
        },
    ),
    Format::new("memo", "a memo file", &["dbt", "fpt", "dct"]).read(OF_A_TABLE),
    Format::new("index", "an index", &["cdx", "mdx", "ndx", "ntx", "shx"]).read(OF_A_TABLE),
    Format::new("package", "a MiraMon package", &["mmz", "mmzx"])
        .read(Nobody("dbmap unpack takes its files out")),
    Format::new(
        "vector",
        "another vector format",
        &["kml", "kmz", "gml", "gpx", "dxf", "topojson", "fgb", "vec"],
    ),
    Format::new(
        "document",
        "another program's document",
        &[
            "xml", "yaml", "yml", "xlsm", "xlsb", "doc", "docx", "odt", "rtf", "avro", "orc",
            "duckdb", "sav", "dta",
        ],
    ),
];

const fn is_written(index: usize) -> bool {
    !matches!(FORMATS[index].writing, Writing::Nobody | Writing::Compressed)
}

/// The names that `--to` takes.
pub static WRITTEN: &[&str] = {
    static LIST: ([&str; FORMATS.len()], usize) = {
        let (mut names, mut count, mut index) = ([""; FORMATS.len()], 0, 0);
        while index < FORMATS.len() {
            if is_written(index) {
                names[count] = FORMATS[index].name;
                count += 1;
            }
            index += 1;
        }
        (names, count)
    };
    LIST.0.split_at(LIST.1).0
};
