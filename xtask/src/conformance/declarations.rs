//! Holds each declaration of a part of a schema against the whole schema.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, ensure};
use expressgen_schema::Source;
use expressgen_schema::model::{
    Attribute, AttributeKind, EntityId, Expr, ExprKind, Named, Schema, Type, TypeId, Underlying,
};

use super::tally::Outcome;
use crate::files;

pub fn read(path: &Path) -> anyhow::Result<Schema> {
    let mut analysis = expressgen_schema::analyze(&[files::at(path, Source::read(path))?]);
    analysis.schemas.pop().with_context(|| format!("{} has errors", path.display()))
}

/// One outcome for each entity and type of `part`.
pub fn compare(part: &Schema, whole: &Schema) -> Vec<(String, Outcome)> {
    let by_name = |schema| -> HashMap<_, _> {
        declarations(schema).map(|named| (name(schema, named), named)).collect()
    };
    let (in_part, in_whole) = (by_name(part), by_name(whole));
    // A select of the part can list only what the part declares.
    let is_in_part = |name: &str| in_part.contains_key(name);

    let judge = |ours: Named| {
        let theirs = *in_whole.get(name(part, ours)).context("the official schema lacks it")?;
        let (found, expected) = (facts(part, ours, &is_in_part), facts(whole, theirs, &is_in_part));
        for line in 0..found.len().max(expected.len()) {
            let [found, expected] =
                [&found, &expected].map(|facts| facts.get(line).map_or("nothing", String::as_str));
            ensure!(found == expected, "`{found}`, expected `{expected}`");
        }
        if let (Named::Entity(ours), Named::Entity(theirs)) = (ours, theirs) {
            let official: Vec<_> = computed_attributes(whole, theirs).collect();
            for attribute in computed_attributes(part, ours) {
                ensure!(official.contains(&attribute), "`{attribute}` is not official");
            }
        }
        Ok(())
    };
    declarations(part).map(|named| (name(part, named).to_owned(), judge(named).into())).collect()
}

fn declarations(schema: &Schema) -> impl Iterator<Item = Named> {
    schema.entity_ids().map(Named::Entity).chain(schema.type_ids().map(Named::Type))
}

fn name(schema: &Schema, named: Named) -> &str {
    &schema.origin(named).name
}

/// What files depend on, in a form that does not depend on how the schema is laid out.
fn facts(schema: &Schema, named: Named, is_listed: &dyn Fn(&str) -> bool) -> Vec<String> {
    match named {
        Named::Entity(id) => entity_facts(schema, id),
        Named::Type(id) => type_facts(schema, id, is_listed),
    }
}

fn entity_facts(schema: &Schema, id: EntityId) -> Vec<String> {
    let kind = if schema[id].is_abstract { "ABSTRACT ENTITY" } else { "ENTITY" };
    let supertypes: Vec<_> =
        schema[id].supertypes.iter().map(|&id| &*schema[id].origin.name).collect();
    let attributes = schema.explicit_attributes(id).into_iter();
    let attributes = attributes.map(|it| attribute_text(schema, schema.attribute_in(id, it)));
    let head = format!("{kind} SUBTYPE OF ({})", supertypes.join(", "));
    [head].into_iter().chain(attributes).collect()
}

fn type_facts(schema: &Schema, id: TypeId, is_listed: &dyn Fn(&str) -> bool) -> Vec<String> {
    match &schema[id].underlying {
        Underlying::Type(ty) => vec![type_text(schema, ty)],
        Underlying::Enumeration { items, .. } => [&["ENUMERATION".to_owned()], &items[..]].concat(),
        Underlying::Select { members, .. } => {
            let names = members.iter().map(|&member| name(schema, member));
            let mut names: Vec<_> = names.filter(|name| is_listed(name)).collect();
            names.sort_unstable();
            ["SELECT"].into_iter().chain(names).map(str::to_owned).collect()
        }
    }
}

/// The derived and inverse attributes, of which a part may leave some out.
fn computed_attributes(schema: &Schema, id: EntityId) -> impl Iterator<Item = String> {
    let attributes = schema[id].attributes.iter();
    let computed = attributes.filter(|it| !matches!(it.kind, AttributeKind::Explicit { .. }));
    computed.map(|attribute| attribute_text(schema, attribute))
}

