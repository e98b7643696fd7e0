//! What is wrong with a view, or with a call.

use std::fmt;

/// Why a view cannot be read or used.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    pub(crate) line: Option<u32>,
    pub(crate) message: String,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { line: None, message: message.into() }
    }

    pub(crate) fn at(line: u32, message: impl Into<String>) -> Self {
        Self { line: Some(line), message: message.into() }
    }

    /// The line of the view that is at fault, if one is.
    pub fn line(&self) -> Option<u32> {
        self.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&crate::printable(&self.message))
    }
}

impl std::error::Error for Error {}
