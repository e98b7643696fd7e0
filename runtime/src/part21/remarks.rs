//! What the reader notices beside the values: places, slips and stray text.

use super::Lexer;
use crate::Finding;

/// A line and a column in bytes, both counted from 1.
///
/// Relative to another position, line 0 is that one's line, with columns counted from it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    pub line: u32,
    pub column: u32,
}

impl Position {
    pub const NONE: Self = Self { line: 0, column: 0 };
    pub const START: Self = Self { line: 1, column: 1 };

    /// The end of a text, relative to its start.
    pub fn past(text: &[u8]) -> Self {
        let mut lexer = Lexer::new(text, None);
        lexer.step_to(text.len());
        lexer.position()
    }

    /// This relative position, counted from `origin`.
    #[inline]
    pub fn after(self, origin: Self) -> Self {
        match self.line {
            0 => Self { column: origin.column.saturating_add(self.column), ..origin },
            lines => Self { line: origin.line.saturating_add(lines), ..self },
        }
    }

    /// The inverse of [`after`](Self::after).
    pub fn relative_to(self, origin: Self) -> Self {
        match self.line.saturating_sub(origin.line) {
            0 => Self { line: 0, column: self.column.saturating_sub(origin.column) },
            line => Self { line, ..self },
        }
    }
}

/// Text that Part 21 forbids, but that has one sensible meaning.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Slip {
    LowerCase,
    IntegerForReal,
    IrregularReal,
    MinusZero,
    RawUtf8,
    RawLatin1,
    ControlCharacter,
    LoneBackslash,
    DoubledAfterEscape,
}

impl Slip {
    pub fn message(self) -> &'static str {
        match self {
            Self::LowerCase => "a keyword or item is not in upper case",
            Self::IntegerForReal => "an integer stands for a REAL, which needs a decimal point",
            Self::IrregularReal => "a REAL needs a digit and a point before an upper-case E",
            Self::MinusZero => "the integer -0 is 0: its sign is lost",
            Self::RawUtf8 => "a string has unescaped characters, which were read as UTF-8",
            Self::RawLatin1 => {
                "a string has bytes that are not UTF-8; with no code page given, they were read as Latin-1"
            }
            Self::ControlCharacter => "a string has an unescaped control character",
            Self::LoneBackslash => "a backslash starts no escape, and was kept as it is",
            Self::DoubledAfterEscape => "an apostrophe after \\S\\ should not be doubled",
        }
    }
}

#[derive(Default)]
pub(crate) struct Remarks {
    /// About the file as a whole.
    pub findings: Vec<Finding>,
    /// Each with the id of its instance.
    pub slips: Vec<(u64, Position, Slip)>,
    /// The references that led nowhere when the file was read, sorted.
    pub dangling: Vec<(u64, Position)>,
    /// Text in a DATA section that is no instance.
    pub strays: Vec<(Position, Box<[u8]>)>,
}

impl Remarks {
    pub fn missing_ids(&self) -> impl Iterator<Item = u64> {
        self.dangling.iter().map(|&(id, _)| id)
    }

    /// Where the instance that starts at `start` refers to the missing `id`.
    pub fn dangling_position(&self, id: u64, start: Position) -> Option<Position> {
        let found =
            self.dangling.get(self.dangling.partition_point(|&known| known < (id, start)))?;
        (found.0 == id).then_some(found.1)
    }
}
