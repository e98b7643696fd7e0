//! `expressgen check`.

use std::path::PathBuf;

use anyhow::Context;
use expressgen_schema::modules::{self, Cost, Roots};
use expressgen_schema::{Analysis, Severity, Source};
use serde_json::{Value, json};

use crate::output::{self, Format, Status};

#[derive(clap::Args)]
pub struct Args {
    /// EXPRESS files, folders of them or names of installed schemas, which are resolved together
    #[arg(required = true, value_name = "SCHEMA")]
    schemas: Vec<PathBuf>,
    /// Check this schema alone, with those that it imports
    #[arg(long, value_name = "NAME")]
    root: Option<String>,
    /// Check a file of your own rules against the schema too; may be given several times
    #[arg(long, value_name = "FILE")]
    rules: Vec<PathBuf>,
    /// Exit with 1 on warnings too
    #[arg(long)]
    strict: bool,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

/// Reads and resolves schema files together.
pub fn analyze(paths: &[PathBuf]) -> anyhow::Result<Analysis> {
    Ok(expressgen_schema::analyze(&read(paths)?))
}

fn read(paths: &[PathBuf]) -> anyhow::Result<Vec<Source>> {
    let mut sources = Vec::new();
    for path in paths {
        for file in modules::files(path).with_context(|| output::printable_path(path))? {
            sources.push(Source::read(&file).with_context(|| output::printable_path(&file))?);
        }
    }
    Ok(sources)
}

pub fn run(args: &Args) -> anyhow::Result<Status> {
    let mut sources = read(&crate::schemas::files(&args.schemas)?)?;
    for path in &args.rules {
        sources
            .push(Source::read(path).with_context(|| output::printable_path(path))?.into_rules());
    }
    let roots = args.root.as_deref().map_or(Roots::Outermost, Roots::Named);
    if let Some(cost) = Cost::of(&sources, roots) {
        output::note(format_args!("note: {cost}"));
    }
    let analysis = modules::analyze(&sources, roots).map_err(anyhow::Error::msg)?;
    match args.format {
        Format::Json => output::print_json(&to_json(&analysis))?,
        Format::Text => {
            output::show_diagnostics(&analysis.diagnostics);
            for schema in &analysis.summaries {
                output::print_line(format_args!(
                    "{}: {} entities, {} types",
                    schema.name, schema.entities, schema.types
                ))?;
            }
            let errors = analysis
                .diagnostics
                .iter()
                .filter(|found| found.severity() == Severity::Error)
                .count();
            output::print_line(format_args!(
                "errors: {errors}, warnings: {}",
                analysis.diagnostics.len() - errors
            ))?;
        }
    }
    Ok(Status::fine_if(if args.strict {
        analysis.diagnostics.is_empty()
    } else {
        !analysis.has_errors()
    }))
}

fn to_json(analysis: &Analysis) -> Value {
    let schemas = analysis.summaries.iter().map(
        |schema| json!({ "name": schema.name, "entities": schema.entities, "types": schema.types }),
    );
    let diagnostics = analysis.diagnostics.iter().map(|diagnostic| {
        json!({
            "severity": diagnostic.severity().to_string(),
            "file": diagnostic.file(),
            "line": diagnostic.line(),
            "column": diagnostic.column(),
            "message": diagnostic.message(),
            "help": diagnostic.help(),
        })
    });
    json!({ "schemas": schemas.collect::<Value>(), "diagnostics": diagnostics.collect::<Value>() })
}
