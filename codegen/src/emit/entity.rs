//! An entity's file: its struct, constructor and methods.

use expressgen_schema::model::{Attribute, AttributeId, AttributeKind, EntityId, Named, Type};

use super::rust_type::{is_converted, is_hashable, rust_type, type_attributes};
use super::{docs, entity_description, look_up, subtypes};
use crate::module::{Module, list, member};
use crate::names::{self, Namespace};
use crate::syntax::{Syntax, arguments};
use crate::unit::Unit;

/// The compiler follows `extends` step by step, and gives up on a long chain.
const LONGEST_CHAIN: usize = 24;

struct Field<'a> {
    id: AttributeId,
    slot: usize,
    name: String,
    ty: &'a Type,
    is_optional: bool,
}

/// The parts of an entity's file that refer to attributes.
pub(super) struct Logic {
    look_ups: Vec<(String, Syntax)>,
    /// Methods, the description, and rules.
    items: Module,
}

pub(super) fn logic(unit: &Unit<'_>, id: EntityId) -> Logic {
    let mut items = Module::default();
    methods_trait(unit, id, &mut items);
    subtypes::emit(unit, id, &mut items);
    entity_description::emit(unit, id, &mut items);
    Logic { look_ups: look_up::functions(unit, id), items }
}

pub(super) fn module(unit: &Unit<'_>, id: EntityId, logic: Logic) -> Module {
    let (name, fields) = (&unit.names.entities[id.0], fields(unit, id));
    let declarations = fields.iter().map(|field| {
        let (name, ty) = (&field.name, rust_type(unit, field.ty));
        let declaration = match ty.strip_suffix('>').and_then(|ty| ty.split_once('<')) {
            _ if field.is_optional => member(&format!("pub {name}: Option<"), &ty, ">"),
            Some((outer, inner)) => member(&format!("pub {name}: {outer}<"), inner, ">"),
            None => format!("pub {name}: {ty},").into(),
        };
        (docs::field(unit, id, field.id, field.slot), declaration)
    });
    let derives = derives(unit, id, &fields);
    let attributes = type_attributes(unit, Named::Entity(id), derives);

    let mut module = Module::default();
    module.define(name);
    module.push_with_members(
        docs::entity(unit, id),
        format!("{attributes}pub struct {name}"),
        declarations,
    );
    let mut functions = logic.look_ups;
    if !unit.schema[id].is_abstract {
        let doc = "An instance with the required attributes, and the optional ones unset.";
        functions.insert(0, (doc.to_owned(), constructor(unit, &fields)));
    }
    if !functions.is_empty() {
        module.push_with_members("", format!("impl {name}"), functions);
    }
    let implements = derives.is_empty().then(|| "implements [Debug, Clone, PartialEq]".to_owned());
    module.push_macro("entity", name, implements.into_iter().chain(plumbing(unit, id, &fields)));
    module.append(logic.items);
    module
}

/// None if `entity!` can implement the traits instead, which compiles much faster. Deriving is
/// needed beside other derives, and for a struct that a constant in a pattern can be of.
fn derives(unit: &Unit<'_>, id: EntityId, fields: &[Field<'_>]) -> &'static [&'static str] {
    let rules_out_patterns = |field: &Field<'_>| {
        !field.is_optional
            && matches!(
                unit.schema.base_type(field.ty),
                Type::Entity(_) | Type::String(_) | Type::Aggregate(_)
            )
    };
    let has_others = unit.additions.derives(&unit.schema[id].origin.name).next().is_some();
    if unit.options.has_hashable_entities && fields.iter().all(|it| is_hashable(unit, it.ty)) {
        &["Debug", "Clone", "PartialEq", "Eq", "Hash"]
    } else if has_others || !fields.iter().any(rules_out_patterns) {
        &["Debug", "Clone", "PartialEq"]
    } else {
        &[]
    }
}

fn fields<'a>(unit: &Unit<'a>, entity: EntityId) -> Vec<Field<'a>> {
    let (schema, mut names) = (unit.schema, Namespace::new(&[]));
    let field = |(slot, id): (usize, AttributeId)| {
        let attribute = schema.attribute_in(entity, id);
        let AttributeKind::Explicit { optional } = attribute.kind else { return None };
        let name = names::member(&mut names, (schema, unit.options), entity, id);
        let ty = if is_written_alike(unit, &schema[id].ty, &attribute.ty) {
            &attribute.ty
        } else {
            &schema[id].ty
        };
        Some(Field { id, slot, name, ty, is_optional: optional })
    };
    schema.explicit_attributes(entity).into_iter().enumerate().filter_map(field).collect()
}

/// A select that is narrowed to one defined type is still written with that type's keyword, so its
/// field has to stay the select.
fn is_written_alike(unit: &Unit<'_>, original: &Type, narrowed: &Type) -> bool {
    let is_select = |ty| unit.schema.select_leaves(ty).is_some();
    match (original, narrowed) {
        (Type::Aggregate(wide), Type::Aggregate(narrow)) => {
            is_written_alike(unit, &wide.element, &narrow.element)
        }
        _ => !is_select(original) || is_select(narrowed) || matches!(narrowed, Type::Entity(_)),
    }
}

fn constructor(unit: &Unit<'_>, fields: &[Field<'_>]) -> Syntax {
    let parameters = fields.iter().filter(|field| !field.is_optional).map(|field| {
        match (&field.name, rust_type(unit, field.ty)) {
            (name, ty) if is_converted(unit, field.ty) => format!("{name}: impl Into<{ty}>").into(),
            (name, ty) => format!("{name}: {ty}").into(),
        }
    });
    let values = fields.iter().map(|field| match &field.name {
        name if field.is_optional => format!("{name}: None").into(),
        name if is_converted(unit, field.ty) => format!("{name}: {name}.into()").into(),
        name => name.into(),
    });
    let head = Syntax::call("pub fn new", parameters).before(" -> Self");
    Syntax::block(head, vec![Syntax::structure("Self", values)])
}

