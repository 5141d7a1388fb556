//! The parts of the man pages that are made from the tables of options and of formats.

use super::{Opt, Tool};
use crate::format::registry::FORMATS;
use crate::format::{Format, Reading, Writing};

fn roff(text: &str) -> String {
    text.replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq")
}

/// A tagged paragraph, in short source lines that cannot be taken for requests.
fn entry(term: &str, description: &str) -> String {
    let mut text = format!(".TP\n\\fB{}\\fR", roff(term));
    let mut room = 0;
    for word in roff(description).split_whitespace() {
        if word.len() >= room {
            text += if word.starts_with('.') { "\n\\&" } else { "\n" };
            room = 76;
        } else {
            text.push(' ');
        }
        text += word;
        room = room.saturating_sub(word.len() + 1);
    }
    text + "\n"
}

fn entries<'a>(options: impl IntoIterator<Item = &'a Opt>) -> String {
    options.into_iter().map(|option| entry(&option.synopsis(), &option.description())).collect()
}

/// The verbs and the options, in roff.
pub fn options_section(tool: &Tool) -> String {
    let mut text = String::from(if tool.verbs.is_empty() { "" } else { ".SH VERBS\n" });
    for verb in tool.verbs {
        text += &entry(&format!("{} {}", verb.name, verb.operands), verb.help);
        if !verb.options.is_empty() {
            text += &format!(".RS\n{}.RE\n", entries(verb.options));
        }
    }
    format!(
        "{text}.SH OPTIONS\n{}.SS Shared options\n{}",
        entries(tool.options),
        entries(tool.shared_options())
    )
}

/// The table of the formats that some tool reads or writes, in roff.
pub fn formats_section() -> String {
    let row = |format: &Format| {
        let reader = match format.reading {
            Reading::Filters => "every filter",
            Reading::Tool(tool) => tool,
            Reading::Expanded => "dbconv",
            Reading::Nobody(_) => "",
        };
        let writer = match format.writing {
            Writing::Table | Writing::Aligned | Writing::Printed(_) => "every filter",
            Writing::Tool(tool) => tool,
            Writing::Compressed => "dbconv",
            Writing::Nobody => "",
        };
        let cells = [format.name, &format.extensions.join(" "), reader, writer].map(roff);
        (reader != writer || !reader.is_empty())
            .then(|| cells.join("\t").trim_end().to_owned() + "\n")
    };
    let rows: String = FORMATS.iter().filter_map(row).collect();
    format!(".TS\nl l l l.\nFormat\tExtensions\tRead by\tWritten by\n{rows}.TE\n")
}
