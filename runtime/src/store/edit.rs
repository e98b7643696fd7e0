//! Adding, changing and removing instances, whatever their entity.

mod record;

use std::sync::{Arc, PoisonError};

use super::model::NOWHERE;
use super::{
    AnyInstance, AnyModel, Data, Entry, Fields, Linker, Place, Rows, Table, Untyped, Value,
};
use crate::Error;
use crate::notation::{MAX_ID, Param};
use crate::report::Position;
use crate::schema::{Shape, Type};

impl AnyModel {
    pub(crate) fn index_of(&self, id: u64) -> Result<u32, Error> {
        self.ids.get(id).ok_or_else(|| match self.instance(id) {
            Some(_) => Error::Rejected {
                message: "an instance that a derived attribute built is no part of the model"
                    .into(),
            },
            None => Error::NoInstance { id },
        })
    }

    /// The table to which instances of `shape` are added; `None` if it should be typed and the
    /// shape has no struct.
    pub(super) fn open_table(&mut self, shape: &Arc<Shape>, is_typed: bool) -> Option<u32> {
        let key = (Self::shape_key(shape), is_typed);
        if !self.open_tables.contains_key(&key) {
            let table =
                if is_typed { Table::typed(shape)? } else { Table::untyped(Arc::clone(shape)) };
            self.open_tables.insert(key, self.tables.len() as u32);
            self.tables.push(table);
        }
        self.open_tables.get(&key).copied()
    }

    /// Records that the last row of a table belongs to an entry.
    pub(super) fn claim_row(&mut self, table: u32, entry: u32) -> Place {
        let members = &mut self.tables[table as usize].members;
        members.push(entry);
        (table, members.len() as u32 - 1)
    }

    /// Stores fitted values for an entry: in a struct if they make one, else as they are.
    pub(super) fn store(&mut self, entry: u32, shape: &Arc<Shape>, untyped: Untyped) -> Place {
        if untyped.suits_a_struct()
            && let Some(table) = self.open_table(shape, true)
        {
            // The struct is built from values that borrow the model, so its column steps out.
            let mut rows = std::mem::take(&mut self.tables[table as usize].rows);
            let values: Vec<_> = untyped.values.iter().map(|param| param.to_value(self)).collect();
            let mut fields = Fields::copy(&values, self, false);
            let mut fits = false;
            if let Rows::Typed(column) = &mut rows {
                column.push(&mut fields);
                // A select takes a value as the nearest type that it has a variant for.
                let row = self.tables[table as usize].members.len();
                let keeps_keywords = |(slot, value): (usize, &Param)| {
                    let ty =
                        shape.member_in_slot(slot).map_or(&Type::Generic, |it| &it.original.ty);
                    let (keywords, kept) = (value.keywords(), column.value(row, slot, self));
                    keywords.is_empty() || keywords == Param::from_value(&kept, ty, self).keywords()
                };
                fits = fields.failed().is_none()
                    && untyped.values.iter().enumerate().all(keeps_keywords);
                if !fits {
                    column.pop();
                }
            }
            drop(values);
            self.tables[table as usize].rows = rows;
            if fits {
                return self.claim_row(table, entry);
            }
        }
        self.store_untyped(entry, shape, untyped)
    }

    fn store_untyped(&mut self, entry: u32, shape: &Arc<Shape>, untyped: Untyped) -> Place {
        let table = self.open_table(shape, false).unwrap_or_default();
        if let Rows::Untyped(rows) = &mut self.tables[table as usize].rows {
            rows.push(untyped);
        }
        self.claim_row(table, entry)
    }

    /// Adds an instance that a reader found, whose values are fitted to `shape`.
    #[cfg(any(feature = "json", feature = "xml"))]
    pub(crate) fn add_record(
        &mut self,
        id: u64,
        position: Position,
        shape: &Arc<Shape>,
        untyped: Untyped,
    ) -> Result<(), Error> {
        self.make_room(1)?;
        let index = self.entry_count();
        self.add_entry(Entry { id, place: NOWHERE, position })?;
        self.places[index] = self.store(index as u32, shape, untyped);
        Ok(())
    }

    /// Completes a model that was filled by [`add_record`](Self::add_record).
    #[cfg(any(feature = "json", feature = "xml"))]
    pub(crate) fn finish_records(&mut self) {
        let mut dangling = Vec::new();
        for instance in self.instances() {
            let position = instance.position().unwrap_or(Position::NONE);
            for slot in 0..instance.shape().slots.len() {
                instance.references_in(slot, &mut |id| {
                    dangling.extend((!self.contains(id)).then_some((id, position)))
                });
            }
        }
        self.read_log.dangling = dangling;
        self.finish_reading();
    }

    fn begin_editing(&mut self) {
        if !std::mem::replace(&mut self.is_edited, true) {
            // A reference to a missing instance must not come to mean a new one.
            let missing = self.read_log.missing_ids().chain(self.sections.ids());
            missing.for_each(|id| self.ids.reserve(id));
            self.sections.is_changed = true;
        }
    }

    /// Makes sure that so many instances can be added, and gives the id of the first.
    pub(crate) fn make_room_for_new(&mut self, count: usize) -> Result<u64, Error> {
        self.begin_editing();
        self.make_room(count)?;
        let first = self.ids.unused().filter(|first| MAX_ID - first + 1 >= count as u64);
        first.ok_or_else(|| Error::rejected("the model has used up its instance ids"))
    }

