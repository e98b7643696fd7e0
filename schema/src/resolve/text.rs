//! The EXPRESS text and the remarks that the model carries for documentation.

use rustc_hash::FxHashMap;

use crate::Source;
use crate::ast::{Name, Remark, Span};
use crate::diagnostic::printable_char;

const TAB_WIDTH: usize = 4;

/// A file with its remarks.
pub struct Text<'a> {
    pub source: &'a Source,
    remarks: &'a [Remark],
    tagged: FxHashMap<&'a str, Vec<&'a Remark>>,
}

/// Something that remarks can describe.
pub struct Subject<'n> {
    /// The schema, and then the declaration for an attribute or a rule.
    pub owners: &'n [&'n Name],
    /// The innermost owner, in which a remark tag needs no qualification.
    pub within: Span,
    pub name: Option<&'n Name>,
    pub span: Span,
}

impl<'a> Text<'a> {
    pub fn new(source: &'a Source, remarks: &'a [Remark]) -> Self {
        let mut tagged = FxHashMap::<_, Vec<_>>::default();
        for remark in remarks {
            if let Some(tag) = &remark.tag {
                tagged.entry(tag.as_str()).or_default().push(remark);
            }
        }
        Self { source, remarks, tagged }
    }

    /// The text of a span without the indentation that its lines share.
    pub fn excerpt(&self, span: Span) -> String {
        let text = self.source.text();
        match self.line_start_before(span.start) {
            Some(start) => dedent(&text[start..span.end], 0),
            None => dedent(span.of(text), 1),
        }
    }

    /// The text of a span on one line, without remarks.
    pub fn one_line(&self, span: Span) -> String {
        let text = self.source.text();
        let mut words = Vec::new();
        let mut start = span.start;
        let later = self.remarks_from(span.start).iter();
        for remark in later.take_while(|remark| remark.span.end <= span.end) {
            words.extend(text[start..remark.span.start].split_ascii_whitespace());
            start = remark.span.end;
        }
        words.extend(text[start..span.end].split_ascii_whitespace());
        words.join(" ")
    }

    /// The remarks on the lines just above a subject, after it or its first line, and those that
    /// are tagged with its name.
    pub fn remark(&self, subject: &Subject<'_>) -> Option<String> {
        if self.remarks.is_empty() {
            return None;
        }
        // A schema's heading is often set apart from its remark; a declaration's is not.
        let line_ends = if subject.owners.is_empty() { 2 } else { 1 };
        let mut remarks = self.leading(subject.span, line_ends);
        remarks.extend(self.trailing(subject));
        remarks.retain(|remark| remark.tag.is_none());
        remarks.extend(self.tagged_for(subject));

        let text = self.source.text();
        let mut joined = String::new();
        let mut follows_tail = false;
        for remark in remarks {
            let is_tail = remark.span.of(text).starts_with("--");
            joined += if is_tail && follows_tail { "\n" } else { "\n\n" };
            joined += dedent(remark.text.of(text).trim_start_matches([' ', '\t']), 1).trim();
            follows_tail = is_tail;
        }
        Some(joined.trim().to_owned()).filter(|joined| !joined.is_empty())
    }

    fn remarks_from(&self, offset: usize) -> &'a [Remark] {
        &self.remarks[self.remarks.partition_point(|it| it.span.start < offset)..]
    }

    /// Where the line starts, if only blanks stand before `offset` on it.
    fn line_start_before(&self, offset: usize) -> Option<usize> {
        let before = self.source.text()[..offset].trim_end_matches([' ', '\t']);
        (before.is_empty() || before.ends_with('\n')).then_some(before.len())
    }

    fn leading(&self, span: Span, most_line_ends: usize) -> Vec<&'a Remark> {
        let earlier = self.remarks.len() - self.remarks_from(span.start).len();
        let mut found = Vec::new();
        let mut start = span.start;
        for remark in self.remarks[..earlier].iter().rev() {
            let gap = &self.source.text()[remark.span.end..start];
            if !gap.trim_ascii_end().is_empty()
                || gap.matches('\n').count() > most_line_ends
                || self.line_start_before(remark.span.start).is_none()
            {
                break;
            }
            found.push(remark);
            start = remark.span.start;
        }
        found.reverse();
        found
    }

    fn trailing(&self, subject: &Subject<'_>) -> Option<&'a Remark> {
        let (text, span) = (self.source.text(), subject.span);
        let first_line = span.of(text).find('\n');
        let is_declaration = subject.owners.len() < 2;
        if let Some(length) = first_line.filter(|_| is_declaration) {
            let remark = self.remarks_from(span.start).first()?;
            return (remark.span.start < span.start + length).then_some(remark);
        }
        let remark = self.remarks_from(span.end).first()?;
        let gap = &text[span.end..remark.span.start];
        gap.trim_start_matches([' ', '\t']).is_empty().then_some(remark)
    }

    fn tagged_for(&self, subject: &Subject<'_>) -> Vec<&'a Remark> {
        let Some(name) = subject.name.filter(|_| !self.tagged.is_empty()) else {
            return Vec::new();
        };
        let with_tag = |tag: &str| self.tagged.get(tag).map_or(&[][..], Vec::as_slice);
        let mut tag = name.key.clone();
        let bare = with_tag(&tag);
        let position = |offset| bare.partition_point(|remark| remark.span.start < offset);
        let mut found = bare[position(subject.within.start)..position(subject.within.end)].to_vec();
        for owner in subject.owners.iter().rev() {
            tag = format!("{}.{tag}", owner.key);
            found.extend(with_tag(&tag));
        }
        found.sort_by_key(|remark| remark.span.start);
        found
    }
}

/// Removes the indentation that the lines share, but for the first `exempt`.
fn dedent(text: &str, exempt: usize) -> String {
    let plain;
    let text = if text.bytes().all(|byte| matches!(byte, b' '..=b'~' | b'\n')) {
        text
    } else {
        plain = with_plain_spaces(text);
        &plain
    };
    let lines: Vec<_> = text.split('\n').map(str::trim_ascii_end).collect();
    let indentations = (lines.iter().skip(exempt))
        .filter(|line| !line.is_empty())
        .map(|line| line.len() - line.trim_ascii_start().len());
    let shared = indentations.min().unwrap_or(0);
    let mut dedented = String::with_capacity(text.len());
    for (number, line) in lines.iter().enumerate() {
        let cut = if number < exempt { 0 } else { shared };
        dedented += line.get(cut..).unwrap_or_default();
        dedented.push('\n');
    }
    dedented.pop();
    dedented
}

fn with_plain_spaces(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut column = 0;
    for c in text.chars() {
        if c == '\n' {
            plain.push(c);
            column = 0;
            continue;
        }
        let width = if c == '\t' { TAB_WIDTH - column % TAB_WIDTH } else { 1 };
        plain.extend(std::iter::repeat_n(printable_char(c), width));
        column += width;
    }
    plain
}
