//! Writes a static documentation site for an EXPRESS schema.
