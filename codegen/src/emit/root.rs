//! The files that tie a set of bindings together.

use std::fmt::Write;

use expressgen_schema::lower::history::{Difference, History};
use expressgen_schema::lower::ir::{Constant, GlobalRule, Repr};
use expressgen_schema::model::Named;

use super::{FROM_RUNTIME, description, entity, entity_description};
use crate::module::{Module, list};
use crate::syntax::{Syntax, arguments};
use crate::unit::Unit;
use crate::{markdown, xml};

/// The lints of clippy that a schema can set off. Any other points to a fault of the generator.
#[rustfmt::skip]
const SCHEMA_LINTS: &[&str] = &[
    // By its names.
    "disallowed_names", "enum_variant_names", "len_without_is_empty", "module_inception",
    "new_ret_no_self", "self_named_constructors", "upper_case_acronyms", "wrong_self_convention",
    // By the number and the types of its attributes.
    "large_enum_variant", "new_without_default", "too_many_arguments", "type_complexity",
    // By its expressions.
    "approx_constant", "eq_op", "erasing_op", "nonminimal_bool", "overly_complex_bool_expr",
    // By its statements.
    "almost_swapped", "assign_op_pattern", "collapsible_if", "collapsible_match",
    "explicit_counter_loop", "if_same_then_else", "ifs_same_cond", "let_and_return",
    "manual_range_patterns", "manual_swap", "match_single_binding", "needless_return", "never_loop",
    "only_used_in_recursion", "self_assignment", "single_match",
    // By the Markdown of its manual.
    "doc_lazy_continuation", "doc_overindented_list_items",
    // These groups are off unless a crate asks for them, for the code that it writes itself.
    "nursery", "pedantic",
];

/// The file that `include_schema!` names.
pub(super) fn entry_point(folder: &str) -> Module {
    let lints = list("#[allow(", SCHEMA_LINTS.iter().map(|it| format!("clippy::{it}")), ")]", 0);
    let mut module = Module::default();
    module.push_text(format!(
        "\
// A program may use little of a schema, and can mend neither its names nor the flow of its rules.
#[allow(dead_code, unreachable_pub, unused_imports, rustdoc::redundant_explicit_links)]
#[allow(non_camel_case_types, non_snake_case, non_upper_case_globals)]
#[allow(double_negations, unused_assignments, unused_mut, unused_variables)]
{lints}
#[path = \"{folder}/schema.rs\"]
#[rustfmt::skip]
mod generated;

#[allow(unreachable_pub, unused_imports)]
pub use self::generated::*;
"
    ));
    module
}

