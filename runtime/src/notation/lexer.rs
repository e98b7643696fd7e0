//! Tokens. Each method skips space and comments, and reads one token or gives `None`.

use std::ops::Range;

use super::{ShortNames, scan};
use crate::data::{Binary, Logical};
use crate::report::{Irregularity, Position};
use crate::schema::{DefinedType, Schema, TypeId};

/// The ids above this one are those of instances that derived attributes build.
pub(crate) const MAX_ID: u64 = u64::MAX - (1 << 32);

/// How deeply lists and typed values may nest.
pub(crate) const MAX_NESTING: u32 = 64;

/// A place in Part 21 text. Its positions are relative to the start of that text.
pub struct Lexer<'i> {
    pub(crate) bytes: &'i [u8],
    /// `bytes` if they are known to be UTF-8, so that each string need not be checked; else empty.
    pub(crate) text: &'i str,
    pub(crate) at: usize,
    line: u32,
    /// The offset that has column 0, which after the first line is that of the line break.
    line_origin: usize,
    pub(crate) depth: u32,
    pub(super) schema: Option<&'static Schema>,
    pub(crate) short_names: Option<&'i ShortNames>,
    pub(crate) irregularities: Vec<(Position, Irregularity)>,
    /// Every reference, so that one which leads nowhere can be pointed at.
    pub(crate) references: Vec<(u64, Position)>,
}

/// A state of the lexer to go back to.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub at: usize,
    line: u32,
    line_origin: usize,
    irregularities: usize,
    references: usize,
}

const UPPER: u8 = 1;
const LOWER: u8 = 2;

static KEYWORD_BYTES: [u8; 256] = {
    let mut classes = [0; 256];
    let mut byte = 0;
    while byte < 128 {
        classes[byte as usize] = match byte {
            b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'-' | b'!' => UPPER,
            b'a'..=b'z' => LOWER,
            _ => 0,
        };
        byte += 1;
    }
    classes
};

impl<'i> Lexer<'i> {
    pub(crate) fn new(bytes: &'i [u8], schema: Option<&'static Schema>) -> Self {
        let (irregularities, references) = (Vec::new(), Vec::new());
        Self {
            bytes,
            text: "",
            at: 0,
            line: 0,
            line_origin: 0,
            depth: 0,
            schema,
            short_names: None,
            irregularities,
            references,
        }
    }

    #[inline]
    pub(crate) fn position(&self) -> Position {
        Position { line: self.line, column: (self.at - self.line_origin) as u32 }
    }

    #[inline]
    pub(crate) fn mark(&self) -> Mark {
        let (irregularities, references) = (self.irregularities.len(), self.references.len());
        Mark {
            at: self.at,
            line: self.line,
            line_origin: self.line_origin,
            irregularities,
            references,
        }
    }

    pub(crate) fn rewind(&mut self, mark: Mark) {
        (self.at, self.line, self.line_origin) = (mark.at, mark.line, mark.line_origin);
        self.irregularities.truncate(mark.irregularities);
        self.references.truncate(mark.references);
    }

    #[cold]
    pub(crate) fn irregular(&mut self, position: Position, irregularity: Irregularity) {
        if self.irregularities.last() != Some(&(position, irregularity)) {
            self.irregularities.push((position, irregularity));
        }
    }

    /// The byte at an offset, or 0 past the end.
    #[inline]
    pub(crate) fn byte(&self, at: usize) -> u8 {
        self.bytes.get(at).copied().unwrap_or(0)
    }

