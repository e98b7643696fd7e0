//! Tells the global rules that more instances can break but never mend.
//!
//! An instance of an unknown entity may belong to any population. What breaks such a rule among
//! the known instances breaks it whatever the others are.

use super::ir::{
    Binary, Comparison, GlobalRule, Instruction, Literal, Op, Repr, Slot, Term, Unary,
};

pub(super) fn is_monotone(rule: &GlobalRule) -> bool {
    let populations = Populations(rule.populations.iter().map(|it| it.0).collect());
    let changes_one = |slot: &Slot| rule.variables[slot.0].is_changed;
    !populations.0.iter().any(changes_one)
        && !Instruction::any(&rule.body, &|_| false, &|term| populations.is_one(term))
        && rule.requirements.iter().all(|it| populations.keeps(&it.condition, false))
}

struct Populations(Vec<Slot>);

impl Populations {
    fn is_one(&self, term: &Term) -> bool {
        matches!(term.op, Op::Variable(slot) if self.0.contains(&slot))
    }

    fn is_fixed(&self, term: &Term) -> bool {
        !term.any(&|part| self.is_one(part))
    }

    /// Whether a condition that is `outcome` stays so as the populations grow.
    fn keeps(&self, condition: &Term, outcome: bool) -> bool {
        use Comparison::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
        match &condition.op {
            _ if self.is_fixed(condition) => true,
            // As a `Bool`, UNKNOWN is FALSE too, and it may yet turn TRUE.
            Op::Convert(inner) if outcome || inner.repr == Repr::Bool => self.keeps(inner, outcome),
            Op::Unary(Unary::Not, inner) => self.keeps(inner, !outcome),
            Op::Binary(Binary::And | Binary::Or, left, right) => {
                self.keeps(left, outcome) && self.keeps(right, outcome)
            }
            Op::Binary(Binary::Compare(comparison), size, limit) => {
                let Op::Literal(Literal::Integer(limit)) = limit.op else { return false };
                let is_excess = match comparison {
                    Greater | GreaterOrEqual => outcome,
                    Less | LessOrEqual => !outcome,
                    Equal => limit == 0 && !outcome,
                    NotEqual => limit == 0 && outcome,
                    Comparison::Same => false,
                };
                is_excess && self.grows(size)
            }
            _ => false,
        }
    }

    /// Whether an aggregate, or its size, can only grow with the populations.
    fn grows(&self, term: &Term) -> bool {
        match &term.op {
            _ if self.is_one(term) || self.is_fixed(term) => true,
            Op::Unary(Unary::SizeOf, aggregate) => self.grows(aggregate),
            Op::Query(query) | Op::Count(query) => {
                self.grows(&query.source) && self.keeps(&query.condition, true)
            }
            _ => false,
        }
    }
}
