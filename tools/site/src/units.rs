//! Units, and their sizes in SI.

use std::collections::HashMap;

use expressgen_ifc::support::{Multiple, assigned_units, unit_kind};
use expressgen_ifc_site::{IfcNamedUnit, IfcSIUnit, IfcUnitEnum, Model};
use expressgen_runtime::{AnyInstance, Entity};
use serde::Serialize;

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
        let Multiple { name, factor, base, .. } = Multiple::of(model.instance(id)?)?;
        base.cast::<IfcSIUnit>().is_ok().then_some(Self { name, factor })
    }
}

/// The units that a project assigns.
pub(crate) struct ProjectUnits {
    /// By the item of `IfcUnitEnum`.
    by_kind: HashMap<String, Unit>,
    unreadable: HashMap<String, u64>,
}

impl ProjectUnits {
    pub fn read(model: &Model, project: Option<AnyInstance<'_>>) -> Self {
        let (mut by_kind, mut unreadable) = (HashMap::new(), HashMap::new());
        for id in project.into_iter().flat_map(assigned_units).map(|unit| unit.id()) {
            match (kind_of(model, id), Unit::read(model, id)) {
                (Some(kind), Some(unit)) => _ = by_kind.entry(kind.to_owned()).or_insert(unit),
                (Some(kind), None) => _ = unreadable.insert(kind.to_owned(), id),
                (None, _) => {}
            }
        }
        Self { by_kind, unreadable }
    }

    pub fn get(&self, kind: IfcUnitEnum) -> Option<&Unit> {
        self.by_kind.get(&kind.to_string())
    }

    /// The instance that is assigned as this kind of unit, if no such can be read.
    pub fn unreadable(&self, kind: IfcUnitEnum) -> Option<u64> {
        self.unreadable.get(&kind.to_string()).copied().filter(|_| self.get(kind).is_none())
    }

    pub fn length(&self) -> Unit {
        self.get(IfcUnitEnum::Lengthunit).cloned().unwrap_or_else(Unit::metre)
    }

    pub fn angle(&self) -> Unit {
        self.get(IfcUnitEnum::Planeangleunit).cloned().unwrap_or_else(|| Unit::new("radian", 1.0))
    }

    /// The unit of a type such as `IfcPositiveLengthMeasure`.
    pub fn for_measure(&self, name: &str) -> Option<&Unit> {
        self.by_kind.get(&unit_kind(name)?)
    }
}

/// What a named unit measures, as an item of `IfcUnitEnum`.
pub(crate) fn kind_of(model: &Model, id: u64) -> Option<&str> {
    let unit = model.instance(id).filter(|unit| unit.is_a(IfcNamedUnit::ID))?;
    unit.attribute("UnitType")?.as_item()
}
