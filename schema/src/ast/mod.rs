//! The syntax tree: what a file says, before any name is looked up.

mod algorithm;
mod declaration;

use std::fmt;

pub use algorithm::*;
pub use declaration::*;

pub use crate::model::{AggregateKind, Operator};

/// A range of bytes in [`Source::text`](crate::Source::text).
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Span {
    /// The first byte.
    pub start: usize,
    /// The byte after the last.
    pub end: usize,
}

impl Span {
    pub(crate) fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    pub(crate) fn to(self, last: Self) -> Self {
        Self::new(self.start, last.end)
    }

    pub(crate) fn of(self, text: &str) -> &str {
        &text[self.start..self.end]
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.start, self.end)
    }
}

/// An identifier.
#[derive(Clone)]
pub struct Name {
    /// As spelt.
    pub text: String,
    /// In lower case, as names are compared.
    pub key: String,
    /// Where it stands.
    pub span: Span,
}

impl Name {
    pub(crate) fn new(text: &str, span: Span) -> Self {
        Self { text: text.to_owned(), key: text.to_ascii_lowercase(), span }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// One file.
#[derive(Debug, Clone, Default)]
pub struct File {
    /// Its schemas, without the declarations that have a syntax error.
    pub schemas: Vec<Schema>,
    /// Its outermost remarks, in order.
    pub remarks: Vec<Remark>,
}

/// An embedded remark or a tail remark.
#[derive(Debug, Clone)]
pub struct Remark {
    /// The remark tag, in lower case: a name or a path such as `point.x`.
    pub tag: Option<String>,
    /// What it says, without delimiters and tag.
    pub text: Span,
    /// All of it.
    pub span: Span,
}

/// A `SCHEMA`, or the declarations of a file that has none.
#[derive(Debug, Clone)]
pub struct Schema {
    /// Its name; for a fragment the stem of the file's.
    pub name: Name,
    /// The version string.
    pub version: Option<String>,
    /// Whether `SCHEMA` and `END_SCHEMA` are absent.
    pub is_fragment: bool,
    /// `USE FROM` and `REFERENCE FROM`.
    pub interfaces: Vec<Interface>,
    /// The constants.
    pub constants: Vec<Variables>,
    /// The other declarations.
    pub declarations: Vec<Declaration>,
    /// All of it.
    pub span: Span,
}

/// A `USE FROM` or `REFERENCE FROM`.
#[derive(Debug, Clone)]
pub struct Interface {
    /// Whether it is `USE FROM`.
    pub is_use: bool,
    /// The schema that is imported from.
    pub schema: Name,
    /// What is imported; empty for everything.
    pub imports: Vec<Import>,
}

/// One name in an [`Interface`].
#[derive(Debug, Clone)]
pub struct Import {
    /// The name in the other schema.
    pub name: Name,
    /// The name after `AS`.
    pub alias: Option<Name>,
}
