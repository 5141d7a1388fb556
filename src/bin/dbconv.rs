//! The `dbconv` command.

fn main() -> std::process::ExitCode {
    dbtools::cli::main(&dbtools::tools::dbconv::TOOL)
}
