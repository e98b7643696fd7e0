//! Evaluates only once a search that a loop does not change.
//!
//! The search stays where it is, behind a test of whether it has been made. So a loop that never
//! gets there does not make it, and is not left undecided by it.

use super::hoist::reached_part;
use super::remember::is_search;
use crate::lower::Lowered;
use crate::lower::ir::{Argument, Instruction, Op, Repr, Role, Slot, Term, Unary, Variable};

pub(super) fn search_once(lowered: &mut Lowered) {
    let functions = lowered.functions.iter_mut().flatten();
    let rules = lowered.rules.iter_mut().flatten();
    let bodies = functions.map(|it| (&mut it.body, &mut it.variables));
    for (body, variables) in bodies.chain(rules.map(|it| (&mut it.body, &mut it.variables))) {
        Rewriter { variables, loops: Vec::new() }.block(body);
    }
}

struct Rewriter<'a> {
    variables: &'a mut Vec<Variable>,
    /// Those around the current instruction, outermost first.
    loops: Vec<Loop>,
}

struct Loop {
    changed: Vec<Slot>,
    /// What goes before it.
    declarations: Vec<Instruction>,
}

impl Rewriter<'_> {
    fn block(&mut self, block: &mut Vec<Instruction>) {
        for mut instruction in std::mem::take(block) {
            // The condition of `While` is evaluated in each pass, with nowhere before it to test.
            if !matches!(instruction, Instruction::While { .. }) {
                instruction
                    .parts_mut(&mut |term| block.extend(self.take_search(term)), &mut |_| {});
            }
            let is_loop =
                matches!(instruction, Instruction::For { .. } | Instruction::While { .. });
            if is_loop {
                let mut changed = Vec::new();
                note_changes(&instruction, &mut changed);
                self.loops.push(Loop { changed, declarations: Vec::new() });
            }
            instruction.parts_mut(&mut |_| {}, &mut |inner| self.block(inner));
            block.extend(self.loops.pop_if(|_| is_loop).into_iter().flat_map(|it| it.declarations));
            block.push(instruction);
        }
    }

    /// Puts a variable in the place of a search, and gives the instruction that sets it.
    fn take_search(&mut self, term: &mut Term) -> Option<Instruction> {
        let outermost = |part: &Term| {
            self.loops.iter().position(|it| !it.changed.iter().any(|&slot| part.mentions(slot)))
        };
        let search = reached_part(term, &|part| can_be_shared(part) && outermost(part).is_some())?;
        let (around, slot, repr) = (outermost(search)?, Slot(self.variables.len()), search.repr);
        let name = "found".to_owned();
        self.variables.push(Variable { name, repr, role: Role::Local, is_changed: true });
        self.loops[around].declarations.push(Instruction::Let(slot, Term::new(Op::Unset, repr)));

        let variable = Term::new(Op::Variable(slot), repr);
        let then = vec![Instruction::Assign(slot, std::mem::replace(search, variable.clone()))];
        let condition = variable.unary(Unary::Exists, Repr::Bool).unary(Unary::Not, Repr::Bool);
        Some(Instruction::If { condition, then, otherwise: Vec::new() })
    }
}

/// Whether it is a search that builds no instance, which would be another one in each pass.
fn can_be_shared(term: &Term) -> bool {
    let mut source = term;
    while let Op::Query(query) = &source.op {
        source = &query.source;
    }
    let has_given_elements = matches!(
        source.op,
        Op::Variable(_) | Op::Unary(Unary::UsedIn(..) | Unary::UsedAnywhere, _)
    );
    is_search(term) && (term.repr == Repr::Integer || has_given_elements)
}

fn note_changes(instruction: &Instruction, changed: &mut Vec<Slot>) {
    match instruction {
        Instruction::Let(slot, _)
        | Instruction::Assign(slot, _)
        | Instruction::AssignPart(slot, ..)
        | Instruction::Accumulate(slot, ..)
        | Instruction::Insert { list: slot, .. }
        | Instruction::Remove { list: slot, .. } => changed.push(*slot),
        Instruction::For { counter, .. } => changed.push(counter.variable),
        Instruction::Call(_, arguments) => {
            changed.extend(arguments.iter().filter_map(|argument| match argument {
                Argument::Variable(slot) => Some(*slot),
                Argument::Value(_) => None,
            }));
        }
        _ => {}
    }
    instruction.parts(&mut |_| {}, &mut |block| {
        block.iter().for_each(|inner| note_changes(inner, changed));
    });
}
