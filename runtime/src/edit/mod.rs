//! Changing a model under any schema: by name, by copying into it, and by deleting from it.

mod by_name;
mod conform;
mod copy;
mod delete;
mod input;
mod names;

pub use copy::Copier;
pub use delete::Deletion;
pub use input::{Input, ToInput};

/// Attributes by name, each with its value.
type Attributes<'a> = &'a [(&'a str, &'a dyn ToInput)];
