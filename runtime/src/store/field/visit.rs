//! The two functions that the compiler has to check field by field for each entity, `build` and
//! `visit`, are generic. What they are used for is here, and is compiled only where it is used.

use std::any::Any;
use std::fmt;

use super::Field;
use crate::schema::Member;
use crate::store::{AnyModel, Bindings, Entity, Value};

/// Where the fields of a struct come from.
pub trait FieldSource {
    /// The field for a slot. Slots are taken in rising order, and those left out are derived.
    fn take<F: Field>(&mut self, slot: usize) -> F;
}

/// Makes an `R` of a field of any type.
pub trait Visitor<'f, R>: Copy {
    /// For a field.
    fn field<F: Field>(self, field: &'f F) -> R;

    /// For a slot without a field, or a select that holds a reference.
    fn nothing(self) -> R;
}

impl<'m> Visitor<'m, Value<'m>> for &'m AnyModel {
    #[inline]
    fn field<F: Field>(self, field: &'m F) -> Value<'m> {
        field.to_value(self)
    }

    #[inline]
    fn nothing(self) -> Value<'m> {
        Value::UNSET
    }
}

macro_rules! erasers {
    ($($(#[$doc:meta])* $visitor:ident: $target:ty = |$field:ident| $erased:expr;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub(crate) struct $visitor;

        impl<'f> Visitor<'f, Option<&'f $target>> for $visitor {
            #[inline]
            fn field<F: Field>(self, $field: &'f F) -> Option<&'f $target> {
                Some($erased)
            }

            #[inline]
            fn nothing(self) -> Option<&'f $target> {
                None
            }
        }
    )*};
}

erasers! {
    AsAny: dyn Any = |field| field;
    AsDebug: dyn fmt::Debug = |field| field;
    /// Gives what a defined type wraps.
    Unwrapped: dyn Any = |field| field.unwrapped();
}

#[inline]
fn field_in<T: Entity, F: Field>(entity: &T, slot: usize) -> Option<&F> {
    entity.visit(slot, AsAny)?.downcast_ref()
}

fn slots<T: Entity>() -> std::ops::Range<usize> {
    0..T::Schema::description().shape(T::ID).slots.len()
}

struct Placeholders;

impl FieldSource for Placeholders {
    #[inline]
    fn take<F: Field>(&mut self, _: usize) -> F {
        F::placeholder()
    }
}

/// The attribute of the field that a closure picks.
#[track_caller]
pub(crate) fn picked<T: Entity, F: Field>(pick: impl FnOnce(&T) -> &F) -> &'static Member {
    let sample = T::build(&mut Placeholders);
    let wanted = pick(&sample);
    let is_wanted =
        |&slot: &usize| field_in(&sample, slot).is_some_and(|it| std::ptr::eq(it, wanted));
    let shape = T::Schema::description().shape(T::ID);
    let member = slots::<T>().find(is_wanted).and_then(|slot| shape.member_in_slot(slot));
    member.expect("the closure must return a whole field, as `|wall| &wall.name` does")
}

struct Original<'e, T>(&'e T);

impl<T: Entity> FieldSource for Original<'_, T> {
    #[inline]
    fn take<F: Field>(&mut self, slot: usize) -> F {
        field_in(self.0, slot).map_or_else(F::placeholder, F::clone)
    }
}

/// `Clone` for an entity.
#[inline]
pub fn clone_entity<T: Entity>(entity: &T) -> T {
    T::build(&mut Original(entity))
}

impl<'f> Visitor<'f, bool> for Option<&dyn Any> {
    #[inline]
    fn field<F: Field>(self, field: &'f F) -> bool {
        self.and_then(|other| other.downcast_ref()) == Some(field)
    }

    #[inline]
    fn nothing(self) -> bool {
        true
    }
}

/// `PartialEq` for an entity.
pub fn entities_equal<T: Entity>(ours: &T, theirs: &T) -> bool {
    slots::<T>().all(|slot| ours.visit(slot, theirs.visit(slot, AsAny)))
}

/// `Debug` for an entity. `names` are those of the struct and its fields, with spaces between.
pub fn debug_entity<T: Entity>(entity: &T, names: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut names = names.split_ascii_whitespace();
    let mut shown = f.debug_struct(names.next().unwrap_or_default());
    for (name, field) in names.zip(slots::<T>().filter_map(|slot| entity.visit(slot, AsDebug))) {
        shown.field(name, field);
    }
    shown.finish()
}
