//! Moves what a query does not change out of it.

use crate::lower::ir::{Binary, Op, Repr, Role, Slot, Term, Variable};

/// Where a query's condition needs one costly value for every element, evaluates that once.
pub(super) fn fixed_operands(term: &mut Term, variables: &mut Vec<Variable>) {
    if let Op::Query(query) | Op::Count(query) = &mut term.op
        && !query.is_by_type
        && let Some(fixed) = reached_part(&mut query.condition, &|it| is_fixed(it, query.element))
    {
        let (slot, name) = (Slot(variables.len()), "fixed".to_owned());
        variables.push(Variable { name, repr: Repr::Value, role: Role::Lent, is_changed: false });
        let lent = Term::value(Op::Variable(slot)).to(fixed.repr);
        query.fixed = Some((slot, std::mem::replace(fixed, lent).to(Repr::Value)));
    }
    term.operands_mut(&mut |operand| fixed_operands(operand, variables));
}

/// The largest part that is `wanted`. It is one that every evaluation of the term reaches, so that
/// no rule becomes undecided by a part that it would have skipped.
pub(super) fn reached_part<'t>(
    term: &'t mut Term,
    wanted: &dyn Fn(&Term) -> bool,
) -> Option<&'t mut Term> {
    if wanted(term) {
        return Some(term);
    }
    match &mut term.op {
        Op::Convert(operand)
        | Op::Unary(_, operand)
        | Op::Binary(Binary::And | Binary::Or | Binary::Nvl | Binary::Among, operand, _) => {
            reached_part(operand, wanted)
        }
        Op::Binary(_, left, right) => {
            reached_part(right, wanted).or_else(|| reached_part(left, wanted))
        }
        Op::Query(inner) | Op::Count(inner) => reached_part(&mut inner.source, wanted),
        Op::Call(_, arguments) => arguments.iter_mut().find_map(|it| reached_part(it, wanted)),
        _ => None,
    }
}

fn is_fixed(term: &Term, element: Slot) -> bool {
    !term.mentions(element) && term.any(&is_costly)
}

fn is_costly(term: &Term) -> bool {
    let is_set_operation = matches!(term.op, Op::Binary(Binary::Arithmetic(_), ..));
    matches!(term.op, Op::Binary(Binary::Index, ..) | Op::Call(..) | Op::Query(_) | Op::Count(_))
        || (is_set_operation && term.repr == Repr::Value)
}
