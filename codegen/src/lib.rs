//! Generates Rust types and rule validators from EXPRESS (ISO 10303-11) schemas.
//!
//! ```no_run
//! // build.rs
//! fn main() -> Result<(), expressgen_codegen::Error> {
//!     expressgen_codegen::Builder::new().schema("IFC4X3_ADD2.exp").build()
//! }
//! ```
//!
//! The crate then includes the result with `expressgen_runtime::include_schema!("ifc4x3_add2")`.
//!
//! The emitters print the lowered schema. They know nothing of what an operator means, of data files
//! or of IFC.

mod additions;
mod builder;
mod emit;
mod error;
mod includable;
mod logic;
mod lookup;
mod markdown;
mod module;
mod names;
mod output;
mod syntax;
mod unit;
mod xml;

pub use builder::Builder;
pub use error::Error;
pub use expressgen_schema::Diagnostic;
pub use output::{Generated, RuleCount};
pub use xml::Xsd;
