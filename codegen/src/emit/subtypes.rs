//! The enum of an entity's subtypes, for the entities that the options name.

use std::collections::HashSet;

use expressgen_schema::model::{EntityId, Named};

use crate::module::Module;
use crate::names::Namespace;
use crate::syntax::Syntax;
use crate::unit::Unit;

pub(super) fn emit(unit: &Unit<'_>, entity: EntityId, module: &mut Module) {
    let Some(name) = &unit.names.subtype_enums[entity.0] else { return };
    let (schema, supertype) = (unit.schema, &unit.names.entities[entity.0]);
    let has_variant = |&id: &EntityId| {
        schema.is_subtype(id, entity) && !schema[id].is_abstract && unit.selection.entities[id.0]
    };
    let subtypes: Vec<_> = schema.entity_ids().filter(has_variant).collect();
    let variant = |id: &EntityId| &unit.names.entities[id.0];
    let taken: HashSet<_> = subtypes.iter().map(variant).cloned().collect();
    let other = Namespace::inside(&taken, &[]).claim("Other".into());

    let variants = subtypes.iter().map(variant).map(|it| {
        (
            "An instance of this very entity.".to_owned(),
            format!("{it}(rt::Instance<'m, {it}>),").into(),
        )
    });
    let rest =
        "A complex instance, or one whose entity is abstract or is left out of the bindings.";
    module.push_with_members(
        format!(
            "An instance of [`{supertype}`] as its own entity, for a `match` that misses none."
        ),
        format!("#[derive(Debug, Clone)]\npub enum {name}<'m>"),
        variants.chain([(rest.to_owned(), format!("{other}(rt::AnyInstance<'m>),").into())]),
    );

    let arms = subtypes.iter().map(|id| {
        let pattern = Syntax::call("Some", [unit.type_id(Named::Entity(*id))]);
        pattern.arm(format!("instance.cast().map(Self::{})", variant(id)).into())
    });
    // A schema may have a type called `Ok`.
    let otherwise = Syntax::from("_").arm(format!("Result::Ok(Self::{other}(instance))").into());
    let parameters = ["model: &'m Model".into(), format!("reference: Ref<{supertype}>").into()];
    let function = Syntax::block(
        Syntax::call("pub fn of", parameters).before(" -> Result<Self, rt::Error>"),
        vec![
            "let instance = model.view(reference)?.as_any();".into(),
            Syntax::block("match rt::own_entity(instance)", arms.chain([otherwise]).collect()),
        ],
    );
    let doc = "Follows a reference. It fails as `Model::get` does.";
    module.push_with_members("", format!("impl<'m> {name}<'m>"), [(doc.to_owned(), function)]);
}
