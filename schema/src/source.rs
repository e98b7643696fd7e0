//! Schema files, decoded to clean text.

use std::borrow::Cow;
use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::{Arc, OnceLock};

use crate::limits::MAX_FILE_SIZE;

/// The text of one schema file. Cloning is cheap.
#[derive(Clone)]
pub struct Source(Arc<Contents>, Purpose);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Schemas,
    Rules,
}

struct Contents {
    name: String,
    /// `None` when the file is too large.
    text: Option<String>,
    is_padded: bool,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    /// Decodes UTF-8, UTF-16 or Latin-1, with or without a byte order mark.
    ///
    /// Diagnostics call the file `name`, and a fragment without `SCHEMA` is named after its stem.
    pub fn new(name: impl Into<String>, bytes: &[u8]) -> Self {
        let mut text = (bytes.len() <= MAX_FILE_SIZE).then(|| clean(&decode(bytes)));
        Self(
            Arc::new(Contents {
                name: name.into(),
                is_padded: text.as_mut().is_some_and(cut_padding),
                text,
                line_starts: OnceLock::new(),
            }),
            Purpose::Schemas,
        )
    }

    /// Reads a file and decodes it as [`Source::new`] does.
    ///
    /// # Errors
    ///
    /// When the file cannot be read. That it is too large is a diagnostic of the analysis.
    pub fn read(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        let (file, limit) = (File::open(path)?, MAX_FILE_SIZE as u64 + 1);
        let size = file.metadata().map_or(0, |it| it.len().min(limit));
        let mut bytes = Vec::with_capacity(size as usize + 1);
        file.take(limit).read_to_end(&mut bytes)?;
        Ok(Self::new(path.display().to_string(), &bytes))
    }

    /// The same file as one of a user's own rules. An analysis adds them to each of its schemas
    /// that no other imports, and takes any fault in them for an error that leaves no schema.
    ///
    /// The file has global rules, functions and constants, and entities of the schema that are
    /// restated with only the `WHERE` and `UNIQUE` rules to add.
    #[must_use]
    pub fn into_rules(self) -> Self {
        Self(self.0, Purpose::Rules)
    }

    /// Whether it is [a file of rules](Self::into_rules).
    pub fn is_rules(&self) -> bool {
        self.1 == Purpose::Rules
    }

    /// What diagnostics call the file.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The text that spans refer to, with `\n` line ends and no unusual spaces.
    pub fn text(&self) -> &str {
        self.0.text.as_deref().unwrap_or_default()
    }

    pub(crate) fn is_too_large(&self) -> bool {
        self.0.text.is_none()
    }

    /// Whether padding followed the text.
    pub(crate) fn is_padded(&self) -> bool {
        self.0.is_padded
    }

    /// Equal for clones, and different for files that only share a name.
    pub(crate) fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// The number of the line that holds `offset`, from 1, and the offset at which it starts.
    pub(crate) fn line_at(&self, offset: usize) -> (usize, usize) {
        let starts = self.0.line_starts.get_or_init(|| {
            let later = self.text().match_indices('\n').map(|(end, _)| end + 1);
            std::iter::once(0).chain(later).collect()
        });
        let number = starts.partition_point(|&start| start <= offset);
        (number, starts[number - 1])
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Source").field(&self.name()).finish()
    }
}

fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => decode_bytes(rest),
        [0xFF, 0xFE, rest @ ..] => decode_utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => decode_utf16(rest, u16::from_be_bytes),
        // EXPRESS starts with a character below 256, half of which is zero in UTF-16.
        [1..=0xFF, 0, ..] => decode_utf16(bytes, u16::from_le_bytes),
        [0, 1..=0xFF, ..] => decode_utf16(bytes, u16::from_be_bytes),
        _ => decode_bytes(bytes),
    }
}

/// Reads as Latin-1 whatever is not UTF-8, since files that were pasted together hold both.
fn decode_bytes(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text.into()
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Cow<'static, str> {
    char::decode_utf16(bytes.as_chunks().0.iter().copied().map(unit))
        .map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

fn with_line_feeds(text: &str) -> String {
    let (mut plain, mut start) = (String::with_capacity(text.len()), 0);
    for at in memchr::memchr_iter(b'\r', text.as_bytes()) {
        plain.push_str(&text[start..at]);
        start = at + 1;
        if !text[start..].starts_with('\n') {
            plain.push('\n');
        }
    }
    plain + &text[start..]
}

fn clean(text: &str) -> String {
    let text = with_line_feeds(text);
    if text.is_ascii() {
        return text;
    }
    let mut cleaned = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        if line.is_ascii() {
            cleaned.push_str(line);
        } else {
            cleaned.extend(line.chars().filter_map(clean_character));
        }
    }
    cleaned
}

/// Removes the control-Z of DOS editors and the NULs of block transfers, and says if there were any.
fn cut_padding(text: &mut String) -> bool {
    const PADDING: [char; 2] = ['\0', '\u{1A}'];
    let end = text.trim_end_matches(|c: char| c.is_whitespace() || PADDING.contains(&c)).len();
    let is_padded = text[end..].contains(PADDING);
    if is_padded {
        text.truncate(end);
    }
    is_padded
}

fn clean_character(c: char) -> Option<char> {
    match c {
        '\u{200B}' | '\u{FEFF}' => None,
        '\u{2028}' | '\u{2029}' => Some('\n'),
        _ if !c.is_ascii() && c.is_whitespace() => Some(' '),
        _ => Some(c),
    }
}
