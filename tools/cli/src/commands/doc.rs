//! `expressgen doc`.

use std::path::PathBuf;

use expressgen_doc::Site;

use crate::output::{self, Status};

#[derive(clap::Args)]
pub struct Args {
    /// EXPRESS files, which are resolved together
    #[arg(required = true, value_name = "SCHEMA")]
    schemas: Vec<PathBuf>,
    /// The folder to write to; what an earlier site left in it is removed
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Merge the Markdown in this folder into the pages
    #[arg(long, value_name = "DIR")]
    docs: Vec<PathBuf>,
}

pub fn run(args: &Args) -> anyhow::Result<Status> {
    let Some(schemas) = super::diff::resolved(&args.schemas)? else {
        return Ok(Status::Faulty);
    };
    let site = Site::new(&schemas, &args.docs)?;
    site.write(&args.out)?;
    let pages = site.files().filter(|(path, _)| path.ends_with(".html")).count();
    let index = output::printable_path(&args.out.join("index.html"));
    output::print_line(format_args!("{pages} pages; open {index}"))?;
    Ok(Status::Fine)
}
