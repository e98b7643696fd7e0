//! Compiles rules, functions and derived attributes to Rust functions.
//!
//! Names, attributes, items and type tests are resolved here. Numbers and logicals get Rust types
//! of their own; everything else is a `Value`, which works on damaged and complex instances too.

mod assignment;
mod built_in;
mod calls;
mod code;
mod coerce;
mod expression;
mod operator;
mod scope;
mod statement;
mod type_test;

pub(crate) use calls::{CallGraph, count_rules, procedures_called, settling_references};
use code::{Code, Form};
use expressgen_schema::model::{ConstantId, Expr, FunctionId, Named, Origin, Type};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use scope::Scope;

use crate::markdown::{code_block, escape, paragraphs};
use crate::module::Module;
use crate::names::snake;
use crate::unit::Unit;

fn doc(origin: &Origin) -> String {
    paragraphs([origin.remark.as_deref().map(escape), Some(code_block(&origin.source))])
}

pub(crate) fn where_rule(unit: &Unit<'_>, name: &Ident, condition: &Expr) -> TokenStream {
    let body = Scope::with_self(unit).expr(condition).into_form(Form::Truth);
    quote!(fn #name(this: &Value<'_>) -> Truth { #body })
}

pub(crate) fn derivation(unit: &Unit<'_>, name: &Ident, value: &Expr, ty: &Type) -> TokenStream {
    let body = Scope::with_self(unit).assigned(value, ty).into_form(Form::Value);
    quote!(fn #name<'m>(this: &Value<'m>) -> Value<'m> { #body })
}

/// A closure that computes a bound from the instance.
pub(crate) fn bound(unit: &Unit<'_>, bound: &Expr) -> TokenStream {
    let body = Scope::with_self(unit).expr(bound).into_form(Form::Integer);
    quote!(|this| #body)
}

/// Returns `unset` from a function that has recursed too deeply.
fn recursion_guard(unset: Option<Code>) -> TokenStream {
    quote!(let Some(_frame) = rt::enter() else { return #unset };)
}

pub(crate) fn constant(unit: &Unit<'_>, id: ConstantId, module: &mut Module) {
    let (constant, name) = (&unit.schema[id], &unit.names.constants[id.0]);
    let form = Form::of(unit, &constant.ty);
    let guard = unit.calls.is_constant_recursive(id).then(|| recursion_guard(Some(form.unset())));
    let (value, result) = (
        Scope::new(unit).assigned(&constant.value, &constant.ty).into_form(form),
        form.rust_type(),
    );
    let lifetime = (form == Form::Value).then(|| quote!(<'m>));
    module.define(name);
    module.push(
        doc(&constant.origin),
        quote!(pub(crate) fn #name #lifetime() -> #result { #guard #value }),
    );
}

pub(crate) fn function(unit: &Unit<'_>, id: FunctionId, module: &mut Module) {
    let (function, name) = (&unit.schema[id], &unit.names.functions[id.0]);
    let mut scope = Scope::for_body(unit, &function.body, function.result.as_ref());
    let (parameters, copies): (Vec<_>, TokenStream) =
        function.parameters.iter().map(|parameter| scope.parameter(parameter)).unzip();
    let form = function.result.as_ref().map(|ty| Form::of(unit, ty));
    let guard = unit.calls.is_recursive(id).then(|| recursion_guard(form.map(Form::unset)));
    let (locals, body) =
        (scope.locals(&function.body), scope.function_body(&function.body.statements));

    let mut forms = function
        .parameters
        .iter()
        .map(|parameter| Form::of(unit, &parameter.variable.ty))
        .chain(form);
    let lifetime = forms.any(|form| form == Form::Value).then(|| quote!(<'m>));
    let result = form.map(Form::rust_type).map(|ty| quote!(-> #ty));
    module.define(name);
    module.push(
        doc(&function.origin),
        quote! {
            pub(crate) fn #name #lifetime(#(#parameters),*) #result { #guard #copies #locals #body }
        },
    );
}

pub(crate) fn global_rule(unit: &Unit<'_>, index: usize, module: &mut Module) {
    let (rule, name) = (&unit.schema.rules[index], &unit.names.rules[index]);
    let mut scope = Scope::for_body(unit, &rule.body, None);
    let mut populations = TokenStream::new();
    for entity in calls::populations_used(rule) {
        let variable = scope.bind_population(entity, snake(&unit.schema[entity].origin.name));
        let id = unit.type_id(Named::Entity(entity));
        populations.extend(quote!(let #variable = run.population(#id);));
    }
    let (locals, body) = (scope.locals(&rule.body), scope.block(&rule.body.statements));
    let requirements = rule.where_rules.iter().map(|rule| {
        let (label, text, condition) =
            (&rule.label, &rule.source, scope.expr(&rule.condition).into_form(Form::Truth));
        quote!(run.require(#label, #text, || #condition);)
    });
    module.define(name);
    module.push(doc(&rule.origin), quote! {
        pub(crate) fn #name(run: &mut rt::GlobalRun<'_>) { #populations #locals #body #(#requirements)* }
    });
}
