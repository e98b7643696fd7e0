//! `SUPERTYPE OF` clauses and `SUBTYPE_CONSTRAINT` declarations.

use super::Resolver;
use super::scope::ScopeId;
use crate::ast::{self, Name};
use crate::model::{EntityId, SubtypeConstraint, Subtypes};

impl Resolver<'_> {
    pub fn resolve_subtype_constraints(&mut self) {
        let mut constraints = Vec::new();
        for (entity, site) in self.schema.entity_ids().zip(&self.sites.entities) {
            if let Some((expression, span)) = &site.subtypes {
                let constraint = SubtypeConstraint {
                    name: None,
                    entity,
                    total_over: Vec::new(),
                    expression: self.subtypes(site.scope, entity, expression),
                    source: self.unit(site.scope).text.excerpt(*span),
                };
                constraints.push((self.block(site.scope), span.start, constraint));
            }
        }
        for site in &self.sites.constraints {
            let Some(entity) = self.expect_entity(site.scope, &site.entity) else {
                continue;
            };
            self.schema.entities[entity.0].is_abstract |= site.is_abstract;
            let (total_over, expression) = (site.total_over.iter(), site.expression.as_ref());
            let constraint = SubtypeConstraint {
                name: Some(site.name.text.clone()),
                entity,
                total_over: (total_over.filter_map(|it| self.subtype(site.scope, entity, it)))
                    .collect(),
                expression: expression.and_then(|it| self.subtypes(site.scope, entity, it)),
                source: self.unit(site.scope).text.excerpt(site.span),
            };
            constraints.push((self.block(site.scope), site.span.start, constraint));
        }
        constraints.sort_by_key(|&(block, start, _)| (block, start));
        self.schema.subtype_constraints = constraints.into_iter().map(|(.., it)| it).collect();
    }

    fn subtypes(&self, scope: ScopeId, sup: EntityId, ast: &ast::Subtypes) -> Option<Subtypes> {
        let all = |operands: &[ast::Subtypes]| {
            let operands = operands.iter();
            operands.filter_map(|it| self.subtypes(scope, sup, it)).collect()
        };
        Some(match ast {
            ast::Subtypes::Entity(name) => Subtypes::Entity(self.subtype(scope, sup, name)?),
            ast::Subtypes::OneOf(operands) => Subtypes::OneOf(all(operands)),
            ast::Subtypes::And(operands) => Subtypes::And(all(operands)),
            ast::Subtypes::AndOr(operands) => Subtypes::AndOr(all(operands)),
        })
    }

    fn subtype(&self, scope: ScopeId, sup: EntityId, name: &Name) -> Option<EntityId> {
        let sub = self.expect_entity(scope, name)?;
        if !self.schema.is_subtype(sub, sup) && !self.members.is_incomplete[sub.0] {
            let sup = &self.schema[sup].origin.name;
            self.warn(scope, name.span, format!("`{name}` is not a subtype of `{sup}`"));
        }
        Some(sub)
    }
}
