//! Turns the lowered tables into the runtime's descriptions, as generated code states them.

use std::sync::OnceLock;

use expressgen_runtime::support as rt;
use expressgen_schema::lower::history::History;
use expressgen_schema::lower::{Lowered, tables, xml};
use expressgen_schema::model::{AggregateKind, EntityId, Named, TypeId};

use crate::logic::{Program, leak_text};

fn leak<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

fn each<T, U>(all: &[T], describe: impl FnMut(&T) -> U) -> &'static [U] {
    Box::leak(all.iter().map(describe).collect())
}

pub(crate) fn describe(lowered: &Lowered) -> &'static rt::Schema {
    let cell = leak(OnceLock::new());
    let describer = Describer { program: Program::new(lowered, cell), cell };
    let program = &describer.program;
    let entities =
        (0..).zip(&lowered.entities).map(|(id, it)| leak(describer.entity(EntityId(id), it)));
    let types =
        (0..).zip(&lowered.types).map(|(id, it)| leak(describer.defined_type(TypeId(id), it)));
    let rules = lowered.rules.iter().flatten().map(|rule| program.global_rule(rule));

    let name = leak_text(&lowered.name);
    let mut schema = rt::Schema::new(
        name,
        Vec::from_iter(entities).leak(),
        Vec::from_iter(types).leak(),
        Vec::from_iter(rules).leak(),
    )
    .also_named(each(&lowered.other_names, |name| leak_text(name)))
    .not_importing(describer.entity_ids(&lowered.not_imported))
    .with_user_rules(each(&lowered.user_rules, |it| (leak_text(&it.name), leak_text(&it.file))))
    .with_aliases(each(&lowered.aliases, |(name, to)| (leak_text(name), program.type_id(*to))));
    schema = schema.with_constants(Vec::from_iter(program.constants()).leak());
    if let Some(whole) = &lowered.part_of {
        schema = schema.with_part_of(leak_text(whole));
    }
    if let Some(table) = &lowered.xml {
        schema = schema.with_xml(leak(xml_mapping(table)));
    }
    if let Some(history) = &lowered.history {
        schema = schema.with_history(leak(self::history(history)));
    }
    cell.get_or_init(|| schema).prepare()
}

fn history(history: &History) -> rt::History {
    rt::History {
        former_names: each(&history.former_names, |name| leak_text(name)),
        part: history.part,
        versions: history.versions.clone(),
        differences: each(&history.differences, |it| rt::Difference {
            versions: it.versions.clone(),
            entity: leak_text(&it.entity),
            attribute: it.attribute.as_deref().map(leak_text),
        }),
    }
}

fn xml_mapping(table: &xml::Table) -> rt::XmlMapping {
    rt::XmlMapping {
        root: leak_text(&table.root),
        prefix: leak_text(&table.prefix),
        namespace: leak_text(&table.namespace),
        editions: each(&table.editions, |(name, namespace, marks)| {
            (leak_text(name), leak_text(namespace), each(marks, |mark| leak_text(mark)))
        }),
        entities: each(&table.entities, |forms| leak_text(forms)),
        types: leak_text(&table.types),
    }
}

struct Describer<'a> {
    program: Program<'a>,
    cell: &'static OnceLock<rt::Schema>,
}