fn attribute_text(schema: &Schema, attribute: &Attribute) -> String {
    let (name, ty) = (&attribute.name, type_text(schema, &attribute.ty));
    match attribute.kind {
        AttributeKind::Explicit { optional: false } => format!("{name} : {ty}"),
        AttributeKind::Explicit { optional: true } => format!("{name} : OPTIONAL {ty}"),
        AttributeKind::Derived(_) => format!("DERIVE {name} : {ty}"),
        AttributeKind::Inverse { attribute, .. } => {
            format!("INVERSE {name} : {ty} FOR {}", schema[attribute].name)
        }
    }
}

fn type_text(schema: &Schema, ty: &Type) -> String {
    let word = |is_there: bool, word| if is_there { word } else { "" };
    match ty {
        &Type::Entity(id) => schema[id].origin.name.clone(),
        &Type::Defined(id) => schema[id].origin.name.clone(),
        Type::String(width) | Type::Binary(width) => {
            let kind = if matches!(ty, Type::String(_)) { "STRING" } else { "BINARY" };
            let width = width.as_ref().map(|width| {
                format!("({}){}", bound_text(&width.length), word(width.fixed, " FIXED"))
            });
            format!("{kind}{}", width.unwrap_or_default())
        }
        Type::Aggregate(aggregate) => format!(
            "{} [{}:{}] OF {}{}{}",
            format!("{:?}", aggregate.kind).to_uppercase(),
            aggregate.lower.as_ref().map_or("0".into(), bound_text),
            aggregate.upper.as_ref().map_or("?".into(), bound_text),
            word(aggregate.optional, "OPTIONAL "),
            word(aggregate.unique, "UNIQUE "),
            type_text(schema, &aggregate.element)
        ),
        simple => format!("{simple:?}").to_uppercase(),
    }
}

fn bound_text(bound: &Expr) -> String {
    match bound.kind {
        ExprKind::Integer(number) => number.to_string(),
        _ => "computed".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PART: &str = "
        TYPE code = STRING(3) FIXED; END_TYPE;
        TYPE side = ENUMERATION OF (left, right); END_TYPE;
        TYPE choice = SELECT (code, side); END_TYPE;
        ENTITY base; END_ENTITY;
        ENTITY item SUBTYPE OF (base);
          x : OPTIONAL REAL; y : LIST [1:2] OF item;
        INVERSE users : SET [0:1] OF item FOR y;
        END_ENTITY;";

    fn differences(part: &str) -> Vec<String> {
        let schema = |text: &str| {
            let text = format!("SCHEMA s; {text} END_SCHEMA;");
            expressgen_schema::analyze(&[Source::new("s.exp", text.as_bytes())]).schemas.remove(0)
        };
        let whole = PART.replace("(code, side)", "(more, side, code)") + "ENTITY more; END_ENTITY;";
        let outcomes = compare(&schema(part), &schema(&whole)).into_iter();
        outcomes.filter_map(|(name, it)| Some(format!("{name}: {}", it.verdict.err()?))).collect()
    }

    #[test]
    fn a_part_may_leave_declarations_out_and_change_nothing() {
        assert_eq!(differences(PART), [""; 0]);
        for (old, new, difference) in [
            ("OPTIONAL REAL", "REAL", "item: `x : REAL`, expected `x : OPTIONAL REAL`"),
            ("x : OPTIONAL REAL;", "", "item: `y : LIST [1:2] OF item`, expected `x :"),
            ("[1:2]", "[1:?]", "item: `y : LIST [1:?] OF item`"),
            (" SUBTYPE OF (base)", "", "item: `ENTITY SUBTYPE OF ()`"),
            ("[0:1]", "[1:1]", "item: `INVERSE users : SET [1:1] OF item FOR y` is not"),
            (" FIXED", "", "code: `STRING(3)`"),
            ("left, right", "left", "side: `nothing`, expected `right`"),
            ("(code, side)", "(code)", "choice: `nothing`, expected `side`"),
            ("choice", "pick", "pick: the official schema lacks it"),
        ] {
            let found = differences(&PART.replace(old, new));
            assert!(matches!(&found[..], [only] if only.starts_with(difference)), "{found:?}");
        }
    }
}
