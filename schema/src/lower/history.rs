//! Where a schema stands among the versions of its protocol, and how files of the others differ.
//!
//! A schema's text seldom says which version it is, so that is told by the changes that it shows.

use std::ops::RangeInclusive;

use crate::model::{AttributeKind, Named, Redeclaration, Schema};

/// A part of ISO 10303 whose versions share a schema's name.
#[derive(Debug)]
pub struct Protocol {
    pub schema: &'static str,
    pub former_names: &'static [&'static str],
    pub part: u32,
    /// Each with the first version that has it.
    pub changes: &'static [(i32, Change)],
}

#[derive(Debug, Clone, Copy)]
pub enum Change {
    Added(&'static str),
    Removed(&'static str),
    /// An entity derives an attribute that was explicit.
    Derived(&'static str, &'static str),
}

#[derive(Debug, Clone)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub struct History {
    pub former_names: Vec<String>,
    pub part: u32,
    /// The versions that the schema may be.
    pub versions: RangeInclusive<i32>,
    pub differences: Vec<Difference>,
}

/// What files of some versions have and the schema does not allow.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub struct Difference {
    pub versions: RangeInclusive<i32>,
    pub entity: String,
    /// One that is derived on one side only. `None` if the schema lacks the entity.
    pub attribute: Option<String>,
}

pub(super) fn of(schema: &Schema, protocols: &[Protocol]) -> Option<History> {
    let name = &schema.blocks.first()?.name;
    let protocol = protocols.iter().find(|it| it.schema.eq_ignore_ascii_case(name))?;
    let entity = |name| {
        schema.find(name).find_map(|named| match named {
            Named::Entity(id) => Some(&schema[id]),
            Named::Type(_) => None,
        })
    };
    let (mut first, mut last, mut differences) = (i32::MIN, i32::MAX, Vec::new());
    for &(since, change) in protocol.changes {
        let (is_shown, name, attribute) = match change {
            Change::Added(name) => (entity(name).is_some(), name, None),
            Change::Removed(name) => (entity(name).is_none(), name, None),
            Change::Derived(name, attribute) => {
                let mut own = entity(name).into_iter().flat_map(|entity| &entity.redeclarations);
                let is_derived = own.any(|Redeclaration { attribute: it, .. }| {
                    it.name.eq_ignore_ascii_case(attribute)
                        && matches!(it.kind, AttributeKind::Derived(_))
                });
                (is_derived, name, Some(attribute))
            }
        };
        let versions = if is_shown {
            first = first.max(since);
            i32::MIN..=since - 1
        } else {
            last = last.min(since - 1);
            since..=i32::MAX
        };
        if attribute.is_some() || entity(name).is_none() {
            let attribute = attribute.map(String::from);
            differences.push(Difference { versions, entity: name.into(), attribute });
        }
    }
    let former_names = protocol.former_names.iter().map(|&name| name.into()).collect();
    let part = protocol.part;
    // A schema that fits no version is not of this protocol, whatever its name.
    (first <= last).then_some(History { former_names, part, versions: first..=last, differences })
}
