//! The record that a property or a quantity gets for a new value.

use expressgen_runtime::schema::{Schema, Type};
use expressgen_runtime::{AnyInstance, AnyModel, Input, Logical, ToInput};

use super::members::{AMOUNT, is_compound};
use super::{Column, Property, PropertyValue};
use crate::Error;
use crate::record::Record;
use crate::reflect;

/// The most characters that an `IfcLabel` holds.
const LABEL_LENGTH: usize = 255;

/// A value to set, perhaps with its type: `true`, `"EI 60"` or `("IfcLengthMeasure", 2.5)`. A table
/// takes two types, as `(["IfcFrequencyMeasure", "IfcRatioMeasure"], table)`.
#[derive(Debug, Clone)]
pub struct NewValue {
    value: PropertyValue,
    types: Vec<String>,
}

impl<T: Into<PropertyValue>> From<T> for NewValue {
    fn from(value: T) -> Self {
        Self { value: value.into(), types: Vec::new() }
    }
}

impl<T: Into<PropertyValue>> From<(&str, T)> for NewValue {
    fn from((ty, value): (&str, T)) -> Self {
        Self { value: value.into(), types: vec![ty.to_owned()] }
    }
}

impl From<([&str; 2], PropertyValue)> for NewValue {
    fn from((types, value): ([&str; 2], PropertyValue)) -> Self {
        Self { value, types: types.map(str::to_owned).into() }
    }
}

/// The property that a new value takes the place of.
#[derive(Clone, Copy)]
pub(super) struct Earlier<'a> {
    pub instance: AnyInstance<'a>,
    pub property: &'a Property,
}

/// How the values of one column are written.
struct Typing<'a> {
    ty: Option<&'a str>,
    unit: Option<u64>,
}

impl NewValue {
    /// The earlier type and unit hold, unless another type is asked for.
    fn typing<'a>(&'a self, column: usize, earlier: Option<&Column>) -> Typing<'a> {
        let (ty, unit) = earlier.map_or((None, None), |it| (it.value_type, it.unit));
        match self.types.get(column).or(self.types.first()) {
            Some(asked) if ty.is_some_and(|ty| !asked.eq_ignore_ascii_case(ty)) => {
                Typing { ty: Some(asked), unit: None }
            }
            asked => Typing { ty: asked.map(String::as_str).or(ty), unit },
        }
    }

    /// The value for an attribute, which has a type of its own.
    pub(super) fn attribute(&self) -> Result<Input, Error> {
        match &self.value {
            PropertyValue::Unset => Ok(Input::UNSET),
            PropertyValue::Reference(id) => Ok(id.to_input()),
            value => plain(value),
        }
    }

    pub(super) fn quantity(
        &self,
        model: &AnyModel,
        name: &str,
        earlier: Option<Earlier<'_>>,
    ) -> Result<Record, Error> {
        let typing = self.typing(0, earlier.and_then(|it| it.property.columns.first()));
        let measure = typing.ty.ok_or(Error::rejected(
            "a new quantity needs its measure, as in (\"IfcLengthMeasure\", 2.5)",
        ))?;
        let (entity, amount) = quantity_of(model.schema(), measure)
            .ok_or_else(|| Error::rejected(format!("no quantity holds an {measure}")))?;
        let mut record = Record::like(entity, earlier.map(|it| it.instance));
        record.set("Name", name).set("Unit", typing.unit).set(amount, plain(&self.value)?);
        Ok(record)
    }

    pub(super) fn property(
        &self,
        name: &str,
        earlier: Option<Earlier<'_>>,
    ) -> Result<Record, Error> {
        let instance = earlier.map(|it| it.instance);
        let columns = earlier.map_or(&[][..], |it| &it.property.columns);
        let is_table = matches!(self.value, PropertyValue::Table(_));
        let columns = if is_table == (columns.len() == 2) { columns } else { &[] };
        let typing = self.typing(0, columns.first());
        let was = |entity| instance.is_some_and(|it| reflect::is(it, entity));
        let record = |entity| {
            let mut record = Record::like(entity, instance);
            record.set("Name", name);
            record
        };
        let is_enumerated = was("IfcPropertyEnumeratedValue");
        let picked = |values: &[PropertyValue]| {
            let mut record = record("IfcPropertyEnumeratedValue");
            if let Some(enumeration) =
                instance.and_then(|it| reflect::follow(it, "EnumerationReference"))
            {
                check_items(enumeration, values)?;
            }
            record.set("EnumerationValues", typing.list(values.iter())?);
            Ok(record)
        };
        let mut new;
        match &self.value {
            PropertyValue::Enumerated(values) => return picked(values),
            PropertyValue::List(values) if is_enumerated => return picked(values),
            PropertyValue::List(values) if !typing.ty.is_some_and(is_compound) => {
                new = record("IfcPropertyListValue");
                new.set("ListValues", typing.list(values.iter())?).set("Unit", typing.unit);
            }
            PropertyValue::Reference(id) => {
                new = record("IfcPropertyReferenceValue");
                new.set("PropertyReference", id);
            }
            PropertyValue::Range { lower, upper, set_point } => {
                new = record("IfcPropertyBoundedValue");
                let parts = typing.all([&**lower, upper, set_point].into_iter())?;
                let names = ["LowerBoundValue", "UpperBoundValue", "SetPointValue"];
                for (name, part) in names.into_iter().zip(parts) {
                    // IFC2X3 has no set point.
                    match part {
                        Some(part) => new.set(name, part),
                        None => new.unset(name),
                    };
                }
                new.set("Unit", typing.unit);
            }
            PropertyValue::Table(rows) => {
                new = record("IfcPropertyTableValue");
                let defined = self.typing(1, columns.get(1));
                new.set("DefiningValues", typing.list(rows.iter().map(|row| &row[0]))?);
                new.set("DefinedValues", defined.list(rows.iter().map(|row| &row[1]))?);
                new.set("DefiningUnit", typing.unit).set("DefinedUnit", defined.unit);
            }
            PropertyValue::Unset if is_enumerated => return picked(&[]),
            single if is_enumerated => return picked(std::slice::from_ref(single)),
            single => {
                new = record("IfcPropertySingleValue");
                let value = typing.all([single].into_iter())?.pop().flatten();
                new.set("NominalValue", value).set("Unit", typing.unit);
            }
        }
        Ok(new)
    }
}

