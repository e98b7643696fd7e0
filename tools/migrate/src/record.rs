//! Records as the runtime writes them: strict Part 21 without spaces. Numbers and strings stay
//! text, so that what is not converted comes out as it went in.

use std::borrow::Cow;
use std::fmt::{self, Write};

use expressgen_runtime::{Value, ValueKind};

/// Deeper than the runtime reads.
const MAX_NESTING: usize = 256;

#[derive(Debug, Clone, PartialEq)]
pub enum Param<'t> {
    Unset,
    Derived,
    Integer(Cow<'t, str>),
    Real(Cow<'t, str>),
    /// Without its apostrophes, and with its escapes.
    String(Cow<'t, str>),
    Binary(Cow<'t, str>),
    /// An enumeration item or a logical, without its points.
    Item(Cow<'t, str>),
    Reference(u64),
    List(Vec<Self>),
    Typed(Cow<'t, str>, Box<Self>),
    /// A constant, a value of another file, or text that is no value.
    Other(&'t str),
}

/// A keyword with its values. A complex record has several.
pub type Part<'t> = (&'t str, Vec<Param<'t>>);

/// The parts of what stands between `=` and `;`.
pub fn parse(text: &str) -> Option<Vec<Part<'_>>> {
    let mut parser = Parser(text);
    let is_complex = parser.eat('(');
    let mut parts = vec![(parser.word(), parser.list(0)?)];
    while is_complex && !parser.eat(')') {
        parts.push((parser.word(), parser.list(0)?));
    }
    parser.0.is_empty().then_some(parts)
}

struct Parser<'t>(&'t str);

impl<'t> Parser<'t> {
    fn eat(&mut self, sign: char) -> bool {
        self.0.strip_prefix(sign).map(|rest| self.0 = rest).is_some()
    }

    fn word(&mut self) -> &'t str {
        let end = self.0.bytes().position(|byte| matches!(byte, b'(' | b')' | b','));
        let word;
        (word, self.0) = self.0.split_at(end.unwrap_or(self.0.len()));
        word
    }

    fn list(&mut self, depth: usize) -> Option<Vec<Param<'t>>> {
        (depth < MAX_NESTING && self.eat('(')).then_some(())?;
        let mut values = Vec::new();
        while !self.eat(')') {
            (values.is_empty() || self.eat(',')).then_some(())?;
            values.push(self.value(depth + 1)?);
        }
        Some(values)
    }

    fn value(&mut self, depth: usize) -> Option<Param<'t>> {
        if self.eat('\'') {
            let (start, mut length) = (self.0, 0);
            loop {
                length += start[length..].find('\'')?;
                self.0 = &start[length + 1..];
                if !self.eat('\'') {
                    return Some(Param::String(start[..length].into()));
                }
                length += 2;
            }
        }
        let word = self.word();
        if self.0.starts_with('(') {
            let values = self.list(depth)?;
            if word.is_empty() {
                return Some(Param::List(values));
            }
            let [inner] = values.try_into().ok()?;
            return Some(Param::Typed(word.into(), Box::new(inner)));
        }
        Some(match word.as_bytes() {
            b"$" => Param::Unset,
            b"*" => Param::Derived,
            [b'#', ..] => word[1..].parse().map_or(Param::Other(word), Param::Reference),
            [b'.', .., b'.'] => Param::Item(word[1..word.len() - 1].into()),
            [b'"', .., b'"'] => Param::Binary(word[1..word.len() - 1].into()),
            [b'-' | b'0'..=b'9', ..] if word.contains('.') => Param::Real(word.into()),
            [b'-' | b'0'..=b'9', ..] => Param::Integer(word.into()),
            _ => Param::Other(word),
        })
    }
}

impl Param<'_> {
    pub fn typed(keyword: &str, value: Self) -> Self {
        Self::Typed(keyword.to_ascii_uppercase().into(), Box::new(value))
    }

    /// A simple value, without a keyword. `None` if it is none, or no record can hold it.
    pub fn computed(value: &Value<'_>) -> Option<Self> {
        Some(match value.kind() {
            ValueKind::Integer(whole) => Self::Integer(whole.to_string().into()),
            ValueKind::Real(real) if real.is_finite() => Self::Real(value.to_string().into()),
            ValueKind::String(text) => Self::String(escape(text).into()),
            ValueKind::Binary(bits) => Self::Binary(bits.to_string().into()),
            ValueKind::Logical(_) | ValueKind::Item(_) => {
                Self::Item(value.to_string().trim_matches('.').to_owned().into())
            }
            _ => return None,
        })
    }

    /// Whether it holds something that would be missed.
    pub fn is_set(&self) -> bool {
        !matches!(self, Self::Unset | Self::Derived)
    }
}

/// Text as it stands between apostrophes.
pub fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '\'' | '\\' => escaped.extend([character; 2]),
            ' '..='~' => escaped.push(character),
            ..='\u{ffff}' => _ = write!(escaped, "\\X2\\{:04X}\\X0\\", u32::from(character)),
            _ => _ = write!(escaped, "\\X4\\{:08X}\\X0\\", u32::from(character)),
        }
    }
    escaped
}

/// Values in parentheses.
pub struct Listed<I>(pub I);

impl<'p, I: Iterator<Item = &'p Param<'p>> + Clone> fmt::Display for Listed<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('(')?;
        for (position, value) in self.0.clone().enumerate() {
            f.write_str(if position > 0 { "," } else { "" })?;
            value.fmt(f)?;
        }
        f.write_char(')')
    }
}

impl fmt::Display for Param<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unset => f.write_char('$'),
            Self::Derived => f.write_char('*'),
            Self::Integer(text) | Self::Real(text) => f.write_str(text),
            Self::String(text) => write!(f, "'{text}'"),
            Self::Binary(digits) => write!(f, "\"{digits}\""),
            Self::Item(item) => write!(f, ".{item}."),
            Self::Reference(id) => write!(f, "#{id}"),
            Self::List(values) => Listed(values.iter()).fmt(f),
            Self::Typed(keyword, value) => write!(f, "{keyword}({value})"),
            Self::Other(text) => f.write_str(text),
        }
    }
}
