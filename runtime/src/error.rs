//! Why a model could not be read, reached, changed or written.

use std::fmt;
use std::io;
use std::path::PathBuf;

use crate::report::{Finding, Printable};

/// Why a call failed. What is merely wrong in a readable model is a [`Finding`](crate::Finding).
#[non_exhaustive]
pub enum Error {
    /// The operating system could not read or write.
    #[non_exhaustive]
    Io {
        /// The file, if the call was given a path.
        path: Option<PathBuf>,
        /// The cause.
        source: io::Error,
    },
    /// The input has no one sensible reading, or is past a limit.
    #[non_exhaustive]
    Unreadable {
        /// What is wrong, and where.
        message: String,
        /// The line, counted from 1, if there is one to blame.
        line: Option<u32>,
    },
    /// The file is written in a schema that the bindings are not for.
    #[non_exhaustive]
    OtherSchema {
        /// The name that the file gives.
        name: String,
        /// The schemas that could have been read.
        expected: Vec<&'static str>,
    },
    /// No instance has this id.
    #[non_exhaustive]
    NoInstance {
        /// The id.
        id: u64,
    },
    /// The instance is not of the entity asked for, or not known to be.
    #[non_exhaustive]
    WrongEntity {
        /// The instance.
        id: u64,
        /// Its entity.
        found: String,
        /// The entity asked for.
        expected: &'static str,
    },
    /// A required attribute has no value that fits its field.
    #[non_exhaustive]
    Damaged {
        /// The instance.
        id: u64,
        /// The attribute.
        attribute: &'static str,
    },
    /// The instance cannot be removed while others refer to it.
    #[non_exhaustive]
    StillReferenced {
        /// The instance.
        id: u64,
        /// The instances that refer to it.
        referrers: Vec<u64>,
    },
    /// The change cannot be made. The model is as it was.
    #[non_exhaustive]
    Rejected {
        /// Why not.
        message: String,
    },
    /// No instance has the key that was looked for, or no item has the name.
    #[non_exhaustive]
    NotFound {
        /// What was looked for.
        message: String,
    },
    /// Several instances have the key that was looked for.
    #[non_exhaustive]
    NotUnique {
        /// The key, as `GlobalId = 'abc'`.
        key: String,
        /// The instances, in the order of the file.
        ids: Vec<u64>,
    },
    /// A value breaks a rule, a bound or a width of its type, or a rule on it is undecided.
    #[non_exhaustive]
    Invalid {
        /// What is wrong with it.
        findings: Vec<Finding>,
    },
    /// The model holds something that the format cannot.
    #[non_exhaustive]
    Unwritable {
        /// What, and in which instance.
        message: String,
    },
}

impl Error {
    pub(crate) fn unreadable(message: impl Into<String>) -> Self {
        Self::Unreadable { message: message.into(), line: None }
    }

    pub(crate) fn unreadable_at(line: u32, message: impl fmt::Display) -> Self {
        Self::Unreadable { message: format!("line {line}: {message}"), line: Some(line) }
    }

    pub(crate) fn rejected(message: impl Into<String>) -> Self {
        Self::Rejected { message: message.into() }
    }

    /// Names the file in an I/O error that has none.
    pub(crate) fn in_file(self, file: &std::path::Path) -> Self {
        match self {
            Self::Io { path: None, source } => Self::Io { path: Some(file.to_owned()), source },
            other => other,
        }
    }
}

impl From<io::Error> for Error {
    fn from(source: io::Error) -> Self {
        // A reader that enforces a limit has to pass its error through `io::Read`.
        source.downcast().unwrap_or_else(|source| Self::Io { path: None, source })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io { path: Some(path), source } => {
                write!(f, "{}: {source}", Printable(&path.to_string_lossy()))
            }
            Self::Io { path: None, source } => source.fmt(f),
            Self::Unreadable { message, .. }
            | Self::Rejected { message }
            | Self::NotFound { message }
            | Self::Unwritable { message } => Printable(message).fmt(f),
            Self::OtherSchema { name, expected } => write!(
                f,
                "the file's schema is {}, but the bindings are for {}",
                Printable(name),
                expected.join(", ")
            ),
            Self::NoInstance { id } => write!(f, "there is no instance #{id}"),
            Self::WrongEntity { id, found, expected } => {
                write!(f, "#{id} is of type {}, not {expected}", Printable(found))
            }
            Self::Damaged { id, attribute } => {
                write!(f, "#{id} has no usable value for the required attribute {attribute}")
            }
            Self::StillReferenced { id, referrers } => {
                write!(f, "#{id} is still referred to by {}", listed(referrers))
            }
            Self::NotUnique { key, ids } => {
                write!(f, "several instances have {}: {}", Printable(key), listed(ids))
            }
            Self::Invalid { findings } => {
                let messages: Vec<_> = findings.iter().map(|it| it.message.as_str()).collect();
                Printable(&messages.join("; ")).fmt(f)
            }
        }
    }
}

fn listed(ids: &[u64]) -> String {
    const MOST: usize = 20;
    let first: Vec<_> = ids.iter().take(MOST).map(|id| format!("#{id}")).collect();
    match ids.len().saturating_sub(MOST) {
        0 => first.join(", "),
        more => format!("{} and {more} more", first.join(", ")),
    }
}

// `main` prints the error that it returns with `Debug`, so that is the message too.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
