//! The choices that ISO 10303-28 leaves open: from a configuration file, or built in.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use expressgen_schema::model::{Attribute, AttributeKind, Schema};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::file_name;
use super::ifc::IFC;
use crate::Error;

/// How an attribute is to be written, in the words of the configuration language.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Setting {
    /// `attribute-content`, or `tagless`.
    Content,
    /// `attribute-tag`.
    Tag,
    /// `double-tag`.
    DoubleTag,
    /// `keep="false"`.
    Dropped,
}

/// The built-in configuration of the schemas whose names are a stem and a version.
pub(super) struct Family {
    pub stem: &'static str,
    /// Earlier versions have another XML form.
    pub first_version: u32,
    pub root: &'static str,
    pub prefix: &'static str,
    pub editions: &'static [Edition],
    /// Inverse attributes that are written in place of the attributes that they are for.
    pub moved: &'static [(&'static str, &'static [&'static str], Setting)],
    pub settings: &'static [(&'static str, &'static [&'static str], Setting)],
    pub dropped_types: &'static [&'static str],
}

pub(super) struct Edition {
    pub schema: &'static str,
    /// What to write, if not the default.
    pub namespace: Option<&'static str>,
    /// What its namespaces contain, in lower case. The first edition that fits counts.
    pub marks: &'static [&'static str],
}

pub(crate) struct Configuration {
    pub(super) root: String,
    pub(super) prefix: String,
    pub(super) namespace: String,
    pub(super) editions: &'static [Edition],
    /// Whether files of the schema are in an older XML form than this one.
    pub(super) is_foreign: bool,
    /// By `entity.attribute` in lower case.
    pub(super) settings: BTreeMap<String, Setting>,
    /// In lower case.
    pub(super) dropped_types: BTreeSet<String>,
    /// What a file names and the schema lacks.
    pub(super) warnings: Vec<String>,
}

pub(super) fn default_namespace(schema: &str) -> String {
    format!("urn:iso10303-28:schema/{}", schema.to_ascii_lowercase())
}

pub(super) fn key(entity: &str, attribute: &str) -> String {
    format!("{entity}.{attribute}").to_ascii_lowercase()
}

/// The attributes by the key of the entity that declares them.
fn attributes(schema: &Schema) -> BTreeMap<String, &Attribute> {
    let keyed = schema.entities.iter().flat_map(|entity| {
        entity.attributes.iter().map(|own| (key(&entity.origin.name, &own.name), own))
    });
    keyed.collect()
}

