//! Defined types: newtypes, enumerations and selects.

use std::collections::HashSet;

use expressgen_schema::model::{AggregateKind, Named, Type, TypeId, Underlying};

use super::rust_type::{
    can_hold, is_converted, is_hashable, is_untyped, rust_type, type_attributes, wrapped_type,
};
use super::{description, docs};
use crate::module::{Module, list, member};
use crate::names::Namespace;
use crate::syntax::{Syntax, arguments};
use crate::unit::Unit;

pub(super) fn emit(unit: &Unit<'_>, id: TypeId, module: &mut Module) {
    module.define(&unit.names.types[id.0]);
    match &unit.schema[id].underlying {
        Underlying::Enumeration { items, .. } if !items.is_empty() => {
            enumeration(unit, id, items, module);
        }
        Underlying::Select { leaves, .. } if !leaves.is_empty() => select(unit, id, leaves, module),
        _ => newtype(unit, id, module),
    }
    checked_constructor(unit, id, module);

    // Rule functions are named after their type, but two such names can still meet.
    let mut functions = Module::default();
    let taken = match unit.schema[id].where_rules.is_empty() {
        true => HashSet::new(),
        false => module.defined() | &unit.names.callables,
    };
    let mut names = Namespace::inside(&taken, &[]);
    let rules = description::rules(unit, Named::Type(id), &mut names, &mut functions);
    module.push_static(
        "",
        format!("pub(super) static {}: rt::DefinedType", unit.names.descriptions[id.0]),
        description::defined_type(unit, id).listing("with_rules", rules),
    );
    module.append(functions);
}

/// The lines above a type, which has `Eq` and `Hash` if it can. `order` are its traits for that.
fn attributes(unit: &Unit<'_>, id: TypeId, is_copy: bool, order: &[&str]) -> String {
    let is_hashable = is_hashable(unit, &Type::Defined(id));
    let mut derives = vec!["Debug", "Clone"];
    derives.extend(is_copy.then_some("Copy"));
    derives.push("PartialEq");
    derives.extend(is_hashable.then_some("Eq"));
    derives.extend(order);
    derives.extend(is_hashable.then_some("Hash"));
    type_attributes(unit, Named::Type(id), &derives)
}

const TOTAL_ORDER: &[&str] = &["PartialOrd", "Ord"];

/// The clause for the traits that a macro implements. Each comes with the names of the well-known
/// derives for it, and is left to those if the options add one.
fn implements(unit: &Unit<'_>, id: TypeId, traits: &[(&str, &[&str])]) -> Option<String> {
    let name = &unit.schema[id].origin.name;
    let ours = traits.iter().filter(|(_, derives)| !unit.additions.derives_any(name, derives));
    let ours: Vec<_> = ours.map(|(name, _)| *name).collect();
    (!ours.is_empty()).then(|| format!("implements [{}]", ours.join(", ")))
}

fn newtype(unit: &Unit<'_>, id: TypeId, module: &mut Module) {
    let (name, description) = (&unit.names.types[id.0], &unit.names.descriptions[id.0]);
    let this = Type::Defined(id);
    let (base, is_untyped) = (unit.schema.base_type(&this), is_untyped(unit, id));
    let keeps_tag =
        is_untyped || unit.schema.select_leaves(base).is_some() || matches!(base, Type::Generic);
    // With `Ord`, `count.max(1)` would no longer reach the integer inside.
    let (form, is_copy, order): (_, _, &[&str]) = match base {
        _ if keeps_tag => ("select ", false, &[]),
        Type::String(_) => ("text ", false, TOTAL_ORDER),
        Type::Real => ("scalar ", true, &["PartialOrd"]),
        Type::Integer | Type::Boolean => ("scalar ", true, &[]),
        Type::Defined(base) if unit.names.variants[base.0].is_empty() => ("", false, &[]),
        Type::Defined(_) => ("", true, TOTAL_ORDER),
        Type::Logical | Type::Entity(_) | Type::Number => ("", true, &[]),
        _ => ("", false, &[]),
    };
    let inner = if is_untyped { rust_type(unit, &Type::Generic) } else { wrapped_type(unit, id) };
    let attributes = attributes(unit, id, is_copy, order);
    module
        .push(docs::defined_type(unit, id), format!("{attributes}pub struct {name}(pub {inner});"));

    let tag = if keeps_tag { String::new() } else { format!(" = {description}") };
    let mut traits: Vec<(_, &[_])> = Vec::new();
    if form == "text " {
        traits.extend([("AsRef<str>", &["AsRef"][..]), ("Into<String>", &["Into"])]);
        traits.extend(unit.options.has_str_equality.then_some(("PartialEq<str>", &[][..])));
    }
    let head = format!("{form}{name}({inner}){tag}");
    module.push_macro("newtype", &head, implements(unit, id, &traits));
}

