//! Derived and inverse attributes, as the generated traits give them.

use super::{Instance, View};
use crate::schema::{Access, AttributeId};
use crate::store::{AnyInstance, Entity, Field, Is, Ref, Role};

/// What the generated traits of derived and inverse attributes build on.
pub trait HasAttributes {
    /// The instance. This is no method, so that it cannot clash with an attribute's name.
    fn instance_of(this: &Self) -> AnyInstance<'_>;
}

impl<T: Entity> HasAttributes for Instance<'_, T> {
    fn instance_of(this: &Self) -> AnyInstance<'_> {
        this.as_any()
    }
}

impl<T: Entity> HasAttributes for View<'_, T> {
    fn instance_of(this: &Self) -> AnyInstance<'_> {
        this.as_any()
    }
}

/// An [`Instance`] or a [`View`] of the entity `E` or of a subtype.
pub trait InstanceOf<E>: HasAttributes {}

impl<E, T: Is<E>> InstanceOf<E> for Instance<'_, T> {}

impl<E, T: Is<E>> InstanceOf<E> for View<'_, T> {}

/// A derived attribute as its Rust type; `None` if it is indeterminate or undecided.
pub fn derived<I: HasAttributes + ?Sized, T: Field>(this: &I, attribute: AttributeId) -> Option<T> {
    let instance = I::instance_of(this);
    T::from_value(&instance.decided(attribute)?, instance.model())
}

/// The instances in an inverse attribute that is a set or a bag.
pub fn inverse<I: HasAttributes + ?Sized, T>(this: &I, attribute: AttributeId) -> Vec<Ref<T>> {
    I::instance_of(this).inverse_ids(attribute).into_iter().map(Ref::from_id).collect()
}

/// The instance in an inverse attribute that is no aggregate.
pub fn single_inverse<I: HasAttributes + ?Sized, T>(
    this: &I,
    attribute: AttributeId,
) -> Option<Ref<T>> {
    I::instance_of(this).inverse_ids(attribute).first().copied().map(Ref::from_id)
}

impl AnyInstance<'_> {
    fn inverse_ids(&self, attribute: AttributeId) -> Vec<u64> {
        let Some(member) = self.shape().member(attribute) else { return Vec::new() };
        let Access::Inverse(from, by) = member.access else { return Vec::new() };
        self.users(Some(from), Role::Attribute(by), !member.attribute.ty.is_bag())
            .map(|user| user.id())
            .collect()
    }
}
