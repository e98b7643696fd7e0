//! From EXPRESS text to a runtime schema: analyse, lower, describe.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::sync::{LazyLock, Mutex, PoisonError};

use expressgen_runtime::schema::Schema;
use expressgen_schema::lower::{Lowered, Options, lower};
use expressgen_schema::{Diagnostic, Severity, Source, analyze_root, with_deep_stack};

use crate::Error;
use crate::describe::describe;

/// Every schema that was ever loaded, since none can be freed.
#[derive(Default)]
struct Loaded {
    /// Two keyed hashes make a chance collision negligible, and a planned one impossible.
    hashers: [RandomState; 2],
    by_content: Mutex<HashMap<[u64; 2], &'static Schema>>,
}

static LOADED: LazyLock<Loaded> = LazyLock::new(Loaded::default);

/// How schemas are loaded.
#[derive(Debug, Default)]
pub(crate) struct Loader {
    pub is_unoptimised: bool,
    #[cfg(feature = "cache")]
    pub cache: Option<std::path::PathBuf>,
}

impl Loader {
    pub fn load(&self, sources: &[Source], root: &str) -> Result<&'static Schema, Error> {
        let (name, mode) = (root.to_ascii_uppercase(), self.is_unoptimised.to_string());
        // Findings name a file of rules.
        let texts =
            sources.iter().flat_map(|it| [it.text(), if it.is_rules() { it.name() } else { "" }]);
        let inputs: Vec<_> = [&*name, &mode].into_iter().chain(texts).collect();
        let key = LOADED.hashers.each_ref().map(|hasher| hasher.hash_one(&inputs));
        let mut loaded = LOADED.by_content.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(schema) = loaded.get(&key) {
            return Ok(schema);
        }
        // A fragment without `SCHEMA` is named after its file.
        let inputs: Vec<_> = inputs.into_iter().chain(sources.iter().map(Source::name)).collect();
        let lower = || lowered(sources, root, !self.is_unoptimised);
        let schema = with_deep_stack(|| self.cached(&inputs, lower).map(|it| describe(&it)))?;
        loaded.insert(key, schema);
        Ok(schema)
    }

    #[cfg_attr(not(feature = "cache"), expect(unused_variables))]
    fn cached(
        &self,
        inputs: &[&str],
        lower: impl FnOnce() -> Result<Lowered, Error>,
    ) -> Result<Lowered, Error> {
        #[cfg(feature = "cache")]
        if let Some(folder) = &self.cache {
            return crate::cache::lowered(folder, inputs, lower);
        }
        lower()
    }
}

pub(crate) fn lowered(sources: &[Source], root: &str, optimises: bool) -> Result<Lowered, Error> {
    let mut analysis = analyze_root(sources, root);
    let Some(schema) = analysis.schemas.pop() else {
        analysis.diagnostics.retain(|found| found.severity() == Severity::Error);
        if analysis.diagnostics.iter().any(Diagnostic::is_in_user_rules) {
            analysis.diagnostics.retain(|found| found.is_in_user_rules() || !found.is_in_rule());
            return Err(Error::Rules(analysis.diagnostics));
        }
        return Err(match analysis.diagnostics.is_empty() {
            true => Error::NotFound { name: root.to_owned() },
            false => Error::Schema(analysis.diagnostics),
        });
    };
    let options = Options { optimises, ..Options::new(&schema) };
    lower(&schema, &options).map_err(|too_large| Error::Unsupported(too_large.to_string()))
}
