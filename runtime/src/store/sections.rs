//! What a file has beside its header and instances: named DATA sections, and from the third edition
//! of Part 21 anchors, references to other files and signatures.

use std::fmt;

use foldhash::{HashMap, HashSet};

use super::{AnyInstance, AnyModel};
use crate::report::{Code, Finding, Position, abridge};
use crate::schema::{Edition, bare_name};

#[derive(Default, Clone)]
pub(crate) struct Sections {
    pub anchors: Vec<Anchor>,
    externals: Vec<External>,
    /// The position in `externals` of the first with each name.
    external_names: HashMap<String, usize>,
    /// None, unless the file names its DATA sections.
    pub data: Vec<DataSection>,
    /// Each in Base64.
    pub signatures: Vec<String>,
    /// Whether a program has changed what the signatures sign.
    pub is_changed: bool,
}

/// An entry of the ANCHOR section: a name by which other files may refer to something in this one.
#[derive(Clone)]
pub(crate) struct Anchor {
    pub name: String,
    /// What follows `=`, as strict Part 21.
    pub item: String,
    /// The instances in it.
    pub targets: Vec<u64>,
    pub position: Option<Position>,
}

/// An entry of the REFERENCE section. What it leads to is never opened.
#[derive(Clone)]
pub(crate) struct External {
    /// As `#9` or `@1`.
    pub name: String,
    pub uri: String,
    pub position: Option<Position>,
}

#[derive(Clone)]
pub(crate) struct DataSection {
    pub name: String,
    pub schema: String,
    /// How many entries the model had where it ends.
    pub end: usize,
    pub position: Option<Position>,
}

impl fmt::Display for Anchor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<{}>={}", self.name, self.item)
    }
}

impl fmt::Display for External {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}=<{}>", self.name, self.uri)
    }
}

impl External {
    fn id(&self) -> Option<u64> {
        self.name.strip_prefix('#')?.parse().ok()
    }

    /// For an instance that uses it.
    pub fn finding(&self) -> Finding {
        let (name, uri) = (&self.name, abridge(&self.uri));
        let message = format!("{name} is <{uri}>, which was not followed, and so not checked");
        Finding::warning(Code::Outside, message)
    }
}

impl Sections {
    pub fn externals(&self) -> &[External] {
        &self.externals
    }

    pub fn add_external(&mut self, external: External) {
        self.external_names.entry(external.name.clone()).or_insert(self.externals.len());
        self.externals.push(external);
    }

    /// The entry for `#9` or `@1`. Zeros before the digits do not count.
    pub fn external(&self, name: &str) -> Option<&External> {
        let (sign, digits) = name.split_at_checked(1)?;
        let name = format!("{sign}{}", digits.parse::<u64>().ok()?);
        Some(&self.externals[*self.external_names.get(&name)?])
    }

    /// The instance ids that the sections use.
    pub fn ids(&self) -> impl Iterator<Item = u64> {
        let anchored = self.anchors.iter().flat_map(|anchor| &anchor.targets).copied();
        anchored.chain(self.externals.iter().filter_map(External::id))
    }

    /// The signatures that are written.
    pub fn lasting_signatures(&self) -> &[String] {
        if self.is_changed { &[] } else { &self.signatures }
    }

    pub fn needs_third_edition(&self) -> bool {
        !(self.anchors.is_empty() && self.externals.is_empty() && self.signatures.is_empty())
    }
}

impl AnyModel {
    /// The instances by DATA section. Those that a program added are in the last of the model's schema.
    pub(crate) fn data_sections(
        &self,
    ) -> impl Iterator<Item = (Option<&DataSection>, impl Iterator<Item = AnyInstance<'_>>)> {
        let data = &self.sections.data;
        let added = data.last().map_or(0, |last| last.end)..self.entry_count();
        let own = self.own_section();
        let mut start = 0;
        (0..data.len().max(1)).map(move |number| {
            let section = data.get(number);
            let read = start..section.map_or(0, |section| section.end);
            start = read.end;
            let added = if number == own { added.clone() } else { 0..0 };
            (section, self.instances_in(read).chain(self.instances_in(added)))
        })
    }

