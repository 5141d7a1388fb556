//! The `dbfill` command.

fn main() -> std::process::ExitCode {
    dbtools::cli::main(&dbtools::tools::dbfill::TOOL)
}
