//! What calls what: recursion, and the faults that a rule can reach.

use std::collections::BTreeSet;

use super::Context;
use crate::model::{
    AttributeId, AttributeKind, Body, ConstantId, EntityId, Expr, ExprKind, FunctionId, GlobalRule,
    Named, Origin, Schema, Statement, Type, WhereRule,
};

/// How many of a schema's `WHERE` rules, those of global rules included, were lowered.
#[derive(Debug, Clone, Default)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub struct RuleCount {
    /// The rules in the schema and in those that it imports.
    pub declared: usize,
    /// Those that were kept, and in which no fault of the schema can be reached.
    pub compiled: usize,
    /// Each kept rule that can reach a fault, with the cause.
    pub faulty: Vec<(String, String)>,
}

/// The functions and then the constants of a schema, each with what it uses.
pub(super) struct CallGraph {
    nodes: Vec<Uses>,
    functions: usize,
    is_recursive: Vec<bool>,
}

#[derive(Default, Clone)]
struct Uses {
    nodes: Vec<usize>,
    fault: Option<String>,
}

impl Uses {
    fn add(&mut self, schema: &Schema, expr: &Expr) {
        match &expr.kind {
            ExprKind::Call(id, _) => self.nodes.push(id.0),
            ExprKind::Constant(id) => self.nodes.push(schema.functions.len() + id.0),
            ExprKind::Slip(cause) => _ = self.fault.get_or_insert_with(|| cause.clone()),
            _ => {}
        }
    }

    fn with_expr(mut self, schema: &Schema, expr: &Expr) -> Self {
        expr.visit(&mut |expr| self.add(schema, expr));
        self
    }

    fn of_body(schema: &Schema, body: &Body) -> Self {
        let mut uses =
            Self { nodes: procedures_called(body).map(|id| id.0).collect(), fault: None };
        body.visit(&mut |expr| uses.add(schema, expr));
        body.visit_statements(&mut |statement| {
            if let Statement::Slip(cause) = statement {
                uses.fault.get_or_insert_with(|| cause.clone());
            }
        });
        uses
    }
}

impl CallGraph {
    pub fn new(schema: &Schema) -> Self {
        let functions =
            schema.functions.iter().map(|function| Uses::of_body(schema, &function.body));
        let constants = schema
            .constants
            .iter()
            .map(|constant| Uses::default().with_expr(schema, &constant.value));
        let mut graph = Self {
            nodes: functions.chain(constants).collect(),
            functions: schema.functions.len(),
            is_recursive: Vec::new(),
        };
        graph.is_recursive = graph.closes_cycle();
        graph
    }

    /// The targets of back edges in a depth-first walk. Every cycle has one, which is all that a
    /// guard against endless recursion needs.
    fn closes_cycle(&self) -> Vec<bool> {
        let flags = || vec![false; self.nodes.len()];
        let (mut is_seen, mut is_open, mut closes) = (flags(), flags(), flags());
        for start in 0..self.nodes.len() {
            let mut path = Vec::new();
            let mut next = Some(start);
            loop {
                match next {
                    Some(node) if is_seen[node] => closes[node] |= is_open[node],
                    Some(node) => {
                        (is_seen[node], is_open[node]) = (true, true);
                        path.push((node, self.nodes[node].nodes.iter()));
                    }
                    None => path.pop().into_iter().for_each(|(node, _)| is_open[node] = false),
                }
                let Some((_, callees)) = path.last_mut() else { break };
                next = callees.next().copied();
            }
        }
        closes
    }

    pub fn is_recursive(&self, id: FunctionId) -> bool {
        self.is_recursive[id.0]
    }

    pub fn is_constant_recursive(&self, id: ConstantId) -> bool {
        self.is_recursive[self.functions + id.0]
    }

    fn reachable_fault(&self, uses: Uses) -> Option<String> {
        let (mut pending, mut seen) = (uses.nodes, BTreeSet::new());
        uses.fault.or_else(|| {
            loop {
                let node = pending.pop()?;
                if self.nodes[node].fault.is_some() {
                    return self.nodes[node].fault.clone();
                }
                pending
                    .extend(self.nodes[node].nodes.iter().filter(|&&callee| seen.insert(callee)));
            }
        })
    }
}

pub(super) fn procedures_called(body: &Body) -> impl Iterator<Item = FunctionId> + use<> {
    let mut called = Vec::new();
    body.visit_statements(&mut |statement| {
        if let Statement::Call(id, _) = statement {
            called.push(*id);
        }
    });
    called.into_iter()
}

/// The references that alone settle a rule's result, if it calls a function and so is worth
/// remembering; else none.
pub(super) fn settling_references(context: &Context<'_>, condition: &Expr) -> Vec<AttributeId> {
    let (mut references, mut other_uses_of_self, mut has_call) = (BTreeSet::new(), 0, false);
    let is_self = |owner: &Expr, id: AttributeId| match &owner.kind {
        ExprKind::Group(inner, entity) => {
            *entity == id.entity && matches!(inner.kind, ExprKind::This)
        }
        kind => matches!(kind, ExprKind::This),
    };
    condition.visit(&mut |expr| match &expr.kind {
        ExprKind::This => other_uses_of_self += 1,
        ExprKind::Call(..) => has_call = true,
        ExprKind::Attribute(owner, id) if is_self(owner, *id) => {
            let attribute = &context.schema[*id];
            let is_stored = matches!(attribute.kind, AttributeKind::Explicit { .. })
                && context.selection.entities[id.entity.0];
            if is_stored && matches!(attribute.ty, Type::Entity(_)) {
                references.insert(*id);
                other_uses_of_self -= 1;
            }
        }
        _ => {}
    });
    if has_call && other_uses_of_self == 0 { Vec::from_iter(references) } else { Vec::new() }
}

pub(super) fn populations_used(rule: &GlobalRule) -> BTreeSet<EntityId> {
    let mut used = BTreeSet::new();
    let mut note = |expr: &Expr| {
        if let ExprKind::Population(entity) = expr.kind {
            used.insert(entity);
        }
    };
    rule.body.visit(&mut note);
    rule.where_rules.iter().for_each(|rule| rule.condition.visit(&mut note));
    used
}

pub(super) fn count_rules(context: &Context<'_>) -> RuleCount {
    let schema = context.schema;
    let mut count = RuleCount::default();
    let mut add = |owner: &Origin, rules: &[WhereRule], is_kept: bool, body: Uses| {
        if !is_kept && !owner.is_interfaced {
            return;
        }
        count.declared += rules.len();
        for rule in rules.iter().filter(|_| is_kept && context.options.has_rules) {
            match context.calls.reachable_fault(body.clone().with_expr(schema, &rule.condition)) {
                Some(cause) => count.faulty.push((format!("{}.{}", owner.name, rule.label), cause)),
                None => count.compiled += 1,
            }
        }
    };
    let entities = schema.entity_ids().map(|id| (Named::Entity(id), &schema[id].where_rules));
    for (named, rules) in
        entities.chain(schema.type_ids().map(|id| (Named::Type(id), &schema[id].where_rules)))
    {
        add(schema.origin(named), rules, context.selection.has(named), Uses::default());
    }
    for (rule, &is_kept) in schema.rules.iter().zip(&context.selection.rules) {
        add(&rule.origin, &rule.where_rules, is_kept, Uses::of_body(schema, &rule.body));
    }
    count
}
