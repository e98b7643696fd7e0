//! The files of a new crate.

use std::collections::HashSet;

use expressgen_codegen::Generated;

use super::outline::{outline, public_types};
use super::source::Source;

/// How many types the snapshot spells out at first.
const SHOWN_TYPES: usize = 5;

pub struct SchemaFile {
    pub name: String,
    pub contents: Vec<u8>,
}

impl SchemaFile {
    pub fn embedded() -> Self {
        Self { name: "ifc_site.exp".to_owned(), contents: expressgen_schema::IFC_SITE.into() }
    }
}

pub struct Project<'a> {
    pub name: &'a str,
    pub source: Source,
    pub schemas: Vec<SchemaFile>,
    pub generated: Generated,
    pub is_embedded: bool,
}

impl Project<'_> {
    /// What to try the program on.
    pub fn model(&self) -> &'static str {
        if self.is_embedded { "sample.ifc" } else { "MODEL" }
    }

    /// Each with its path in the crate.
    pub fn files(&self) -> Vec<(String, Vec<u8>)> {
        let (schema_paths, (library, open)) = (self.schema_paths(), self.bindings());
        let calls = schema_paths.iter().map(|path| format!(".schema({path:?})"));
        let calls: Vec<_> = calls.chain([".build()".to_owned()]).collect();
        let (shown, snapshot) = self.snapshot();
        let values = [
            ("name", self.name.to_owned()),
            ("model", self.model().to_owned()),
            ("rust_version", env!("CARGO_PKG_RUST_VERSION").to_owned()),
            ("runtime", self.source.dependency("runtime", &["json", "zip"])),
            ("codegen", self.source.dependency("codegen", &[])),
            ("patches", self.source.patches()),
            ("calls", calls.join("\n        ")),
            ("library", library),
            ("open", open),
            ("shown", shown.iter().map(|name| format!("    {name:?},\n")).collect()),
        ];
        let texts = [
            (".gitignore", "/target\n*.snap.new\n".to_owned()),
            ("Cargo.toml", filled(include_str!("template/Cargo.toml.in"), &values)),
            ("README.md", filled(include_str!("template/README.md.in"), &values)),
            ("build.rs", filled(include_str!("template/build.rs.in"), &values)),
            ("src/lib.rs", filled(include_str!("template/lib.rs.in"), &values)),
            ("src/main.rs", filled(include_str!("template/main.rs.in"), &values)),
            ("tests/snapshot.rs", filled(include_str!("template/snapshot.rs.in"), &values)),
            ("tests/outline/mod.rs", include_str!("template/outline.rs").to_owned()),
            ("tests/snapshots/snapshot__public_types.snap", snapshot),
        ];
        let sample = ("sample.ifc", include_str!("template/sample.ifc").to_owned());
        let texts = texts.into_iter().chain(self.is_embedded.then_some(sample));
        let schemas =
            schema_paths.into_iter().zip(self.schemas.iter().map(|it| it.contents.clone()));
        texts.map(|(path, text)| (path.to_owned(), text.into_bytes())).chain(schemas).collect()
    }

    /// A file keeps its name, since a schema without a `SCHEMA` line is named after it.
    fn schema_paths(&self) -> Vec<String> {
        let mut taken = HashSet::new();
        let path =
            |(number, file): (usize, &SchemaFile)| match taken.insert(file.name.to_lowercase()) {
                true => format!("schemas/{}", file.name),
                false => format!("schemas/{}/{}", number + 1, file.name),
            };
        self.schemas.iter().enumerate().map(path).collect()
    }

    /// The items of lib.rs, and the expression that opens the model at `path`.
    fn bindings(&self) -> (String, String) {
        let include = |name: &str| format!("expressgen_runtime::include_schema!({name:?});");
        let all = self.generated.rule_counts();
        if let [only] = all {
            return (include(&only.schema), "bindings::Model::open(path)".to_owned());
        }
        // The suffix keeps a schema's name from being a Rust keyword.
        let names = || all.iter().map(|bindings| bindings.schema.as_str());
        let modules =
            names().map(|it| format!("pub mod {it}_types {{\n    {}\n}}\n\n", include(it)));
        let list = names().map(|name| format!("    &{name}_types::SCHEMA,\n"));
        let library = format!(
            "{}/// A model is read with the one that its header names.\n\
             pub static SCHEMAS: &[&expressgen_runtime::schema::Schema] = &[\n{}];",
            modules.collect::<String>(),
            list.collect::<String>()
        );
        (library, "expressgen_runtime::ReadOptions::new().open(path, bindings::SCHEMAS)".to_owned())
    }

    /// The types to spell out, and the snapshot as insta stores it.
    fn snapshot(&self) -> (Vec<String>, String) {
        let types = public_types(self.generated.files().map(|(_, code)| code));
        let with_fields = types.iter().filter(|(_, text)| text.contains(": "));
        let mut shown: Vec<_> = match self.is_embedded {
            true => vec!["IfcGeographicCRS", "IfcSite"],
            false => with_fields.take(SHOWN_TYPES).map(|(name, _)| name.as_str()).collect(),
        };
        shown.dedup();
        let header = "---\nsource: tests/snapshot.rs\nexpression: outline\n---\n";
        let snapshot = format!("{header}{}", outline(&types, &shown));
        (shown.into_iter().map(str::to_owned).collect(), snapshot)
    }
}

/// Replaces each `@key@` in one pass, so that a value is never taken for a key.
fn filled(template: &str, values: &[(&str, String)]) -> String {
    let value =
        |key| values.iter().find(|(known, _)| *known == key).map_or(key, |(_, it)| it.as_str());
    let pieces = template.split('@').enumerate();
    pieces.map(|(number, piece)| if number % 2 == 1 { value(piece) } else { piece }).collect()
}
