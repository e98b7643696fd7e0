//! Rust values as the values of attributes.

use crate::data::{Aggregate, Binary, Logical, Number, Text};
use crate::notation::Param;
use crate::schema::AggregateKind;
use crate::store::{AnyInstance, Ref, Value, ValueKind};

/// A value for an attribute, which gets its type when it is [set](crate::AnyModel::set).
///
/// Plain Rust values do as well, by [`ToInput`]. This is for a value in a select, for values of
/// several kinds in one list, and for keeping a [`Value`] while its model is changed.
#[derive(Debug, Clone, PartialEq)]
pub struct Input(pub(super) Param);

impl Input {
    /// No value: `$` in a file.
    pub const UNSET: Self = Self(Param::Unset);

    /// A value of a defined type, as in `Input::typed("IfcLabel", "Oak")`. A select needs this if
    /// more than one of its types could hold the value.
    pub fn typed(type_name: &str, value: impl ToInput) -> Self {
        Self(Param::Typed(Box::new((type_name.into(), value.to_input().0))))
    }
}

/// What can be given as the value of an attribute.
///
/// | EXPRESS | Rust |
/// |---|---|
/// | `STRING`, an enumeration | `&str`, `String`, [`Text`] |
/// | `INTEGER`, `REAL`, `NUMBER` | `i32`, `i64`, `usize`; for the last two also `f32` and `f64` |
/// | `BOOLEAN`, `LOGICAL`, `BINARY` | `bool`, [`Logical`], [`Binary`] |
/// | An entity | Its id as a `u64`, a [`Ref`], an [`AnyInstance`] |
/// | An aggregate | An array, a slice, a `Vec` |
/// | A select | An instance, or [`Input::typed`] |
/// | `OPTIONAL` | `Option`, [`Input::UNSET`] |
///
/// An instance stands for its id, so it must be of the model that is changed.
pub trait ToInput {
    /// The value, owned.
    fn to_input(&self) -> Input;
}

macro_rules! inputs {
    ($($from:ty => $param:expr;)*) => {$(
        impl ToInput for $from {
            fn to_input(&self) -> Input {
                let param: fn(&Self) -> Param = $param;
                Input(param(self))
            }
        }
    )*};
}

inputs! {
    Input => |input| input.0.clone();
    str => |text| Param::String(text.into());
    String => |text| Param::String(text.as_str().into());
    Text => |text| Param::String(text.clone());
    i32 => |&whole| Param::Integer(whole.into());
    i64 => |&whole| Param::Integer(whole);
    usize => |&whole| {
        i64::try_from(whole).map_or_else(|_| Param::Invalid(whole.to_string().into()), Param::Integer)
    };
    f32 => |&real| Param::Real(real.into());
    f64 => |&real| Param::Real(real);
    Number => |&number| Value::from(number).to_input().0;
    bool => |&truth| Param::Logical(truth.into());
    Logical => |&truth| Param::Logical(truth);
    Binary => |bits| Param::Binary(Box::new(bits.clone()));
    u64 => |&id| Param::Reference(id);
    AnyInstance<'_> => |instance| Param::Reference(instance.id());
}

impl ToInput for Value<'_> {
    fn to_input(&self) -> Input {
        let param = match self.kind() {
            ValueKind::Unset => return Input::UNSET,
            ValueKind::Reference(id) => return id.to_input(),
            ValueKind::Constructed => Param::Invalid("an instance that was derived".into()),
            ValueKind::Integer(whole) => Param::Integer(whole),
            ValueKind::Real(real) => Param::Real(real),
            ValueKind::Logical(truth) => Param::Logical(truth),
            ValueKind::String(text) => Param::String(text.into()),
            ValueKind::Binary(bits) => bits.to_input().0,
            ValueKind::Item(item) => Param::Item(item.into()),
            ValueKind::Aggregate(_) => list(self.elements()).0,
        };
        Input(match self.defined_type() {
            Some(defined) => Param::Tagged(defined, Box::new(param)),
            None => param,
        })
    }
}

fn list(elements: impl Iterator<Item: ToInput>) -> Input {
    Input(Param::List(AggregateKind::Any, elements.map(|element| element.to_input().0).collect()))
}

impl<T> ToInput for Ref<T> {
    fn to_input(&self) -> Input {
        self.id().to_input()
    }
}

impl<T: ToInput + ?Sized> ToInput for &T {
    fn to_input(&self) -> Input {
        T::to_input(self)
    }
}

impl<T: ToInput> ToInput for Option<T> {
    fn to_input(&self) -> Input {
        self.as_ref().map_or(Input::UNSET, T::to_input)
    }
}

impl<T: ToInput> ToInput for [T] {
    fn to_input(&self) -> Input {
        list(self.iter())
    }
}

impl<T: ToInput, const N: usize> ToInput for [T; N] {
    fn to_input(&self) -> Input {
        list(self.iter())
    }
}

impl<T: ToInput> ToInput for Vec<T> {
    fn to_input(&self) -> Input {
        list(self.iter())
    }
}

impl<T: ToInput, const KIND: char> ToInput for Aggregate<T, KIND> {
    fn to_input(&self) -> Input {
        list(self.iter())
    }
}
