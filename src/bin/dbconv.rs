//! The `dbcat` command.

fn main() -> std::process::ExitCode {
    dbtools::cli::main(&dbtools::tools::dbcat::TOOL)
}
