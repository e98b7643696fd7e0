//! Models and instances under the types of generated bindings.
//!
//! It lies above `eval`, since a subtype may derive what its supertype's struct stores.

mod attributes;
mod extensions;
mod find;
mod instance;
mod model;
mod view;

pub use attributes::{HasAttributes, InstanceOf, derived, inverse, single_inverse};
pub use extensions::{EnumerationExt, OptionalTextExt, SelectExt, display_item, parse_item};
pub use find::{Key, find};
pub use instance::{Instance, own_entity};
pub use model::Model;
pub use view::View;

// What generated code needs from the layers below, to give its types these methods.
pub use crate::Error;
pub use crate::store::{
    AggregateView, Copied, FieldSource, Lend, Visitor, clone_entity, debug_entity, entities_equal,
    read_boxed,
};
