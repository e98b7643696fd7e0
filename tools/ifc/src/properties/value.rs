//! The value of a property.

use std::fmt;

use expressgen_runtime::{Logical, Value, ValueKind};

/// The value of a property or a quantity.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(untagged))]
#[non_exhaustive]
pub enum PropertyValue {
    /// No value.
    Unset,
    /// True or false.
    Boolean(bool),
    /// A whole number.
    Integer(i64),
    /// Any other number.
    Real(f64),
    /// Text.
    Text(String),
    /// The values of a list.
    List(Vec<PropertyValue>),
    /// A range, of which any part may be unset.
    Range {
        /// The least value.
        lower: Box<PropertyValue>,
        /// The greatest value.
        upper: Box<PropertyValue>,
        /// The value to aim for.
        set_point: Box<PropertyValue>,
    },
    /// The values that are picked from an enumeration.
    Enumerated(Vec<PropertyValue>),
    /// The rows of a table, each with its defining and its defined value.
    Table(Vec<[PropertyValue; 2]>),
    /// The instance with this id.
    Reference(u64),
    /// The truth value that is neither true nor false.
    Unknown,
    /// The property is missing, of an entity that the schema lacks, or a group inside itself.
    Unreadable,
}

impl PropertyValue {
    /// A number of either kind.
    pub fn as_f64(&self) -> Option<f64> {
        match *self {
            Self::Integer(number) => Some(number as f64),
            Self::Real(number) => Some(number),
            _ => None,
        }
    }

    /// Text.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// True or false.
    pub fn as_bool(&self) -> Option<bool> {
        if let Self::Boolean(truth) = *self { Some(truth) } else { None }
    }

    pub(super) fn read(value: &Value<'_>) -> Self {
        match value.kind() {
            ValueKind::Unset => Self::Unset,
            ValueKind::Logical(Logical::Unknown) => Self::Unknown,
            ValueKind::Logical(truth) => Self::Boolean(truth == Logical::True),
            ValueKind::Integer(number) => Self::Integer(number),
            ValueKind::Real(number) => Self::Real(number),
            ValueKind::String(text) | ValueKind::Item(text) => Self::Text(text.to_owned()),
            ValueKind::Reference(id) => Self::Reference(id),
            ValueKind::Aggregate(_) => Self::List(Self::read_all(value)),
            _ => Self::Text(value.to_string()),
        }
    }

    pub(super) fn read_all(list: &Value<'_>) -> Vec<Self> {
        list.elements().map(|it| Self::read(&it)).collect()
    }

    /// Its values, in groups that share a type and a unit. Only a table has two.
    pub(crate) fn columns_mut(&mut self) -> Vec<Vec<&mut Self>> {
        match self {
            Self::Table(rows) => {
                let (defining, defined) = rows.iter_mut().map(|[one, other]| (one, other)).unzip();
                vec![defining, defined]
            }
            Self::Range { lower, upper, set_point } => vec![vec![lower, upper, set_point]],
            Self::Enumerated(values) => vec![values.iter_mut().collect()],
            single => vec![vec![single]],
        }
    }

    pub(crate) fn has_number(&self) -> bool {
        match self {
            Self::List(values) => values.iter().any(Self::has_number),
            single => single.as_f64().is_some(),
        }
    }

    pub(crate) fn map_numbers(&mut self, map: &impl Fn(f64) -> f64) {
        if let Self::List(values) = self {
            values.iter_mut().for_each(|value| value.map_numbers(map));
        } else if let Some(number) = self.as_f64() {
            *self = Self::Real(map(number));
        }
    }
}

impl fmt::Display for PropertyValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unset => f.write_str("unset"),
            Self::Unknown => f.write_str("unknown"),
            Self::Unreadable => f.write_str("unreadable"),
            Self::Boolean(truth) => truth.fmt(f),
            Self::Integer(number) => number.fmt(f),
            Self::Real(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
            Self::Reference(id) => write!(f, "#{id}"),
            Self::List(values) | Self::Enumerated(values) => {
                values.iter().map(Self::to_string).collect::<Vec<_>>().join(", ").fmt(f)
            }
            Self::Table(rows) => {
                let rows = rows.iter().map(|[defining, defined]| format!("{defining}: {defined}"));
                rows.collect::<Vec<_>>().join(", ").fmt(f)
            }
            Self::Range { lower, upper, set_point } => match **set_point {
                Self::Unset => write!(f, "{lower} to {upper}"),
                _ => write!(f, "{set_point} ({lower} to {upper})"),
            },
        }
    }
}

macro_rules! conversions {
    ($($from:ty => $variant:ident,)*) => {$(
        impl From<$from> for PropertyValue {
            fn from(value: $from) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

conversions! {
    bool => Boolean,
    i32 => Integer,
    i64 => Integer,
    f64 => Real,
    &str => Text,
    &String => Text,
    String => Text,
}

impl<T: Into<PropertyValue>> From<Vec<T>> for PropertyValue {
    fn from(values: Vec<T>) -> Self {
        Self::List(values.into_iter().map(Into::into).collect())
    }
}
