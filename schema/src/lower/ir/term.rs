//! Terms: the expressions of the IR. None of them changes a variable.

use super::Slot;
use crate::model::{AttributeId, ConstantId, EntityId, FunctionId, Named, TypeId};

/// How a value is held while a rule runs. All but `Bool` can be indeterminate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub enum Repr {
    /// Two-valued: what `IF` and `QUERY` ask, and tests that always have an answer.
    Bool,
    /// Three-valued.
    Truth,
    Integer,
    Real,
    /// A value of any type, which works on damaged and complex instances too.
    Value,
}

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub struct Term {
    pub op: Op,
    pub repr: Repr,
}

/// Operands are of `Repr::Value` unless stated otherwise. Indexes and bounds are integers.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub enum Op {
    /// `?`.
    Unset,
    Literal(Literal),
    /// `SELF`.
    This,
    Variable(Slot),
    Constant(ConstantId),
    /// The operand in this term's representation. As a `Bool`: whether it is TRUE.
    Convert(Box<Term>),
    Unary(Unary, Box<Term>),
    Binary(Binary, Box<Term>, Box<Term>),
    Slice {
        operand: Box<Term>,
        from: Box<Term>,
        to: Box<Term>,
    },
    /// Each limit with whether the item may equal it.
    Interval {
        item: Box<Term>,
        low: (Box<Term>, bool),
        high: (Box<Term>, bool),
    },
    /// `[a, b]`.
    Aggregate(Vec<Term>),
    /// An array whose elements are yet to be assigned.
    UnsetArray {
        low: Box<Term>,
        high: Box<Term>,
    },
    /// `operand IN [a, b]`, for literals of one type.
    OneOf(Box<Term>, Vec<Literal>),
    Query(Box<Query>),
    /// `SIZEOF(QUERY(...))`.
    Count(Box<Query>),
    /// The aggregate with each element replaced.
    Map {
        source: Box<Term>,
        element: Option<Slot>,
        value: Box<Term>,
    },
    /// Each argument is in the representation of its parameter.
    Call(FunctionId, Vec<Term>),
    /// An instance with these values in its last slots.
    Construct(EntityId, Vec<Term>),
    /// Stands for what could not be compiled, and leaves the rule undecided for this reason.
    Undecided(String),
}

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub enum Literal {
    Bool(bool),
    Unknown,
    Integer(i64),
    Real(f64),
    Pi,
    E,
    String(String),
    /// The digits `0` and `1`.
    Binary(String),
    /// An enumeration, and a position in its items.
    Item(TypeId, usize),
}

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub struct Query {
    pub source: Term,
    pub element: Slot,
    /// A `Bool`.
    pub condition: Term,
    /// It is evaluated once, if there are elements, and lent to the condition.
    pub fixed: Option<(Slot, Term)>,
    /// Whether the condition is the same for all instances of the same entities.
    pub is_by_type: bool,
}

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub enum Unary {
    Attribute(AttributeId),
    /// An attribute that the instance chooses among several of this name.
    AttributeNamed(String),
    /// An attribute of this entity, which a subset leaves out.
    AttributeLeftOut(EntityId),
    Group(EntityId),
    /// `operand\entity` as a partial value, which has only that entity's own attributes.
    Partial(EntityId),
    /// An argument with the bounds that it was declared with.
    WithBounds(i64, Option<i64>),
    /// The set of what holds the operand, directly or through other items.
    Holders(Box<Holders>),
    /// The set of the items of these types that refer to the operand, however indirectly.
    ItemsAbove(Vec<Named>),
    /// Those of a population that something refers to by one of these attributes.
    UsedBy(Vec<AttributeId>),
    /// The set of what the elements of this entity refer to by a stored attribute.
    ReferredTo(EntityId, AttributeId),
    /// `USEDIN` with a role that is known.
    UsedIn(EntityId, AttributeId),
    /// `USEDIN` with the empty role.
    UsedAnywhere,
    RolesOf,
    TypeOf,
    /// `'SCHEMA.TYPE' IN TYPEOF(operand)`.
    Is(Named),
    /// `SIZEOF([names] * TYPEOF(operand))`.
    CountTypes(Vec<Named>),
    /// The operand as a value of a defined type, unless it has a more specific one.
    Typed(TypeId),
    IntoList,
    IntoBag,
    IntoSet,
    SizeOf,
    LoIndex,
    HiIndex,
    /// `LENGTH` and `BLENGTH`.
    Length,
    /// `VALUE`.
    ParseNumber,
    ValueUnique,
    /// Of any representation but `Bool`.
    Exists,
    /// Of the term's own representation, as are the next three.
    Not,
    Negate,
    Abs,
    Math(Math),
    /// Of an `Integer`.
    Odd,
    /// Whether a `Truth` is FALSE.
    IsFalse,
}

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub struct Holders {
    /// What an instance must be for the walk to go on through it.
    pub items: Vec<Named>,
    pub holder: EntityId,
    pub attribute: AttributeId,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub enum Math {
    Acos,
    Asin,
    Cos,
    Exp,
    Log,
    Log2,
    Log10,
    Sin,
    Sqrt,
    Tan,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub enum Binary {
    /// Both operands are of the term's own representation, as they are for all up to `Atan`.
    Arithmetic(Arithmetic),
    /// The right operand is evaluated only if the left does not settle the result, as for `Or`.
    And,
    Or,
    Xor,
    /// For a `Value`, the substitute is evaluated only if it is needed.
    Nvl,
    Div,
    Mod,
    Power,
    Atan,
    /// Both operands are of one representation: `Integer`, `Real` or `Value`.
    Compare(Comparison),
    In,
    ValueIn,
    Like,
    Format,
    /// `||`.
    Join,
    /// `right IN TYPEOF(left)`, for a literal that names a simple type or none.
    IsNamed,
    /// The same for a name that is computed, and so may be `?`.
    HasType,
    /// Those of a population that are among the right operand, which is evaluated only if needed.
    Among,
    /// The right operand, which depends only on the left and is kept by that instance.
    Remembered,
    /// `USEDIN` with a role that is known only when the rule runs.
    UsedInRole,
    /// The right operand is an `Integer`, as it is for all below.
    Index,
    /// `[left : right]`.
    Repeated,
    /// An array whose first index is the right operand, or stays as it is if that is `?`.
    IntoArray,
    /// The right operand is the bound that the left's type states, as for `HiBound`.
    LoBound,
    HiBound,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    /// Only for a `Real`.
    Divide,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    /// `:=:`, only for a `Value`.
    Same,
}

impl Comparison {
    /// The same comparison with its operands swapped.
    pub fn swapped(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            symmetric => symmetric,
        }
    }
}

impl From<Literal> for Term {
    fn from(literal: Literal) -> Self {
        let repr = match literal {
            Literal::Bool(_) => Repr::Bool,
            Literal::Unknown => Repr::Truth,
            Literal::Integer(_) => Repr::Integer,
            Literal::Real(_) | Literal::Pi | Literal::E => Repr::Real,
            Literal::String(_) | Literal::Binary(_) | Literal::Item(..) => Repr::Value,
        };
        Self::new(Op::Literal(literal), repr)
    }
}

impl Term {
    pub fn new(op: Op, repr: Repr) -> Self {
        Self { op, repr }
    }

    /// A term of `Repr::Value`.
    pub fn value(op: Op) -> Self {
        Self::new(op, Repr::Value)
    }

    /// The same value in another representation.
    pub fn to(self, repr: Repr) -> Self {
        if self.repr == repr { self } else { Self::new(Op::Convert(Box::new(self)), repr) }
    }

    /// The operand of a conversion; any other term as it is.
    pub fn unconverted(&self) -> &Self {
        if let Op::Convert(operand) = &self.op { operand } else { self }
    }

    pub fn unary(self, op: Unary, repr: Repr) -> Self {
        Self::new(Op::Unary(op, Box::new(self)), repr)
    }

    pub fn binary(self, op: Binary, right: Self, repr: Repr) -> Self {
        Self::new(Op::Binary(op, Box::new(self), Box::new(right)), repr)
    }
}
