//! Sites and georeferencing in IFC models.
