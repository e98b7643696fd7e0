//! Why a call failed.

use std::fmt;

use expressgen_runtime::AnyInstance;

/// Why a call failed. `Debug` shows the same readable text as `Display`.
#[non_exhaustive]
pub enum Error {
    /// The model could not be read, searched or changed.
    Model(expressgen_runtime::Error),
    /// A schema is not installed, or could not be loaded.
    #[non_exhaustive]
    Schema {
        /// Which, and what to do about it.
        message: String,
    },
    /// The answer depends on an instance that is missing, damaged or of an entity that the schema
    /// lacks.
    #[non_exhaustive]
    Unreadable {
        /// The instance.
        id: u64,
        /// What is the matter with it.
        reason: String,
    },
    /// The model does not say what a value is in SI units.
    #[non_exhaustive]
    Unconvertible {
        /// Why not.
        reason: String,
    },
    /// The change cannot be made. The model is as it was.
    #[non_exhaustive]
    Rejected {
        /// Why not.
        reason: String,
    },
}

impl Error {
    pub(crate) fn missing(id: u64) -> Self {
        Self::Unreadable { id, reason: "is not in the model".to_owned() }
    }

    pub(crate) fn unknown(instance: AnyInstance<'_>) -> Self {
        let (entity, schema) = (instance.entity_name(), instance.model().schema().name());
        let reason = format!("is an {entity}, which the schema {schema} lacks");
        Self::Unreadable { id: instance.id(), reason }
    }

    pub(crate) fn damaged(id: u64) -> Self {
        Self::Unreadable { id, reason: "is damaged; validation says how".to_owned() }
    }

    pub(crate) fn unconvertible(reason: impl Into<String>) -> Self {
        Self::Unconvertible { reason: reason.into() }
    }

    pub(crate) fn rejected(reason: impl Into<String>) -> Self {
        Self::Rejected { reason: reason.into() }
    }
}

impl From<expressgen_runtime::Error> for Error {
    fn from(error: expressgen_runtime::Error) -> Self {
        Self::Model(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Model(error) => error.fmt(f),
            Self::Schema { message } => f.write_str(message),
            Self::Unreadable { id, reason } => write!(f, "#{id} {reason}"),
            Self::Unconvertible { reason } => write!(f, "not in SI units: {reason}"),
            Self::Rejected { reason } => f.write_str(reason),
        }
    }
}

// `main` prints the error that it returns with `Debug`.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
