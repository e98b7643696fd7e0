//! Maintenance tasks, run as `cargo xtask`.

mod back_ends;
mod bench;
mod cargo;
mod codegen;
mod command;
mod compile;
mod conformance;
mod corpus;
mod epsg;
mod files;
mod ifc_examples;
mod layout;
mod migrate;
mod schemas;
mod scratch;

use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
enum Task {
    /// Regenerates generated/ from the embedded schema.
    Codegen(codegen::Args),
    /// Fills official-schemas/ with official schemas, which the command then builds in.
    Schemas(schemas::Args),
    /// Holds the command against a corpus with expected results.
    Conformance(conformance::Args),
    /// Shows that generated code and the interpreter, optimised or not, give the same findings.
    BackEnds(back_ends::Args),
    /// Migrates a corpus's models to the latest editions, and checks the results.
    Migrate(migrate::Args),
    /// Runs the IFC examples and their IfcOpenShell scripts on a corpus's models, and compares them.
    IfcExamples(ifc_examples::Args),
    /// Writes a corpus's models back with their layout, as they are and after single edits.
    Layout(layout::Args),
    /// Generates bindings for schemas, and runs clippy on them with warnings denied.
    Compile(compile::Args),
    /// Measures expressgen and its peers side by side, and prints a Markdown table.
    Bench(bench::Args),
    /// Makes the tables of EPSG facts for `site`, or compares its positions with those of PROJ.
    Epsg(epsg::Args),
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Codegen(args) => codegen::run(&args),
        Task::Schemas(args) => schemas::run(&args),
        Task::Conformance(args) => conformance::run(&args),
        Task::BackEnds(args) => back_ends::run(&args),
        Task::Migrate(args) => migrate::run(&args),
        Task::IfcExamples(args) => ifc_examples::run(&args),
        Task::Layout(args) => layout::run(&args),
        Task::Compile(args) => compile::run(&args),
        Task::Bench(args) => bench::run(&args),
        Task::Epsg(args) => epsg::run(&args),
    };
    if let Err(error) = outcome {
        eprintln!("error: {error:#}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

/// The top of the checkout.
fn root() -> &'static Path {
    let manifest = Path::new(env!("CARGO_MANIFEST_DIR"));
    manifest.parent().unwrap_or(manifest)
}
