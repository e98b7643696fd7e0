//! Attributes by name, which serves every edition and damaged instances too, and by position, for
//! instances whose entity the schema lacks.

use std::collections::HashMap;

use expressgen_runtime::schema::{Attribute, AttributeKind};
use expressgen_runtime::{AnyInstance, AnyModel, FindingKind, Value};

use crate::Error;

/// Where every `IfcProduct` has these attributes, in all editions.
pub mod product {
    pub const GLOBAL_ID: usize = 0;
    pub const NAME: usize = 2;
    pub const OBJECT_PLACEMENT: usize = 5;
    pub const REPRESENTATION: usize = 6;
}

pub fn text(instance: AnyInstance<'_>, attribute: &str) -> Option<String> {
    instance.attribute(attribute)?.as_str().map(str::to_owned)
}

pub fn id(instance: AnyInstance<'_>, attribute: &str) -> Option<u64> {
    instance.attribute(attribute)?.as_id()
}

/// The instances that an attribute refers to, be it one reference or an aggregate of them.
pub fn ids(instance: AnyInstance<'_>, attribute: &str) -> Vec<u64> {
    ids_in(&instance.attribute(attribute).unwrap_or(Value::UNSET))
}

pub fn ids_in(value: &Value<'_>) -> Vec<u64> {
    value.as_id().into_iter().chain(value.elements().filter_map(|it| it.as_id())).collect()
}

/// The value at a position of a record, counted from 0.
pub fn at(instance: AnyInstance<'_>, position: usize) -> Value<'_> {
    instance.values().nth(position).map_or(Value::UNSET, |(_, value)| value)
}

/// Lists of instances, by the instance that they belong to.
#[derive(Debug, Default)]
pub struct Links(HashMap<u64, Vec<u64>>);

impl Links {
    pub fn of(&self, id: u64) -> &[u64] {
        self.0.get(&id).map_or(&[], Vec::as_slice)
    }

    pub fn add(&mut self, id: u64, others: &[u64]) {
        self.0.entry(id).or_default().extend(others);
    }
}

pub(crate) fn follow<'m>(instance: AnyInstance<'m>, attribute: &str) -> Option<AnyInstance<'m>> {
    instance.attribute(attribute)?.as_instance()
}

pub(crate) fn item<'m>(instance: AnyInstance<'m>, attribute: &str) -> Option<&'m str> {
    instance.attribute(attribute)?.as_item()
}

/// False too if the model's edition has no such entity.
pub(crate) fn is(instance: AnyInstance<'_>, entity: &str) -> bool {
    instance.model().schema().find(entity).is_some_and(|entity| instance.is_a(entity))
}

pub(crate) fn all<'m>(
    model: &'m AnyModel,
    entity: &str,
) -> impl Iterator<Item = AnyInstance<'m>> + use<'m> {
    model.schema().find(entity).into_iter().flat_map(|entity| model.instances_of(entity))
}

/// An instance whose entity the schema has.
pub(crate) fn known(model: &AnyModel, id: u64) -> Result<AnyInstance<'_>, Error> {
    let instance = model.instance(id).ok_or(Error::missing(id))?;
    if instance.is_checked() { Ok(instance) } else { Err(Error::unknown(instance)) }
}

/// An instance that a caller has named, which must be of one of these entities.
pub(crate) fn expect<'m>(
    model: &'m AnyModel,
    id: u64,
    entities: &[&str],
) -> Result<AnyInstance<'m>, Error> {
    let instance = known(model, id)?;
    if entities.iter().any(|entity| is(instance, entity)) {
        return Ok(instance);
    }
    let (found, expected) = (instance.entity_name(), entities.join(" or "));
    Err(Error::rejected(format!("#{id} is an {found}, not an {expected}")))
}

/// Whether one of these attributes is damaged, so that its value may be other than it seems.
pub(crate) fn is_unreadable(instance: AnyInstance<'_>, attributes: &[&str]) -> bool {
    has_damage(instance, |name| attributes.contains(&name))
}

pub(crate) fn is_unreadable_anywhere(instance: AnyInstance<'_>) -> bool {
    has_damage(instance, |_| true)
}

fn has_damage(instance: AnyInstance<'_>, matters: impl Fn(&str) -> bool) -> bool {
    // Some exporters write `*` for an optional value that is unset.
    let is_unset = |name: &str| {
        instance.values().any(|(attribute, value)| {
            !value.exists() && attribute.is_some_and(|it| it.name() == name && it.is_optional())
        })
    };
    instance.is_damaged()
        && instance.validate().iter().any(|it| match (it.kind, it.attribute) {
            (FindingKind::Syntax, name) => name.is_none_or(&matters),
            (FindingKind::Structure, Some(name)) => matters(name) && !is_unset(name),
            _ => false,
        })
}

pub(crate) fn is_explicit(attribute: &Attribute) -> bool {
    attribute.kind() == AttributeKind::Explicit
}

/// How an entity declares an attribute, if the edition has both.
pub(crate) fn declared(model: &AnyModel, entity: &str, name: &str) -> Option<&'static Attribute> {
    let schema = model.schema();
    schema.attributes_of(schema.entity(schema.find(entity)?)?).find(|it| it.name() == name)
}
