//! Lowers rules, functions and derived attributes to the IR.
//!
//! Attributes, items, type tests and roles are resolved here, and each operation gets the most
//! specific representation that its operands allow.

mod assignment;
mod built_in;
mod coerce;
mod expression;
mod operator;
mod scope;
mod statement;
mod type_test;

use super::ir::{
    Blame, Constant, Formula, Function, GlobalRule, Instruction, Op, Repr, Requirement, Role, Term,
};
use super::{Context, blame, calls};
use crate::model::{self, ConstantId, Expr, FunctionId, Type};
use scope::Scope;

/// A rule or a bound, which may refer to `SELF`.
pub(super) fn about_self(context: &Context<'_>, expr: &Expr, repr: Repr) -> Formula {
    let mut scope = Scope::with_self(context);
    Formula { value: scope.expr(expr).to(repr), variables: scope.variables }
}

pub(super) fn derivation(context: &Context<'_>, value: &Expr, ty: &Type) -> Formula {
    let mut scope = Scope::with_self(context);
    Formula { value: scope.assigned(value, ty).to(Repr::Value), variables: scope.variables }
}

pub(super) fn constant(context: &Context<'_>, id: ConstantId) -> Constant {
    let (constant, mut scope) = (&context.schema[id], Scope::new(context));
    let value = scope.assigned(&constant.value, &constant.ty).to(scope.repr(&constant.ty));
    let builds = |term: &Term| matches!(term.op, Op::Construct(..) | Op::Call(..));
    Constant {
        name: constant.origin.name.clone(),
        defined_type: match constant.ty {
            Type::Defined(id) if context.schema.select_leaves(&constant.ty).is_none() => Some(id),
            _ => None,
        },
        is_remembered: value.repr == Repr::Value && value.any(&builds),
        formula: Formula { value, variables: scope.variables },
        is_recursive: context.calls.is_constant_recursive(id),
    }
}

pub(super) fn function(context: &Context<'_>, id: FunctionId) -> Function {
    let function = &context.schema[id];
    let mut scope = Scope::for_body(context, &function.body, function.result.as_ref());
    for (position, parameter) in function.parameters.iter().enumerate() {
        let role = if parameter.is_var { Role::VarParameter } else { Role::Parameter };
        let slot = scope.declare(&parameter.variable, role);
        if context.actuals.types.contains(&(id, position)) {
            scope.variables[slot.0].repr = Repr::Value;
        }
    }
    let mut body = scope.body(&function.body);
    let result = function.result.as_ref().map(|ty| scope.repr(ty));
    // A function that runs off its end gives `?`.
    if let Some(repr) = result.filter(|_| !Instruction::ends(&body)) {
        body.push(Instruction::Return(Some(Term::new(Op::Unset, repr))));
    }
    let is_recursive = context.calls.is_recursive(id);
    Function { variables: scope.variables, result, body, is_recursive, is_remembered: false }
}

pub(super) fn global_rule(context: &Context<'_>, rule: &model::GlobalRule) -> GlobalRule {
    let mut scope = Scope::for_body(context, &rule.body, None);
    let used = calls::populations_used(rule).into_iter();
    let populations = used.map(|entity| (scope.declare_population(entity), entity)).collect();
    let body = scope.body(&rule.body);
    let requirement = |rule: &model::WhereRule| Requirement {
        label: rule.label.clone(),
        text: rule.text(),
        condition: scope.expr(&rule.condition).to(Repr::Truth),
        blame: Blame::Nobody,
    };
    let mut lowered = GlobalRule {
        name: rule.origin.name.clone(),
        populations,
        body,
        requirements: rule.where_rules.iter().map(requirement).collect(),
        variables: scope.variables,
        is_monotone: false,
        applies_to: Vec::new(),
    };
    lowered.is_monotone = super::monotony::is_monotone(&lowered);
    blame::assign_blame(&mut lowered);
    lowered
}
