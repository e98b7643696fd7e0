//! Parses EXPRESS (ISO 10303-11) and resolves it to a [`model::Schema`].

pub mod model;
