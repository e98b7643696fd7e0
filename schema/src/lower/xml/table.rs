//! The mapping as the runtime takes it.

use super::configuration::default_namespace;
use super::{Form, Mapping};
use crate::lower::Selection;

/// The fields of the runtime's `XmlMapping`, which describes them.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "cache", derive(serde::Serialize, serde::Deserialize))]
pub struct Table {
    pub root: String,
    pub prefix: String,
    pub namespace: String,
    pub editions: Vec<(String, String, Vec<String>)>,
    pub entities: Vec<String>,
    pub types: String,
}

impl Mapping<'_> {
    /// `None` if the schema's files are in another XML form.
    pub(in crate::lower) fn table(&self, selection: &Selection) -> Option<Table> {
        let (schema, configuration) = (self.schema, self.configuration);
        let editions = configuration.editions.iter().map(|edition| {
            let namespace =
                edition.namespace.map_or_else(|| default_namespace(edition.schema), String::from);
            (edition.schema.into(), namespace, edition.marks.iter().map(|&it| it.into()).collect())
        });
        let letters = |entity| {
            let fields = self.fields(entity).into_iter();
            let kept = fields.filter(|(attribute, _)| selection.entities[attribute.entity.0]);
            let letters = kept.map(|(attribute, form)| match self.is_qualified(attribute) {
                true => letter(form).to_ascii_uppercase(),
                false => letter(form),
            });
            letters.collect::<String>().trim_end_matches('-').to_owned()
        };
        let wrapper = |id| letter(if self.wraps_text(id) { Form::Tag } else { Form::Nested });
        (!configuration.is_foreign).then(|| Table {
            root: configuration.root.clone(),
            prefix: configuration.prefix.clone(),
            namespace: configuration.namespace.clone(),
            editions: editions.collect(),
            entities: schema.entity_ids().map(letters).collect(),
            types: schema.type_ids().map(wrapper).collect(),
        })
    }
}

fn letter(form: Form) -> char {
    match form {
        Form::Attribute => 'a',
        Form::Tag => 't',
        Form::Tags => 'm',
        Form::Nested => 'n',
        Form::Rows => 'r',
        Form::Omitted => '-',
    }
}
