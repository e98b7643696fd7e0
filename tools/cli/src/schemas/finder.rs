//! Finds the schema for a model: `--schema`, built in, `EXPRESSGEN_SCHEMAS`, the store, and last the
//! embedded one.

use std::path::Path;

use anyhow::{bail, ensure};
use expressgen_runtime::AnyModel;
use expressgen_runtime::schema::{Edition, Schema};
use expressgen_schema::Source;

use super::{Shelf, Trouble, declared_name, is_path};
use crate::output::{printable, printable_path};

/// The editions that the embedded schema is known to read.
const READ_BY_EMBEDDED: [&str; 2] = ["IFC2X3", "IFC4"];
/// How many of a folder's schemas a message names.
const LISTED: usize = 8;

/// Where schemas come from. It loads each once, however many models need it.
pub enum Finder {
    /// The user has named the schema for every model.
    Forced(&'static Schema),
    /// The user has given schemas to pick from.
    Given(Shelf),
    /// Those that are built in, and then these in order.
    Installed(Vec<Shelf>),
    /// Only the embedded one.
    Embedded,
}

impl Finder {
    /// `choice` is what `--schema` says.
    pub fn new(choice: Option<&str>) -> anyhow::Result<Self> {
        Self::with_rules(choice, &[])
    }

    /// Each schema that is not built in gets a user's own `rules`.
    pub fn with_rules(choice: Option<&str>, rules: &[Source]) -> anyhow::Result<Self> {
        let Some(choice) = choice else { return Ok(Self::Installed(installed(rules)?)) };
        let path = Path::new(choice);
        if !is_path(path) {
            return Self::named(choice, rules);
        }
        let shelf = Shelf::at(path)?.with_rules(rules);
        let is_empty = shelf.catalog.schemas()?.is_empty();
        ensure!(!is_empty, "{}: the folder has no .exp file", printable_path(path));
        Ok(Self::Given(shelf))
    }

    fn named(name: &str, rules: &[Source]) -> anyhow::Result<Self> {
        let names = [declared_name(name).to_owned()];
        let is_embedded = embedded().edition_of(&names[0]) == Some(Edition::Same);
        // Its own name is the only way to ask for the embedded schema where the whole is installed.
        let whole = match name.eq_ignore_ascii_case(embedded().name()) {
            true => None,
            false => closest_installed(&installed(rules)?, &names)?,
        };
        let schema = whole.or(is_embedded.then(embedded));
        Ok(Self::Forced(schema.ok_or_else(|| Trouble::missing(&names))?))
    }

    pub fn embedded(is_forced: bool) -> Self {
        if is_forced { Self::Forced(embedded()) } else { Self::Embedded }
    }

    /// Whether a model is read even if it names an unrelated schema.
    pub fn is_forced(&self) -> bool {
        matches!(self, Self::Forced(_) | Self::Given(_))
    }

    /// The schemas to choose from for a file whose `FILE_SCHEMA` has these entries.
    pub fn find(&self, names: &[String]) -> anyhow::Result<Vec<&'static Schema>> {
        match self {
            Self::Forced(schema) => Ok(vec![schema]),
            Self::Given(shelf) => Ok(vec![among_given(shelf, names)?]),
            Self::Embedded
                if names.is_empty() || names.iter().any(|it| is_read_by_embedded(it)) =>
            {
                Ok(vec![embedded()])
            }
            Self::Embedded => bail!(
                "this command reads IFC2X3, IFC4 and IFC4X3, and the file is {}",
                printable(&names[0])
            ),
            Self::Installed(_) if names.is_empty() => Ok(expressgen_built_in::schemas()),
            Self::Installed(shelves) => {
                let whole = closest_installed(shelves, names)?;
                let fallback = || names.iter().any(|name| is_read_by_embedded(name)).then(embedded);
                Ok(vec![whole.or_else(fallback).ok_or_else(|| Trouble::missing(names))?])
            }
        }
    }

    /// Refuses a model that has turned out to name no schema, where one had to be picked.
    pub fn confirm(&self, model: &AnyModel) -> Result<(), Trouble> {
        match self {
            Self::Given(shelf) if std::ptr::eq(model.schema(), embedded()) => {
                Err(no_pick("no schema", &shelf.catalog.roots()?))
            }
            _ => Ok(()),
        }
    }
}

fn installed(rules: &[Source]) -> anyhow::Result<Vec<Shelf>> {
    Ok(Shelf::installed()?.into_iter().map(|shelf| shelf.with_rules(rules)).collect())
}

fn embedded() -> &'static Schema {
    &expressgen_ifc_site::SCHEMA
}

/// Under another edition nothing is an error, so only those that were tried are read.
fn is_read_by_embedded(name: &str) -> bool {
    let is_variant = |edition: Option<Edition>| edition.is_some_and(|it| it <= Edition::Variant);
    is_variant(embedded().edition_of(name))
        || READ_BY_EMBEDDED.iter().any(|known| is_variant(Edition::between(known, name)))
}

/// The whole schema that has one of `names`, or else is a variant of one.
fn closest_installed(
    shelves: &[Shelf],
    names: &[String],
) -> Result<Option<&'static Schema>, Trouble> {
    for wanted in [Edition::Same, Edition::Variant] {
        let fits = |schema: &&Schema| {
            !std::ptr::eq(*schema, embedded())
                && names.iter().any(|name| schema.edition_of(name) == Some(wanted))
        };
        if let Some(schema) = expressgen_built_in::schemas().into_iter().find(fits) {
            return Ok(Some(schema));
        }
        for shelf in shelves {
            if let Some(name) = shelf.find(names, wanted)? {
                return shelf.load(name).map(Some);
            }
        }
    }
    Ok(None)
}

fn among_given(shelf: &Shelf, names: &[String]) -> Result<&'static Schema, Trouble> {
    for wanted in [Edition::Same, Edition::Variant] {
        if let Some(name) = shelf.find(names, wanted)? {
            return shelf.load(name);
        }
    }
    match (&shelf.catalog.roots()?[..], names.first()) {
        ([only], _) => shelf.load(only),
        // ifcXML names its edition by a namespace, which the embedded schema knows, and then asks
        // again. `confirm` catches the files that do not.
        (_, None) => Ok(embedded()),
        (roots, Some(name)) => Err(no_pick(name, roots)),
    }
}

fn no_pick(named: &str, roots: &[&str]) -> Trouble {
    let mut listed = roots[..roots.len().min(LISTED)].join(", ");
    if roots.len() > LISTED {
        listed += &format!(" and {} more", roots.len() - LISTED);
    }
    let summary = printable(&format!("the file names {named}, and --schema has {listed}"));
    Trouble::with_help(summary, "to read it with one of them, give --schema that one's file")
}
