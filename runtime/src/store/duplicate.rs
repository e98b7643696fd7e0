//! Copies of whole models.

use std::any::Any;
use std::sync::{Arc, Mutex, PoisonError};

use super::kept::Kept;
use super::keys::Keys;
use super::packed::Packed;
use super::users::Users;
use super::{AnyInstance, AnyModel, Fields, Rows, Table, Untyped};

/// The copy has the same ids, and is independent of the original.
impl Clone for AnyModel {
    fn clone(&self) -> Self {
        let (constructed, constructed_ids) = {
            // Another thread may be deriving, and adds to both under this lock.
            let ids = self.constructed_ids.lock().unwrap_or_else(PoisonError::into_inner);
            let tables = self.constructed.iter().map(|(_, table)| table.duplicate(self));
            (tables.collect(), Mutex::new(ids.clone()))
        };
        Self {
            schema: self.schema,
            header: self.header.clone(),
            header_edition: self.header_edition.clone(),
            first_schemas: self.first_schemas.clone(),
            sections: self.sections.clone(),
            read_log: self.read_log.clone(),
            shapes: self.shapes.clone(),
            entries: self.entries.clone(),
            places: self.places.clone(),
            removed: self.removed,
            ids: self.ids.clone(),
            tables: self.tables.iter().map(|table| table.duplicate(self)).collect(),
            open_tables: self.open_tables.clone(),
            users: Users::default(),
            keys: Keys::default(),
            kept: Kept::default(),
            constructed,
            constructed_ids,
            is_edited: self.is_edited,
        }
    }
}

impl Table {
    fn duplicate(&self, model: &AnyModel) -> Self {
        let rows = match &self.rows {
            Rows::Untyped(rows) => Rows::Untyped(rows.clone()),
            Rows::Typed(column) => match (&**column as &dyn Any).downcast_ref::<Packed>() {
                Some(packed) => Rows::Typed(Box::new(packed.clone())),
                None => self.rebuilt(model).unwrap_or_else(|| {
                    let untyped = |it: AnyInstance<'_>| Untyped::new(it.params().into_owned());
                    Rows::Untyped(self.all_rows(model).map(untyped).collect())
                }),
            },
        };
        Self { shape: Arc::clone(&self.shape), members: self.members.clone(), rows }
    }

    /// Structs are built again from their values, since cloning them would have to be compiled
    /// for every entity, in every program.
    fn rebuilt(&self, model: &AnyModel) -> Option<Rows> {
        let mut copy = Self::typed(&self.shape)?;
        copy.set_capacity(self.members.len());
        let Rows::Typed(column) = &mut copy.rows else { return None };
        let mut values = Vec::new();
        for row in self.all_rows(model) {
            values.clear();
            values.extend((0..self.shape.slots.len()).map(|slot| row.slot(slot)));
            let mut fields = Fields::copy(&values, model, false);
            column.push(&mut fields);
            fields.failed().is_none().then_some(())?;
        }
        Some(copy.rows)
    }

    /// With those that edits have left behind.
    fn all_rows<'m>(&'m self, model: &'m AnyModel) -> impl Iterator<Item = AnyInstance<'m>> {
        let rows = (0..).zip(&self.members);
        rows.map(move |(row, &entry)| AnyInstance::new(model, self, row, model.id_at(entry)))
    }
}
