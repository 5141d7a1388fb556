//! The `bdgeomet` command.

fn main() -> std::process::ExitCode {
    dbtools::cli::main(&dbtools::tools::bdgeomet::TOOL)
}
