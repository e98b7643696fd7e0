//! Keeps EXPRESS schemas in the user's data folder, and downloads the official IFC and STEP ones.
//! This is the library behind `expressgen schemas`.
//!
//! ```
//! use expressgen_store::{SchemaFile, Store};
//!
//! # let folder = tempfile::tempdir()?;
//! let store = Store::at(folder.path()); // or Store::of_user()
//! store.add(&SchemaFile::new("draft.exp", b"SCHEMA shapes; END_SCHEMA;".to_vec()))?;
//! assert_eq!(store.files()?[0].names(), ["shapes"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A store is a plain folder of `.exp` files, which `expressgen_interpreter::Catalog` can load.

mod download;
mod error;
mod file;
mod folders;
mod official;
mod store;

pub use download::Downloader;
pub use error::Error;
pub use file::{SchemaFile, sha256};
pub use folders::{CACHE_VARIABLE, cache_folder};
pub use official::Official;
pub use store::{Added, Store};