pub(super) fn schema(unit: &Unit<'_>) -> Module {
    let (schema, name, runtime) = (unit.schema, unit.name(), unit.options.runtime());
    let mut module = Module::default();
    module.push_text("mod entities;\nmod functions;\nmod ty;\nmod types;\n".to_owned());
    let from_runtime = list(
        &format!("use {runtime}::support::{{"),
        ["self as rt"].iter().chain(&FROM_RUNTIME),
        "}",
        0,
    );
    module.push_text(format!(
        "{from_runtime};\n\npub use self::entities::*;\nuse self::functions::*;\npub use self::types::*;\n"
    ));

    let remark =
        schema.blocks.first().and_then(|block| block.remark.as_deref()).map(markdown::escape);
    let summary = format!("The instances of one file of the schema {}.", markdown::code(name));
    module
        .push(markdown::paragraphs([Some(summary), remark]), "pub type Model = rt::Model<Schema>;");
    module.push("Stands for these bindings in types.", "#[derive(Debug)]\npub enum Schema {}");
    let description =
        Syntax::block("fn description() -> &'static rt::Schema", vec!["&SCHEMA".into()]);
    module.push("", Syntax::block("impl rt::Bindings for Schema", vec![description]));

    let (lowered, table) = (unit.lowered, xml::table(unit.lowered));
    let aliases = lowered.aliases.iter();
    let aliases =
        aliases.map(|(name, id)| Syntax::call("", [Syntax::string(name), unit.type_id(*id)]));
    let not_imported = lowered.not_imported.iter().map(|&id| unit.type_id(Named::Entity(id)));
    let user_rules = lowered.user_rules.iter();
    let user_rules =
        user_rules.map(|it| Syntax::call("", [&it.name, &it.file].map(|it| Syntax::string(it))));
    let parts = arguments![Syntax::string(name), "&ENTITIES", "&TYPES", "&RULES"];
    let whole = Syntax::call("rt::Schema::new", parts)
        .listing("also_named", lowered.other_names.iter().map(|name| Syntax::string(name)))
        .option("with_part_of", lowered.part_of.as_deref().map(Syntax::string))
        .listing("with_aliases", aliases)
        .listing("not_importing", not_imported)
        .option("with_constants", constants(unit).map(Syntax::slice))
        .listing("with_user_rules", user_rules)
        .flag("without_rules", !lowered.has_rules)
        .option("with_history", lowered.history.as_ref().map(history))
        .option("with_xml", table.is_some().then(|| "&xml::MAPPING".into()));
    module.push_static(
        "The schema's description, for reflection.",
        "pub static SCHEMA: rt::Schema",
        whole,
    );

    let mut named = Vec::new();
    for (alias, name) in schema.aliases.iter().zip(&unit.names.aliases) {
        let (key, target) =
            ((alias.name.to_ascii_lowercase(), alias.target), unit.names.of(alias.target));
        if unit.selection.has(alias.target) && !named.contains(&key) {
            let importer = markdown::code(&schema[alias.block].name);
            module.push(
                format!("The name under which {importer} imports [`{target}`]."),
                format!("pub type {name} = {target};"),
            );
            named.push(key);
        }
    }
    table.into_iter().for_each(|table| module.push_text(table));
    module
}

/// The descriptions of the constants, unless a subset leaves some out.
fn constants(unit: &Unit<'_>) -> Option<Vec<Syntax>> {
    let describe = |(constant, function): (&Option<Constant>, _)| {
        let Constant { name, defined_type, formula, .. } = constant.as_ref()?;
        let path = format!("functions::{function}");
        let closure = |value| Syntax::closure("", vec![value]);
        let value = match defined_type.map(|id| unit.type_id(Named::Type(id))) {
            Some(ty) => closure(Syntax::call("SCHEMA.typed", [ty, Syntax::call(&path, [])])),
            None if formula.value.repr == Repr::Value => path.into(),
            None => closure(Syntax::call(&path, []).method("into", [])),
        };
        Some(Syntax::call("rt::Constant::new", [Syntax::string(name), value]))
    };
    unit.lowered.constants.iter().zip(&unit.names.constants).map(describe).collect()
}

pub(super) fn type_ids(unit: &Unit<'_>) -> Module {
    let mut text = "use super::rt::TypeId;\n\n".to_owned();
    for (position, name) in unit.names.entities.iter().chain(&unit.names.types).enumerate() {
        _ = writeln!(text, "pub const {name}: TypeId = TypeId::new({position});");
    }
    let mut module = Module::default();
    module.push_text(text);
    module
}

