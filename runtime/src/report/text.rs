//! Findings and reports as text for a terminal.

use std::fmt::{self, Write};

use foldhash::HashMap;

use super::counts::Counts;
use super::{Code, Finding, Report, Severity};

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
        write!(f, "{}: {}", self.severity.as_str(), Unlabelled(self))?;
        self.erratum.map_or(Ok(()), |_| f.write_str(" (erratum)"))
    }
}

/// A finding without its severity.
struct Unlabelled<'a>(&'a Finding);

impl fmt::Display for Unlabelled<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let finding = self.0;
        if let (Some(line), Some(column)) = (finding.line, finding.column) {
            write!(f, "line {line}:{column}: ")?;
        }
        if let Some(id) = finding.id {
            write!(f, "#{id} {}", Printable(finding.entity.as_deref().unwrap_or_default()))?;
            finding.attribute.iter().try_for_each(|attribute| write!(f, ".{attribute}"))?;
            f.write_str(": ")?;
        }
        Printable(&finding.message).fmt(f)
    }
}

/// What makes findings repeats of each other: their rule, or else their code and attribute.
fn likeness(finding: &Finding) -> impl std::hash::Hash + Eq + use<'_> {
    (
        finding.severity,
        finding.code,
        &finding.rule,
        finding.erratum,
        finding.attribute.filter(|_| finding.rule.is_none()),
    )
}

/// Findings that say no more than that the schema does not fit the file. Each sort takes one line.
pub(super) fn is_summed_up(finding: &Finding) -> bool {
    // A user who has asked for a rule wants to see it fail, whatever the edition.
    (finding.is_lowered && finding.rule_file.is_none())
        || (finding.code == Code::DependsOnUnchecked && finding.id.is_some())
}

/// How many findings there are of a sort, with the first.
fn sum_up<'r>(
    f: &mut fmt::Formatter<'_>,
    mut findings: impl Iterator<Item = &'r Finding>,
    sort: &str,
) -> fmt::Result {
    let Some(first) = findings.next() else { return Ok(()) };
    match findings.count() {
        0 => writeln!(f, "{first}"),
        more => writeln!(f, "warning: {} {sort}, such as {}", more + 1, Unlabelled(first)),
    }
}

/// The first findings of a group of repeats, and their rule.
fn show(f: &mut fmt::Formatter<'_>, group: &[&Finding]) -> fmt::Result {
    group.iter().take(SHOWN).try_for_each(|finding| writeln!(f, "{finding}"))?;
    if group.len() > SHOWN {
        writeln!(f, "  ... and {} more like these", group.len() - SHOWN)?;
    }
    let mut lines = group[0].rule_text.into_iter().flat_map(str::lines);
    lines.try_for_each(|line| writeln!(f, "  | {}", Printable(line)))?;
    group[0].erratum.map_or(Ok(()), |reason| writeln!(f, "  = erratum: {}", Printable(reason)))
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut numbers = HashMap::default();
        let mut groups: Vec<Vec<&Finding>> = Vec::new();
        for finding in self.findings.iter().filter(|finding| !is_summed_up(finding)) {
            let number = *numbers.entry(likeness(finding)).or_insert(groups.len());
            groups.resize_with(groups.len().max(number + 1), Vec::new);
            groups[number].push(finding);
        }
        let (errata, groups): (Vec<_>, Vec<_>) =
            groups.iter().partition(|group| group[0].erratum.is_some());
        if !errata.is_empty() {
            writeln!(f, "note: these rules have errata, and sound data may not pass them")?;
            errata.into_iter().try_for_each(|group| show(f, group))?;
            groups.first().map_or(Ok(()), |_| writeln!(f, "\nnote: the other findings"))?;
        }
        let (errors, warnings): (Vec<_>, Vec<_>) =
            groups.into_iter().partition(|group| group[0].severity == Severity::Error);
        warnings.into_iter().try_for_each(|group| show(f, group))?;
        let summed_up = || self.findings.iter().filter(|finding| is_summed_up(finding));
        let (lowered, undecided) =
            (summed_up().filter(|it| it.is_lowered), summed_up().filter(|it| !it.is_lowered));
        sum_up(f, lowered, "findings may be differences between the editions")?;
        sum_up(f, undecided, "checks depend on unchecked instances")?;
        // Errors come last, next to the summary, where they are seen without scrolling.
        errors.into_iter().try_for_each(|group| show(f, group))?;
        Counts::of(&self.findings).fmt(f)?;

        let errors = || self.findings.iter().filter(|found| found.severity == Severity::Error);
        let (errata, errors) =
            (errors().filter(|it| it.erratum.is_some()).count(), errors().count());
        write!(f, "{}: {}", self.verdict().as_str(), counted(self.instances, "instance"))?;
        if self.unchecked > 0 {
            write!(f, " ({} unchecked)", self.unchecked)?;
        }
        write!(f, ", {}", counted(errors, "error"))?;
        if errata > 0 {
            write!(f, " ({errata} by errata)")?;
        }
        write!(f, ", {}", counted(self.findings.len() - errors, "warning"))
    }
}
