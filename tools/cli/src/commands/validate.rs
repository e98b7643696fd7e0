//! `expressgen validate`.

mod printer;
mod result;

use std::io::IsTerminal;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use expressgen_report::{Allowed, Erratum, Validated};
use indicatif::{ProgressBar, ProgressStyle};
use printer::{Outcome, Printer};
use result::Checked;

use crate::models::{Reader, Reading};
use crate::output::Status;

/// With less input than this, the work is done before a progress bar could be read.
const PROGRESS_FROM_BYTES: u64 = 50 << 20;

#[derive(clap::Args)]
pub struct Args {
    /// The models; - is standard input
    #[arg(required = true, value_name = "MODEL")]
    models: Vec<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Fail on warnings and unchecked instances too
    #[arg(long)]
    strict: bool,
    /// Leave out rules: Declaration.Label, a global rule's name, a pattern such as 'IfcWall*.*', or
    /// errata for those that sound data is known not to pass
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    allow: Vec<String>,
    /// Check your own rules too, from a file of EXPRESS; may be given several times
    #[arg(long, value_name = "FILE")]
    rules: Vec<PathBuf>,
    /// List the rules that take the most time
    #[arg(long)]
    timings: bool,
    /// The number of threads [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// For reading.
    #[default]
    Text,
    /// One object for each input, on a line.
    Json,
    /// One SARIF 2.1.0 log, for code scanning in CI.
    Sarif,
    /// One page for a browser, with each record beside its rule.
    Html,
}

pub fn run(args: &Args) -> anyhow::Result<Status> {
    if let Some(jobs) = args.jobs {
        rayon::ThreadPoolBuilder::new().num_threads(jobs.get()).build_global()?;
    }
    let reader = args.reading.reader_with_rules(&args.rules)?;
    let progress = progress_bar(&args.models);
    let allowed = Allowed::new(&args.allow);
    let printer = Mutex::new(Printer::new(args));
    let next = AtomicUsize::new(0);
    let work = || {
        loop {
            let number = next.fetch_add(1, Ordering::Relaxed);
            let Some(path) = args.models.get(number) else { break };
            let outcome = check(args, &reader, &allowed, path, &progress);
            progress.suspend(|| {
                printer.lock().unwrap_or_else(PoisonError::into_inner).add(number, outcome)
            });
        }
    };
    // These threads take a file each; a large file spreads over the runtime's pool besides.
    let threads = args
        .jobs
        .or_else(|| std::thread::available_parallelism().ok())
        .map_or(1, NonZeroUsize::get);
    std::thread::scope(|scope| {
        (1..threads.min(args.models.len())).for_each(|_| _ = scope.spawn(work));
        work();
    });
    progress.finish_and_clear();
    Ok(printer.into_inner().unwrap_or_else(PoisonError::into_inner).finish(&allowed)?)
}

fn progress_bar(models: &[PathBuf]) -> ProgressBar {
    let bytes = models.iter().filter_map(|path| path.metadata().ok()).map(|file| file.len()).sum();
    if bytes < PROGRESS_FROM_BYTES || !std::io::stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{spinner} {msg:10} {wide_bar} {bytes}/{total_bytes}");
    let bar =
        ProgressBar::new(bytes).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    bar.enable_steady_tick(Duration::from_millis(100));
    bar
}

fn check(
    args: &Args,
    reader: &Reader,
    allowed: &Allowed,
    path: &Path,
    progress: &ProgressBar,
) -> Outcome {
    progress.set_message("reading");
    let model = reader.open(path, progress)?;
    progress.set_message("checking");
    let (schema, validator) = (model.schema(), allowed.validator(model.schema()));
    let (mut report, timings) = match args.timings {
        true => validator.validate_timed(&model),
        false => (validator.validate(&model), Vec::new()),
    };
    Erratum::mark(&mut report, schema);
    let quoted = matches!(args.format, Format::Sarif | Format::Html)
        .then(|| Validated::new(path.to_string_lossy(), &model, report.clone()));
    let is_spotless = report.findings().is_empty() && report.unchecked() == 0;
    let passes = if args.strict { is_spotless } else { report.is_valid() };
    let named = model.header().schemas.clone();
    if args.models.len() == 1 {
        // The process is about to end, which frees a large model far faster than dropping it.
        std::mem::forget(model);
    }
    Ok((Checked { schema, named, report, timings, passes }, quoted))
}
