//! Finds entities and attributes by name, and says which there are if a name is wrong.

use std::cmp::Reverse;
use std::sync::Arc;

use crate::report::abridge;
use crate::schema::{AttributeKind, EntityType, Member, Origin, Part, Schema, Shape, ShapeCache};
use crate::store::AnyModel;

/// The shape of a new instance of an entity, or of several that are joined by `+`.
pub(super) fn shape_named(model: &AnyModel, names: &str) -> Result<Arc<Shape>, String> {
    let schema = model.schema;
    let entities = names.split('+').map(|name| entity_named(schema, name.trim()).map(|it| it.id));
    let entities = entities.collect::<Result<Vec<_>, _>>()?;
    let lineage = schema.lineage(&entities);
    let is_leaf = |&id: &_| !lineage.iter().any(|&other| other != id && schema.is_a(other, id));
    let leaves: Vec<_> = lineage.iter().copied().filter(is_leaf).collect();
    for leaf in leaves.iter().filter_map(|&id| schema.entity(id)) {
        if leaf.left_out.is_some() {
            return Err(format!("the bindings were generated without {}", leaf.name));
        }
        if leaf.is_abstract {
            let subtypes = schema.entities().filter(|it| schema.is_a(it.id, leaf.id));
            let names = listed(subtypes.filter(|it| !it.is_abstract).map(|it| it.name));
            return Err(format!("{} is abstract; its subtypes are {names}", leaf.name));
        }
    }
    if let [only] = leaves[..] {
        return Ok(Arc::clone(schema.shape(only)));
    }
    let part = |&id| Part::of(schema, id, schema.own_slots(id));
    let mut parts: Vec<_> = lineage.iter().map(part).collect();
    parts.sort_by(|a, b| a.keyword.as_str().cmp(&b.keyword));
    model.shapes.get(schema, parts, true).ok_or_else(ShapeCache::complaint)
}

fn entity_named(schema: &Schema, name: &str) -> Result<&'static EntityType, String> {
    let entity = schema.find(name).and_then(|id| schema.entity(id));
    entity.ok_or_else(|| unknown(schema, "entity", name, schema.entities().map(|it| it.name)))
}

/// The explicit attribute of this name, or of `Entity.Attribute`.
pub(super) fn explicit_member<'s>(shape: &'s Shape, name: &str) -> Result<&'s Member, String> {
    let schema = shape.schema;
    let Some(member) = shape.member_named(name) else {
        let names = listed(explicit_members(shape).map(|member| member.attribute.name));
        return Err(match shape.is_checked {
            true => format!("there is no such attribute; {} has {names}", shape.name),
            false => format!("the bindings {} lack the entity {}", schema.name(), shape.name),
        });
    };
    let namesakes: Vec<_> =
        explicit_members(shape).filter(|it| it.attribute.name.eq_ignore_ascii_case(name)).collect();
    match (&namesakes[..], member.attribute.origin) {
        ([only], _) => Ok(only),
        ([_, _, ..], _) => {
            let qualified =
                |it: &&Member| format!("{}.{}", schema.name_of(it.id.entity), it.attribute.name);
            Err(format!("it could be any of {}", listed(namesakes.iter().map(qualified))))
        }
        (_, Origin::Explicit) => Ok(member),
        (_, Origin::Derived(_)) => Err("it is derived".into()),
        (_, Origin::Inverse(from, by)) => {
            let (from, by) = (schema.name_of(from), schema.attribute(by).name);
            Err(format!("it is the inverse of {from}.{by}, so change that"))
        }
    }
}

pub(super) fn explicit_members(shape: &Shape) -> impl Iterator<Item = &Member> {
    shape.members.iter().filter(|member| member.attribute.kind() == AttributeKind::Explicit)
}

/// Says that a schema has no such name, and which of its `names` are most like it.
pub(super) fn unknown(
    schema: &Schema,
    what: &str,
    name: &str,
    names: impl Iterator<Item = &'static str>,
) -> String {
    const SHOWN: usize = 5;
    let pairs = |name: &str| {
        let letters = name.to_ascii_lowercase().into_bytes();
        Vec::from_iter(letters.windows(2).map(|pair| [pair[0], pair[1]]))
    };
    let wanted = pairs(name);
    let mut names: Vec<_> = names.collect();
    names.sort_by_cached_key(|known| {
        let known = pairs(known);
        let shared = wanted.iter().filter(|pair| known.contains(pair)).count();
        Reverse(1000 * shared / (wanted.len() + known.len()).max(1))
    });
    let nearest = listed(names.iter().take(SHOWN));
    format!("{} has no {what} `{}`; the nearest are {nearest}", schema.name(), abridge(name))
}

pub(super) fn listed(names: impl IntoIterator<Item: ToString>) -> String {
    const SHOWN: usize = 40;
    let names: Vec<_> = names.into_iter().map(|name| name.to_string()).collect();
    match names.len() {
        0 => "none".to_owned(),
        1..=SHOWN => names.join(", "),
        count => format!("{} and {} more", names[..SHOWN].join(", "), count - SHOWN),
    }
}
