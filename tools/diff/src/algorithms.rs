//! Global rules, functions and constants. The bindings keep them private, so they break no code.

use std::collections::{HashMap, HashSet};

use expressgen_schema::model::{
    AttributeId, AttributeKind, Body, ConstantId, Expr, ExprKind, FunctionId, Origin, Schema,
    Statement, Underlying,
};

use crate::change::{Change, DeclarationKind, Subject};
use crate::meaning;
use crate::pair::{self, Pair};

pub(crate) fn compare(pair: &Pair<'_>, changes: &mut Vec<Change>) {
    let reaches = |part| pair.reach.0.contains(&part);
    changes.extend(list(pair, DeclarationKind::Rule, |it| &it.rules, |it| &it.origin, |_| true));
    changes.extend(list(
        pair,
        DeclarationKind::Function,
        |it| &it.functions,
        |it| &it.origin,
        |at| reaches(Part::Function(FunctionId(at))),
    ));
    changes.extend(list(
        pair,
        DeclarationKind::Constant,
        |it| &it.constants,
        |it| &it.origin,
        |at| reaches(Part::Constant(ConstantId(at))),
    ));
}

fn list<T>(
    pair: &Pair<'_>,
    kind: DeclarationKind,
    all: fn(&Schema) -> &Vec<T>,
    origin: fn(&T) -> &Origin,
    decides_validity: impl Fn(usize) -> bool,
) -> Vec<Change> {
    let change = |found: pair::Match| {
        let subject = Subject::new(kind, &found.name);
        let [old, new] = [(pair.old, found.old), (pair.new, found.new)]
            .map(|(schema, at)| at.map(|at| origin(&all(schema)[at]).source.as_str()));
        let change = match (old, new) {
            (None, _) => subject.added().breaking(false, kind == DeclarationKind::Rule),
            (_, None) => subject.removed(),
            (Some(old), Some(new)) => {
                if meaning::of_text(pair.old, old) == meaning::of_text(pair.new, new) {
                    return None;
                }
                subject.changed("changed").breaking(false, found.new.is_some_and(&decides_validity))
            }
        };
        Some(change.texts(old, new))
    };
    pair::declarations(pair.old, pair.new, all, origin).into_iter().filter_map(change).collect()
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Part {
    Function(FunctionId),
    Constant(ConstantId),
    Attribute(AttributeId),
    /// Whichever attribute has this name, in lower case.
    AttributeNamed(String),
}

/// What rules and bounds use, directly or not: a change to it can change a verdict.
pub(crate) struct Reach(HashSet<Part>);

impl Reach {
    pub fn of_rules(schema: &Schema) -> Self {
        let mut uses = Uses::default();
        let mut derivations = HashMap::<_, Vec<_>>::new();
        for entity in schema.entity_ids() {
            let own = schema[entity].attributes.iter().enumerate();
            let own = own.map(|(index, it)| (AttributeId { entity, index }, it));
            let redeclared = schema[entity].redeclarations.iter();
            for (id, attribute) in own.chain(redeclared.map(|it| (it.original, &it.attribute))) {
                attribute.ty.visit(&mut |expr| uses.node(expr));
                if let AttributeKind::Derived(value) = &attribute.kind {
                    let by_name = Part::AttributeNamed(attribute.name.to_ascii_lowercase());
                    for part in [Part::Attribute(id), by_name] {
                        derivations.entry(part).or_default().push((id, value));
                    }
                }
            }
        }
        for defined in &schema.types {
            if let Underlying::Type(ty) = &defined.underlying {
                ty.visit(&mut |expr| uses.node(expr));
            }
        }
        schema.rules.iter().for_each(|rule| uses.body(&rule.body));
        let clauses = (schema.entities.iter().map(|it| &it.where_rules))
            .chain(schema.types.iter().map(|it| &it.where_rules))
            .chain(schema.rules.iter().map(|it| &it.where_rules));
        clauses.flatten().for_each(|rule| uses.expr(&rule.condition));

        let mut reached = HashSet::new();
        while let Some(part) = uses.0.pop() {
            match part {
                _ if !reached.insert(part.clone()) => {}
                Part::Function(id) => uses.body(&schema[id].body),
                Part::Constant(id) => uses.expr(&schema[id].value),
                _ => {
                    for &(id, value) in derivations.get(&part).into_iter().flatten() {
                        uses.0.push(Part::Attribute(id));
                        uses.expr(value);
                    }
                }
            }
        }
        Self(reached)
    }

    pub fn has_attribute(&self, id: AttributeId) -> bool {
        self.0.contains(&Part::Attribute(id))
    }
}

#[derive(Default)]
struct Uses(Vec<Part>);

impl Uses {
    fn body(&mut self, body: &Body) {
        body.visit(&mut |expr| self.node(expr));
        body.visit_statements(&mut |statement| {
            if let Statement::Call(id, _) = statement {
                self.0.push(Part::Function(*id));
            }
        });
    }

    fn expr(&mut self, expr: &Expr) {
        expr.visit(&mut |expr| self.node(expr));
    }

    fn node(&mut self, expr: &Expr) {
        self.0.push(match &expr.kind {
            ExprKind::Call(id, _) => Part::Function(*id),
            ExprKind::Constant(id) => Part::Constant(*id),
            ExprKind::Attribute(_, id) => Part::Attribute(*id),
            ExprKind::AttributeByName(_, name) => Part::AttributeNamed(name.to_ascii_lowercase()),
            _ => return,
        });
    }
}
