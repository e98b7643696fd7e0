//! Latitudes and longitudes, between IFC's lists of integers and decimal degrees.

use expressgen_ifc_site::IfcCompoundPlaneAngleMeasure;

/// The millionths of a second in a degree, a minute, a second and a millionth.
const WEIGHTS: [i64; 4] = [3_600_000_000, 60_000_000, 1_000_000, 1];

/// An angle in decimal degrees. `None` unless it has three or four parts that agree in sign.
///
/// ```
/// use expressgen_ifc_site::IfcCompoundPlaneAngleMeasure;
///
/// let angle = IfcCompoundPlaneAngleMeasure([0, -7, -30].into());
/// assert_eq!(expressgen_site::to_degrees(&angle), Some(-0.125));
/// ```
pub fn to_degrees(angle: &IfcCompoundPlaneAngleMeasure) -> Option<f64> {
    if !(3..=4).contains(&angle.len()) || has_mixed_signs(angle) {
        return None;
    }
    let weighted = |(&part, weight)| i128::from(part) * i128::from(weight);
    let millionths: i128 = angle.iter().zip(WEIGHTS).map(weighted).sum();
    Some(millionths as f64 / WEIGHTS[0] as f64)
}

/// Decimal degrees as four parts that all carry the sign, rounded to a millionth of a second.
/// `None` unless the angle is from -360 to 360.
///
/// ```
/// let angle = expressgen_site::from_degrees(-0.125).unwrap();
/// assert_eq!(angle[..], [0, -7, -30, 0]);
/// ```
pub fn from_degrees(degrees: f64) -> Option<IfcCompoundPlaneAngleMeasure> {
    if !(-360.0..=360.0).contains(&degrees) {
        return None;
    }
    // Rounding before the split is what carries 59.9999999 seconds into the next minute.
    let mut rest = (degrees * WEIGHTS[0] as f64).round() as i64;
    let take = |weight| {
        let part = rest / weight;
        rest %= weight;
        part
    };
    Some(IfcCompoundPlaneAngleMeasure(WEIGHTS.into_iter().map(take).collect()))
}

fn has_mixed_signs(parts: &[i64]) -> bool {
    parts.iter().any(|&part| part < 0) && parts.iter().any(|&part| part > 0)
}

/// What is wrong with a latitude or longitude that may reach `limit` degrees either way.
pub(crate) fn fault(angle: &IfcCompoundPlaneAngleMeasure, limit: f64) -> Option<String> {
    if !(3..=4).contains(&angle.len()) {
        return Some(format!("must have 3 or 4 parts, and has {}", angle.len()));
    }
    let parts = &angle[..];
    let Some(degrees) = to_degrees(angle) else {
        return Some(format!("{parts:?} mixes signs: every part must carry the angle's sign"));
    };
    if degrees.abs() > limit {
        return Some(format!("is {degrees} degrees, outside -{limit} to {limit}"));
    }
    let limits = [("minutes", 60), ("seconds", 60), ("millionths of a second", 1_000_000)];
    let (_, (name, limit)) =
        parts[1..].iter().zip(limits).find(|(part, (_, limit))| part.unsigned_abs() >= *limit)?;
    Some(format!("{parts:?} has {limit} or more {name}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn angle(parts: &[i64]) -> IfcCompoundPlaneAngleMeasure {
        IfcCompoundPlaneAngleMeasure(parts.iter().copied().collect())
    }

    #[test]
    fn rounding_carries_into_the_degrees() {
        assert_eq!(from_degrees(10.999_999_999_99).unwrap()[..], [11, 0, 0, 0]);
        assert_eq!(from_degrees(-10.999_999_999_99).unwrap()[..], [-11, 0, 0, 0]);
        assert_eq!(from_degrees(f64::NAN), None);
    }

    #[test]
    fn every_millionth_survives_decimal_degrees() {
        for millionths in (0..1_000_000).step_by(997) {
            let stated = angle(&[-179, -59, -59, -millionths]);
            assert_eq!(from_degrees(to_degrees(&stated).unwrap()), Some(stated));
        }
    }

    #[test]
    fn faults_are_named() {
        let fault = |parts| fault(&angle(parts), 90.0).unwrap_or_default();
        assert_eq!(fault(&[-90, 0, 0]), "");
        assert!(fault(&[90, 0, 0, 1]).contains("outside -90 to 90"));
        assert!(fault(&[i64::MIN, i64::MIN, 0]).contains("outside"));
        assert!(fault(&[-33, 51, 36]).contains("mixes signs"));
        assert!(fault(&[1, 2, 60]).contains("60 or more seconds"));
        assert!(fault(&[48, 30]).contains("3 or 4 parts"));
    }
}
