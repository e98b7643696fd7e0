//! What a whole process costs, with the processes that it waits for.

use std::fs::File;
use std::io::{Read, Seek};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, bail};
use wait4::Wait4;

use crate::files;

#[derive(Clone, Copy)]
pub struct Cost {
    /// Seconds on the clock.
    pub elapsed: f64,
    /// Seconds of user and system time.
    pub cpu: f64,
    /// The most resident memory of any one process, in bytes.
    pub memory: u64,
}

impl Cost {
    pub const UNMEASURED: Self =
        Self { elapsed: f64::INFINITY, cpu: f64::INFINITY, memory: u64::MAX };

    /// Keeps the best times and the memory of the latest run, which hardly varies.
    pub fn improve(&mut self, run: Self) {
        *self = Self { elapsed: self.elapsed.min(run.elapsed), cpu: self.cpu.min(run.cpu), ..run };
    }
}

/// Runs a command that must succeed, with its output to a file.
pub fn cost(command: &mut Command, output: &Path) -> anyhow::Result<Cost> {
    cost_with_statuses(command, output, &[0])
}

pub fn cost_with_statuses(
    command: &mut Command,
    output: &Path,
    statuses: &[i32],
) -> anyhow::Result<Cost> {
    let mut errors = tempfile::tempfile()?;
    command.stdout(files::at(output, File::create(output))?).stderr(errors.try_clone()?);
    let start = Instant::now();
    let ended = command.spawn().with_context(|| format!("cannot run {command:?}"))?.wait4()?;
    let elapsed = start.elapsed().as_secs_f64();
    if !ended.status.code().is_some_and(|code| statuses.contains(&code)) {
        let mut text = Vec::new();
        errors.rewind()?;
        errors.take(8000).read_to_end(&mut text)?;
        bail!("{command:?} ended with {}\n{}", ended.status, String::from_utf8_lossy(&text));
    }
    let usage = ended.rusage;
    Ok(Cost { elapsed, cpu: (usage.utime + usage.stime).as_secs_f64(), memory: usage.maxrss })
}
