//! Holds a mapping against the schemas, so that a misspelt name is never passed over.

use std::collections::HashMap;

use expressgen_runtime::schema::{DefinedType, Edition, EntityType, Schema, Type};

use super::{Plan, Shape, Slot, literal};
use crate::Mapping;
use crate::form::{Form, Keywords};
use crate::mapping::{EntityMapping, Gather, TypeMapping};

pub fn plan(old: &'static Schema, new: &'static Schema, mapping: &Mapping) -> Result<Plan, String> {
    for (key, name, schema) in [("from", &mapping.from, old), ("to", &mapping.to, new)] {
        if let Some(name) = name {
            let is_meant = schema.edition_of(name).is_some_and(|it| it <= Edition::Variant);
            ensure(is_meant, || format!("`{key}` names another schema, {name}"))?;
        }
    }
    let unknown_item = mapping.unknown_item.as_deref().map(str::to_ascii_uppercase);
    let (old_keywords, new_keywords) = (Keywords::new(old), Keywords::new(new));
    let mut plan = Plan {
        old,
        new,
        old_keywords,
        new_keywords,
        unknown_item,
        entities: HashMap::new(),
        types: HashMap::new(),
    };
    for (name, entry) in &mapping.entity {
        let is_first = plan.entities.insert(entity(old, name)?.id(), entry.clone()).is_none();
        ensure(is_first, || format!("entity.{name} is there twice"))?;
    }
    for (name, entry) in &mapping.types {
        let is_first = plan.types.insert(defined_type(old, name)?.id(), entry.clone()).is_none();
        ensure(is_first, || format!("type.{name} is there twice"))?;
    }
    for (name, entry) in &mapping.entity {
        let checked = check_entity(&plan, entity(old, name)?, entry);
        checked.map_err(|fault| format!("entity.{name}: {fault}"))?;
    }
    for (name, entry) in &mapping.types {
        let checked = check_type(&plan, defined_type(old, name)?, entry);
        checked.map_err(|fault| format!("type.{name}: {fault}"))?;
    }
    Ok(plan)
}

fn check_entity(
    plan: &Plan,
    subject: &'static EntityType,
    entry: &EntityMapping,
) -> Result<(), String> {
    ensure(entry.fates() < 2, || "only one of becomes, remove, dissolve and text can hold".into())?;
    if let Some(name) = &entry.becomes {
        let is_usable = !entity(plan.new, name)?.is_abstract() || subject.is_abstract();
        ensure(is_usable, || format!("{name} is abstract"))?;
    }
    let shape = Shape::new(plan.old, &[subject]);
    let named = entry.rename.keys().chain(&entry.drop).chain(&entry.dissolve);
    let named = named.chain(entry.remove_without.iter().flatten()).map(String::as_str);
    for name in named.chain(entry.text.iter().flat_map(|it| it.template.fields())) {
        slot(&shape, name)?;
    }
    for text in &entry.text {
        let ty = Type::Named(defined_type(plan.new, &text.ty)?.id());
        let is_string = matches!(Form::of(plan.new, &ty), Form::String);
        ensure(is_string, || format!("{} is no string type", text.ty))?;
    }

    // An entry holds for subtypes too, and perhaps only they have the new attribute.
    let new_slot = |name: &str| {
        let family = plan.old.entities().filter(|it| plan.old.is_a(it.id(), subject.id()));
        let mut shapes = family.map(|it| plan.new_shape(&[it]).0);
        let found = shapes.find_map(|shape| slot(&shape, name).ok().filter(|it| !it.is_derived()));
        found.ok_or_else(|| format!("what it becomes has no explicit attribute {name}"))
    };
    for (position, name) in entry.rename.values().enumerate() {
        new_slot(name)?;
        let is_first =
            !entry.rename.values().take(position).any(|it| it.eq_ignore_ascii_case(name));
        ensure(is_first, || format!("two attributes are renamed to {name}"))?;
    }
    for (name, default) in &entry.default {
        let ty = new_slot(name)?.ty();
        ensure(literal::value(plan, default, ty).is_some(), || {
            format!("the default of {name} is no value of {}", ty.describe(plan.new))
        })?;
    }
    entry.gather.iter().try_for_each(|it| check_gather(plan.new, it, new_slot(&it.into)?))
}

fn check_gather(new: &'static Schema, gather: &Gather, into: Slot) -> Result<(), String> {
    let shape = Shape::new(new, &[entity(new, &gather.entity)?]);
    let takes_them = matches!(Form::of(new, into.ty()), Form::Aggregate(of)
        if matches!(of.element(), &Type::Named(element) if shape.is_a(new, element)));
    ensure(takes_them, || format!("{} is no aggregate of {}", gather.into, gather.entity))?;
    let is_string = matches!(Form::of(new, slot(&shape, &gather.name)?.ty()), Form::String);
    ensure(is_string, || format!("{} is no string", gather.name))?;
    slot(&shape, &gather.value).map(drop)
}

fn check_type(plan: &Plan, subject: &DefinedType, entry: &TypeMapping) -> Result<(), String> {
    for name in entry.becomes.iter().chain(&entry.otherwise) {
        defined_type(plan.new, name)?;
    }
    let items = |schema, defined: &DefinedType| match Form::of(schema, &Type::Named(defined.id())) {
        Form::Enumeration(items) => Some(items),
        _ => None,
    };
    let has = |items: &[&str], item: &str| items.iter().any(|it| it.eq_ignore_ascii_case(item));
    let old_items = items(plan.old, subject).unwrap_or_default();
    let new_items = plan.type_successor(subject).and_then(|it| items(plan.new, it));
    for (old, new) in &entry.items {
        ensure(has(old_items, old), || format!("it has no item {old}"))?;
        let is_known = new_items.is_none_or(|items| has(items, new));
        ensure(is_known, || format!("what it becomes has no item {new}"))?;
    }
    Ok(())
}

fn entity(schema: &Schema, name: &str) -> Result<&'static EntityType, String> {
    let found = schema.find(name).and_then(|id| schema.entity(id));
    found.ok_or_else(|| format!("{} has no entity {name}", schema.name()))
}

fn defined_type(schema: &Schema, name: &str) -> Result<&'static DefinedType, String> {
    let found = schema.find(name).and_then(|id| schema.defined_type(id));
    found.ok_or_else(|| format!("{} has no type {name}", schema.name()))
}

fn slot(shape: &Shape, name: &str) -> Result<Slot, String> {
    let found = shape.position_of(name).map(|position| shape.slots[position]);
    found.ok_or_else(|| format!("{} has no explicit attribute {name}", shape.name()))
}

fn ensure(holds: bool, fault: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault()) }
}
