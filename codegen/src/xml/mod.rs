//! The XML form of a schema, by ISO 10303-28.
//!
//! A [`Configuration`] and the schema give one [`Mapping`]. The XSD is printed from it, and so is
//! the table in the bindings by which the runtime reads and writes.

mod configuration;
mod ifc;
mod mapping;
mod table;
mod xsd;

pub(crate) use configuration::Configuration;
pub(crate) use mapping::Mapping;
pub(crate) use table::table;
pub use xsd::Xsd;

use expressgen_schema::model::Schema;

/// The schema of which this one declares only a part.
pub(crate) fn whole_of(schema: &Schema) -> Option<&str> {
    schema.blocks.first()?.version.as_deref()?.strip_prefix("part of ")
}

/// The name by which files know the schema.
fn file_name(schema: &Schema) -> &str {
    whole_of(schema).or(schema.blocks.first().map(|block| block.name.as_str())).unwrap_or_default()
}
