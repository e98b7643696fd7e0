//! What a model says about one site.

use std::collections::HashSet;

use expressgen_ifc_site::{
    IfcCompoundPlaneAngleMeasure, IfcFacility, IfcLabel, IfcPostalAddress, IfcSite, IfcSpace,
};
use expressgen_runtime::{AnyInstance, Entity, Ref};
use serde::Serialize;

use crate::finding::{Findings, Rule};
use crate::placement::{Placements, Unplaced};
use crate::project::Project;
use crate::reflect::product;
use crate::shape::{self, Budget, TopView, Viewer};
use crate::{
    LandRegistration, Point, Polygon, PropertySet, Shape, SiteBaseQuantities, SiteCommon, angle,
    properties, reflect,
};

/// An `IfcSite`, with what the rest of the model attaches to it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Site {
    /// Its number in the file.
    pub id: u64,
    /// Its `GlobalId`.
    pub global_id: Option<String>,
    /// Its name.
    pub name: Option<String>,
    /// Its full name.
    pub long_name: Option<String>,
    /// Its description.
    pub description: Option<String>,
    /// Whether it is a group of sites, a site or a section of one.
    pub composition: Composition,
    /// How the land register knows it.
    pub land_title_number: Option<String>,
    /// Its postal address.
    pub address: Option<Address>,
    /// The latitude that it states, in degrees, in range or not.
    pub latitude: Option<f64>,
    /// The longitude that it states, in degrees, in range or not.
    pub longitude: Option<f64>,
    /// The height above sea level that it states, in metres.
    pub elevation: Option<f64>,
    /// The origin of its placement in project coordinates, unless the placement cannot be followed.
    pub origin: Option<Point>,
    /// How many metres lie between its latitude and longitude and where the coordinate operation
    /// puts its origin.
    pub discrepancy: Option<f64>,
    /// The project or site that it is a part of.
    pub parent: Option<u64>,
    /// The sites that it is decomposed into.
    pub sites: Vec<Part>,
    /// Its buildings and other facilities, such as roads.
    pub buildings: Vec<Part>,
    /// The spaces that are directly a part of it.
    pub spaces: Vec<Part>,
    /// The elements that it contains itself, such as a fence, and not through a building.
    pub elements: Vec<Part>,
    /// Its property sets.
    pub property_sets: Vec<PropertySet>,
    /// Its quantity sets.
    pub quantity_sets: Vec<PropertySet>,
    /// `Pset_SiteCommon`, if it is among the property sets.
    pub common: Option<SiteCommon>,
    /// `Pset_LandRegistration`, if it is among the property sets.
    pub land_registration: Option<LandRegistration>,
    /// `Qto_SiteBaseQuantities`, if it is among the quantity sets.
    pub base_quantities: Option<SiteBaseQuantities>,
    /// Its footprint, its survey and its representations.
    pub shape: Shape,
    #[serde(skip)]
    pub(crate) top_view: TopView,
}

/// How much land a site stands for. A greater one may be decomposed into lesser ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum Composition {
    /// A section of a site.
    Partial,
    /// A site. An unset `CompositionType` means this.
    Element,
    /// A group of sites.
    Complex,
}

impl Composition {
    /// The item of `IfcElementCompositionEnum`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Partial => "PARTIAL",
            Self::Element => "ELEMENT",
            Self::Complex => "COMPLEX",
        }
    }
}

/// Something that a site is decomposed into, or contains.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Part {
    /// Its number in the file.
    pub id: u64,
    /// Such as `IfcBuilding`. An entity that the embedded schema lacks is in upper case.
    pub entity: String,
    /// Its name.
    pub name: Option<String>,
    /// The origin of its placement in project coordinates, if it has one that can be followed.
    pub origin: Option<Point>,
}

/// A postal address.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Address {
    /// Where to deliver inside the premises.
    pub internal_location: Option<String>,
    /// Street, number and the like.
    pub lines: Vec<String>,
    /// The post office box.
    pub postal_box: Option<String>,
    /// The town.
    pub town: Option<String>,
    /// The state, county or province.
    pub region: Option<String>,
    /// The postal code.
    pub postal_code: Option<String>,
    /// The country.
    pub country: Option<String>,
}

impl Address {
    fn new(address: &IfcPostalAddress) -> Self {
        let text = |label: &Option<IfcLabel>| label.as_ref().map(IfcLabel::to_string);
        Self {
            internal_location: text(&address.internal_location),
            lines: address.address_lines.iter().flatten().map(IfcLabel::to_string).collect(),
            postal_box: text(&address.postal_box),
            town: text(&address.town),
            region: text(&address.region),
            postal_code: text(&address.postal_code),
            country: text(&address.country),
        }
    }
}

impl Site {
    /// The longitude and latitude that it states, if both are in range.
    pub fn position(&self) -> Option<[f64; 2]> {
        let (longitude, latitude) = (self.longitude?, self.latitude?);
        (longitude.abs() <= 180.0 && latitude.abs() <= 90.0).then_some([longitude, latitude])
    }

    /// The corners of all that a plan shows of it.
    pub(crate) fn drawn_points(&self) -> impl Iterator<Item = Point> {
        let lines =
            self.shape.footprint.iter().flat_map(Polygon::rings).chain(&self.shape.breaklines);
        lines.flatten().chain(&self.shape.survey_points).copied().chain(self.top_view.points())
    }
}

