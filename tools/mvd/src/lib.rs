//! Checks and extracts IFC models with mvdXML views.
