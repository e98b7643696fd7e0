//! Descriptions of entities, defined types and rules.

use std::fmt;

use super::{Attribute, AttributeId, Schema, Type, TypeId};
use crate::express::Truth;
use crate::model::{Column, new_column};
use crate::validate::GlobalRun;
use crate::{Entity, Value};

/// The description of an entity.
#[derive(Debug)]
pub struct EntityType {
    pub(crate) id: TypeId,
    pub(crate) name: &'static str,
    pub(crate) declared_in: Option<&'static str>,
    pub(crate) is_abstract: bool,
    pub(crate) supertypes: &'static [TypeId],
    pub(crate) attributes: &'static [Attribute],
    pub(crate) redeclarations: &'static [(AttributeId, Attribute)],
    pub(crate) rules: &'static [Rule],
    pub(crate) unique_rules: &'static [UniqueRule],
    pub(crate) constraints: &'static [SubtypeConstraint],
    pub(crate) new_column: Option<fn() -> Box<dyn Column>>,
    /// For an entity that a subset leaves out, how many explicit attributes it declares.
    pub(crate) left_out: Option<u16>,
}

impl EntityType {
    /// What other descriptions refer to it by.
    pub fn id(&self) -> TypeId {
        self.id
    }

    /// The name, as the schema spells it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Whether only its subtypes have instances.
    pub fn is_abstract(&self) -> bool {
        self.is_abstract
    }

    /// The direct supertypes.
    pub fn supertypes(&self) -> &'static [TypeId] {
        self.supertypes
    }

    /// Its own `WHERE` rules.
    pub fn rules(&self) -> &'static [Rule] {
        self.rules
    }
}

#[doc(hidden)]
impl EntityType {
    const fn new(id: TypeId, name: &'static str) -> Self {
        Self {
            id,
            name,
            declared_in: None,
            is_abstract: false,
            supertypes: &[],
            attributes: &[],
            redeclarations: &[],
            rules: &[],
            unique_rules: &[],
            constraints: &[],
            new_column: None,
            left_out: None,
        }
    }

    pub const fn concrete<T: Entity>(name: &'static str) -> Self {
        Self { new_column: Some(new_column::<T>), ..Self::new(T::ID, name) }
    }

    pub const fn abstract_supertype(id: TypeId, name: &'static str) -> Self {
        Self { is_abstract: true, ..Self::new(id, name) }
    }

    pub const fn left_out(
        id: TypeId,
        name: &'static str,
        supertypes: &'static [TypeId],
        slots: u16,
    ) -> Self {
        Self { supertypes, left_out: Some(slots), ..Self::new(id, name) }
    }

    pub const fn declared_in(self, schema: &'static str) -> Self {
        Self { declared_in: Some(schema), ..self }
    }

    pub const fn subtype_of(self, supertypes: &'static [TypeId]) -> Self {
        Self { supertypes, ..self }
    }

    pub const fn with_attributes(self, attributes: &'static [Attribute]) -> Self {
        Self { attributes, ..self }
    }

    pub const fn redeclaring(self, redeclarations: &'static [(AttributeId, Attribute)]) -> Self {
        Self { redeclarations, ..self }
    }

    pub const fn with_rules(self, rules: &'static [Rule]) -> Self {
        Self { rules, ..self }
    }

    pub const fn with_unique_rules(self, unique_rules: &'static [UniqueRule]) -> Self {
        Self { unique_rules, ..self }
    }

    pub const fn with_constraints(self, constraints: &'static [SubtypeConstraint]) -> Self {
        Self { constraints, ..self }
    }
}

/// The description of a defined type.
pub struct DefinedType {
    pub(crate) schema: &'static Schema,
    pub(crate) id: TypeId,
    pub(crate) name: &'static str,
    pub(crate) declared_in: Option<&'static str>,
    pub(crate) underlying: Underlying,
    pub(crate) rules: &'static [Rule],
}

/// What a defined type is defined as.
#[derive(Debug)]
#[non_exhaustive]
pub enum Underlying {
    /// Another type.
    Type(Type),
    /// An enumeration of these items, in upper case.
    Enumeration(&'static [&'static str]),
    /// A select of these members.
    Select(&'static [TypeId]),
}

