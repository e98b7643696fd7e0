//! A template bound to a schema: references followed, names looked up and constraints parsed.
//!
//! A template that is referred to twice with one prefix is bound once, so the rules form a graph,
//! with cycles where templates refer to themselves.

use std::collections::BTreeSet;

use expressgen_runtime::schema::{Edition, Schema, TypeId};
use foldhash::HashMap;

use super::compare::is_simple_type;
use super::expression::{Metric, Subject};
use super::{Doubt, Expression};
use crate::Error;
use crate::view::{AttributeRule, RuleHead, Rules, Source, View};

const MAX_DEPTH: usize = 100;
const MAX_RULES: usize = 50_000;

/// Looks names up in a schema, and knows whether a missing one is the view's fault.
#[derive(Clone, Copy)]
pub(crate) struct Lookup {
    schema: &'static Schema,
    /// Whether the schema is whole, and the one that the view is written for.
    pub is_final: bool,
}

impl Lookup {
    pub fn new(schema: &'static Schema, written_for: &[String]) -> Self {
        let is_ours = |name: &String| schema.edition_of(name).is_some_and(|e| e < Edition::Other);
        let is_intended = written_for.is_empty() || written_for.iter().any(is_ours);
        Self { schema, is_final: is_intended && schema.part_of().is_none() }
    }

    pub fn find<'v>(
        self,
        name: &'v str,
        line: u32,
        faults: &mut Vec<Error>,
    ) -> Result<TypeId, Doubt<'v>> {
        self.schema.find(name).ok_or_else(|| {
            if !self.is_final {
                return Doubt::Lacks(name);
            }
            faults.push(Error::at(
                line,
                format!("{} has no entity or type {name}", self.schema.name()),
            ));
            Doubt::Fault(line)
        })
    }

    fn parse(
        self,
        source: &Source,
        resolve: &dyn Fn(&str) -> Option<Subject>,
    ) -> Result<Expression, Error> {
        let expression = Expression::parse(source, resolve)?;
        let mut faults = Vec::new();
        for name in expression.type_names().filter(|name| !is_simple_type(name)) {
            _ = self.find(name, source.line, &mut faults);
        }
        faults.into_iter().next().map_or(Ok(expression), Err)
    }

    /// A rule may name an attribute that only a subtype has.
    fn has_attribute(self, owner: TypeId, name: &str) -> bool {
        let schema = self.schema;
        let subtypes = schema.entities().filter(|entity| schema.is_a(entity.id(), owner));
        let mut all =
            schema.entity(owner).into_iter().chain(subtypes).flat_map(|e| schema.attributes_of(e));
        all.any(|attribute| attribute.name().eq_ignore_ascii_case(name))
    }
}

#[derive(Default)]
pub(crate) struct Graph<'v> {
    /// Attribute rules have entity rules as children, and the other way round.
    pub nodes: Vec<Node<'v>>,
    /// Entity rules for the instance itself: the template, or else its sub-templates.
    pub roots: Vec<usize>,
    /// The RuleIDs with their prefixes, in the order of the view.
    pub ids: Vec<String>,
    positions: HashMap<String, usize>,
    pub faults: Vec<Error>,
    /// Whether a constraint looks at another rule, so that a match depends on the way there.
    pub(super) has_distant_constraints: bool,
    pub(super) has_unique_constraints: bool,
}

pub(crate) struct Node<'v> {
    pub name: &'v str,
    pub(super) line: u32,
    pub(super) kind: Kind<'v>,
    pub(super) id: Option<usize>,
    pub(super) constraints: Vec<Constraint<'v>>,
    pub children: Vec<usize>,
    /// The RuleIDs at and below it.
    pub ids: BTreeSet<usize>,
    /// Whether every way through it has a constraint.
    pub(super) is_constrained: bool,
}

pub(super) enum Kind<'v> {
    Attribute,
    /// An attribute that no instance here can have.
    UnknownAttribute(Doubt<'v>),
    Type(TypeId),
    UnknownType(Doubt<'v>),
    SimpleType,
    /// A template, which accepts any instance.
    Template,
}

pub(super) struct Constraint<'v> {
    pub source: &'v Source,
    /// `None` if it is at fault.
    pub expression: Option<Expression>,
}

impl<'v> Graph<'v> {
    /// Binds a template for instances of `owners`, unless it names entities of its own.
    pub fn new(
        view: &'v View,
        template: usize,
        owners: &[TypeId],
        lookup: Lookup,
    ) -> Result<Self, Error> {
        let mut binder = Binder {
            view,
            lookup,
            graph: Self::default(),
            bound: HashMap::default(),
            open: Vec::new(),
            constraints: Vec::new(),
            depth: 0,
        };
        binder.roots(template, owners, false)?;
        binder.parse_constraints();
        let mut graph = binder.graph;
        graph.spread_upwards();
        Ok(graph)
    }

