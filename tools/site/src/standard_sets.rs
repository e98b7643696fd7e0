//! The property and quantity sets that IFC defines for sites, with types and in SI units.

use serde::Serialize;

use crate::{PropertySet, PropertyValue};

/// `Pset_SiteCommon`. A property that is missing or of the wrong type is `None`.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SiteCommon {
    /// What the project calls this kind of site.
    pub reference: Option<String>,
    /// The area that may be built on, in square metres.
    pub buildable_area: Option<f64>,
    /// The share of the site that buildings may cover.
    pub site_coverage_ratio: Option<f64>,
    /// The floor area that is allowed for each unit of site area.
    pub floor_area_ratio: Option<f64>,
    /// How high buildings may be, in metres.
    pub building_height_limit: Option<f64>,
    /// The planned area, in square metres.
    pub total_area: Option<f64>,
}

impl SiteCommon {
    pub(crate) fn find(sets: &[PropertySet]) -> Option<Self> {
        PropertySet::named(sets, "Pset_SiteCommon").map(|set| Self {
            reference: set.text("Reference"),
            buildable_area: set.measure("BuildableArea"),
            site_coverage_ratio: set.measure("SiteCoverageRatio"),
            floor_area_ratio: set.measure("FloorAreaRatio"),
            building_height_limit: set.measure("BuildingHeightLimit"),
            total_area: set.measure("TotalArea"),
        })
    }
}

/// `Pset_LandRegistration`. A property that is missing or of the wrong type is `None`.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LandRegistration {
    /// The number that the register gives the parcel.
    pub land_id: Option<String>,
    /// Whether that number is final.
    pub is_permanent_id: Option<bool>,
    /// The number that the register gives the title.
    pub land_title_id: Option<String>,
}

impl LandRegistration {
    pub(crate) fn find(sets: &[PropertySet]) -> Option<Self> {
        let set = PropertySet::named(sets, "Pset_LandRegistration")?;
        let is_permanent_id = match set.get("IsPermanentID").map(|property| &property.value) {
            Some(&PropertyValue::Boolean(truth)) => Some(truth),
            _ => None,
        };
        let (land_id, land_title_id) = (set.text("LandID"), set.text("LandTitleID"));
        Some(Self { land_id, is_permanent_id, land_title_id })
    }
}

/// `Qto_SiteBaseQuantities`, or `BaseQuantities` as IFC2X3 files call it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SiteBaseQuantities {
    /// The length of the boundary in plan, in metres.
    pub gross_perimeter: Option<f64>,
    /// The area in plan, in square metres.
    pub gross_area: Option<f64>,
}

impl SiteBaseQuantities {
    pub(crate) fn find(sets: &[PropertySet]) -> Option<Self> {
        let names = ["Qto_SiteBaseQuantities", "BaseQuantities"];
        names.into_iter().find_map(|name| PropertySet::named(sets, name)).map(|set| Self {
            gross_perimeter: set.measure("GrossPerimeter"),
            gross_area: set.measure("GrossArea"),
        })
    }
}
