//! A model's instances and values: structs, packed rows, and untyped rows for what fits neither.
//!
//! It knows no file format and evaluates nothing. Readers hand it tables or records, and writers
//! ask it for the values of each instance.

mod column;
mod duplicate;
mod edit;
mod edition;
mod entity;
mod entries;
mod field;
mod fit;
mod header;
mod ids;
mod instance;
mod kept;
mod keys;
mod model;
mod name;
mod packed;
mod param;
mod read_log;
mod record;
mod reference;
mod role_index;
mod sections;
pub mod select;
#[cfg(feature = "serde")]
mod serialize;
mod undecided;
mod untyped;
mod users;
mod value;

pub(crate) use column::{Column, Rows, Table};
pub use column::{Fields, Linker};
pub use entity::*;
pub use field::*;
pub use header::Header;
pub use instance::AnyInstance;
pub use model::AnyModel;
pub(crate) use model::{Entry, Place};
pub(crate) use name::Named;
pub use reference::{AnyEntity, Ref};
pub(crate) use role_index::Role;
pub(crate) use sections::{Anchor, DataSection, External, Sections};
pub use select::Select;
pub(crate) use undecided::{Reason, gravest_reason, mark_undecided, replace_reason};
pub(crate) use untyped::{Damage, Untyped};
pub(crate) use users::{looks_back, note_look_back};
pub(crate) use value::{Computed, Constructed, Data, Elements, Ids, Stored};
pub use value::{Value, ValueKind};
