//! The size of a unit in coherent SI units.

use expressgen_runtime::AnyInstance;

use super::multiple::{MAX_CONVERSIONS, Multiple};
use crate::Error;
use crate::reflect::{self, is, is_unreadable};

/// The zeros of the two scales, in kelvins.
const CELSIUS_ZERO: f64 = 273.15;
const FAHRENHEIT_ZERO: f64 = 459.67 / 1.8;

/// A unit of a model, and how its values convert to SI.
#[derive(Debug, Clone, PartialEq)]
pub struct Unit {
    factor: f64,
    /// Its zero in SI units.
    zero: f64,
    /// The SI unit, as symbols with their exponents.
    powers: Vec<(&'static str, i32)>,
}

impl Unit {
    /// Reads an SI, conversion-based or derived unit.
    ///
    /// # Errors
    /// If it has no size in SI units, as a currency has none, or its definition is faulty.
    pub fn new(unit: AnyInstance<'_>) -> Result<Self, Error> {
        let multiple = Multiple::of(unit).ok_or_else(|| faulty(unit))?;
        let size = Self::of_multiple(&multiple, &mut { MAX_CONVERSIONS * MAX_CONVERSIONS })?;
        // The standard's words on offsets and its example disagree, and IFC2X3 has no offsets.
        let is_celsius = is_near(size.zero, CELSIUS_ZERO) && !is_near(size.factor, 1.0 / 1.8);
        let is_fahrenheit = is_near(size.zero, FAHRENHEIT_ZERO) && is_near(size.factor, 1.0 / 1.8);
        let is_plain = size.zero == 0.0
            && !["celsius", "fahrenheit"].iter().any(|it| multiple.name.contains(it));
        if is_plain || size.powers == [("K", 1)] && (is_celsius || is_fahrenheit) {
            return Ok(size);
        }
        Err(Error::unconvertible(format!("the zero of the unit #{} is in doubt", unit.id())))
    }

    /// A value in this unit, in SI units.
    pub fn to_si(&self, value: f64) -> f64 {
        // 350 / 1000 is 0.35, and 350 * 0.001 is not.
        let divisor = self.factor.recip().round();
        let is_fraction = (divisor * self.factor - 1.0).abs() <= 2.0 * f64::EPSILON;
        self.zero + if is_fraction { value / divisor } else { value * self.factor }
    }

    /// A value in SI units, in this unit.
    pub fn from_si(&self, value: f64) -> f64 {
        (value - self.zero) / self.factor
    }

    /// The SI unit that it converts to, such as `m2`, `kg` or `W m-2 K-1`.
    pub fn si_symbol(&self) -> String {
        let powers = self.powers.iter().filter_map(|&(symbol, exponent)| match exponent {
            0 => None,
            1 => Some(symbol.to_owned()),
            _ => Some(format!("{symbol}{exponent}")),
        });
        powers.collect::<Vec<_>>().join(" ")
    }

    /// `budget` is how many more elements of derived units may be read, since they can be in a cycle.
    fn of_multiple(multiple: &Multiple<'_>, budget: &mut usize) -> Result<Self, Error> {
        let base = multiple.base;
        let mut size = if is(base, "IfcSIUnit") {
            Self::si(base).ok_or_else(|| faulty(base))?
        } else if is(base, "IfcDerivedUnit") {
            Self::derived(base, budget)?
        } else {
            let (id, entity) = (base.id(), base.entity_name());
            return Err(Error::unconvertible(format!("the unit #{id} is an {entity}")));
        };
        size.factor *= multiple.factor;
        let mut factor = size.factor;
        for &(unit, own) in &multiple.conversions {
            if let Some(offset) = unit.attribute("ConversionOffset") {
                let offset = offset.as_f64().ok_or_else(|| faulty(unit))?;
                // The example in IFC4 gives the degree Fahrenheit the inverse of its factor.
                if own == 1.8 && offset == -459.67 {
                    size.factor /= own * own;
                    size.zero -= offset * factor / (own * own);
                } else {
                    size.zero -= offset * factor;
                }
            }
            factor /= own;
        }
        Ok(size)
    }

    /// An SI unit, but for its prefix.
    fn si(unit: AnyInstance<'_>) -> Option<Self> {
        let name = reflect::item(unit, "Name")?;
        let (factor, zero, power) = match name {
            "SQUARE_METRE" => (1.0, 0.0, ("m", 2)),
            "CUBIC_METRE" => (1.0, 0.0, ("m", 3)),
            "GRAM" => (0.001, 0.0, ("kg", 1)),
            "DEGREE_CELSIUS" => (1.0, CELSIUS_ZERO, ("K", 1)),
            _ => (1.0, 0.0, (symbol(name)?, 1)),
        };
        Some(Self { factor, zero, powers: vec![power] })
    }

    /// A temperature in it is a difference, so no zero counts.
    fn derived(unit: AnyInstance<'_>, budget: &mut usize) -> Result<Self, Error> {
        let mut product = Self { factor: 1.0, zero: 0.0, powers: Vec::new() };
        let elements = reflect::ids(unit, "Elements");
        if elements.is_empty() || is_unreadable(unit, &["Elements"]) {
            return Err(faulty(unit));
        }
        for id in elements {
            let mut read = || {
                *budget = budget.checked_sub(1)?;
                let element = unit.model().instance(id)?;
                let exponent = i8::try_from(element.attribute("Exponent")?.as_i64()?).ok()?;
                Some((Multiple::of(reflect::follow(element, "Unit")?)?, i32::from(exponent)))
            };
            let (multiple, exponent) = read().ok_or_else(|| faulty(unit))?;
            let size = Self::of_multiple(&multiple, budget)?;
            product.factor *= size.factor.powi(exponent);
            for (symbol, power) in size.powers {
                let power = power.saturating_mul(exponent);
                match product.powers.iter_mut().find(|it| it.0 == symbol) {
                    Some((_, sum)) => *sum = sum.saturating_add(power),
                    None => product.powers.push((symbol, power)),
                }
            }
        }
        if product.factor.is_normal() { Ok(product) } else { Err(faulty(unit)) }
    }
}

fn faulty(unit: AnyInstance<'_>) -> Error {
    Error::unconvertible(format!("the definition of the unit #{} is faulty", unit.id()))
}

/// Files round 5/9 to a few digits.
fn is_near(value: f64, expected: f64) -> bool {
    (value / expected - 1.0).abs() < 1e-3
}

fn symbol(name: &str) -> Option<&'static str> {
    Some(match name {
        "AMPERE" => "A",
        "BECQUEREL" => "Bq",
        "CANDELA" => "cd",
        "COULOMB" => "C",
        "FARAD" => "F",
        "GRAY" => "Gy",
        "HENRY" => "H",
        "HERTZ" => "Hz",
        "JOULE" => "J",
        "KELVIN" => "K",
        "LUMEN" => "lm",
        "LUX" => "lx",
        "METRE" => "m",
        "MOLE" => "mol",
        "NEWTON" => "N",
        "OHM" => "Ω",
        "PASCAL" => "Pa",
        "RADIAN" => "rad",
        "SECOND" => "s",
        "SIEMENS" => "S",
        "SIEVERT" => "Sv",
        "STERADIAN" => "sr",
        "TESLA" => "T",
        "VOLT" => "V",
        "WATT" => "W",
        "WEBER" => "Wb",
        _ => return None,
    })
}