    /// The number of the named DATA section that takes new instances.
    pub(crate) fn own_section(&self) -> usize {
        self.sections.data.iter().rposition(|it| !self.is_other_schema(&it.schema)).unwrap_or(0)
    }

    /// The header's schemas, as bare names, that are other ones than the model is read with.
    pub(crate) fn other_schemas(&self) -> impl Iterator<Item = String> {
        // With none of its own among them, the model was asked to take them all for its own.
        let closest = self.closest_edition();
        let is_other = move |name: &&String| match self.schema.edition_of(name) {
            None => closest.is_some(),
            Some(edition) => edition == Edition::Other && closest != Some(edition),
        };
        let several = Some(&self.header.schemas).filter(|names| names.len() > 1);
        several.into_iter().flatten().filter(is_other).map(|name| bare_name(name))
    }

    pub(crate) fn is_other_schema(&self, name: &str) -> bool {
        self.other_schemas().any(|other| other == bare_name(name))
    }

    /// The other schema that an instance of an unknown entity is of: that of its section, or any
    /// that the header names if the sections do not say.
    pub(crate) fn other_schema_of(&self, instance: AnyInstance<'_>) -> Option<String> {
        if self.sections.data.is_empty() {
            return self.other_schemas().next();
        }
        let section = self.other_section_at(self.ids.get(instance.id())? as usize)?;
        Some(bare_name(&section.schema))
    }

    /// The section that has the entry at `index`, if it is of another schema.
    pub(crate) fn other_section_at(&self, index: usize) -> Option<&DataSection> {
        let data = &self.sections.data;
        let section = data.get(data.partition_point(|section| section.end <= index))?;
        self.is_other_schema(&section.schema).then_some(section)
    }

    /// What is wrong with the sections, in whatever format they came.
    pub(crate) fn section_findings(&self) -> Vec<Finding> {
        let (sections, mut findings) = (&self.sections, Vec::new());
        if sections.needs_third_edition() && !self.header.is_third_edition() {
            let message = "anchors, references and signatures need implementation level 4";
            findings.push(Finding::warning(Code::Section, message));
        }
        let mut error = |position, code, message: String| {
            findings.push(Finding::error(code, message).at(position));
        };
        let mut names = HashSet::default();
        for Anchor { name, targets, position, .. } in &sections.anchors {
            if !names.insert(name) {
                let message = format!("the anchor <{}> is defined a second time", abridge(name));
                error(*position, Code::Section, message);
            }
            for &id in targets.iter().filter(|&&id| self.leads_nowhere(id)) {
                let name = abridge(name);
                let message = format!("the anchor <{name}> refers to #{id}, which is not defined");
                error(*position, Code::Dangling, message);
            }
        }
        for (number, external) in sections.externals.iter().enumerate() {
            if sections.external_names[&external.name] != number
                || external.id().is_some_and(|id| self.contains(id))
            {
                let message = format!("{} is defined a second time", external.name);
                error(external.position, Code::Section, message);
            }
        }
        let listed: HashSet<_> = self.header.schemas.iter().map(|name| bare_name(name)).collect();
        names.clear();
        for DataSection { name, schema, position, .. } in &sections.data {
            let mut warn = |fault: &str| {
                let message = format!("the section '{}' {fault}", abridge(name));
                findings.push(Finding::warning(Code::Section, message).at(*position));
            };
            if !names.insert(name) {
                warn("has the name of an earlier one");
            }
            if !listed.contains(&bare_name(schema)) {
                let (theirs, ours) = (abridge(schema), self.schema.file_name());
                warn(&format!("is of {theirs}, which FILE_SCHEMA lacks; it was read as {ours}"));
            }
        }
        findings
    }

    /// Whether an id is neither an instance's nor that of a reference to another file.
    pub(crate) fn leads_nowhere(&self, id: u64) -> bool {
        !self.contains(id) && self.sections.external(&format!("#{id}")).is_none()
    }
}
