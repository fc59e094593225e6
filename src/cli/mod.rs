//! The command line.

mod explain;
mod inspect;
mod measure;
pub mod usage;

use clap::Parser;
use std::process::ExitCode;

#[derive(Parser)]
#[command(name = "lzc", version)]
enum Command {
    #[command(flatten)]
    Explain(explain::Command),
    #[command(flatten)]
    Measure(measure::Command),
    #[command(flatten)]
    Inspect(inspect::Command),
}

pub fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Explain(command) => command.run(),
        Command::Inspect(command) => command.run(),
        Command::Measure(command) => command.run(),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("lzc: {error:#}");
            ExitCode::from(if error.is::<usage::UsageError>() {
                2
            } else {
                1
            })
        }
    }
}