impl Typing<'_> {
    /// Values of one type, which is the simplest that holds them all if none is given.
    fn all<'v>(
        &self,
        values: impl Iterator<Item = &'v PropertyValue> + Clone,
    ) -> Result<Vec<Option<Input>>, Error> {
        let simplest = values.clone().filter_map(simple_type).max_by_key(|&(_, width)| width);
        let typed = |value| match (value, self.ty.or(simplest.map(|it| it.0))) {
            (&PropertyValue::Unset, _) => Ok(None),
            (_, ty) => Ok(Some(Input::typed(ty.unwrap_or("IfcLabel"), plain(value)?))),
        };
        values.map(typed).collect()
    }

    /// IFC has no empty lists of values, so one is unset.
    fn list<'v>(
        &self,
        values: impl Iterator<Item = &'v PropertyValue> + Clone,
    ) -> Result<Option<Vec<Option<Input>>>, Error> {
        Ok(Some(self.all(values)?).filter(|values| !values.is_empty()))
    }
}

/// A type for a value, and whether that type holds the values of another too.
fn simple_type(value: &PropertyValue) -> Option<(&'static str, bool)> {
    Some(match value {
        PropertyValue::Boolean(_) => ("IfcBoolean", false),
        PropertyValue::Unknown => ("IfcLogical", true),
        PropertyValue::Integer(_) => ("IfcInteger", false),
        PropertyValue::Real(_) => ("IfcReal", true),
        PropertyValue::Text(text) if text.chars().count() > LABEL_LENGTH => ("IfcText", true),
        PropertyValue::Text(_) => ("IfcLabel", false),
        _ => return None,
    })
}

fn plain(value: &PropertyValue) -> Result<Input, Error> {
    Ok(match value {
        PropertyValue::Boolean(truth) => truth.to_input(),
        PropertyValue::Unknown => Logical::Unknown.to_input(),
        PropertyValue::Integer(number) => number.to_input(),
        PropertyValue::Real(number) => number.to_input(),
        PropertyValue::Text(text) => text.to_input(),
        PropertyValue::List(parts) => {
            parts.iter().map(plain).collect::<Result<Vec<_>, _>>()?.to_input()
        }
        other => return Err(Error::rejected(format!("{other:?} is no single value"))),
    })
}

fn check_items(enumeration: AnyInstance<'_>, picked: &[PropertyValue]) -> Result<(), Error> {
    let items = PropertyValue::read_all(&reflect::at(enumeration, 1));
    let is_item = |value: &PropertyValue| {
        items.iter().any(|it| it == value || it.as_f64().is_some() && it.as_f64() == value.as_f64())
    };
    match picked.iter().find(|value| !is_item(value)) {
        None => Ok(()),
        Some(value) => {
            let (value, items) = (value.to_string(), PropertyValue::List(items).to_string());
            Err(Error::rejected(format!("{value:?} is not in the enumeration {items:?}")))
        }
    }
}

/// The entity of the quantity that holds a measure, and its attribute for that.
fn quantity_of(schema: &'static Schema, measure: &str) -> Option<(&'static str, &'static str)> {
    let (quantity, measure) = (schema.find("IfcPhysicalSimpleQuantity")?, schema.find(measure)?);
    schema.entities().filter(|it| it.supertypes().contains(&quantity)).find_map(|entity| {
        let mut explicit = schema.attributes_of(entity).filter(|it| reflect::is_explicit(it));
        let amount = explicit.nth(AMOUNT)?;
        matches!(*amount.ty(), Type::Named(ty) if schema.is_a(measure, ty))
            .then(|| (entity.name(), amount.name()))
    })
}
