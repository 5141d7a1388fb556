//! The `dbstat` command.

fn main() -> std::process::ExitCode {
    dbtools::cli::main(&dbtools::tools::dbstat::TOOL)
}
