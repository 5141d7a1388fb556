//! The `dbsort` command.

fn main() -> std::process::ExitCode {
    dbtools::cli::main(&dbtools::tools::dbsort::TOOL)
}
