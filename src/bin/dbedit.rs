//! The `dbedit` command.

fn main() -> std::process::ExitCode {
    dbtools::cli::main(&dbtools::tools::dbedit::TOOL)
}
