//! Prints values and records as strict Part 21, which is ASCII only.

use std::fmt::{self, Write as _};

use smallvec::SmallVec;

use super::{EXACT_INTEGERS, Param, is_written_as_real};
use crate::schema::{Member, Schema, Shape, Type};

/// Whether a record's parts are in alphabetical order. An unknown one may be a short name, which
/// says nothing of its place.
pub(crate) fn is_in_order(shape: &Shape) -> bool {
    !shape.is_known || shape.parts.is_sorted_by_key(|part| part.keyword.as_str())
}

/// Writes what stands between `=` and `;`. Gives the number of integers that will read back as
/// reals, because their type is `NUMBER`.
pub(crate) fn write_record(
    out: &mut impl fmt::Write,
    shape: &Shape,
    values: &[Param],
) -> Result<usize, fmt::Error> {
    let mut end = 0;
    let mut parts: SmallVec<[_; 8]> = (shape.parts.iter())
        .map(|part| {
            end += part.count;
            (part.keyword.as_str(), end - part.count..end)
        })
        .collect();
    if !is_in_order(shape) {
        parts.sort_by_key(|part| part.0);
    }
    let mut widened = 0;
    out.write_str(if shape.is_complex { "(" } else { "" })?;
    for (keyword, slots) in parts {
        write!(out, "{keyword}(")?;
        for slot in slots.clone() {
            out.write_str(if slot > slots.start { "," } else { "" })?;
            let Some(member) = shape.member_in_slot(slot) else {
                write!(out, "{}", values[slot])?;
                continue;
            };
            widened += write_attribute(out, &values[slot], member, shape.schema)?;
        }
        out.write_char(')')?;
    }
    out.write_str(if shape.is_complex { ")" } else { "" })?;
    Ok(widened)
}

/// Writes one value of a record, and gives its share of what [`write_record`] does.
pub(crate) fn write_attribute(
    out: &mut impl fmt::Write,
    value: &Param,
    member: &Member,
    schema: &Schema,
) -> Result<usize, fmt::Error> {
    let count = write_value(out, value, &member.original.ty, schema)?;
    Ok(if matches!(schema.innermost(&member.attribute.ty), Type::Integer) { 0 } else { count })
}

/// Writes a value of `ty`, and gives the number of integers in it that took a point.
fn write_value(
    out: &mut impl fmt::Write,
    value: &Param,
    ty: &Type,
    schema: &Schema,
) -> Result<usize, fmt::Error> {
    let mut count = 0;
    match value.written() {
        Param::Integer(whole)
            if whole.unsigned_abs() < EXACT_INTEGERS && is_written_as_real(schema, ty) =>
        {
            write!(out, "{whole}.")?;
            count = 1;
        }
        Param::List(_, elements) => {
            let ty = schema.innermost(ty);
            out.write_char('(')?;
            for (position, element) in elements.iter().enumerate() {
                out.write_str(if position > 0 { "," } else { "" })?;
                count += write_value(out, element, ty, schema)?;
            }
            out.write_char(')')?;
        }
        Param::Typed(typed) if schema.as_select(schema.innermost(ty)).is_some() => {
            let ty = schema.keyword(typed.0.as_bytes()).map_or(Type::Generic, Type::Named);
            write!(out, "{}(", typed.0)?;
            count = write_value(out, &typed.1, &ty, schema)?;
            out.write_char(')')?;
        }
        other => write!(out, "{other}")?,
    }
    Ok(count)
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
            Self::Name(text) | Self::Invalid(text) => text.fmt(f),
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

impl RealLiteral {
    #[inline]
    pub fn write_to(&self, out: &mut impl fmt::Write) -> fmt::Result {
        let value = self.0;
        if !value.is_finite() {
            return write!(out, "{value}");
        }
        if value == 0.0 || (1e-4..1e15).contains(&value.abs()) {
            let mut digits = zmij::Buffer::new();
            let text = digits.format_finite(value);
            return out.write_str(if text.ends_with(".0") {
                &text[..text.len() - 1]
            } else {
                text
            });
        }
        let text = format!("{value:E}");
        out.write_str(&if text.contains('.') { text } else { text.replace('E', ".E") })
    }
}

impl fmt::Display for RealLiteral {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_to(f)
    }
}

/// A string in apostrophes, with all but printable ASCII escaped.
pub(crate) struct Quoted<'a>(pub &'a str);

impl Quoted<'_> {
    /// As it is displayed, and much faster where nothing is to be escaped.
    pub fn append_to(&self, out: &mut String) {
        let is_plain = |byte| matches!(byte, b' '..=b'~') & (byte != b'\'') & (byte != b'\\');
        match self.0.bytes().fold(true, |all, byte| all & is_plain(byte)) {
            true => {
                out.push('\'');
                out.push_str(self.0);
                out.push('\'');
            }
            false => _ = write!(out, "{self}"),
        }
    }
}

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_real_is_written_in_its_fewest_digits_and_with_a_point() {
        let digits =
            ["0", "1", "5", "999999999999999", "9999999999999999", "100000000000001", "12345"];
        for (digits, exponent) in digits.iter().flat_map(|it| (-25..20).map(move |e| (it, e))) {
            let real: f64 = format!("{digits}e{exponent}").parse().unwrap();
            for real in [real, -real, real.next_up(), real.next_down(), real / 3.0] {
                let text = RealLiteral(real).to_string();
                let shortest =
                    if text.contains('E') { format!("{real:E}") } else { real.to_string() };
                assert_eq!(text.parse::<f64>().map(f64::to_bits), Ok(real.to_bits()));
                assert_eq!(text.len(), shortest.len() + usize::from(!shortest.contains('.')));
                assert!(text.contains('.'), "{text}");
            }
            assert_eq!(RealLiteral(real / 0.0).to_string(), (real / 0.0).to_string());
        }
    }
}
