//! Builds a georeferenced site from nothing, validates it and saves it.
//!
//! `cargo run --example build_site -- site.ifc`

use std::error::Error;

use expressgen_ifc_site::*;

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: build_site OUT")?;
    let mut model = Model::new();
    model.header_mut().description = vec!["ViewDefinition [ReferenceView]".into()];

    let metre = model.insert(IfcSIUnit::new(IfcUnitEnum::Lengthunit, IfcSIUnitName::Metre))?;
    let units = model.insert(IfcUnitAssignment::new([metre]))?;
    let origin = model.insert(IfcCartesianPoint::new([0.0, 0.0, 0.0]))?;
    let axes = model.insert(IfcAxis2Placement3D::new(origin.upcast()))?;
    let context = model.insert(IfcGeometricRepresentationContext {
        context_type: Some("Model".into()),
        ..IfcGeometricRepresentationContext::new(3, axes.into())
    })?;
    let project = model.insert(IfcProject {
        name: Some("Meadow".into()),
        representation_contexts: Some([context.upcast()].into()),
        units_in_context: Some(units),
        ..IfcProject::new("0Zr8dX3u95nQ1kT7pLw2Ba")
    })?;

    let crs = model.insert(IfcProjectedCRS {
        name: Some("EPSG:25832".into()),
        map_unit: Some(metre.upcast()),
        ..IfcProjectedCRS::new()
    })?;
    model.insert(IfcMapConversion::new(
        context.into(),
        crs.upcast(),
        552_400.0,
        5_628_300.0,
        286.5,
    ))?;

    let placement = model.insert(IfcLocalPlacement::new(axes.into()))?;
    let site = model.insert(IfcSite {
        name: Some("Lower Meadow".into()),
        object_placement: Some(placement.upcast()),
        ref_latitude: Some(IfcCompoundPlaneAngleMeasure::try_new([50, 48, 14, 631_000])?),
        ref_longitude: Some(IfcCompoundPlaneAngleMeasure::try_new([9, 44, 37, 99_000])?),
        ref_elevation: Some(286.5.into()),
        ..IfcSite::new("1Mh4cV0s72fR9jU6oKx3Cd")
    })?;
    model.insert(IfcRelAggregates::new(
        "2Nk5bW1t83gS0iV5nJy4De",
        project.upcast(),
        [site.upcast()],
    ))?;

    let report = model.validate();
    println!("{report}");
    if !report.is_valid() {
        return Err("the model is not valid".into());
    }
    model.save(path)?;
    Ok(())
}
