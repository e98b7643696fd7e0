//! Supertypes, subtypes and lineages.

use rustc_hash::FxHashSet;

use super::{Resolver, graph};
use crate::Diagnostic;
use crate::limits::{MAX_ATTRIBUTES, MAX_SUPERTYPES};
use crate::model::EntityId;

impl Resolver<'_> {
    pub fn resolve_inheritance(&mut self) {
        let count = self.sites.entities.len();
        self.members.is_incomplete = vec![false; count];
        let mut supertypes: Vec<_> = (0..count).map(|id| self.listed_supertypes(id)).collect();
        let sorted = graph::sort(&supertypes);
        for (sub, sup) in sorted.cycles {
            self.report_inheritance_cycle(sub, sup);
            supertypes[sub].retain(|&other| other != sup);
            self.members.is_incomplete[sub] = true;
        }

        let sites = self.sites.entities.iter();
        let attribute_counts: Vec<usize> =
            sites.map(|site| site.attributes.iter().map(|it| it.names.len()).sum()).collect();
        for &id in &sorted.order {
            let mut lineage = self.merge_lineages(id, &supertypes[id]);
            let attributes: usize = lineage.iter().map(|it| attribute_counts[it.0]).sum();
            if !self.is_within_limits(id, lineage.len() - 1, attributes) {
                supertypes[id].clear();
                lineage = vec![EntityId(id)];
                self.members.is_incomplete[id] = true;
            }
            let is_incomplete = &mut self.members.is_incomplete;
            is_incomplete[id] = lineage.iter().any(|it| is_incomplete[it.0]);
            self.schema.entities[id].lineage = lineage;
        }

        for (sub, supertypes) in supertypes.into_iter().enumerate() {
            for sup in supertypes {
                self.schema.entities[sub].supertypes.push(EntityId(sup));
                self.schema.entities[sup].subtypes.push(EntityId(sub));
            }
        }
        self.members.supertypes_first = sorted.order.into_iter().map(EntityId).collect();
    }

    fn listed_supertypes(&mut self, id: usize) -> Vec<usize> {
        let site = self.sites.entities[id];
        let mut supertypes = Vec::new();
        // One more than the limit is enough to exceed it.
        for name in site.supertypes.iter().take(MAX_SUPERTYPES + 1) {
            match self.expect_entity(site.scope, name) {
                Some(EntityId(sup)) if supertypes.contains(&sup) => {
                    let message = format!("`{name}` is listed twice as a supertype");
                    self.error(site.scope, name.span, message);
                }
                Some(EntityId(sup)) => supertypes.push(sup),
                None => self.members.is_incomplete[id] = true,
            }
        }
        supertypes
    }

    /// Part 21 order: depth first from the left, each supertype where it is first met.
    fn merge_lineages(&self, id: usize, supertypes: &[usize]) -> Vec<EntityId> {
        let inherited = supertypes.iter().flat_map(|&sup| &self.schema.entities[sup].lineage);
        let mut lineage: Vec<_> = inherited.copied().collect();
        if supertypes.len() > 1 {
            let mut seen = FxHashSet::default();
            lineage.retain(|&entity| seen.insert(entity));
        }
        lineage.push(EntityId(id));
        lineage
    }

    fn is_within_limits(&self, id: usize, supertypes: usize, attributes: usize) -> bool {
        let excess = if supertypes > MAX_SUPERTYPES {
            format!("{MAX_SUPERTYPES} supertypes")
        } else if attributes > MAX_ATTRIBUTES {
            format!("{MAX_ATTRIBUTES} attributes")
        } else {
            return true;
        };
        let site = self.sites.entities[id];
        let message = format!("`{}` has more than {excess}", site.name);
        self.error(site.scope, site.name.span, message);
        false
    }

    fn report_inheritance_cycle(&self, sub: usize, sup: usize) {
        let (site, other) = (self.sites.entities[sub], self.sites.entities[sup]);
        let message = format!("`{}` is its own supertype", site.name);
        let mut error = Diagnostic::error(self.place(site.scope, site.name.span), message);
        if sub != sup {
            let place = self.place(other.scope, other.name.span);
            error = error.with_related(place, "it inherits from this, which inherits from it");
        }
        self.report(error);
    }
}
