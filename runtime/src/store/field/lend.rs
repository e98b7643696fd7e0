//! The forms in which a [`View`](crate::View) gives attributes without copying them.

use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;
use std::ops::Range;

use super::{Field, Generic};
use crate::Error;
use crate::data::{Aggregate, Binary, Text};
use crate::store::{AnyModel, Data, Value};

/// One way to lend a value.
pub trait Lend {
    /// The form that it is lent in.
    type Item<'m>;

    /// What a view gives for an attribute: a `Result` if it is required, and else an `Option`.
    type Outcome<'m>;

    /// The value, if it fits. The elements of one that `is_sound` are known to.
    fn lend<'m>(value: Value<'m>, model: &'m AnyModel, is_sound: bool) -> Option<Self::Item<'m>>;

    /// From what was lent, or why nothing was.
    fn outcome<'m>(lent: Result<Self::Item<'m>, Error>) -> Self::Outcome<'m>;
}

type Item<'m, F> = <<F as Field>::Lent as Lend>::Item<'m>;

/// For a type whose copies allocate nothing.
pub struct Copied<F>(PhantomData<F>);

macro_rules! required {
    ($(impl[$($generics:tt)*] $ty:ty => $item:ty = |$value:ident, $model:pat, $is_sound:pat_param| $lent:expr;)*) => {$(
        impl<$($generics)*> Lend for $ty {
            type Item<'m> = $item;
            type Outcome<'m> = Result<$item, Error>;

            #[inline]
            fn lend<'m>($value: Value<'m>, $model: &'m AnyModel, $is_sound: bool) -> Option<$item> {
                $lent
            }

            #[inline]
            fn outcome<'m>(lent: Result<Self::Item<'m>, Error>) -> Self::Outcome<'m> {
                lent
            }
        }
    )*};
}

required! {
    impl[F: Field] Copied<F> => F = |value, model, _| F::from_value(&value, model);
    impl[] Generic => Value<'m> = |value, _, _| value.exists().then_some(value);
    impl[] Text => &'m str = |value, model, _| match value.data {
        Data::Str(text) => Some(text),
        _ => Some(model.kept.texts.keep(value.as_str()?.into())),
    };
    impl[] Binary => &'m Binary = |value, model, _| match value.data {
        Data::Binary(bits) => Some(bits),
        _ => Some(model.kept.binaries.keep(value.as_binary()?.clone())),
    };
    impl[F: Field, const KIND: char] Aggregate<F, KIND> => AggregateView<'m, F> = |value, model, is_sound| {
        let positions = 0..value.element_count()?;
        let fits = |element| F::Lent::lend(element, model, false).is_some();
        let is_whole = is_sound || value.elements().all(fits);
        is_whole.then_some(AggregateView { value, model, positions, element: PhantomData })
    };
}

impl<L: Lend> Lend for Option<L> {
    type Item<'m> = Option<L::Item<'m>>;
    type Outcome<'m> = Option<L::Item<'m>>;

    #[inline]
    fn lend<'m>(value: Value<'m>, model: &'m AnyModel, is_sound: bool) -> Option<Self::Item<'m>> {
        if value.exists() { L::lend(value, model, is_sound).map(Some) } else { Some(None) }
    }

    #[inline]
    fn outcome<'m>(lent: Result<Self::Item<'m>, Error>) -> Self::Outcome<'m> {
        lent.unwrap_or(None)
    }
}

/// The elements of an aggregate of `F`, each in the form that [`View::get`](crate::View::get) gives.
#[derive(Clone)]
pub struct AggregateView<'m, F> {
    value: Value<'m>,
    model: &'m AnyModel,
    positions: Range<usize>,
    element: PhantomData<fn() -> F>,
}

impl<'m, F: Field> AggregateView<'m, F> {
    #[inline]
    fn at(&self, position: usize) -> Option<Item<'m, F>> {
        F::Lent::lend(self.value.element(position), self.model, true)
    }
}

impl<'m, F: Field> Iterator for AggregateView<'m, F> {
    type Item = Item<'m, F>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.nth(0)
    }

    #[inline]
    fn nth(&mut self, skipped: usize) -> Option<Self::Item> {
        self.positions.nth(skipped).and_then(|position| self.at(position))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.positions.size_hint()
    }
}

impl<F: Field> DoubleEndedIterator for AggregateView<'_, F> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.positions.next_back().and_then(|position| self.at(position))
    }
}

impl<F: Field> ExactSizeIterator for AggregateView<'_, F> {}

impl<F: Field> FusedIterator for AggregateView<'_, F> {}

impl<F> fmt::Debug for AggregateView<'_, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.positions.clone().map(|at| self.value.element(at))).finish()
    }
}
