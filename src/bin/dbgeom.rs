//! The `dbgeom` command.

fn main() -> std::process::ExitCode {
    dbtools::cli::main(&dbtools::tools::dbgeom::TOOL)
}
