//! `expressgen generate`.

use std::path::PathBuf;

use expressgen_codegen::{Builder, Error};

use crate::output::{self, Status};

#[derive(clap::Args)]
pub struct Args {
    /// EXPRESS files, folders of them or names of installed schemas, which are resolved together
    #[arg(required = true, value_name = "SCHEMA")]
    schemas: Vec<PathBuf>,
    /// The folder to write to; what earlier generations left in it is removed
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Generate this schema alone, with what it imports
    #[arg(long, value_name = "NAME")]
    root: Option<String>,
    /// Generate only these entities and types, with what they need
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    only: Vec<String>,
    /// Write nothing, and exit with 1 if a file is stale
    #[arg(long)]
    check: bool,
    /// Merge the Markdown in this folder into the documentation
    #[arg(long, value_name = "DIR")]
    docs: Vec<PathBuf>,
    /// Derive serde's Serialize and Deserialize
    #[arg(long)]
    serde: bool,
    /// Generate an enum of the subtypes of each of these entities
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    subtypes_of: Vec<String>,
    /// Derive Eq and Hash for the entities that hold no real
    #[arg(long)]
    hashable_entities: bool,
    /// Let defined string types be compared with a str, as in `label == "Yard"`
    #[arg(long)]
    str_equality: bool,
    /// Add the rules in this EXPRESS file to the schema's
    #[arg(long, value_name = "FILE", conflicts_with = "no_rules")]
    rules: Vec<PathBuf>,
    /// Leave out WHERE rules and global rules
    #[arg(long)]
    no_rules: bool,
    /// Write nothing, and exit with 1, if the schemas have warnings
    #[arg(long)]
    strict: bool,
}

pub fn run(args: &Args) -> anyhow::Result<Status> {
    let files = crate::schemas::files(&args.schemas)?;
    let mut builder = files.iter().fold(Builder::new(), Builder::schema);
    builder = args.docs.iter().fold(builder, Builder::docs).serde(args.serde).rules(!args.no_rules);
    builder = args.root.iter().fold(builder, Builder::root).deny_warnings(args.strict);
    builder = args.rules.iter().fold(builder, Builder::rules_file);
    builder = builder.subtypes_of(args.subtypes_of.iter().map(|name| name.trim()));
    builder = builder.hashable_entities(args.hashable_entities).str_equality(args.str_equality);
    if !args.only.is_empty() {
        builder = builder.only(args.only.iter().map(|name| name.trim()));
    }
    let generated = match builder.generate_noting(|note| output::note(format_args!("note: {note}")))
    {
        Err(Error::Schema(errors)) => {
            output::show_diagnostics(&errors);
            return Ok(Status::Faulty);
        }
        outcome => outcome?,
    };
    output::show_diagnostics(generated.warnings());

    if args.check {
        let stale = generated.stale_files(&args.out)?;
        for path in &stale {
            output::print_line(format_args!("stale: {}", output::printable_path(path)))?;
        }
        if !stale.is_empty() {
            output::note("help: run the same command without --check");
        }
        return Ok(Status::fine_if(stale.is_empty()));
    }
    let (written, removed): (Vec<_>, Vec<_>) =
        generated.write(&args.out)?.into_iter().partition(|path| path.exists());
    for count in generated.rule_counts() {
        output::print_line(format_args!(
            "{}.rs: {} of {} rules compiled",
            count.schema, count.compiled, count.declared
        ))?;
    }
    let out = output::printable_path(&args.out);
    output::print_line(format_args!(
        "{out}: {} files written, {} removed",
        written.len(),
        removed.len()
    ))?;
    Ok(Status::Fine)
}
