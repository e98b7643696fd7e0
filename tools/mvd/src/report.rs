//! The outcome of a check.

use std::fmt;

use expressgen_runtime::Severity;
use serde::Serialize;

use crate::{Requirement, printable};

/// How many findings of one concept the short text shows.
const SHOWN: usize = 5;

/// The outcome of [`View::check`](crate::View::check).
///
/// It displays the first few findings of each concept, and with `{:#}` all of them.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The concepts that were checked, in the order of the view.
    pub concepts: Vec<ConceptSummary>,
    /// The findings, concept by concept.
    pub findings: Vec<Finding>,
    /// Whether something that could be an error is undecided.
    #[serde(skip)]
    pub(crate) is_open: bool,
}

/// Whether a model meets what is mandatory and excluded.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// It does.
    Passed,
    /// There is no error, but a mandatory or excluded concept could not be decided.
    Undecided,
    /// There is an error.
    Failed,
}

/// How the instances of a root fared under one concept.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ConceptSummary {
    /// The concept's name.
    pub name: String,
    /// The entity of its root.
    pub root: String,
    /// Its line in the view.
    pub view_line: u32,
    /// What was asked of it.
    pub requirement: Requirement,
    /// The instances for which it holds or, if it is excluded or not recommended, does not hold.
    pub passed: usize,
    /// The instances for which the opposite is sure.
    pub failed: usize,
    /// The other instances, and one more if there may be instances that could not be listed.
    pub undecided: usize,
}

/// A requirement that is not met or not decided, or a fault of the view.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// What is undecided is a warning.
    pub severity: Severity,
    /// What sort of finding it is.
    pub kind: FindingKind,
    /// The instance, if it is about one.
    pub id: Option<u64>,
    /// The entity of the instance, or else of the concept's root.
    pub entity: Option<String>,
    /// The instance's line in the model.
    pub line: Option<u32>,
    /// The name of the concept, if it is about one.
    pub concept: Option<String>,
    /// The concept's position in [`Report::concepts`].
    pub concept_index: Option<usize>,
    /// The line of the rule, concept or fault in the view.
    pub view_line: u32,
    /// The part of the rule that failed, or the cause.
    pub message: String,
}

/// The sorts of [`Finding`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FindingKind {
    /// An instance does not meet a requirement.
    Unmet,
    /// The outcome depends on something that the bindings lack.
    Unchecked,
    /// The outcome is open for another reason.
    Undecided,
    /// The view names something that does not exist, or has parameters that cannot be parsed.
    View,
}

impl Finding {
    pub(crate) fn new(kind: FindingKind, view_line: u32, message: String) -> Self {
        Self {
            severity: Severity::Warning,
            kind,
            id: None,
            entity: None,
            line: None,
            concept: None,
            concept_index: None,
            view_line,
            message,
        }
    }

    fn label(&self) -> &'static str {
        match (self.kind, self.severity) {
            (FindingKind::Unchecked | FindingKind::Undecided, _) => "undecided",
            (_, Severity::Error) => "error",
            _ => "warning",
        }
    }
}

impl Report {
    /// Whether the model meets what is mandatory and excluded.
    pub fn verdict(&self) -> Verdict {
        if self.findings.iter().any(|finding| finding.severity == Severity::Error) {
            Verdict::Failed
        } else if self.is_open {
            Verdict::Undecided
        } else {
            Verdict::Passed
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let id = self.id.map(|id| format!("#{id} ")).unwrap_or_default();
        let subject = match self.entity.as_ref().zip(self.concept.as_ref()) {
            Some((entity, concept)) => format!("{id}{entity}, {concept}"),
            None => "in the view".to_owned(),
        };
        let text = printable(&format!("{subject}: {}", self.message));
        write!(f, "{}: {text} [view line {}]", self.label(), self.view_line)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_alike = |a: &Finding, b: &Finding| {
            a.concept_index.is_some() && a.concept_index == b.concept_index
        };
        for group in self.findings.chunk_by(is_alike) {
            // Failures come first, so that what is undecided cannot crowd them out.
            let mut group: Vec<_> = group.iter().collect();
            group.sort_by_key(|finding| finding.kind != FindingKind::Unmet);
            let shown = if f.alternate() { group.len() } else { group.len().min(SHOWN) };
            group[..shown].iter().try_for_each(|finding| writeln!(f, "{finding}"))?;
            if shown < group.len() {
                writeln!(f, "  and {} more for this concept", group.len() - shown)?;
            }
        }

        let mut used =
            self.concepts.iter().filter(|c| c.passed + c.failed + c.undecided > 0).peekable();
        match used.peek() {
            Some(_) => writeln!(f, "passed  failed  undecided  requirement      concept")?,
            None => writeln!(f, "no relevant concept applies to an instance of the model")?,
        }
        for ConceptSummary { name, root, requirement, passed, failed, undecided, .. } in used {
            let name = printable(&format!("{root}: {name}"));
            writeln!(f, "{passed:6}  {failed:6}  {undecided:9}  {requirement:15}  {name}")?;
        }

        let [errors, warnings, undecided] = ["error", "warning", "undecided"]
            .map(|label| self.findings.iter().filter(|finding| finding.label() == label).count());
        let verdict = match self.verdict() {
            Verdict::Passed => "passed",
            Verdict::Undecided => "undecided",
            Verdict::Failed => "failed",
        };
        let [e, w] = [errors, warnings].map(|count| if count == 1 { "" } else { "s" });
        write!(f, "{verdict}: {errors} error{e}, {warnings} warning{w}, {undecided} undecided")
    }
}
