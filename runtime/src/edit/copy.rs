//! Copying instances, with all that they refer to, into another model.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::Attributes;
use crate::Error;
use crate::notation::Param;
use crate::report::Code;
use crate::schema::{Edition, Shape, ShapeCache, bare_name};
use crate::store::{AnyModel, Untyped};

/// Copies instances from one model into another, each with all that it refers to. What several of
/// them have in common is copied once.
///
/// A copy has a fresh id, and the entities and values of its original.
///
/// ```
/// use expressgen_ifc_site::{IfcSite, Model};
///
/// let (source, mut target) = (Model::open("../samples/site.ifc")?, Model::new());
/// let mut copier = expressgen_runtime::Copier::new(&source, &mut target)?;
/// for site in source.all::<IfcSite>() {
///     copier.copy_with(site.id(), &[("Name", &"A copy")])?;
/// }
/// assert_eq!(target.all::<IfcSite>().next().unwrap().name, Some("A copy".into()));
/// # Ok::<(), expressgen_runtime::Error>(())
/// ```
#[derive(Debug)]
pub struct Copier<'a> {
    source: &'a AnyModel,
    target: &'a mut AnyModel,
    /// From the source's ids to the target's.
    ids: HashMap<u64, u64>,
    /// The source's ids in the order of copying.
    copied: Vec<u64>,
    /// Whether the source came from XML that gave no order for the values of unknown entities.
    is_unordered: bool,
}

/// An instance that is to be copied, with a shape of the target and the ids of the source.
struct Original {
    id: u64,
    shape: Arc<Shape>,
    untyped: Untyped,
}

impl<'a> Copier<'a> {
    /// A copier that has copied nothing yet.
    ///
    /// # Errors
    /// If the models are not of one schema and edition.
    pub fn new(source: &'a AnyModel, target: &'a mut AnyModel) -> Result<Self, Error> {
        if !std::ptr::eq(source.schema, target.schema) {
            let (from, to) = (source.schema.name(), target.schema.name());
            return Err(Error::rejected(format!(
                "the source ({from}) and the target ({to}) have different `Schema`s; \
                 `AnyModel::empty(source.schema())` makes a target of the same"
            )));
        }
        let edition = |model: &AnyModel| {
            let names = model.header.schemas.iter().map(|name| bare_name(name));
            (model.edition() == Edition::Other).then(|| Vec::from_iter(names))
        };
        if edition(source) != edition(target) {
            let [from, to] = [source, target].map(|model| model.header.schemas.join(", "));
            return Err(Error::rejected(format!(
                "the source's header names {from} and the target's {to}, whose records differ"
            )));
        }
        let is_unordered = source.read_log.findings.iter().any(|it| it.code == Code::Unordered);
        Ok(Self { source, target, ids: HashMap::default(), copied: Vec::new(), is_unordered })
    }

    /// Copies `#id` of the source, unless it has been copied, and gives its id in the target.
    ///
    /// # Errors
    /// If it or something that it refers to is missing, is of another file or schema, or has a record that
    /// is unreadable where a reference may be. The target is then as it was.
    pub fn copy(&mut self, id: u64) -> Result<u64, Error> {
        self.copy_with(id, &[])
    }

    /// As [`copy`](Self::copy), with other values for some attributes. Their ids are those of the
    /// source. What only the old values refer to is not copied.
    ///
    /// # Errors
    /// As for [`copy`](Self::copy) and [`AnyModel::set`], and if `#id` has a copy already.
    pub fn copy_with(&mut self, id: u64, attributes: Attributes<'_>) -> Result<u64, Error> {
        match self.copy_of(id) {
            Some(copy) if attributes.is_empty() => return Ok(copy),
            Some(copy) => return Err(already_copied(id, copy)),
            None => {}
        }
        let changes =
            attributes.iter().map(|(name, value)| self.source.change(id, name, &value.to_input()));
        let (shape, untyped) =
            self.source.with_attributes(id, changes.collect::<Result<_, _>>()?)?;
        let originals = self.with_all_referred_to(self.original(id, &shape, untyped)?)?;

        self.target.make_room_for_new(originals.len())?;
        let mut entries = Vec::with_capacity(originals.len());
        for original in &originals {
            let (copy, entry) = self.target.new_entry()?;
            self.ids.insert(original.id, copy);
            self.copied.push(original.id);
            entries.push(entry);
        }
        for (Original { shape, mut untyped, .. }, &entry) in originals.into_iter().zip(&entries) {
            untyped.values.iter_mut().for_each(|value| renumber(value, &self.ids));
            self.target.put_record(entry, &shape, untyped);
        }
        // In a cycle, a select was stored before its target.
        entries.into_iter().for_each(|entry| self.target.link_entry(entry));
        Ok(self.ids[&id])
    }

