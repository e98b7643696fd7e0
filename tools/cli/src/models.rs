//! Opening models, each with the schema that it needs.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::Context;
use expressgen_runtime::schema::Schema;
use expressgen_runtime::{AnyModel, ReadOptions};
use indicatif::ProgressBar;

use crate::output::printable_path;
use crate::schemas::{Finder, Rules};

#[derive(clap::Args)]
pub struct Reading {
    /// The encoding of a file that is neither ASCII nor UTF-8, such as windows-1251 [default: Latin-1]
    #[arg(long, value_name = "LABEL")]
    code_page: Option<String>,
    /// Read with this schema, such as AP214 or my.exp; among several in a file or folder, the model's FILE_SCHEMA picks
    #[arg(long, value_name = "NAME|FILE|FOLDER")]
    schema: Option<String>,
    /// A table of short entity names, with SHORT,LONG on each line, for a file that uses them
    #[arg(long, value_name = "FILE")]
    short_names: Option<PathBuf>,
}

impl Reading {
    pub fn reader(&self) -> anyhow::Result<Reader> {
        self.reader_with_rules(&[])
    }

    /// A reader whose schemas have the user's own rules from these files.
    pub fn reader_with_rules(&self, files: &[PathBuf]) -> anyhow::Result<Reader> {
        let rules = Rules::read(files)?;
        let finder =
            Finder::with_rules(self.schema.as_deref(), rules.as_ref().map_or(&[], Rules::files))?;
        // Where schemas are given, the embedded one only stands in until the file names its own.
        let rules = rules.filter(|_| !matches!(finder, Finder::Given(_)));
        Ok(Reader { rules, ..self.reader_with(finder)? })
    }

    /// For a command that works on the embedded bindings' structs.
    pub fn embedded_reader(&self) -> anyhow::Result<Reader> {
        self.reader_with(Finder::embedded(self.schema.is_some()))
    }

    fn reader_with(&self, finder: Finder) -> anyhow::Result<Reader> {
        let mut options = ReadOptions::new().any_schema(finder.is_forced());
        if let Some(label) = &self.code_page {
            options = options.code_page(label)?;
        }
        if let Some(path) = &self.short_names {
            let read = || anyhow::Ok(options.short_names(fs::read(path)?)?);
            options = read().with_context(|| printable_path(path))?;
        }
        Ok(Reader { options, finder, rules: None })
    }

    /// Reads the one model of a command.
    pub fn open(&self, path: &Path, progress: &ProgressBar) -> anyhow::Result<AnyModel> {
        self.reader()?.open(path, progress)
    }
}

/// Reads a batch of models.
pub struct Reader {
    options: ReadOptions,
    finder: Finder,
    rules: Option<Rules>,
}

impl Reader {
    pub fn keeping_layout(self, keeps_layout: bool) -> Self {
        Self { options: self.options.keep_layout(keeps_layout), ..self }
    }

    /// Reads a file, or standard input for `-`.
    pub fn open(&self, path: &Path, progress: &ProgressBar) -> anyhow::Result<AnyModel> {
        let model = || {
            let input: Box<dyn Read> = if path == Path::new("-") {
                Box::new(io::stdin())
            } else {
                Box::new(File::open(path)?)
            };
            let find = |names: &[String]| self.find(names);
            let size = fs::metadata(path).map_or(0, |it| it.len());
            let options = self.options.clone().expected_bytes(size);
            let model = options.read_with(progress.wrap_read(input), find)?;
            self.finder.confirm(&model)?;
            self.rules.as_ref().map(|rules| rules.added_to(model.schema())).transpose()?;
            anyhow::Ok(model)
        };
        model().with_context(|| printable_path(path))
    }

    /// A candidate that the rules do not fit stays without them. That is an error if it is chosen.
    fn find(&self, names: &[String]) -> anyhow::Result<Vec<&'static Schema>> {
        let with_rules = |schema| self.rules.as_ref().and_then(|rules| rules.added_to(schema).ok());
        Ok(self.finder.find(names)?.into_iter().map(|it| with_rules(it).unwrap_or(it)).collect())
    }
}
