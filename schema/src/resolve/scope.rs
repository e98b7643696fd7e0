//! Gives each declaration its id, and finds it again by name.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::text::Subject;
use super::{Resolver, Site};
use crate::Diagnostic;
use crate::ast::{self, Name, Span};
use crate::model::{
    Block, BlockId, Body, Constant, ConstantId, DefinedType, Entity, EntityId, Expr, Function,
    FunctionId, GlobalRule, Named, Origin, Type, TypeId, Underlying,
};

/// A position in [`Resolver::scopes`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ScopeId(pub usize);

/// The names that a schema or an algorithm declares, or imports one by one. Variables are not among
/// them.
pub struct Scope<'a> {
    pub block: BlockId,
    /// The position among [`Resolver::user_units`] of its file, if that is one of them.
    pub user_unit: Option<usize>,
    pub parent: Option<ScopeId>,
    pub names: FxHashMap<&'a str, Binding<'a>>,
    /// The functions and procedures that are declared directly in it.
    pub functions: Vec<FunctionId>,
    /// Whether it imports all of a schema that was not given, and so may have any name.
    pub is_open: bool,
}

/// What a name stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Symbol {
    Named(Named),
    Function(FunctionId),
    Constant(ConstantId),
    Rule,
    SubtypeConstraint,
    /// An import that failed and has been reported.
    Missing,
}

impl Symbol {
    pub fn description(self) -> &'static str {
        match self {
            Self::Named(Named::Entity(_)) => "an entity",
            Self::Named(Named::Type(_)) => "a type",
            Self::Function(_) => "a function or procedure",
            Self::Constant(_) => "a constant",
            Self::Rule => "a rule",
            Self::SubtypeConstraint => "a subtype constraint",
            Self::Missing => "unknown",
        }
    }
}

#[derive(Clone, Copy)]
pub struct Binding<'a> {
    pub symbol: Symbol,
    /// The declaration or import that introduces the name, and the scope in which that stands.
    pub name: &'a Name,
    pub scope: ScopeId,
    /// Whether an import of the whole schema takes it along: all but what is `REFERENCE`d.
    pub is_exported: bool,
}

/// What a place in a declaration must name.
#[derive(Clone, Copy)]
pub enum Wanted {
    Entity,
    Type,
    EntityOrType,
    Function,
}

impl Wanted {
    fn admits(self, symbol: Symbol) -> bool {
        matches!(
            (self, symbol),
            (Self::Entity, Symbol::Named(Named::Entity(_)))
                | (Self::Type, Symbol::Named(Named::Type(_)))
                | (Self::EntityOrType, Symbol::Named(_))
                | (Self::Function, Symbol::Function(_))
        )
    }

    fn description(self) -> &'static str {
        match self {
            Self::Entity => "an entity",
            Self::Type => "a defined type",
            Self::EntityOrType => "a type or an entity",
            Self::Function => "a function or procedure",
        }
    }
}

impl<'a> Resolver<'a> {
    pub fn declare_blocks(&mut self, roots: usize) {
        for position in 0..self.units.len() {
            self.new_scope(BlockId(position), None);
        }
        for (position, unit) in self.units.clone().into_iter().enumerate() {
            let remark = unit.text.remark(&Subject {
                owners: &[],
                within: Span::new(0, unit.ast.span.end),
                name: Some(&unit.ast.name),
                span: unit.ast.span,
            });
            self.schema.blocks.push(Block {
                name: unit.ast.name.text.clone(),
                version: unit.ast.version.clone(),
                remark: remark.filter(|_| !unit.ast.is_fragment),
                is_root: position < roots,
            });
            for constant in &unit.ast.constants {
                self.declare_constant(ScopeId(position), constant);
            }
            self.declare_all(ScopeId(position), &unit.ast.declarations);
        }
    }

    pub fn new_scope(&mut self, block: BlockId, parent: Option<ScopeId>) -> ScopeId {
        self.scopes.push(Scope {
            block,
            user_unit: parent.and_then(|parent| self.scopes[parent.0].user_unit),
            parent,
            names: FxHashMap::default(),
            functions: Vec::new(),
            is_open: false,
        });
        ScopeId(self.scopes.len() - 1)
    }

