//! A user's own rules, from `--rules`.

use std::path::PathBuf;

use anyhow::Context;
use expressgen_interpreter::Catalog;
use expressgen_runtime::schema::Schema;
use expressgen_schema::{IFC_SITE, Severity, Source, parse};

use super::{Shelf, Trouble};
use crate::output::printable_path;

/// The files of rules, and the built-in schemas with them.
pub struct Rules {
    files: Vec<Source>,
    /// Compiled code cannot take new rules, so these are loaded from their texts.
    built_in: Shelf,
}

impl Rules {
    /// `None` if there are no files.
    pub fn read(paths: &[PathBuf]) -> anyhow::Result<Option<Self>> {
        if paths.is_empty() {
            return Ok(None);
        }
        let read = |path: &PathBuf| Source::read(path).with_context(|| printable_path(path));
        let files = paths.iter().map(read).collect::<Result<Vec<_>, _>>()?;
        // A fault of syntax holds under any schema, so no model need be read to tell of it.
        let mut faults: Vec<_> = files.iter().flat_map(|file| parse(file).1).collect();
        faults.retain(|fault| fault.severity() == Severity::Error);
        if !faults.is_empty() {
            return Err(
                Trouble::with_diagnostics("the rules have errors".to_owned(), &faults).into()
            );
        }
        let mut catalog = Catalog::new();
        for (name, bytes) in expressgen_built_in::files() {
            catalog.add_text(name, Source::new(*name, bytes).text());
        }
        catalog.add_text("ifc_site.exp", IFC_SITE);
        let built_in = Shelf::of(catalog).with_rules(&files);
        Ok(Some(Self { files, built_in }))
    }

    pub fn files(&self) -> &[Source] {
        &self.files
    }

    /// A built-in schema with the rules. Any other has them from its shelf.
    pub fn added_to(&self, schema: &'static Schema) -> Result<&'static Schema, Trouble> {
        if !expressgen_built_in::schemas().into_iter().any(|it| std::ptr::eq(it, schema)) {
            return Ok(schema);
        }
        self.built_in.load(schema.name()).map_err(|mut trouble| {
            if let Some(whole) = schema.part_of() {
                let (part, how) = (schema.name(), super::how_to_get(&[whole.to_owned()]));
                trouble.details +=
                    &format!("\n\nhelp: {part} is only a part of {whole}; for all of it, {how}");
            }
            trouble
        })
    }
}
