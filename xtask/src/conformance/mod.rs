//! Holds the command against a corpus: a folder with schemas.jsonl, models.jsonl and their files.

mod checks;
mod command;
mod corpus;
mod declarations;
mod tally;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use anyhow::ensure;
use clap::ValueEnum;
use command::{Build, Expressgen};
use corpus::Case;
use tally::{Outcome, Tally};

use crate::files;

#[derive(clap::Args)]
pub struct Args {
    /// The corpus.
    dir: PathBuf,
    /// Run every check with this command, instead of building one with the schemas and one without.
    #[arg(long, value_name = "PATH", conflicts_with = "release")]
    binary: Option<PathBuf>,
    /// Build the commands with optimisation.
    #[arg(long)]
    release: bool,
    /// Run only these checks.
    #[arg(long, value_enum, value_name = "CHECK", value_delimiter = ',')]
    only: Vec<Check>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Check {
    /// The embedded schema's entities and types are those of IFC4X3_ADD2.
    Declarations,
    /// Built without schemas, `validate` finds no error in a valid model.
    Embedded,
    /// Built without schemas, `site` gives the expected name, position and map point.
    EmbeddedSite,
    /// `check` counts the declarations, and `generate` writes Rust.
    Schemas,
    /// The files in schemas/resources resolve together.
    Resources,
    /// `validate` gives the expected verdict and violations.
    Models,
    /// `convert` writes a file that validates alike, and that converts to itself.
    RoundTrip,
    /// `site` gives the expected name, position and map point.
    Site,
}

struct Run<'a> {
    args: &'a Args,
    corpus: &'a Path,
    /// The checks are in an order that needs each build once.
    built: Option<(Build, Expressgen)>,
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    let (corpus, known) = (files::canonical(&args.dir)?, tally::known_differences()?);
    let mut run = Run { args, corpus: &corpus, built: None };
    let mut tallies = Vec::new();
    for &check in Check::value_variants() {
        if let Some(name) = check.to_possible_value()
            && (args.only.is_empty() || args.only.contains(&check))
        {
            tallies.push(Tally::of(name.get_name().to_owned(), run.check(check)?, &known));
        }
    }
    println!("\n{}", Tally::HEADING);
    tallies.iter().for_each(|tally| println!("{tally}"));
    let failed: usize = tallies.iter().map(Tally::failed).sum();
    ensure!(failed == 0, "{failed} cases failed");
    ensure!(tallies.iter().all(|tally| tally.cases() > 0), "the corpus has no case for a check");
    Ok(())
}

impl Run<'_> {
    fn check(&mut self, check: Check) -> anyhow::Result<Vec<(String, Outcome)>> {
        const MODELS: &str = "models.jsonl";
        let has_site =
            |case: &Case| case.site_name.is_some() || case.latitude.or(case.longitude).is_some();
        let is_valid_site = |case: &Case| case.valid == Some(true) && case.site_name.is_some();
        match check {
            Check::Declarations => {
                let official =
                    declarations::read(&self.corpus.join("schemas/ifc/IFC4X3_ADD2.exp"))?;
                let embedded = declarations::read(&crate::root().join("schema/ifc_site.exp"))?;
                Ok(declarations::compare(&embedded, &official))
            }
            Check::Embedded => self.each(Build::Embedded, MODELS, is_valid_site, checks::embedded),
            Check::EmbeddedSite => self.each(Build::Embedded, MODELS, has_site, checks::site),
            Check::Schemas => self.each(Build::Full, "schemas.jsonl", |_| true, checks::schemas),
            Check::Resources => {
                const FOLDER: &str = "schemas/resources";
                let paths = files::schemas_in(&self.corpus.join(FOLDER))?;
                let verdict = checks::resources(&self.command(Build::Full)?, &paths);
                Ok(vec![(FOLDER.to_owned(), verdict.into())])
            }
            Check::Models => self.each(Build::Full, MODELS, |_| true, checks::models),
            Check::RoundTrip => {
                self.each(Build::Full, MODELS, |it| !it.refused, checks::round_trip)
            }
            Check::Site => self.each(Build::Full, MODELS, has_site, checks::site),
        }
    }

    /// Judges the cases of a manifest to which a check applies, on all cores.
    fn each<T: Into<Outcome>>(
        &mut self,
        build: Build,
        manifest: &str,
        applies: impl Fn(&Case) -> bool,
        judge: fn(&Expressgen, &Case) -> T,
    ) -> anyhow::Result<Vec<(String, Outcome)>> {
        let mut cases = corpus::read(self.corpus, manifest)?;
        cases.retain(applies);
        // The command would refuse a missing file, which some cases expect.
        cases.iter().try_for_each(|case| files::canonical(&case.path).map(drop))?;
        let (command, next) = (self.command(build)?, AtomicUsize::new(0));
        let work = || -> Vec<(String, Outcome)> {
            let taken = std::iter::from_fn(|| cases.get(next.fetch_add(1, Ordering::Relaxed)));
            taken.map(|case| (case.file.clone(), judge(&command, case).into())).collect()
        };
        let mut outcomes: Vec<_> = thread::scope(|scope| {
            let cores = thread::available_parallelism().map_or(1, NonZeroUsize::get);
            let workers: Vec<_> = (0..cores).map(|_| scope.spawn(work)).collect();
            let joined = workers.into_iter().map(|worker| worker.join());
            joined.flat_map(|it| it.unwrap_or_else(|it| std::panic::resume_unwind(it))).collect()
        });
        outcomes.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(outcomes)
    }

    fn command(&mut self, build: Build) -> anyhow::Result<Expressgen> {
        if let Some(binary) = &self.args.binary {
            return Ok(Expressgen(files::canonical(binary)?));
        }
        let command = match self.built.take() {
            Some((built, command)) if built == build => command,
            _ => Expressgen::build(build, self.corpus, self.args.release)?,
        };
        self.built = Some((build, command.clone()));
        Ok(command)
    }
}
