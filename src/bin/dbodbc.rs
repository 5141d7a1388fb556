//! The `dbodbc` command.

fn main() -> std::process::ExitCode {
    dbtools::cli::main(&dbtools::tools::dbodbc::TOOL)
}
