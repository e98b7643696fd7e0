//! Prints the rule IR as Rust functions.
//!
//! What is decided here is only how Rust spells it: names, borrows, parentheses, and which
//! conversions `Into` can make unseen.

mod code;
mod instruction;
mod operation;
mod paths;
mod scope;
mod term;

use expressgen_schema::lower::ir::{Blame, Constant, Formula, Function, GlobalRule, Repr, Slot};
use expressgen_schema::model::Named;

use crate::syntax::Syntax;
use crate::unit::Unit;
use code::{Code, Form};
use scope::Scope;

fn formula(unit: &Unit<'_>, formula: &Formula) -> Vec<Syntax> {
    let mut scope = Scope::new(unit, &formula.variables);
    let body = scope.value(&formula.value);
    scope.finish(body)
}

pub(crate) fn where_rule(unit: &Unit<'_>, name: &str, condition: &Formula) -> Syntax {
    Syntax::block(format!("fn {name}(this: &Value<'_>) -> Truth"), formula(unit, condition))
}

pub(crate) fn derivation(unit: &Unit<'_>, name: &str, value: &Formula) -> Syntax {
    Syntax::block(format!("fn {name}<'m>(this: &Value<'m>) -> Value<'m>"), formula(unit, value))
}

/// A closure that computes a bound from the instance.
pub(crate) fn bound(unit: &Unit<'_>, bound: &Formula) -> Syntax {
    Syntax::closure("this", formula(unit, bound))
}

/// Returns `?` from a function that has recursed too deeply.
fn recursion_guard(result: Option<Form>) -> Syntax {
    const START: &str = "let Some(_frame) = rt::enter() else { return ";
    match result {
        Some(form) => form.unset().syntax.between(START, " };"),
        None => format!("{START}}};").into(),
    }
}

pub(crate) fn constant(unit: &Unit<'_>, name: &str, constant: &Constant) -> Syntax {
    let form = Form::from(constant.formula.value.repr);
    let mut scope = Scope::new(unit, &constant.formula.variables);
    let mut body = scope.value(&constant.formula.value);
    if constant.is_remembered {
        let remembered = format!("{}.constant", scope.memo());
        body = vec![Syntax::call(&remembered, [Syntax::closure("", body)])];
    }
    body.splice(..0, constant.is_recursive.then(|| recursion_guard(Some(form))));
    let (generics, result) = (if form == Form::Value { "<'m>" } else { "" }, form.rust_type("'m"));
    Syntax::block(format!("pub(crate) fn {name}{generics}() -> {result}"), scope.finish(body))
}

pub(crate) fn function(unit: &Unit<'_>, name: &str, function: &Function) -> Syntax {
    // One value that is only looked at needs no name for its lifetime.
    let values = function.parameters().iter().filter(|it| it.repr == Repr::Value);
    let is_named = function.result == Some(Repr::Value) || values.count() > 1;
    let (generics, lifetime) = if is_named { ("<'m>", "'m") } else { ("", "'_") };

    let mut scope = Scope::new(unit, &function.variables);
    let slots = (0..function.parameters().len()).map(Slot);
    let (parameters, copies): (Vec<_>, Vec<_>) =
        slots.clone().map(|slot| scope.parameter(slot, lifetime)).unzip();
    let form = function.result.map(Form::from);
    let mut body = Vec::from_iter(function.is_recursive.then(|| recursion_guard(form)));
    body.extend(copies.into_iter().flatten().chain(scope.function_body(&function.body)));
    if function.is_remembered {
        let remembered = format!("{}.of", scope.memo());
        let arguments = Syntax::slice(slots.map(|slot| scope.name(slot).into()));
        body = vec![Syntax::call(&remembered, [arguments, Syntax::closure("", body)])];
    }

    let result = form.map(|it| format!(" -> {}", it.rust_type(lifetime))).unwrap_or_default();
    let head = Syntax::call(&format!("pub(crate) fn {name}{generics}"), parameters).before(result);
    Syntax::block(head, scope.finish(body))
}

pub(crate) fn global_rule(unit: &Unit<'_>, name: &str, rule: &GlobalRule) -> Syntax {
    let (mut scope, mut body) = (Scope::new(unit, &rule.variables), Vec::new());
    for &(slot, entity) in &rule.populations {
        let population = Syntax::call("run.population", [unit.type_id(Named::Entity(entity))]);
        body.push(population.between(format!("let {} = ", scope.bind(slot)), ";"));
    }
    body.extend(scope.block(&rule.body));
    for requirement in &rule.requirements {
        let (function, terms) = match &requirement.blame {
            Blame::Nobody => ("run.require", vec![&requirement.condition]),
            Blame::Exactly(query) => ("run.require_none", vec![query]),
            Blame::Also(culprits) => {
                ("run.require_blaming", vec![&requirement.condition, culprits])
            }
        };
        let texts = [&requirement.label, &requirement.text].map(|text| Syntax::string(text));
        let closures = terms.into_iter().map(|term| scope.closure(&[], term));
        body.push(Syntax::call(function, texts.into_iter().chain(closures)).before(";"));
    }
    Syntax::block(format!("pub(crate) fn {name}(run: &mut rt::GlobalRun<'_>)"), scope.finish(body))
}
