//! Methods that the bindings' `prelude` gives to enumerations, selects and optional strings. As
//! traits with one implementation each, they add nothing to the time that bindings take to compile.

use std::fmt;
use std::ops::Deref;

use crate::Error;
use crate::data::{Logical, Number, Text};
use crate::schema::Enumeration;
use crate::store::{AnyModel, AsAny, Entity, Field, Ref, Select, Unwrapped};

/// What every generated enumeration has, beside `Display` and `FromStr`.
///
/// ```
/// use expressgen_ifc_site::{IfcSIPrefix, prelude::*};
///
/// assert_eq!(IfcSIPrefix::ALL.len(), 16);
/// assert_eq!(IfcSIPrefix::Milli.as_str(), "MILLI");
/// assert_eq!("milli".parse::<IfcSIPrefix>()?, IfcSIPrefix::Milli);
/// # Ok::<(), expressgen_runtime::Error>(())
/// ```
pub trait EnumerationExt: Enumeration {
    /// The items, in the order of the schema.
    const ALL: &'static [Self] = Self::VARIANTS;

    /// The item as files have it, without the dots.
    fn as_str(self) -> &'static str {
        Self::description().items()[self.position()]
    }
}

impl<E: Enumeration> EnumerationExt for E {}

/// `Display` for an enumeration.
pub fn display_item<E: Enumeration>(item: &E, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.pad(item.as_str())
}

/// `FromStr` for an enumeration.
pub fn parse_item<E: Enumeration>(text: &str) -> Result<E, Error> {
    let (name, items) = (E::description().name, E::description().items());
    E::at(items.iter().position(|item| item.eq_ignore_ascii_case(text))).ok_or_else(|| {
        let message = format!("{name} has no item `{text}`; it has {}", items.join(", "));
        Error::NotFound { message }
    })
}

/// Reads a generated select without a `match`.
///
/// ```
/// use expressgen_ifc_site::{IfcLabel, IfcLengthMeasure, IfcValue, prelude::*};
///
/// let value = IfcValue::from(IfcLengthMeasure(2.5));
/// assert_eq!(value.as_f64(), Some(2.5));
/// assert_eq!(value.get::<IfcLengthMeasure>(), Some(&IfcLengthMeasure(2.5)));
/// assert_eq!(value.get::<IfcLabel>(), None);
/// ```
pub trait SelectExt: Select {
    /// The value, if it is of this one of the select's defined types.
    fn get<T: Field>(&self) -> Option<&T>
    where
        Self: From<T>,
    {
        const { assert!(!T::IS_REFERENCE, "a reference in a select is read with `to_ref`") };
        self.visit(AsAny)?.downcast_ref()
    }

    /// The string, whatever its defined type.
    fn as_str(&self) -> Option<&str> {
        self.visit(Unwrapped)?.downcast_ref().map(Text::as_str)
    }

    /// The integer or real, whatever its defined type, as a float.
    fn as_f64(&self) -> Option<f64> {
        number(self).map(f64::from)
    }

    /// The integer, whatever its defined type.
    fn as_i64(&self) -> Option<i64> {
        if let Number::Integer(whole) = number(self)? { Some(whole) } else { None }
    }

    /// TRUE or FALSE, whatever its defined type.
    fn as_bool(&self) -> Option<bool> {
        let value = self.visit(Unwrapped)?;
        value.downcast_ref().copied().or_else(|| (*value.downcast_ref::<Logical>()?).into())
    }

    /// The id in a reference, whatever its entity.
    fn as_id(&self) -> Option<u64> {
        self.target()
    }

    /// The reference, if it leads to an instance of `T`. That may be any entity: a member of the
    /// select, or a subtype or supertype of one.
    fn to_ref<T: Entity>(&self, model: &AnyModel) -> Option<Ref<T>> {
        Some(model.instance(self.target()?)?.view().ok()?.to_ref())
    }
}

impl<S: Select> SelectExt for S {}

fn number(select: &impl Select) -> Option<Number> {
    let value = select.visit(Unwrapped)?;
    (value.downcast_ref().copied().map(Number::Real))
        .or_else(|| value.downcast_ref().copied().map(Number::Integer))
        .or_else(|| value.downcast_ref().copied())
}

/// Reads an optional string of any defined type.
///
/// ```
/// use expressgen_ifc_site::{IfcSite, prelude::*};
///
/// let site = IfcSite::new("1YJDHhWj5Ashs2LqTP$boB");
/// assert_eq!(site.name.as_str().unwrap_or("no name"), "no name");
/// ```
pub trait OptionalTextExt {
    /// The string, if there is one.
    fn as_str(&self) -> Option<&str>;
}

impl OptionalTextExt for Option<Text> {
    fn as_str(&self) -> Option<&str> {
        self.as_deref()
    }
}

impl<T: Deref<Target = Text>> OptionalTextExt for Option<T> {
    fn as_str(&self) -> Option<&str> {
        self.as_deref().map(Text::as_str)
    }
}