    #[inline]
    pub(crate) fn rest(&self) -> &'i [u8] {
        &self.bytes[self.at..]
    }

    /// Some of the bytes, if they are UTF-8.
    #[inline]
    pub(super) fn text_in(&self, range: Range<usize>) -> Option<&'i str> {
        self.text.get(range.clone()).or_else(|| str::from_utf8(&self.bytes[range]).ok())
    }

    #[inline]
    pub(crate) fn is_at_end(&self) -> bool {
        self.at >= self.bytes.len()
    }

    /// Moves over one byte, counting lines that end in LF, CR LF or CR.
    #[inline]
    pub(crate) fn step(&mut self) {
        let byte = self.byte(self.at);
        if byte == b'\n' || (byte == b'\r' && self.byte(self.at + 1) != b'\n') {
            (self.line, self.line_origin) = (self.line.saturating_add(1), self.at);
        }
        self.at += 1;
    }

    pub(crate) fn step_to(&mut self, at: usize) {
        while self.at < at {
            self.step();
        }
    }

    /// The first byte of the next token, or 0 at the end.
    #[inline(always)]
    pub(crate) fn peek(&mut self) -> u8 {
        match self.byte(self.at) {
            // One space, as after `=`, is too common to leave to the general case.
            b' ' if !matches!(self.byte(self.at + 1), 0..=b' ' | b'/' | b'\\') => {
                self.at += 1;
                self.byte(self.at)
            }
            ..=b' ' | b'/' | b'\\' => self.skip_space(),
            byte => byte,
        }
    }

    fn skip_space(&mut self) -> u8 {
        loop {
            match self.bytes.get(self.at) {
                None => return 0,
                Some(..=b' ') => self.step(),
                Some(b'/') if self.byte(self.at + 1) == b'*' => {
                    let length = memchr::memmem::find(&self.rest()[2..], b"*/");
                    self.step_to(length.map_or(self.bytes.len(), |length| self.at + length + 4));
                }
                // Print directives.
                Some(b'\\') if matches!(self.unwrapped(), [_, b'N' | b'F', b'\\']) => {
                    self.skip_unwrapped(3)
                }
                Some(&byte) => return byte,
            }
        }
    }

    /// Moves over a line end, which is all that stands between most records.
    #[inline]
    pub(crate) fn skip_line_end(&mut self) {
        self.at += usize::from(self.rest().starts_with(b"\r\n"));
        if self.byte(self.at) == b'\n' {
            self.step();
        }
    }

    /// Moves over a punctuation mark, if it is next.
    #[inline(always)]
    pub fn eat(&mut self, mark: u8) -> bool {
        let is_next = match self.byte(self.at) {
            byte if byte == mark => true,
            ..=b' ' | b'/' | b'\\' => self.peek() == mark,
            _ => false,
        };
        self.at += usize::from(is_next);
        is_next
    }

    /// Moves over `(`, and says whether an element follows.
    #[inline(always)]
    pub(crate) fn open_list(&mut self) -> Option<bool> {
        self.eat(b'(').then(|| !self.eat(b')'))
    }

    /// Moves over `,` or `)`, and says whether an element follows.
    #[inline(always)]
    pub(crate) fn next_in_list(&mut self) -> Option<bool> {
        if self.eat(b',') { Some(true) } else { self.eat(b')').then_some(false) }
    }

    /// Moves over a `*` for each of these slots.
    pub(crate) fn derived(&mut self, mut slots: Range<usize>) -> bool {
        slots.all(|slot| (slot == 0 || self.eat(b',')) && self.eat(b'*'))
    }

    /// Reads a value of a type that may be recursive.
    #[inline]
    pub(crate) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.depth += 1;
        let value = if self.depth < MAX_NESTING / 2 { read(self) } else { None };
        self.depth -= 1;
        value
    }

    /// A keyword or enumeration item as it is written.
    #[inline]
    fn word(&mut self) -> &'i [u8] {
        let (rest, mut classes) = (self.rest(), 0);
        let is_end = |&byte: &u8| {
            let class = KEYWORD_BYTES[usize::from(byte)];
            classes |= class;
            class == 0
        };
        let word = &rest[..rest.iter().position(is_end).unwrap_or(rest.len())];
        if classes & LOWER != 0 {
            self.irregular(self.position(), Irregularity::LowerCase);
        }
        self.at += word.len();
        word
    }

    /// A keyword as it is written.
    pub(crate) fn keyword(&mut self) -> Option<&'i str> {
        let first = self.peek();
        let starts_keyword = first.is_ascii_alphabetic() || first == b'!' || first == b'_';
        starts_keyword.then(|| str::from_utf8(self.word()).ok())?
    }

    /// Moves over `KEYWORD(`, and gives the entity or type that it names.
    #[inline(never)]
    pub fn open_typed(&mut self) -> Option<TypeId> {
        self.open_record()
    }

    /// The same, for the one place that every record passes.
    #[inline(always)]
    pub(crate) fn open_record(&mut self) -> Option<TypeId> {
        self.peek();
        // Whatever stands before the parenthesis is a well-formed keyword if the schema has it.
        if let Some(length) = scan::length_before(self.rest(), b'(')
            && let Some(id) = self.schema?.keyword(&self.rest()[..length])
        {
            self.at += length + 1;
            return Some(id);
        }
        self.open_irregular()
    }

    #[cold]
    fn open_irregular(&mut self) -> Option<TypeId> {
        let keyword = self.word().to_ascii_uppercase();
        let keyword = self.long_name(&keyword).map_or(&keyword[..], str::as_bytes);
        self.schema?.keyword(keyword).filter(|_| self.eat(b'('))
    }

    /// What a keyword in upper case is short for, unless the schema has it as it is.
    pub(super) fn long_name(&self, keyword: &[u8]) -> Option<&'i str> {
        let long = self.short_names?.long_name(keyword)?;
        self.schema?.keyword(keyword).is_none().then_some(long)
    }

    /// Moves over a word of the file's structure, such as `ENDSEC`, in which lines may break.
    pub(crate) fn eat_word(&mut self, word: &str) -> bool {
        self.peek();
        let (start, position) = (self.mark(), self.position());
        for expected in word.bytes() {
            let [found] = self.unwrapped();
            if !found.eq_ignore_ascii_case(&expected) {
                self.rewind(start);
                return false;
            }
            if found != expected {
                self.irregular(position, Irregularity::LowerCase);
            }
            self.skip_unwrapped(1);
        }
        true
    }

    /// The same, with the `;` after it.
    pub(crate) fn eat_statement(&mut self, word: &str) -> bool {
        let start = self.mark();
        let is_next = self.eat_word(word) && self.eat(b';');
        if !is_next {
            self.rewind(start);
        }
        is_next
    }

    /// The text of `.ITEM.`, as it is written.
    #[inline]
    pub(crate) fn item(&mut self) -> Option<&'i [u8]> {
        self.eat(b'.').then_some(())?;
        let word = self.word();
        (!word.is_empty() && self.byte(self.at) == b'.').then(|| self.at += 1)?;
        Some(word)
    }

    pub(crate) fn item_among(&mut self, enumeration: &DefinedType) -> Option<usize> {
        let word = self.item()?;
        enumeration.items().iter().position(|item| item.as_bytes().eq_ignore_ascii_case(word))
    }

    #[inline]
    pub(crate) fn logical(&mut self) -> Option<Logical> {
        let &[letter] = self.item()? else { return None };
        Logical::from_letter(&[letter.to_ascii_uppercase()])
    }

    #[inline]
    pub(crate) fn boolean(&mut self) -> Option<bool> {
        self.logical()?.into()
    }

    pub(crate) fn binary(&mut self) -> Option<Binary> {
        self.eat(b'"').then_some(())?;
        let length = self.rest().iter().position(|byte| !byte.is_ascii_hexdigit())?;
        (self.byte(self.at + length) == b'"').then_some(())?;
        let binary = Binary::from_hex(&self.rest()[..length])?;
        if self.rest()[..length].iter().any(u8::is_ascii_lowercase) {
            self.irregular(self.position(), Irregularity::LowerCaseHex);
        }
        self.at += length + 1;
        Some(binary)
    }

    /// Whether a reference is next.
    #[inline]
    pub fn is_at_reference(&mut self) -> bool {
        self.peek() == b'#'
    }

    /// `#id`, where an instance is defined.
    #[inline(always)]
    pub(crate) fn instance_name(&mut self) -> Option<u64> {
        self.eat(b'#').then_some(())?;
        self.unsigned().filter(|&id| id <= MAX_ID)
    }

    /// `#id=`, with line breaks among the digits.
    #[cold]
    pub(crate) fn wrapped_instance_name(&mut self) -> Option<u64> {
        self.eat(b'#').then_some(())?;
        let mut id = None;
        while let [digit @ b'0'..=b'9'] = self.unwrapped() {
            id = Some(id.unwrap_or(0u64).checked_mul(10)?.checked_add((digit - b'0').into())?);
            self.skip_unwrapped(1);
        }
        id.filter(|&id| id <= MAX_ID && self.eat(b'='))
    }

    /// The name of a constant, or of a value in another file.
    pub(crate) fn name(&mut self) -> Option<&'i str> {
        let (&sign, rest) = self.rest().split_first()?;
        let is_part = |b: &&u8| matches!(b, b'A'..=b'Z' | b'0'..=b'9' | b'_');
        let word = &rest[..rest.iter().take_while(is_part).count()];
        let is_name = match (sign, word.first()?) {
            (b'#' | b'@', b'A'..=b'Z') => true,
            (b'@', _) => word.iter().all(u8::is_ascii_digit),
            _ => false,
        };
        let name = str::from_utf8(&self.rest()[..=word.len()]).ok().filter(|_| is_name)?;
        self.at += name.len();
        Some(name)
    }

    #[inline(always)]
    pub(crate) fn reference(&mut self) -> Option<u64> {
        (self.peek() == b'#').then_some(())?;
        let position = self.position();
        self.at += 1;
        let id = self.unsigned().filter(|&id| id <= MAX_ID)?;
        self.references.push((id, position));
        Some(id)
    }
}
