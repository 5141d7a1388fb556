//! The `dbtab` command.

fn main() -> std::process::ExitCode {
    dbtools::cli::main(&dbtools::tools::dbtab::TOOL)
}
