//! What the bindings that `expressgen-codegen` generates run on: typed storage, ISO 10303-21
//! reading and writing, and validation.
//!
//! ```
//! // With a build script: mod ifc { expressgen_runtime::include_schema!("ifc4x3_add2"); }
//! use expressgen_ifc_site as ifc;
//!
//! let model = ifc::Model::open("../samples/site.ifc")?;
//! for site in model.all::<ifc::IfcSite>() {
//!     println!("{:?} {:?}", site.name, site.ref_latitude);
//! }
//! assert!(model.validate().is_valid());
//! # Ok::<(), expressgen_runtime::Error>(())
//! ```
//!
//! [`Model`] and [`Instance`] give typed access. [`AnyModel`], [`AnyInstance`] and [`Value`] give
//! the same data by name, under any [`schema`].
//!
//! | Feature | Adds |
//! |---|---|
//! | `json` | Models as JSON |
//! | `parallel` | Reading and validating large models on rayon's thread pool |
//! | `serde` | `Serialize` for findings, and what bindings with serde support need |
//! | `xml` | Models as XML by ISO 10303-28, such as ifcXML |
//! | `zip` | Zipped models, such as `.ifczip` |
//!
//! This crate knows nothing of EXPRESS syntax or of IFC.

mod data;
mod error;
mod express;
mod io;
#[cfg(feature = "json")]
mod json;
mod macros;
mod model;
mod parallel;
mod part21;
mod report;
pub mod schema;
mod validate;
mod value;
#[cfg(feature = "xml")]
mod xml;

pub use data::{
    Aggregate, AnyEntity, Array, Bag, Binary, Generic, List, Logical, Number, Ref, Set, Text,
};
pub use error::Error;
pub use io::{Format, ReadOptions};
pub use model::{AnyInstance, AnyModel, Bindings, Entity, Header, Instance, Is, Model};
pub use report::{Finding, FindingKind, Report, Severity};
pub use value::{Value, ValueKind};

/// What generated code is written in. Programs have no need of it.
#[doc(hidden)]
pub mod support {
    #[cfg(feature = "serde")]
    pub use serde;

    pub use crate::data::{
        Array, Bag, Binary, Enumeration, Field, Generic, List, Logical, Number, Ref, Select, Set,
        Text, select,
    };
    pub use crate::express::*;
    pub use crate::model::{Fields, Linker};
    pub use crate::part21::Lexer;
    pub use crate::schema::*;
    pub use crate::validate::GlobalRun;
    pub use crate::{
        __entity as entity, __enumeration as enumeration, __newtype as newtype, __select as select,
    };
    pub use crate::{
        AnyEntity, AnyInstance, AnyModel, Bindings, Entity, Instance, Is, Model, Value,
    };
}
