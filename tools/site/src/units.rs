//! Units, and their sizes in SI.

use std::collections::HashMap;

use expressgen_ifc_site::{
    IfcConversionBasedUnit, IfcNamedUnit, IfcSIPrefix, IfcSIUnit, IfcSIUnitName, IfcUnitEnum, Model,
};
use expressgen_runtime::{AnyInstance, Entity};
use serde::Serialize;

use crate::reflect;

/// More conversions than this between a unit and SI are taken for a cycle.
const MAX_CONVERSIONS: usize = 16;

/// Lengths that files name in text, and maps count in.
const LENGTHS: [(&str, f64); 6] = [
    ("metre", 1.0),
    ("millimetre", 0.001),
    ("centimetre", 0.01),
    ("kilometre", 1000.0),
    ("foot", 0.3048),
    ("US survey foot", 1200.0 / 3937.0),
];

/// A unit of measure.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Unit {
    /// Such as `millimetre`, `square metre` or `foot`.
    pub name: String,
    /// Its size in the SI unit without a prefix: 0.001 for the millimetre, in radians for an angle.
    pub factor: f64,
}

impl Unit {
    fn new(name: &str, factor: f64) -> Self {
        Self { name: name.to_owned(), factor }
    }

    pub(crate) fn metre() -> Self {
        Self::new("metre", 1.0)
    }

    pub(crate) fn degree() -> Self {
        Self::new("degree", 1_f64.to_radians())
    }

    pub(crate) fn of_metres(factor: f64) -> Self {
        match LENGTHS.iter().find(|(_, known)| (known / factor - 1.0).abs() < 1e-9) {
            Some((name, _)) => Self::new(name, factor),
            None => Self::new(&format!("{factor} m"), factor),
        }
    }

    /// The length unit that a label such as `METRE`, `Meters` or `feet` stands for.
    pub(crate) fn length_named(label: &str) -> Option<Self> {
        let letters = |text: &str| text.to_lowercase().replace(|c: char| !c.is_alphabetic(), "");
        let label = letters(label).replace("meter", "metre").replace("feet", "foot");
        let label = match label.as_str() {
            "m" => "metre",
            "mm" => "millimetre",
            "ft" => "foot",
            other => other.trim_end_matches('s'),
        };
        let &(name, factor) = LENGTHS.iter().find(|(name, _)| letters(name) == label)?;
        Some(Self::new(name, factor))
    }

    /// Reads an SI unit, or one that converts to SI by factors.
    pub(crate) fn read(model: &Model, id: u64) -> Option<Self> {
        let (mut unit, mut name, mut factor) = (model.instance(id)?, None, 1.0);
        for _ in 0..MAX_CONVERSIONS {
            if let Ok(si) = unit.cast::<IfcSIUnit>() {
                let si = Self::si(&si);
                let unit = Self { name: name.unwrap_or(si.name), factor: factor * si.factor };
                return (unit.factor.is_normal() && unit.factor > 0.0).then_some(unit);
            }
            // By name, since exporters leave out the dimensions, which do not matter here.
            if !unit.is_a(IfcConversionBasedUnit::ID) {
                return None;
            }
            name = name.or_else(|| Some(reflect::text(unit, "Name")?.to_lowercase()));
            let size = model.instance(reflect::id(unit, "ConversionFactor")?)?;
            factor *= size.values().next()?.1.as_f64()?;
            unit = model.instance(reflect::id(size, "UnitComponent")?)?;
        }
        None
    }

    fn si(unit: &IfcSIUnit) -> Self {
        let (shape, power) = match unit.name {
            IfcSIUnitName::SquareMetre => ("square ", 2),
            IfcSIUnitName::CubicMetre => ("cubic ", 3),
            _ => ("", 1),
        };
        let base = if power == 1 { unit.name.to_string() } else { "metre".to_owned() };
        let prefix = unit.prefix.map(|prefix| prefix.to_string()).unwrap_or_default();
        Self {
            name: format!("{shape}{prefix}{base}").to_lowercase().replace('_', " "),
            factor: 10_f64.powi(unit.prefix.map_or(0, exponent) * power),
        }
    }
}

fn exponent(prefix: IfcSIPrefix) -> i32 {
    use IfcSIPrefix as Prefix;
    match prefix {
        Prefix::Atto => -18,
        Prefix::Femto => -15,
        Prefix::Pico => -12,
        Prefix::Nano => -9,
        Prefix::Micro => -6,
        Prefix::Milli => -3,
        Prefix::Centi => -2,
        Prefix::Deci => -1,
        Prefix::Deca => 1,
        Prefix::Hecto => 2,
        Prefix::Kilo => 3,
        Prefix::Mega => 6,
        Prefix::Giga => 9,
        Prefix::Tera => 12,
        Prefix::Peta => 15,
        Prefix::Exa => 18,
    }
}

/// The units that a project assigns.
pub(crate) struct ProjectUnits {
    /// By the item of `IfcUnitEnum`.
    by_kind: HashMap<String, Unit>,
}

impl ProjectUnits {
    pub fn read(model: &Model, project: Option<AnyInstance<'_>>) -> Self {
        let assignment = project.and_then(|it| model.instance(reflect::id(it, "UnitsInContext")?));
        let mut by_kind = HashMap::new();
        for id in assignment.map(|it| reflect::ids(it, "Units")).unwrap_or_default() {
            if let (Some(kind), Some(unit)) = (kind_of(model, id), Unit::read(model, id)) {
                by_kind.entry(kind.to_owned()).or_insert(unit);
            }
        }
        Self { by_kind }
    }

    pub fn get(&self, kind: IfcUnitEnum) -> Option<&Unit> {
        self.by_kind.get(&kind.to_string())
    }

    pub fn length(&self) -> Unit {
        self.get(IfcUnitEnum::Lengthunit).cloned().unwrap_or_else(Unit::metre)
    }

    pub fn angle(&self) -> Unit {
        self.get(IfcUnitEnum::Planeangleunit).cloned().unwrap_or_else(|| Unit::new("radian", 1.0))
    }

    /// The unit of a type such as `IfcPositiveLengthMeasure`, whose name says what it measures.
    pub fn for_measure(&self, name: &str) -> Option<&Unit> {
        let kind = name.strip_prefix("Ifc")?.strip_suffix("Measure")?;
        let kind = kind.trim_start_matches("Positive").trim_start_matches("NonNegative");
        self.by_kind.get(&format!("{}UNIT", kind.to_uppercase()))
    }
}

/// What a named unit measures, as an item of `IfcUnitEnum`.
pub(crate) fn kind_of(model: &Model, id: u64) -> Option<&str> {
    let unit = model.instance(id).filter(|unit| unit.is_a(IfcNamedUnit::ID))?;
    unit.attribute("UnitType")?.as_item()
}
