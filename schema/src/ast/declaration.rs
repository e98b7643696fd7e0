//! Entities, types and constraints.

use super::{AggregateKind, Algorithm, Expr, Name, Span};

/// A declaration in a schema or an algorithm.
#[derive(Debug, Clone)]
pub enum Declaration {
    /// `ENTITY`.
    Entity(Entity),
    /// `TYPE`.
    Type(DefinedType),
    /// `FUNCTION`, `PROCEDURE` or `RULE`.
    Algorithm(Algorithm),
    /// `SUBTYPE_CONSTRAINT`.
    SubtypeConstraint(SubtypeConstraint),
}

/// An `ENTITY`.
#[derive(Debug, Clone)]
pub struct Entity {
    /// Its name.
    pub name: Name,
    /// `ABSTRACT`.
    pub is_abstract: bool,
    /// `SUPERTYPE OF`, with the span of the clause.
    pub subtypes: Option<(Subtypes, Span)>,
    /// `SUBTYPE OF`.
    pub supertypes: Vec<Name>,
    /// The explicit, derived and inverse attributes.
    pub attributes: Vec<Attributes>,
    /// `UNIQUE`.
    pub unique_rules: Vec<UniqueRule>,
    /// `WHERE`.
    pub where_rules: Vec<WhereRule>,
    /// All of it.
    pub span: Span,
}

/// Attributes that share a type.
#[derive(Debug, Clone)]
pub struct Attributes {
    /// Their names. Only explicit attributes come several at a time.
    pub names: Vec<AttributeName>,
    /// Their type.
    pub ty: Type,
    /// Where their values come from.
    pub kind: AttributeKind,
    /// All of it, with the semicolon.
    pub span: Span,
}

/// `name`, or `SELF\group.name` with or without `RENAMED`.
#[derive(Debug, Clone)]
pub struct AttributeName {
    /// The entity after `SELF\`.
    pub group: Option<Name>,
    /// The attribute.
    pub name: Name,
    /// The name after `RENAMED`.
    pub renamed: Option<Name>,
    /// All of it.
    pub span: Span,
}

/// Where an attribute's value comes from.
#[derive(Debug, Clone)]
pub enum AttributeKind {
    /// It is stored.
    Explicit {
        /// `OPTIONAL`.
        optional: bool,
    },
    /// `DERIVE`.
    Derived(Expr),
    /// `INVERSE ... FOR entity.attribute`.
    Inverse {
        /// The entity that qualifies the attribute.
        entity: Option<Name>,
        /// The attribute that refers.
        attribute: Name,
    },
}

/// A rule of a `UNIQUE` clause.
#[derive(Debug, Clone)]
pub struct UniqueRule {
    /// Its label.
    pub label: Option<Name>,
    /// The attributes.
    pub attributes: Vec<AttributeName>,
    /// All of it, with the semicolon.
    pub span: Span,
}

/// A rule of a `WHERE` clause.
#[derive(Debug, Clone)]
pub struct WhereRule {
    /// Its label.
    pub label: Option<Name>,
    /// What must not be FALSE.
    pub condition: Expr,
    /// All of it, with the semicolon.
    pub span: Span,
}

/// A `SUBTYPE_CONSTRAINT`.
#[derive(Debug, Clone)]
pub struct SubtypeConstraint {
    /// Its name.
    pub name: Name,
    /// The entity after `FOR`.
    pub entity: Name,
    /// `ABSTRACT SUPERTYPE`.
    pub is_abstract: bool,
    /// `TOTAL_OVER`.
    pub total_over: Vec<Name>,
    /// The combinations allowed.
    pub expression: Option<Subtypes>,
    /// All of it.
    pub span: Span,
}

/// A supertype expression.
#[derive(Debug, Clone)]
pub enum Subtypes {
    /// One subtype.
    Entity(Name),
    /// `ONEOF`.
    OneOf(Vec<Subtypes>),
    /// `AND`.
    And(Vec<Subtypes>),
    /// `ANDOR`.
    AndOr(Vec<Subtypes>),
}

/// A `TYPE`.
#[derive(Debug, Clone)]
pub struct DefinedType {
    /// Its name.
    pub name: Name,
    /// What it is defined as.
    pub underlying: Underlying,
    /// `WHERE`.
    pub where_rules: Vec<WhereRule>,
    /// All of it.
    pub span: Span,
}

/// The right-hand side of a `TYPE`.
#[derive(Debug, Clone)]
pub enum Underlying {
    /// A simple type, an aggregate or a name.
    Type(Type),
    /// `ENUMERATION`.
    Enumeration(Choices),
    /// `SELECT`.
    Select(Choices),
}

/// The items of an enumeration or the members of a select.
#[derive(Debug, Clone)]
pub struct Choices {
    /// `EXTENSIBLE`.
    pub is_extensible: bool,
    /// `GENERIC_ENTITY`.
    pub is_entities_only: bool,
    /// `BASED_ON`.
    pub based_on: Option<Name>,
    /// Those that it lists itself.
    pub names: Vec<Name>,
}

/// A data type, where it is used.
#[derive(Debug, Clone)]
pub struct Type {
    /// The aggregations around `base`, outermost first.
    pub aggregations: Vec<Aggregation>,
    /// The innermost element type.
    pub base: BaseType,
    /// All of it.
    pub span: Span,
}

/// `LIST [1:?] OF` and its like.
#[derive(Debug, Clone)]
pub struct Aggregation {
    /// Which it is.
    pub kind: AggregateKind,
    /// The label of an `AGGREGATE`.
    pub label: Option<Name>,
    /// The lower and upper bound.
    pub bounds: Option<(Expr, Expr)>,
    /// `OF OPTIONAL`.
    pub optional: bool,
    /// `OF UNIQUE`.
    pub unique: bool,
}

/// A type that is not an aggregation.
#[derive(Debug, Clone)]
pub enum BaseType {
    /// An entity or a defined type.
    Named(Name),
    /// `INTEGER`.
    Integer,
    /// `REAL`, with its precision.
    Real(Option<Box<Expr>>),
    /// `NUMBER`.
    Number,
    /// `BOOLEAN`.
    Boolean,
    /// `LOGICAL`.
    Logical,
    /// `STRING`.
    String(Option<Box<Width>>),
    /// `BINARY`.
    Binary(Option<Box<Width>>),
    /// `GENERIC`, with its label.
    Generic(Option<Name>),
    /// `GENERIC_ENTITY`, with its label.
    GenericEntity(Option<Name>),
}

/// The width of a string or binary.
#[derive(Debug, Clone)]
pub struct Width {
    /// The most characters or bits.
    pub length: Expr,
    /// `FIXED`.
    pub fixed: bool,
}
