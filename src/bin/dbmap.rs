//! The `dbmap` command.

fn main() -> std::process::ExitCode {
    dbtools::cli::main(&dbtools::tools::dbmap::TOOL)
}
