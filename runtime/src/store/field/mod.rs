//! How each field type is read, and turned into and out of a [`Value`].

// A debug build compiles `map` and `?` anew for each of the bindings' hundreds of field types.
#![allow(clippy::manual_map, clippy::question_mark)]

mod lend;
mod visit;

use std::any::Any;
use std::fmt::Debug;

use smallvec::SmallVec;

pub use lend::{AggregateView, Copied, Lend};
pub(crate) use visit::{AsAny, Unwrapped, picked};
pub use visit::{FieldSource, Visitor, clone_entity, debug_entity, entities_equal};

use super::{AnyModel, Data, Elements, Linker, Ref, Value};
use crate::data::{Aggregate, Binary, Logical, Number, Text};
use crate::notation::{Lexer, Param};
use crate::schema::{AggregateKind, DefinedType, Enumeration, Type};

/// A type that a field of a generated struct can have.
pub trait Field: Debug + Clone + PartialEq + Send + Sync + 'static {
    /// How a view lends it.
    type Lent: Lend;

    /// Whether it is a [`Ref`].
    const IS_REFERENCE: bool = false;

    /// Stands in a struct that failed to build, until it is dropped.
    fn placeholder() -> Self;

    /// Reads the next Part 21 value, if it fits.
    fn read(lexer: &mut Lexer<'_>) -> Option<Self>;

    /// Lends the field to rules and reflection.
    fn to_value<'m>(&'m self, model: &'m AnyModel) -> Value<'m>;

    /// Copies a value, if it fits.
    fn from_value(value: &Value<'_>, model: &AnyModel) -> Option<Self>;

    /// Gives each select of entities the variant of its target, once all instances are read.
    fn link(&mut self, _linker: &Linker<'_>) {}

    /// What it wraps, if it is a defined type, and else itself.
    fn unwrapped(&self) -> &dyn Any {
        self
    }

    /// Appends the ids of `fields` if this type is a reference, and says whether it is.
    fn append_ids(_fields: &[Self], _ids: &mut Vec<u64>) -> bool {
        false
    }
}

impl<'m, E: Enumeration> From<E> for Value<'m> {
    #[inline]
    fn from(variant: E) -> Self {
        Value::item_at(E::description(), variant.position())
    }
}

impl<E> Field for E
where
    E: Enumeration + Debug + PartialEq + Send + Sync,
{
    type Lent = Copied<Self>;

    fn placeholder() -> Self {
        E::VARIANTS[0]
    }

    #[inline]
    fn read(lexer: &mut Lexer<'_>) -> Option<Self> {
        match lexer.item_among(E::description()) {
            Some(position) => Some(E::VARIANTS[position]),
            None => None,
        }
    }

    #[inline]
    fn to_value<'m>(&'m self, _: &'m AnyModel) -> Value<'m> {
        Value::item_at(E::description(), self.position())
    }

    fn from_value(value: &Value<'_>, _: &AnyModel) -> Option<Self> {
        match position_of(value, E::description()) {
            Some(position) => Some(E::VARIANTS[position]),
            None => None,
        }
    }
}

fn position_of(item: &Value<'_>, enumeration: &DefinedType) -> Option<usize> {
    let name = item.as_item()?;
    enumeration.items().iter().position(|&known| known == name)
}

macro_rules! scalar_fields {
    ($($ty:ty = $placeholder:expr, $read:ident, $from:expr;)*) => {$(
        impl Field for $ty {
            type Lent = Copied<Self>;

            fn placeholder() -> Self {
                $placeholder
            }

            #[inline]
            fn read(lexer: &mut Lexer<'_>) -> Option<Self> {
                lexer.$read()
            }

            #[inline]
            fn to_value<'m>(&'m self, _: &'m AnyModel) -> Value<'m> {
                Value::from(*self)
            }

            fn from_value(value: &Value<'_>, _: &AnyModel) -> Option<Self> {
                $from(value)
            }
        }
    )*};
}

scalar_fields! {
    i64 = 0, integer, |value: &Value<'_>| {
        match value.as_number()? {
            Number::Integer(whole) => Some(whole),
            Number::Real(real) => Some(real as i64).filter(|&whole| whole as f64 == real && whole != i64::MAX),
        }
    };
    f64 = 0.0, real, Value::as_f64;
    Number = Number::Integer(0), number, Value::as_number;
    bool = false, boolean, Value::as_bool;
    Logical = Logical::Unknown, logical, Value::as_logical;
}

impl Field for Text {
    type Lent = Self;

    fn placeholder() -> Self {
        Self::default()
    }

    #[inline]
    fn read(lexer: &mut Lexer<'_>) -> Option<Self> {
        lexer.string()
    }

    #[inline]
    fn to_value<'m>(&'m self, _: &'m AnyModel) -> Value<'m> {
        self.as_str().into()
    }

    fn from_value(value: &Value<'_>, _: &AnyModel) -> Option<Self> {
        value.as_str().map(Self::from)
    }
}

impl Field for Binary {
    type Lent = Self;

    fn placeholder() -> Self {
        Self::default()
    }

    fn read(lexer: &mut Lexer<'_>) -> Option<Self> {
        lexer.binary()
    }

    fn to_value<'m>(&'m self, _: &'m AnyModel) -> Value<'m> {
        Data::Binary(self).into()
    }

    fn from_value(value: &Value<'_>, _: &AnyModel) -> Option<Self> {
        value.as_binary().cloned()
    }
}

impl<T: 'static> Field for Ref<T> {
    type Lent = Copied<Self>;

    const IS_REFERENCE: bool = true;

    fn placeholder() -> Self {
        Self::from_id(0)
    }

    #[inline]
    fn read(lexer: &mut Lexer<'_>) -> Option<Self> {
        match lexer.reference() {
            Some(id) => Some(Self::from_id(id)),
            None => None,
        }
    }

    #[inline]
    fn to_value<'m>(&'m self, model: &'m AnyModel) -> Value<'m> {
        Value::reference(model, self.id())
    }

    #[inline]
    fn from_value(value: &Value<'_>, model: &AnyModel) -> Option<Self> {
        match model.id_for(value) {
            Some(id) => Some(Self::from_id(id)),
            None => None,
        }
    }

    fn append_ids(references: &[Self], ids: &mut Vec<u64>) -> bool {
        // Unlike an iterator, a pattern brings in no more functions.
        let mut rest = references;
        while let [reference, others @ ..] = rest {
            ids.push(reference.id());
            rest = others;
        }
        true
    }
}

