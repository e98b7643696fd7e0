//! Loads an EXPRESS (ISO 10303-11) schema at run time, with every rule, function and derived
//! attribute. No compiler is needed.
//!
//! ```
//! use expressgen_runtime::{ReadOptions, Verdict};
//!
//! let schema = expressgen_interpreter::load("../../schema/ifc_site.exp")?;
//! let model = ReadOptions::new().open("../../samples/site.ifc", &[schema])?;
//! assert_eq!(model.validate().verdict(), Verdict::Valid);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The result is an ordinary [`Schema`], so models are read, validated, written and reflected on as
//! under generated bindings, with the same findings. Only the structs are missing. A [`Catalog`]
//! picks among many schemas, and follows imports from file to file.
//!
//! With the feature `cache`, a catalog can keep lowered schemas in a folder, from which they load
//! several times as fast.
//!
//! A loaded schema is never freed, since descriptions are `&'static`. Loading the same text again
//! gives the same schema, so memory grows only with the number of different schemas.

#[cfg(feature = "cache")]
mod cache;
mod catalog;
mod describe;
mod error;
mod load;
mod logic;
mod rules;

use std::path::Path;

pub use catalog::Catalog;
pub use error::Error;
use expressgen_runtime::schema::Schema;

/// Loads the schema in a file, or in the `.exp` files of a folder. Of several, it is the one that
/// imports the others.
///
/// # Errors
/// If the path cannot be read, holds unrelated schemas, or the schema has errors outside its rules.
pub fn load(path: impl AsRef<Path>) -> Result<&'static Schema, Error> {
    let mut catalog = Catalog::new();
    catalog.add(path)?;
    match catalog.roots()?[..] {
        [only] => catalog.load(only),
        ref roots => Err(Error::NoRoot { names: roots.iter().map(|&name| name.into()).collect() }),
    }
}
