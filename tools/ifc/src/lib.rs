//! What IFC means beyond its schema: property sets, units, the spatial tree, GlobalIds and whole
//! elements. It works on any edition, with generated bindings or with a loaded schema.
//!
//! ```
//! use expressgen_ifc as ifc;
//!
//! // Or any edition, by ifc::open(path).
//! let mut model = expressgen_ifc_site::Model::open("../../samples/site.ifc")?;
//! let site = ifc::by_global_id(&model, "1YJDHhWj5Ashs2LqTP$boB")?;
//! let area = ifc::property(site, "Pset_SiteCommon", "TotalArea")?.ok_or("no area")?;
//! let area = ifc::Units::new(&model).to_si(&area)?;
//! assert_eq!(format!("{} {}", area.value, area.unit), "4478 m2");
//!
//! let site = site.id();
//! ifc::set_property(&mut model, site, "Pset_SiteCommon", "TotalArea", 4500.0)?;
//! assert!(model.validate().is_valid());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! What reads takes an [`AnyInstance`](expressgen_runtime::AnyInstance), and what changes a model
//! takes the instance's id.
//!
//! | Feature | Adds |
//! |---|---|
//! | `open` (default) | `open`, `open_with` and `schema`, which load the installed schema of an edition |
//! | `serde` | `Serialize` for [`PropertyValue`] |

mod elements;
mod error;
#[doc(hidden)]
mod frame;
mod global_id;
#[cfg(feature = "open")]
mod open;
mod project;
mod properties;
mod record;
#[doc(hidden)]
mod reflect;
mod spatial;
mod units;

pub use elements::{delete, extract};
pub use error::Error;
pub use global_id::{by_global_id, new_global_id};
#[cfg(feature = "open")]
pub use open::{open, open_with, schema};
pub use project::{NewProject, add_extrusion, add_product, new_project};
pub use properties::{
    NewValue, Property, PropertySet, PropertyValue, property, property_sets, remove_property,
    set_property, set_quantity, type_of,
};
pub use spatial::{Node, SpatialTree};
pub use units::{SiValue, Unit, Units};

/// What expressgen-site shares with this crate. Programs have no need of it.
#[doc(hidden)]
pub mod support {
    pub use crate::properties::read_members;
    pub use crate::units::{Multiple, assigned_units, unit_kind};

    pub mod frame {
        pub use crate::frame::*;
    }

    pub mod reflect {
        pub use crate::reflect::{Links, at, id, ids, ids_in, product, text};
    }
}
