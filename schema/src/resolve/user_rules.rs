//! Files with a user's own rules, which are added to a schema that they do not change otherwise.
//!
//! Such a file is a scope inside the root block. So it sees all of the schema's names, and its
//! functions may have names that the schema has too.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::context::Context;
use super::scope::ScopeId;
use super::{Resolver, Site};
use crate::Diagnostic;
use crate::ast::{self, Declaration, Name};
use crate::model::{BlockId, EntityId, Type, UserRule};

impl<'a> Resolver<'a> {
    /// Declares the constants, functions and global rules of the files, and gives their entities.
    pub fn declare_user_rules(&mut self) -> Vec<Site<'a, ast::Entity>> {
        let mut entities = Vec::new();
        for (number, unit) in self.user_units.clone().into_iter().enumerate() {
            let scope = self.new_scope(BlockId(0), Some(ScopeId(0)));
            self.scopes[scope.0].user_unit = Some(number);
            self.outermost_scopes.push(scope);
            unit.ast.interfaces.iter().for_each(|it| self.check_interface(scope, it));
            unit.ast.constants.iter().for_each(|it| self.declare_constant(scope, it));
            for declaration in &unit.ast.declarations {
                match declaration {
                    Declaration::Entity(ast) => entities.push(Site { ast, scope }),
                    _ if !self.is_only_logic(scope, declaration) => {}
                    _ => self.declare_all(scope, std::slice::from_ref(declaration)),
                }
            }
        }
        entities
    }

    /// A file needs no import, but may say which schema it is for.
    fn check_interface(&self, scope: ScopeId, interface: &ast::Interface) {
        let name = &interface.schema;
        if !self.units.iter().any(|unit| unit.ast.name.key == name.key) {
            let root = &self.units[0].ast.name;
            self.error(scope, name.span, format!("these rules are for `{name}`, not for `{root}`"));
        }
        for alias in interface.imports.iter().filter_map(|import| import.alias.as_ref()) {
            self.error(scope, alias.span, "a file of rules cannot rename what it imports".into());
        }
    }

    /// Reports whatever would change what models can hold.
    fn is_only_logic(&self, scope: ScopeId, declaration: &Declaration) -> bool {
        let name = match declaration {
            Declaration::Algorithm(algorithm) => {
                return algorithm.declarations.iter().all(|it| self.is_only_logic(scope, it));
            }
            Declaration::Entity(it) => &it.name,
            Declaration::Type(it) => &it.name,
            Declaration::SubtypeConstraint(it) => &it.name,
        };
        let message = format!("a file of rules cannot declare `{name}`");
        let help = "it may have rules, functions, procedures and constants, and `WHERE` and \
            `UNIQUE` clauses for the schema's entities";
        self.report(
            Diagnostic::error(self.place(scope, name.span), message).with_help(help.to_owned()),
        );
        false
    }

    /// Adds the rules of the files' entities to the schema's, and lists all of the files' rules.
    pub fn resolve_user_rules(&mut self, entities: &[Site<'a, ast::Entity>]) {
        for &site in entities {
            if let Some(entity) = self.expect_entity(site.scope, &site.name) {
                self.constrain(entity, site);
            }
        }
        let mut names = FxHashMap::default();
        for (id, site) in self.sites.rules.clone().into_iter().enumerate() {
            let first = *names.entry(&site.ast.name.key).or_insert(id);
            if self.scopes[site.scope.0].user_unit.is_none() {
                continue;
            }
            if first != id {
                self.name_is_taken(site.scope, &site.name, &site.name.text);
            }
            let entities = self.schema.rules[id].populations.clone();
            self.list(site.scope, site.name.to_string(), entities);
        }
    }

    fn constrain(&mut self, entity: EntityId, site: Site<'a, ast::Entity>) {
        let Site { ast, scope } = site;
        let is_only_rules = ast.attributes.is_empty()
            && ast.supertypes.is_empty()
            && ast.subtypes.is_none()
            && !ast.is_abstract;
        if !is_only_rules {
            let message =
                format!("a file of rules can give `{}` only `WHERE` and `UNIQUE` rules", ast.name);
            return self.error(scope, ast.name.span, message);
        }
        let unique = ast.unique_rules.iter().map(|rule| (&rule.label, rule.span));
        for (label, span) in unique.chain(ast.where_rules.iter().map(|it| (&it.label, it.span))) {
            let Some(label) = label else {
                self.error(
                    scope,
                    span,
                    "this rule needs a label, by which findings can name it".into(),
                );
                continue;
            };
            let own = &self.schema[entity];
            let name = format!("{}.{label}", own.origin.name);
            let mut labels = (own.where_rules.iter().map(|it| &it.label))
                .chain(own.unique_rules.iter().map(|it| &it.label));
            if labels.any(|it| it.eq_ignore_ascii_case(&label.text))
                || self.schema.user_rules.iter().any(|it| it.name.eq_ignore_ascii_case(&name))
            {
                self.name_is_taken(scope, label, &name);
            }
            self.list(scope, name, vec![entity]);
        }
        let unique_rules = self.unique_rules(entity, site);
        let where_rules = Context::new(self, scope, Some(Type::Entity(entity))).where_rules(
            &ast.name,
            ast.span,
            &ast.where_rules,
        );
        self.schema.entities[entity.0].unique_rules.extend(unique_rules);
        self.schema.entities[entity.0].where_rules.extend(where_rules);
    }

    fn name_is_taken(&self, scope: ScopeId, at: &Name, name: &str) {
        self.error(scope, at.span, format!("there is a rule `{name}` already"));
    }

    fn list(&mut self, scope: ScopeId, name: String, entities: Vec<EntityId>) {
        // Without its folder, so that generated code is the same on every machine.
        let file = Path::new(self.unit(scope).text.source.name()).file_name().unwrap_or_default();
        let file = file.to_string_lossy().into_owned();
        self.schema.user_rules.push(UserRule { name, file, entities });
    }
}
