//! Finding schemas: for a model, and by name.

mod finder;
mod rules;
mod shelf;
mod trouble;

use std::path::{Path, PathBuf};

use anyhow::bail;
use expressgen_runtime::schema::Edition;
use expressgen_store::{Official, Store};
pub use finder::Finder;
pub use rules::Rules;
pub use shelf::{Shelf, VARIABLE};
pub use trouble::{Trouble, how_to_get};

use crate::output::printable_path;

/// The schema files that arguments stand for. What is no path is the name of an installed schema,
/// which comes with all that it imports.
pub fn files(arguments: &[PathBuf]) -> anyhow::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for argument in arguments {
        match argument.to_str().filter(|_| !is_path(argument)) {
            None => files.push(argument.clone()),
            Some(name) => {
                let mut named = files_named(name)?;
                named.retain(|file| !files.contains(file));
                files.append(&mut named);
            }
        }
    }
    Ok(files)
}

fn files_named(name: &str) -> anyhow::Result<Vec<PathBuf>> {
    let (shelves, names) = (Shelf::installed()?, [declared_name(name).to_owned()]);
    for wanted in [Edition::Same, Edition::Variant] {
        for shelf in &shelves {
            if let Some(found) = shelf.find(&names, wanted)? {
                return Ok(shelf.files(found)?);
            }
        }
    }
    let name = printable_path(name.as_ref());
    bail!(
        "{name}: there is no such file, nor such a schema installed\nhelp: {}",
        how_to_get(&names)
    )
}

/// A schema's name has neither a dot nor a slash. A folder of models or of output may well be called
/// `IFC4`, and does not hide that schema.
fn is_path(choice: &Path) -> bool {
    let is_official = choice.to_str().and_then(Official::named).is_some();
    if is_official && choice.is_dir() {
        return !Store::at(choice).files().is_ok_and(|files| files.is_empty());
    }
    choice.exists() || choice.extension().is_some() || choice.components().count() > 1
}

/// `AUTOMOTIVE_DESIGN` for `AP214`, and so on.
pub fn declared_name(name: &str) -> &str {
    Official::named(name).map_or(name, |official| official.declares)
}
