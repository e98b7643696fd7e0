//! `expressgen convert`.

use std::path::{Path, PathBuf};

use anyhow::Context;
use expressgen_runtime::{Error, Format};
use indicatif::ProgressBar;

use crate::models::Reading;
use crate::output::{self, Status};

/// How many warnings are shown before the rest are only counted.
const SHOWN: usize = 20;

#[derive(clap::Args)]
pub struct Args {
    /// The model to read, in any format; - is standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The file to write, whose extension is .ifc, .stp, .ifczip, .ifcxml or .json; - is Part 21 on standard output
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// From Part 21 to Part 21, keep the records, comments, line ends and encoding byte for byte
    #[arg(long)]
    keep_layout: bool,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: &Args) -> anyhow::Result<Status> {
    let is_piped = args.output == Path::new("-");
    if !is_piped {
        let name = output::printable_path(&args.output);
        Format::of_path(&args.output).with_context(|| {
            format!("{name}: the extension is none of .ifc, .stp, .ifczip, .ifcxml and .json")
        })?;
    }
    let reader = args.reading.reader()?.keeping_layout(args.keep_layout);
    let model = reader.open(&args.input, &ProgressBar::hidden())?;
    let written = if is_piped {
        model.write(std::io::stdout().lock(), Format::Part21)
    } else {
        model.save(&args.output)
    };
    let warnings = match written {
        Err(Error::Io { source, .. }) if source.kind() == std::io::ErrorKind::BrokenPipe => {
            return Ok(Status::Fine);
        }
        written => written?,
    };
    warnings.iter().take(SHOWN).for_each(output::note);
    if warnings.len() > SHOWN {
        output::note(format_args!("... and {} more warnings", warnings.len() - SHOWN));
    }
    Ok(Status::Fine)
}