impl Describer<'_> {
    fn entity_ids(&self, ids: &[EntityId]) -> &'static [rt::TypeId] {
        each(ids, |&id| self.program.entity_id(id))
    }

    fn entity(&self, id: EntityId, entity: &tables::Entity) -> rt::EntityType {
        let program = &self.program;
        let (id, name) = (program.entity_id(id), leak_text(&entity.name));
        let start = match entity.is_abstract {
            true => rt::EntityType::abstract_supertype(id, name),
            false => rt::EntityType::packed(id, name),
        };
        let unique_rule = |rule: &tables::UniqueRule| {
            let attributes = each(&rule.attributes, |&id| program.attribute_id(id));
            rt::UniqueRule::new(leak_text(&rule.label), attributes, leak_text(&rule.text))
        };
        let described = start
            .subtype_of(self.entity_ids(&entity.supertypes))
            .with_attributes(each(&entity.attributes, |it| self.attribute(it)))
            .redeclaring(each(&entity.redeclarations, |(id, it)| {
                (program.attribute_id(*id), self.attribute(it))
            }))
            .with_unique_rules(each(&entity.unique_rules, unique_rule))
            .with_constraints(each(&entity.constraints, |it| self.constraint(it)))
            .with_rules(each(&entity.rules, |it| self.rule(it)));
        match &entity.declared_in {
            Some(home) => described.declared_in(leak_text(home)),
            None => described,
        }
    }

    fn attribute(&self, attribute: &tables::Attribute) -> rt::Attribute {
        let (name, ty, program) =
            (leak_text(&attribute.name), self.ty(&attribute.ty), &self.program);
        match &attribute.origin {
            tables::Origin::Required => rt::Attribute::required(name, ty),
            tables::Origin::Optional => rt::Attribute::optional(name, ty),
            tables::Origin::Derived { formula, conforms, settled_by } => {
                let derived = rt::Attribute::loaded(name, ty, program.derivation(formula))
                    .settled_by(each(settled_by, |&id| program.attribute_id(id)));
                if *conforms { derived.conforming() } else { derived }
            }
            &tables::Origin::Inverse { from, by } => {
                rt::Attribute::inverse(name, ty, program.entity_id(from), program.attribute_id(by))
            }
            tables::Origin::LeftOut => rt::Attribute::left_out(name),
        }
    }

    fn rule(&self, rule: &tables::Rule) -> rt::Rule {
        let check = self.program.condition(&rule.condition);
        rt::Rule::loaded(leak_text(&rule.label), check, leak_text(&rule.text))
            .settled_by(each(&rule.settled_by, |&id| self.program.attribute_id(id)))
    }

    fn constraint(&self, constraint: &tables::SubtypeConstraint) -> rt::SubtypeConstraint {
        match constraint {
            tables::SubtypeConstraint::Combinations(expression) => {
                rt::SubtypeConstraint::Combinations(self.subtypes(expression))
            }
            tables::SubtypeConstraint::TotalOver(ids) => {
                rt::SubtypeConstraint::TotalOver(self.entity_ids(ids))
            }
        }
    }

    fn subtypes(&self, expression: &tables::Subtypes) -> rt::Subtypes {
        let operands = |all| each(all, |operand| self.subtypes(operand));
        match expression {
            tables::Subtypes::Entity(id) => rt::Subtypes::Entity(self.program.entity_id(*id)),
            tables::Subtypes::Exclusive(ids) => rt::Subtypes::Exclusive(self.entity_ids(ids)),
            tables::Subtypes::OneOf(all) => rt::Subtypes::OneOf(operands(all)),
            tables::Subtypes::And(all) => rt::Subtypes::And(operands(all)),
            tables::Subtypes::AndOr(all) => rt::Subtypes::AndOr(operands(all)),
        }
    }

    fn defined_type(&self, id: TypeId, defined: &tables::DefinedType) -> rt::DefinedType {
        let underlying = match &defined.underlying {
            tables::Underlying::Type(ty) => rt::Underlying::Type(self.ty(ty)),
            tables::Underlying::Enumeration(items) => {
                rt::Underlying::Enumeration(each(items, |item| leak_text(item)))
            }
            tables::Underlying::Select(members) => {
                rt::Underlying::Select(each(members, |&it| self.program.type_id(it)))
            }
        };
        let id = self.program.type_id(Named::Type(id));
        let described =
            rt::DefinedType::loaded(self.cell, id, leak_text(&defined.name), underlying)
                .with_rules(each(&defined.rules, |it| self.rule(it)));
        match &defined.declared_in {
            Some(home) => described.declared_in(leak_text(home)),
            None => described,
        }
    }

    fn ty(&self, ty: &tables::Type) -> rt::Type {
        match ty {
            tables::Type::Integer => rt::Type::Integer,
            tables::Type::Real => rt::Type::Real,
            tables::Type::Number => rt::Type::Number,
            tables::Type::Boolean => rt::Type::Boolean,
            tables::Type::Logical => rt::Type::Logical,
            tables::Type::String(width) => rt::Type::String(self.width(width)),
            tables::Type::Binary(width) => rt::Type::Binary(self.width(width)),
            tables::Type::Named(named) => rt::Type::Named(self.program.type_id(*named)),
            tables::Type::Aggregate(of) => rt::Type::Aggregate(leak(self.aggregation(of))),
            tables::Type::Generic => rt::Type::Generic,
        }
    }

    fn aggregation(&self, of: &tables::Aggregation) -> rt::Aggregation {
        let new = match of.kind {
            AggregateKind::Array => rt::Aggregation::array,
            AggregateKind::Bag => rt::Aggregation::bag,
            AggregateKind::Set => rt::Aggregation::set,
            AggregateKind::List | AggregateKind::Any => rt::Aggregation::list,
        };
        let bounded =
            new(self.ty(&of.element)).bounded(self.bound(&of.lower), self.bound(&of.upper));
        let described = if of.unique { bounded.unique() } else { bounded };
        if of.optional { described.optional() } else { described }
    }

    fn width(&self, width: &tables::Width) -> rt::Width {
        match width {
            tables::Width::Any => rt::Width::Any,
            tables::Width::AtMost(most) => rt::Width::AtMost(self.bound(most)),
            tables::Width::Exactly(exact) => rt::Width::Exactly(self.bound(exact)),
        }
    }

    fn bound(&self, bound: &tables::Bound) -> rt::Bound {
        match bound {
            tables::Bound::Open => rt::Bound::Open,
            tables::Bound::Fixed(value) => rt::Bound::Fixed(*value),
            tables::Bound::Computed(formula) => rt::Bound::loaded(self.program.bound(formula)),
        }
    }
}