fn enumeration(unit: &Unit<'_>, id: TypeId, items: &[String], module: &mut Module) {
    let (name, variants) = (&unit.names.types[id.0], &unit.names.variants[id.0]);
    // A view tells fields apart by their addresses, which those without a size may share.
    let repr = if items.len() == 1 { "#[repr(u8)]\n" } else { "" };
    let members = items.iter().zip(variants);
    module.push_with_members(
        docs::defined_type(unit, id),
        format!("{}{repr}pub enum {name}", attributes(unit, id, true, TOTAL_ORDER)),
        members.map(|(item, variant)| (docs::item(unit, id, item), format!("{variant},").into())),
    );
    let implements = implements(unit, id, &[("FromStr", &["FromStr", "EnumString"])]);
    let head = format!("{name} = {}", unit.names.descriptions[id.0]);
    module.push_macro(
        "enumeration",
        &head,
        [list("[", variants, "]", 4)].into_iter().chain(implements),
    );
}

fn select(unit: &Unit<'_>, id: TypeId, leaves: &[Named], module: &mut Module) {
    let name = &unit.names.types[id.0];
    let variants = leaves.iter().map(|&leaf| {
        let doc = match leaf {
            Named::Entity(_) => "An instance of this entity, or of a subtype.",
            Named::Type(_) => "A value of this type.",
        };
        let (variant, ty) = (unit.names.of(leaf), rust_type(unit, &leaf.into()));
        (doc.to_owned(), member(&format!("{variant}("), &ty, ")"))
    });
    let (entities, types): (Vec<_>, Vec<_>) =
        leaves.iter().partition(|leaf| matches!(leaf, Named::Entity(_)));
    let head = format!("{}pub enum {name}", attributes(unit, id, types.is_empty(), &[]));
    module.push_with_members(docs::defined_type(unit, id), head, variants);

    let names =
        |open, leaves: Vec<Named>| list(open, leaves.iter().map(|&it| unit.names.of(it)), "]", 4);
    let clauses = [names("entities [", entities), names("types [", types)];
    let implements = implements(unit, id, &[("From", &["From"])]);
    let head = format!("{name} = {}", unit.names.of(leaves[0]));
    module.push_macro("select", &head, clauses.into_iter().chain(implements));
}

/// Whether the declaration itself says more of a value than its Rust type does.
fn is_constrained(unit: &Unit<'_>, id: TypeId) -> bool {
    fn is_limited(ty: &Type) -> bool {
        match ty {
            Type::String(width) | Type::Binary(width) => width.is_some(),
            Type::Aggregate(of) => {
                of.lower.is_some()
                    || of.unique
                    || of.kind == AggregateKind::Set
                    || is_limited(&of.element)
            }
            _ => false,
        }
    }
    let defined = &unit.schema[id];
    !defined.where_rules.is_empty()
        || matches!(&defined.underlying, Underlying::Type(inner) if is_limited(inner))
}

/// `try_new`, for a type that has rules, or that is made of one that has.
fn checked_constructor(unit: &Unit<'_>, id: TypeId, module: &mut Module) {
    let (this, is_enum) =
        (Type::Defined(id), !matches!(unit.schema[id].underlying, Underlying::Type(_)));
    let is_wanted = match is_enum {
        true => is_constrained(unit, id),
        false => unit.holds(&this, |held| is_constrained(unit, held)),
    };
    if !is_wanted || !unit.lowered.has_rules || is_untyped(unit, id) {
        return;
    }
    let (ty, value) = match is_enum {
        true => ("impl Into<Self>".to_owned(), "value.into()"),
        false if is_converted(unit, unit.schema.base_type(&this)) => {
            (format!("impl Into<{}>", wrapped_type(unit, id)), "Self(value.into())")
        }
        false => (wrapped_type(unit, id), "Self(value)"),
    };
    let needs_model = can_hold(unit, &this, |it| {
        matches!(it, Type::Entity(_) | Type::GenericEntity | Type::Generic)
    });
    let parameters = [format!("value: {ty}").into()].into_iter();
    let parameters = parameters.chain(needs_model.then(|| "model: &Model".into()));
    let head = Syntax::call("pub fn try_new", parameters).before(" -> Result<Self, rt::Error>");
    let accept = if needs_model { "model.accept" } else { "SCHEMA.accept" };
    let body = Syntax::call(accept, arguments![unit.type_id(Named::Type(id)), value]);
    let doc = "The value, if it keeps to the rules, bounds and widths of this type and those it is made of.";
    let constructor = (doc.to_owned(), Syntax::block(head, vec![body]));
    module.push_with_members("", format!("impl {}", unit.names.types[id.0]), [constructor]);
}
