//! The `dbfield` command.

fn main() -> std::process::ExitCode {
    dbtools::cli::main(&dbtools::tools::dbfield::TOOL)
}
