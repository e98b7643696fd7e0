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
    /// The most resident memory of any one process, in bytes. It is never less than this program's own.
    pub memory: u64,
}

/// The costs of one program's runs.
#[derive(Clone, Default)]
pub struct Runs(Vec<Cost>);

impl Runs {
    pub fn add(&mut self, run: Cost) {
        self.0.push(run);
    }

    /// The median of each figure.
    pub fn median(&self) -> Cost {
        let of = |figure: fn(&Cost) -> f64| median(self.0.iter().map(figure).collect());
        let memory = of(|run| run.memory as f64) as u64;
        Cost { elapsed: of(|run| run.elapsed), cpu: of(|run| run.cpu), memory }
    }
}

/// Of an even number of values, the mean of the middle two.
pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    match values.len() {
        0 => f64::NAN,
        count => values[(count - 1) / 2].midpoint(values[count / 2]),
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_median_is_not_moved_by_one_slow_run() {
        assert_eq!([vec![2.0, 90.0, 1.0], vec![90.0, 1.0, 3.0, 2.0]].map(median), [2.0, 2.5]);
    }
}