/// Reads every site. Attributes go by name, so that one unusable value does not hide a site.
pub(crate) fn read_all<'m>(
    project: &Project<'m>,
    viewer: &mut Viewer<'_, 'm>,
    findings: &mut Findings<'_>,
) -> Vec<Site> {
    let (mut placements, mut budget) = (Placements::new(project.model), Budget::new());
    let read = |site| read(project, site, &mut placements, &mut budget, viewer, findings);
    project.model.instances_of(IfcSite::ID).map(read).collect()
}

fn read<'m>(
    project: &Project<'m>,
    site: AnyInstance<'m>,
    placements: &mut Placements<'_>,
    budget: &mut Budget,
    viewer: &mut Viewer<'_, 'm>,
    findings: &mut Findings<'_>,
) -> Site {
    let id = site.id();
    let frame = placements.frame(reflect::id(site, "ObjectPlacement"));
    match frame {
        Ok(_) => {}
        Err(Unplaced::Cycle) => {
            findings.error(Rule::SitePlacement, id, "its chain of placements runs in a circle");
        }
        Err(Unplaced::Unreadable(link)) => {
            let link = project.describe(link);
            let message = format!("is not located, since {link} is no usable local placement");
            findings.warning(Rule::NotEvaluated, id, message);
        }
    }
    let [latitude, longitude] = position(site, findings);
    let (property_sets, quantity_sets) = properties::read(project, id, findings);
    let address = reflect::id(site, "SiteAddress").map(Ref::<IfcPostalAddress>::from_id);
    let elevation = site.attribute("RefElevation").and_then(|value| value.as_f64());
    Site {
        id,
        global_id: reflect::text(site, "GlobalId"),
        name: reflect::text(site, "Name"),
        long_name: reflect::text(site, "LongName"),
        description: reflect::text(site, "Description"),
        composition: match site.attribute("CompositionType").and_then(|value| value.as_item()) {
            Some("COMPLEX") => Composition::Complex,
            Some("PARTIAL") => Composition::Partial,
            _ => Composition::Element,
        },
        land_title_number: reflect::text(site, "LandTitleNumber"),
        address: address.and_then(|it| project.model.get(it).ok()).map(|it| Address::new(&it)),
        latitude,
        longitude,
        elevation: elevation.map(|height| height * project.units.length().factor),
        origin: frame.ok().map(|frame| frame.origin),
        discrepancy: None,
        parent: project.tree.wholes(id).first().copied(),
        sites: parts::<IfcSite>(project, id, placements),
        buildings: parts::<IfcFacility>(project, id, placements),
        spaces: parts::<IfcSpace>(project, id, placements),
        elements: listed(project, project.tree.elements(id), placements),
        common: SiteCommon::find(&property_sets),
        land_registration: LandRegistration::find(&property_sets),
        base_quantities: SiteBaseQuantities::find(&quantity_sets),
        property_sets,
        quantity_sets,
        shape: shape::read(project, site, frame.ok(), budget, findings),
        top_view: viewer.site(site),
    }
}

fn position(site: AnyInstance<'_>, findings: &mut Findings<'_>) -> [Option<f64>; 2] {
    let angles = [("RefLatitude", 90.0), ("RefLongitude", 180.0)].map(|(attribute, limit)| {
        let angle = compound_angle(site, attribute)?;
        if let Some(fault) = angle::fault(&angle, limit) {
            findings.error(Rule::LatitudeLongitude, site.id(), format!("{attribute} {fault}"));
        }
        Some(angle)
    });
    if angles[0].is_some() != angles[1].is_some() {
        let message = "has only one of RefLatitude and RefLongitude";
        findings.warning(Rule::LatitudeLongitude, site.id(), message);
    }
    angles.map(|angle| angle::to_degrees(&angle?))
}

fn compound_angle(site: AnyInstance<'_>, attribute: &str) -> Option<IfcCompoundPlaneAngleMeasure> {
    let value = site.attribute(attribute).filter(|value| value.exists())?;
    let parts = value.elements().map(|part| part.as_i64());
    parts.collect::<Option<_>>().map(IfcCompoundPlaneAngleMeasure)
}

fn parts<T: Entity>(
    project: &Project<'_>,
    site: u64,
    placements: &mut Placements<'_>,
) -> Vec<Part> {
    let ids: Vec<_> =
        project.tree.parts(site).iter().copied().filter(|&id| project.is::<T>(id)).collect();
    listed(project, &ids, placements)
}

fn listed(project: &Project<'_>, ids: &[u64], placements: &mut Placements<'_>) -> Vec<Part> {
    let mut seen = HashSet::new();
    let parts =
        ids.iter().filter(|&&id| seen.insert(id)).filter_map(|&id| project.model.instance(id));
    let parts = parts.map(|part| {
        let placement = reflect::at(part, product::OBJECT_PLACEMENT).as_id();
        Part {
            id: part.id(),
            entity: part.entity_name().to_owned(),
            name: reflect::at(part, product::NAME).as_str().map(str::to_owned),
            origin: placement.and_then(|_| placements.frame(placement).ok()).map(|it| it.origin),
        }
    });
    parts.collect()
}
