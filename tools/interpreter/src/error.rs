//! Why a schema could not be loaded.

use std::path::PathBuf;
use std::{fmt, io};

use expressgen_schema::Diagnostic;

/// Why a schema could not be loaded. `Debug` shows the same readable text as `Display`.
#[non_exhaustive]
pub enum Error {
    /// A file or folder could not be read.
    #[non_exhaustive]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// The cause.
        source: io::Error,
    },
    /// The schema has errors outside its rules.
    Schema(Vec<Diagnostic>),
    /// A file of [a user's own rules](crate::Catalog::add_rules) has errors under the schema.
    Rules(Vec<Diagnostic>),
    /// No file declares a schema of this name.
    #[non_exhaustive]
    NotFound {
        /// The name.
        name: String,
    },
    /// There is not exactly one schema that imports all the others.
    #[non_exhaustive]
    NoRoot {
        /// The schemas that no other imports.
        names: Vec<String>,
    },
    /// The schema is past a limit of the runtime, which is given.
    Unsupported(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io { path, source } => write!(f, "{}: {source}", path.display()),
            Self::Schema(diagnostics) | Self::Rules(diagnostics) => {
                let are_rules = matches!(self, Self::Rules(_));
                writeln!(f, "the {} errors", if are_rules { "rules have" } else { "schema has" })?;
                diagnostics.iter().try_for_each(|diagnostic| writeln!(f, "\n{diagnostic}"))
            }
            Self::NotFound { name } => {
                write!(f, "no file declares the schema {}", name.escape_debug())
            }
            Self::NoRoot { names } if names.is_empty() => f.write_str("there is no .exp file"),
            Self::NoRoot { names } => {
                write!(f, "there are several schemas to choose from: {}", names.join(", "))
            }
            Self::Unsupported(message) => f.write_str(message),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
