//! Opening models with the schemas that are built in.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, anyhow};
use expressgen_runtime::schema::{Edition, Schema};
use expressgen_runtime::{AnyModel, Error, ReadOptions};
use indicatif::ProgressBar;

use crate::output::printable_path;

pub const HOW_TO_BUILD_IN: &str = "put its .exp file in a folder and build expressgen with \
    EXPRESSGEN_SCHEMAS=FOLDER; in a checkout, `cargo xtask schemas` fetches the IFC schemas";

/// The editions that the embedded schema is known to read.
const READ_BY_EMBEDDED: [&str; 2] = ["IFC2X3", "IFC4"];

#[derive(clap::Args)]
pub struct Reading {
    /// The encoding of a file that is neither ASCII nor UTF-8, such as windows-1251 [default: Latin-1]
    #[arg(long, value_name = "LABEL")]
    code_page: Option<String>,
    /// Read a file that names another schema with this built-in one
    #[arg(long, value_name = "NAME")]
    schema: Option<String>,
}

impl Reading {
    /// Reads a file, or standard input for `-`.
    pub fn open(&self, path: &Path, progress: &ProgressBar) -> anyhow::Result<AnyModel> {
        self.open_with(path, &expressgen_built_in::schemas(), progress)
    }

    /// As [`open`](Self::open), with the closest of `schemas`.
    pub fn open_with(
        &self,
        path: &Path,
        schemas: &[&'static Schema],
        progress: &ProgressBar,
    ) -> anyhow::Result<AnyModel> {
        let model = || {
            let input: Box<dyn Read> = if path == Path::new("-") {
                Box::new(io::stdin())
            } else {
                Box::new(File::open(path)?)
            };
            self.read(progress.wrap_read(input), schemas)
        };
        model().with_context(|| printable_path(path))
    }

    fn read(&self, input: impl Read, schemas: &[&'static Schema]) -> anyhow::Result<AnyModel> {
        let mut schemas = schemas.to_vec();
        let mut options = ReadOptions::new().any_schema(self.schema.is_some());
        if let Some(label) = &self.code_page {
            options = options.code_page(label)?;
        }
        if let Some(name) = &self.schema {
            let chosen =
                schemas.iter().find(|schema| schema.edition_of(name) == Some(Edition::Same));
            schemas = vec![chosen.ok_or_else(|| not_built_in(name, &schemas))?];
        }
        let model = options.read(input, &schemas).map_err(|error| match error {
            Error::OtherSchema { name, .. } => not_built_in(&name, &schemas),
            other => other.into(),
        })?;

        // Under another edition nothing is an error, which must not pass for a verdict by accident.
        let named = model
            .header()
            .schemas
            .first()
            .map_or("", |name| name.split(['_', ' ', '{']).next().unwrap_or(name));
        let is_expected = model.schema().part_of().is_some()
            && READ_BY_EMBEDDED.iter().any(|known| known.eq_ignore_ascii_case(named));
        if model.edition() == Edition::Other && !is_expected && self.schema.is_none() {
            return Err(not_built_in(&model.header().schemas[0], &schemas));
        }
        Ok(model)
    }
}

fn not_built_in(name: &str, schemas: &[&Schema]) -> anyhow::Error {
    let names: Vec<_> = schemas.iter().map(|schema| schema.name()).collect();
    anyhow!(
        "the schema {} is not built in (there are: {})\nhelp: {HOW_TO_BUILD_IN}\nhelp: or read it with another, by --schema NAME",
        crate::output::printable(name),
        names.join(", ")
    )
}
