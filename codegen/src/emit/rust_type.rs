//! The Rust types of fields, and the attributes on generated types.

use expressgen_schema::model::{AggregateKind, Named, Type, TypeId, Underlying};

use crate::unit::{Unit, innermost};

pub(super) fn rust_type(unit: &Unit<'_>, ty: &Type) -> String {
    with_boxes(unit, ty, &|_| false)
}

/// What the newtype for `id` wraps. Short aggregates are stored inline, so an element that leads
/// back to its own type is boxed.
pub(super) fn wrapped_type(unit: &Unit<'_>, id: TypeId) -> String {
    let is_recursive = |element: TypeId| {
        let leads_back = |ty: &Type| unit.holds(ty, |held| held == element);
        match &unit.schema[element].underlying {
            Underlying::Type(inner) => leads_back(inner),
            Underlying::Select { leaves, .. } => {
                leaves.iter().any(|&leaf| leads_back(&leaf.into()))
            }
            Underlying::Enumeration { .. } => false,
        }
    };
    match unit.schema.base_type(&Type::Defined(id)) {
        base @ Type::Aggregate(_) => with_boxes(unit, base, &is_recursive),
        base => rust_type(unit, base),
    }
}

fn with_boxes(unit: &Unit<'_>, ty: &Type, is_boxed: &dyn Fn(TypeId) -> bool) -> String {
    match ty {
        Type::Integer => "i64".into(),
        Type::Real => "f64".into(),
        Type::Number => "rt::Number".into(),
        Type::Boolean => "bool".into(),
        Type::Logical => "rt::Logical".into(),
        Type::String(_) => "rt::Text".into(),
        Type::Binary(_) => "rt::Binary".into(),
        Type::GenericEntity => "Ref<rt::AnyEntity>".into(),
        Type::Generic => "rt::Generic".into(),
        Type::Entity(id) => format!("Ref<{}>", unit.names.entities[id.0]),
        Type::Defined(id) if is_boxed(*id) => format!("Box<{}>", unit.names.types[id.0]),
        Type::Defined(id) => unit.names.types[id.0].clone(),
        Type::Aggregate(of) => {
            let container = match of.kind {
                AggregateKind::Array => "Array",
                AggregateKind::Bag => "Bag",
                AggregateKind::Set => "Set",
                AggregateKind::List | AggregateKind::Any => "List",
            };
            match with_boxes(unit, &of.element, is_boxed) {
                element if of.optional => format!("{container}<Option<{element}>>"),
                element => format!("{container}<{element}>"),
            }
        }
    }
}

/// Whether a constructor takes a value of this type as `impl Into<...>`.
pub(super) fn is_converted(unit: &Unit<'_>, ty: &Type) -> bool {
    match unit.schema.base_type(ty) {
        Type::Entity(_) | Type::Defined(_) | Type::GenericEntity => false,
        _ => !matches!(ty, Type::Integer | Type::Real | Type::Boolean),
    }
}

/// Whether the type keeps any value: it only holds a place, or is extensible and has no members to
/// make an enum of.
pub(super) fn is_untyped(unit: &Unit<'_>, id: TypeId) -> bool {
    unit.lowered.types[id.0].is_placeholder
        || match &unit.schema[id].underlying {
            Underlying::Type(_) => false,
            Underlying::Enumeration { items, .. } => items.is_empty(),
            Underlying::Select { leaves, .. } => leaves.is_empty(),
        }
}

/// Whether a value of `ty` can hold one of a type that is `wanted`, which is never a defined one.
pub(super) fn can_hold(unit: &Unit<'_>, ty: &Type, wanted: fn(&Type) -> bool) -> bool {
    let holds_directly = |id: TypeId| match &unit.schema[id].underlying {
        _ if is_untyped(unit, id) => wanted(&Type::Generic),
        Underlying::Type(inner) => wanted(innermost(inner)),
        Underlying::Select { leaves, .. } => leaves.iter().any(|&leaf| wanted(&leaf.into())),
        Underlying::Enumeration { .. } => false,
    };
    wanted(innermost(ty)) || unit.holds(ty, holds_directly)
}

/// Whether it can have `Eq` and `Hash`, which reals rule out.
pub(super) fn is_hashable(unit: &Unit<'_>, ty: &Type) -> bool {
    !can_hold(unit, ty, |held| matches!(held, Type::Real | Type::Number | Type::Generic))
}

/// The lines above a generated type: its derives, its search alias, and what the options add.
pub(super) fn type_attributes(unit: &Unit<'_>, named: Named, own_derives: &[&str]) -> String {
    let name = &unit.schema.origin(named).name;
    let (mut derives, mut others) = (own_derives.to_vec(), String::new());
    if unit.options.has_serde {
        derives.extend(["rt::serde::Serialize", "rt::serde::Deserialize"]);
        others += &format!("#[serde(crate = \"{}::support::serde\")]\n", unit.options.runtime());
    }
    if !unit.names.of(named).eq_ignore_ascii_case(name) {
        others += &format!("#[doc(alias = {name:?})]\n");
    }
    // A second derive of one trait would not compile, and the user's may be from another crate.
    derives.retain(|own| !(own_derives.contains(own) && unit.additions.derives_any(name, &[own])));
    for derive in &mut derives {
        // An import of the schema's type would leave the compiler unable to tell what is meant.
        let shadowed = unit.names.shadowed_derives.iter().find(|(name, _)| name == derive);
        *derive = shadowed.map_or(*derive, |(_, path)| path);
    }
    for path in unit.additions.derives(name) {
        if !derives.contains(&path) {
            derives.push(path);
        }
    }
    others.extend(unit.additions.others(name).flat_map(|attribute| [attribute, "\n"]));
    match derives.is_empty() {
        true => others,
        false => format!("#[derive({})]\n{others}", derives.join(", ")),
    }
}
