//! Why a model gets no schema, and what mends that.

use std::fmt;

use expressgen_runtime::schema::Edition;
use expressgen_schema::Diagnostic;
use expressgen_schema::families::former_names;
use expressgen_store::Official;

use crate::output::printable;

/// For a schema that cannot be downloaded.
const HOW_TO_GET: &str = "run `expressgen schemas add FILE` with its .exp file, or name that \
    by --schema FILE, or its folder by EXPRESSGEN_SCHEMAS";

/// What to do for want of a schema that has one of these names.
pub fn how_to_get(names: &[String]) -> String {
    let closeness = |official: &'static Official| {
        let known = former_names(official.declares).iter().chain([&official.declares]);
        let editions =
            known.flat_map(|known| names.iter().filter_map(|name| Edition::between(known, name)));
        Some((editions.min().filter(|&edition| edition <= Edition::Variant)?, official.name))
    };
    match Official::ALL.iter().filter_map(closeness).min() {
        Some((_, name)) => format!("run `expressgen schemas fetch {name}`"),
        None => HOW_TO_GET.to_owned(),
    }
}

/// A schema is missing or unusable. In a batch, the details are worth showing only once.
#[derive(Debug, Clone)]
pub struct Trouble {
    pub summary: String,
    /// Whole lines of help or diagnostics.
    pub details: String,
}

impl Trouble {
    pub fn with_help(summary: String, help: &str) -> Self {
        Self { summary, details: format!("help: {help}") }
    }

    pub fn missing(names: &[String]) -> Self {
        let summary = format!("the schema {} is not installed", printable(&names.join(", ")));
        Self::with_help(summary, &how_to_get(names))
    }

    pub fn with_diagnostics(summary: String, diagnostics: &[Diagnostic]) -> Self {
        let details = diagnostics.iter().map(|diagnostic| format!("\n{diagnostic}"));
        Self { summary, details: details.collect::<Vec<_>>().join("\n") }
    }

    /// Why the schema of this name did not load.
    pub fn loading(name: &str, error: expressgen_interpreter::Error) -> Self {
        let name = printable(name);
        match error {
            expressgen_interpreter::Error::Schema(all) => {
                Self::with_diagnostics(format!("the schema {name} has errors"), &all)
            }
            expressgen_interpreter::Error::Rules(all) => Self::with_diagnostics(
                format!("the rules have errors under the schema {name}"),
                &all,
            ),
            other => other.into(),
        }
    }
}

impl From<expressgen_interpreter::Error> for Trouble {
    fn from(error: expressgen_interpreter::Error) -> Self {
        Self { summary: error.to_string(), details: String::new() }
    }
}

impl fmt::Display for Trouble {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.summary)?;
        self.details.lines().try_for_each(|line| write!(f, "\n{line}"))
    }
}

impl std::error::Error for Trouble {}
