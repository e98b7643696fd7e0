//! Whether one instance can be of two entities, as far as inheritance and `ONEOF` tell.

use super::{Resolver, graph};
use crate::model::{EntityId, Subtypes};

/// A `ONEOF` by its number, and one of its operands.
type Branch = (usize, usize);

#[derive(Default)]
pub struct Combinations {
    /// For each entity, a number that it shares with all that inheritance connects it to.
    families: Vec<usize>,
    /// For each entity, the branches that name it or a supertype, in order.
    branches: Vec<Vec<Branch>>,
}

impl Resolver<'_> {
    pub fn combinations(&self) -> Combinations {
        Combinations { families: self.families(), branches: self.branches() }
    }

    pub fn are_related(&self, a: EntityId, b: EntityId) -> bool {
        let families = &self.members.combinations.families;
        families[a.0] == families[b.0]
    }

    pub fn may_combine(&self, a: EntityId, b: EntityId) -> bool {
        let branches = &self.members.combinations.branches;
        let is_excluded = |&(one_of, operand): &Branch| {
            let found = branches[b.0].binary_search_by_key(&one_of, |branch| branch.0);
            found.is_ok_and(|position| branches[b.0][position].1 != operand)
        };
        self.are_related(a, b) && !branches[a.0].iter().any(is_excluded)
    }

    fn families(&self) -> Vec<usize> {
        let neighbours: Vec<_> = (self.schema.entities.iter())
            .map(|it| it.supertypes.iter().chain(&it.subtypes).map(|id| id.0).collect())
            .collect();
        let mut families = vec![0; neighbours.len()];
        let mut marked = vec![false; neighbours.len()];
        for first in 0..neighbours.len() {
            for member in graph::reach(&neighbours, first, &mut marked) {
                families[member] = first;
            }
        }
        families
    }

    fn branches(&self) -> Vec<Vec<Branch>> {
        let mut branches = vec![Vec::new(); self.schema.entities.len()];
        let mut count = 0;
        let constraints = self.schema.subtype_constraints.iter();
        for expression in constraints.filter_map(|it| it.expression.as_ref()) {
            collect(expression, &mut Vec::new(), &mut count, &mut branches);
        }

        // A `ONEOF` that a declared entity defies says nothing certain.
        let mut is_defied = vec![false; count];
        for &entity in &self.members.supertypes_first {
            let mut all = std::mem::take(&mut branches[entity.0]);
            for sup in &self.schema[entity].supertypes {
                if self.spend(branches[sup.0].len()) {
                    all.extend(&branches[sup.0]);
                }
            }
            all.sort_unstable();
            all.dedup();
            for pair in all.windows(2) {
                is_defied[pair[0].0] |= pair[0].0 == pair[1].0;
            }
            branches[entity.0] = all;
        }
        for branches in &mut branches {
            branches.retain(|&(one_of, _)| !is_defied[one_of]);
        }
        branches
    }
}

fn collect(
    expression: &Subtypes,
    path: &mut Vec<Branch>,
    count: &mut usize,
    branches: &mut [Vec<Branch>],
) {
    match expression {
        Subtypes::Entity(entity) => branches[entity.0].extend(&*path),
        Subtypes::And(operands) | Subtypes::AndOr(operands) => {
            for operand in operands {
                collect(operand, path, count, branches);
            }
        }
        Subtypes::OneOf(operands) => {
            let one_of = *count;
            *count += 1;
            for (position, operand) in operands.iter().enumerate() {
                path.push((one_of, position));
                collect(operand, path, count, branches);
                path.pop();
            }
        }
    }
}
