//! A unit as a multiple of the one that it is defined by.

use expressgen_runtime::AnyInstance;

use crate::reflect;

/// More conversions than this between a unit and SI are taken for a cycle.
pub(super) const MAX_CONVERSIONS: usize = 16;

/// The items of `IfcSIPrefix`, with their powers of ten.
const PREFIXES: [(&str, i32); 16] = [
    ("ATTO", -18),
    ("FEMTO", -15),
    ("PICO", -12),
    ("NANO", -9),
    ("MICRO", -6),
    ("MILLI", -3),
    ("CENTI", -2),
    ("DECI", -1),
    ("DECA", 1),
    ("HECTO", 2),
    ("KILO", 3),
    ("MEGA", 6),
    ("GIGA", 9),
    ("TERA", 12),
    ("PETA", 15),
    ("EXA", 18),
];

/// A unit, followed through its conversions. Offsets are left aside.
pub struct Multiple<'m> {
    /// Such as `millimetre` or `foot`; empty if it has none.
    pub name: String,
    /// How many of `base` it is, if that had no prefix.
    pub factor: f64,
    /// The first unit on the way that is not conversion-based.
    pub base: AnyInstance<'m>,
    /// The conversion-based units on the way, each with its own factor.
    pub(super) conversions: Vec<(AnyInstance<'m>, f64)>,
}

impl<'m> Multiple<'m> {
    /// `None` if a conversion is incomplete or runs in a circle, the prefix cannot be read, or the
    /// factor is not positive.
    pub fn of(mut unit: AnyInstance<'m>) -> Option<Self> {
        let (mut name, mut factor, mut conversions) = (None, 1.0, Vec::new());
        // The dimensions do not matter here, and exporters leave them out.
        while reflect::is(unit, "IfcConversionBasedUnit") {
            name = name.or_else(|| Some(reflect::text(unit, "Name")?.to_lowercase()));
            let size = reflect::follow(unit, "ConversionFactor")?;
            let own = reflect::at(size, 0).as_f64()?;
            conversions.push((unit, own));
            factor *= own;
            unit = reflect::follow(size, "UnitComponent")?;
            if conversions.len() == MAX_CONVERSIONS {
                return None;
            }
        }
        if reflect::is_unreadable(unit, &["Prefix"]) {
            return None;
        }
        let (base_name, prefix) = prefixed(unit).unwrap_or((String::new(), 1.0));
        let (name, factor) = (name.unwrap_or(base_name), factor * prefix);
        (factor.is_normal() && factor > 0.0).then_some(Self {
            name,
            factor,
            base: unit,
            conversions,
        })
    }
}

/// The name of an SI unit, and what its prefix multiplies it by.
fn prefixed(unit: AnyInstance<'_>) -> Option<(String, f64)> {
    let (shape, name, power) = match reflect::item(unit, "Name")? {
        "SQUARE_METRE" => ("square ", "metre", 2),
        "CUBIC_METRE" => ("cubic ", "metre", 3),
        name => ("", name, 1),
    };
    let stated = reflect::item(unit, "Prefix");
    let (prefix, exponent) =
        PREFIXES.into_iter().find(|it| Some(it.0) == stated).unwrap_or(("", 0));
    let name = format!("{shape}{prefix}{name}").to_lowercase().replace('_', " ");
    Some((name, 10_f64.powi(exponent * power)))
}
