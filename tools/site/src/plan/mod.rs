//! A plan of the sites, as SVG.

mod canvas;

use std::fmt::{self, Formatter};

use self::canvas::{Canvas, Label, MARGIN, WIDTH};
use crate::finding::tidy;
use crate::{Method, Point, Polygon, Site, SiteReport};

const INK: &str = "#22303a";
const GREY: &str = "#5d6b75";
const MESH: &str = r##"stroke="#7d917f" stroke-width="0.7" stroke-linejoin="round""##;
const BOUNDARY: &str = r##"stroke="#22303a" stroke-width="2.4" stroke-linejoin="round""##;
const BREAKLINE: &str =
    r##"fill="none" stroke="#d1541f" stroke-width="2.4" stroke-dasharray="9 4""##;
/// Keeps a label legible where it crosses lines.
const HALO: &str =
    r##"stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke""##;
/// The colours of the lowest and the highest ground.
const GROUND: [[f64; 3]; 2] = [[240.0, 246.0, 228.0], [163.0, 198.0, 150.0]];
/// With more survey points than this, their heights would cover each other.
const MOST_LABELS: usize = 60;

pub(crate) struct Plan<'a> {
    report: &'a SiteReport,
    canvas: Canvas,
    survey_points: usize,
    /// The least and the greatest z of the survey points.
    heights: [f64; 2],
}

impl<'a> Plan<'a> {
    pub fn new(report: &'a SiteReport) -> Self {
        let drawn = report.sites.iter().flat_map(|site| {
            let lines =
                site.shape.footprint.iter().flat_map(Polygon::rings).chain(&site.shape.breaklines);
            let points = lines.flatten().chain(&site.shape.survey_points);
            points.copied().chain(site.buildings.iter().filter_map(|building| building.origin))
        });
        let mut drawn = drawn.peekable();
        // An origin may be far from the land, and must not shrink it to a dot.
        let only_origins = drawn.peek().is_none();
        let origins = report.sites.iter().filter_map(|site| site.origin).filter(|_| only_origins);
        let survey = || report.sites.iter().flat_map(|site| &site.shape.survey_points);
        let heights = survey().fold([f64::MAX, f64::MIN], |[low, high], point| {
            [low.min(point[2]), high.max(point[2])]
        });
        let canvas = Canvas::around(drawn.chain(origins), 100.0 / report.length_unit.factor);
        Self { report, canvas, survey_points: survey().count(), heights }
    }

    fn title(&self) -> String {
        let name = |site: &Site| site.name.clone().unwrap_or_else(|| format!("Site #{}", site.id));
        match &self.report.sites[..] {
            [] => "No site".to_owned(),
            [only] => name(only),
            [first, rest @ ..] => format!("{} and {} more", name(first), rest.len()),
        }
    }

    fn subtitle(&self) -> String {
        let mut parts = Vec::new();
        if let Some([longitude, latitude]) = self.report.sites.iter().find_map(Site::position) {
            let (north, east) =
                (if latitude < 0.0 { 'S' } else { 'N' }, if longitude < 0.0 { 'W' } else { 'E' });
            parts.push(format!("{:.6}° {north}, {:.6}° {east}", latitude.abs(), longitude.abs()));
        }
        let crs = self.report.georeference.as_ref().and_then(|it| it.crs.as_ref());
        parts.extend(crs.and_then(|crs| crs.title.clone().or_else(|| crs.name.clone())));
        if let [site] = &self.report.sites[..]
            && !site.shape.footprint.is_empty()
        {
            let area: f64 = site.shape.footprint.iter().map(Polygon::area).sum();
            parts.push(format!("{:.0} m²", area * self.report.length_unit.factor.powi(2)));
        }
        if self.survey_points == 0
            && self.report.sites.iter().all(|it| it.shape.footprint.is_empty())
        {
            parts.push("no footprint and no survey points".to_owned());
        }
        parts.join(" · ")
    }

    fn outline(&self, polygon: &Polygon) -> String {
        polygon.rings().map(|ring| self.canvas.path(ring) + "Z").collect()
    }

