//! Generated structs, and what the store does with them.

use std::sync::Arc;

use super::{AnyInstance, AnyModel, FieldSource, Linker, Untyped, Value, Visitor};
use crate::Error;
use crate::notation::Param;
use crate::schema::{AttributeId, AttributeKind, Edition, Schema, Shape, TypeId};

type Record = (Arc<Shape>, Untyped);

/// The bindings of one schema. Generated code implements it for its type `Schema`.
pub trait Bindings: 'static {
    /// The schema's description.
    fn description() -> &'static Schema;
}

/// A generated entity struct.
pub trait Entity: Clone + Send + Sync + 'static {
    /// The bindings that it belongs to.
    type Schema: Bindings;

    /// What the schema's description knows it by.
    const ID: TypeId;

    #[doc(hidden)]
    const HAS_LINKS: bool = false;

    #[doc(hidden)]
    fn build<S: FieldSource>(source: &mut S) -> Self;

    #[doc(hidden)]
    fn visit<'e, R, V: Visitor<'e, R>>(&'e self, slot: usize, visitor: V) -> R;

    #[doc(hidden)]
    #[inline]
    fn slot<'m>(&'m self, slot: usize, model: &'m AnyModel) -> Value<'m> {
        self.visit(slot, model)
    }

    #[doc(hidden)]
    fn link(&mut self, _linker: &Linker<'_>) {}
}

/// Says that an entity is `Supertype` or one of its subtypes, or that the select `Supertype` can
/// hold it.
#[diagnostic::on_unimplemented(message = "an instance of `{Self}` is no `{Supertype}`")]
pub trait Is<Supertype>: Entity {}

impl<T: Entity> Is<T> for T {}

impl AnyModel {
    pub(crate) fn table_of(&mut self, entity: TypeId) -> Result<u32, Error> {
        self.open_table(self.schema.shape(entity), true).ok_or_else(|| Error::Rejected {
            message: format!(
                "{} is abstract: use one of its subtypes",
                self.schema.name_of(entity)
            ),
        })
    }

    /// Gives an entry a struct, or the `record` that stands for it in another edition.
    pub(crate) fn put<T: Entity>(
        &mut self,
        entry: u32,
        table: u32,
        entity: T,
        record: Option<Record>,
    ) {
        self.relocate(entry, |model| {
            if let Some((shape, untyped)) = record {
                return model.store(entry, &shape, untyped);
            }
            model.tables[table as usize].push_struct(entity);
            model.claim_row(table, entry)
        });
    }

    /// A struct in the form that the file's records of its entity have, if that is another.
    pub(crate) fn in_own_edition<T: Entity>(&self, entity: &T) -> Result<Option<Record>, Error> {
        self.shortened(T::ID, &|slot| entity.slot(slot, self))
    }

    pub(crate) fn shortened<'a>(
        &self,
        entity: TypeId,
        value_in: &dyn Fn(usize) -> Value<'a>,
    ) -> Result<Option<Record>, Error> {
        if self.edition() != Edition::Other {
            return Ok(None);
        }
        let is_alike = |it: &AnyInstance<'_>| {
            matches!(&it.shape().parts[..], [only] if only.entity == Some(entity))
                && !it.shape().is_complex
                && !it.untyped().is_some_and(Untyped::breaks_off)
        };
        let sample = self.samples().find(is_alike).filter(|it| it.shape().is_miscounted());
        let Some(theirs) = sample.map(|sample| &sample.table.shape) else { return Ok(None) };
        let (ours, count) = (self.schema.shape(entity), theirs.slots.len());
        let param = |slot| match ours.member_in_slot(slot) {
            Some(member) if member.attribute.kind() == AttributeKind::Explicit => {
                Param::from_value(&value_in(slot), &member.original.ty, self)
            }
            _ => Param::Derived,
        };
        let mut values: Vec<_> = (0..ours.slots.len()).map(param).collect();
        if values.get(count..).is_none_or(|rest| rest.iter().any(|value| *value != Param::Unset)) {
            let message = format!(
                "the file is of another edition, in which {} has {count} values and not {}",
                ours.name,
                values.len()
            );
            return Err(Error::Rejected { message });
        }
        values.truncate(count);
        let mut untyped = Untyped::new(values);
        untyped.fit(theirs);
        Ok(Some((Arc::clone(theirs), untyped)))
    }

    /// Changes the struct of an entry whose own entity is `T`.
    pub(crate) fn change_struct<T: Entity>(&mut self, entry: u32, change: impl FnOnce(&mut T)) {
        self.relocate(entry, |model| {
            let (table, row) = model.places[entry as usize];
            if let Some(entity) = model.tables[table as usize].struct_at_mut(row) {
                change(entity);
            }
            (table, row)
        });
    }

    /// The attributes of `entity` whose two values differ, each with the later one.
    pub(crate) fn changes<'a>(
        &self,
        entity: TypeId,
        before_and_after: &dyn Fn(usize) -> [Value<'a>; 2],
    ) -> Vec<(AttributeId, Param)> {
        let shape = self.schema.shape(entity);
        let changed = |slot| {
            let member = shape.member_in_slot(slot)?;
            let [before, after] = before_and_after(slot)
                .map(|value| Param::from_value(&value, &member.original.ty, self));
            (before != after).then_some((member.id, after))
        };
        (0..shape.slots.len()).filter_map(changed).collect()
    }
}
