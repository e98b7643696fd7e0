//! Parses EXPRESS (ISO 10303-11) and resolves it to a [`model::Schema`].
//!
//! This crate knows nothing of Rust, of IFC or of data files.
//!
//! ```
//! use expressgen_schema::{Source, analyze};
//!
//! let text = "SCHEMA shapes;
//!     ENTITY shape; name : STRING; END_ENTITY;
//!     ENTITY circle SUBTYPE OF (shape);
//!       radius : REAL;
//!     WHERE
//!       positive : radius > 0;
//!     END_ENTITY;
//!   END_SCHEMA;";
//! let analysis = analyze(&[Source::new("shapes.exp", text.as_bytes())]);
//! for diagnostic in &analysis.diagnostics {
//!     eprintln!("{diagnostic}");
//! }
//! assert!(!analysis.has_errors());
//!
//! let schema = &analysis.schemas[0];
//! let circle = schema.entity_ids().last().unwrap();
//! let attributes = schema.explicit_attributes(circle);
//! let names: Vec<_> = attributes.iter().map(|&id| &schema[id].name).collect();
//! assert_eq!(names, ["name", "radius"]);
//! ```

pub mod ast;
mod diagnostic;
#[doc(hidden)]
pub mod families;
mod layout;
pub mod limits;
#[doc(hidden)]
pub mod lower;
#[cfg(feature = "manual")]
#[doc(hidden)]
pub mod manual;
pub mod model;
#[doc(hidden)]
pub mod modules;
#[doc(hidden)]
pub mod outline;
mod parser;
mod resolve;
mod source;
#[doc(hidden)]
pub mod tokens;

use std::{panic, thread};

pub use diagnostic::{Diagnostic, Severity};
use modules::Roots;
pub use source::Source;

/// The EXPRESS text of the embedded schema: the site and georeferencing part of IFC 4.3.
///
/// ```
/// use expressgen_schema::{IFC_SITE, Source, analyze};
///
/// let analysis = analyze(&[Source::new("ifc_site.exp", IFC_SITE.as_bytes())]);
/// assert_eq!(analysis.summaries[0].name, "ifc_site");
/// ```
pub const IFC_SITE: &str = include_str!("../ifc_site.exp");

/// Enough for an unoptimised build to reach every one of the [`limits`] at once.
const STACK_SIZE: usize = 64 << 20;

/// What [`analyze`] found.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Analysis {
    /// One long form for each group of schemas that import each other, in source order. Empty
    /// when there is an error that is not [in a rule](Diagnostic::is_in_rule).
    pub schemas: Vec<model::Schema>,
    /// One for each `SCHEMA` block, in source order.
    pub summaries: Vec<Summary>,
    /// The errors and warnings, by file and position.
    pub diagnostics: Vec<Diagnostic>,
}

impl Analysis {
    /// Whether any diagnostic is an error, in a rule or not.
    pub fn has_errors(&self) -> bool {
        let mut severities = self.diagnostics.iter().map(Diagnostic::severity);
        severities.any(|severity| severity == Severity::Error)
    }
}

/// What one `SCHEMA` block declares itself.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The schema's name, as spelt.
    pub name: String,
    /// The number of entities.
    pub entities: usize,
    /// The number of defined types.
    pub types: usize,
}

impl Summary {
    fn of(schema: &ast::Schema) -> Self {
        let count = |is_counted: fn(&&ast::Declaration) -> bool| {
            schema.declarations.iter().filter(is_counted).count()
        };
        Self {
            name: schema.name.text.clone(),
            entities: count(|it| matches!(it, ast::Declaration::Entity(_))),
            types: count(|it| matches!(it, ast::Declaration::Type(_))),
        }
    }
}

/// Parses and resolves files together, so that their schemas may import each other.
///
/// After a syntax error nothing is resolved, since the names that were lost with it would only
/// give more errors.
pub fn analyze(sources: &[Source]) -> Analysis {
    analyze_some(sources, Roots::Each)
}

/// As [`analyze`], but resolves only the schema `root`, named in any letter case, with those that
/// it imports. If there is no such schema, [`Analysis::schemas`] is empty.
pub fn analyze_root(sources: &[Source], root: &str) -> Analysis {
    analyze_some(sources, Roots::Named(root))
}

fn analyze_some(sources: &[Source], roots: Roots<'_>) -> Analysis {
    with_deep_stack(|| {
        let mut analysis = Analysis::default();
        let mut files = Vec::new();
        for source in sources {
            let (mut file, diagnostics) = parser::parse(source);
            match source.is_rules() {
                // Unlike a fragment of a schema, they have all the names that they need.
                true => file.schemas.iter_mut().for_each(|rules| rules.is_fragment = false),
                false => analysis.summaries.extend(file.schemas.iter().map(Summary::of)),
            }
            analysis.diagnostics.extend(diagnostics);
            files.push(file);
        }
        if !analysis.has_errors() {
            let (schemas, diagnostics) = resolve::resolve(sources, &files, roots);
            analysis.schemas = schemas;
            analysis.diagnostics.extend(diagnostics);
        }
        sort(&mut analysis.diagnostics, sources);
        analysis
    })
}

/// Parses one file. The tree holds every declaration that is free of syntax errors.
pub fn parse(source: &Source) -> (ast::File, Vec<Diagnostic>) {
    let (file, mut diagnostics) = with_deep_stack(|| parser::parse(source));
    sort(&mut diagnostics, std::slice::from_ref(source));
    (file, diagnostics)
}

fn sort(diagnostics: &mut [Diagnostic], sources: &[Source]) {
    diagnostics.sort_by_cached_key(|diagnostic| {
        let place = diagnostic.place();
        let is_its_file = |source: &Source| source.identity() == place.source.identity();
        (sources.iter().position(is_its_file), place.span.start)
    });
}

/// Runs `work` on a thread of its own where there are threads, so that how deep a schema may nest
/// does not depend on the caller's stack.
#[doc(hidden)]
pub fn with_deep_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(STACK_SIZE);
        match builder.spawn_scoped(scope, &work) {
            Ok(thread) => thread.join().unwrap_or_else(|it| panic::resume_unwind(it)),
            Err(_) => work(),
        }
    })
}
