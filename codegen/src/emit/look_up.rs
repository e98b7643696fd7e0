//! A function for each `UNIQUE` clause, which finds the instance that has some values.

use expressgen_schema::model::{AttributeId, EntityId, Type, UniqueRule};

use super::docs;
use super::rust_type::{is_untyped, rust_type};
use crate::names::{self, Namespace};
use crate::syntax::{Syntax, arguments};
use crate::unit::Unit;

/// The associated functions of an entity, each with its Markdown.
pub(super) fn functions(unit: &Unit<'_>, entity: EntityId) -> Vec<(String, Syntax)> {
    let is_typed = |rule: &&UniqueRule| {
        let mut attributes = rule.attributes.iter().map(|&id| unit.schema.attribute_in(entity, id));
        !attributes.any(|attribute| unit.selection.lacks_source(attribute))
    };
    let mut names = Namespace::new(&[]);
    let rules = unit.schema[entity].unique_rules.iter().filter(is_typed);
    rules
        .map(|rule| (docs::look_up(unit, entity, rule), function(unit, entity, rule, &mut names)))
        .collect()
}

fn function(
    unit: &Unit<'_>,
    entity: EntityId,
    rule: &UniqueRule,
    names: &mut Namespace<'_>,
) -> Syntax {
    let (mut parameter_names, mut words) = (Namespace::new(&["model"]), Vec::new());
    let (mut parameters, mut key) = (vec!["model: &Model".into()], Vec::new());
    for &id in &rule.attributes {
        let name = names::member(&mut parameter_names, (unit.schema, unit.options), entity, id);
        let ty = parameter_type(unit, entity, id);
        let is_borrowed = ty.starts_with('&') && ty != "&str";
        let argument = if is_borrowed { name.clone() } else { format!("&{name}") };
        key.push(Syntax::call("", arguments![unit.attribute_id(id), argument]));
        parameters.push(format!("{name}: {ty}").into());
        words.push(name.trim_matches('_').to_owned());
    }
    let name = names.claim(format!("by_{}", words.join("_and_")));
    let head = Syntax::call(&format!("pub fn {name}"), parameters);
    let body = Syntax::call("rt::find", arguments!["model", Syntax::slice(key)]);
    Syntax::block(head.before(" -> Result<Ref<Self>, rt::Error>"), vec![body])
}

/// Strings and numbers are taken without their defined types, which play no part in `UNIQUE`.
fn parameter_type(unit: &Unit<'_>, entity: EntityId, id: AttributeId) -> String {
    let ty = &unit.schema.attribute_in(entity, id).ty;
    match unit.schema.base_type(ty) {
        _ if unit.holds(ty, |held| is_untyped(unit, held)) => format!("&{}", rust_type(unit, ty)),
        Type::String(_) => "&str".into(),
        Type::Binary(_) | Type::Aggregate(_) | Type::Generic => format!("&{}", rust_type(unit, ty)),
        base if unit.schema.select_leaves(base).is_some() => format!("&{}", rust_type(unit, ty)),
        base => rust_type(unit, base),
    }
}
