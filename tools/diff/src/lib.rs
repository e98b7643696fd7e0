//! Lists the changes between two EXPRESS schemas.
