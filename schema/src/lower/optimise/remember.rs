//! Chooses the functions and derived attributes whose results are remembered by the instances that they are given.

use crate::lower::Lowered;
use crate::lower::ir::{Binary, Function, Instruction, Op, Repr, Role, Term, Unary};
use crate::lower::tables::Origin;

pub(super) fn choose_functions(lowered: &mut Lowered) {
    for function in lowered.functions.iter_mut().flatten() {
        function.is_remembered = can_be_remembered(function) && is_costly(function);
    }
}

/// Those that call a costly function with more than the instance, so that it cannot do so itself.
pub(super) fn choose_derivations(lowered: &mut Lowered) {
    let is_worth_it = |term: &Term| match &term.op {
        Op::Call(id, arguments) => lowered.functions[id.0].as_ref().is_some_and(|function| {
            let is_instance =
                |it: &Term| matches!(it.op, Op::This | Op::Unary(Unary::Attribute(_), _));
            is_costly(function) && !(function.is_remembered && arguments.iter().all(is_instance))
        }),
        Op::Unary(Unary::ItemsAbove(_), _) => true,
        _ => false,
    };
    for entity in &mut lowered.entities {
        let redeclared = entity.redeclarations.iter_mut().map(|(_, attribute)| attribute);
        for attribute in entity.attributes.iter_mut().chain(redeclared) {
            if let Origin::Derived { formula, .. } = &mut attribute.origin
                && formula.value.repr == Repr::Value
                && formula.value.any(&is_worth_it)
            {
                let value = formula.value.clone();
                formula.value =
                    Term::value(Op::This).binary(Binary::Remembered, value, Repr::Value);
            }
        }
    }
}

/// The runtime keeps results for one or two arguments, and none that hold built instances.
fn can_be_remembered(function: &Function) -> bool {
    let parameters = function.parameters();
    let builds = |term: &Term| matches!(term.op, Op::Construct(..));
    matches!(parameters.len(), 1 | 2)
        && parameters.iter().all(|it| it.repr == Repr::Value && it.role == Role::Parameter)
        && function.result.is_some_and(|repr| {
            repr != Repr::Value || !Instruction::any(&function.body, &|_| false, &builds)
        })
}

/// Whether a call may cost more than a look-up, since its work grows with the data.
fn is_costly(function: &Function) -> bool {
    let is_loop =
        |it: &Instruction| matches!(it, Instruction::For { .. } | Instruction::While { .. });
    Instruction::any(&function.body, &is_loop, &is_search)
}

pub(super) fn is_search(term: &Term) -> bool {
    matches!(
        term.op,
        Op::Query(_)
            | Op::Count(..)
            | Op::Unary(Unary::UsedIn(..) | Unary::UsedAnywhere | Unary::RolesOf, _)
    )
}
