//! Bindings for the site and georeferencing part of IFC 4.3, generated from `ifc_site.exp`.
//!
//! They read any IFC2X3, IFC4 or IFC4X3 file. Instances of other entities are kept, unchecked.
//!
//! ```
//! use expressgen_ifc_site::prelude::*;
//! use expressgen_ifc_site::{IfcRoot, IfcSite, Model};
//!
//! let file = "ISO-10303-21; HEADER; FILE_SCHEMA(('IFC4X3_ADD2')); ENDSEC; DATA;
//!     #1=IFCPROJECT('0000000000000000000001',$,'Orchard',$,$,$,$,$,$);
//!     #2=IFCSITE('0000000000000000000002',$,'Yard',$,$,$,$,$,$,(48,30,0),(9,15,0),$,$,$);
//!     #3=IFCRELAGGREGATES('0000000000000000000003',$,$,$,#1,(#2));
//!     ENDSEC; END-ISO-10303-21;";
//! let model = Model::read(file.as_bytes())?;
//! assert!(model.validate().is_valid());
//! assert_eq!(model.views::<IfcRoot>().count(), 3);
//!
//! let site = model.all::<IfcSite>().next().unwrap();
//! assert_eq!(site.name.as_str(), Some("Yard"));
//! let parent = model.get(site.decomposes()[0])?.relating_object;
//! assert_eq!(model.view(parent)?.get(|it| &it.name), Some("Orchard"));
//! assert_eq!(IfcRoot::by_global_id(&model, "0000000000000000000001")?, parent.upcast());
//! # Ok::<(), expressgen_runtime::Error>(())
//! ```
//!
//! Start at [`IfcSite`], [`IfcProject`], [`IfcGeographicCRS`] or [`IfcMapConversion`].

// `cargo xtask codegen` writes everything here but this file.
include!("ifc_site.rs");
