//! Instances under the types of generated bindings.

use std::borrow::Cow;
use std::fmt;
use std::ops::Deref;

use crate::Error;
use crate::schema::{AttributeId, AttributeKind, Schema, TypeId};
use crate::store::{AnyInstance, Bindings, Entity, Fields, Ref, Value};

/// An instance seen as `T`, which is its entity or a supertype. It derefs to `T`'s fields.
///
/// Seen as a supertype, it holds a copy of those fields. A [`View`](crate::View) copies nothing.
///
/// Derived and inverse attributes are methods, from the traits in the bindings' `prelude`.
// A new method here would shadow the attributes of its name, so additions go to `AnyInstance`.
#[derive(Clone)]
pub struct Instance<'m, T: Entity> {
    any: AnyInstance<'m>,
    pub(super) fields: Cow<'m, T>,
}

impl<'m, T: Entity> Instance<'m, T> {
    /// Its number in the file.
    pub fn id(&self) -> u64 {
        self.any.id()
    }

    /// A reference to it.
    pub fn to_ref(&self) -> Ref<T> {
        Ref::from_id(self.id())
    }

    /// The same instance without its type, for reflection.
    pub fn as_any(&self) -> AnyInstance<'m> {
        self.any
    }

    /// The same instance as a subtype, a supertype or another part of a complex instance.
    ///
    /// # Errors
    /// As for [`AnyInstance::cast`].
    pub fn cast<U: Entity<Schema = T::Schema>>(&self) -> Result<Instance<'m, U>, Error> {
        self.any.cast()
    }
}

impl<'m> AnyInstance<'m> {
    /// The instance as `T`. A sound instance of `T` itself is borrowed; of any other, `T`'s
    /// attributes are copied, and an optional one whose value does not fit is `None`.
    ///
    /// # Errors
    /// If it is not known to be a `T`, or has no usable value for one of `T`'s required attributes.
    pub fn cast<T: Entity>(&self) -> Result<Instance<'m, T>, Error> {
        if let Some(own) = self.table.struct_at(self.row) {
            return Ok(Instance { any: *self, fields: Cow::Borrowed(own) });
        }
        let values = self.values_as(T::Schema::description(), T::ID)?;
        let mut fields = Fields::copy(&values, self.model(), true);
        let copy = T::build(&mut fields);
        match fields.failed() {
            None => Ok(Instance { any: *self, fields: Cow::Owned(copy) }),
            Some(slot) => {
                let member = self.model().schema.shape(T::ID).member_in_slot(slot);
                let attribute = member.map_or("", |member| member.attribute.name);
                Err(Error::Damaged { id: self.id(), attribute })
            }
        }
    }

    /// A value that is not of its attribute's type, but that a field may still hold, as `48.` for
    /// an integer.
    fn misfit(&self, attribute: AttributeId) -> Option<Value<'m>> {
        let slot = self.shape().slot_of(attribute)?;
        self.untyped()?.is_unreadable(slot).then(|| self.slot(slot))
    }

    /// What a field for an attribute is filled from.
    pub(super) fn value_for_field(&self, attribute: AttributeId) -> Value<'m> {
        self.decided(attribute).or_else(|| self.misfit(attribute)).unwrap_or(Value::UNSET)
    }

    /// Succeeds if it is known to be of this entity of this schema.
    #[inline]
    pub(super) fn require(&self, schema: &'static Schema, entity: TypeId) -> Result<(), Error> {
        if std::ptr::eq(schema, self.model().schema) && self.is_a(entity) {
            return Ok(());
        }
        let (found, expected) = (self.entity_name().to_owned(), schema.name_of(entity));
        Err(Error::WrongEntity { id: self.id(), found, expected })
    }

    /// Its values for the slots of `entity`.
    fn values_as(&self, schema: &'static Schema, entity: TypeId) -> Result<Vec<Value<'m>>, Error> {
        self.require(schema, entity)?;
        let shape = schema.shape(entity);
        let value = |slot| match shape.member_in_slot(slot) {
            Some(member) if member.attribute.kind() == AttributeKind::Explicit => {
                self.value_for_field(member.id)
            }
            _ => Value::UNSET,
        };
        Ok((0..shape.slots.len()).map(value).collect())
    }
}

/// The entity of which all the instance's others are supertypes, if there is one.
pub fn own_entity(instance: AnyInstance<'_>) -> Option<TypeId> {
    let shape = instance.shape();
    let (&last, others) = shape.entities.split_last().filter(|_| shape.is_known)?;
    others.iter().all(|&other| shape.schema.is_a(last, other)).then_some(last)
}

impl<T: Entity> Deref for Instance<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.fields
    }
}

impl<T: Entity + fmt::Debug> fmt::Debug for Instance<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}=", self.id())?;
        self.fields.fmt(f)
    }
}
