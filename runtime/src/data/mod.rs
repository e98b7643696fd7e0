//! The Rust types that the fields of generated structs are made of.

mod aggregate;
mod binary;
mod field;
mod reference;
mod scalar;
pub mod select;
#[cfg(feature = "serde")]
mod serialize;
mod text;

pub use aggregate::{Aggregate, Array, Bag, List, Set};
pub use binary::Binary;
pub use field::{Enumeration, Field, Generic};
pub use reference::{AnyEntity, Ref};
pub use scalar::{Logical, Number};
pub use select::Select;
pub use text::Text;