impl DefinedType {
    /// What other descriptions refer to it by.
    pub fn id(&self) -> TypeId {
        self.id
    }

    /// The name, as the schema spells it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it is defined as.
    pub fn underlying(&self) -> &Underlying {
        &self.underlying
    }

    /// Its own `WHERE` rules.
    pub fn rules(&self) -> &'static [Rule] {
        self.rules
    }

    /// The defined type that this one renames.
    pub(crate) fn renames(&self) -> Option<&'static DefinedType> {
        match self.underlying {
            Underlying::Type(Type::Named(id)) => self.schema.defined_type(id),
            _ => None,
        }
    }

    /// The items of the enumeration that it is or renames.
    pub(crate) fn items(&self) -> &'static [&'static str] {
        match self.underlying {
            Underlying::Enumeration(items) => items,
            _ => self.renames().map_or(&[], Self::items),
        }
    }
}

#[doc(hidden)]
impl DefinedType {
    pub const fn new(
        schema: &'static Schema,
        id: TypeId,
        name: &'static str,
        underlying: Underlying,
    ) -> Self {
        Self { schema, id, name, declared_in: None, underlying, rules: &[] }
    }

    pub const fn declared_in(self, schema: &'static str) -> Self {
        Self { declared_in: Some(schema), ..self }
    }

    pub const fn with_rules(self, rules: &'static [Rule]) -> Self {
        Self { rules, ..self }
    }
}

impl PartialEq for DefinedType {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl fmt::Debug for DefinedType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("DefinedType").field(&self.name).finish()
    }
}

/// A `WHERE` rule of an entity or a defined type.
#[derive(Debug)]
pub struct Rule {
    pub(crate) label: &'static str,
    pub(crate) text: &'static str,
    pub(crate) check: fn(&Value<'_>) -> Truth,
    /// For a costly rule that reads the instance only by these references: they settle its result.
    pub(crate) settled_by: &'static [AttributeId],
}

impl Rule {
    #[doc(hidden)]
    pub const fn new(
        label: &'static str,
        check: fn(&Value<'_>) -> Truth,
        text: &'static str,
    ) -> Self {
        Self { label, text, check, settled_by: &[] }
    }

    #[doc(hidden)]
    pub const fn settled_by(self, settled_by: &'static [AttributeId]) -> Self {
        Self { settled_by, ..self }
    }

    /// The label, as the schema spells it.
    pub fn label(&self) -> &'static str {
        self.label
    }

    /// The rule in EXPRESS.
    pub fn text(&self) -> &'static str {
        self.text
    }
}

/// A `UNIQUE` rule.
#[derive(Debug)]
pub struct UniqueRule {
    pub(crate) label: &'static str,
    pub(crate) attributes: &'static [AttributeId],
    pub(crate) text: &'static str,
}

impl UniqueRule {
    /// No two instances may agree in all of `attributes`.
    pub const fn new(
        label: &'static str,
        attributes: &'static [AttributeId],
        text: &'static str,
    ) -> Self {
        Self { label, attributes, text }
    }
}

/// A global `RULE`.
#[derive(Debug)]
pub struct GlobalRule {
    pub(crate) name: &'static str,
    pub(crate) run: fn(&mut GlobalRun<'_>),
}

impl GlobalRule {
    /// `run` states each rule of the `WHERE` clause to its argument.
    pub const fn new(name: &'static str, run: fn(&mut GlobalRun<'_>)) -> Self {
        Self { name, run }
    }
}

/// A limit on the subtypes that one instance of an entity may combine.
#[derive(Debug)]
pub enum SubtypeConstraint {
    /// A supertype expression.
    Combinations(Subtypes),
    /// `TOTAL_OVER`.
    TotalOver(&'static [TypeId]),
}

/// A supertype expression.
#[derive(Debug)]
pub enum Subtypes {
    /// One subtype.
    Entity(TypeId),
    /// `ONEOF` over plain subtypes, which is most of them.
    Exclusive(&'static [TypeId]),
    /// `ONEOF`.
    OneOf(&'static [Subtypes]),
    /// `AND`.
    And(&'static [Subtypes]),
    /// `ANDOR`.
    AndOr(&'static [Subtypes]),
}
