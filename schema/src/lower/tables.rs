//! The lowered declarations. Each list is in the order of the resolved schema's, so that its ids
//! serve here too.

#![expect(missing_docs, reason = "names and kinds are those of the resolved schema")]

use super::ir::{Constant, Formula, Function, GlobalRule};
use super::{RuleCount, Selection, xml};
use crate::model::{AggregateKind, AttributeId, EntityId, Named, UserRule};

/// A schema as back ends take it. A declaration that a subset leaves out is `None`, or says so.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub struct Lowered {
    pub name: String,
    /// The other schemas that went into it.
    pub other_names: Vec<String>,
    /// The schema of which this one declares only a part.
    pub part_of: Option<String>,
    pub aliases: Vec<(String, Named)>,
    /// The entities of the other schemas that are no part of this one.
    pub not_imported: Vec<EntityId>,
    pub entities: Vec<Entity>,
    pub types: Vec<DefinedType>,
    pub functions: Vec<Option<Function>>,
    pub constants: Vec<Option<Constant>>,
    pub rules: Vec<Option<GlobalRule>>,
    pub user_rules: Vec<UserRule>,
    pub has_rules: bool,
    /// `None` if the schema's files are in another XML form than ours.
    pub xml: Option<xml::Table>,
    pub history: Option<super::history::History>,
    pub selection: Selection,
    pub rule_count: RuleCount,
}

#[derive(Debug, Clone, Default)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub struct Entity {
    pub name: String,
    /// Its schema, if that is not [`Lowered::name`].
    pub declared_in: Option<String>,
    pub supertypes: Vec<EntityId>,
    /// For one that a subset leaves out, how many explicit attributes it declares. The fields
    /// below are then empty.
    pub left_out: Option<usize>,
    pub is_abstract: bool,
    pub attributes: Vec<Attribute>,
    pub redeclarations: Vec<(AttributeId, Attribute)>,
    pub unique_rules: Vec<UniqueRule>,
    pub constraints: Vec<SubtypeConstraint>,
    pub rules: Vec<Rule>,
}

#[derive(Debug, Clone)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub struct Attribute {
    pub name: String,
    pub ty: Type,
    pub origin: Origin,
}

/// Where an attribute's value comes from.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub enum Origin {
    Required,
    Optional,
    /// With whether its value is of its type whatever the data.
    Derived {
        formula: Formula,
        conforms: bool,
        /// As for a [`Rule`].
        settled_by: Vec<AttributeId>,
    },
    Inverse {
        from: EntityId,
        by: AttributeId,
    },
    /// An inverse attribute whose referring entity a subset leaves out.
    LeftOut,
}

#[derive(Debug, Clone)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub struct DefinedType {
    pub name: String,
    /// Its schema, if that is not [`Lowered::name`].
    pub declared_in: Option<String>,
    /// Of a left-out type, only what `TYPEOF` needs.
    pub underlying: Underlying,
    /// Whether it only holds the place of an attribute that a view of a larger schema strips,
    /// where files still have the real value.
    pub is_placeholder: bool,
    pub rules: Vec<Rule>,
}

#[derive(Debug, Clone)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub enum Underlying {
    Type(Type),
    /// The items in upper case.
    Enumeration(Vec<String>),
    Select(Vec<Named>),
}

#[derive(Debug, Clone)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub enum Type {
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String(Width),
    Binary(Width),
    Named(Named),
    Aggregate(Box<Aggregation>),
    Generic,
}

#[derive(Debug, Clone)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub enum Width {
    Any,
    AtMost(Bound),
    Exactly(Bound),
}

#[derive(Debug, Clone)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub enum Bound {
    Open,
    Fixed(i64),
    /// An integer that depends on the instance that holds the value.
    Computed(Box<Formula>),
}

#[derive(Debug, Clone)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub struct Aggregation {
    /// Never [`AggregateKind::Any`].
    pub kind: AggregateKind,
    pub element: Type,
    pub lower: Bound,
    pub upper: Bound,
    pub unique: bool,
    pub optional: bool,
}

/// A `WHERE` rule of an entity or a type.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub struct Rule {
    pub label: String,
    pub text: String,
    pub condition: Formula,
    /// For a costly rule that reads its instance only by these references: they settle its result.
    pub settled_by: Vec<AttributeId>,
}

#[derive(Debug, Clone)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub struct UniqueRule {
    pub label: String,
    pub text: String,
    pub attributes: Vec<AttributeId>,
}

#[derive(Debug, Clone)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub enum SubtypeConstraint {
    Combinations(Subtypes),
    TotalOver(Vec<EntityId>),
}

/// A supertype expression.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub enum Subtypes {
    Entity(EntityId),
    /// `ONEOF` over plain subtypes, which is most of them.
    Exclusive(Vec<EntityId>),
    OneOf(Vec<Subtypes>),
    And(Vec<Subtypes>),
    AndOr(Vec<Subtypes>),
}

impl Lowered {
    /// The first declaration of an attribute whose entity is kept.
    pub fn attribute(&self, id: AttributeId) -> &Attribute {
        &self.entities[id.entity.0].attributes[id.index]
    }

    /// The number by which the runtime knows a declaration: entities first, then defined types.
    pub fn position(&self, named: Named) -> usize {
        match named {
            Named::Entity(id) => id.0,
            Named::Type(id) => self.entities.len() + id.0,
        }
    }
}