    /// A new entry with a fresh id, for [`relocate`](Self::relocate) to give a row.
    pub(crate) fn new_entry(&mut self) -> Result<(u64, u32), Error> {
        let id = self.make_room_for_new(1)?;
        self.add_entry(Entry { id, place: NOWHERE, position: Position::NONE })?;
        Ok((id, self.entry_count() as u32 - 1))
    }

    /// Lets `change` give an entry other values or another row, and keeps the indexes right.
    pub(crate) fn relocate(&mut self, index: u32, change: impl FnOnce(&mut Self) -> Place) {
        self.begin_editing();
        self.before_change(index);
        self.places[index as usize] = change(self);
    }

    /// Gives an entry the values of a record, which are fitted to `shape`.
    pub(crate) fn put_record(&mut self, index: u32, shape: &Arc<Shape>, untyped: Untyped) {
        self.relocate(index, |model| {
            // Rows stay where they are, but need not keep their memory.
            model.untyped_mut(index).map(std::mem::take);
            model.store(index, shape, untyped)
        });
    }

    fn untyped_mut(&mut self, index: u32) -> Option<&mut Untyped> {
        let (table, row) = self.places[index as usize];
        match &mut self.tables.get_mut(table as usize)?.rows {
            Rows::Untyped(rows) => rows.get_mut(row as usize),
            Rows::Typed(_) => None,
        }
    }

    /// Moves the selects that hold `#id` to the variant of its entity.
    pub(crate) fn link_referrers(&mut self, id: u64) {
        let referrers = self.instance(id).into_iter().flat_map(|instance| instance.referrers());
        let indexes: Vec<_> =
            referrers.filter_map(|referrer| self.ids.get(referrer.id())).collect();
        indexes.into_iter().for_each(|index| self.link_entry(index));
    }

    /// Moves the selects of an entry to the variants of their targets.
    pub(crate) fn link_entry(&mut self, index: u32) {
        let (table, row) = self.places[index as usize];
        let mut rows = std::mem::take(&mut self.tables[table as usize].rows);
        if let Rows::Typed(column) = &mut rows {
            column.link(row as usize..row as usize + 1, &Linker::new(self));
        }
        self.tables[table as usize].rows = rows;
    }

    /// Removes the instance `#id`. The id is not given out again. [`delete`](Self::delete) also
    /// takes an instance that is in use.
    ///
    /// # Errors
    /// If there is no such instance, an anchor names it, or others refer to it; the error lists them.
    pub fn remove(&mut self, id: u64) -> Result<(), Error> {
        let index = self.index_of(id)?;
        let others = self.instance(id).into_iter().flat_map(|instance| instance.referrers());
        let referrers: Vec<_> = others.map(|user| user.id()).filter(|&user| user != id).collect();
        if !referrers.is_empty() {
            return Err(Error::StillReferenced { id, referrers });
        }
        self.require_no_anchor(id)?;
        self.discard(index);
        Ok(())
    }

    pub(crate) fn require_no_anchor(&self, id: u64) -> Result<(), Error> {
        self.sections.anchors.iter().find(|it| it.targets.contains(&id)).map_or(Ok(()), |anchor| {
            let message = format!("#{id} cannot be removed: it has the anchor <{}>", anchor.name);
            Err(Error::Rejected { message })
        })
    }

    /// Removes an entry, whatever refers to it.
    pub(crate) fn discard(&mut self, index: u32) {
        self.relocate(index, |_| NOWHERE);
        self.ids.remove(self.id_at(index));
        self.removed += 1;
    }

    /// The id of an instance. One that a rule built is kept beside the model and given one.
    pub(crate) fn id_for(&self, value: &Value<'_>) -> Option<u64> {
        let built = match &value.data {
            Data::Reference(_, id) => return Some(*id),
            Data::Constructed(built) => built,
            _ => return None,
        };
        let shape =
            self.shapes.get(self.schema, built.shape.parts.clone(), built.shape.is_complex)?;
        let param = |(slot, value): (usize, &Value<'_>)| match shape.member_in_slot(slot) {
            _ if !value.exists() => shape.absent(slot),
            member => {
                Param::from_value(value, member.map_or(&Type::Generic, |m| &m.original.ty), self)
            }
        };
        let mut untyped = Untyped::new(built.slots().iter().enumerate().map(param).collect());
        untyped.fit(&shape);

        // Equal ones share an id, so that asking again and again does not grow the model.
        let key = format!("{}{:?}", shape.name, untyped.values);
        let mut ids = self.constructed_ids.lock().unwrap_or_else(PoisonError::into_inner);
        Some(*ids.entry(key).or_insert_with(|| {
            let table = Table { rows: Rows::Untyped(vec![untyped]), ..Table::untyped(shape) };
            MAX_ID + 1 + self.constructed.push(table) as u64
        }))
    }

    #[cold]
    pub(super) fn constructed_instance(&self, id: u64) -> Option<AnyInstance<'_>> {
        let table = self.constructed.get(usize::try_from(id.checked_sub(MAX_ID + 1)?).ok()?)?;
        Some(AnyInstance::new(self, table, 0, id))
    }
}
