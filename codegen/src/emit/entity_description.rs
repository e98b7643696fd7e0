//! An entity's static description, with the functions for its rules and derived attributes.

use expressgen_schema::model::{Attribute, AttributeKind, EntityId, Named, Subtypes};
use proc_macro2::TokenStream;
use quote::quote;

use super::description;
use crate::module::Module;
use crate::names::{Namespace, ident, snake};
use crate::unit::Unit;
use crate::{logic, markdown};

pub(super) fn emit(unit: &Unit<'_>, id: EntityId, module: &mut Module) {
    let (entity, name) = (&unit.schema[id], &unit.names.entities[id.0]);
    let express_name = &entity.origin.name;
    let (mut functions, mut names) =
        (Module::default(), Namespace::inside(&unit.names.callables, &[]));

    let mut describe = |attribute| self::attribute(unit, attribute, &mut names, &mut functions);
    let attributes: Vec<_> = entity.attributes.iter().map(&mut describe).collect();
    let redeclarations = entity.redeclarations.iter().map(|redeclaration| {
        let (original, attribute) =
            (unit.attribute_id(redeclaration.original), describe(&redeclaration.attribute));
        quote!((#original, #attribute))
    });
    let unique_rules = entity.unique_rules.iter().map(|rule| {
        let (label, text, attributes) =
            (&rule.label, &rule.source, rule.attributes.iter().map(|&id| unit.attribute_id(id)));
        quote!(rt::UniqueRule::new(#label, &[#(#attributes),*], #text))
    });
    let parts = [
        unit.declared_in(Named::Entity(id)),
        listing("subtype_of", entity_ids(unit, &entity.supertypes)),
        listing("with_attributes", attributes),
        listing("redeclaring", redeclarations),
        listing("with_unique_rules", unique_rules),
        listing("with_constraints", constraints(unit, id)),
        description::rules(
            unit,
            Named::Entity(id),
            &entity.where_rules,
            &mut names,
            &mut functions,
        ),
    ];
    let start = match entity.is_abstract {
        true => quote!(abstract_supertype(ty::#name, #express_name)),
        false => quote!(concrete::<#name>(#express_name)),
    };
    module.push_static(
        "pub(super) static ENTITY: rt::EntityType",
        quote!(rt::EntityType::#start #(#parts)*),
    );
    module.append(functions);
}

/// `.method(&[...])`, unless there is nothing to list.
fn listing(method: &str, items: impl IntoIterator<Item = TokenStream>) -> Option<TokenStream> {
    let (method, items) = (ident(method), Vec::from_iter(items));
    (!items.is_empty()).then(|| quote!(.#method(&[#(#items),*])))
}

fn entity_ids(unit: &Unit<'_>, ids: &[EntityId]) -> Vec<TokenStream> {
    ids.iter().map(|&id| unit.type_id(Named::Entity(id))).collect()
}

fn attribute(
    unit: &Unit<'_>,
    attribute: &Attribute,
    names: &mut Namespace<'_>,
    functions: &mut Module,
) -> TokenStream {
    let (name, ty) = (&attribute.name, description::ty(unit, &attribute.ty));
    match &attribute.kind {
        AttributeKind::Explicit { optional: true } => quote!(rt::Attribute::optional(#name, #ty)),
        AttributeKind::Explicit { optional: false } => quote!(rt::Attribute::required(#name, #ty)),
        _ if unit.selection.lacks_source(attribute) => quote!(rt::Attribute::left_out(#name)),
        AttributeKind::Inverse { entity, attribute } => {
            let (from, by) = (unit.type_id(Named::Entity(*entity)), unit.attribute_id(*attribute));
            quote!(rt::Attribute::inverse(#name, #ty, #from, #by))
        }
        AttributeKind::Derived(value) => {
            let function = names.claim(format!("derive_{}", snake(name)));
            functions.push(
                markdown::code_block(&attribute.source),
                logic::derivation(unit, &function, value, &attribute.ty),
            );
            quote!(rt::Attribute::derived(#name, #ty, #function))
        }
    }
}

fn constraints(unit: &Unit<'_>, id: EntityId) -> Vec<TokenStream> {
    let mut all = Vec::new();
    for constraint in
        unit.schema.subtype_constraints.iter().filter(|constraint| constraint.entity == id)
    {
        if !constraint.total_over.is_empty() {
            let subtypes = entity_ids(unit, &constraint.total_over);
            all.push(quote!(rt::SubtypeConstraint::TotalOver(&[#(#subtypes),*])));
        }
        if let Some(expression) =
            constraint.expression.as_ref().filter(|expression| forbids_something(expression))
        {
            let expression = subtypes(unit, expression);
            all.push(quote!(rt::SubtypeConstraint::Combinations(#expression)));
        }
    }
    all
}

fn forbids_something(expression: &Subtypes) -> bool {
    match expression {
        Subtypes::Entity(_) => false,
        Subtypes::OneOf(all) | Subtypes::And(all) if all.len() > 1 => true,
        Subtypes::OneOf(all) | Subtypes::And(all) | Subtypes::AndOr(all) => {
            all.iter().any(forbids_something)
        }
    }
}

fn subtypes(unit: &Unit<'_>, expression: &Subtypes) -> TokenStream {
    let plain = |operand: &Subtypes| match operand {
        Subtypes::Entity(id) => Some(unit.type_id(Named::Entity(*id))),
        _ => None,
    };
    let (variant, operands) = match expression {
        Subtypes::Entity(_) => {
            let id = plain(expression);
            return quote!(rt::Subtypes::Entity(#id));
        }
        Subtypes::OneOf(all) => match all.iter().map(plain).collect::<Option<Vec<_>>>() {
            Some(ids) => return quote!(rt::Subtypes::Exclusive(&[#(#ids),*])),
            None => (quote!(OneOf), all),
        },
        Subtypes::And(all) => (quote!(And), all),
        Subtypes::AndOr(all) => (quote!(AndOr), all),
    };
    let operands = operands.iter().map(|operand| subtypes(unit, operand));
    quote!(rt::Subtypes::#variant(&[#(#operands),*]))
}
