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
//! the same data by name, under any [`schema`]. [`AnyModel::create`], [`AnyModel::set`],
//! [`AnyModel::delete`] and [`Copier`] change it by name.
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

// In layers, each of which uses only those before it. tests/layers.rs holds the crate to that.
mod data;
mod error;
mod layout;
mod parallel;
mod report;
pub mod schema;

mod notation;

mod store;

mod eval;

mod typed;

mod formats;
mod validate;

mod edit;
mod io;
mod macros;

pub use data::{Aggregate, Array, Bag, Binary, List, Logical, Number, Set, Text};
pub use edit::{Copier, Deletion, Input, ToInput};
pub use error::Error;
pub use io::{Format, ReadOptions};
pub use report::{Finding, FindingKind, Report, Severity, Verdict};
pub use store::{
    AnyEntity, AnyInstance, AnyModel, Bindings, Entity, Generic, Header, Is, Ref, Value, ValueKind,
};
pub use typed::{AggregateView, EnumerationExt, Instance, Model, OptionalTextExt, SelectExt, View};
pub use validate::{RuleTiming, Validator};

/// What generated code and the interpreter are written in. Programs have no need of it.
#[doc(hidden)]
pub mod support {
    #[cfg(feature = "serde")]
    pub use serde;

    pub use crate::data::{Array, Bag, Binary, List, Logical, Number, Set, Text};
    pub use crate::eval::*;
    pub use crate::notation::Lexer;
    pub use crate::schema::*;
    pub use crate::store::{
        AnyEntity, AnyInstance, AnyModel, Bindings, Entity, Field, Fields, Generic, Is, Linker,
        Ref, Select, Value, select,
    };
    pub use crate::typed::*;
    pub use crate::validate::GlobalRun;
    pub use crate::{
        __entity as entity, __enumeration as enumeration, __newtype as newtype, __select as select,
    };
}
