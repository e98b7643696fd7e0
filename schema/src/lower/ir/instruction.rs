//! Instructions: the statements of the IR.

use super::{Arithmetic, Literal, Slot, Term};
use crate::model::{AttributeId, FunctionId};

/// A term is of the representation of the variable that it goes to, and a condition is a `Bool`.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub enum Instruction {
    /// Declares a variable for the rest of the block.
    Let(Slot, Term),
    Assign(Slot, Term),
    /// Assigns to a part of a `Value`. Other variables that held the same value do not change.
    AssignPart(Slot, Vec<Step>, Term),
    /// `+=` or `-=`, which grows an aggregate without copying it.
    Accumulate(Slot, Arithmetic, Term),
    Insert {
        list: Slot,
        element: Term,
        after: Term,
    },
    Remove {
        list: Slot,
        index: Term,
    },
    /// Calls a procedure.
    Call(FunctionId, Vec<Argument>),
    If {
        condition: Term,
        then: Vec<Instruction>,
        otherwise: Vec<Instruction>,
    },
    /// The labels all differ. They are integers if the selector is an `Integer`, and else either
    /// strings or items of one enumeration.
    Switch {
        selector: Term,
        arms: Vec<(Vec<Literal>, Vec<Instruction>)>,
        otherwise: Vec<Instruction>,
    },
    /// Each pass takes a step from the budget, as in `For`.
    While {
        condition: Option<Term>,
        body: Vec<Instruction>,
    },
    For {
        counter: Box<Counter>,
        body: Vec<Instruction>,
    },
    Break,
    Continue,
    Return(Option<Term>),
    /// Stands for what could not be compiled, and leaves the rule undecided for this reason.
    Undecided(String),
}

/// One qualifier on the left of `:=`.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub enum Step {
    Index(Term),
    Range(Term, Term),
    Attribute(AttributeId),
    AttributeNamed(String),
}

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub enum Argument {
    Value(Term),
    /// For a `VAR` parameter. No other argument mentions the variable.
    Variable(Slot),
}

/// All four are of one representation: `Integer`, `Real` or `Value`.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub struct Counter {
    pub variable: Slot,
    pub from: Term,
    pub to: Term,
    pub step: Term,
}

impl Instruction {
    /// Whether no path leads past it.
    pub fn leaves(&self) -> bool {
        match self {
            Self::Return(_) | Self::Break | Self::Continue => true,
            Self::If { then, otherwise, .. } => Self::ends(then) && Self::ends(otherwise),
            Self::Switch { arms, otherwise, .. } => {
                Self::ends(otherwise) && arms.iter().all(|(_, block)| Self::ends(block))
            }
            _ => false,
        }
    }

    /// Whether no path leads past a block. Only its last instruction can leave it.
    pub fn ends(block: &[Self]) -> bool {
        block.last().is_some_and(Self::leaves)
    }
}
