//! Rewrites the IR so that it gives the same results with less work.

mod applicable;
mod by_type;
mod hoist;
mod intrinsic;
mod invariant;
mod join;
mod pattern;
mod remember;
mod unused;

use super::ir::{Formula, Instruction, Term, Variable};
use super::tables::{Lowered, Origin};

pub(super) fn optimise(lowered: &mut Lowered) {
    intrinsic::replace_functions(lowered);
    intrinsic::replace_calls(lowered);
    applicable::mark_rules(lowered);
    join::look_up_populations(lowered);
    unused::skip_unused(lowered);
    remember::choose_functions(lowered);
    remember::choose_derivations(lowered);
    invariant::search_once(lowered);
    let functions = lowered.functions.clone();
    each_term(lowered, &mut |term, variables| {
        by_type::mark_queries(term, &functions);
        hoist::fixed_operands(term, variables);
    });
}

/// Calls `rewrite` with each outermost term of the schema's logic, and the variables around it.
fn each_term(lowered: &mut Lowered, rewrite: &mut dyn FnMut(&mut Term, &mut Vec<Variable>)) {
    let mut formula = |formula: &mut Formula| rewrite(&mut formula.value, &mut formula.variables);
    for entity in &mut lowered.entities {
        let redeclared = entity.redeclarations.iter_mut().map(|(_, attribute)| attribute);
        for attribute in entity.attributes.iter_mut().chain(redeclared) {
            if let Origin::Derived { formula: derivation, .. } = &mut attribute.origin {
                formula(derivation);
            }
        }
        entity.rules.iter_mut().for_each(|rule| formula(&mut rule.condition));
    }
    let type_rules = lowered.types.iter_mut().flat_map(|defined| &mut defined.rules);
    type_rules.for_each(|rule| formula(&mut rule.condition));
    lowered.constants.iter_mut().flatten().for_each(|constant| formula(&mut constant.formula));
    for function in lowered.functions.iter_mut().flatten() {
        let variables = &mut function.variables;
        Instruction::terms_mut(&mut function.body, &mut |term| rewrite(term, variables));
    }
    for rule in lowered.rules.iter_mut().flatten() {
        rule.terms_mut(rewrite);
    }
}
