//! Between a reference system and WGS84, by proj4rs.

use proj4rs::Proj;
use serde::Serialize;

/// Real definitions nest less than ten deep, and the parser recurses.
const MAX_WKT_NESTING: usize = 32;

/// The mean shift for the contiguous United States, in place of grids that are not at hand.
const NAD27: &str = "+ellps=clrk66 +towgs84=-8,160,176";

/// How well the datum of a reference system is related to WGS84.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum DatumShift {
    /// The datum is WGS84.
    Exact,
    /// The datum is taken to be WGS84, from which such datums as ETRS89 differ by a metre or two.
    Negligible,
    /// One shift serves the whole datum, without correction grids. It is mostly off by a few
    /// metres, and for some datums by hundreds.
    Approximate,
    /// No shift is known, and none is applied. Positions can be off by hundreds of metres.
    Missing,
}

/// A usable definition of a reference system.
#[derive(Debug, Clone)]
pub(super) struct Projection {
    own: Proj,
    wgs84: Proj,
    pub datum_shift: DatumShift,
}

impl Projection {
    pub fn from_proj(definition: &str) -> Result<Self, String> {
        // Grids are files, which are not shipped, and which a model must not get to name.
        let words: Vec<_> = definition
            .split_whitespace()
            .filter(|&word| !word.contains("grids") || word == "+nadgrids=@null")
            .map(|word| if word == "+datum=NAD27" { NAD27 } else { word })
            .collect();
        let definition = words.join(" ");
        let parse = |text: &str| Proj::from_proj_string(text).map_err(|error| error.to_string());
        let own = parse(&definition)?;
        if own.is_geocent() || !(own.is_latlong() || own.has_inverse()) {
            return Err("it is no map that leads back to longitude and latitude".to_owned());
        }
        let datum_shift = datum_shift(&definition, &own);
        Ok(Self { own, wgs84: parse("+proj=longlat +datum=WGS84")?, datum_shift })
    }

    pub fn from_wkt(text: &str) -> Result<Self, String> {
        let element = first_element(text).ok_or("its brackets do not match, or nest too deeply")?;
        let definition = proj4wkt::wkt_to_projstring(element)
            .map_err(|error| error.to_string().chars().take(120).collect::<String>())?;
        Self::from_proj(&definition)
    }

    pub fn is_geographic(&self) -> bool {
        self.own.is_latlong()
    }

    /// The metres in a unit of a projected system.
    pub fn metres_per_unit(&self) -> f64 {
        self.own.to_meter()
    }

    /// From metres, or radians in a geographic system, to longitude and latitude in degrees.
    pub fn to_wgs84(&self, position: [f64; 2]) -> Option<[f64; 2]> {
        let angles = self.outward(position)?;
        // Far outside its area a projection gives numbers that mean nothing, and do not lead back.
        let back = self.inward(angles)?;
        let is_sound = self.is_geographic() || (0..2).all(|i| (back[i] - position[i]).abs() < 10.0);
        is_sound.then(|| angles.map(f64::to_degrees))
    }

    /// The inverse of [`to_wgs84`](Self::to_wgs84).
    pub fn to_own(&self, degrees: [f64; 2]) -> Option<[f64; 2]> {
        let rough = self.inward(degrees.map(f64::to_radians))?;
        self.to_wgs84(rough)?;
        // A datum shift that drops the height does not quite undo itself; this takes out the rest.
        let again = self.inward(self.outward(rough)?)?;
        let limit = if self.is_geographic() { 1e-6 } else { 10.0 };
        let is_near = (0..2).all(|i| (again[i] - rough[i]).abs() < limit);
        Some(if is_near { [0, 1].map(|i| 2.0 * rough[i] - again[i]) } else { rough })
    }

    fn outward(&self, position: [f64; 2]) -> Option<[f64; 2]> {
        let native = position.map(|coordinate| coordinate / self.metres_per_unit());
        let [longitude, latitude] = transform(&self.own, &self.wgs84, native)?;
        let is_on_earth = latitude.abs() <= std::f64::consts::FRAC_PI_2;
        is_on_earth.then(|| [longitude.sin().atan2(longitude.cos()), latitude])
    }

    fn inward(&self, angles: [f64; 2]) -> Option<[f64; 2]> {
        Some(transform(&self.wgs84, &self.own, angles)?.map(|it| it * self.metres_per_unit()))
    }
}

fn transform(from: &Proj, to: &Proj, [x, y]: [f64; 2]) -> Option<[f64; 2]> {
    let finite = |point: [f64; 2]| Some(point).filter(|it| it.iter().all(|it| it.is_finite()));
    finite([x, y])?;
    let mut point = (x, y, 0.0);
    proj4rs::transform::transform(from, to, &mut point).ok()?;
    finite([point.0, point.1])
}

fn datum_shift(definition: &str, projection: &Proj) -> DatumShift {
    let parameter = |name| definition.split(' ').find_map(|word| word.strip_prefix(name));
    let is_zero = |shift: &str| shift.split(',').all(|number| number.parse() == Ok(0.0));
    let (major, minor) = projection.ellipse_parameters();
    let is_modern = (major - 6_378_137.0).abs() < 0.01 && (minor - 6_356_752.314).abs() < 0.01;
    match (parameter("+towgs84="), parameter("+datum=")) {
        _ if parameter("+nadgrids=").is_some() => DatumShift::Exact,
        (Some(shift), _) if is_zero(shift) && is_modern => DatumShift::Negligible,
        (None, Some("WGS84")) => DatumShift::Exact,
        (None, Some("NAD83")) => DatumShift::Negligible,
        (None, None) if is_modern => DatumShift::Negligible,
        (None, None) => DatumShift::Missing,
        _ => DatumShift::Approximate,
    }
}

/// The first `KEYWORD[...]` of a well-known text, without what may follow it, such as an epoch.
pub(super) fn first_element(text: &str) -> Option<&str> {
    let text = text.trim_start();
    let (keyword, _) = text.split_once(['[', '('])?;
    let is_letter = |c: char| c.is_ascii_uppercase() || c == '_';
    if keyword.is_empty() || !keyword.trim_end().chars().all(is_letter) {
        return None;
    }
    let (mut depth, mut is_quoted) = (0, false);
    for (at, character) in text.char_indices() {
        match character {
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '[' | '(' if depth == MAX_WKT_NESTING => return None,
            '[' | '(' => depth += 1,
            ']' | ')' if depth <= 1 => return Some(&text[..=at]),
            ']' | ')' => depth -= 1,
            _ => {}
        }
    }
    None
}
