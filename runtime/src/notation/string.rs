//! Strings, with their escapes and the encodings that exporters put in them unescaped.

use std::borrow::Cow;

use encoding_rs::Encoding;

use super::{Lexer, scan};
use crate::Text;
use crate::report::{Irregularity, Position};

/// A decoded string, with the place of its first escape that could not be decoded.
pub(crate) struct Decoded {
    pub text: String,
    pub bad_escape: Option<Position>,
    /// Whether a line break falls in it.
    pub is_wrapped: bool,
}

impl<'i> Lexer<'i> {
    /// A string that a struct can keep all of: on one line, and with no bad escape.
    pub(crate) fn string(&mut self) -> Option<Text> {
        self.borrowed_string().map(|text| Text::from(&*text))
    }

    /// The same, borrowed where it needs no decoding.
    #[inline]
    pub(crate) fn borrowed_string(&mut self) -> Option<Cow<'i, str>> {
        (self.peek() == b'\'').then_some(())?;
        let (start, body) = (self.at + 1, &self.rest()[1..]);
        if let Some(length) = scan::plain_length(body)
            && let [b'\'', next, ..] = body[length..]
            && next != b'\''
        {
            self.at += length + 2;
            return self.text_in(start..start + length).map(Cow::Borrowed);
        }
        self.any_string()
            .filter(|decoded| decoded.bad_escape.is_none() && !decoded.is_wrapped)
            .map(|decoded| Cow::Owned(decoded.text))
    }

    /// The string that starts here; `None` if the text ends first.
    pub(crate) fn any_string(&mut self) -> Option<Decoded> {
        let start = self.position();
        let mut decoded =
            Decoded { text: String::with_capacity(64), bad_escape: None, is_wrapped: false };
        let mut page = None;
        // A string is warned of once for each kind of irregularity, however often it has it.
        let mut irregularities = Vec::new();
        self.at += 1;
        loop {
            let rest = self.rest();
            let end = self.at + scan::plain_length(rest).unwrap_or(rest.len() / 8 * 8);
            decoded.text.push_str(self.text_in(self.at..end).unwrap_or_default());
            self.at = end;
            let irregularity = match *self.bytes.get(self.at)? {
                b'\'' if self.byte(self.at + 1) != b'\'' => break,
                b'\'' => {
                    decoded.text.push('\'');
                    self.at += 2;
                    None
                }
                b'\\' => self.escape(&mut decoded, &mut page),
                // Line breaks are no part of the exchange structure, in a string either.
                b'\n' | b'\r' => {
                    self.step();
                    None
                }
                0x80.. => Some(self.raw_characters(&mut decoded.text)),
                byte => {
                    decoded.text.push(byte.into());
                    self.at += 1;
                    byte.is_ascii_control().then_some(Irregularity::ControlCharacter)
                }
            };
            irregularities
                .extend(irregularity.filter(|irregularity| !irregularities.contains(irregularity)));
        }
        self.at += 1;
        decoded.is_wrapped = self.position().line != start.line;
        irregularities.into_iter().for_each(|irregularity| self.irregular(start, irregularity));
        Some(decoded)
    }

    fn raw_characters(&mut self, text: &mut String) -> Irregularity {
        let rest = self.rest();
        let run = &rest[..rest.iter().position(u8::is_ascii).unwrap_or(rest.len())];
        self.at += run.len();
        if let Ok(characters) = str::from_utf8(run) {
            text.push_str(characters);
            return Irregularity::RawUtf8;
        }
        // This agrees with Latin-1 but for the control codes, which no file means.
        text.push_str(&encoding_rs::WINDOWS_1252.decode_without_bom_handling(run).0);
        Irregularity::RawLatin1
    }

    fn escape(
        &mut self,
        decoded: &mut Decoded,
        page: &mut Option<&'static Encoding>,
    ) -> Option<Irregularity> {
        let start = (self.mark(), self.position());
        let mut head = self.unwrapped::<4>();
        let length = match head {
            [b'\\', b'\\', ..] => {
                decoded.text.push('\\');
                2
            }
            [b'\\', b'S', b'\\', character @ b' '..=b'~'] => {
                decoded.text.push(upper_half(character, *page));
                self.skip_unwrapped(4);
                return (character == b'\'').then(|| self.needless_apostrophe())?;
            }
            [b'\\', b'P', letter @ b'A'..=b'I', b'\\'] => {
                let label = format!("iso-8859-{}", letter - b'A' + 1);
                *page = Encoding::for_label(label.as_bytes()).filter(|_| letter != b'A');
                4
            }
            [b'\\', b'X', b'\\', _] => {
                self.skip_unwrapped(3);
                match self.hex::<2>().and_then(char::from_u32) {
                    Some(character) => decoded.text.push(character),
                    None => head = [0; 4],
                }
                0
            }
            [b'\\', b'X', size @ (b'2' | b'4'), b'\\'] => {
                self.skip_unwrapped(4);
                match self.hex_run(size) {
                    Some(characters) => decoded.text.push_str(&characters),
                    None => {
                        decoded.bad_escape.get_or_insert(start.1);
                        head = [0; 4];
                    }
                }
                0
            }
            // Print directives, which stand for no character.
            [b'\\', b'N' | b'F', b'\\', _] => 3,
            _ => {
                head = [0; 4];
                0
            }
        };
        if head[0] == b'\\' {
            self.skip_unwrapped(length);
            let is_lower = self.bytes[start.0.at..self.at].iter().any(u8::is_ascii_lowercase);
            return is_lower.then_some(Irregularity::LowerCaseHex);
        }
        self.rewind(start.0);
        self.at += 1;
        decoded.text.push('\\');
        decoded.bad_escape.is_none().then_some(Irregularity::LoneBackslash)
    }

    /// After `\S\'`, passes over a second apostrophe unless it can be the end of the string.
    fn needless_apostrophe(&mut self) -> Option<Irregularity> {
        let after = self.rest().strip_prefix(b"'")?;
        let ends_string = matches!(after.trim_ascii_start().first(), None | Some(b',' | b')'));
        (!ends_string).then(|| {
            self.at += 1;
            Irregularity::DoubledAfterEscape
        })
    }

    /// The next bytes, without the line breaks of an exporter that wraps its lines anywhere.
    #[inline]
    pub(super) fn unwrapped<const N: usize>(&self) -> [u8; N] {
        if let Some(&bytes) = self.rest().first_chunk().filter(|it| it.iter().all(|&b| b >= b' ')) {
            return bytes;
        }
        let mut bytes = self.rest().iter().copied().filter(|byte| !matches!(byte, b'\n' | b'\r'));
        std::array::from_fn(|_| bytes.next().unwrap_or(0))
    }

    pub(super) fn skip_unwrapped(&mut self, mut count: usize) {
        while count > 0 && !self.is_at_end() {
            count -= usize::from(!matches!(self.byte(self.at), b'\n' | b'\r'));
            self.step();
        }
    }

    fn hex<const N: usize>(&mut self) -> Option<u32> {
        let digit = |value: u32, &byte| Some(value << 4 | char::from(byte).to_digit(16)?);
        let value = self.unwrapped::<N>().iter().try_fold(0, digit)?;
        self.skip_unwrapped(N);
        Some(value)
    }

    /// The characters of `\X2\` or `\X4\`, up to `\X0\`.
    fn hex_run(&mut self, size: u8) -> Option<String> {
        let text = if size == b'2' {
            let units = std::iter::from_fn(|| self.hex::<4>().map(|unit| unit as u16));
            char::decode_utf16(units).collect::<Result<_, _>>().ok()
        } else {
            std::iter::from_fn(|| self.hex::<8>()).map(char::from_u32).collect()
        };
        (&self.unwrapped::<4>() == b"\\X0\\").then(|| self.skip_unwrapped(4))?;
        text
    }
}

/// The character that `\S\` makes of a byte, in a part of ISO 8859; `None` is part 1.
fn upper_half(byte: u8, page: Option<&'static Encoding>) -> char {
    let in_page =
        |page: &'static Encoding| page.decode_without_bom_handling(&[byte | 0x80]).0.chars().next();
    page.and_then(in_page).unwrap_or(char::from(byte | 0x80))
}
