//! Models as JSON, with attributes by name. docs/formats.md describes the format.

mod reader;
mod sections;
mod writer;

pub(crate) use reader::read;
pub(crate) use writer::write;

use super::JSON_FORMAT as FORMAT;
use crate::schema::{Member, Schema, Shape, Type, Underlying};

/// Version 2 adds sections and names. A model that has neither is written as version 1.
const VERSION: u64 = 2;

/// An attribute's name, after that of its entity if another in the same record has it too.
fn key(shape: &Shape, member: &Member) -> String {
    let name = member.attribute.name;
    let stored = (0..shape.slots.len()).filter_map(|slot| shape.member_in_slot(slot));
    let is_rival =
        |other: &Member| other.id != member.id && other.attribute.name.eq_ignore_ascii_case(name);
    match !shape.is_complex && stored.into_iter().any(is_rival) {
        true => format!("{}.{name}", shape.schema.name_of(member.id.entity)),
        false => name.to_owned(),
    }
}

/// Whether a plain string stands for an item where `ty` is expected.
fn is_enumeration(schema: &Schema, ty: &Type) -> bool {
    let Type::Named(id) = ty else { return false };
    match schema.defined_type(*id).map(|defined| &defined.underlying) {
        Some(Underlying::Enumeration(items)) => !items.is_empty(),
        Some(Underlying::Type(inner)) => is_enumeration(schema, inner),
        _ => false,
    }
}

fn element_type<'t>(schema: &Schema, ty: &Type) -> &'t Type {
    schema.as_aggregation(ty).map_or(&Type::Generic, |of| &of.element)
}

fn keyword_type(schema: &Schema, keyword: &str) -> Type {
    schema.find(keyword).map_or(Type::Generic, Type::Named)
}
