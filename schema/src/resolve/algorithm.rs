//! Functions, procedures and global rules, with the algorithms nested in them.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::Context;
use super::scope::ScopeId;
use super::{Resolver, Site, graph};
use crate::ast::{self, AlgorithmKind};
use crate::model::{
    Body, Expr, ExprKind, FunctionId, Local, Parameter, Type, Variable, VariableId, WhereRule,
};

/// The variables that nested algorithms take from enclosing ones.
///
/// Calls must pass them, but they are only known once every body has been seen. So an algorithm
/// that has any is resolved twice, and its variables get the same ids both times.
#[derive(Default)]
pub struct Captures {
    settled: BTreeMap<FunctionId, BTreeSet<VariableId>>,
    uses: Vec<(FunctionId, VariableId)>,
    callers: FxHashMap<FunctionId, Vec<FunctionId>>,
    changed: FxHashSet<VariableId>,
}

impl Captures {
    pub fn note_use(&mut self, function: FunctionId, variable: VariableId) {
        self.uses.push((function, variable));
    }

    pub fn note_change(&mut self, variable: VariableId) {
        self.changed.insert(variable);
    }

    pub fn note_call(&mut self, caller: Option<FunctionId>, callee: FunctionId) {
        self.callers.entry(callee).or_default().extend(caller);
    }

    pub fn of(&self, function: FunctionId) -> Vec<VariableId> {
        self.settled.get(&function).into_iter().flatten().copied().collect()
    }
}

/// A function's parameters and body. They replace its signature once all calls are resolved.
type Definition = (FunctionId, Vec<Parameter>, Option<Type>, Body);

impl<'a> Resolver<'a> {
    /// The types of constants, parameters and results, and the populations of rules.
    pub fn resolve_signatures(&mut self) {
        for (id, site) in self.sites.constants.iter().enumerate() {
            self.schema.constants[id].ty = self.shape(site.scope, &site.ty, false);
        }
        for (id, site) in self.sites.functions.iter().enumerate() {
            let mut parameters = Vec::new();
            for group in &site.parameters {
                let ty = self.shape(site.scope, &group.ty, false);
                for name in &group.names {
                    let variable = Variable {
                        id: VariableId(parameters.len()),
                        name: name.text.clone(),
                        ty: ty.clone(),
                    };
                    let is_var = group.is_var && matches!(site.kind, AlgorithmKind::Procedure);
                    parameters.push(Parameter { variable, is_var });
                }
            }
            self.schema.functions[id].parameters = parameters;
            if let AlgorithmKind::Function(result) = &site.kind {
                self.schema.functions[id].result = Some(self.shape(site.scope, result, false));
            }
        }
        for (id, site) in self.sites.rules.iter().enumerate() {
            if let AlgorithmKind::Rule(names) = &site.kind {
                let entities = names.iter().filter_map(|it| self.expect_entity(site.scope, it));
                self.schema.rules[id].populations = entities.collect();
            }
        }
    }

    pub fn resolve_algorithms(&mut self) {
        let mut definitions = Vec::new();
        for scope in &self.outermost_scopes {
            for &id in &self.scopes[scope.0].functions {
                let scope = self.sites.functions[id.0].scope;
                definitions.extend(self.with_captures(scope, |context| {
                    let mut family = Vec::new();
                    context.function(id, &mut family);
                    family
                }));
            }
        }
        for (id, site) in self.sites.rules.iter().copied().enumerate() {
            let (family, body, where_rules) = self.global_rule(id, site);
            definitions.extend(family);
            self.schema.rules[id].body = body;
            self.schema.rules[id].where_rules = where_rules;
        }
        for (id, parameters, result, body) in definitions {
            let function = &mut self.schema.functions[id.0];
            (function.parameters, function.result, function.body) = (parameters, result, body);
        }
    }

    fn global_rule(
        &self,
        id: usize,
        site: Site<'a, ast::Algorithm>,
    ) -> (Vec<Definition>, Body, Vec<WhereRule>) {
        self.with_captures(site.scope, |context| {
            context.populations = Some(&self.schema.rules[id].populations);
            let mut family = Vec::new();
            let body = context.body(site.ast, &mut family);
            let where_rules = context.where_rules(&site.name, site.span, &site.ast.where_rules);
            (family, body, where_rules)
        })
    }

    fn with_captures<'r, T>(
        &'r self,
        scope: ScopeId,
        resolve: impl Fn(&mut Context<'r, 'a>) -> T,
    ) -> T {
        let mut first = Context::new(self, scope, None);
        let resolved = resolve(&mut first);
        let mut captures = first.captures;
        if captures.uses.is_empty() {
            return resolved;
        }
        // A caller needs what its callee does, unless the variable is its own.
        while let Some((function, variable)) = captures.uses.pop() {
            if first.variables[variable.0].owner != Some(function)
                && captures.settled.entry(function).or_default().insert(variable)
                && let Some(callers) = captures.callers.get(&function)
                && self.spend(callers.len())
            {
                captures.uses.extend(callers.iter().map(|&caller| (caller, variable)));
            }
        }
        let mut second = Context::new(self, scope, None);
        second.captures = captures;
        resolve(&mut second)
    }
}

