//! The `gestbd` command.

fn main() -> std::process::ExitCode {
    dbtools::cli::main(&dbtools::tools::gestbd::TOOL)
}
