//! The expressions outside algorithms: bounds, derivations, `WHERE` rules and constants; and
//! `UNIQUE` rules.

use rustc_hash::FxHashMap;

use super::context::Context;
use super::scope::ScopeId;
use super::text::Subject;
use super::type_check::Demand;
use super::{Resolver, Site, graph};
use crate::ast::{self, Name, Span};
use crate::model::{AttributeKind, EntityId, ExprKind, Type, Underlying, UniqueRule, WhereRule};

impl<'a> Resolver<'a> {
    fn entity_context(&self, entity: EntityId) -> Context<'_, 'a> {
        let scope = self.sites.entities[entity.0].scope;
        Context::new(self, scope, Some(Type::Entity(entity)))
    }

    /// Completes the types whose bounds are expressions. All are resolved before any is stored,
    /// so that the types within a bound have no such bounds themselves.
    pub fn resolve_bounds(&mut self) {
        let computed = |scope, ty, shape| Context::new(self, scope, None).computed_type(ty, shape);
        let types: Vec<_> = (self.sites.types.iter().zip(&self.schema.types))
            .map(|(site, ty)| match (&site.ast.underlying, &ty.underlying) {
                (ast::Underlying::Type(ty), Underlying::Type(shape)) => {
                    computed(site.scope, ty, shape)
                }
                _ => None,
            })
            .collect();
        let constants: Vec<_> = (self.sites.constants.iter().zip(&self.schema.constants))
            .map(|(site, constant)| computed(site.scope, &site.ast.ty, &constant.ty))
            .collect();
        let attributes: Vec<_> = (self.members.groups.iter())
            .map(|&(entity, group, ref slots)| {
                let shape = &slots[0].get(&self.schema[entity]).ty;
                self.entity_context(entity).computed_type(&group.ty, shape)
            })
            .collect();

        for (defined, ty) in self.schema.types.iter_mut().zip(types) {
            if let Some(ty) = ty {
                defined.underlying = Underlying::Type(ty);
            }
        }
        for (constant, ty) in self.schema.constants.iter_mut().zip(constants) {
            if let Some(ty) = ty {
                constant.ty = ty;
            }
        }
        for ((entity, _, slots), ty) in self.members.groups.iter().zip(attributes) {
            let Some(ty) = ty else { continue };
            for slot in slots {
                slot.get_mut(&mut self.schema.entities[entity.0]).ty = ty.clone();
            }
        }
        self.forget_searches();
    }

    pub fn resolve_rules(&mut self) {
        for &(entity, group, ref slots) in &self.members.groups {
            if let ast::AttributeKind::Derived(value) = &group.kind {
                let ty = &slots[0].get(&self.schema[entity]).ty;
                let value = self.entity_context(entity).assigned(value, ty, "the derived value");
                slots[0].get_mut(&mut self.schema.entities[entity.0]).kind =
                    AttributeKind::Derived(value);
            }
        }
        for id in self.schema.entity_ids() {
            let ast = self.sites.entities[id.0].ast;
            let rules = self.entity_context(id).where_rules(&ast.name, ast.span, &ast.where_rules);
            self.schema.entities[id.0].where_rules = rules;
            self.schema.entities[id.0].unique_rules =
                self.unique_rules(id, self.sites.entities[id.0]);
        }
        for id in self.schema.type_ids() {
            let Site { ast, scope } = self.sites.types[id.0];
            let mut context = Context::new(self, scope, Some(Type::Defined(id)));
            self.schema.types[id.0].where_rules =
                context.where_rules(&ast.name, ast.span, &ast.where_rules);
        }
    }

    /// The `UNIQUE` rules that `site` states for an entity.
    pub fn unique_rules(&self, entity: EntityId, site: Site<'a, ast::Entity>) -> Vec<UniqueRule> {
        self.check_labels(site.scope, site.unique_rules.iter().flat_map(|it| &it.label));
        let rules = site.unique_rules.iter().zip(1..).map(|(rule, position)| UniqueRule {
            label: (rule.label.as_ref())
                .map_or_else(|| format!("UNIQUE{position}"), Name::to_string),
            attributes: (rule.attributes.iter())
                .filter_map(|name| self.named_attribute(site, entity, name))
                .collect(),
            source: self.unit(site.scope).text.excerpt(rule.span),
        });
        rules.collect()
    }

    fn check_labels<'n>(&self, scope: ScopeId, labels: impl Iterator<Item = &'n Name>) {
        let mut seen = FxHashMap::default();
        for label in labels {
            if let Some(first) = seen.insert(&label.key, label.span) {
                self.report(self.duplicate(scope, label, first).in_rule(true));
            }
        }
    }

    pub fn resolve_constants(&mut self) {
        let mut dependencies = vec![Vec::new(); self.sites.constants.len()];
        for (id, site) in self.sites.constants.iter().enumerate() {
            let Some(value) = &site.ast.value else {
                continue;
            };
            let ty = &self.schema.constants[id].ty;
            let value = Context::new(self, site.scope, None).assigned(value, ty, "the value");
            value.visit(&mut |expr| {
                if let ExprKind::Constant(used) = expr.kind {
                    dependencies[id].push(used.0);
                }
            });
            self.schema.constants[id].value = value;
        }
        for (id, _) in graph::sort(&dependencies).cycles {
            let site = self.sites.constants[id];
            let name = &site.names[0];
            let message = format!("`{name}` is defined in terms of itself");
            let slip = Context::new(self, site.scope, None).error(name.span, message);
            self.schema.constants[id].value = slip.into();
        }
    }
}

impl<'a> Context<'_, 'a> {
    /// The `WHERE` clause of the declaration `owner`, which covers `within`.
    pub fn where_rules(
        &mut self,
        owner: &Name,
        within: Span,
        rules: &'a [ast::WhereRule],
    ) -> Vec<WhereRule> {
        let unit = self.resolver.unit(self.scope);
        self.resolver.check_labels(self.scope, rules.iter().flat_map(|it| &it.label));
        let rules = rules.iter().zip(1_usize..).map(|(rule, position)| WhereRule {
            label: (rule.label.as_ref()).map_or_else(|| position.to_string(), Name::to_string),
            condition: self.demanding(&rule.condition, Demand::LOGICAL, "a rule"),
            source: unit.text.excerpt(rule.span),
            remark: unit.text.remark(&Subject {
                owners: &[&unit.ast.name, owner],
                within,
                name: rule.label.as_ref(),
                span: rule.span,
            }),
        });
        rules.collect()
    }
}
