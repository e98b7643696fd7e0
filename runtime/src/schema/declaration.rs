//! Descriptions of entities, defined types and rules.

use std::fmt;
use std::sync::OnceLock;

use super::opaque::{Above, Constants, Logic, Storage, Validation};
use super::{Attribute, AttributeId, Schema, Type, TypeId};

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
    pub(crate) new_column: Option<<Above as Storage>::NewColumn>,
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
    pub(crate) const fn new(id: TypeId, name: &'static str) -> Self {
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
    home: Home,
    pub(crate) id: TypeId,
    pub(crate) name: &'static str,
    pub(crate) declared_in: Option<&'static str>,
    pub(crate) underlying: Underlying,
    pub(crate) rules: &'static [Rule],
}

/// The schema that a type is of. It lists the type in turn, which only statics can do at once.
#[derive(Clone, Copy)]
enum Home {
    Compiled(&'static Schema),
    Loaded(&'static OnceLock<Schema>),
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

    #[inline]
    pub(crate) fn schema(&self) -> &'static Schema {
        match self.home {
            Home::Compiled(schema) => schema,
            Home::Loaded(schema) => schema.wait(),
        }
    }

    /// The defined type that this one renames.
    pub(crate) fn renames(&self) -> Option<&'static DefinedType> {
        match self.underlying {
            Underlying::Type(Type::Named(id)) => self.schema().defined_type(id),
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
        Self { home: Home::Compiled(schema), id, name, declared_in: None, underlying, rules: &[] }
    }

    /// A type of a schema that is being loaded, and will be put in `schema`.
    pub fn loaded(
        schema: &'static OnceLock<Schema>,
        id: TypeId,
        name: &'static str,
        underlying: Underlying,
    ) -> Self {
        Self { home: Home::Loaded(schema), id, name, declared_in: None, underlying, rules: &[] }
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

/// A generated enumeration.
pub trait Enumeration: Copy + 'static {
    /// The variants, in the order of the type's items.
    const VARIANTS: &'static [Self];

    /// Its description.
    fn description() -> &'static DefinedType;

    /// The position among the variants.
    fn position(self) -> usize;

    /// The variant at a position that one of the type's items has.
    #[inline]
    fn at(position: Option<usize>) -> Option<Self> {
        Some(Self::VARIANTS[position?])
    }
}

/// A `WHERE` rule of an entity or a defined type.
#[derive(Debug)]
pub struct Rule {
    pub(crate) label: &'static str,
    pub(crate) text: &'static str,
    pub(crate) check: <Above as Logic>::Condition,
    /// For a costly rule that reads the instance only by these references: they settle its result.
    pub(crate) settled_by: &'static [AttributeId],
}

impl Rule {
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

/// A `CONSTANT`.
#[derive(Debug)]
pub struct Constant {
    pub(crate) name: &'static str,
    pub(crate) value: <Above as Constants>::Value,
}

/// A global `RULE`.
#[derive(Debug)]
pub struct GlobalRule {
    pub(crate) name: &'static str,
    pub(crate) run: <Above as Validation>::GlobalLogic,
    pub(crate) is_monotone: bool,
    /// It holds in a model that has no instance of these, unless there are none.
    pub(crate) applies_to: &'static [TypeId],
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
