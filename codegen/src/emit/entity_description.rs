//! An entity's static description, with the functions for its rules and derived attributes.

use expressgen_schema::lower::tables::{Attribute, Origin, SubtypeConstraint, Subtypes};
use expressgen_schema::model::{EntityId, Named};

use super::description;
use crate::module::Module;
use crate::names::{Namespace, private_name};
use crate::syntax::{Syntax, arguments};
use crate::unit::Unit;
use crate::{logic, markdown};

pub(super) fn emit(unit: &Unit<'_>, id: EntityId, module: &mut Module) {
    let (entity, name) = (&unit.lowered.entities[id.0], &unit.names.entities[id.0]);
    let (mut functions, mut names) =
        (Module::default(), Namespace::inside(&unit.names.callables, &[]));

    let mut sources = unit.schema.declared_attributes(id).map(|declared| &*declared.source);
    let mut describe = |attribute| {
        let source = sources.next().unwrap_or_default();
        self::attribute(unit, (attribute, source), &mut names, &mut functions)
    };
    let attributes: Vec<_> = entity.attributes.iter().map(&mut describe).collect();
    let redeclarations = entity.redeclarations.iter().map(|(original, attribute)| {
        Syntax::call("", [unit.attribute_id(*original), describe(attribute)])
    });
    let unique_rules = entity.unique_rules.iter().map(|rule| {
        let attributes = Syntax::slice(unit.attribute_ids(&rule.attributes));
        let arguments = [Syntax::string(&rule.label), attributes, Syntax::string(&rule.text)];
        Syntax::call("rt::UniqueRule::new", arguments)
    });
    let express_name = Syntax::string(&entity.name);
    let start = match entity.is_abstract {
        true => {
            let arguments = [unit.type_id(Named::Entity(id)), express_name];
            Syntax::call("rt::EntityType::abstract_supertype", arguments)
        }
        false => Syntax::call(&format!("rt::EntityType::concrete::<{name}>"), [express_name]),
    };
    let whole = start
        .option("declared_in", entity.declared_in.as_deref().map(Syntax::string))
        .listing("subtype_of", entity_ids(unit, &entity.supertypes))
        .listing("with_attributes", attributes)
        .listing("redeclaring", redeclarations)
        .listing("with_unique_rules", unique_rules)
        .listing("with_constraints", entity.constraints.iter().map(|it| constraint(unit, it)))
        .listing(
            "with_rules",
            description::rules(unit, Named::Entity(id), &mut names, &mut functions),
        );
    module.push_static("", "pub(super) static ENTITY: rt::EntityType", whole);
    module.append(functions);
}

/// The description of an entity that a subset leaves out, which declares so many slots.
pub(super) fn left_out(unit: &Unit<'_>, id: EntityId, slots: usize) -> Syntax {
    let entity = &unit.lowered.entities[id.0];
    let (id, name) = (unit.type_id(Named::Entity(id)), Syntax::string(&entity.name));
    let supertypes = Syntax::slice(entity_ids(unit, &entity.supertypes));
    Syntax::call("rt::EntityType::left_out", arguments![id, name, supertypes, slots.to_string()])
        .option("declared_in", entity.declared_in.as_deref().map(Syntax::string))
}

fn entity_ids(unit: &Unit<'_>, ids: &[EntityId]) -> Vec<Syntax> {
    ids.iter().map(|&id| unit.type_id(Named::Entity(id))).collect()
}

fn attribute(
    unit: &Unit<'_>,
    (attribute, source): (&Attribute, &str),
    names: &mut Namespace<'_>,
    functions: &mut Module,
) -> Syntax {
    let (name, ty) = (Syntax::string(&attribute.name), description::ty(unit, &attribute.ty));
    match &attribute.origin {
        Origin::Optional => Syntax::call("rt::Attribute::optional", [name, ty]),
        Origin::Required => Syntax::call("rt::Attribute::required", [name, ty]),
        Origin::LeftOut => Syntax::call("rt::Attribute::left_out", [name]),
        Origin::Inverse { from, by } => {
            let (from, by) = (unit.type_id(Named::Entity(*from)), unit.attribute_id(*by));
            Syntax::call("rt::Attribute::inverse", [name, ty, from, by])
        }
        Origin::Derived { formula, conforms, settled_by } => {
            let function = names.claim(format!("derive_{}", private_name(&attribute.name)));
            functions
                .push(markdown::code_block(source), logic::derivation(unit, &function, formula));
            Syntax::call("rt::Attribute::derived", arguments![name, ty, function])
                .flag("conforming", *conforms)
                .listing("settled_by", unit.attribute_ids(if *conforms { &[] } else { settled_by }))
        }
    }
}

fn constraint(unit: &Unit<'_>, constraint: &SubtypeConstraint) -> Syntax {
    match constraint {
        SubtypeConstraint::TotalOver(subtypes) => Syntax::call(
            "rt::SubtypeConstraint::TotalOver",
            [Syntax::slice(entity_ids(unit, subtypes))],
        ),
        SubtypeConstraint::Combinations(expression) => {
            Syntax::call("rt::SubtypeConstraint::Combinations", [subtypes(unit, expression)])
        }
    }
}

fn subtypes(unit: &Unit<'_>, expression: &Subtypes) -> Syntax {
    let each = |all: &[Subtypes]| Syntax::slice(all.iter().map(|it| subtypes(unit, it)));
    let (variant, operand) = match expression {
        Subtypes::Entity(id) => ("rt::Subtypes::Entity", unit.type_id(Named::Entity(*id))),
        Subtypes::Exclusive(ids) => {
            ("rt::Subtypes::Exclusive", Syntax::slice(entity_ids(unit, ids)))
        }
        Subtypes::OneOf(all) => ("rt::Subtypes::OneOf", each(all)),
        Subtypes::And(all) => ("rt::Subtypes::And", each(all)),
        Subtypes::AndOr(all) => ("rt::Subtypes::AndOr", each(all)),
    };
    Syntax::call(variant, [operand])
}
