//! A user's own rules, in files beside the schema.

use std::path::Path;

use expressgen_schema::Source;

use crate::{Catalog, Error};

impl Catalog {
    /// Adds a file of your own rules to every schema that is loaded from now on. Validation then
    /// evaluates them with the schema's.
    ///
    /// The file is EXPRESS: global rules, functions and constants, and entities of the schema that
    /// are restated with only the `WHERE` and `UNIQUE` rules to add. Any fault in it is an error of
    /// [`load`](Self::load).
    ///
    /// # Errors
    /// If the file cannot be read.
    pub fn add_rules(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let source =
            Source::read(path).map_err(|source| Error::Io { path: path.into(), source })?;
        self.add_rules_source(source);
        Ok(())
    }

    /// As [`add_rules`](Self::add_rules), for rules that are in memory. Messages call them `name`.
    ///
    /// ```
    /// let mut catalog = expressgen_interpreter::Catalog::new();
    /// catalog.add_text("shapes.exp", "SCHEMA shapes; ENTITY circle; radius : REAL; END_ENTITY; END_SCHEMA;");
    /// catalog.add_rules_text("ours.exp", "ENTITY circle; WHERE small : radius < 10; END_ENTITY;");
    /// assert_eq!(Vec::from_iter(catalog.load("shapes")?.rule_names()), ["circle.small"]);
    /// # Ok::<(), expressgen_interpreter::Error>(())
    /// ```
    pub fn add_rules_text(&mut self, name: &str, text: &str) {
        self.add_rules_source(Source::new(name, text.as_bytes()));
    }
}
