//! The operators and built-in functions of EXPRESS, as generated rules call them.
//!
//! [`Integer`], [`Real`] and [`Truth`] serve where a type is known while generating, and
//! [`Value`](crate::Value) elsewhere. Each can be indeterminate, and nothing here panics.

mod aggregate;
mod assign;
mod control;
mod entity;
mod format;
mod like;
mod number;
mod operators;
mod text;
mod truth;
mod type_of;

pub use std::ops::Bound::{Excluded, Included};

pub use assign::Step;
pub(crate) use control::{Doubt, MAX_STEPS, doubt, evaluate, gravest_doubt, spend};
pub use control::{Frame, enter, proceed, repeat, repeat_by, repeat_real, slip};
pub use entity::{HasAttributes, derived, inverse, single_inverse};
pub use number::{Integer, Real};
pub use truth::Truth;
