//! `expressgen completions`.

use std::io::Write;

use clap::CommandFactory;
use clap_complete::Shell;

use crate::output::{self, Status};

#[derive(clap::Args)]
#[command(after_help = "For example, in ~/.bashrc:  source <(expressgen completions bash)")]
pub struct Args {
    /// The shell to print a script for
    shell: Shell,
}

pub fn run(args: &Args) -> anyhow::Result<Status> {
    // The generator panics when writing fails, as it does into a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut crate::Command::command(), "expressgen", &mut script);
    output::print(|out| out.write_all(&script))?;
    Ok(Status::Fine)
}
