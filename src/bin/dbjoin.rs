//! The `dbjoin` command.

fn main() -> std::process::ExitCode {
    dbtools::cli::main(&dbtools::tools::dbjoin::TOOL)
}
