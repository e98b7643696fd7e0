//! The bindings of the schemas in cases/, compiled as a user's crate compiles them.

include!(concat!(env!("OUT_DIR"), "/cases.rs"));