    /// Lets an instance that the target has stand for one of the source, which is then not copied.
    ///
    /// # Errors
    /// If either is missing, they are of different entities, or the first has a copy already.
    pub fn reuse(&mut self, source_id: u64, target_id: u64) -> Result<(), Error> {
        if let Some(copy) = self.copy_of(source_id).filter(|&copy| copy != target_id) {
            return Err(already_copied(source_id, copy));
        }
        let (theirs, ours) = (self.source.shape_to_edit(source_id)?, &*self.target);
        let ours = ours.shape_to_edit(target_id)?;
        let is_alike = theirs.entities.iter().all(|&entity| ours.is(entity))
            && (theirs.is_known || theirs.name == ours.name);
        if !is_alike {
            return Err(Error::rejected(format!(
                "#{target_id} {} cannot stand for #{source_id} {}",
                ours.name, theirs.name
            )));
        }
        self.ids.insert(source_id, target_id);
        Ok(())
    }

    /// The id in the target of what stands for `#id` of the source.
    pub fn copy_of(&self, id: u64) -> Option<u64> {
        self.ids.get(&id).copied()
    }

    /// The ids of each original and its copy, in the order of copying.
    pub fn copies(&self) -> impl Iterator<Item = (u64, u64)> {
        self.copied.iter().map(|id| (*id, self.ids[id]))
    }

    /// `root` and all without a copy that it leads to, each after what it refers to.
    fn with_all_referred_to(&self, root: Original) -> Result<Vec<Original>, Error> {
        let visit = |original: Original| {
            let mut targets = Vec::new();
            original.untyped.values.iter().for_each(|value| value.references(&mut targets));
            (original, targets.into_iter())
        };
        let mut seen = HashSet::from_iter([root.id]);
        let (mut path, mut finished) = (vec![visit(root)], Vec::new());
        while let Some((user, targets)) = path.last_mut() {
            let Some(id) = targets.find(|id| !self.ids.contains_key(id) && seen.insert(*id)) else {
                finished.extend(path.pop().map(|(original, _)| original));
                continue;
            };
            if !self.source.contains(id) {
                return Err(uncopyable(user.id, &format!("#{id} is not in the source")));
            }
            let (shape, untyped) = self.source.with_attributes(id, Vec::new())?;
            path.push(visit(self.original(id, &shape, untyped)?));
        }
        Ok(finished)
    }

    fn original(&self, id: u64, shape: &Shape, untyped: Untyped) -> Result<Original, Error> {
        let has = |wanted: &dyn Fn(&Param) -> bool| untyped.values.iter().any(|it| it.has(wanted));
        if untyped.breaks_off() || has(&may_hide_a_reference) {
            return Err(uncopyable(id, "its record cannot be read, and may hold references"));
        }
        if self.is_unordered && !shape.is_checked {
            return Err(uncopyable(
                id,
                "the bindings lack its entity, and XML gives its values no order",
            ));
        }
        if self.source.other_section_at(self.source.index_of(id)? as usize).is_some() {
            return Err(uncopyable(id, "it is in a section of another schema"));
        }
        let sections = &self.source.sections;
        if has(&|part| matches!(part, Param::Name(name) if sections.external(name).is_some())) {
            return Err(uncopyable(id, "it has a value of another file"));
        }
        let shape = self.target.shapes.get(shape.schema, shape.parts.clone(), shape.is_complex);
        Ok(Original {
            id,
            shape: shape.ok_or_else(|| Error::rejected(ShapeCache::complaint()))?,
            untyped,
        })
    }
}

impl AnyModel {
    /// Copies `#id` of another model into this one, with all that it refers to, and gives its new
    /// id. A [`Copier`] copies several, and shares what they have in common.
    ///
    /// # Errors
    /// As for [`Copier::new`] and [`Copier::copy`].
    pub fn copy_from(&mut self, source: &AnyModel, id: u64) -> Result<u64, Error> {
        Copier::new(source, self)?.copy(id)
    }
}

fn may_hide_a_reference(part: &Param) -> bool {
    let is_id = |after: &str| after.starts_with(|next: char| next.is_ascii_digit());
    matches!(part, Param::Invalid(text) if text.split('#').skip(1).any(is_id))
}

fn renumber(value: &mut Param, ids: &HashMap<u64, u64>) {
    match value {
        Param::Reference(id) => *id = ids[id],
        Param::List(_, elements) => elements.iter_mut().for_each(|it| renumber(it, ids)),
        Param::Typed(typed) => renumber(&mut typed.1, ids),
        Param::Tagged(_, inner) => renumber(inner, ids),
        _ => {}
    }
}

fn uncopyable(id: u64, why: &str) -> Error {
    Error::rejected(format!("#{id} cannot be copied: {why}"))
}

fn already_copied(id: u64, copy: u64) -> Error {
    Error::rejected(format!("#{id} has a copy already, which is #{copy}"))
}