    fn ground(&self, f: &mut Formatter<'_>, site: &Site) -> fmt::Result {
        let (shape, [low, high]) = (&site.shape, self.heights);
        for polygon in &shape.footprint {
            let path = self.outline(polygon);
            writeln!(f, r##"<path d="{path}" fill="#f0f6e4" fill-rule="evenodd"/>"##)?;
        }
        writeln!(f, r#"<g class="triangulation" {MESH}>"#)?;
        for triangle in &shape.triangles {
            let corners: Vec<_> =
                triangle.iter().filter_map(|&at| shape.survey_points.get(at).copied()).collect();
            let height = corners.iter().map(|corner| corner[2]).sum::<f64>() / 3.0;
            let share = if high > low { (height - low) / (high - low) } else { 0.0 };
            let [r, g, b] =
                [0, 1, 2].map(|i| (GROUND[0][i] + share * (GROUND[1][i] - GROUND[0][i])) as u8);
            let path = self.canvas.path(&corners);
            writeln!(f, r##"<path d="{path}Z" fill="#{r:02x}{g:02x}{b:02x}"/>"##)?;
        }
        writeln!(f, "</g>")?;
        for hole in shape.footprint.iter().flat_map(|polygon| &polygon.holes) {
            let path = self.canvas.path(hole);
            writeln!(f, r##"<path d="{path}Z" fill="#fff" fill-opacity="0.85"/>"##)?;
        }
        Ok(())
    }

    fn lines(&self, f: &mut Formatter<'_>, site: &Site) -> fmt::Result {
        for polygon in &site.shape.footprint {
            let path = self.outline(polygon);
            writeln!(f, r#"<path class="footprint" d="{path}" fill="none" {BOUNDARY}/>"#)?;
        }
        let mut breaklines = site.shape.breaklines.iter().filter(|line| !line.is_empty());
        breaklines.try_for_each(|line| {
            writeln!(f, r#"<path class="breakline" d="{}" {BREAKLINE}/>"#, self.canvas.path(line))
        })
    }

    fn marks(&self, f: &mut Formatter<'_>, site: &Site) -> fmt::Result {
        let is_sparse = self.survey_points <= MOST_LABELS;
        if let Some([x, y]) = site.origin.map(|origin| self.canvas.place(origin))
            && (0.0..WIDTH).contains(&x)
            && (80.0..self.canvas.bottom() + 16.0).contains(&y)
        {
            Mark::Origin.draw(f, [x, y])?;
        }
        for building in &site.buildings {
            let Some([x, y]) = building.origin.map(|origin| self.canvas.place(origin)) else {
                continue;
            };
            Mark::Building.draw(f, [x, y])?;
            let (name, y) = (Label(building.name.as_deref().unwrap_or_default(), 28), y + 23.0);
            let style = format!(r#"text-anchor="middle" font-weight="bold" {HALO}"#);
            writeln!(f, r#"<text x="{x:.1}" y="{y:.1}" {style}>{name}</text>"#)?;
        }
        for &point in &site.shape.survey_points {
            let [x, y] = self.canvas.place(point);
            Mark::SurveyPoint(if is_sparse { 3.2 } else { 1.2 }).draw(f, [x, y])?;
            if is_sparse {
                let (x, y, height) = (x + 9.0, y - 8.0, self.height(site, point));
                writeln!(
                    f,
                    r#"<text x="{x:.1}" y="{y:.1}" font-size="11" {HALO}>{height:.1}</text>"#
                )?;
            }
        }
        Ok(())
    }

    /// In metres: above sea level if the model says where that is, else above the project's zero.
    fn height(&self, site: &Site, point: Point) -> f64 {
        let metres = self.report.length_unit.factor;
        let on_map = || {
            let georeference = self.report.georeference.as_ref()?;
            Some(georeference.project_to_map(point).ok()?[2] * georeference.map_unit.factor)
        };
        let over_site = || Some(site.elevation? + (point[2] - site.origin?[2]) * metres);
        over_site().or_else(on_map).unwrap_or(point[2] * metres)
    }

    /// The direction of north in project coordinates, and what kind of north it is.
    fn north(&self) -> ([f64; 2], &'static str) {
        let operation =
            self.report.georeference.as_ref().filter(|it| it.method != Method::SiteReference);
        let Some(operation) = operation else {
            return self.report.true_north.map_or(([0.0, 1.0], "assumed"), |north| (north, "true"));
        };
        let from = self.canvas.centre();
        let towards = |to: Point| [to[0] - from[0], to[1] - from[1]];
        let true_north = operation
            .project_to_wgs84(from)
            .and_then(|[x, y, z]| operation.wgs84_to_project([x, y + 1e-5, z]));
        let grid_north = operation
            .project_to_map(from)
            .and_then(|[x, y, z]| operation.map_to_project([x, y + 1e-3, z]));
        match (true_north, grid_north) {
            (Ok(to), _) => (towards(to), "true"),
            (_, Ok(to)) => (towards(to), "grid"),
            _ => ([0.0, 1.0], "assumed"),
        }
    }

    fn north_arrow(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (([east, north], kind), x) = (self.north(), WIDTH - 68.0);
        let angle = east.atan2(north).to_degrees();
        writeln!(
            f,
            r##"<g class="north" transform="translate({x} 76) rotate({angle:.1})" stroke="{INK}" stroke-linejoin="round">
<circle r="26" fill="#fff" stroke="#c3ccd2"/><path d="M0 -24L-9 17L0 10Z"/><path d="M0 -24L9 17L0 10Z" fill="#fff"/>
<text y="-32" text-anchor="middle" font-size="15" font-weight="bold" stroke="none">N</text></g>
<text x="{x}" y="134" text-anchor="middle" font-size="11" fill="{GREY}">{kind} north</text>"##
        )
    }

    fn scale_bar(&self, f: &mut Formatter<'_>, y: f64) -> fmt::Result {
        let pixels_per_metre = self.canvas.scale / self.report.length_unit.factor;
        let most = 190.0 / pixels_per_metre;
        let power = 10_f64.powf(most.log10().floor());
        let metres =
            [5.0, 2.0].into_iter().map(|it| it * power).find(|&it| it <= most).unwrap_or(power);
        let (whole, top, base) = (metres * pixels_per_metre, y - 3.0, y - 9.0);
        let (half, end) = (whole / 2.0, MARGIN + whole);
        let (number, unit) =
            if metres < 1000.0 { (tidy(metres), "m") } else { (tidy(metres / 1000.0), "km") };
        writeln!(
            f,
            r##"<g class="scale-bar" text-anchor="middle" font-size="11">
<rect x="{MARGIN}" y="{top}" width="{whole:.1}" height="6" fill="#fff" stroke="{INK}"/><rect x="{MARGIN}" y="{top}" width="{half:.1}" height="6"/>
<text x="{MARGIN}" y="{base}">0</text><text x="{end:.1}" y="{base}">{number} {unit}</text></g>"##
        )
    }

    fn legend(&self, f: &mut Formatter<'_>, y: f64) -> fmt::Result {
        let any = |has: fn(&Site) -> bool| self.report.sites.iter().any(has);
        let point = if self.survey_points <= MOST_LABELS {
            "Survey point, height in m"
        } else {
            "Survey point"
        };
        let entries = [
            (Mark::Boundary, "Footprint", any(|site| !site.shape.footprint.is_empty())),
            (Mark::Breakline, "Breakline", any(|site| !site.shape.breaklines.is_empty())),
            (Mark::Triangle, "Triangulation", any(|site| !site.shape.triangles.is_empty())),
            (Mark::SurveyPoint(3.2), point, self.survey_points > 0),
            (Mark::Origin, "Site origin", any(|site| site.origin.is_some())),
            (
                Mark::Building,
                "Building origin",
                any(|site| site.buildings.iter().any(|it| it.origin.is_some())),
            ),
        ];
        let shown = entries.into_iter().filter(|(.., is_shown)| *is_shown);
        for (place, (mark, name, _)) in (0..).zip(shown) {
            let (x, y) =
                (340.0 + 190.0 * f64::from(place / 2), y - 14.0 + 24.0 * f64::from(place % 2));
            mark.draw(f, [x, y])?;
            writeln!(f, r#"<text x="{}" y="{}" font-size="12">{name}</text>"#, x + 20.0, y + 4.0)?;
        }
        Ok(())
    }
}

/// A symbol in the drawing or the legend.
enum Mark {
    Boundary,
    Breakline,
    Triangle,
    /// With its radius.
    SurveyPoint(f64),
    Origin,
    Building,
}

impl Mark {
    fn draw(&self, f: &mut Formatter<'_>, [x, y]: [f64; 2]) -> fmt::Result {
        let (path, style) = match self {
            Self::SurveyPoint(radius) => {
                return writeln!(f, r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}"/>"#);
            }
            Self::Boundary => ("m-11 0h22", BOUNDARY.to_owned()),
            Self::Breakline => ("m-11 0h22", BREAKLINE.to_owned()),
            Self::Triangle => ("m-10 7h20l-7-14z", format!(r##"fill="#c9debd" {MESH}"##)),
            Self::Building => {
                ("m-7 7h14v-9l-7-7-7 7z", r##"fill="#8fb4dc" stroke="#1f5fa8""##.to_owned())
            }
            Self::Origin => (
                "m-10 0h20m-10-10v20m-7-10a7 7 0 0 0 14 0a7 7 0 0 0-14 0",
                r##"fill="none" stroke="#1f5fa8" stroke-width="1.6""##.to_owned(),
            ),
        };
        writeln!(f, r#"<path d="M{x:.1} {y:.1}{path}" {style}/>"#)
    }
}

impl fmt::Display for Plan<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (title, subtitle) = (self.title(), self.subtitle());
        let (title, subtitle) = (Label(&title, 52), Label(&subtitle, 100));
        let (footer, height) = (self.canvas.bottom() + 76.0, self.canvas.bottom() + 112.0);
        writeln!(
            f,
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="{INK}">
<title>{title}</title>
<rect width="{WIDTH}" height="{height}" fill="#fff"/>
<text x="{MARGIN}" y="46" font-size="22" font-weight="bold">{title}</text>
<text x="{MARGIN}" y="68" fill="{GREY}">{subtitle}</text>"##
        )?;
        for layer in [Self::ground, Self::lines, Self::marks] {
            self.report.sites.iter().try_for_each(|site| layer(self, f, site))?;
        }
        self.north_arrow(f)?;
        let (rule, end) = (footer - 38.0, WIDTH - MARGIN);
        writeln!(f, r##"<path d="M{MARGIN} {rule}H{end}" stroke="#dde3e7"/>"##)?;
        self.scale_bar(f, footer + 4.0)?;
        self.legend(f, footer)?;
        writeln!(f, "</svg>")
    }
}