    /// Parses the parameters of a template rule.
    pub fn parse(&self, source: &Source, lookup: Lookup) -> Result<Expression, Error> {
        lookup.parse(source, &|name| self.positions.get(name).copied().map(Subject::Id))
    }

    pub fn is_constrained(&self) -> bool {
        self.roots.iter().any(|&root| self.nodes[root].is_constrained)
    }

    /// Whether an instance matches only if this attribute of it does.
    pub(super) fn is_filter(&self, attribute: usize) -> bool {
        let node = &self.nodes[attribute];
        let has_constraints = |&child: &usize| !self.nodes[child].constraints.is_empty();
        has_constraints(&attribute)
            || !node.children.is_empty() && node.children.iter().all(has_constraints)
    }

    fn spread_upwards(&mut self) {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for at in (0..self.nodes.len()).rev() {
                let node = &self.nodes[at];
                let mut children = node.children.iter().map(|&child| &self.nodes[child]);
                let below = children.clone().flat_map(|child| &child.ids);
                let ids: BTreeSet<_> = below.copied().chain(node.id).collect();
                let is_constrained = !node.constraints.is_empty()
                    || match node.kind {
                        Kind::Attribute | Kind::UnknownAttribute(_) => {
                            children.len() > 0 && children.all(|child| child.is_constrained)
                        }
                        _ => children.any(|child| child.is_constrained),
                    };
                has_changed |= ids.len() != node.ids.len() || is_constrained != node.is_constrained;
                (self.nodes[at].ids, self.nodes[at].is_constrained) = (ids, is_constrained);
            }
        }
    }
}

struct Binder<'v> {
    view: &'v View,
    lookup: Lookup,
    graph: Graph<'v>,
    /// The attribute rules of each template, by template and prefix.
    bound: HashMap<(usize, String), Vec<usize>>,
    /// The templates that are being bound.
    open: Vec<usize>,
    /// What is parsed once all RuleIDs are known.
    constraints: Vec<PendingConstraint<'v>>,
    depth: usize,
}

struct PendingConstraint<'v> {
    node: usize,
    /// The attribute rule, which is the node or the one around it.
    attribute: usize,
    prefix: String,
    source: &'v Source,
}

impl<'v> Binder<'v> {
    fn roots(&mut self, number: usize, owners: &[TypeId], is_inner: bool) -> Result<(), Error> {
        let template = &self.view.templates[number];
        if template.rules.is_empty() {
            return template
                .sub_templates
                .iter()
                .try_for_each(|&inner| self.roots(inner, owners, true));
        }
        let mut kinds: Vec<_> = template
            .entities
            .iter()
            .map(|name| (&**name, self.type_named(name, template.line)))
            .collect();
        // A concept may use a template on any entity, but picks among sub-templates by entity.
        if !is_inner || kinds.is_empty() {
            kinds = vec![(&template.name, Kind::Template)];
        }
        let children = self.template(number, "", owners)?;
        for (name, kind) in kinds {
            let root = self.add(name, template.line, kind);
            self.graph.nodes[root].children.clone_from(&children);
            self.graph.roots.push(root);
        }
        Ok(())
    }

    fn template(
        &mut self,
        number: usize,
        prefix: &str,
        owners: &[TypeId],
    ) -> Result<Vec<usize>, Error> {
        let key = (number, prefix.to_owned());
        if let Some(nodes) = self.bound.get(&key) {
            return Ok(nodes.clone());
        }
        // Each round of a cycle with a prefix makes new RuleIDs; those of two rounds can be used.
        if self.open.iter().filter(|&&open| open == number).count() == 2 {
            return Ok(Vec::new());
        }
        let template = &self.view.templates[number];
        let own = template.entities.iter().filter_map(|name| self.lookup.schema.find(name));
        let owners: Vec<_> = own.chain(owners.iter().copied()).collect();
        self.open.push(number);
        let nodes = self.rules(&template.rules, prefix, &owners, template.line, Some(key));
        self.open.pop();
        nodes
    }

