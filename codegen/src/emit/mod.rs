//! The emitters: one for each kind of file in a set of bindings.

mod defined;
mod description;
mod docs;
mod entity;
mod entity_description;
mod look_up;
mod root;
mod rust_type;
mod subtypes;

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use expressgen_schema::model::{Function, Named, Origin, Type, TypeId, Underlying};

use crate::module::Module;
use crate::unit::{Unit, innermost};
use crate::{Generated, RuleCount, logic};

/// What `schema.rs` imports from the runtime for the files below it.
const FROM_RUNTIME: [&str; 9] =
    ["Array", "Bag", "Integer", "List", "Real", "Ref", "Set", "Truth", "Value"];

/// The files of a folder, by their names.
type Folder = BTreeMap<String, Module>;

/// Adds the files of one schema's bindings.
pub(crate) fn bindings(unit: &Unit<'_>, generated: &mut Generated) {
    let (types, functions) = (types(unit), functions(unit));
    let kept = || unit.schema.entity_ids().filter(|id| unit.selection.entities[id.0]);
    // Only when all logic is emitted is it known which attributes need constants.
    let logic: Vec<_> = kept().map(|id| entity::logic(unit, id)).collect();

    let mut files: Vec<(PathBuf, Module)> = vec![
        ("schema.rs".into(), root::schema(unit)),
        ("ty.rs".into(), root::type_ids(unit)),
        ("entities/mod.rs".into(), root::entities(unit)),
        ("types/mod.rs".into(), root::types(unit, types.keys())),
        ("functions/mod.rs".into(), root::functions(unit, functions.keys())),
    ];
    for (id, logic) in kept().zip(logic) {
        files.push((
            format!("entities/{}.rs", unit.names.modules[id.0]).into(),
            entity::module(unit, id, logic),
        ));
    }
    for (name, folder) in [("types", types), ("functions", functions)] {
        files.extend(folder.into_iter().map(|(file, it)| (format!("{name}/{file}.rs").into(), it)));
    }

    let (folder, importable, nothing) =
        (unit.name().to_ascii_lowercase(), importable(unit), HashSet::new());
    for (path, module) in files {
        let is_index = path.ends_with("mod.rs")
            || path == Path::new("schema.rs")
            || path == Path::new("ty.rs");
        generated.files.insert(
            Path::new(&folder).join(path),
            module.render(if is_index { &nothing } else { &importable }),
        );
    }
    for block in unit.schema.blocks.iter().filter(|block| block.is_root) {
        let path = format!("{}.rs", block.name.to_ascii_lowercase());
        generated.files.insert(path.into(), root::entry_point(&folder).render(&nothing));
        generated.spellings.push(block.name.clone());
    }
    let count = &unit.lowered.rule_count;
    generated.rule_counts.push(RuleCount {
        schema: folder,
        declared: count.declared,
        compiled: count.compiled,
        with_slips: count.faulty.clone(),
    });
}

fn types(unit: &Unit<'_>) -> Folder {
    let mut folder = Folder::new();
    for id in unit.schema.type_ids().filter(|&id| unit.selection.has(Named::Type(id))) {
        defined::emit(unit, id, folder.entry(kind_of(unit, id).to_owned()).or_default());
    }
    folder
}

/// The file for a defined type.
fn kind_of(unit: &Unit<'_>, id: TypeId) -> &'static str {
    match unit.schema.base_type(&Type::Defined(id)) {
        Type::Integer | Type::Real | Type::Number => "numbers",
        Type::Boolean | Type::Logical => "logicals",
        Type::String(_) | Type::Binary(_) => "strings",
        Type::Aggregate(_) => "aggregates",
        &Type::Defined(base) => match unit.schema[base].underlying {
            Underlying::Enumeration { .. } => "enumerations",
            _ => "selects",
        },
        Type::Entity(_) | Type::GenericEntity | Type::Generic => "others",
    }
}

fn functions(unit: &Unit<'_>) -> Folder {
    let (names, schema, lowered) = (&unit.names, unit.schema, unit.lowered);
    let mut folder = Folder::new();
    let mut add = |file: &str, name: &str, origin: &Origin, code| {
        let module = folder.entry(file.to_owned()).or_default();
        module.define(name);
        module.push(docs::algorithm(origin), code);
    };
    for (index, constant) in kept(&lowered.constants) {
        let (name, origin) = (&names.constants[index], &schema.constants[index].origin);
        add("constants", name, origin, logic::constant(unit, name, constant));
    }
    for (index, function) in kept(&lowered.functions) {
        let (name, source) = (&names.functions[index], &schema.functions[index]);
        add(subject_of(unit, source), name, &source.origin, logic::function(unit, name, function));
    }
    for (index, rule) in kept(&lowered.rules) {
        let (name, origin) = (&names.rules[index], &schema.rules[index].origin);
        add("global_rules", name, origin, logic::global_rule(unit, name, rule));
    }
    folder
}

/// The file for a function: the topmost supertype of the first entity that it takes or gives.
fn subject_of<'u>(unit: &'u Unit<'_>, function: &Function) -> &'u str {
    let mut types = function.parameters.iter().map(|it| &it.variable.ty).chain(&function.result);
    let entity = types.find_map(|ty| match unit.schema.base_type(innermost(ty)) {
        Type::Entity(id) => Some(*id),
        other => unit.schema.select_leaves(other)?.iter().find_map(|leaf| match leaf {
            Named::Entity(id) => Some(*id),
            Named::Type(_) => None,
        }),
    });
    entity.map_or("general", |id| &unit.names.modules[unit.schema[id].lineage[0].0])
}

/// The declarations that a subset keeps, each with its position.
fn kept<T>(all: &[Option<T>]) -> impl Iterator<Item = (usize, &T)> {
    all.iter().enumerate().filter_map(|(index, kept)| Some((index, kept.as_ref()?)))
}

fn importable(unit: &Unit<'_>) -> HashSet<String> {
    let kept = |(name, is_kept): (&String, &bool)| is_kept.then(|| name.clone());
    let entities = unit.names.entities.iter().zip(&unit.selection.entities).filter_map(kept);
    let types = unit.names.types.iter().zip(&unit.selection.types).filter_map(kept);
    let functions = unit.names.functions.iter().zip(&unit.selection.functions).filter_map(kept);
    let constants = unit.names.constants.iter().zip(&unit.selection.constants).filter_map(kept);
    let fixed = FROM_RUNTIME.into_iter().chain(["Model", "SCHEMA", "rt", "ty"]).map(String::from);
    entities.chain(types).chain(functions).chain(constants).chain(fixed).collect()
}