    pub fn declare_all(&mut self, scope: ScopeId, declarations: &'a [ast::Declaration]) {
        for declaration in declarations {
            match declaration {
                ast::Declaration::Entity(ast) => self.declare_entity(scope, ast),
                ast::Declaration::Type(ast) => self.declare_type(scope, ast),
                ast::Declaration::Algorithm(ast) => self.declare_algorithm(scope, ast),
                ast::Declaration::SubtypeConstraint(ast) => {
                    self.bind(scope, &ast.name, Symbol::SubtypeConstraint);
                    self.sites.constraints.push(Site { ast, scope });
                }
            }
        }
    }

    pub fn declare_constant(&mut self, scope: ScopeId, ast: &'a ast::Variables) {
        let id = ConstantId(self.sites.constants.len());
        self.bind(scope, &ast.names[0], Symbol::Constant(id));
        self.sites.constants.push(Site { ast, scope });
        self.schema.constants.push(Constant {
            origin: self.origin(scope, &ast.names[0], ast.span),
            ty: Type::Generic,
            value: Expr::indeterminate(),
        });
    }

    fn declare_entity(&mut self, scope: ScopeId, ast: &'a ast::Entity) {
        let id = EntityId(self.sites.entities.len());
        self.bind(scope, &ast.name, Symbol::Named(Named::Entity(id)));
        self.sites.entities.push(Site { ast, scope });
        self.schema.entities.push(Entity {
            origin: self.origin(scope, &ast.name, ast.span),
            is_abstract: ast.is_abstract,
            supertypes: Vec::new(),
            subtypes: Vec::new(),
            lineage: Vec::new(),
            attributes: Vec::new(),
            redeclarations: Vec::new(),
            unique_rules: Vec::new(),
            where_rules: Vec::new(),
        });
    }

    fn declare_type(&mut self, scope: ScopeId, ast: &'a ast::DefinedType) {
        let id = TypeId(self.sites.types.len());
        self.bind(scope, &ast.name, Symbol::Named(Named::Type(id)));
        self.sites.types.push(Site { ast, scope });
        self.schema.types.push(DefinedType {
            origin: self.origin(scope, &ast.name, ast.span),
            underlying: Underlying::Type(Type::Generic),
            where_rules: Vec::new(),
        });
    }

    fn declare_algorithm(&mut self, outer: ScopeId, ast: &'a ast::Algorithm) {
        let origin = self.origin(outer, &ast.name, ast.span);
        let scope = self.new_scope(origin.block, Some(outer));
        if let ast::AlgorithmKind::Rule(_) = ast.kind {
            self.bind(outer, &ast.name, Symbol::Rule);
            self.sites.rules.push(Site { ast, scope });
            self.schema.rules.push(GlobalRule {
                origin,
                populations: Vec::new(),
                body: Body::default(),
                where_rules: Vec::new(),
            });
        } else {
            let id = FunctionId(self.sites.functions.len());
            self.bind(outer, &ast.name, Symbol::Function(id));
            self.scopes[outer.0].functions.push(id);
            self.sites.functions.push(Site { ast, scope });
            self.schema.functions.push(Function {
                origin,
                parameters: Vec::new(),
                result: None,
                body: Body::default(),
            });
        }
        self.declare_all(scope, &ast.declarations);
    }

    fn origin(&self, scope: ScopeId, name: &Name, span: Span) -> Origin {
        let unit = self.unit(scope);
        Origin {
            name: name.text.clone(),
            block: self.block(scope),
            is_interfaced: true,
            source: unit.text.excerpt(span),
            remark: unit.text.remark(&Subject {
                owners: &[&unit.ast.name],
                within: unit.ast.span,
                name: Some(name),
                span,
            }),
        }
    }

    fn bind(&mut self, scope: ScopeId, name: &'a Name, symbol: Symbol) {
        match self.scopes[scope.0].names.entry(&name.key) {
            Entry::Vacant(entry) => {
                entry.insert(Binding { symbol, name, scope, is_exported: true });
            }
            Entry::Occupied(entry) => {
                let first = entry.get().name.span;
                self.report(self.duplicate(scope, name, first));
            }
        }
    }

    pub fn duplicate(&self, scope: ScopeId, name: &Name, first: Span) -> Diagnostic {
        let message = format!("`{name}` is declared twice");
        Diagnostic::error(self.place(scope, name.span), message)
            .with_related(self.place(scope, first), "first declared here")
    }

