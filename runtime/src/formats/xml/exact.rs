//! Processing instructions that keep, as Part 21 text, what the XSD has no place for.
//!
//! Validators and other programs pass over them.

use std::fmt::{Display, Write};
use std::sync::Arc;

use super::text::is_allowed;
use crate::AnyModel;
use crate::formats::part21;
use crate::notation::{MAX_ID, Param};
use crate::schema::Shape;
use crate::store::Untyped;

pub(super) const TARGET: &str = "expressgen";

pub(super) enum Instruction<'a> {
    /// `value NAME TEXT`: the value of an attribute that the XML has only roughly, or not at all.
    Value(&'a str, Param),
    /// `order NAME TEXT`: the order of references that are written on their inverse side.
    Order(&'a str, Param),
    /// `record ID TEXT`: a whole instance.
    Record(u64, Arc<Shape>, Untyped),
}

/// Appends an instruction. What could end it, or is no XML, is written as `%` and six digits.
pub(super) fn print(verb: &str, subject: impl Display, text: impl Display, out: &mut String) {
    _ = write!(out, "<?{TARGET} {verb} {subject} ");
    for character in text.to_string().chars() {
        match character {
            '%' | '>' | '\r' | '\n' => _ = write!(out, "%{:06X}", u32::from(character)),
            _ if !is_allowed(character) => _ = write!(out, "%{:06X}", u32::from(character)),
            _ => out.push(character),
        }
    }
    out.push_str("?>");
}

pub(super) fn parse<'a>(content: &'a str, model: &AnyModel) -> Option<Instruction<'a>> {
    let mut words = content.splitn(3, ' ');
    let (verb, subject) = (words.next()?, words.next()?);
    // A record that breaks off at once has no text.
    let mut pieces = words.next().unwrap_or_default().split('%');
    let mut text = pieces.next()?.to_owned();
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(6)?;
        text.push(char::from_u32(u32::from_str_radix(digits, 16).ok()?)?);
        text.push_str(rest);
    }
    let record = |text: &str| part21::read_record(model.schema, &model.shapes, text);
    if verb == "record" {
        let id = subject.parse().ok().filter(|&id| id <= MAX_ID)?;
        let (shape, untyped) = record(&text)?;
        return Some(Instruction::Record(id, shape, untyped));
    }
    let (_, untyped) = record(&format!("EXPRESSGEN_VALUE({text});"))?;
    let [value] = untyped.values.try_into().ok().filter(|_| untyped.damage.is_empty())?;
    match verb {
        "value" => Some(Instruction::Value(subject, value)),
        "order" => Some(Instruction::Order(subject, value)),
        _ => None,
    }
}

/// Whether `rough` is what XML makes of `exact`. If not, it has been edited since, and counts.
pub(super) fn is_rendering(rough: &Param, exact: &Param) -> bool {
    fn gist(value: &Param) -> String {
        let mut gist = String::new();
        value.visit(&mut |part| match part {
            Param::String(text) => gist.extend(text.chars().filter(|&c| {
                is_allowed(c) && !c.is_ascii_whitespace() && c != char::REPLACEMENT_CHARACTER
            })),
            Param::Binary(bits) => bits.as_bytes().iter().for_each(|b| _ = write!(gist, "{b},")),
            Param::Unset | Param::List(..) | Param::Typed(_) | Param::Tagged(..) => {}
            other => _ = write!(gist, "{other},"),
        });
        gist
    }
    let is_blank = *rough == Param::String("".into()) && !matches!(exact, Param::String(_));
    *rough == Param::Unset || is_blank || gist(rough) == gist(exact)
}
