//! Keeps the committed bindings in step with the embedded schema and the generator.

use anyhow::{bail, ensure};
use expressgen_codegen::Builder;

#[derive(clap::Args)]
pub struct Args {
    /// Change nothing, and fail if a file is stale.
    #[arg(long)]
    check: bool,
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    let generated = Builder::new().schema(crate::root().join("schema/ifc_site.exp")).generate()?;
    if let Some(warning) = generated.warnings().first() {
        bail!("the embedded schema must be free of warnings\n{warning}");
    }
    let folder = crate::root().join("generated/src");
    if args.check {
        let stale: Vec<_> = generated
            .stale_files(&folder)?
            .iter()
            .map(|path| format!("stale: {}\n", path.display()))
            .collect();
        ensure!(
            stale.is_empty(),
            "generated/ is out of date\n{}run `cargo xtask codegen`",
            stale.concat()
        );
    } else {
        println!("{} files changed", generated.write(&folder)?.len());
    }
    Ok(())
}
