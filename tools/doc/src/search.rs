//! What the search looks through. It is a script, since a `file:` page may not fetch data.

use expressgen_schema::model::{Named, Underlying};
use serde_json::json;

use crate::catalog::{Catalog, Declaration, declared_attributes};
use crate::prose::Prose;

/// For each declaration its name, kind, path, summary, and the name and kind of each member.
pub(crate) fn index(catalog: &Catalog<'_>) -> String {
    let entries = catalog.entries.iter().map(|(&declaration, entry)| {
        let summary = Prose::definition(catalog, declaration).summary();
        let members = members(catalog, declaration);
        json!([entry.origin.name, entry.kind, entry.path, summary, members]).to_string()
    });
    format!("window.searchIndex = [\n{}\n];\n", entries.collect::<Vec<_>>().join(",\n"))
}

fn members<'a>(catalog: &Catalog<'a>, declaration: Declaration) -> Vec<(&'a str, &'static str)> {
    let (schema, mut members) = (catalog.schema, Vec::new());
    let rules = match declaration {
        Declaration::Named(Named::Entity(id)) => {
            members.extend(declared_attributes(schema, id).map(|(_, it)| (&*it.name, "attribute")));
            members.extend(schema[id].unique_rules.iter().map(|rule| (&*rule.label, "rule")));
            &schema[id].where_rules[..]
        }
        Declaration::Named(Named::Type(id)) => {
            if let Underlying::Enumeration { items, .. } = &schema[id].underlying {
                members.extend(items.iter().map(|item| (item.as_str(), "item")));
            }
            &schema[id].where_rules
        }
        Declaration::Rule(at) => &schema.rules[at].where_rules,
        Declaration::Function(_) | Declaration::Constant(_) => &[],
    };
    members.extend(rules.iter().map(|rule| (&*rule.label, "rule")));
    members
}
