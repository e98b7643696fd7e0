//! Holds the examples of tools/ifc against the IfcOpenShell scripts that do the same jobs.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, ensure};

use crate::bench::python_with_ifcopenshell;
use crate::corpus::{self, Case};
use crate::{cargo, command, files};

const EXAMPLES: &str = "tools/ifc/examples";
const SCRIPTS: &str = "xtask/peers/ifc";

/// IfcOpenShell evaluates every rule on a model several times.
const TIME_LIMIT: Duration = Duration::from_secs(3600);

#[derive(clap::Args)]
pub struct Args {
    /// The corpus, with models/ifc and schemas/ifc.
    dir: PathBuf,
    /// Run only the models whose name contains this text.
    #[arg(long = "match", value_name = "TEXT", default_value = "", hide_default_value = true)]
    matching: String,
    /// Have IfcOpenShell check attributes and inverses, but not the EXPRESS rules, which are slow.
    #[arg(long)]
    no_rules: bool,
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    println!("{:18} {:>4} {:>6}", "Lines", "Rust", "Python");
    for (name, ours, theirs) in line_counts()? {
        println!("{name:18} {ours:4} {theirs:6}");
    }

    let corpus = files::canonical(&args.dir)?;
    let mut build = cargo::cargo(crate::root(), "build");
    let built = cargo::build(build.args(["--package", "expressgen-ifc", "--examples"]))?;
    let example = built.executable("one_wall")?;
    let programs = example.parent().context("the examples are in no folder")?;
    let python = python_with_ifcopenshell(&cargo::target_dir().join("bench-data/venv"))?;
    let compare = |model: Option<&Path>| {
        let mut call = Command::new(&python);
        call.arg(crate::root().join("xtask/peers/compare_ifc_examples.py")).arg(programs);
        call.args(model).args(args.no_rules.then_some("--no-rules"));
        call.env("EXPRESSGEN_SCHEMAS", corpus.join("schemas/ifc")).env("EXPRESSGEN_STORE", "");
        anyhow::Ok(String::from_utf8(command::output(&mut call, TIME_LIMIT, &[0])?)?)
    };

    let case = |path: PathBuf| Case { file: files::name(&path), path, ..Case::default() };
    let mut models: Vec<_> =
        files::entries(&corpus.join("models/ifc"))?.into_iter().map(case).collect();
    models
        .retain(|it| it.file.to_lowercase().ends_with(".ifc") && it.file.contains(&args.matching));
    ensure!(!models.is_empty(), "no model matches");
    let mut outcomes = corpus::judge_all(&models, |case| compare(Some(&case.path)));
    outcomes.push(("a new model".to_owned(), compare(None)));

    let mut failed = 0;
    for (name, outcome) in outcomes {
        let lines = outcome.unwrap_or_else(|error| format!("FAILED  {error:#}\n"));
        failed += lines.lines().filter(|line| line.starts_with("FAILED")).count();
        print!("\n{name}\n{lines}");
    }
    ensure!(failed == 0, "{failed} comparisons failed");
    Ok(())
}

/// Each example's name, its lines and those of its script. Blank lines and comments do not count.
fn line_counts() -> anyhow::Result<Vec<(String, usize, usize)>> {
    let count = |path: &Path, comment: &str| {
        let text = String::from_utf8(files::read(path)?)?;
        let lines = text.lines().map(str::trim);
        anyhow::Ok(lines.filter(|line| !line.is_empty() && !line.starts_with(comment)).count())
    };
    let mut counts = Vec::new();
    for example in files::entries(&crate::root().join(EXAMPLES))? {
        let name = files::name(&example.with_extension(""));
        let script = crate::root().join(SCRIPTS).join(&name).with_extension("py");
        counts.push((name, count(&example, "//")?, count(&script, "#")?));
    }
    Ok(counts)
}

#[test]
fn no_example_has_over_twice_the_lines_of_its_script() {
    let counts = line_counts().unwrap();
    assert_eq!(counts.len(), 8);
    assert!(counts.iter().all(|&(_, ours, theirs)| ours <= 2 * theirs), "{counts:?}");
}
