//! An entity's static description, with the functions for its rules and derived attributes.

use expressgen_schema::lower::tables::{Attribute, Origin, SubtypeConstraint, Subtypes};
use expressgen_schema::model::{EntityId, Named};
use proc_macro2::TokenStream;
use quote::quote;

use super::description;
use crate::module::Module;
use crate::names::{Namespace, ident, snake};
use crate::unit::Unit;
use crate::{logic, markdown};

pub(super) fn emit(unit: &Unit<'_>, id: EntityId, module: &mut Module) {
    let (entity, name) = (&unit.lowered.entities[id.0], &unit.names.entities[id.0]);
    let express_name = &entity.name;
    let (mut functions, mut names) =
        (Module::default(), Namespace::inside(&unit.names.callables, &[]));

    let mut sources = unit.schema.declared_attributes(id).map(|declared| &*declared.source);
    let mut describe = |attribute| {
        let source = sources.next().unwrap_or_default();
        self::attribute(unit, (attribute, source), &mut names, &mut functions)
    };
    let attributes: Vec<_> = entity.attributes.iter().map(&mut describe).collect();
    let redeclarations = entity.redeclarations.iter().map(|(original, attribute)| {
        let (original, attribute) = (unit.attribute_id(*original), describe(attribute));
        quote!((#original, #attribute))
    });
    let unique_rules = entity.unique_rules.iter().map(|rule| {
        let (label, text, attributes) =
            (&rule.label, &rule.text, rule.attributes.iter().map(|&id| unit.attribute_id(id)));
        quote!(rt::UniqueRule::new(#label, &[#(#attributes),*], #text))
    });
    let parts = [
        description::declared_in(entity.declared_in.as_ref()),
        listing("subtype_of", entity_ids(unit, &entity.supertypes)),
        listing("with_attributes", attributes),
        listing("redeclaring", redeclarations),
        listing("with_unique_rules", unique_rules),
        listing("with_constraints", entity.constraints.iter().map(|it| constraint(unit, it))),
        description::rules(unit, Named::Entity(id), &mut names, &mut functions),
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
    (attribute, source): (&Attribute, &str),
    names: &mut Namespace<'_>,
    functions: &mut Module,
) -> TokenStream {
    let (name, ty) = (&attribute.name, description::ty(unit, &attribute.ty));
    match &attribute.origin {
        Origin::Optional => quote!(rt::Attribute::optional(#name, #ty)),
        Origin::Required => quote!(rt::Attribute::required(#name, #ty)),
        Origin::LeftOut => quote!(rt::Attribute::left_out(#name)),
        Origin::Inverse { from, by } => {
            let (from, by) = (unit.type_id(Named::Entity(*from)), unit.attribute_id(*by));
            quote!(rt::Attribute::inverse(#name, #ty, #from, #by))
        }
        Origin::Derived { formula, conforms, settled_by } => {
            let function = names.claim(format!("derive_{}", snake(name)));
            let code = logic::derivation(unit, &function, formula);
            functions.push(markdown::code_block(source), code);
            let conforming = conforms.then(|| quote!(.conforming()));
            let references = settled_by.iter().filter(|_| !conforms);
            let settled_by = listing("settled_by", references.map(|&id| unit.attribute_id(id)));
            quote!(rt::Attribute::derived(#name, #ty, #function) #conforming #settled_by)
        }
    }
}

fn constraint(unit: &Unit<'_>, constraint: &SubtypeConstraint) -> TokenStream {
    match constraint {
        SubtypeConstraint::TotalOver(subtypes) => {
            let subtypes = entity_ids(unit, subtypes);
            quote!(rt::SubtypeConstraint::TotalOver(&[#(#subtypes),*]))
        }
        SubtypeConstraint::Combinations(expression) => {
            let expression = subtypes(unit, expression);
            quote!(rt::SubtypeConstraint::Combinations(#expression))
        }
    }
}

fn subtypes(unit: &Unit<'_>, expression: &Subtypes) -> TokenStream {
    let each = |all: &[Subtypes]| all.iter().map(|operand| subtypes(unit, operand)).collect();
    let (variant, operands): (_, Vec<_>) = match expression {
        Subtypes::Entity(id) => {
            let id = unit.type_id(Named::Entity(*id));
            return quote!(rt::Subtypes::Entity(#id));
        }
        Subtypes::Exclusive(ids) => (quote!(Exclusive), entity_ids(unit, ids)),
        Subtypes::OneOf(all) => (quote!(OneOf), each(all)),
        Subtypes::And(all) => (quote!(And), each(all)),
        Subtypes::AndOr(all) => (quote!(AndOr), each(all)),
    };
    quote!(rt::Subtypes::#variant(&[#(#operands),*]))
}
