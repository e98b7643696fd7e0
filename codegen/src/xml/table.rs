//! The mapping as the runtime takes it.

use std::fmt::Write;

use super::configuration::default_namespace;
use super::mapping::{Form, Mapping};
use crate::selection::Selection;

/// The module `xml` of a set of bindings, unless the schema's files are in another XML form.
pub(crate) fn table(mapping: &Mapping<'_>, selection: &Selection) -> Option<String> {
    let (schema, configuration) = (mapping.schema, &mapping.configuration);
    if configuration.is_foreign {
        return None;
    }
    let (mut editions, mut entities) = (String::new(), String::new());
    for edition in configuration.editions {
        let (name, marks) = (edition.schema, edition.marks);
        let namespace = edition.namespace.map_or_else(|| default_namespace(name), String::from);
        _ = writeln!(editions, "            ({name:?}, {namespace:?}, &{marks:?}),");
    }
    for id in schema.entity_ids() {
        let fields = mapping.fields(id).into_iter();
        let kept = fields.filter(|(attribute, _)| selection.entities[attribute.entity.0]);
        let letters: String = kept
            .map(|(attribute, form)| match mapping.is_qualified(attribute) {
                true => letter(form).to_ascii_uppercase(),
                false => letter(form),
            })
            .collect();
        let (letters, name) = (letters.trim_end_matches('-'), &schema[id].origin.name);
        _ = writeln!(entities, "            {letters:?}, // {name}");
    }
    let wrapper = |id| letter(if mapping.wraps_text(id) { Form::Tag } else { Form::Nested });
    let types: String = schema.type_ids().map(wrapper).collect();
    let (root, prefix, namespace) =
        (&configuration.root, &configuration.prefix, &configuration.namespace);
    Some(format!(
        "\
mod xml {{
    // A letter for each attribute: XML attribute, tag, nested elements, rows, or not written.
    pub(super) static MAPPING: super::rt::XmlMapping = super::rt::XmlMapping {{
        root: {root:?},
        prefix: {prefix:?},
        namespace: {namespace:?},
        editions: &[
{editions}        ],
        entities: &[
{entities}        ],
        types: {types:?},
    }};
}}
"
    ))
}

fn letter(form: Form) -> char {
    match form {
        Form::Attribute => 'a',
        Form::Tag => 't',
        Form::Nested => 'n',
        Form::Rows => 'r',
        Form::Omitted => '-',
    }
}
