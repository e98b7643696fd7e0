//! Finds the global rules that only an instance of certain entities can break. A model has few of
//! a protocol's entities, so most such rules need not run at all.

use crate::lower::Lowered;
use crate::lower::ir::{Blame, GlobalRule, Op, Requirement, Term};
use crate::model::EntityId;

pub(super) fn mark_rules(lowered: &mut Lowered) {
    for rule in lowered.rules.iter_mut().flatten().filter(|rule| rule.body.is_empty()) {
        let searched = |requirement: &Requirement| match &requirement.blame {
            Blame::Exactly(query) => population_of(rule, query),
            _ => None,
        };
        if let Some(mut entities) =
            rule.requirements.iter().map(searched).collect::<Option<Vec<_>>>()
        {
            entities.sort_unstable();
            entities.dedup();
            rule.applies_to = entities;
        }
    }
}

/// The entity of whose population an aggregate is a part.
fn population_of(rule: &GlobalRule, aggregate: &Term) -> Option<EntityId> {
    match &aggregate.op {
        Op::Query(query) => population_of(rule, &query.source),
        Op::Variable(slot) => rule.populations.iter().find(|it| it.0 == *slot).map(|it| it.1),
        _ => None,
    }
}