pub(super) fn entities(unit: &Unit<'_>) -> Module {
    let (mut modules, mut exports, mut prelude) = (String::new(), String::new(), String::new());
    let mut descriptions = Vec::new();
    for id in unit.schema.entity_ids() {
        let (name, file, methods) =
            (&unit.names.entities[id.0], &unit.names.modules[id.0], &unit.names.traits[id.0]);
        if let Some(slots) = unit.lowered.entities[id.0].left_out {
            descriptions.push(entity_description::left_out(unit, id, slots).after("&"));
            continue;
        }
        descriptions.push(format!("&{file}::ENTITY").into());
        let mut names = vec![name.as_str()];
        if !entity::methods(unit, id).is_empty() {
            names.push(methods);
            _ = writeln!(prelude, "    pub use super::{methods} as _;");
        }
        names.extend(unit.names.subtype_enums[id.0].as_deref());
        _ = writeln!(modules, "mod {file};");
        _ = match names[..] {
            [only] => writeln!(exports, "pub use self::{file}::{only};"),
            _ => writeln!(exports, "pub use self::{file}::{{{}}};", names.join(", ")),
        };
    }

    let mut module = Module::default();
    module.push_text(format!("{modules}\n{exports}use super::*;\n"));
    module.push_text(format!(
        "\
/// Brings methods into scope: those for derived and inverse attributes, and those of enumerations,
/// selects and optional strings.
pub mod prelude {{
    pub use super::rt::{{EnumerationExt as _, OptionalTextExt as _, SelectExt as _}};
{prelude}}}
"
    ));
    module.push("", table("ENTITIES", "&rt::EntityType", descriptions));
    module
}

fn table(name: &str, element: &str, items: Vec<Syntax>) -> Syntax {
    let head = format!("pub(super) static {name}: [{element}; {}] = ", items.len());
    Syntax::array(items).between(head, ";")
}

fn index_of<'a>(files: impl Iterator<Item = &'a String>) -> Module {
    let line = |file| (format!("mod {file};\n"), format!("pub use self::{file}::*;\n"));
    let (modules, exports): (String, String) = files.map(line).unzip();
    let mut module = Module::default();
    module.push_text(format!("{modules}\n{exports}use super::*;\n"));
    module
}

pub(super) fn types<'a>(unit: &Unit<'_>, files: impl Iterator<Item = &'a String>) -> Module {
    let descriptions = unit.schema.type_ids().map(|id| match unit.selection.types[id.0] {
        true => format!("&{}", unit.names.descriptions[id.0]).into(),
        false => description::defined_type(unit, id).after("&"),
    });
    let mut module = index_of(files);
    module.push("", table("TYPES", "&rt::DefinedType", descriptions.collect()));
    module
}

pub(super) fn functions<'a>(unit: &Unit<'_>, files: impl Iterator<Item = &'a String>) -> Module {
    let describe = |(rule, function): (&Option<GlobalRule>, _)| {
        let rule = rule.as_ref()?;
        let arguments = arguments![Syntax::string(&rule.name), function];
        let entities = rule.applies_to.iter().map(|&id| unit.type_id(Named::Entity(id)));
        let described = Syntax::call("rt::GlobalRule::new", arguments);
        Some(described.flag("monotone", rule.is_monotone).listing("applying_to", entities))
    };
    let rules = unit.lowered.rules.iter().zip(&unit.names.rules).filter_map(describe);
    let mut module = index_of(files);
    module.push("", table("RULES", "rt::GlobalRule", rules.collect()));
    module
}

fn history(history: &History) -> Syntax {
    let versions = |versions: &std::ops::RangeInclusive<i32>| {
        let [first, last] = [versions.start(), versions.end()].map(|&version| match version {
            i32::MIN => "i32::MIN".to_owned(),
            i32::MAX => "i32::MAX".to_owned(),
            _ => version.to_string(),
        });
        format!("versions: {first}..={last}")
    };
    let difference = |it: &Difference| {
        let (entity, attribute) =
            (format!("entity: {:?}", it.entity), format!("attribute: {:?}", it.attribute));
        Syntax::structure("rt::Difference", arguments![versions(&it.versions), entity, attribute])
    };
    let former_names = history.former_names.iter().map(|name| Syntax::string(name));
    let fields = arguments![
        Syntax::slice(former_names).after("former_names: "),
        format!("part: {}", history.part),
        versions(&history.versions),
        Syntax::slice(history.differences.iter().map(difference)).after("differences: "),
    ];
    Syntax::structure("&rt::History", fields)
}
