//! The `rkz` command.

fn main() -> std::process::ExitCode {
    rkz::cli::main()
}
