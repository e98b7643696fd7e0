//! Data types, as attributes, variables and expressions have them.

use std::sync::Arc;

use super::{EntityId, Expr, Named, TypeId};

/// A data type. Cloning is cheap.
#[derive(Debug, Clone)]
pub enum Type {
    /// `INTEGER`.
    Integer,
    /// `REAL`. A stated precision constrains nothing and is dropped.
    Real,
    /// `NUMBER`.
    Number,
    /// `BOOLEAN`.
    Boolean,
    /// `LOGICAL`.
    Logical,
    /// `STRING`, with its width in characters.
    String(Option<Arc<Width>>),
    /// `BINARY`, with its width in bits.
    Binary(Option<Arc<Width>>),
    /// An entity.
    Entity(EntityId),
    /// A defined type.
    Defined(TypeId),
    /// `ARRAY`, `LIST`, `BAG`, `SET` or `AGGREGATE`.
    Aggregate(Arc<Aggregate>),
    /// `GENERIC_ENTITY`: an instance of any entity.
    GenericEntity,
    /// `GENERIC`, and the type of an expression of which nothing is known before it runs.
    Generic,
}

/// The width of a string or binary.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Width {
    /// The most characters or bits.
    pub length: Expr,
    /// Whether it is the least, too.
    pub fixed: bool,
}

/// An aggregation type.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Aggregate {
    /// Which aggregation it is.
    pub kind: AggregateKind,
    /// The least size, or an array's first index; `None` when no bounds are stated.
    pub lower: Option<Expr>,
    /// The greatest size, or an array's last index; `None` also for `?`.
    pub upper: Option<Expr>,
    /// `ARRAY OF OPTIONAL`.
    pub optional: bool,
    /// `OF UNIQUE`.
    pub unique: bool,
    /// The type of the elements.
    pub element: Type,
}

/// The kinds of aggregation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub enum AggregateKind {
    /// `ARRAY`.
    Array,
    /// `LIST`.
    List,
    /// `BAG`.
    Bag,
    /// `SET`.
    Set,
    /// `AGGREGATE`, and the kind of an aggregate initializer.
    Any,
}

impl Type {
    /// An aggregate of which only the kind and the elements are known.
    pub(crate) fn aggregate(kind: AggregateKind, element: Self) -> Self {
        Self::Aggregate(Arc::new(Aggregate {
            kind,
            lower: None,
            upper: None,
            optional: false,
            unique: false,
            element,
        }))
    }
}

impl From<Named> for Type {
    fn from(named: Named) -> Self {
        match named {
            Named::Entity(id) => Self::Entity(id),
            Named::Type(id) => Self::Defined(id),
        }
    }
}
