//! Findings and reports as text for a terminal.

use std::fmt::{self, Write};

use foldhash::HashMap;

use super::{Finding, Report, Severity};

/// How many findings of one kind are shown before the rest are only counted.
const SHOWN: usize = 3;
/// How many characters of a value a finding quotes.
const QUOTED: usize = 120;

/// Text from a file, with the characters that could steer a terminal escaped.
pub(crate) struct Printable<'a>(pub &'a str);

impl fmt::Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => character.escape_unicode().fmt(f),
            _ if character.is_control() => character.escape_default().fmt(f),
            _ => f.write_char(character),
        })
    }
}

/// The start of a value's text. It stops formatting there, however long the value is.
pub(crate) fn abridge(value: impl fmt::Display) -> String {
    struct Start(String, usize);

    impl Write for Start {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            text.chars().try_for_each(|character| {
                self.1 = self.1.checked_sub(1).ok_or(fmt::Error)?;
                self.0.write_char(character)
            })
        }
    }

    let mut start = Start(String::new(), QUOTED);
    if write!(start, "{value}").is_err() {
        start.0.push_str("...");
    }
    start.0
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", self.severity.as_str())?;
        if let (Some(line), Some(column)) = (self.line, self.column) {
            write!(f, "line {line}:{column}: ")?;
        }
        if let Some(id) = self.id {
            write!(f, "#{id} {}", Printable(self.entity.as_deref().unwrap_or_default()))?;
            self.attribute.iter().try_for_each(|attribute| write!(f, ".{attribute}"))?;
            f.write_str(": ")?;
        }
        Printable(&self.message).fmt(f)
    }
}

/// What makes findings repeats of each other: their rule, or else their place and first words.
fn likeness(finding: &Finding) -> impl std::hash::Hash + Eq + use<'_> {
    let wording = || {
        let words = finding.message.split(|c: char| c.is_ascii_digit() || c == ',' || c == '`');
        (finding.attribute, words.into_iter().find(|words| words.len() > 1))
    };
    (finding.severity, finding.kind, &finding.rule, finding.rule.is_none().then(wording))
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut numbers = HashMap::default();
        let mut groups: Vec<Vec<&Finding>> = Vec::new();
        for finding in &self.findings {
            let number = *numbers.entry(likeness(finding)).or_insert(groups.len());
            groups.resize_with(groups.len().max(number + 1), Vec::new);
            groups[number].push(finding);
        }
        // Errors come last, next to the summary, where they are seen without scrolling.
        groups.sort_by_key(|group| group[0].severity == Severity::Error);
        for group in &groups {
            group.iter().take(SHOWN).try_for_each(|finding| writeln!(f, "{finding}"))?;
            if group.len() > SHOWN {
                writeln!(f, "  ... and {} more like these", group.len() - SHOWN)?;
            }
            for line in group[0].rule_text.into_iter().flat_map(str::lines) {
                writeln!(f, "  | {}", Printable(line))?;
            }
        }

        let errors = self.findings.iter().filter(|found| found.severity == Severity::Error).count();
        write!(
            f,
            "{}: {}",
            if errors == 0 { "valid" } else { "invalid" },
            counted(self.instances, "instance")
        )?;
        if self.unchecked > 0 {
            write!(f, " ({} unchecked)", self.unchecked)?;
        }
        write!(
            f,
            ", {}, {}",
            counted(errors, "error"),
            counted(self.findings.len() - errors, "warning")
        )
    }
}
