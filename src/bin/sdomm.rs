//! The `sdomm` command.

fn main() -> std::process::ExitCode {
    dbtools::cli::main(&dbtools::tools::sdomm::TOOL)
}
