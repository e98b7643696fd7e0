//! Errors and warnings, and how they are shown.

use std::fmt;

use annotate_snippets::{Annotation, AnnotationKind, Level, Renderer, Snippet};

use crate::Source;
use crate::ast::Span;

/// The characters of a source line that are shown on each side of a place.
const CONTEXT: usize = 120;

/// How serious a [`Diagnostic`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// The schema can be used, but probably does not say what its author meant.
    Warning,
    /// The schema is not valid EXPRESS.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

/// A fault in a schema. `Display` shows it with its source line, without colour.
#[derive(Debug, Clone)]
pub struct Diagnostic {
    severity: Severity,
    is_in_rule: bool,
    is_slip: bool,
    message: String,
    help: Option<String>,
    place: Place,
    related: Option<(Place, &'static str)>,
}

/// A span of a particular file.
#[derive(Debug, Clone)]
pub(crate) struct Place {
    pub source: Source,
    pub span: Span,
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, place: Place, message: impl AsRef<str>) -> Self {
        Self {
            severity,
            is_in_rule: false,
            is_slip: false,
            message: printable(message.as_ref()),
            help: None,
            place,
            related: None,
        }
    }

    pub(crate) fn error(place: Place, message: impl AsRef<str>) -> Self {
        Self::new(Severity::Error, place, message)
    }

    pub(crate) fn warning(place: Place, message: impl AsRef<str>) -> Self {
        Self::new(Severity::Warning, place, message)
    }

    pub(crate) fn with_help(mut self, help: impl Into<Option<String>>) -> Self {
        self.help = help.into().as_deref().map(printable);
        self
    }

    pub(crate) fn with_related(mut self, place: Place, label: &'static str) -> Self {
        self.related = Some((place, label));
        self
    }

    pub(crate) fn in_rule(mut self, is_in_rule: bool) -> Self {
        self.is_in_rule = is_in_rule;
        self
    }

    pub(crate) fn slip(self) -> Self {
        Self { is_slip: true, ..self.in_rule(true) }
    }

    /// Published schemas have to be taken with their faults. A user's rule with one would pass in
    /// silence, and can be mended.
    pub(crate) fn strict_for_users(self) -> Self {
        match self.is_in_rule && self.is_in_user_rules() {
            true => Self { severity: Severity::Error, is_in_rule: false, ..self },
            false => self,
        }
    }

    pub(crate) fn place(&self) -> &Place {
        &self.place
    }

    /// Whether it leaves no usable model.
    pub(crate) fn is_fatal(&self) -> bool {
        self.severity == Severity::Error && !self.is_in_rule
    }

    /// Whether it is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// Whether it lies in an expression or in the body of an algorithm. Such a fault leaves the
    /// rest of the model usable.
    pub fn is_in_rule(&self) -> bool {
        self.is_in_rule
    }

    /// Whether it keeps part of a rule from being evaluated. A `TYPEOF` string that names nothing
    /// does not: it is simply never among the types.
    pub fn is_slip(&self) -> bool {
        self.is_slip || (self.is_in_rule && self.severity == Severity::Error)
    }

    /// Whether it is in [a file of a user's own rules](Source::into_rules).
    pub fn is_in_user_rules(&self) -> bool {
        self.place.source.is_rules()
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What might put it right.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// The name of the [`Source`].
    pub fn file(&self) -> &str {
        self.place.source.name()
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.place.source.line_at(self.place.span.start).0
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.place.column()
    }

    /// The same diagnostic as a warning, for a caller that goes on in spite of it.
    #[must_use]
    pub fn into_warning(mut self) -> Self {
        (self.is_slip, self.severity) = (self.is_slip(), Severity::Warning);
        self
    }

    /// The message above its source line, with ANSI colours or without.
    pub fn render(&self, colour: bool) -> String {
        let level = match self.severity {
            Severity::Warning => Level::WARNING,
            Severity::Error => Level::ERROR,
        };
        let related = self.related.as_ref();
        let report = level
            .primary_title(&self.message)
            .element(self.place.snippet(AnnotationKind::Primary, None))
            .elements(
                related.map(|(place, label)| place.snippet(AnnotationKind::Context, Some(label))),
            )
            .elements(self.help().map(|help| Level::HELP.message(help)));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[report])
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl std::error::Error for Diagnostic {}

impl Place {
    pub fn new(source: &Source, span: Span) -> Self {
        Self { source: source.clone(), span }
    }

    fn column(&self) -> usize {
        let (_, line_start) = self.source.line_at(self.span.start);
        let before = &self.source.text()[line_start..self.span.start];
        before.chars().count() + 1
    }

    /// The first line of the span. Of a long line only the neighbourhood is shown.
    fn snippet(
        &self,
        kind: AnnotationKind,
        label: Option<&'static str>,
    ) -> Snippet<'static, Annotation<'static>> {
        let text = self.source.text();
        let Span { start, end } = self.span;
        let (line, line_start) = self.source.line_at(start);
        let mut path = printable(self.source.name());
        let before = &text[line_start..start];
        let mut shown = match before.char_indices().nth_back(8 * CONTEXT) {
            None => printable(before),
            Some((cut, _)) => {
                // The renderer counts columns in what it is given, so the true one goes first.
                path += &format!(":{line}:{}, in this excerpt", self.column());
                printable(&before[cut..])
            }
        };
        let marked_start = shown.len();
        let mut marked_end = marked_start;
        let rest = text[start..].char_indices().take(CONTEXT);
        for (offset, c) in rest.take_while(|&(_, c)| c != '\n') {
            shown.push(printable_char(c));
            if start + offset < end {
                marked_end = shown.len();
            }
        }
        Snippet::source(shown)
            .line_start(line)
            .path(path)
            .annotation(kind.span(marked_start..marked_end).label(label))
    }
}

/// Replaces what could drive a terminal or reorder the text on it.
pub(crate) fn printable(text: &str) -> String {
    text.chars().map(printable_char).collect()
}

pub(crate) fn printable_char(c: char) -> char {
    match c {
        '\t' | '\n' | '\u{B}' | '\u{C}' => ' ',
        '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}

/// Shortens text from a schema to what fits in a message.
pub(crate) fn abridged(text: &str) -> String {
    match text.char_indices().nth(CONTEXT) {
        Some((cut, _)) => format!("{}...", &text[..cut]),
        None => text.to_owned(),
    }
}
