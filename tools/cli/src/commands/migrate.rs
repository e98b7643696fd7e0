//! `expressgen migrate`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use expressgen_migrate::{Mapping, Plan, Report, migrate};
use expressgen_report::Erratum;
use expressgen_runtime::schema::Schema;
use indicatif::ProgressBar;

use crate::models::Reading;
use crate::output::{self, Format, Status, printable, printable_path};
use crate::schemas::{Finder, how_to_get};

#[derive(clap::Args)]
pub struct Args {
    /// The model to read, in any format; - is standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The file to write, whose extension is .ifc, .stp, .ifczip, .ifcxml or .json
    #[arg(value_name = "OUT", required_unless_present = "plan")]
    output: Option<PathBuf>,
    /// The schema to migrate to, such as IFC4X3_ADD2 or new.exp
    #[arg(long, value_name = "NAME|FILE|FOLDER")]
    to: String,
    /// A TOML file with what cannot be inferred: renames, replacements, defaults. It may be repeated
    #[arg(long, value_name = "FILE")]
    map: Vec<PathBuf>,
    /// Write no model, but print the plan as a mapping to start from
    #[arg(long, conflicts_with = "format")]
    plan: bool,
    /// The form of the report
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: &Args) -> anyhow::Result<Status> {
    let destination = args.output.as_deref().filter(|_| !args.plan);
    destination.map(|path| check_destination(&args.input, path)).transpose()?;
    let read = |path: &PathBuf| {
        let mapping = || anyhow::Ok(fs::read_to_string(path)?.parse()?);
        mapping().with_context(|| printable_path(path))
    };
    let given: Vec<Mapping> = args.map.iter().map(read).collect::<Result<_, _>>()?;
    let new = whole_schema(&args.to).context("--to")?;
    let source = args.reading.open(&args.input, &ProgressBar::hidden())?;
    if source.schema().part_of().is_some() {
        let help = how_to_get(&source.header().schemas);
        let name = printable_path(&args.input);
        anyhow::bail!("{name}: its schema is not installed\nhelp: {help}");
    }
    let plans = plans(source.schema(), new, &given)?;
    let Some(destination) = destination else {
        print_plans(&plans)?;
        return Ok(Status::Fine);
    };

    let (result, mut report) = migrate(&source, &plans)?;
    let written = result.save(destination)?;
    // Other formats cannot hold all that Part 21 can, whose warnings repeat the report's.
    let format = expressgen_runtime::Format::of_path(destination);
    if format == Some(expressgen_runtime::Format::Xml) {
        report.warnings.extend(written);
    }
    // The process is about to end, which frees them faster.
    std::mem::forget((source, result));
    mark_errata(&mut report, new);
    match args.format {
        Format::Text => output::print_line(&report)?,
        Format::Json => output::print_json(&report)?,
    }
    Ok(Status::fine_if(!report.needs_attention()))
}

fn check_destination(input: &Path, destination: &Path) -> anyhow::Result<()> {
    let name = printable_path(destination);
    ensure!(
        expressgen_runtime::Format::of_path(destination).is_some(),
        "{name}: the extension is none of .ifc, .stp, .ifczip, .ifcxml and .json"
    );
    let source = match input == Path::new("-") {
        true => same_file::Handle::stdin(),
        // Opening a named pipe a second time would take its data.
        false if input.is_file() => same_file::Handle::from_path(input),
        false => return Ok(()),
    };
    let is_source = destination.is_file()
        && source
            .is_ok_and(|it| same_file::Handle::from_path(destination).is_ok_and(|to| to == it));
    ensure!(!is_source, "{name}: this is the source, which a migration never replaces");
    Ok(())
}

/// The schema of a name, a file or a folder. The embedded part of IFC does not count.
fn whole_schema(choice: &str) -> anyhow::Result<&'static Schema> {
    let schema = match Finder::new(Some(choice))? {
        Finder::Given(shelf) => match shelf.catalog.roots()?[..] {
            [only] => shelf.load(only)?,
            ref roots => anyhow::bail!(
                "{} has several schemas that do not import each other: {}",
                printable(choice),
                roots.join(", ")
            ),
        },
        finder => *finder.find(&[])?.first().context("there is no such schema")?,
    };
    match schema.part_of() {
        None => Ok(schema),
        Some(whole) => {
            anyhow::bail!("{whole} is not installed\nhelp: {}", how_to_get(&[whole.to_owned()]))
        }
    }
}

fn plans(
    mut old: &'static Schema,
    new: &'static Schema,
    given: &[Mapping],
) -> anyhow::Result<Vec<Plan>> {
    let route = Mapping::route(old, new, given)?;
    let mut plans = Vec::new();
    for (step, mapping) in (1..).zip(&route) {
        let next = match mapping.target().filter(|_| step < route.len()) {
            Some(name) => whole_schema(name)
                .with_context(|| format!("the way to {} leads through {name}", new.name()))?,
            None => new,
        };
        plans.push(Plan::new(old, next, mapping)?);
        old = next;
    }
    Ok(plans)
}

fn print_plans(plans: &[Plan]) -> anyhow::Result<()> {
    for (step, plan) in (1..).zip(plans) {
        if plans.len() > 1 {
            let count = plans.len();
            output::print_line(format_args!("# Step {step} of {count}, for a file of its own."))?;
        }
        output::print_line(plan)?;
    }
    Ok(())
}

fn mark_errata(report: &mut Report, schema: &Schema) {
    for erratum in Erratum::of(schema) {
        for error in report.new_errors.iter_mut().chain(&mut report.old_errors) {
            if error.rule.as_ref().is_some_and(|it| it.eq_ignore_ascii_case(erratum.rule)) {
                error.erratum = Some(erratum.reason);
            }
        }
    }
}
