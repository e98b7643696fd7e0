//! The units that a project assigns, and the values of properties in SI units.

mod multiple;
mod unit;

use std::collections::HashMap;

use expressgen_runtime::schema::Edition;
use expressgen_runtime::{AnyInstance, AnyModel};
pub use multiple::Multiple;
pub use unit::Unit;

use crate::properties::Column;
use crate::{Error, Property, PropertyValue, reflect};

/// The units of a model, which convert its values to SI.
#[derive(Debug)]
pub struct Units<'m> {
    model: &'m AnyModel,
    /// By the item of `IfcUnitEnum` or `IfcDerivedUnitEnum`.
    assigned: HashMap<&'m str, Vec<AnyInstance<'m>>>,
}

/// The value of a property in SI units.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SiValue {
    /// The value.
    pub value: PropertyValue,
    /// Such as `m2`, `kg` or `W m-2 K-1`. It is empty for text, counts and ratios. A table has the
    /// units of its two columns, with a comma between them.
    pub unit: String,
}

impl<'m> Units<'m> {
    /// Reads which units the model's project assigns.
    pub fn new(model: &'m AnyModel) -> Self {
        let mut assigned = HashMap::<_, Vec<_>>::new();
        let owners = ["IfcProject", "IfcProjectLibrary"].map(|entity| reflect::all(model, entity));
        for unit in owners.into_iter().flatten().flat_map(assigned_units) {
            if let Some(kind) = reflect::item(unit, "UnitType") {
                assigned.entry(kind).or_default().push(unit);
            }
        }
        Self { model, assigned }
    }

    /// The project's unit for a type such as `IfcLengthMeasure`. That of coordinates is this one.
    ///
    /// # Errors
    /// If the project assigns none, or several that differ, or one without a size in SI units.
    pub fn of_measure(&self, measure: &str) -> Result<Unit, Error> {
        let kind = unit_kind(measure).unwrap_or_default();
        let Some([first, others @ ..]) = self.assigned.get(&*kind).map(Vec::as_slice) else {
            return Err(Error::unconvertible(format!("the project has no unit for {measure}")));
        };
        let unit = Unit::new(*first)?;
        for &other in others {
            if Unit::new(other)? != unit {
                let (first, other) = (first.id(), other.id());
                let reason = format!("both #{first} and #{other} are assigned as the {kind}");
                return Err(Error::unconvertible(reason));
            }
        }
        Ok(unit)
    }

    /// The value of a property of this model, converted from its own unit or else the project's.
    /// What needs no unit, such as text or a count, is as it was.
    ///
    /// # Errors
    /// If the value cannot be read, or the model does not say how it converts. No unit is assumed.
    pub fn to_si(&self, property: &Property) -> Result<SiValue, Error> {
        if !property.is_sound() {
            reflect::known(self.model, property.id)?;
            return Err(Error::damaged(property.id));
        }
        let mut value = property.value.clone();
        let columns = value.columns_mut().into_iter().zip(&property.columns);
        let units: Result<Vec<_>, _> =
            columns.map(|(values, of)| self.convert(values, of)).collect();
        Ok(SiValue { value, unit: units?.join(", ") })
    }

    /// Returns the symbol of the SI unit.
    fn convert(&self, values: Vec<&mut PropertyValue>, column: &Column) -> Result<String, Error> {
        if !values.iter().any(|value| value.has_number()) {
            return Ok(String::new());
        }
        let Some(measure) = column.value_type.filter(|_| !column.is_mixed) else {
            return Err(Error::unconvertible("its values are not of one known type"));
        };
        if measure == "IfcCompoundPlaneAngleMeasure" {
            values.into_iter().for_each(to_radians);
            return Ok("rad".to_owned());
        }
        if self.is_in_decibels(measure) {
            return Err(Error::unconvertible(format!("an {measure} is in decibels")));
        }
        let unit = match column.unit {
            Some(own) => Unit::new(reflect::known(self.model, own)?)?,
            None if is_pure_number(measure) => return Ok(String::new()),
            None => self.of_measure(measure)?,
        };
        values.into_iter().for_each(|value| value.map_numbers(&|number| unit.to_si(number)));
        Ok(unit.si_symbol())
    }

    fn is_in_decibels(&self, measure: &str) -> bool {
        let is_ifc2x3 = |name: &String| {
            Edition::between("IFC2X3", name).is_some_and(|edition| edition <= Edition::Variant)
        };
        measure.starts_with("IfcSound")
            && (measure.contains("Level") || self.model.header().schemas.iter().any(is_ifc2x3))
    }
}

/// The units in a project's `UnitsInContext`.
pub fn assigned_units(project: AnyInstance<'_>) -> impl Iterator<Item = AnyInstance<'_>> {
    let ids = reflect::follow(project, "UnitsInContext").map(|it| reflect::ids(it, "Units"));
    ids.into_iter().flatten().filter_map(move |id| project.model().instance(id))
}

/// The `UnitType` for a type such as `IfcPositiveLengthMeasure`, whose name says what it measures.
pub fn unit_kind(measure: &str) -> Option<String> {
    let kind = match measure.strip_prefix("Ifc")?.strip_suffix("Measure")? {
        "ThermalConductivity" => "ThermalConductance",
        "SectionalAreaIntegral" => "SectionAreaIntegral",
        kind => kind.trim_start_matches("Positive").trim_start_matches("NonNegative"),
    };
    Some(format!("{}UNIT", kind.to_uppercase()))
}

fn is_pure_number(ty: &str) -> bool {
    !ty.ends_with("Measure")
        || ty.ends_with("RatioMeasure")
        || matches!(ty, "IfcCountMeasure" | "IfcNumericMeasure" | "IfcPHMeasure")
}

/// The parts are degrees, minutes, seconds and millionths of a second, whatever the project's unit.
fn to_radians(angle: &mut PropertyValue) {
    if let PropertyValue::List(parts) = angle {
        let parts = parts.iter().filter_map(PropertyValue::as_f64).zip([1.0, 60.0, 3600.0, 3.6e9]);
        let degrees: f64 = parts.map(|(part, per_degree)| part / per_degree).sum();
        *angle = PropertyValue::Real(degrees.to_radians());
    }
}
