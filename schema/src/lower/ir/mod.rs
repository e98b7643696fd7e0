//! The rule IR. Every term has a representation, every conversion is a term of its own, and every
//! operation is one of the runtime's.

#![expect(missing_docs, reason = "what is not described is named after its EXPRESS operation")]

mod instruction;
mod term;
mod visit;

pub use instruction::{Argument, Counter, Instruction, Step};
pub use term::{
    Arithmetic, Binary, Comparison, Holders, Literal, Math, Op, Query, Repr, Term, Unary,
};

use crate::model::{EntityId, TypeId};

/// A position in the variables of one formula, function or global rule.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub struct Slot(pub usize);

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub struct Variable {
    /// As the schema spells it, or a word for one that the lowering made. It need not be unique.
    pub name: String,
    pub repr: Repr,
    pub role: Role,
    /// Whether an instruction assigns to it or to a part of it.
    pub is_changed: bool,
}

/// What gives a variable its value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub enum Role {
    Parameter,
    /// A parameter whose changes the caller sees.
    VarParameter,
    /// An [`Instruction::Let`], a loop or a global rule's population.
    Local,
    /// A query lends it for as long as its condition is evaluated.
    Lent,
    /// It is read as a whole only once, so its value can be moved.
    Temporary,
}

/// One term with its variables: a rule, a derivation, a bound or the value of a constant.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub struct Formula {
    pub variables: Vec<Variable>,
    pub value: Term,
}

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub struct Constant {
    pub name: String,
    /// Its type, if that is a defined one other than a select.
    pub defined_type: Option<TypeId>,
    pub formula: Formula,
    /// Whether it builds instances, which must then be the same ones each time.
    pub is_remembered: bool,
    /// Whether it must guard against endless recursion. Every cycle has one member that does.
    pub is_recursive: bool,
}

/// A function or a procedure.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub struct Function {
    /// The parameters come first, in order.
    pub variables: Vec<Variable>,
    /// `None` for a procedure.
    pub result: Option<Repr>,
    /// In a function, every path ends in [`Instruction::Return`].
    pub body: Vec<Instruction>,
    /// Whether it must guard against endless recursion. Every cycle has one member that does.
    pub is_recursive: bool,
    /// Whether its results are kept by the instances that it is given.
    pub is_remembered: bool,
}

impl Function {
    pub fn parameters(&self) -> &[Variable] {
        let is_parameter = |it: &Variable| matches!(it.role, Role::Parameter | Role::VarParameter);
        &self.variables[..self.variables.partition_point(is_parameter)]
    }
}

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub struct GlobalRule {
    pub name: String,
    pub variables: Vec<Variable>,
    /// The variables that hold every instance of an entity.
    pub populations: Vec<(Slot, EntityId)>,
    pub body: Vec<Instruction>,
    pub requirements: Vec<Requirement>,
    /// Whether a requirement that is FALSE stays so as the populations grow.
    pub is_monotone: bool,
    /// It holds in a model that has no instance of these, unless there are none.
    pub applies_to: Vec<EntityId>,
}

/// A rule in the `WHERE` clause of a global rule.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub struct Requirement {
    pub label: String,
    pub text: String,
    pub condition: Term,
    pub blame: Blame,
}

/// The instances that break a requirement, as an aggregate.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub enum Blame {
    Nobody,
    /// The condition says just that this is empty, and need not be evaluated itself.
    Exactly(Term),
    /// Evaluated only where the condition is FALSE.
    Also(Term),
}
