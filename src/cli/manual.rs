//! The part of a man page that is made from the option table.

use super::{Opt, Tool};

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