impl<'a> Context<'_, 'a> {
    /// Adds the definition of a function, and those of the ones nested in it, to `family`.
    fn function(&mut self, id: FunctionId, family: &mut Vec<Definition>) {
        let site = self.resolver.sites.functions[id.0];
        let signature = &self.resolver.schema[id];
        let outer = (self.scope, self.function);
        (self.scope, self.function) = (site.scope, Some(id));
        self.nested(|context| {
            let mut parameters = context.parameters(site.ast, &signature.parameters);
            let mut result = signature.result.clone();
            if let (AlgorithmKind::Function(ty), Some(shape)) = (&site.ast.kind, &signature.result)
            {
                result = context.computed_type(ty, shape).or(result);
            }
            parameters.extend(context.captures.of(id).into_iter().map(|captured| {
                let declared = &context.variables[captured.0];
                Parameter {
                    variable: Variable { ty: declared.shape.clone(), ..declared.variable.clone() },
                    is_var: result.is_none() && context.captures.changed.contains(&captured),
                }
            }));
            let body = context.body(site.ast, family);
            family.push((id, parameters, result, body));
        });
        (self.scope, self.function) = outer;
    }

    fn parameters(&mut self, ast: &'a ast::Algorithm, signature: &[Parameter]) -> Vec<Parameter> {
        let first = self.variables.len();
        let names = ast.parameters.iter().flat_map(|group| &group.names);
        for (name, parameter) in names.zip(signature) {
            self.declare(name, parameter.variable.ty.clone(), true);
        }
        self.compute_types(first, &ast.parameters);
        (self.variables[first..].iter().zip(signature))
            .map(|(declared, parameter)| Parameter {
                variable: declared.variable.clone(),
                is_var: parameter.is_var,
            })
            .collect()
    }

    /// Completes the types of the variables from `first` on, whose bounds may use each other.
    fn compute_types(
        &mut self,
        first: usize,
        groups: impl IntoIterator<Item = &'a ast::Variables>,
    ) {
        let mut types = Vec::new();
        for group in groups {
            let shape = self.variables[first + types.len()].shape.clone();
            let ty = self.computed_type(&group.ty, &shape).unwrap_or(shape);
            types.extend(std::iter::repeat_n(ty, group.names.len()));
        }
        for (declared, ty) in self.variables[first..].iter_mut().zip(types) {
            declared.variable.ty = ty;
        }
    }

    fn body(&mut self, ast: &'a ast::Algorithm, family: &mut Vec<Definition>) -> Body {
        self.check_variable_names(ast);
        let locals = self.locals(ast);
        for &nested in &self.resolver.scopes[self.scope.0].functions {
            self.function(nested, family);
        }
        Body { locals, statements: self.statements(&ast.statements) }
    }

    fn check_variable_names(&self, ast: &ast::Algorithm) {
        let groups = ast.parameters.iter().chain(&ast.constants).chain(&ast.locals);
        let mut seen = FxHashMap::default();
        for name in groups.flat_map(|group| &group.names) {
            if let Some(first) = seen.insert(&name.key, name.span) {
                let error = self.resolver.duplicate(self.scope, name, first);
                self.resolver.report(error.in_rule(true));
            }
        }
    }

    fn locals(&mut self, ast: &'a ast::Algorithm) -> Vec<Local> {
        let first = self.variables.len();
        for (groups, is_assignable) in [(&ast.constants, false), (&ast.locals, true)] {
            for group in groups {
                let shape = self.resolver.shape(self.scope, &group.ty, true);
                for name in &group.names {
                    self.declare(name, shape.clone(), is_assignable);
                }
            }
        }
        let groups = ast.constants.iter().chain(&ast.locals);
        self.compute_types(first, groups.clone());

        let mut locals = Vec::new();
        for group in groups.clone() {
            let ty = self.variables[first + locals.len()].shape.clone();
            let initial =
                group.value.as_ref().map(|it| self.assigned(it, &ty, "the initial value"));
            for _ in &group.names {
                let variable = self.variables[first + locals.len()].variable.clone();
                locals.push(Local { variable, initial: initial.clone() });
            }
        }
        self.in_dependency_order(locals, first, groups.flat_map(|group| &group.names).collect())
    }

    fn in_dependency_order(
        &mut self,
        mut locals: Vec<Local>,
        first: usize,
        names: Vec<&ast::Name>,
    ) -> Vec<Local> {
        let ids = first..first + locals.len();
        let dependencies: Vec<_> = (locals.iter())
            .map(|local| {
                let mut used = Vec::new();
                let mut note = |expr: &Expr| match expr.kind {
                    ExprKind::Variable(id) if ids.contains(&id.0) => used.push(id.0 - first),
                    _ => {}
                };
                local.variable.ty.visit(&mut note);
                local.initial.iter().for_each(|it| it.visit(&mut note));
                used
            })
            .collect();
        let sorted = graph::sort(&dependencies);
        for (position, _) in sorted.cycles {
            let name = names[position];
            let slip = self.error(name.span, format!("`{name}` is defined in terms of itself"));
            let declared = &mut self.variables[first + position];
            declared.variable.ty = declared.shape.clone();
            locals[position] =
                Local { variable: declared.variable.clone(), initial: Some(slip.into()) };
        }
        let mut locals: Vec<_> = locals.into_iter().map(Some).collect();
        sorted.order.iter().filter_map(|&it| locals[it].take()).collect()
    }
}
