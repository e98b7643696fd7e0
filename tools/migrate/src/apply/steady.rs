//! Most records stay as they are. What becomes of one depends on its entity, the forms of its values
//! and what its references lead to, and not on its numbers and strings. So once a record has stayed
//! without a note, those with the same outline need not be taken apart.

use foldhash::HashSet;

use super::document::{Record, number};
use super::{Run, combination};
use crate::plan::Fate;

#[derive(Default)]
pub struct Steady {
    outlines: HashSet<Vec<u8>>,
    /// That of the record at hand.
    outline: Vec<u8>,
}

impl<'a> Run<'a> {
    /// As [`instance`](Self::instance).
    pub(super) fn unless_steady(
        &mut self,
        steady: &mut Steady,
        record: &Record<'a>,
    ) -> Option<String> {
        let layout = self.layouts.of(record.instance);
        let staying = match layout.map(|it| &it.fate) {
            Some(Fate::Rewritten(rewrite)) if rewrite.keeps_form(record.is_complex()) => {
                Some(rewrite)
            }
            _ => None,
        };
        let staying = staying.filter(|_| {
            !record.instance.is_damaged() && !self.lacking.contains_key(&record.instance.id())
        });
        if staying.is_some_and(|rewrite| rewrite.keeps_values) {
            return None;
        }
        let has_outline = staying.is_some() && self.outline(record, &mut steady.outline).is_some();
        if has_outline && steady.outlines.contains(&steady.outline) {
            return None;
        }
        let before = (self.log.mark(), self.renames.len());
        let lines = self.instance(record, layout);
        if has_outline && lines.is_none() && before == (self.log.mark(), self.renames.len()) {
            steady.outlines.insert(steady.outline.clone());
        }
        lines
    }

    /// The record with each number and string as a sign, and each reference as its target's
    /// entities. `None` if a target does not stay an instance.
    fn outline(&self, record: &Record<'_>, outline: &mut Vec<u8>) -> Option<()> {
        outline.clear();
        outline.extend(combination(record.instance).to_le_bytes());
        let keyword = if record.is_complex() { 0 } else { record.instance.entity_name().len() };
        let mut text = record.text.get(keyword..).filter(|it| it.starts_with(b"("))?;
        while let Some(&first) = text.split_off_first() {
            match first {
                // Two apostrophes in a string count as two strings.
                b'\'' => text = &text[memchr::memchr(first, text)? + 1..],
                b'#' => {
                    let id;
                    (id, text) = number(text)?;
                    let stays = !self.leaving.contains_key(&id) && !self.lacking.contains_key(&id);
                    let target = self.model.instance(id).filter(|it| stays && it.is_checked())?;
                    outline.push(first);
                    outline.extend(combination(target).to_le_bytes());
                }
                b'-' | b'0'..=b'9' if matches!(outline.last(), Some(b'(' | b',')) => {
                    text = &text[text.iter().position(|it| !it.is_ascii_digit())?..];
                    // What remains of a real starts with its point.
                    outline.push(if text[0] == b'.' { b'1' } else { b'0' });
                    text = &text[text.iter().position(|it| matches!(it, b',' | b')'))?..];
                    continue;
                }
                _ => {}
            }
            outline.push(first);
        }
        Some(())
    }
}