impl<T: Field> Field for Option<T> {
    type Lent = Option<T::Lent>;

    fn placeholder() -> Self {
        None
    }

    #[inline]
    fn read(lexer: &mut Lexer<'_>) -> Option<Self> {
        if lexer.eat(b'$') {
            return Some(None);
        }
        match T::read(lexer) {
            None => None,
            field => Some(field),
        }
    }

    fn to_value<'m>(&'m self, model: &'m AnyModel) -> Value<'m> {
        match self {
            Some(field) => field.to_value(model),
            None => Value::UNSET,
        }
    }

    fn from_value(value: &Value<'_>, model: &AnyModel) -> Option<Self> {
        if !value.exists() {
            return Some(None);
        }
        match T::from_value(value, model) {
            None => None,
            field => Some(field),
        }
    }

    fn link(&mut self, linker: &Linker<'_>) {
        if let Some(field) = self {
            field.link(linker);
        }
    }
}

/// Reads the element of an aggregate that contains its own type.
pub fn read_boxed<T: Field>(lexer: &mut Lexer<'_>) -> Option<Box<T>> {
    lexer.nested(T::read).map(Box::new)
}

impl<T, const KIND: char> Aggregate<T, KIND> {
    const KIND: AggregateKind = match KIND {
        'A' => AggregateKind::Array,
        'B' => AggregateKind::Bag,
        'S' => AggregateKind::Set,
        _ => AggregateKind::List,
    };
}

impl<T: Field, const KIND: char> Elements for Aggregate<T, KIND> {
    fn len(&self, _: u32) -> usize {
        self.0.len()
    }

    fn element<'m>(&'m self, _: u32, position: usize, model: &'m AnyModel) -> Value<'m> {
        (*self.0)[position].to_value(model)
    }

    fn append_ids(&self, _: u32, ids: &mut Vec<u64>) -> bool {
        T::append_ids(&self.0, ids)
    }
}

impl<T: Field, const KIND: char> Field for Aggregate<T, KIND> {
    type Lent = Self;

    fn placeholder() -> Self {
        Self::new()
    }

    fn read(lexer: &mut Lexer<'_>) -> Option<Self> {
        let mut elements = SmallVec::new();
        let mut more = lexer.open_list()?;
        while more {
            let Some(element) = T::read(lexer) else { return None };
            elements.push(element);
            more = lexer.next_in_list()?;
        }
        Some(Self(elements))
    }

    fn to_value<'m>(&'m self, model: &'m AnyModel) -> Value<'m> {
        Value::stored(self, Self::KIND, model)
    }

    fn from_value(value: &Value<'_>, model: &AnyModel) -> Option<Self> {
        let mut elements = SmallVec::new();
        for position in 0..value.element_count()? {
            let Some(element) = T::from_value(&value.element(position), model) else { return None };
            elements.push(element);
        }
        Some(Self(elements))
    }

    fn link(&mut self, linker: &Linker<'_>) {
        for element in &mut *self.0 {
            element.link(linker);
        }
    }
}

/// The value of a `GENERIC` attribute, or of a type that a subset leaves out.
#[derive(Debug, Clone, PartialEq)]
pub struct Generic(pub(crate) Param);

impl Generic {
    /// The value, with references leading into `model`.
    pub fn value<'m>(&'m self, model: &'m AnyModel) -> Value<'m> {
        self.0.to_value(model)
    }
}

impl Field for Generic {
    type Lent = Self;

    fn placeholder() -> Self {
        Self(Param::Unset)
    }

    fn read(lexer: &mut Lexer<'_>) -> Option<Self> {
        lexer.sound_param().map(Self)
    }

    fn to_value<'m>(&'m self, model: &'m AnyModel) -> Value<'m> {
        self.value(model)
    }

    fn from_value(value: &Value<'_>, model: &AnyModel) -> Option<Self> {
        value.exists().then(|| Self(Param::from_value(value, &Type::Generic, model)))
    }
}
