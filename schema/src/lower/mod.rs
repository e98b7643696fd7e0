//! Lowers a resolved schema to tables and a typed rule IR, which is all that a back end needs.
//!
//! What EXPRESS means is decided here and in the runtime's operations, once. A back end prints the
//! result or runs it; if one needs a special case, something is missing from the IR.

mod actuals;
mod blame;
#[cfg(feature = "cache")]
mod bytes;
mod calls;
mod conformity;
mod declarations;
pub mod history;
pub mod ir;
mod logic;
mod monotony;
mod optimise;
mod selection;
pub mod tables;
pub mod xml;

use std::fmt;

pub use calls::RuleCount;
pub use selection::Selection;
pub use tables::Lowered;

use crate::families;
use crate::model::Schema;
use actuals::Actuals;
use calls::CallGraph;

/// The runtime numbers types, and the attributes of an instance, with 16 bits.
const MAX_COUNT: usize = 65_000;

/// What to lower, and the facts that a schema's text does not state.
#[derive(Debug, Clone)]
pub struct Options {
    /// The entities and types to keep, with what they need; `None` keeps all.
    pub only: Option<Vec<String>>,
    /// Whether to keep `WHERE` rules and global rules.
    pub has_rules: bool,
    /// Whether to run the optimiser. The IR without it is the reference for what rules mean.
    pub optimises: bool,
    /// How the names of placeholder types end, in any letter case.
    pub placeholder_suffixes: &'static [&'static str],
    /// The protocols that the schema may be a version of.
    pub protocols: &'static [history::Protocol],
    /// How models are laid out in XML.
    pub xml: xml::Configuration,
}

impl Options {
    /// The whole schema, with the conventions of the family that it belongs to.
    pub fn new(schema: &Schema) -> Self {
        Self {
            only: None,
            has_rules: true,
            optimises: true,
            placeholder_suffixes: families::PLACEHOLDER_SUFFIXES,
            protocols: families::PROTOCOLS,
            xml: xml::Configuration::new(schema, families::XML),
        }
    }
}

/// The schema has more declarations than the runtime can number.
#[derive(Debug, Clone, Copy)]
pub struct TooLarge;

impl fmt::Display for TooLarge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "a schema may have at most {MAX_COUNT} entities and types, and as many attributes"
        )
    }
}

/// What every step of the lowering needs to know.
struct Context<'a> {
    schema: &'a Schema,
    options: &'a Options,
    selection: &'a Selection,
    calls: CallGraph,
    actuals: &'a Actuals,
}

/// Lowers a schema. It recurses over expressions, so call it [on a deep stack](crate::with_deep_stack).
///
/// # Errors
/// If the schema is too large for the runtime.
pub fn lower(schema: &Schema, options: &Options) -> Result<Lowered, TooLarge> {
    let attributes: usize = schema.entities.iter().map(|entity| entity.attributes.len()).sum();
    if (schema.entities.len() + schema.types.len()).max(attributes) > MAX_COUNT {
        return Err(TooLarge);
    }
    let selection = Selection::new(schema, options);
    let (calls, actuals) = (CallGraph::new(schema), &Actuals::new(schema));
    let context = Context { schema, options, selection: &selection, calls, actuals };
    let mut lowered = context.tables();
    if options.optimises {
        optimise::optimise(&mut lowered);
    }
    Ok(lowered)
}

/// The schema of which this one declares only a part.
fn whole_of(schema: &Schema) -> Option<&str> {
    schema.blocks.first()?.version.as_deref()?.strip_prefix("part of ")
}

/// The name by which files know the schema.
fn file_name(schema: &Schema) -> &str {
    whole_of(schema).or(schema.blocks.first().map(|block| block.name.as_str())).unwrap_or_default()
}
