//! Changing single values of an instance, by way of its record.

use std::sync::Arc;

use crate::Error;
use crate::notation::Param;
use crate::schema::{AttributeId, AttributeKind, Edition, Part, Shape};
use crate::store::fit::fit;
use crate::store::{AnyInstance, AnyModel, Untyped};

impl AnyModel {
    /// Sets attributes of an instance and leaves its others as they are.
    pub(crate) fn set_attributes(
        &mut self,
        id: u64,
        changes: Vec<(AttributeId, Param)>,
    ) -> Result<(), Error> {
        let (shape, untyped) = self.with_attributes(id, changes)?;
        self.put_record(self.index_of(id)?, &shape, untyped);
        Ok(())
    }

    /// A fitted copy of an instance's record, with other values for some attributes.
    pub(crate) fn with_attributes(
        &self,
        id: u64,
        changes: Vec<(AttributeId, Param)>,
    ) -> Result<(Arc<Shape>, Untyped), Error> {
        let instance = self.instance_at(self.index_of(id)?).ok_or(Error::NoInstance { id })?;
        let mut untyped = Untyped::new(instance.params().into_owned());
        untyped.damage = instance.untyped().map(|old| old.damage.clone()).unwrap_or_default();
        let shape =
            if changes.is_empty() { &instance.table.shape } else { self.filled_up(instance) };
        untyped.values.extend((untyped.values.len()..shape.slots.len()).map(|it| shape.absent(it)));

        let mut changed = Vec::new();
        for (attribute, value) in changes {
            let why = match self.edition() == Edition::Other && !untyped.breaks_off() {
                true => "the file is of another edition, whose record has no place for it",
                false => "its record is incomplete",
            };
            let slot = shape.slot_of(attribute).filter(|_| !untyped.breaks_off());
            let slot = slot.ok_or_else(|| self.refusal(id, attribute, why))?;
            untyped.values[slot] = value;
            changed.push((slot, attribute));
        }
        untyped.damage.retain(|damage| !changed.iter().any(|&(slot, _)| damage.slot == Some(slot)));
        untyped.fit(shape);
        for (slot, attribute) in changed {
            if let Some(damage) = untyped.damage.iter().find(|damage| damage.slot == Some(slot)) {
                return Err(self.refusal(id, attribute, &damage.message));
            }
        }
        Ok((Arc::clone(shape), untyped))
    }

    /// Appends the elements of `tail`, which is a value for the attribute, to those that it has.
    ///
    /// The instance becomes an untyped row, since only that can grow in place under any schema.
    pub(crate) fn append_to(
        &mut self,
        id: u64,
        attribute: AttributeId,
        mut tail: Param,
    ) -> Result<(), Error> {
        let index = self.index_of(id)?;
        let instance = self.instance_at(index).ok_or(Error::NoInstance { id })?;
        let (shape, untyped) = (instance.shape(), instance.untyped());
        let is_set = |&slot: &usize| match untyped {
            Some(untyped) => !untyped.breaks_off() && untyped.values[slot] != Param::Unset,
            None => instance.slot(slot).exists(),
        };
        let Some((slot, member)) =
            shape.slot_of(attribute).filter(is_set).zip(shape.member(attribute))
        else {
            return self.set_attributes(id, vec![(attribute, tail)]);
        };
        if let Some((_, message, _)) = fit(&mut tail, member, shape).misfit {
            return Err(self.refusal(id, attribute, &message));
        }
        if untyped.is_some_and(|it| {
            it.is_damaged(slot) || matches!(it.values[slot].written(), Param::Name(_))
        }) {
            let why = "what it has is no aggregate of its type, so nothing can be appended";
            return Err(self.refusal(id, attribute, why));
        }
        let copy = untyped.is_none().then(|| self.with_attributes(id, Vec::new())).transpose()?;
        let mut ids = Vec::new();
        tail.references(&mut ids);
        self.begin_editing();
        self.before_appending(index, slot, &ids);
        if let Some((shape, untyped)) = copy {
            self.places[index as usize] = self.store_untyped(index, &shape, untyped);
        }
        if let Some(untyped) = self.untyped_mut(index)
            && let Some((elements, tail)) = untyped.values[slot].elements().zip(tail.elements())
        {
            elements.append(tail);
            untyped.source = None;
        }
        Ok(())
    }

    /// The shape that a short record gets when it is changed: its entity's, unless the file's
    /// edition gives it that form.
    fn filled_up<'m>(&self, instance: AnyInstance<'m>) -> &'m Arc<Shape> {
        let shape = &instance.table.shape;
        match shape.parts[..] {
            [Part { entity: Some(entity), count, .. }]
                if !shape.is_complex
                    && count < self.schema.shape(entity).slots.len()
                    && self.edition() != Edition::Other =>
            {
                self.schema.shape(entity)
            }
            _ => shape,
        }
    }

    fn refusal(&self, id: u64, attribute: AttributeId, why: &str) -> Error {
        let name = self.schema.attribute(attribute).name;
        Error::rejected(format!("{name} of #{id} cannot be set: {why}"))
    }
}

impl Shape {
    /// What stands in a slot that has no value.
    pub(crate) fn absent(&self, slot: usize) -> Param {
        match self.member_in_slot(slot).map(|member| member.attribute.kind()) {
            Some(AttributeKind::Derived) => Param::Derived,
            _ => Param::Unset,
        }
    }
}
