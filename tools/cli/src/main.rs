//! The `expressgen` command.

mod commands;
mod models;
mod output;

use std::process::ExitCode;

use clap::Parser;
use commands::{check, convert, generate, validate};
use output::Status;

/// Compiles EXPRESS schemas to Rust, and validates and converts IFC and STEP models.
///
/// Exit status: 0 fine, 1 the input has errors, 2 it could not be read or the call is wrong.
#[derive(Parser)]
#[command(name = "expressgen", version)]
enum Command {
    /// Parse and resolve schemas, and report their faults.
    Check(check::Args),
    /// Write Rust bindings for schemas.
    Generate(generate::Args),
    /// Check models against their schema and its rules.
    Validate(validate::Args),
    /// Write a model in the format of another file's extension.
    Convert(convert::Args),
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Check(args) => check::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::Validate(args) => validate::run(&args),
        Command::Convert(args) => convert::run(&args),
    };
    outcome
        .unwrap_or_else(|error| {
            output::complain(&error);
            Status::Unusable
        })
        .into()
}
