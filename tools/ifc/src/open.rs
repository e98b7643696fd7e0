//! Opening a model with the installed schema of its edition.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::{env, fmt, fs};

use expressgen_interpreter::Catalog;
use expressgen_runtime::schema::{Edition, Schema};
use expressgen_runtime::{AnyModel, ReadOptions};
use expressgen_store::{Store, cache_folder, sha256};

use crate::Error;

/// Reads a model of any edition, as Part 21, ifcXML or JSON, zipped or not, with its [`schema`].
///
/// If that is not installed, the embedded part of IFC 4.3 serves a model that needs no more.
///
/// # Errors
/// If the file cannot be read, or its schema is not installed.
pub fn open(path: impl AsRef<Path>) -> Result<AnyModel, Error> {
    open_with(path, &ReadOptions::new())
}

/// As [`open`], with options such as [`ReadOptions::keep_layout`].
///
/// # Errors
/// As for [`open`].
pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<AnyModel, Error> {
    let (path, embedded) = (path.as_ref(), &expressgen_ifc_site::SCHEMA);
    let find = |names: &[String]| {
        let is_embedded = |name: &String| is_variant(embedded.edition_of(name));
        match installed(names)? {
            Some(schema) => Ok(vec![schema]),
            // ifcXML first names its edition by a namespace, which the embedded schema knows.
            None if names.is_empty() || names.iter().any(is_embedded) => Ok(vec![embedded]),
            None => Err(not_installed(&names[0])),
        }
    };
    let model = match File::open(path) {
        Ok(file) => options.read_with(file, find)?,
        // For the runtime's error, which names the file.
        Err(_) => options.open(path, &[])?,
    };
    if std::ptr::eq(model.schema(), embedded) && model.instances().any(|it| !it.is_checked()) {
        return Err(match model.header().schemas.first() {
            Some(name) => not_installed(name),
            None => trouble("the file names no schema"),
        });
    }
    Ok(model)
}

/// The schema of an edition, such as `IFC4`, from where the `expressgen` command looks: the folder
/// that `EXPRESSGEN_SCHEMAS` names, and then the user's store.
///
/// # Errors
/// If it is in neither, or has errors.
pub fn schema(name: &str) -> Result<&'static Schema, Error> {
    installed(&[name.to_owned()])?.ok_or_else(|| not_installed(name))
}

fn is_variant(edition: Option<Edition>) -> bool {
    edition.is_some_and(|edition| edition <= Edition::Variant)
}

fn installed(names: &[String]) -> Result<Option<&'static Schema>, Error> {
    let own = env::var_os("EXPRESSGEN_SCHEMAS").filter(|folder| !folder.is_empty());
    let store = Store::of_user().map(|it| it.folder().to_owned()).filter(|it| it.exists());
    let mut catalogs = Vec::new();
    for folder in own.map(PathBuf::from).into_iter().chain(store) {
        let mut catalog = cache_folder().into_iter().fold(Catalog::new(), Catalog::with_cache);
        catalog.add(folder).map_err(trouble)?;
        catalogs.push(catalog);
    }
    for wanted in [Edition::Same, Edition::Variant] {
        for (catalog, name) in
            catalogs.iter().flat_map(|it| names.iter().map(move |name| (it, name)))
        {
            if let Some((name, _)) =
                catalog.closest(name).map_err(trouble)?.filter(|it| it.1 == wanted)
            {
                return load(catalog, name).map(Some);
            }
        }
    }
    Ok(None)
}

/// Does not guess between two texts of one name.
fn load(catalog: &Catalog, name: &str) -> Result<&'static Schema, Error> {
    let mut all = catalog.schemas().map_err(trouble)?;
    all.retain(|(other, _)| other.eq_ignore_ascii_case(name));
    let hash = |path: &Path| fs::read(path).ok().map(|bytes| sha256(&bytes));
    match all.windows(2).find(|pair| hash(pair[0].1) != hash(pair[1].1)) {
        Some([one, other]) => {
            Err(trouble(format!("both {:?} and {:?} declare {name}", one.1, other.1)))
        }
        _ => catalog.load(name).map_err(trouble),
    }
}

fn trouble(message: impl fmt::Display) -> Error {
    Error::Schema { message: message.to_string() }
}

fn not_installed(name: &str) -> Error {
    trouble(format!(
        "the schema {name:?} is not installed; for IFC, run `expressgen schemas fetch ifc`"
    ))
}
