//! A file or folder of schemas.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{env, fs};

use anyhow::Context;
use expressgen_interpreter::Catalog;
use expressgen_runtime::schema::{Edition, Schema};
use expressgen_schema::Source;
use expressgen_store::{Store, cache_folder, sha256};

use super::Trouble;
use crate::output::{printable, printable_path};

pub const VARIABLE: &str = "EXPRESSGEN_SCHEMAS";

/// A catalog that tries each schema once, and does not guess between two texts of one name.
pub struct Shelf {
    pub catalog: Catalog,
    outcomes: Mutex<HashMap<String, Result<&'static Schema, Trouble>>>,
}

impl Shelf {
    pub fn at(path: impl AsRef<Path>) -> anyhow::Result<Self> {
        let mut catalog = Catalog::new();
        catalog.add(path)?;
        Ok(Self::of(catalog))
    }

    pub fn of(catalog: Catalog) -> Self {
        let catalog = cache_folder().into_iter().fold(catalog, Catalog::with_cache);
        Self { catalog, outcomes: Mutex::default() }
    }

    /// The shelf whose schemas all get a user's own rules.
    pub fn with_rules(mut self, rules: &[Source]) -> Self {
        rules.iter().for_each(|file| self.catalog.add_rules_text(file.name(), file.text()));
        Self::of(self.catalog)
    }

    pub fn of_variable() -> anyhow::Result<Option<Self>> {
        let folder = env::var_os(VARIABLE).filter(|folder| !folder.is_empty());
        folder.map(|folder| Self::at(folder).context(VARIABLE)).transpose()
    }

    /// The folder of the variable, and then the store.
    pub fn installed() -> anyhow::Result<Vec<Self>> {
        let store = Store::of_user().filter(|store| store.folder().exists());
        let store = store.map(|store| Self::at(store.folder()).context("the store")).transpose()?;
        Ok(Self::of_variable()?.into_iter().chain(store).collect())
    }

    /// The name of a schema that relates in this way to one of `names`.
    pub fn find(&self, names: &[String], wanted: Edition) -> Result<Option<&str>, Trouble> {
        for name in names {
            if let Some((found, _)) = self.catalog.closest(name)?.filter(|it| it.1 == wanted) {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    pub fn load(&self, name: &str) -> Result<&'static Schema, Trouble> {
        let load = || {
            self.files(name)?;
            self.catalog.load(name).map_err(|error| Trouble::loading(name, error))
        };
        let mut outcomes = self.outcomes.lock().unwrap_or_else(PoisonError::into_inner);
        outcomes.entry(name.to_ascii_uppercase()).or_insert_with(load).clone()
    }

    /// The files of a schema and of all that it imports.
    pub fn files(&self, name: &str) -> Result<Vec<PathBuf>, Trouble> {
        let (files, all) = (self.catalog.files(name)?, self.catalog.schemas()?);
        let hash = |path: &Path| fs::read(path).ok().map(|bytes| sha256(&bytes));
        for &(name, path) in all.iter().filter(|(_, path)| files.contains(path)) {
            let mut namesakes =
                all.iter().filter(|other| other.1 != path && other.0.eq_ignore_ascii_case(name));
            if let Some((_, other)) = namesakes.find(|other| hash(other.1) != hash(path)) {
                let [one, other] = [path, other].map(printable_path);
                let summary = format!("both {one} and {other} declare {}", printable(name));
                let help = "choose one by --schema FILE, or take the other out of the folder";
                return Err(Trouble::with_help(summary, help));
            }
        }
        Ok(files.into_iter().map(Path::to_owned).collect())
    }
}
