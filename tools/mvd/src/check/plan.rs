//! What is asked of each concept: its requirement, what it inherits and what overrides it.

use std::iter::successors;

use expressgen_runtime::schema::Schema;
use foldhash::HashMap;

use super::CheckOptions;
use crate::view::{Concept, Demand, Root, Usage};
use crate::{Direction, Error, Requirement, View};

/// The requirement on each concept.
pub(super) fn requirements(view: &View, options: &CheckOptions) -> Result<Vec<Requirement>, Error> {
    let chosen = options.exchange.as_deref().map(|name| exchanges_named(view, name)).transpose()?;
    let applies = |demand: &&Demand, exchange: Option<usize>| {
        let only = exchange.and_then(|exchange| view.exchanges[exchange].direction);
        let wanted = options.direction.or(only).unwrap_or(Direction::Export);
        demand.direction.or(only).is_none_or(|direction| direction == wanted)
    };
    let requirement = |number: usize| {
        let mut stated = lineage(view, number).map(|concept| &concept.demands);
        let demands = stated.find(|demands| !demands.is_empty()).map_or(&[][..], |demands| demands);
        if let Some(chosen) = &chosen {
            let model_view = view.roots[view.concepts[number].root].model_view;
            let found = chosen.iter().find_map(|&exchange| {
                let applicable = || demands.iter().filter(|demand| applies(demand, Some(exchange)));
                let is_ours =
                    bases(view, view.exchanges[exchange].model_view).any(|at| at == model_view);
                let general = applicable().find(|demand| is_ours && demand.exchange.is_none());
                applicable().find(|demand| demand.exchange == Some(exchange)).or(general)
            });
            return found.map_or(Requirement::NotRelevant, |demand| demand.requirement);
        }
        let mut levels = demands.iter().filter(|d| applies(d, d.exchange)).map(|d| d.requirement);
        match levels.next() {
            Some(first) if levels.all(|other| other == first) => first,
            None if !demands.is_empty() => Requirement::NotRelevant,
            None if view.exchanges.is_empty() => Requirement::Mandatory,
            _ => Requirement::Recommended,
        }
    };
    Ok((0..view.concepts.len()).map(requirement).collect())
}

/// Several model views may each have an exchange of the name.
fn exchanges_named(view: &View, name: &str) -> Result<Vec<usize>, Error> {
    let wanted = name.trim().to_lowercase();
    let is_meant = |&at: &usize| {
        let exchange = &view.exchanges[at];
        exchange.name.to_lowercase() == wanted || exchange.uuid.eq_ignore_ascii_case(&wanted)
    };
    let found: Vec<_> = (0..view.exchanges.len()).filter(is_meant).collect();
    if found.is_empty() {
        let names: Vec<_> = view.exchanges().collect();
        let names = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
        return Err(Error::new(format!("the view has no exchange `{name}` (it has: {names})")));
    }
    Ok(found)
}

/// A concept and its base concepts.
fn lineage(view: &View, concept: usize) -> impl Iterator<Item = &Concept> {
    successors(Some(&view.concepts[concept]), |concept| {
        concept.base.map(|base| &view.concepts[base])
    })
}

/// A model view and its base views.
fn bases(view: &View, model_view: usize) -> impl Iterator<Item = usize> {
    successors(Some(model_view), |&at| view.model_views[at].base)
}

/// What must hold for a concept: its own rules and, unless it overrides them, its bases'.
pub(super) fn usages(view: &View, concept: usize) -> impl Iterator<Item = &Usage> {
    let mut inherits = true;
    let concepts = lineage(view, concept);
    concepts.take_while(move |c| std::mem::replace(&mut inherits, !c.overrides)).map(|c| &c.usage)
}

/// For each concept, the roots for whose instances another concept takes its place.
pub(super) fn overriders(view: &View, schema: &Schema) -> Vec<Vec<usize>> {
    let mut by_template = HashMap::<_, Vec<_>>::default();
    for (number, concept) in view.concepts.iter().enumerate() {
        by_template.entry(concept.usage.template).or_default().push(number);
    }
    let entities: Vec<_> = view.roots.iter().map(|root| schema.find(&root.entity)).collect();
    let inherits_from = |narrow: usize, wide: usize| {
        let Some((ours, theirs)) = entities[narrow].zip(entities[wide]) else { return false };
        let (narrow, wide) = (&view.roots[narrow], &view.roots[wide]);
        let is_restricted =
            |root: &Root| root.applicability.as_ref().is_some_and(|a| a.rules.is_some());
        let is_narrower = ours != theirs
            || narrow.model_view != wide.model_view
            || is_restricted(narrow) && !is_restricted(wide);
        is_narrower
            && schema.is_a(ours, theirs)
            && bases(view, narrow.model_view).any(|at| at == wide.model_view)
    };

    let mut overriders = vec![Vec::new(); view.concepts.len()];
    for concept in view.concepts.iter().filter(|concept| concept.overrides) {
        let replaced: Vec<_> = match concept.base {
            Some(base) => successors(Some(base), |&at| view.concepts[at].base).collect(),
            None => (by_template[&concept.usage.template].iter().copied())
                .filter(|&other| inherits_from(concept.root, view.concepts[other].root))
                .collect(),
        };
        replaced.into_iter().for_each(|other| overriders[other].push(concept.root));
    }
    overriders
}