/// The attributes that code refers to, each with its position and the name of its constant.
fn attribute_constants(unit: &Unit<'_>, entity: EntityId) -> Vec<String> {
    let own = AttributeId { entity, index: 0 }..AttributeId { entity, index: usize::MAX };
    let constant =
        |id: &AttributeId| format!("{}: {}", id.index, unit.names.attributes[entity.0][id.index]);
    unit.used_attributes.borrow().range(own).map(constant).collect()
}

/// The supertype that an entity extends, and the supertypes and selects that it is beyond that one's.
fn generalizations<'u>(unit: &'u Unit<'_>, id: EntityId) -> (Option<&'u str>, Vec<&'u str>) {
    let entity = &unit.schema[id];
    let parent = entity.supertypes.first().filter(|_| entity.lineage.len() <= LONGEST_CHAIN);
    let inherited = parent.map_or(&[][..], |&parent| &unit.schema[parent].lineage);
    let further = || entity.lineage.iter().rev().filter(|it| !inherited.contains(it));

    let mut selects: Vec<_> = further().flat_map(|it| &unit.selects[it.0]).collect();
    selects.retain(|select| !inherited.iter().any(|it| unit.selects[it.0].contains(select)));
    selects.sort_unstable();
    selects.dedup();
    let name = |it: &EntityId| unit.names.entities[it.0].as_str();
    let selects = selects.into_iter().map(|it| unit.names.types[it.0].as_str());
    (parent.map(name), further().skip(1).map(name).chain(selects).collect())
}

/// The clauses of `entity!`.
fn plumbing(unit: &Unit<'_>, id: EntityId, fields: &[Field<'_>]) -> impl Iterator<Item = String> {
    let has_entity_variants = |held| {
        let leaves = unit.schema.select_leaves(&Type::Defined(held)).unwrap_or_default();
        leaves.iter().filter(|leaf| matches!(leaf, Named::Entity(_))).nth(1).is_some()
    };
    let (parent, others) = generalizations(unit, id);
    let slots = fields.iter().map(|field| format!("{}: {}", field.slot, field.name));
    let linked = fields.iter().filter(|field| unit.holds(field.ty, has_entity_variants));
    let linked: Vec<_> = linked.map(|field| &field.name).collect();
    let constants = attribute_constants(unit, id);
    let clauses = [
        parent.map(|parent| format!("extends {parent}")),
        (!others.is_empty()).then(|| list("is [", others, "]", 4)),
        Some(list("slots [", slots, "]", 4)),
        (!linked.is_empty()).then(|| list("links [", linked, "]", 4)),
        (!constants.is_empty()).then(|| list("attributes [", constants, "]", 4)),
    ];
    clauses.into_iter().flatten()
}

/// The attributes that this entity is the first to have a method for under their name.
pub(super) fn methods<'a>(unit: &Unit<'a>, entity: EntityId) -> Vec<(AttributeId, &'a Attribute)> {
    let schema = unit.schema;
    let is_method =
        |attribute: &Attribute| !matches!(attribute.kind, AttributeKind::Explicit { .. });
    let own = schema[entity]
        .attributes
        .iter()
        .enumerate()
        .map(|(index, attribute)| (AttributeId { entity, index }, attribute));
    let redeclared = schema[entity]
        .redeclarations
        .iter()
        .map(|found| (found.original, &found.attribute))
        .filter(|&(id, new)| {
            let heirs = schema[entity]
                .supertypes
                .iter()
                .filter(|&&parent| schema.is_subtype(parent, id.entity));
            !heirs
                .map(|&parent| schema.attribute_in(parent, id))
                .any(|old| is_method(old) && old.name == new.name)
        });
    own.chain(redeclared)
        .filter(|(_, attribute)| is_method(attribute) && !unit.selection.lacks_source(attribute))
        .collect()
}

fn methods_trait(unit: &Unit<'_>, entity: EntityId, module: &mut Module) {
    let mut names = Namespace::methods();
    let method = |(id, attribute): (AttributeId, &Attribute)| {
        let (function, container, ty) = match (&attribute.kind, &attribute.ty) {
            (AttributeKind::Inverse { .. }, Type::Aggregate(of)) => {
                ("rt::inverse", "Vec", &of.element)
            }
            (AttributeKind::Inverse { .. }, ty) => ("rt::single_inverse", "Option", ty),
            (_, ty) => ("rt::derived", "Option", ty),
        };
        let name = names::member(&mut names, (unit.schema, unit.options), entity, id);
        let head = format!("fn {name}(&self) -> {container}<{}>", rust_type(unit, ty));
        let body = Syntax::call(function, arguments!["self", unit.attribute_id(id)]);
        (docs::method(unit, id, attribute), Syntax::block(head, vec![body]))
    };
    let methods: Vec<_> = methods(unit, entity).into_iter().map(method).collect();
    if methods.is_empty() {
        return;
    }
    let (name, trait_name) = (&unit.names.entities[entity.0], &unit.names.traits[entity.0]);
    let doc = format!("The derived and inverse attributes of [`{name}`] and its subtypes.");
    module.push_with_members(doc, format!("pub trait {trait_name}: rt::HasAttributes"), methods);
    let it = if name == "T" { "U" } else { "T" };
    module.push("", format!("impl<{it}: rt::InstanceOf<{name}>> {trait_name} for {it} {{}}"));
}
