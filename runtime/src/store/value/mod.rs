//! A value of any EXPRESS type, for reflection and for the parts of rules that have no static type.

mod computed;
mod constant;
mod display;
mod ids;
mod stored;

use std::rc::Rc;

pub(crate) use computed::{Computed, Constructed};
pub(crate) use ids::Ids;
pub(crate) use stored::{Elements, Stored};

use super::{AnyInstance, AnyModel};
use crate::data::{Binary, Logical, Number};
use crate::schema::{AggregateKind, DefinedType};

/// A value of any EXPRESS type, borrowed from a model or computed from it.
///
/// It displays as Part 21 writes it, but with strings decoded. Cloning is cheap.
#[derive(Clone)]
pub struct Value<'m> {
    pub(crate) data: Data<'m>,
    pub(crate) tag: Option<&'static DefinedType>,
}

/// With a word for its variant, a value is copied, matched and dropped without decoding.
#[derive(Clone)]
#[repr(u64)]
pub(crate) enum Data<'m> {
    Unset,
    Integer(i64),
    Real(f64),
    Logical(Logical),
    Str(&'m str),
    String(Rc<str>),
    Binary(&'m Binary),
    OwnedBinary(Rc<Binary>),
    Item(&'m str),
    Reference(&'m AnyModel, u64),
    Constructed(Rc<Constructed<'m>>),
    Stored(Stored<'m>),
    Computed(Rc<Computed<'m>>),
    /// An aggregate that is no array.
    References(Rc<Ids>, AggregateKind, &'m AnyModel),
}

/// What a [`Value`] is, for matching.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum ValueKind<'v> {
    /// Unset, indeterminate or unreadable.
    Unset,
    /// An `INTEGER`.
    Integer(i64),
    /// A `REAL`.
    Real(f64),
    /// A `BOOLEAN` or `LOGICAL`.
    Logical(Logical),
    /// A `STRING`.
    String(&'v str),
    /// A `BINARY`.
    Binary(&'v Binary),
    /// An enumeration item, in upper case.
    Item(&'v str),
    /// A reference to the instance with this id, which may be missing.
    Reference(u64),
    /// An instance that a derived attribute built. It has attributes, but no id.
    Constructed,
    /// An aggregate.
    Aggregate(AggregateKind),
}

impl<'m> Value<'m> {
    /// The indeterminate value: `?` in EXPRESS, `$` in a file.
    pub const UNSET: Self = Self { data: Data::Unset, tag: None };

    /// What it is.
    #[inline]
    pub fn kind(&self) -> ValueKind<'_> {
        match &self.data {
            Data::Unset => ValueKind::Unset,
            Data::Integer(value) => ValueKind::Integer(*value),
            Data::Real(value) => ValueKind::Real(*value),
            Data::Logical(value) => ValueKind::Logical(*value),
            Data::Str(text) => ValueKind::String(text),
            Data::String(text) => ValueKind::String(text),
            Data::Binary(bits) => ValueKind::Binary(bits),
            Data::OwnedBinary(bits) => ValueKind::Binary(bits),
            Data::Item(item) => ValueKind::Item(item),
            Data::Reference(_, id) => ValueKind::Reference(*id),
            Data::Constructed(_) => ValueKind::Constructed,
            Data::Stored(stored) => ValueKind::Aggregate(stored.kind),
            Data::References(_, kind, _) => ValueKind::Aggregate(*kind),
            Data::Computed(computed) => ValueKind::Aggregate(computed.kind),
        }
    }

    /// Whether it is set.
    #[inline]
    pub fn exists(&self) -> bool {
        !matches!(self.data, Data::Unset)
    }

    /// The defined type that it has, such as the one that a select holds.
    pub fn defined_type(&self) -> Option<&'static DefinedType> {
        self.tag
    }

    /// An integer or a real, as a float.
    #[inline]
    pub fn as_f64(&self) -> Option<f64> {
        self.as_number().map(f64::from)
    }

    /// An integer.
    pub fn as_i64(&self) -> Option<i64> {
        if let Data::Integer(value) = self.data { Some(value) } else { None }
    }

    /// TRUE or FALSE.
    pub fn as_bool(&self) -> Option<bool> {
        self.as_logical()?.into()
    }

    /// The id in a reference, whether or not there is such an instance.
    pub fn as_id(&self) -> Option<u64> {
        if let Data::Reference(_, id) = self.data { Some(id) } else { None }
    }

    /// A string.
    #[inline]
    pub fn as_str(&self) -> Option<&str> {
        match &self.data {
            Data::Str(text) => Some(text),
            Data::String(text) => Some(text),
            _ => None,
        }
    }

    /// An enumeration item, in upper case.
    #[inline]
    pub fn as_item(&self) -> Option<&'m str> {
        match self.data {
            Data::Item(item) => Some(item),
            _ => None,
        }
    }

    /// The instance that a reference leads to.
    #[inline(always)]
    pub fn as_instance(&self) -> Option<AnyInstance<'m>> {
        match self.data {
            Data::Reference(model, id) => model.instance(id),
            _ => None,
        }
    }

    /// The elements of an aggregate; none for any other value.
    pub fn elements(&self) -> impl ExactSizeIterator<Item = Value<'m>> + '_ {
        (0..self.element_count().unwrap_or(0)).map(|position| self.element(position))
    }

    #[inline]
    pub(crate) fn as_number(&self) -> Option<Number> {
        match self.data {
            Data::Integer(value) => Some(Number::Integer(value)),
            Data::Real(value) => Some(Number::Real(value)),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn as_logical(&self) -> Option<Logical> {
        if let Data::Logical(value) = self.data { Some(value) } else { None }
    }

    pub(crate) fn as_binary(&self) -> Option<&Binary> {
        match self.kind() {
            ValueKind::Binary(bits) => Some(bits),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn aggregate_kind(&self) -> Option<AggregateKind> {
        match &self.data {
            Data::Stored(stored) => Some(stored.kind),
            Data::References(_, kind, _) => Some(*kind),
            Data::Computed(computed) => Some(computed.kind),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn element_count(&self) -> Option<usize> {
        match &self.data {
            Data::Stored(stored) => Some(stored.len()),
            Data::References(ids, ..) => Some(ids.list.len()),
            Data::Computed(computed) => Some(computed.elements().len()),
            _ => None,
        }
    }

    /// The element at a position, counted from 0, that is less than the element count.
    #[inline]
    pub(crate) fn element(&self, position: usize) -> Self {
        match &self.data {
            Data::Stored(stored) => stored.element(position),
            Data::References(ids, _, model) => Self::reference(model, ids.list[position]),
            Data::Computed(computed) => computed.elements()[position].clone(),
            _ => Self::UNSET,
        }
    }

    #[inline]
    pub(crate) fn reference(model: &'m AnyModel, id: u64) -> Self {
        Data::Reference(model, id).into()
    }

    #[inline]
    pub(crate) fn stored(
        elements: &'m dyn Elements,
        kind: AggregateKind,
        model: &'m AnyModel,
    ) -> Self {
        Data::Stored(Stored { elements, part: 0, kind, model }).into()
    }

    #[inline]
    pub(crate) fn item_at(enumeration: &'static DefinedType, position: usize) -> Self {
        Self { data: Data::Item(enumeration.items()[position]), tag: Some(enumeration) }
    }

    #[doc(hidden)]
    #[inline]
    pub fn maybe_reference(model: &'m AnyModel, id: Option<u64>) -> Self {
        id.map_or(Self::UNSET, |id| Self::reference(model, id))
    }

    #[doc(hidden)]
    #[inline]
    pub fn tagged(mut self, defined: &'static DefinedType) -> Self {
        self.tag = Some(defined);
        self
    }
}

impl<'m> From<Data<'m>> for Value<'m> {
    #[inline]
    fn from(data: Data<'m>) -> Self {
        Self { data, tag: None }
    }
}

impl<'m> From<&Value<'m>> for Value<'m> {
    #[inline]
    fn from(value: &Self) -> Self {
        value.clone()
    }
}

impl<'m> From<AnyInstance<'m>> for Value<'m> {
    #[inline]
    fn from(instance: AnyInstance<'m>) -> Self {
        Self::reference(instance.model(), instance.id())
    }
}

macro_rules! conversions {
    ($($from:ty => $data:expr;)*) => {$(
        impl<'m> From<$from> for Value<'m> {
            #[inline]
            fn from(value: $from) -> Self {
                $data(value).into()
            }
        }
    )*};
}

conversions! {
    i64 => Data::Integer;
    f64 => Data::Real;
    Logical => Data::Logical;
    bool => |value: bool| Data::Logical(value.into());
    &'m str => Data::Str;
    String => |text: String| Data::String(text.into());
    Binary => |bits| Data::OwnedBinary(Rc::new(bits));
    Number => |number| match number {
        Number::Integer(value) => Data::Integer(value),
        Number::Real(value) => Data::Real(value),
    };
}
