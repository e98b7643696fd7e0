//! Most records stay as they are. What becomes of one depends on its entity, the forms of its values
//! and what its references lead to, and not on its numbers and strings. So once a record has stayed
//! without a note, those with the same outline need not be taken apart.

use foldhash::HashSet;

use super::Run;
use super::document::{Record, number};
use crate::plan::{Fate, Layout};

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
        record: &'a Record<'a>,
        layout: Option<&'a Layout<'a>>,
    ) -> Option<String> {
        let may_stay = layout.is_some_and(|layout| {
            matches!(&layout.fate, Fate::Rewritten(it) if it.keeps_form(record.is_complex()))
        });
        let has_outline = may_stay
            && !record.instance.is_damaged()
            && !self.lacking.contains_key(&record.instance.id())
            && self.outline(record.text().as_bytes(), &mut steady.outline).is_some();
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

    /// The text with each number and string as a sign, and each reference as its target's layout.
    /// `None` if a target does not stay an instance.
    fn outline(&self, mut text: &[u8], outline: &mut Vec<u8>) -> Option<()> {
        outline.clear();
        while let Some((&first, rest)) = text.split_first() {
            let token_end = |text: &[u8]| memchr::memchr3(b'(', b',', b')', text);
            let length = match first {
                b'(' | b',' | b')' | b'$' => {
                    outline.push(first);
                    1
                }
                // Two apostrophes in a string count as two strings.
                b'\'' => {
                    outline.push(first);
                    memchr::memchr(b'\'', rest)? + 2
                }
                b'#' => {
                    let (id, after) = number(rest)?;
                    let layout = self.entries.get(&id)?.1?;
                    let stays = matches!(layout.fate, Fate::Rewritten(_));
                    (stays && !self.lacking.contains_key(&id)).then(|| outline.push(first))?;
                    outline.extend(std::ptr::from_ref(layout).addr().to_le_bytes());
                    text.len() - after.len()
                }
                b'-' | b'0'..=b'9' => {
                    let length = token_end(text)?;
                    outline.push(if text[..length].contains(&b'.') { b'1' } else { b'0' });
                    length
                }
                _ => {
                    let length = token_end(text)?;
                    outline.extend(&text[..length]);
                    length
                }
            };
            text = &text[length..];
        }
        Some(())
    }
}