impl Configuration {
    pub fn new(schema: &Schema, file: Option<&Path>) -> Result<Self, Error> {
        let name = file_name(schema);
        let plain: String =
            name.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '_').collect();
        let mut configuration = Self {
            root: format!("{}-model", plain.to_ascii_lowercase()),
            prefix: "exp".to_owned(),
            namespace: default_namespace(&plain),
            editions: &[],
            is_foreign: false,
            settings: BTreeMap::new(),
            dropped_types: BTreeSet::new(),
            warnings: Vec::new(),
        };
        configuration.adopt(&IFC, schema);
        if let Some(path) = file {
            let text = std::fs::read(path).map_err(Error::io(path))?;
            configuration.read(&String::from_utf8_lossy(&text), schema).map_err(
                |(line, message)| Error::Options(format!("{}:{line}: {message}", path.display())),
            )?;
        }
        Ok(configuration)
    }

    fn adopt(&mut self, family: &Family, schema: &Schema) {
        let name = file_name(schema).to_ascii_uppercase();
        let version = name
            .strip_prefix(family.stem)
            .and_then(|rest| rest.split(|c: char| !c.is_ascii_digit()).next()?.parse::<u32>().ok());
        self.is_foreign = version.is_some_and(|version| version < family.first_version);
        if version.is_none() || self.is_foreign {
            return;
        }
        (self.root, self.prefix) = (family.root.to_owned(), family.prefix.to_owned());
        self.editions = family.editions;
        let is_own =
            |edition: &&Edition| edition.schema.split('_').next() == name.split('_').next();
        if let Some(namespace) = family.editions.iter().find(is_own).and_then(|own| own.namespace) {
            self.namespace = namespace.to_owned();
        }
        self.dropped_types.extend(family.dropped_types.iter().map(|ty| ty.to_ascii_lowercase()));

        let each = |table: &'static [(&str, &[&str], Setting)]| {
            table.iter().flat_map(|&(entity, names, setting)| {
                names.iter().map(move |name| (key(entity, name), setting))
            })
        };
        let attributes = attributes(schema);
        for inverse in each(family.moved).filter_map(|(name, _)| attributes.get(&name)) {
            if let AttributeKind::Inverse { attribute: by, .. } = inverse.kind {
                let name = key(&schema[by.entity].origin.name, &schema[by].name);
                self.settings.insert(name, Setting::Dropped);
            }
        }
        self.settings.extend(each(family.moved).chain(each(family.settings)));
    }

    /// Puts a file's choices in place of the built-in ones. An error has its line.
    fn read(&mut self, text: &str, schema: &Schema) -> Result<(), (usize, String)> {
        self.is_foreign = false;
        self.settings.clear();
        self.dropped_types.clear();
        let text = text.trim_start_matches('\u{feff}');
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        // For each open element, the entities that it selects.
        let mut open: Vec<String> = Vec::new();
        let mut has_root = false;
        loop {
            let outcome = match reader.read_event() {
                Ok(Event::Start(tag)) => {
                    has_root = true;
                    self.element(&tag, open.last()).map(|selected| open.push(selected))
                }
                Ok(Event::End(_)) => {
                    open.pop();
                    Ok(())
                }
                Ok(Event::Eof) if has_root && open.is_empty() => break,
                Ok(Event::Eof) => Err("this is no complete XML document".to_owned()),
                Ok(_) => Ok(()),
                Err(error) => Err(error.to_string()),
            };
            outcome.map_err(|message| {
                let read = text.bytes().take(reader.buffer_position() as usize);
                (read.filter(|&byte| byte == b'\n').count() + 1, message)
            })?;
        }
        let attributes = attributes(schema);
        let strangers = self.settings.keys().filter(|name| !attributes.contains_key(*name));
        self.warnings.extend(strangers.map(|name| {
            format!("the configuration names `{}`, which is not declared", name.escape_debug())
        }));
        Ok(())
    }

    /// Follows one element, and gives what it selects. What cannot be followed is an error.
    fn element(&mut self, tag: &BytesStart<'_>, parent: Option<&String>) -> Result<String, String> {
        let element = tag.local_name().into_inner();
        let Some(entities) = parent else {
            return match element {
                "configuration" => Ok(String::new()),
                _ => Err("this is no ISO 10303-28 configuration".to_owned()),
            };
        };
        let mut given = BTreeMap::new();
        for attribute in tag.attributes() {
            let attribute = attribute.map_err(|error| error.to_string())?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            if attribute.key.prefix().is_none() && attribute.key.0 != "xmlns" {
                given.insert(attribute.key.0, value.map_err(|error| error.to_string())?);
            }
        }
        let selected = given.remove("select").unwrap_or_default().to_ascii_lowercase();
        let mut settings = Vec::new();
        for (&name, value) in &given {
            match (element, name, &**value) {
                ("option", "inheritance", "true")
                | ("option", "concrete-attribute", "attribute-content")
                | ("option", "naming-convention", "preserve-case")
                | ("option", "generate-keys", "false")
                | ("schema", "elementFormDefault", "qualified")
                | ("schema", "attributeFormDefault", "unqualified")
                | ("schema", "embed-schema-items", "true")
                | ("namespace", "alias", _)
                | (_, "keep", "true") => {}
                ("type", "map", "xs:double") if ["number", "real"].contains(&&*selected) => {}
                ("type", "map", "xs:hexBinary") if selected == "binary" => {}
                ("schema", "targetNamespace", uri) if !uri.is_empty() => {
                    self.namespace = uri.into()
                }
                ("namespace", "prefix", prefix) if is_free_name(prefix) => {
                    self.prefix = prefix.into()
                }
                ("uosElement", "name", root) if is_free_name(root) => self.root = root.into(),
                ("type", "keep", "false") => {
                    self.dropped_types.extend(selected.split_whitespace().map(String::from));
                }
                ("attribute" | "inverse", "keep", "false") => settings.insert(0, Setting::Dropped),
                ("attribute", "exp-attribute", "attribute-content")
                | ("attribute", "tagless", "true") => settings.push(Setting::Content),
                ("attribute" | "inverse", "exp-attribute", "attribute-tag") => {
                    settings.push(Setting::Tag);
                }
                ("attribute" | "inverse", "exp-attribute", "double-tag")
                | ("attribute", "tagless", "false") => settings.push(Setting::DoubleTag),
                _ => {
                    let setting = format!("{name}=\"{}\"", value.escape_debug());
                    return Err(format!("{setting} on <{element}> is not supported"));
                }
            }
        }
        if let Some(&setting) = settings.first() {
            if entities.is_empty() {
                return Err(format!("<{element}> must be in an <entity> that selects one"));
            }
            for entity in entities.split_whitespace() {
                let names = selected.split_whitespace();
                self.settings.extend(names.map(|name| (key(entity, name), setting)));
            }
        }
        Ok(if element == "entity" { selected } else { String::new() })
    }
}

/// Whether it is an XML name that the XSD and models do not need for themselves.
fn is_free_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c))
        && !["xs", "xsi", "xml", "xmlns"].contains(&name)
}
