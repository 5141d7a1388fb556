//! Completion scripts for bash, zsh and fish. Each offers the fields of any input on the command line.

use super::{Opt, Takes, Tool};
use crate::table::Encoding;

const GENERATED: &str = "# Made from the tool's option table by `make generate`.";

fn spellings(option: &Opt) -> Vec<String> {
    option
        .short
        .map(|letter| format!("-{letter}"))
        .into_iter()
        .chain([format!("--{}", option.long)])
        .collect()
}

/// The first sentence, without what the shells' own syntax would take for itself.
fn gist(help: &str) -> String {
    let sentence = help.split_once(". ").map_or(help, |(first, _)| first).trim_end_matches('.');
    sentence.replace(['\'', '\\', '$', '`', '"'], "").replace('[', "(").replace(']', ")")
}

fn encodings() -> String {
    Encoding::names().map(str::to_lowercase).collect::<Vec<_>>().join(" ")
}

fn verb_names(tool: &Tool) -> String {
    tool.verbs.iter().map(|verb| verb.name).collect::<Vec<_>>().join(" ")
}

/// The script for bash.
pub fn bash(tool: &Tool) -> String {
    let name = tool.name;
    let case = |option: &Opt| {
        let action = match option.takes {
            Takes::Nothing | Takes::OptionalFields | Takes::File => return None,
            Takes::Text => "compopt +o default 2>/dev/null".into(),
            Takes::Folder => r#"mapfile -t COMPREPLY < <(compgen -d -- "$current")"#.into(),
            Takes::Fields => format!(r#"_{name}_fields "$current""#),
            Takes::Encoding => {
                format!(r#"COMPREPLY=($(compgen -W "{}" -- "${{current,,}}"))"#, encodings())
            }
            Takes::ListOf(words) => format!(
                r#"COMPREPLY=($(compgen -P "${{current%"${{current##*,}}"}}" -W "{}" -- "${{current##*,}}"))"#,
                words.join(" ")
            ),
            Takes::OneOf(words) => {
                format!(r#"COMPREPLY=($(compgen -W "{}" -- "$current"))"#, words.join(" "))
            }
        };
        Some(format!("        {}) {action}; return ;;\n", spellings(option).join("|")))
    };
    let cases: String = tool.all_options().filter_map(case).collect();
    let options = tool.all_options().flat_map(spellings).collect::<Vec<_>>().join(" ");
    let verbs = match verb_names(tool) {
        verbs if verbs.is_empty() => verbs,
        verbs => format!(
            r#"    elif ((COMP_CWORD == 1)); then
        COMPREPLY=($(compgen -W "{verbs}" -- "$current"))
    elif [[ $previous != -* ]]; then
        _{name}_fields "$current"
"#
        ),
    };
    format!(
        r#"{GENERATED}
_{name}_fields() {{
    local word field typed=${{1##*,}}
    for word in "${{COMP_WORDS[@]:1}}"; do
        word=${{word//[\\\'\"]/}}
        word=${{word/#\~\//$HOME/}}
        [[ -f $word ]] || continue
        while IFS= read -r field; do
            [[ ${{field^^}} == "${{typed^^}}"* ]] && COMPREPLY+=("${{1%"$typed"}}$field")
        done < <("${{COMP_WORDS[0]}}" --list-fields "$word" 2>/dev/null)
    done
}}

_{name}() {{
    local current=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD - 1]}}
    COMPREPLY=()
    case $previous in
{cases}    esac
    if [[ $current == -* ]]; then
        COMPREPLY=($(compgen -W "{options}" -- "$current"))
{verbs}    fi
}}

complete -o default -F _{name} {name}
"#
    )
}

/// The script for zsh.
pub fn zsh(tool: &Tool) -> String {
    let name = tool.name;
    let specification = |option: &Opt| {
        let action = match option.takes {
            Takes::Nothing => String::new(),
            Takes::Text => ":value: ".into(),
            Takes::File => ":file:_files".into(),
            Takes::Folder => ":folder:_files -/".into(),
            Takes::Fields => format!(":field:_{name}_fields"),
            Takes::OptionalFields => format!("::field:_{name}_fields"),
            Takes::OneOf(words) => format!(":value:({})", words.join(" ")),
            Takes::ListOf(words) => format!(":value:_sequence compadd - {}", words.join(" ")),
            Takes::Encoding => format!(":encoding:({})", encodings()),
        };
        let line = |spelling: String| {
            let joint = match option.takes {
                Takes::Nothing => "",
                Takes::OptionalFields => "=-",
                _ if spelling.starts_with("--") => "=",
                _ => "+",
            };
            format!("    '*{spelling}{joint}[{}]{action}' \\\n", gist(option.help))
        };
        spellings(option).into_iter().map(line).collect::<String>()
    };
    let options: String = tool.all_options().map(specification).collect();
    let operands = match verb_names(tool) {
        verbs if verbs.is_empty() => "'*:file:_files'".into(),
        verbs => format!("'1:verb:({verbs})' '*:argument:{{_{name}_fields; _files}}'"),
    };
    format!(
        r#"#compdef {name}
{GENERATED}
local -a typed=($words)

_{name}_fields() {{
    local word
    local -a fields
    for word in ${{(Q)${{(z)BUFFER}}}}; do
        word=${{word/#\~\//$HOME/}}
        [[ -f $word && $word != $typed[1] ]] && fields+=(${{(f)"$($typed[1] --list-fields $word 2>/dev/null)"}})
    done
    compset -P '*,'
    compadd -M 'm:{{a-z}}={{A-Z}}' -a fields
}}

_arguments -s \
{options}    {operands}
"#
    )
}

/// The script for fish.
pub fn fish(tool: &Tool) -> String {
    let name = tool.name;
    let mut text = format!(
        r#"{GENERATED}
function __{name}_fields
    set -l words (commandline -op)
    for word in (commandline -ob | string replace -r '^~/' $HOME/)
        test -f $word; and $words[1] --list-fields $word 2>/dev/null
    end
end

"#
    );
    for verb in tool.verbs {
        text += &format!(
            "complete -c {name} -n __fish_use_subcommand -f -a {} -d '{}'\n",
            verb.name,
            gist(verb.help)
        );
    }
    if !tool.verbs.is_empty() {
        text +=
            &format!("complete -c {name} -n 'not __fish_use_subcommand' -a '(__{name}_fields)'\n");
    }
    for option in tool.all_options() {
        let short = option.short.map_or(String::new(), |letter| format!(" -s {letter}"));
        let value = match option.takes {
            Takes::Nothing | Takes::OptionalFields => String::new(),
            Takes::Text => " -x".into(),
            Takes::File => " -r -F".into(),
            Takes::Folder => " -x -a '(__fish_complete_directories)'".into(),
            Takes::Fields => format!(" -x -a '(__fish_complete_list , __{name}_fields)'"),
            Takes::OneOf(words) => format!(" -x -a '{}'", words.join(" ")),
            Takes::ListOf(words) => {
                format!(r#" -x -a '(__fish_complete_list , "string split / {}")'"#, words.join("/"))
            }
            Takes::Encoding => format!(" -x -a '{}'", encodings()),
        };
        text += &format!(
            "complete -c {name}{short} -l {}{value} -d '{}'\n",
            option.long,
            gist(option.help)
        );
    }
    text
}
