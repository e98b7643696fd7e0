//! From EXPRESS text to a runtime schema: analyse, lower, describe.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::sync::{LazyLock, Mutex, PoisonError};

use expressgen_runtime::schema::Schema;
use expressgen_schema::lower::{Options, lower};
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

pub(crate) fn load(
    sources: &[Source],
    root: &str,
    optimises: bool,
) -> Result<&'static Schema, Error> {
    // Findings name a file of rules.
    let texts: Vec<_> =
        sources.iter().map(|it| (it.text(), it.is_rules().then(|| it.name()))).collect();
    let content = (texts, root.to_ascii_uppercase(), optimises);
    let key = LOADED.hashers.each_ref().map(|hasher| hasher.hash_one(&content));
    let mut loaded = LOADED.by_content.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(schema) = loaded.get(&key) {
        return Ok(schema);
    }
    let schema = with_deep_stack(|| build(sources, root, optimises))?;
    loaded.insert(key, schema);
    Ok(schema)
}

fn build(sources: &[Source], root: &str, optimises: bool) -> Result<&'static Schema, Error> {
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
    let lowered = lower(&schema, &Options { optimises, ..Options::new(&schema) });
    // Closures can then take its memory.
    drop((analysis, schema));
    Ok(describe(&lowered.map_err(|too_large| Error::Unsupported(too_large.to_string()))?))
}
