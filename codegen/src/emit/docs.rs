//! The documentation of generated items, which makes rustdoc a browser for the schema.

use expressgen_schema::model::{
    Attribute, AttributeId, AttributeKind, EntityId, Named, Origin, TypeId, Underlying, UniqueRule,
    WhereRule,
};

use crate::markdown::{code, code_block, escape, paragraphs};
use crate::unit::Unit;

fn link(unit: &Unit<'_>, named: Named) -> String {
    match (unit.names.of(named), unit.selection.has(named)) {
        (name, true) => format!("[`{name}`](super::{name})"),
        (_, false) => code(&unit.schema.origin(named).name),
    }
}

fn labelled(label: &str, items: impl Iterator<Item = String>) -> Option<String> {
    let items: Vec<_> = items.collect();
    (!items.is_empty()).then(|| format!("{label}:\n{}.", items.join(",\n")))
}

/// What the schema's remarks and the manual say of a declaration or one of its members.
fn prose(
    unit: &Unit<'_>,
    owner: Named,
    member: Option<&str>,
    remark: Option<&str>,
) -> Option<String> {
    let manual = unit.manual.about(&unit.schema.origin(owner).name, member);
    Some(paragraphs([remark.map(escape), manual])).filter(|prose| !prose.is_empty())
}

fn declaration(
    unit: &Unit<'_>,
    named: Named,
    kind: &str,
    rules: &[WhereRule],
    relations: Vec<Option<String>>,
) -> String {
    let origin = unit.schema.origin(named);
    let summary = prose(unit, named, None, origin.remark.as_deref());
    let summary = summary.unwrap_or_else(|| format!("The {kind} {}.", code(&origin.name)));
    // A manual may say much, and the place in the hierarchy is wanted first.
    let (summary, details) = summary
        .split_once("\n\n")
        .filter(|(first, _)| !first.contains("```"))
        .unwrap_or((&summary, ""));
    let rule_lines = rules.iter().map(|rule| {
        match prose(unit, named, Some(&rule.label), rule.remark.as_deref()) {
            Some(prose) => format!("- {}: {}", code(&rule.label), prose.replace('\n', "\n  ")),
            None => format!("- {}", code(&rule.label)),
        }
    });
    let rules = (!rules.is_empty())
        .then(|| format!("# Rules\n\n{}", rule_lines.collect::<Vec<_>>().join("\n")));
    let source = format!("# EXPRESS\n\n{}", code_block(&origin.source));
    paragraphs([Some(summary.to_owned())].into_iter().chain(relations).chain([
        Some(details.to_owned()),
        rules,
        Some(source),
    ]))
}

pub(super) fn entity(unit: &Unit<'_>, id: EntityId) -> String {
    let entity = &unit.schema[id];
    let link_to = |&id: &EntityId| link(unit, Named::Entity(id));
    let traits =
        entity.lineage.iter().filter(|&&owner| !super::entity::methods(unit, owner).is_empty());
    let traits = traits.map(|owner| format!("[`{0}`](super::{0})", unit.names.traits[owner.0]));
    let relations = vec![
        entity.is_abstract.then(|| {
            "It is abstract: this struct holds what its subtypes' instances share.".to_owned()
        }),
        labelled("Supertypes, nearest first", entity.lineage.iter().rev().skip(1).map(link_to)),
        labelled("Direct subtypes", entity.subtypes.iter().map(link_to)),
        unit.names.subtype_enums[id.0]
            .as_ref()
            .map(|it| format!("[`{it}`] tells its subtypes apart.")),
        labelled("Derived and inverse attributes", traits),
        labelled("Uniqueness rules", entity.unique_rules.iter().map(|rule| code(&rule.label))),
    ];
    declaration(unit, Named::Entity(id), "entity", &entity.where_rules, relations)
}

pub(super) fn defined_type(unit: &Unit<'_>, id: TypeId) -> String {
    let kind = match unit.schema[id].underlying {
        Underlying::Type(_) => "defined type",
        Underlying::Enumeration { .. } => "enumeration",
        Underlying::Select { .. } => "select",
    };
    declaration(unit, Named::Type(id), kind, &unit.schema[id].where_rules, Vec::new())
}

pub(super) fn item(unit: &Unit<'_>, enumeration: TypeId, item: &str) -> String {
    let written = code(&format!(".{}.", item.to_ascii_uppercase()));
    paragraphs([Some(written), prose(unit, Named::Type(enumeration), Some(item), None)])
}

fn attribute_prose(unit: &Unit<'_>, id: AttributeId, attribute: &Attribute) -> Option<String> {
    let remark = attribute.remark.as_deref().or(unit.schema[id].remark.as_deref());
    prose(unit, Named::Entity(id.entity), Some(&attribute.name), remark)
}

/// `slot` counts from 0, and is shown counted from 1, as specifications number attributes.
pub(super) fn field(unit: &Unit<'_>, entity: EntityId, id: AttributeId, slot: usize) -> String {
    let attribute = unit.schema.attribute_in(entity, id);
    let optional = if matches!(attribute.kind, AttributeKind::Explicit { optional: true }) {
        "OPTIONAL "
    } else {
        ""
    };
    let declaration = code(&format!("{} : {optional}{}", attribute.name, attribute.type_source));
    let from = if id.entity == entity {
        String::new()
    } else {
        format!(", from `{}`", unit.names.entities[id.entity.0])
    };
    paragraphs([
        Some(format!("Attribute {}{from}: {declaration}.", slot + 1)),
        attribute_prose(unit, id, attribute),
    ])
}

pub(super) fn method(unit: &Unit<'_>, id: AttributeId, attribute: &Attribute) -> String {
    let summary = match attribute.kind {
        AttributeKind::Derived(_) => {
            format!("The derived attribute {}, unless it is indeterminate.", code(&attribute.name))
        }
        _ => format!("The inverse attribute {}.", code(&attribute.name)),
    };
    paragraphs([
        Some(summary),
        attribute_prose(unit, id, attribute),
        Some(code_block(&attribute.source)),
    ])
}

pub(super) fn look_up(unit: &Unit<'_>, entity: EntityId, rule: &UniqueRule) -> String {
    let names = rule.attributes.iter().map(|&id| code(&unit.schema.attribute_in(entity, id).name));
    let (names, label) = (names.collect::<Vec<_>>().join(" and "), code(&rule.label));
    format!(
        "The instance with this {names}, which the rule {label} makes unique.\n\n\
         It is an error if there is none, or several. The first call builds an index."
    )
}

pub(super) fn rule(remark: Option<&str>, text: &str) -> String {
    paragraphs([remark.map(escape), Some(code_block(text))])
}

pub(super) fn algorithm(origin: &Origin) -> String {
    paragraphs([origin.remark.as_deref().map(escape), Some(code_block(&origin.source))])
}
