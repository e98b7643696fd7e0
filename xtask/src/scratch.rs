//! Workspaces below target/ that stand in for a user's, with cargo's default profiles.

use std::path::{Path, PathBuf};
use std::process::Command;

use expressgen_codegen::Generated;

use crate::{cargo, files};

pub struct Workspace {
    folder: PathBuf,
    members: Vec<String>,
}

/// The line of a manifest that depends on `expressgen-{folder}` in this checkout.
pub fn dependency(folder: &str) -> String {
    dependency_in(crate::root(), folder)
}

pub fn dependency_in(checkout: &Path, folder: &str) -> String {
    let path = serde_json::Value::from(checkout.join(folder).to_string_lossy());
    format!("expressgen-{folder} = {{ path = {path} }}\n")
}

/// A `src/lib.rs` that keeps each set of bindings in a private module and only validates with it.
pub fn library<'a>(schemas: impl IntoIterator<Item = &'a str>) -> String {
    let module = |(number, schema)| {
        let file = format!("generated/{schema}.rs");
        format!(
            "mod schema{number} {{ include!({file:?}); }}\n\
             pub fn is_valid{number}(file: &[u8]) -> bool {{ \
             schema{number}::Model::read(file).is_ok_and(|it| it.validate().is_valid()) }}\n"
        )
    };
    schemas.into_iter().enumerate().map(module).collect()
}

impl Workspace {
    pub fn new(name: &str) -> anyhow::Result<Self> {
        let folder = cargo::target_dir().join("scratch").join(name);
        // With the checkout's versions, dependencies need no new resolution or download.
        let lock = files::read(&crate::root().join("Cargo.lock"))?;
        files::write_if_changed(&folder.join("Cargo.lock"), lock)?;
        Ok(Self { folder, members: Vec::new() })
    }

    /// Adds a package whose manifest ends in `tables`.
    pub fn add(&mut self, package: &str, tables: &str) -> anyhow::Result<()> {
        let head = format!("[package]\nname = {package:?}\nedition = \"2024\"\npublish = false");
        self.write(package, "Cargo.toml", &format!("{head}\n\n{tables}"))?;
        self.members.push(package.to_owned());
        let manifest = format!("[workspace]\nresolver = \"3\"\nmembers = {:?}\n", self.members);
        files::write_if_changed(&self.folder.join("Cargo.toml"), manifest)
    }

    /// Adds a package with the generated files, and returns its [`library`].
    pub fn add_bindings(&mut self, package: &str, generated: &Generated) -> anyhow::Result<String> {
        self.add(package, &format!("[dependencies]\n{}", dependency("runtime")))?;
        generated.write(self.bindings_folder(package))?;
        Ok(library(generated.rule_counts().iter().map(|bindings| &*bindings.schema)))
    }

    pub fn bindings_folder(&self, package: &str) -> PathBuf {
        self.folder.join(package).join("src/generated")
    }

    pub fn write(&self, package: &str, file: &str, text: &str) -> anyhow::Result<()> {
        files::write_if_changed(&self.folder.join(package).join(file), text)
    }

    pub fn cargo(&self, subcommand: &str) -> Command {
        cargo::cargo(&self.folder, subcommand)
    }
}