    fn rules(
        &mut self,
        rules: &'v Rules,
        prefix: &str,
        owners: &[TypeId],
        line: u32,
        key: Option<(usize, String)>,
    ) -> Result<Vec<usize>, Error> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(Error::at(
                line,
                format!("rules and references nest more than {MAX_DEPTH} deep"),
            ));
        }
        if self.graph.nodes.len() + self.bound.len() > MAX_RULES {
            return Err(Error::at(
                line,
                format!("the template unfolds to more than {MAX_RULES} rules"),
            ));
        }
        // The nodes are announced before they are filled, since what fills them may lead back here.
        let mut nodes = Vec::new();
        for rule in &rules.attributes {
            let kind = self.attribute_named(&rule.head, owners);
            nodes.push(self.add(&rule.head.name, rule.head.line, kind));
        }
        self.bound.extend(key.clone().map(|key| (key, nodes.clone())));
        let mut included = BTreeSet::new();
        for (template, inner_prefix) in &rules.references {
            included.extend(self.template(
                *template,
                &format!("{prefix}{inner_prefix}"),
                owners,
            )?);
        }
        nodes.iter().for_each(|own| _ = included.remove(own));
        nodes.extend(included);
        self.bound.extend(key.map(|key| (key, nodes.clone())));
        for (rule, &node) in rules.attributes.iter().zip(&nodes) {
            self.fill_attribute(rule, node, prefix)?;
        }
        self.depth -= 1;
        Ok(nodes)
    }

    fn fill_attribute(
        &mut self,
        rule: &'v AttributeRule,
        node: usize,
        prefix: &str,
    ) -> Result<(), Error> {
        self.fill(&rule.head, node, node, prefix);
        for entity in &rule.entities {
            let head = &entity.head;
            let kind = self.type_named(&head.name, head.line);
            let owner = if let Kind::Type(ty) = kind { Some(ty) } else { None };
            let child = self.add(&head.name, head.line, kind);
            self.fill(head, child, node, prefix);
            self.graph.nodes[node].children.push(child);
            self.graph.nodes[child].children =
                self.rules(&entity.rules, prefix, owner.as_slice(), head.line, None)?;
        }
        Ok(())
    }

    fn fill(&mut self, head: &'v RuleHead, node: usize, attribute: usize, prefix: &str) {
        let Graph { nodes, ids, positions, .. } = &mut self.graph;
        nodes[node].id = head.id.as_ref().map(|id| {
            *positions.entry(format!("{prefix}{id}")).or_insert_with_key(|id| {
                ids.push(id.clone());
                ids.len() - 1
            })
        });
        let pending =
            |source| PendingConstraint { node, attribute, prefix: prefix.to_owned(), source };
        self.constraints.extend(head.constraints.iter().map(pending));
    }

    fn add(&mut self, name: &'v str, line: u32, kind: Kind<'v>) -> usize {
        self.graph.nodes.push(Node {
            name,
            line,
            kind,
            id: None,
            constraints: Vec::new(),
            children: Vec::new(),
            ids: BTreeSet::new(),
            is_constrained: false,
        });
        self.graph.nodes.len() - 1
    }

    fn type_named(&mut self, name: &'v str, line: u32) -> Kind<'v> {
        if is_simple_type(name) {
            return Kind::SimpleType;
        }
        self.lookup
            .find(name, line, &mut self.graph.faults)
            .map_or_else(Kind::UnknownType, Kind::Type)
    }

    fn attribute_named(&mut self, head: &'v RuleHead, owners: &[TypeId]) -> Kind<'v> {
        let lookup = self.lookup;
        let is_known = owners.iter().any(|&owner| lookup.has_attribute(owner, &head.name));
        match owners.first() {
            Some(&owner) if !is_known && lookup.is_final => {
                let message =
                    format!("{} has no attribute {}", lookup.schema.name_of(owner), head.name);
                self.graph.faults.push(Error::at(head.line, message));
                Kind::UnknownAttribute(Doubt::Fault(head.line))
            }
            Some(_) if !is_known => Kind::UnknownAttribute(Doubt::Lacks(&head.name)),
            _ => Kind::Attribute,
        }
    }

    fn parse_constraints(&mut self) {
        let graph = &mut self.graph;
        for PendingConstraint { node, attribute, prefix, source } in self.constraints.drain(..) {
            let own = [graph.nodes[node].id, graph.nodes[attribute].id];
            let resolve = |name: &str| {
                let id = *graph
                    .positions
                    .get(&format!("{prefix}{name}"))
                    .or(graph.positions.get(name))?;
                Some(if own.contains(&Some(id)) { Subject::Own } else { Subject::Id(id) })
            };
            let expression = self.lookup.parse(source, &resolve);
            let expression = expression.map_err(|fault| graph.faults.push(fault)).ok();
            for operand in expression.iter().flat_map(Expression::operands) {
                graph.has_distant_constraints |= operand.subject != Subject::Own;
                graph.has_unique_constraints |= operand.metric == Metric::Unique;
            }
            graph.nodes[node].constraints.push(Constraint { source, expression });
        }
    }
}
