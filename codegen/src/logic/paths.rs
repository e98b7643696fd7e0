//! Binds a path of attributes that a term repeats with `let`.
//!
//! Reading an attribute can leave a rule undecided, and the first reason is the one that is reported.
//! So only a path that the term starts with is bound: nothing is then read earlier than the schema
//! reads it, nor where the schema does not.

use expressgen_schema::lower::ir::{Binary, Op, Repr, Term, Unary};

use super::Scope;
use crate::names::private_name;
use crate::syntax::Syntax;

impl Scope<'_, '_> {
    /// The `let` statements for `term`, and what `print` gives with their variables in reach.
    pub fn binding_paths<T>(
        &mut self,
        term: &Term,
        print: impl FnOnce(&mut Self) -> T,
    ) -> (Vec<Syntax>, T) {
        let (mut repeated, mut most) = (Vec::new(), 1);
        let is_bound = |it: &Term| self.paths.iter().any(|(path, _)| path == it);
        let starts = std::iter::successors(Some(term), |it| first_operand(it));
        for path in starts.take_while(|it| !is_bound(it)) {
            // A shorter path needs a name only where it also occurs outside the longer one.
            if let Op::Unary(Unary::Attribute(last), _) = path.op
                && self.is_path(path)
                && occurrences(path, term) > most
            {
                most = occurrences(path, term);
                repeated.push((path, last));
            }
        }

        let (outer, mut statements) = (self.paths.len(), Vec::new());
        for (path, last) in repeated.into_iter().rev() {
            let name = self.claim(&private_name(&self.unit.schema[last].name));
            statements.push(self.owned(path).syntax.between(format!("let {name} = "), ";"));
            self.paths.push((path.clone(), name));
        }
        let printed = print(self);
        for (_, name) in self.paths.split_off(outer) {
            self.release(&name);
        }
        (statements, printed)
    }

    /// Whether it only follows attributes, and gives the same instances each time.
    fn is_path(&self, term: &Term) -> bool {
        term.repr == Repr::Value
            && match &term.op {
                Op::This | Op::Variable(_) => true,
                Op::Unary(Unary::Attribute(id), operand) => {
                    !self.unit.constructing.contains(id) && self.is_path(operand)
                }
                Op::Unary(Unary::Group(_), operand) => self.is_path(operand),
                Op::Binary(Binary::Index, operand, index) => {
                    matches!(index.op, Op::Literal(_) | Op::Variable(_)) && self.is_path(operand)
                }
                _ => false,
            }
    }
}

/// The operand that is always evaluated, and before the others.
fn first_operand(term: &Term) -> Option<&Term> {
    match &term.op {
        Op::Binary(Binary::Remembered, ..) => None,
        Op::Convert(operand)
        | Op::Unary(_, operand)
        | Op::Binary(_, operand, _)
        | Op::OneOf(operand, _)
        | Op::Slice { operand, .. }
        | Op::Interval { item: operand, .. }
        | Op::Map { source: operand, .. } => Some(operand),
        Op::Query(query) | Op::Count(query) => Some(&query.source),
        Op::Aggregate(all) | Op::Call(_, all) | Op::Construct(_, all) => all.first(),
        _ => None,
    }
}

fn occurrences(path: &Term, term: &Term) -> usize {
    let mut count = usize::from(term == path);
    if count == 0 && !matches!(term.op, Op::Binary(Binary::Remembered, ..)) {
        term.operands(&mut |operand| count += occurrences(path, operand));
    }
    count
}
