//! Borrowed access to instances through any of their entities.

use std::fmt;
use std::marker::PhantomData;

use crate::Error;
use crate::schema::{Access, Member};
use crate::store::{AnyInstance, Bindings, Entity, Field, Lend, Ref, Value, picked};

/// An instance seen as `T`, which is its entity or a supertype, with nothing copied.
///
/// An [`Instance`](crate::Instance) of a supertype holds a copy of that struct. A view reads one
/// attribute at a time, and what it gives lives as long as the model. It also reaches the readable
/// attributes of a damaged instance.
///
/// ```
/// use expressgen_ifc_site::{IfcProduct, Model};
///
/// let model = Model::open("../samples/site.ifc")?;
/// let names: Vec<&str> = model.views::<IfcProduct>().filter_map(|it| it.get(|p| &p.name)).collect();
/// assert!(!names.is_empty());
/// # Ok::<(), expressgen_runtime::Error>(())
/// ```
///
/// Derived and inverse attributes are methods, from the traits in the bindings' `prelude`.
// A new method here would shadow the attributes of its name.
pub struct View<'m, T> {
    any: AnyInstance<'m>,
    entity: PhantomData<fn() -> T>,
}

impl<'m, T: Entity> View<'m, T> {
    /// `any` is of `T`.
    pub(super) fn new(any: AnyInstance<'m>) -> Self {
        Self { any, entity: PhantomData }
    }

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
    /// If it is not known to be a `U`.
    pub fn cast<U: Entity<Schema = T::Schema>>(&self) -> Result<View<'m, U>, Error> {
        self.any.view()
    }

    /// The attribute that a closure such as `|wall| &wall.name` picks. The closure only names the
    /// field: it is not given the instance's values.
    ///
    /// An optional attribute is an `Option`, which is `None` too where the value does not fit. A
    /// required one is a `Result`, with [`Error::Damaged`] where it has no usable value. Inside:
    ///
    /// | The field, or the defined type around it | Comes as |
    /// |---|---|
    /// | `Text`, `Binary` | `&str`, `&Binary` |
    /// | A number, a logical, an enumeration, a `Ref`, a select of entities | A copy |
    /// | An aggregate | An [`AggregateView`](crate::AggregateView), which iterates over such forms |
    /// | Any other select, `Generic` | A [`Value`] |
    ///
    /// Nothing is allocated, unless the instance's own entity derives the attribute.
    ///
    /// # Panics
    /// If the closure returns anything but a whole field of its argument.
    #[track_caller]
    pub fn get<F: Field>(&self, field: impl FnOnce(&T) -> &F) -> <F::Lent as Lend>::Outcome<'m> {
        let member = picked(field);
        let (value, is_sound) = self.any.value_and_soundness(member);
        let lent = F::Lent::lend(value, self.any.model(), is_sound);
        F::Lent::outcome(
            lent.ok_or(Error::Damaged { id: self.id(), attribute: member.attribute.name }),
        )
    }
}

impl<'m> AnyInstance<'m> {
    /// The instance as `T`, with nothing copied.
    ///
    /// # Errors
    /// If it is not known to be a `T`.
    pub fn view<T: Entity>(&self) -> Result<View<'m, T>, Error> {
        self.require(T::Schema::description(), T::ID).map(|()| View::new(*self))
    }

    /// A value is sound if it comes from a struct.
    fn value_and_soundness(&self, member: &Member) -> (Value<'m>, bool) {
        match self.shape().member(member.id).map(|own| own.access) {
            Some(Access::Slot(slot) | Access::SlotWithArrays(slot)) if self.untyped().is_none() => {
                (self.slot(slot), true)
            }
            _ => (self.value_for_field(member.id), false),
        }
    }
}

// Deriving these would ask the same of `T`.
impl<T> Clone for View<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for View<'_, T> {}

impl<T> fmt::Debug for View<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.any.fmt(f)
    }
}
