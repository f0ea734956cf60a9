//! The `wardrop` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    wardrop::command::main(std::env::args_os()).into()
}
