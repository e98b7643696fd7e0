//! Measures expressgen and its peers on the same files in one run.

mod generating;
mod loading;
mod measure;
mod models;
mod programs;
mod release;
mod repeat;
mod table;

use std::path::PathBuf;

use anyhow::ensure;
use clap::ValueEnum;
use programs::Programs;
pub use programs::python_with_ifcopenshell;
use table::Table;

use crate::{cargo, files};

#[derive(clap::Args)]
pub struct Args {
    /// The corpus, with models/ifc, schemas/ifc, schemas/step and cad.jsonl.
    dir: PathBuf,
    /// Run only these jobs. The default is all but ap242-release and cad-compiled.
    #[arg(long, value_enum, value_name = "JOB", value_delimiter = ',')]
    only: Vec<Job>,
    /// Measure this command, and the examples read_speed and back_end beside it, instead of building them.
    #[arg(long, value_name = "PATH")]
    binary: Option<PathBuf>,
    /// The size of the larger made model. The other has a tenth of it.
    #[arg(long, default_value_t = 400, value_parser = clap::value_parser!(u64).range(10..100_000))]
    megabytes: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Job {
    /// Reading into typed structs, against openbim-step and ifc-lite-core.
    Read,
    /// Time and memory of reading and validating with both back ends, against ifc-validate.
    Validate,
    /// Reading and validating, against IfcOpenShell.
    Ifcopenshell,
    /// Migrating duplex to IFC4, against IfcOpenShell's Migrator.
    Migrate,
    /// Threads, memory and growth on large models.
    Large,
    /// Loading IFC4X3_ADD2 at run time, against generating it.
    Load,
    /// Time with a loaded schema, against compiled bindings.
    Loaded,
    /// Each CAD file against Office_A, and ten times it against once, with loaded schemas.
    Cad,
    /// The same with compiled bindings, which take very long to build.
    CadCompiled,
    /// Generating with the command, against espr.
    Generate,
    /// `cargo install` and the README's first command from nothing, against the first release.
    Cold,
    /// Generating, checking and building the bindings of IFC4X3_ADD2, against the first release.
    Bindings,
    /// Generating in a build script.
    BuildScript,
    /// Checking the bindings of AP203, against espr's.
    Ap203,
    /// Checking the bindings of IFC4X3_ADD2, whole and as a subset.
    IfcCheck,
    /// Debug and release builds of the bindings of IFC4X3_ADD2.
    IfcBuild,
    /// Checking and a debug build of the bindings of AP242.
    Ap242,
    /// A release build of the bindings of AP242.
    Ap242Release,
}

/// What the jobs share.
struct Bench {
    corpus: PathBuf,
    /// Where made models and the programs' output go.
    work: PathBuf,
    programs: Programs,
    table: Table,
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    let corpus = files::canonical(&args.dir)?;
    let work = cargo::target_dir().join("bench-data");
    files::at(&work, std::fs::create_dir_all(&work))?;
    let binary = args.binary.as_deref().map(files::canonical).transpose()?;
    let programs = Programs::new(corpus.join("schemas/ifc"), binary);
    let mut bench = Bench { corpus, work, programs, table: Table::default() };

    let is_chosen = |job: &&Job| match &args.only[..] {
        [] => !matches!(job, Job::Ap242Release | Job::CadCompiled),
        only => only.contains(job),
    };
    // A job that fails does not take the others' results with it.
    let mut failures = String::new();
    for job in Job::value_variants().iter().filter(is_chosen) {
        let outcome = match job {
            Job::Read => bench.read(),
            Job::Validate => bench.against_ifc_validate(),
            Job::Ifcopenshell => bench.against_ifcopenshell(),
            Job::Migrate => bench.against_migrator(),
            Job::Large => bench.large(args.megabytes),
            Job::Load => bench.load(),
            Job::Loaded => bench.loaded_against_compiled(),
            Job::Cad => bench.cad_loaded(),
            Job::CadCompiled => bench.cad_compiled(),
            Job::Generate => bench.generate(),
            Job::Cold => bench.cold_builds(),
            Job::Bindings => bench.bindings_against_release(),
            Job::BuildScript => bench.build_script(),
            Job::Ap203 => bench.check_ap203(),
            Job::IfcCheck => bench.check_ifc(),
            Job::IfcBuild => bench.build_ifc(),
            Job::Ap242 => bench.compile_ap242(&[generating::CHECK, generating::DEBUG]),
            Job::Ap242Release => bench.compile_ap242(&[generating::RELEASE]),
        };
        if let (Err(error), Some(name)) = (outcome, job.to_possible_value()) {
            failures += &format!("\n{}: {error:#}", name.get_name());
        }
    }
    print!("{}", bench.table);
    ensure!(failures.is_empty(), "some jobs could not be run{failures}");
    Ok(())
}
