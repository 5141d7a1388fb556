//! The `dbpurge` command.

fn main() -> std::process::ExitCode {
    dbtools::cli::main(&dbtools::tools::dbpurge::TOOL)
}
