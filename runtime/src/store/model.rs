//! A model: its instances in the order of the file, and the tables that hold them.

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock};

use foldhash::HashMap;

use super::entries::Entries;
use super::ids::IdIndex;
use super::kept::Kept;
use super::keys::Keys;
use super::read_log::ReadLog;
use super::users::Users;
use super::{AnyInstance, Header, Linker, Rows, Sections, Table};
use crate::report::Position;
use crate::schema::{Edition, Schema, Shape, ShapeCache, TypeId};
use crate::{Error, parallel};

/// A model under any schema, with its instances reached by name and id.
///
/// A [`Model`](crate::Model) derefs to one.
pub struct AnyModel {
    pub(crate) schema: &'static Schema,
    pub(crate) header: Header,
    /// What follows from the header's schemas, until they are changed.
    pub(super) header_edition: OnceLock<Option<Edition>>,
    /// The header's schemas when the model was read or made.
    pub(super) first_schemas: Vec<String>,
    pub(crate) sections: Sections,
    /// What the reader noticed that is no part of any instance's values.
    pub(crate) read_log: ReadLog,
    pub(crate) shapes: ShapeCache,
    /// The id and position of each instance in the order of the file, removed ones too. The
    /// position is [`Position::NONE`] once a program has changed the instance.
    pub(super) entries: Entries,
    /// For each entry. They are apart because following references needs only these in the cache.
    pub(super) places: Vec<Place>,
    pub(super) removed: usize,
    pub(super) ids: IdIndex,
    pub(super) tables: Vec<Table>,
    /// The table that edits append to, by the address of its shape and whether it is typed.
    pub(super) open_tables: HashMap<(usize, bool), u32>,
    pub(super) users: Users,
    pub(super) keys: Keys,
    pub(super) kept: Kept,
    /// Instances that derived attributes built, so that a `Ref` can lead to them.
    pub(super) constructed: boxcar::Vec<Table>,
    pub(super) constructed_ids: Mutex<HashMap<String, u64>>,
    /// Whether a program has set values, which may then be anything that their types allow.
    pub(crate) is_edited: bool,
}

/// A table and a row in it.
pub(crate) type Place = (u32, u32);

/// The place of an instance that is removed, or not yet stored.
pub(super) const NOWHERE: Place = (u32::MAX, 0);

/// An instance that a reader found: where it is stored, and where it was read.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Entry {
    pub id: u64,
    pub place: Place,
    pub position: Position,
}

impl AnyModel {
    pub(crate) fn new(schema: &'static Schema, header: Header) -> Self {
        Self {
            schema,
            first_schemas: header.schemas.clone(),
            header,
            header_edition: OnceLock::new(),
            sections: Sections::default(),
            read_log: ReadLog::default(),
            shapes: ShapeCache::default(),
            entries: Entries::default(),
            places: Vec::new(),
            removed: 0,
            ids: IdIndex::default(),
            tables: Vec::new(),
            open_tables: HashMap::default(),
            users: Users::default(),
            keys: Keys::default(),
            kept: Kept::default(),
            constructed: boxcar::Vec::new(),
            constructed_ids: Mutex::default(),
            is_edited: false,
        }
    }

