//! The types of attributes.

use super::opaque::{Above, Logic};
use super::{Schema, TypeId};

/// The type of an attribute, or what a defined type is defined as.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Type {
    /// `INTEGER`.
    Integer,
    /// `REAL`.
    Real,
    /// `NUMBER`.
    Number,
    /// `BOOLEAN`.
    Boolean,
    /// `LOGICAL`.
    Logical,
    /// `STRING`.
    String(Width),
    /// `BINARY`.
    Binary(Width),
    /// An entity or a defined type.
    Named(TypeId),
    /// An array, list, bag or set.
    Aggregate(&'static Aggregation),
    /// `GENERIC` or `GENERIC_ENTITY`.
    Generic,
}

impl Type {
    #[inline]
    pub(crate) fn is_bag(&self) -> bool {
        matches!(self, Self::Aggregate(of) if of.kind == AggregateKind::Bag)
    }

    /// The type in EXPRESS words, for messages.
    /// The type in words, such as `LIST OF IfcLabel`, without bounds and widths.
    pub fn describe(&self, schema: &Schema) -> String {
        match self {
            Self::Integer => "INTEGER",
            Self::Real => "REAL",
            Self::Number => "NUMBER",
            Self::Boolean => "BOOLEAN",
            Self::Logical => "LOGICAL",
            Self::String(_) => "STRING",
            Self::Binary(_) => "BINARY",
            Self::Named(id) => schema.name_of(*id),
            Self::Generic => "GENERIC",
            Self::Aggregate(of) => {
                return format!("{} OF {}", of.kind.keyword(), of.element.describe(schema));
            }
        }
        .to_owned()
    }
}

/// The limit on the length of a string or binary.
#[derive(Debug, Clone, Copy)]
pub enum Width {
    /// No limit.
    Any,
    /// At most so many characters or bits.
    AtMost(Bound),
    /// Exactly so many.
    Exactly(Bound),
}

/// A bound or width.
#[derive(Debug, Clone, Copy)]
pub enum Bound {
    /// `?`, or not stated.
    Open,
    /// A literal.
    Fixed(i64),
    /// An expression over the instance that holds the value.
    Computed(<Above as Logic>::ComputedBound),
    /// The same, in a schema that was loaded.
    Loaded(<Above as Logic>::LoadedBound),
}

/// The kinds of aggregation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum AggregateKind {
    /// Ordered, with fixed indexes.
    Array,
    /// Ordered.
    List,
    /// Unordered.
    Bag,
    /// Unordered, without repeats.
    Set,
    /// Not stated, as in an aggregate initializer.
    Any,
}

impl AggregateKind {
    pub(crate) fn keyword(self) -> &'static str {
        match self {
            Self::Array => "ARRAY",
            Self::List => "LIST",
            Self::Bag => "BAG",
            Self::Set => "SET",
            Self::Any => "AGGREGATE",
        }
    }

    pub(crate) fn is_unordered(self) -> bool {
        matches!(self, Self::Bag | Self::Set)
    }
}

/// An aggregation type.
#[derive(Debug, Clone, Copy)]
pub struct Aggregation {
    pub(crate) kind: AggregateKind,
    pub(crate) element: Type,
    pub(crate) lower: Bound,
    pub(crate) upper: Bound,
    pub(crate) unique: bool,
    pub(crate) optional: bool,
}

impl Aggregation {
    /// Which aggregation it is.
    pub fn kind(&self) -> AggregateKind {
        self.kind
    }

    /// The type of the elements.
    pub fn element(&self) -> &Type {
        &self.element
    }

    /// The bounds, where they are literals: sizes, or the first and last index of an array.
    pub fn bounds(&self) -> (Option<i64>, Option<i64>) {
        let literal = |bound| match bound {
            Bound::Fixed(bound) => Some(bound),
            _ => None,
        };
        (literal(self.lower), literal(self.upper))
    }
}

#[doc(hidden)]
impl Aggregation {
    const fn new(kind: AggregateKind, element: Type) -> Self {
        let unique = matches!(kind, AggregateKind::Set);
        Self { kind, element, lower: Bound::Open, upper: Bound::Open, unique, optional: false }
    }

    pub const fn array(element: Type) -> Self {
        Self::new(AggregateKind::Array, element)
    }

    pub const fn list(element: Type) -> Self {
        Self::new(AggregateKind::List, element)
    }

    pub const fn bag(element: Type) -> Self {
        Self::new(AggregateKind::Bag, element)
    }

    pub const fn set(element: Type) -> Self {
        Self::new(AggregateKind::Set, element)
    }

    pub const fn at_least(self, lower: i64) -> Self {
        self.bounded(Bound::Fixed(lower), Bound::Open)
    }

    pub const fn between(self, lower: i64, upper: i64) -> Self {
        self.bounded(Bound::Fixed(lower), Bound::Fixed(upper))
    }

    pub const fn bounded(self, lower: Bound, upper: Bound) -> Self {
        Self { lower, upper, ..self }
    }

    pub const fn unique(self) -> Self {
        Self { unique: true, ..self }
    }

    pub const fn optional(self) -> Self {
        Self { optional: true, ..self }
    }
}
