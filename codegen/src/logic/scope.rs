//! The variables in reach while one Rust function is written.

use std::collections::{HashMap, HashSet};

use expressgen_schema::model::{
    AggregateKind, Body, EntityId, Expr, ExprKind, Parameter, Statement, Type, Variable, VariableId,
};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::{Code, Form};
use crate::names::{Namespace, snake};
use crate::unit::Unit;

pub(super) struct Scope<'u, 'a> {
    pub unit: &'u Unit<'a>,
    pub has_self: bool,
    /// The function's result type.
    pub result: Option<&'u Type>,
    pub variables: HashMap<VariableId, Code>,
    pub populations: HashMap<EntityId, Ident>,
    /// The local variables that no statement so far has given a value.
    pub unassigned: HashSet<VariableId>,
    /// The parameters and locals, whose types' bounds can be evaluated here.
    pub declared: HashSet<VariableId>,
    /// For each loop around the current statement, its `UNTIL` test.
    pub loops: Vec<Option<TokenStream>>,
    /// The expressions that were evaluated ahead of a query, each with its variable.
    pub hoisted: Vec<(*const Expr, Ident)>,
    pub names: Namespace<'u>,
    changed: HashSet<VariableId>,
}

/// The variable under the qualifiers of an assignment's target.
pub(super) fn root_variable(target: &Expr) -> Option<VariableId> {
    match &target.kind {
        ExprKind::Variable(id) => Some(*id),
        ExprKind::Attribute(inner, _)
        | ExprKind::AttributeByName(inner, _)
        | ExprKind::Group(inner, _)
        | ExprKind::Index(inner, _) => root_variable(inner),
        _ => None,
    }
}

pub(super) fn mentions(expr: &Expr, variable: VariableId) -> bool {
    let mut found = false;
    expr.visit(&mut |part| found |= matches!(part.kind, ExprKind::Variable(id) if id == variable));
    found
}

impl<'u, 'a> Scope<'u, 'a> {
    pub fn new(unit: &'u Unit<'a>) -> Self {
        Self {
            unit,
            has_self: false,
            result: None,
            variables: HashMap::new(),
            populations: HashMap::new(),
            unassigned: HashSet::new(),
            declared: HashSet::new(),
            loops: Vec::new(),
            hoisted: Vec::new(),
            names: Namespace::inside(&unit.names.callables, &["this", "run"]),
            changed: HashSet::new(),
        }
    }

    pub fn with_self(unit: &'u Unit<'a>) -> Self {
        Self { has_self: true, ..Self::new(unit) }
    }

    pub fn for_body(unit: &'u Unit<'a>, body: &Body, result: Option<&'u Type>) -> Self {
        let mut changed = HashSet::new();
        body.visit_statements(&mut |statement| match statement {
            Statement::Assign { target, .. }
            | Statement::Insert { list: target, .. }
            | Statement::Remove { list: target, .. } => {
                changed.extend(root_variable(target));
            }
            Statement::Call(id, arguments) => {
                let passed = unit.schema[*id]
                    .parameters
                    .iter()
                    .zip(arguments)
                    .filter(|(parameter, _)| parameter.is_var);
                changed.extend(passed.filter_map(|(_, argument)| root_variable(argument)));
            }
            _ => {}
        });
        Self { result, changed, ..Self::new(unit) }
    }

    pub fn bind(&mut self, variable: &Variable, form: Form) -> Ident {
        let name = self.names.claim(snake(&variable.name));
        self.variables.insert(variable.id, Code::new(name.to_token_stream(), form));
        name
    }

    /// Binds a query variable or loop counter for as long as `inside` runs.
    pub fn with_variable<T>(
        &mut self,
        variable: &Variable,
        form: Form,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> (Ident, T) {
        let name = self.bind(variable, form);
        let result = inside(self);
        self.variables.remove(&variable.id);
        self.names.release(&name);
        (name, result)
    }

    pub fn bind_population(&mut self, entity: EntityId, name: String) -> Ident {
        let name = self.names.claim(name);
        self.populations.insert(entity, name.clone());
        name
    }

    /// The Rust parameter, and the statement that copies it if the function changes it.
    pub fn parameter(&mut self, parameter: &Parameter) -> (TokenStream, TokenStream) {
        let variable = &parameter.variable;
        let form = Form::of(self.unit, &variable.ty);
        let (ty, is_changed) = (form.rust_type(), self.changed.contains(&variable.id));
        let is_owned = is_changed || parameter.is_var;
        let held = match form {
            Form::Value if is_owned => Form::Place,
            Form::Value => Form::Borrowed,
            scalar => scalar,
        };
        let name = self.bind(variable, held);
        self.declared.insert(variable.id);
        if parameter.is_var {
            self.variables
                .insert(variable.id, Code::new(quote!(#name), held).prefix(quote!(*), held));
            return (quote!(#name: &mut #ty), quote!());
        }
        match held {
            Form::Place => (quote!(#name: &#ty), quote!(let mut #name = #name.clone();)),
            Form::Borrowed => (quote!(#name: &#ty), quote!()),
            _ if is_changed => (quote!(mut #name: #ty), quote!()),
            _ => (quote!(#name: #ty), quote!()),
        }
    }

    pub fn locals(&mut self, body: &Body) -> TokenStream {
        let mut statements = TokenStream::new();
        for local in &body.locals {
            let (variable, form) = (&local.variable, Form::of(self.unit, &local.variable.ty));
            let value = match &local.initial {
                Some(initial) => self.assigned(initial, &variable.ty).into_form(form),
                None => {
                    self.unassigned.insert(variable.id);
                    self.empty_array(&variable.ty).unwrap_or_else(|| form.unset())
                }
            };
            let mutable = self.changed.contains(&variable.id).then(|| quote!(mut));
            let name = self.bind(variable, if form == Form::Value { Form::Place } else { form });
            self.declared.insert(variable.id);
            statements.extend(quote!(let #mutable #name = #value;));
        }
        statements
    }

    /// An array has its places as soon as it is declared, so that they can be assigned in any order.
    fn empty_array(&mut self, ty: &Type) -> Option<Code> {
        let Type::Aggregate(of) = self.unit.schema.base_type(ty) else { return None };
        let (low, high) =
            of.lower.as_ref().zip(of.upper.as_ref()).filter(|_| of.kind == AggregateKind::Array)?;
        let [low, high] = [low, high].map(|bound| self.expr(bound).operand(Form::Integer));
        let array = Code::new(quote!(Value::unset_array(#low, #high)), Form::Value);
        Some(match self.empty_array(&of.element) {
            Some(row) => array.call("map", quote!(|_| #row), Form::Value),
            None => array,
        })
    }
}
