//! Writes strict Part 21: ASCII only, one instance a line.

use std::fmt::{self, Write as _};
use std::io::Write;

use super::Position;
use super::record::closing;
use crate::model::{Loose, Param};
use crate::schema::Shape;
use crate::{AnyModel, Error, Finding, Header};

/// Writes a model, and gives a warning for each part of it that is not valid Part 21.
pub(crate) fn write(model: &AnyModel, output: &mut dyn Write) -> Result<Vec<Finding>, Error> {
    write!(output, "ISO-10303-21;\nHEADER;\n{}ENDSEC;\nDATA;\n", HeaderRecords(model.header()))?;
    let mut line = String::new();
    let mut strays = model.remarks.strays.iter().peekable();
    let mut is_open = false;
    for instance in model.instances() {
        let earlier =
            std::iter::from_fn(|| strays.next_if(|stray| Some(stray.0) < instance.position()));
        write_strays(earlier, is_open, output)?;
        is_open = instance.loose().is_some_and(Loose::breaks_off);
        write!(output, "#{}=", instance.id())?;
        if let Some(source) = instance.loose().and_then(|loose| loose.source.as_ref()) {
            output.write_all(&[source, closing(source), b"\n"].concat())?;
            continue;
        }
        line.clear();
        // Writing to a string cannot fail.
        _ = write_record(&mut line, instance.shape(), &instance.writable_params()?);
        line.push_str(";\n");
        output.write_all(line.as_bytes())?;
    }
    write_strays(strays, is_open, output)?;
    output.write_all(b"ENDSEC;\nEND-ISO-10303-21;\n")?;
    Ok(model.warnings_for_writing())
}

/// A record that breaks off would run on into stray text, so a new section sets them apart.
fn write_strays<'a>(
    strays: impl Iterator<Item = &'a (Position, Box<[u8]>)>,
    mut follows_open_record: bool,
    output: &mut dyn Write,
) -> std::io::Result<()> {
    for (_, text) in strays {
        let gap = if std::mem::take(&mut follows_open_record) { "ENDSEC;\nDATA;\n" } else { "" };
        output.write_all(&[gap.as_bytes(), text, b"\n"].concat())?;
    }
    Ok(())
}

/// Writes what stands between `=` and `;`.
pub(crate) fn write_record(
    out: &mut impl fmt::Write,
    shape: &Shape,
    values: &[Param],
) -> fmt::Result {
    let (open, close) = if shape.is_complex { ("(", ")") } else { ("", "") };
    let mut rest = values;
    out.write_str(open)?;
    for part in &shape.parts {
        let (own, later) = rest.split_at(part.count);
        write!(out, "{}{}", part.keyword, Listed(own.iter()))?;
        rest = later;
    }
    out.write_str(close)
}

impl fmt::Display for Param {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unset => f.write_char('$'),
            Self::Derived => f.write_char('*'),
            Self::Integer(value) => value.fmt(f),
            Self::Real(value) => RealLiteral(*value).fmt(f),
            Self::Logical(value) => write!(f, ".{}.", value.letter()),
            Self::String(text) => Quoted(text).fmt(f),
            Self::Binary(bits) => write!(f, "\"{bits}\""),
            Self::Item(item) => write!(f, ".{item}."),
            Self::Reference(id) => write!(f, "#{id}"),
            Self::List(_, elements) => Listed(elements.iter()).fmt(f),
            Self::Typed(typed) => write!(f, "{}({})", typed.0, typed.1),
            Self::Tagged(_, value) => value.fmt(f),
            Self::Invalid(text) => text.fmt(f),
        }
    }
}

/// Items in parentheses, with commas between them.
pub(crate) struct Listed<I>(pub I);

impl<I: Iterator<Item: fmt::Display> + Clone> fmt::Display for Listed<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('(')?;
        for (position, item) in self.0.clone().enumerate() {
            if position > 0 {
                f.write_char(',')?;
            }
            item.fmt(f)?;
        }
        f.write_char(')')
    }
}

/// A real in the fewest digits that read back exactly.
pub(crate) struct RealLiteral(pub f64);

impl fmt::Display for RealLiteral {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.0;
        if !value.is_finite() {
            return write!(f, "{value}");
        }
        if value == 0.0 || (1e-4..1e15).contains(&value.abs()) {
            return write!(f, "{value}{}", if value.fract() == 0.0 { "." } else { "" });
        }
        let text = format!("{value:E}");
        f.write_str(&if text.contains('.') { text } else { text.replace('E', ".E") })
    }
}

/// A string in apostrophes, with all but printable ASCII escaped.
struct Quoted<'a>(&'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The number of hexadecimal digits for each character in the escape that is open.
        let mut open = 0;
        f.write_char('\'')?;
        for character in self.0.chars() {
            let digits = match character {
                ' '..='~' => 0,
                ..='\u{ffff}' => 4,
                _ => 8,
            };
            if digits != open {
                f.write_str(if open > 0 { "\\X0\\" } else { "" })?;
                f.write_str(["", "\\X2\\", "\\X4\\"][digits / 4])?;
                open = digits;
            }
            match character {
                '\'' => f.write_str("''")?,
                '\\' => f.write_str("\\\\")?,
                _ if digits == 0 => f.write_char(character)?,
                _ => write!(f, "{:0digits$X}", u32::from(character))?,
            }
        }
        f.write_str(if open > 0 { "\\X0\\'" } else { "'" })
    }
}

struct HeaderRecords<'a>(&'a Header);

impl fmt::Display for HeaderRecords<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // These lists need at least one element.
        fn list(strings: &[String]) -> impl fmt::Display {
            let filler = strings.is_empty().then_some("");
            Listed(strings.iter().map(String::as_str).chain(filler).map(Quoted))
        }
        let header = self.0;
        writeln!(
            f,
            "FILE_DESCRIPTION({},{});",
            list(&header.description),
            Quoted(&header.implementation_level)
        )?;
        writeln!(
            f,
            "FILE_NAME({},{},{},{},{},{},{});",
            Quoted(&header.name),
            Quoted(&header.time_stamp),
            list(&header.author),
            list(&header.organization),
            Quoted(&header.preprocessor_version),
            Quoted(&header.originating_system),
            Quoted(&header.authorization),
        )?;
        writeln!(f, "FILE_SCHEMA({});", list(&header.schemas))?;
        header.others.iter().try_for_each(|record| writeln!(f, "{record};"))
    }
}
