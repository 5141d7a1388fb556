//! `@PROCESS, TEST`: a prompt that tries field types.

use std::io::IsTerminal;

use super::compile::compile_trial;
use super::{Generator, Overrides, Script, log};
use crate::stream::Outlet;
use crate::table::{Error, Failure, Fit, Result, notice};

/// How many values are shown for each line.
const SAMPLES: u64 = 5;

/// Reads field types from standard input, one a line, and prints some values of each.
pub fn try_field_types(script: &mut Script, overrides: Overrides) -> Result<()> {
    let is_interactive = std::io::stdin().is_terminal();
    let prompt = |text| is_interactive.then(|| log::show(text));
    let (mut outlet, mut failed) = (Outlet::standard()?, false);
    prompt("Type a field type, such as INTEGER;4;1;99;N;Z, or QUIT.\n> ");
    for number in 1.. {
        let Some(line) = std::io::stdin().lines().next().transpose()? else {
            prompt("\n");
            break;
        };
        if ["QUIT", "EXIT"].iter().any(|word| line.trim().eq_ignore_ascii_case(word)) {
            break;
        }
        match try_line(script, overrides, line, number).and_then(|values| outlet.write(&values)) {
            Err(error) if error.failure() == Failure::ClosedPipe => return Err(error),
            Err(error) => {
                notice::warn(error);
                failed = true;
            }
            Ok(()) => {}
        }
        prompt("> ");
    }
    if failed && !is_interactive { Err(Error::reported(1)) } else { Ok(()) }
}

/// The values of one field type, a line for each.
fn try_line(
    script: &mut Script,
    overrides: Overrides,
    line: String,
    number: usize,
) -> Result<Vec<u8>> {
    let statement = script.typed(line, number)?;
    let Some(typed) = statement.span().given() else { return Ok(Vec::new()) };
    let plan = compile_trial(script, overrides, typed, SAMPLES)?;
    let values = Generator::new(&plan, script.log, 1, Fit::Exact).samples(plan.table(None)?)?;
    Ok(values.into_iter().flat_map(|value| value.into_iter().chain([b'\n'])).collect())
}
