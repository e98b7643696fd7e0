//! The operators and built-in functions of EXPRESS, as both back ends call them.
//!
//! [`Integer`], [`Real`] and [`Truth`] serve where a type is known in advance, and
//! [`Value`](crate::Value) elsewhere. Each can be indeterminate, and nothing here panics.

mod aggregate;
mod assign;
mod budget;
mod compare;
mod computed;
mod entity;
mod format;
mod holders;
mod like;
mod logic;
mod memo;
mod number;
mod operators;
mod recent;
mod references;
mod reflection;
mod text;
mod truth;
mod type_of;

pub use std::ops::Bound::{Excluded, Included};

pub use assign::Step;
pub use budget::{Frame, enter, proceed, repeat, repeat_by, repeat_number, repeat_real, slip};
pub(crate) use budget::{MAX_STEPS, evaluate, spend, with_limit};
pub use memo::{Held, Memo};
pub(crate) use memo::{apart, remembering};
pub use number::{Integer, Real};
pub use truth::Truth;
pub use type_of::by_type;