    /// The schema that it is read and validated with.
    pub fn schema(&self) -> &'static Schema {
        self.schema
    }

    /// The file's header.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The file's header, to change. [`edition`](Self::edition) and validation follow its schemas.
    pub fn header_mut(&mut self) -> &mut Header {
        self.header_edition.take();
        self.sections.is_changed = true;
        &mut self.header
    }

    /// The number of instances.
    pub fn len(&self) -> usize {
        self.entries.len() - self.removed
    }

    /// Whether there are no instances.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The instance `#id`.
    #[inline(always)]
    pub fn instance(&self, id: u64) -> Option<AnyInstance<'_>> {
        match self.ids.get(id) {
            Some(index) => self.instance_in(self.places[index as usize], id),
            None => self.constructed_instance(id),
        }
    }

    /// Every instance, in the order of the file.
    pub fn instances(&self) -> impl Iterator<Item = AnyInstance<'_>> {
        self.instances_in(0..self.entries.len())
    }

    /// Every instance of an entity and its subtypes, or of a select's members, in the order of the
    /// file. Damaged instances are among them.
    pub fn instances_of(&self, ty: TypeId) -> impl Iterator<Item = AnyInstance<'_>> {
        self.indexes_where(|shape| shape.is(ty))
            .into_iter()
            .filter_map(|index| self.instance_at(index))
    }

    /// How many positions [`instances_in`](Self::instances_in) takes.
    pub(crate) fn entry_count(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn instances_in(
        &self,
        positions: std::ops::Range<usize>,
    ) -> impl Iterator<Item = AnyInstance<'_>> {
        positions.filter_map(|index| self.instance_at(index as u32))
    }

    /// The shapes that instances have, some more than once, each with one of its instances.
    pub(crate) fn samples(&self) -> impl Iterator<Item = AnyInstance<'_>> {
        let first =
            |(number, _)| self.members(number).next().and_then(|index| self.instance_at(index));
        (0..).zip(&self.tables).filter_map(first)
    }

    /// The id of the first instance whose entity the schema lacks, but might be of one of its own.
    pub(crate) fn first_unknown(&self) -> Option<u64> {
        let is_unknown = |shape: &Shape| !shape.is_known && !shape.is_user_defined();
        let unknown = (0..).zip(&self.tables).filter(|(_, table)| is_unknown(&table.shape));
        let first = unknown.filter_map(|(number, _)| self.members(number).next()).min()?;
        Some(self.id_at(first))
    }

    #[inline]
    pub(crate) fn instance_at(&self, index: u32) -> Option<AnyInstance<'_>> {
        self.instance_in(self.places[index as usize], self.id_at(index))
    }

    #[inline]
    pub(super) fn id_at(&self, index: u32) -> u64 {
        self.entries.get(index).0
    }

    #[inline]
    fn instance_in(&self, (table, row): Place, id: u64) -> Option<AnyInstance<'_>> {
        Some(AnyInstance::new(self, self.tables.get(table as usize)?, row, id))
    }

    #[inline]
    pub(crate) fn shape_of(&self, id: u64) -> Option<&Shape> {
        self.instance(id).map(|instance| instance.shape())
    }

    #[inline]
    pub(crate) fn shape_at(&self, index: u32) -> Option<&Shape> {
        Some(&self.tables.get(self.places[index as usize].0 as usize)?.shape)
    }

    /// The entries that a table holds. An edit leaves the old row behind, which is passed over.
    pub(super) fn members(&self, number: u32) -> impl Iterator<Item = u32> {
        let rows = (0..).zip(&self.tables[number as usize].members);
        rows.filter_map(move |(row, &index)| {
            (!self.is_edited || self.places[index as usize] == (number, row)).then_some(index)
        })
    }

    pub(super) fn indexes_where(&self, wanted: impl Fn(&Shape) -> bool) -> Vec<u32> {
        let tables = (0..).zip(&self.tables).filter(|(_, table)| wanted(&table.shape));
        let mut indexes = Vec::new();
        for (number, table) in tables {
            match self.is_edited {
                true => indexes.extend(self.members(number)),
                false => indexes.extend_from_slice(&table.members),
            }
        }
        indexes.sort();
        indexes
    }

    /// Takes over what a reader made of one stretch of a file, in which tables and entries are
    /// numbered from 0.
    pub(crate) fn append(
        &mut self,
        entries: impl ExactSizeIterator<Item = Entry>,
        mut tables: Vec<Table>,
    ) -> Result<(), Error> {
        let (first_entry, first_table) = (self.entries.len() as u32, self.tables.len() as u32);
        self.make_room(entries.len())?;
        for table in &mut tables {
            table.members.iter_mut().for_each(|index| *index += first_entry);
        }
        self.tables.append(&mut tables);
        for entry in entries {
            self.add_entry(Entry { place: (entry.place.0 + first_table, entry.place.1), ..entry })?;
        }
        Ok(())
    }

    /// Makes room for about so many instances, if it can be had. A list that grows leaves its old
    /// memory behind, which the allocator gives back only later.
    pub(crate) fn expect(&mut self, instances: u64) {
        let count = instances.min(u32::MAX.into()) as usize;
        self.entries.expect(count);
        self.ids.expect(count);
        _ = self.places.try_reserve_exact(count);
    }

    pub(super) fn make_room(&mut self, entries: usize) -> Result<(), Error> {
        if self.entries.len() + entries >= u32::MAX as usize {
            return Err(Error::unreadable("a model can hold at most 4,294,967,294 instances"));
        }
        self.entries.reserve(entries);
        self.places.reserve(entries);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn add_entry(&mut self, entry: Entry) -> Result<(), Error> {
        if let Some(earlier) = self.ids.insert(entry.id, self.entries.len() as u32) {
            return Err(self.duplicate(entry, earlier));
        }
        self.entries.push(entry.id, entry.position);
        self.places.push(entry.place);
        Ok(())
    }

    #[cold]
    fn duplicate(&self, entry: Entry, earlier: u32) -> Error {
        let (id, first) = (entry.id, self.entries.get(earlier).1.line);
        let message = format!("#{id} is defined a second time; the first is on line {first}");
        Error::unreadable_at(entry.position.line, message)
    }

    /// The position of an instance among all, in the order of the file.
    #[inline]
    pub(crate) fn entry_of(&self, id: u64) -> Option<u32> {
        self.ids.get(id)
    }

    #[inline]
    pub(crate) fn contains(&self, id: u64) -> bool {
        self.ids.get(id).is_some()
    }

    /// To be called before an entry gets other values, is added or is removed.
    pub(super) fn before_change(&mut self, index: u32) {
        self.note_references(index);
        self.note_change(index);
    }

    /// The same, where the change is that references to `ids` are appended to a slot.
    pub(super) fn before_appending(&mut self, index: u32, slot: usize, ids: &[u64]) {
        if !ids.is_empty() && !self.note_appended(index, slot, ids) {
            self.note_references(index);
        }
        self.note_change(index);
    }

    fn note_change(&mut self, index: u32) {
        self.keys.note_change(index);
        self.entries.forget_position(index);
    }

    /// Gives each select of entities the variant of its target.
    pub(super) fn link(&mut self) {
        let mut unlinked = Vec::new();
        for (number, table) in self.tables.iter_mut().enumerate() {
            if matches!(&table.rows, Rows::Typed(column) if column.has_links()) {
                unlinked.push((number, Mutex::new(std::mem::take(&mut table.rows))));
            }
        }
        let linker = Linker::new(self);
        parallel::map(&unlinked, self.is_large(), |(number, rows)| {
            if let Ok(Rows::Typed(column)) = rows.lock().as_deref_mut() {
                column.link(0..self.tables[*number].members.len(), &linker);
            }
        });
        for (number, rows) in unlinked {
            self.tables[number].rows = rows.into_inner().unwrap_or_default();
        }
    }

    /// Whether work on all instances is worth spreading over threads.
    pub(crate) fn is_large(&self) -> bool {
        self.entries.len() > 200_000
    }

    pub(super) fn shape_key(shape: &Arc<Shape>) -> usize {
        Arc::as_ptr(shape).addr()
    }
}

impl fmt::Debug for AnyModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut model = f.debug_struct("Model");
        model.field("schema", &self.schema.name()).field("instances", &self.len()).finish()
    }
}
