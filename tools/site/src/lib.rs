//! Where an IFC model is, and whether that is right: sites and georeferencing in IFC2X3, IFC4 and
//! IFC4X3, on the bindings of [`expressgen_ifc_site`].
//!
//! ```
//! use expressgen_ifc_site::Model;
//! use expressgen_site::SiteReport;
//!
//! let file = "ISO-10303-21; HEADER; FILE_SCHEMA(('IFC4X3_ADD2')); ENDSEC; DATA;
//!     #1=IFCPROJECT('0000000000000000000001',$,'Orchard',$,$,$,$,(#4),#6);
//!     #2=IFCCARTESIANPOINT((0.,0.,0.));
//!     #3=IFCAXIS2PLACEMENT3D(#2,$,$);
//!     #4=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#3,$);
//!     #5=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
//!     #6=IFCUNITASSIGNMENT((#5));
//!     #7=IFCSITE('0000000000000000000007',$,'Yard',$,$,$,$,$,$,$,$,$,$,$);
//!     #8=IFCRELAGGREGATES('0000000000000000000008',$,$,$,#1,(#7));
//!     #9=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,#5);
//!     #10=IFCMAPCONVERSION(#4,#9,499990.,5400000.,300.,$,$,$);
//!     ENDSEC; END-ISO-10303-21;";
//! let report = SiteReport::new(&Model::read(file.as_bytes())?);
//! assert!(report.is_valid());
//! assert_eq!(report.sites[0].name.as_deref(), Some("Yard"));
//!
//! let georeference = report.georeference.unwrap();
//! assert_eq!(georeference.project_to_map([10.0, 0.0, 2.0])?, [500_000.0, 5_400_000.0, 302.0]);
//! let [longitude, latitude, _] = georeference.project_to_wgs84([10.0, 0.0, 2.0])?;
//! assert_eq!(format!("{longitude:.4} {latitude:.4}"), "9.0000 48.7530");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Start at [`SiteReport`]. It and its parts implement `serde::Serialize`.
//!
//! Reference systems come from the [EPSG Dataset](https://epsg.org), which IOGP owns. Its
//! [terms of use](https://epsg.org/terms-of-use.html) apply to that data.

mod angle;
mod finding;
mod geodesy;
mod geojson;
mod georeference;
mod placement;
mod plan;
mod project;
mod properties;
mod report;
mod shape;
mod site;
mod standard_sets;
mod structure;
mod units;

pub use angle::{from_degrees, to_degrees};
pub use expressgen_ifc::PropertyValue;
use expressgen_ifc::support::reflect;
pub use finding::{Finding, Rule};
pub use geodesy::DatumShift;
pub use georeference::{ConversionError, Crs, Georeference, Method};
pub use properties::{Property, PropertySet};
pub use report::SiteReport;
pub use shape::{Polygon, Representation, Shape};
pub use site::{Address, Composition, Part, Site};
pub use standard_sets::{LandRegistration, SiteBaseQuantities, SiteCommon};
pub use units::Unit;

/// Three coordinates, of which the last is the height.
pub type Point = [f64; 3];
