//! Changes to a file's text, which leave all its other bytes as they are.

use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;

use encoding_rs::{Decoder, UTF_16BE, UTF_16LE};

use crate::layout::{Charset, Original};
use crate::report::Position;

/// New text for a range of the old.
pub(super) struct Patch {
    range: Range<usize>,
    text: String,
}

/// A file as the reader parsed it. Offsets are in this text, and not in the file's own encoding.
pub(super) struct Text<'a> {
    original: &'a Original,
    bytes: Cow<'a, [u8]>,
    line_starts: Vec<usize>,
}

impl<'a> Text<'a> {
    pub fn of(original: &'a Original) -> Self {
        let Charset { mark, encoding } = original.charset;
        let raw = &original.bytes[mark..];
        let bytes = encoding.map_or(Cow::Borrowed(raw), |encoding| {
            encoding.decode_without_bom_handling(raw).0.into_owned().into_bytes().into()
        });
        let is_line_end = |&at: &usize| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n');
        let ends = memchr::memchr2_iter(b'\n', b'\r', &bytes).filter(is_line_end);
        let line_starts = std::iter::once(0).chain(ends.map(|at| at + 1)).collect();
        Self { original, bytes, line_starts }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn offset(&self, position: Position) -> Option<usize> {
        let start = self.line_starts.get((position.line as usize).checked_sub(1)?)?;
        Some(start + (position.column as usize).checked_sub(1)?).filter(|&at| at < self.bytes.len())
    }

    /// A range without the white space at its ends.
    pub fn trimmed(&self, range: Range<usize>) -> Range<usize> {
        let end = range.start + self.bytes[range.clone()].trim_ascii_end().len();
        end - self.bytes[range.start..end].trim_ascii_start().len()..end
    }

    pub fn replacement(&self, range: Range<usize>, lines: &[String]) -> Patch {
        Patch { text: lines.join(self.line_end_near(range.start)), range: self.trimmed(range) }
    }

    /// Whole lines before the statement at `next`, and before any empty lines above that.
    pub fn insertion(&self, next: usize, lines: &[String]) -> Patch {
        let line_end = self.line_end_near(next);
        let previous = self.bytes[..next].trim_ascii_end().len();
        let (at, lead) = match self.line_starts.get(self.line_of(previous) + 1) {
            Some(&start) if start <= next => (start, ""),
            _ => (next, line_end),
        };
        Patch { range: at..at, text: format!("{lead}{}{line_end}", lines.join(line_end)) }
    }

    /// Adds the removal of a statement, with its line if nothing else is left on that.
    pub fn remove(&self, range: Range<usize>, patches: &mut Vec<Patch>) {
        let is_blank = |byte: &&u8| matches!(byte, b' ' | b'\t');
        let Range { mut start, mut end } = self.trimmed(range);
        end += self.bytes[end..].iter().take_while(is_blank).count();
        if let Some(earlier) = patches.pop_if(|it| it.text.is_empty() && it.range.end == start) {
            start = earlier.range.start;
        }
        let indented = start - self.bytes[..start].iter().rev().take_while(is_blank).count();
        if matches!(self.bytes[..indented], [.., b'\n' | b'\r'])
            && matches!(self.bytes[end..], [b'\n' | b'\r', ..])
        {
            (start, end) = (indented, self.line_starts[self.line_of(end) + 1]);
        }
        patches.push(Patch { range: start..end, text: String::new() });
    }

    /// Counted from 0.
    fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) - 1
    }

    /// How the line above ends, or else the first.
    fn line_end_near(&self, offset: usize) -> &'static str {
        match self.line_starts.get(self.line_of(offset).max(1)).map(|&at| &self.bytes[..at]) {
            Some([.., b'\r', b'\n']) => "\r\n",
            Some([.., b'\r']) => "\r",
            _ => "\n",
        }
    }

    /// Writes the file's own bytes between the patches, and those in its encoding.
    pub fn write_patched(&self, mut patches: Vec<Patch>, output: &mut dyn Write) -> io::Result<()> {
        patches.sort_by_key(|patch| (patch.range.start, patch.range.end));
        let Original { bytes, charset, .. } = self.original;
        output.write_all(&bytes[..charset.mark])?;
        let mut rest = Rest {
            bytes: &bytes[charset.mark..],
            offset: 0,
            decoder: charset.encoding.map(|it| it.new_decoder_without_bom_handling()),
        };
        for Patch { range, text } in patches {
            output.write_all(rest.up_to(range.start))?;
            rest.up_to(range.end);
            output.write_all(&charset.encode(&text))?;
        }
        output.write_all(rest.bytes)
    }
}

/// The bytes of a file from an offset in its text.
struct Rest<'a> {
    bytes: &'a [u8],
    offset: usize,
    decoder: Option<Decoder>,
}

impl<'a> Rest<'a> {
    /// Moves on to an offset, and gives the bytes before it. Encoding the text again would not do,
    /// as some code pages have two ways to write a character.
    fn up_to(&mut self, offset: usize) -> &'a [u8] {
        let mut length = 0;
        while self.offset < offset {
            let (read, decoded) = match &mut self.decoder {
                None => (offset - self.offset, offset - self.offset),
                Some(decoder) => {
                    let byte = &self.bytes[length..=length];
                    (1, decoder.decode_to_utf8(byte, &mut [0; 32], false).2)
                }
            };
            (length, self.offset) = (length + read, self.offset + decoded);
        }
        let before;
        (before, self.bytes) = self.bytes.split_at(length);
        before
    }
}

impl Charset {
    fn encode(self, text: &str) -> Cow<'_, [u8]> {
        match self.encoding {
            None => text.as_bytes().into(),
            Some(it) if it == UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Some(it) if it == UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Some(encoding) => encoding.encode(text).0,
        }
    }
}
