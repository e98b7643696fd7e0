//! The schemas that the `expressgen` command reads models with.
//!
//! The build script compiles every `.exp` in the folder that `EXPRESSGEN_SCHEMAS` names, by default
//! the checkout's `official-schemas/`. They are a crate of their own so that a change to the
//! command does not compile them again.

use expressgen_runtime::schema::Schema;

include!(concat!(env!("OUT_DIR"), "/built-in.rs"));

/// The schemas from the folder, and last the embedded one.
pub fn schemas() -> Vec<&'static Schema> {
    FROM_FOLDER.iter().copied().chain([&expressgen_ifc_site::SCHEMA]).collect()
}

/// The name and content of each file of the folder. A user's rules are checked against these.
pub fn files() -> &'static [(&'static str, &'static [u8])] {
    FILES
}