    /// The scope and those around it, from the inside.
    fn enclosing(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |scope| self.scopes[scope.0].parent)
    }

    pub fn lookup(&self, scope: ScopeId, name: &Name) -> Option<Symbol> {
        let own = |it: ScopeId| self.scopes[it.0].names.get(name.key.as_str());
        if let Some(binding) = self.enclosing(scope).find_map(own) {
            return Some(binding.symbol);
        }
        let mut imported = self.imported_whole(self.block(scope).0, &name.key);
        let symbol = imported.next()?.symbol;
        if let Some(rival) = imported.find(|it| it.symbol != symbol) {
            let message = format!("`{name}` is imported from two schemas, with two meanings");
            self.report(
                Diagnostic::error(self.place(scope, name.span), message)
                    .with_related(self.place(rival.scope, rival.name.span), "one of them is this")
                    .with_help("import the one that is meant by name".to_owned()),
            );
        }
        Some(symbol)
    }

    /// The names in scope whose symbols pass `filter`, as spelt.
    pub fn names_in(
        &self,
        scope: ScopeId,
        filter: impl Fn(Symbol) -> bool,
    ) -> impl Iterator<Item = &'a str> {
        (self.enclosing(scope).flat_map(|scope| self.bindings(scope)))
            .filter(move |binding| filter(binding.symbol))
            .map(|binding| binding.name.text.as_str())
    }

    /// Looks up a name that must be of some kind, and reports it when it is not.
    pub fn expect(
        &self,
        scope: ScopeId,
        name: &Name,
        wanted: Wanted,
        is_in_rule: bool,
    ) -> Option<Symbol> {
        match self.lookup(scope, name) {
            Some(symbol) if wanted.admits(symbol) => return Some(symbol),
            Some(Symbol::Missing) => {}
            Some(symbol) => {
                let (found, wanted) = (symbol.description(), wanted.description());
                let message = format!("`{name}` is {found}, but {wanted} is needed here");
                let place = self.place(scope, name.span);
                self.report(Diagnostic::error(place, message).in_rule(is_in_rule));
            }
            None => {
                let candidates = self.names_in(scope, |symbol| wanted.admits(symbol));
                self.undefined(scope, name, candidates, is_in_rule);
            }
        }
        None
    }

    pub fn expect_named(&self, scope: ScopeId, name: &Name, wanted: Wanted) -> Option<Named> {
        match self.expect(scope, name, wanted, false)? {
            Symbol::Named(named) => Some(named),
            _ => None,
        }
    }

    pub fn expect_entity(&self, scope: ScopeId, name: &Name) -> Option<EntityId> {
        match self.expect_named(scope, name, Wanted::Entity)? {
            Named::Entity(id) => Some(id),
            Named::Type(_) => None,
        }
    }

    /// Reports a name that nothing declares; in a fragment, only where it is first met.
    pub fn undefined<'n>(
        &self,
        scope: ScopeId,
        name: &Name,
        candidates: impl IntoIterator<Item = &'n str>,
        is_in_rule: bool,
    ) {
        let place = self.place(scope, name.span);
        let is_fragment = self.unit(scope).ast.is_fragment;
        if self.enclosing(scope).any(|scope| self.scopes[scope.0].is_open)
            || is_fragment && !self.reporter.is_newly_lacking(&place, &name.key)
        {
            return;
        }
        let message = if self.scopes[scope.0].user_unit.is_some() {
            format!("`{name}` is declared neither here nor in `{}`", self.units[0].ast.name)
        } else if is_fragment {
            format!("this fragment lacks a declaration of `{name}`")
        } else {
            format!("`{name}` is not declared")
        };
        let help =
            (self.import_help(scope, name).filter(|_| self.scopes[scope.0].user_unit.is_none()))
                .or_else(|| self.reporter.suggest(&name.text, candidates));
        self.report(Diagnostic::error(place, message).with_help(help).in_rule(is_in_rule));
    }

    fn import_help(&self, scope: ScopeId, name: &Name) -> Option<String> {
        let blocks = &self.scopes[..self.units.len()];
        let binding = blocks.iter().find_map(|it| it.names.get(name.key.as_str()))?;
        let schema = &self.unit(binding.scope).ast.name;
        (self.block(binding.scope) != self.block(scope))
            .then(|| format!("import it with `REFERENCE FROM {schema} ({name});`"))
    }
}
