//! One thing that is wrong or undecided.

use super::{Code, Position};

/// How much a finding matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "lowercase"))]
pub enum Severity {
    /// The model is not valid.
    Error,
    /// The model may be valid, but something was guessed or left undecided.
    Warning,
}

impl Severity {
    /// `error` or `warning`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
        }
    }
}

/// What a finding is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "lowercase"))]
pub enum FindingKind {
    /// The text of the file.
    Syntax,
    /// The number, types, bounds or targets of values, or the entities of an instance.
    Structure,
    /// A `WHERE` rule of an entity or a type is FALSE.
    Where,
    /// Two instances break a `UNIQUE` rule.
    Unique,
    /// Too few or too many instances refer to one.
    Inverse,
    /// A global `RULE` is FALSE.
    Global,
    /// A rule could not be evaluated, so it neither holds nor fails.
    Undecided,
}

impl FindingKind {
    /// The name in lower case.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Structure => "structure",
            Self::Where => "where",
            Self::Unique => "unique",
            Self::Inverse => "inverse",
            Self::Global => "global",
            Self::Undecided => "undecided",
        }
    }
}

/// One thing that is wrong or undecided in a model. It displays as one line, free of control
/// characters.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Finding {
    /// How much it matters.
    pub severity: Severity,
    /// What it is about.
    pub kind: FindingKind,
    /// The instance; `None` for a global rule or the file as a whole.
    pub id: Option<u64>,
    /// For a global rule, the instances that break it, where its form tells them. For a finding
    /// that stands for many undecided checks, the instances that they are about.
    pub instances: Vec<u64>,
    /// The instance's entity.
    pub entity: Option<String>,
    /// The attribute at fault.
    pub attribute: Option<&'static str>,
    /// `Declaration.Label`, or the name of a global rule.
    pub rule: Option<String>,
    /// The rule in EXPRESS.
    pub rule_text: Option<&'static str>,
    /// For a user's own rule, the file that states it: one of EXPRESS, or a closure's Rust file.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub rule_file: Option<&'static str>,
    /// The value at fault, or the attributes that the rule reads; shortened if long.
    pub value: Option<String>,
    /// The line, counted from 1.
    pub line: Option<u32>,
    /// The column in bytes, counted from 1: the value's if it could not be read or leads nowhere,
    /// else the instance's.
    pub column: Option<u32>,
    /// What is wrong, in words.
    pub message: String,
    /// What is known to be wrong with the rule itself, once [`Report::mark_errata`] has run.
    ///
    /// [`Report::mark_errata`]: super::Report::mark_errata
    pub erratum: Option<&'static str>,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) code: Code,
    /// Whether it would be an error, were the file of the schema's own edition.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) is_lowered: bool,
}

impl Finding {
    pub(crate) fn error(code: Code, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            kind: code.kind(),
            id: None,
            instances: Vec::new(),
            entity: None,
            attribute: None,
            rule: None,
            rule_text: None,
            rule_file: None,
            value: None,
            line: None,
            column: None,
            message: message.into(),
            erratum: None,
            code,
            is_lowered: false,
        }
    }

    pub(crate) fn warning(code: Code, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, message) }
    }

    /// As a warning, since the file is of another edition than the schema.
    pub(crate) fn lowered(self) -> Self {
        Self { is_lowered: self.severity == Severity::Error, severity: Severity::Warning, ..self }
    }

    pub(crate) fn at(self, position: impl Into<Option<Position>>) -> Self {
        match position.into() {
            Some(Position { line, column }) => {
                Self { line: Some(line), column: Some(column), ..self }
            }
            None => self,
        }
    }
}
