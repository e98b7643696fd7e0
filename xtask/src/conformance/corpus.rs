//! The cases of a corpus. A key is absent where no single answer is known.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::Context;
use serde::Deserialize;

use crate::files;

/// An instance's id, or 0 for a global rule, and the rule.
pub type Violation = (u64, String);

/// A line of schemas.jsonl or models.jsonl.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Case {
    /// Relative to the corpus.
    pub file: String,
    #[serde(skip)]
    pub path: PathBuf,
    pub refused: bool,
    pub entities: Option<u64>,
    pub types: Option<u64>,
    pub instances: Option<u64>,
    pub valid: Option<bool>,
    /// The names of the violated rules, `UNIQUE` clauses included.
    pub rules: Option<BTreeSet<String>>,
    /// Of `WHERE` rules and global rules.
    pub violations: Option<BTreeSet<Violation>>,
    /// These may be reported or not.
    pub disputed: BTreeSet<Violation>,
    pub site_name: Option<String>,
    pub latitude: Option<f64>,
    pub longitude: Option<f64>,
    pub local_point: Option<[f64; 3]>,
    pub map_point: Option<[f64; 3]>,
}

pub fn read(corpus: &Path, manifest: &str) -> anyhow::Result<Vec<Case>> {
    let manifest = corpus.join(manifest);
    let bytes = files::read(&manifest)?;
    let cases = serde_json::Deserializer::from_slice(&bytes).into_iter::<Case>();
    let located = cases.map(|case| case.map(|case| Case { path: corpus.join(&case.file), ..case }));
    located.collect::<Result<_, _>>().with_context(|| manifest.display().to_string())
}
