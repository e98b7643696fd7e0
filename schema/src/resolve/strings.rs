//! Strings that name types and roles. A wrong one is valid EXPRESS that never matches.

use super::context::Context;
use super::scope::Symbol;
use crate::Severity;
use crate::ast::{self, Span};
use crate::diagnostic::abridged;
use crate::limits::MAX_NAME_LENGTH;
use crate::model::{BuiltIn, EntityId, Expr, ExprKind, Named};

/// What `TYPEOF` gives without the name of a schema.
const UNQUALIFIED: [&str; 12] = [
    "AGGREGATE",
    "ARRAY",
    "BAG",
    "BINARY",
    "BOOLEAN",
    "INTEGER",
    "LIST",
    "LOGICAL",
    "NUMBER",
    "REAL",
    "SET",
    "STRING",
];

impl Context<'_, '_> {
    /// Warns of the strings in `operand` that name no type, if `other` is a call of `TYPEOF`.
    pub fn check_type_names(&self, operand: &Expr, ast: &ast::Expr, other: &Expr) {
        if !matches!(other.kind, ExprKind::BuiltIn(BuiltIn::TypeOf, _)) {
            return;
        }
        match (&operand.kind, &ast.kind) {
            (ExprKind::String(text), _) => self.check_type_name(text, ast.span),
            (ExprKind::Aggregate(elements), ast::ExprKind::Aggregate(written)) => {
                for ((element, _), (ast, _)) in elements.iter().zip(written) {
                    self.check_type_names(element, ast, other);
                }
            }
            _ => {}
        }
    }

    fn check_type_name(&self, text: &str, span: Span) {
        let resolver = self.resolver;
        if let Some(named) = resolver.schema.type_named(text) {
            return self.check_qualifier(text, named, span);
        }
        if UNQUALIFIED.iter().any(|it| it.eq_ignore_ascii_case(text))
            || !self.is_checkable(text, span)
        {
            return;
        }
        let schema = &resolver.units[resolver.block(self.scope).0].ast.name;
        let help = match text.split_once('.') {
            Some((_, name)) => self.suggest_type(name),
            None => Some(format!(
                "a declared type is named with its schema, as in '{}.NAME'",
                schema.key.to_ascii_uppercase()
            )),
        };
        let message = format!("'{}' names no type", abridged(text));
        self.report(Severity::Warning, span, &message, help);
    }

    /// The entity that a literal role of `USEDIN` names.
    pub fn role_entity(&self, role: &Expr, span: Span) -> Option<EntityId> {
        let ExprKind::String(text) = &role.kind else {
            return None;
        };
        let resolver = self.resolver;
        let found = resolver.schema.role_named(text);
        if found.is_none() && !text.is_empty() && self.is_checkable(text, span) {
            let help = match text.splitn(4, '.').collect::<Vec<_>>()[..] {
                [schema, entity, attribute] => {
                    match resolver.schema.type_named(&format!("{schema}.{entity}")) {
                        Some(Named::Entity(id)) => {
                            resolver.reporter.suggest(attribute, resolver.attribute_names(id))
                        }
                        _ => self.suggest_type(entity),
                    }
                }
                _ => Some("a role is written 'SCHEMA.ENTITY.ATTRIBUTE'".to_owned()),
            };
            let message = format!("'{}' names no explicit attribute", abridged(text));
            self.report(Severity::Warning, span, &message, help);
        }
        let (entity, _) = found?;
        self.check_qualifier(text, Named::Entity(entity), span);
        Some(entity)
    }

    /// Warns of a string that names `named` by a schema which does not have it.
    fn check_qualifier(&self, text: &str, named: Named, span: Span) {
        let (schema, key) = (&self.resolver.schema, text.to_ascii_lowercase());
        if let [block, name, ..] = key.split('.').collect::<Vec<_>>()[..]
            && schema.names.find(block, name).is_none()
        {
            let home = &schema[schema.origin(named).block].name;
            let message = format!("`{block}` does not declare or import `{name}`");
            let help = format!("it is taken to be that of `{home}`, as in a long form");
            self.report(Severity::Warning, span, &message, Some(help));
        }
    }

    /// Whether the string is about schemas that are at hand, and in full.
    fn is_checkable(&self, text: &str, span: Span) -> bool {
        let resolver = self.resolver;
        if resolver.unit(self.scope).ast.is_fragment {
            return false;
        }
        let Some((schema, _)) = text.split_once('.') else {
            return true;
        };
        let key = schema.to_ascii_lowercase();
        let is_name = (1..=MAX_NAME_LENGTH).contains(&key.len())
            && key.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let is_foreign = is_name && !resolver.schema.names.positions.contains_key(&key);
        if is_foreign && resolver.scopes[self.scope.0].user_unit.is_some() {
            let root = resolver.units[0].ast.name.key.to_ascii_uppercase();
            let message = format!("no type or role matches '{}'", abridged(text));
            let help =
                format!("the rules are added to {root}, so such a string starts with '{root}.'");
            self.report(Severity::Error, span, &message, Some(help));
        } else if is_foreign {
            resolver.reporter.note_foreign_schema(resolver.place(self.scope, span), &key);
        }
        !is_foreign
    }

    fn suggest_type(&self, name: &str) -> Option<String> {
        let candidates = self.resolver.names_in(self.scope, |it| matches!(it, Symbol::Named(_)));
        self.resolver.reporter.suggest(name, candidates)
    }
}
