//! [`ast`] to [`model`]: names become ids and expressions get types.
//!
//! Declarations are resolved first, with only the literal bounds of their types. That is enough to
//! type any expression, so the expressions, other bounds among them, follow in any order.

mod algorithm;
mod attributes;
mod calls;
mod combinations;
mod compatibility;
mod constraints;
mod context;
mod defined_types;
mod expression;
mod graph;
mod imports;
mod inheritance;
mod interfacing;
mod long_forms;
mod members;
mod references;
mod report;
mod rules;
mod scope;
mod statement;
mod strings;
mod text;
mod type_check;
mod types;
mod typing;
mod user_rules;

use std::cell::Cell;
use std::ops::Deref;

use rustc_hash::{FxHashMap, FxHashSet};

use self::long_forms::LongForm;
pub(crate) use self::long_forms::{Group, groups};
use self::members::Members;
use self::report::Reporter;
use self::scope::{Scope, ScopeId};
use self::text::Text;
use crate::ast::{self, Span};
use crate::diagnostic::Place;
use crate::limits::MAX_STEPS;
use crate::model::{self, BlockId, TypeId};
use crate::modules::Roots;
use crate::{Diagnostic, Source};

/// A `SCHEMA` block in its file.
#[derive(Clone, Copy)]
struct Unit<'a> {
    ast: &'a ast::Schema,
    text: &'a Text<'a>,
}

impl Unit<'_> {
    fn place(self, span: Span) -> Place {
        Place::new(self.text.source, span)
    }
}

/// A declaration with the scope in which its names are looked up.
struct Site<'a, T> {
    ast: &'a T,
    scope: ScopeId,
}

impl<T> Clone for Site<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Site<'_, T> {}

impl<T> Deref for Site<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.ast
    }
}

/// The declarations of a long form, in the order of the model's lists.
#[derive(Default)]
struct Sites<'a> {
    entities: Vec<Site<'a, ast::Entity>>,
    types: Vec<Site<'a, ast::DefinedType>>,
    functions: Vec<Site<'a, ast::Algorithm>>,
    rules: Vec<Site<'a, ast::Algorithm>>,
    constants: Vec<Site<'a, ast::Variables>>,
    constraints: Vec<Site<'a, ast::SubtypeConstraint>>,
}

/// Builds one long form.
struct Resolver<'a> {
    schema: model::Schema,
    /// Indexed by [`BlockId`].
    units: Vec<Unit<'a>>,
    /// The files of a user's own rules. They are no blocks of the schema.
    user_units: Vec<Unit<'a>>,
    /// The scopes of the blocks and of those files.
    outermost_scopes: Vec<ScopeId>,
    /// Those of the blocks first, in their order, and then those of the algorithms.
    scopes: Vec<Scope<'a>>,
    sites: Sites<'a>,
    members: Members<'a>,
    /// The enumerations that have an item, with its position, by the item's key and by id.
    items: FxHashMap<&'a str, Vec<(TypeId, usize)>>,
    /// The selects to which another schema may add, directly or through a member.
    extensible_selects: FxHashSet<TypeId>,
    reporter: &'a Reporter,
    steps: Cell<usize>,
}

/// Resolves files that have no syntax errors.
pub(crate) fn resolve(
    sources: &[Source],
    files: &[ast::File],
    roots: Roots<'_>,
) -> (Vec<model::Schema>, Vec<Diagnostic>) {
    let texts: Vec<_> = (sources.iter().zip(files))
        .map(|(source, file)| Text::new(source, &file.remarks))
        .collect();
    let (user_units, units): (Vec<_>, Vec<_>) = (files.iter().zip(&texts))
        .flat_map(|(file, text)| file.schemas.iter().map(move |ast| Unit { ast, text }))
        .partition(|unit| unit.text.source.is_rules());
    let reporter = Reporter::new(&units);
    let mut schemas: Vec<_> = long_forms::long_forms(&units, roots, &reporter)
        .into_iter()
        .map(|long_form| Resolver::run(long_form, &user_units, &reporter))
        .collect();
    let diagnostics = reporter.finish();
    if diagnostics.iter().any(Diagnostic::is_fatal) {
        schemas.clear();
    }
    (schemas, diagnostics)
}

impl<'a> Resolver<'a> {
    fn run(
        long_form: LongForm<'a>,
        user_units: &[Unit<'a>],
        reporter: &'a Reporter,
    ) -> model::Schema {
        let mut resolver = Self {
            schema: model::Schema::default(),
            user_units: if long_form.is_outermost { user_units.to_vec() } else { Vec::new() },
            outermost_scopes: (0..long_form.units.len()).map(ScopeId).collect(),
            units: long_form.units,
            scopes: Vec::new(),
            sites: Sites::default(),
            members: Members::default(),
            items: FxHashMap::default(),
            extensible_selects: FxHashSet::default(),
            reporter,
            steps: Cell::new(0),
        };
        resolver.declare_blocks(long_form.roots);
        resolver.resolve_imports();
        let constrained = resolver.declare_user_rules();
        resolver.resolve_inheritance();
        resolver.resolve_defined_types();
        resolver.resolve_subtype_constraints();
        resolver.resolve_attributes();
        resolver.resolve_signatures();

        resolver.resolve_bounds();
        resolver.resolve_rules();
        resolver.resolve_user_rules(&constrained);
        resolver.resolve_constants();
        resolver.resolve_algorithms();
        resolver.resolve_interfacing();
        resolver.schema
    }

    fn block(&self, scope: ScopeId) -> BlockId {
        self.scopes[scope.0].block
    }

    fn unit(&self, scope: ScopeId) -> Unit<'a> {
        match self.scopes[scope.0].user_unit {
            Some(number) => self.user_units[number],
            None => self.units[self.block(scope).0],
        }
    }

    fn place(&self, scope: ScopeId, span: Span) -> Place {
        self.unit(scope).place(span)
    }

    fn report(&self, diagnostic: Diagnostic) {
        self.reporter.push(diagnostic);
    }

    fn error(&self, scope: ScopeId, span: Span, message: String) {
        self.report(Diagnostic::error(self.place(scope, span), message));
    }

    fn warn(&self, scope: ScopeId, span: Span, message: String) {
        self.report(Diagnostic::warning(self.place(scope, span), message));
    }

    /// Accounts for work that can grow faster than the text, and says whether it may be done.
    fn spend(&self, steps: usize) -> bool {
        let spent = self.steps.get();
        if spent > MAX_STEPS {
            return false;
        }
        self.steps.set(spent + steps);
        if spent + steps > MAX_STEPS {
            let root = self.units[0];
            let name = &root.ast.name;
            let message =
                format!("`{name}` is too intricate: resolving it takes over {MAX_STEPS} steps");
            self.report(Diagnostic::error(root.place(name.span), message));
        }
        true
    }
}
