//! Maintenance tasks, run as `cargo xtask`.

mod codegen;

use std::path::Path;

use clap::Parser;

#[derive(Parser)]
enum Task {
    /// Regenerates generated/ from the embedded schema.
    Codegen(codegen::Args),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Codegen(args) => codegen::run(&args),
    }
}

/// The top of the checkout.
fn root() -> &'static Path {
    let manifest = Path::new(env!("CARGO_MANIFEST_DIR"));
    manifest.parent().unwrap_or(manifest)
}
