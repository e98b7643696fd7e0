//! The options of the generator, and the ways to run it.

mod pipeline;

use std::collections::BTreeMap;
use std::env;
use std::path::{Path, PathBuf};

use expressgen_schema::lower::xml::Mapping;
use expressgen_schema::modules::Cost;

use self::pipeline::on_large_stack;
use crate::output::Ownership;
use crate::{Error, Generated, Xsd};

/// Configures and runs the generator.
///
/// ```no_run
/// expressgen_codegen::Builder::new()
///     .schema("IFC4X3_ADD2.exp")
///     .only(["IfcSite", "IfcGeographicCRS"])
///     .rename("IfcSite", "Site")
///     .build()?;
/// # Ok::<(), expressgen_codegen::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Builder {
    inputs: Vec<Input>,
    rules_files: Vec<PathBuf>,
    root: Option<String>,
    out_dir: Option<PathBuf>,
    xml_configuration: Option<PathBuf>,
    only: Option<Vec<String>>,
    /// By the lower-case name of a declaration, or of `Entity.Attribute`.
    pub(crate) renames: BTreeMap<String, String>,
    /// Each with the lower-case name of its declaration, or `*`.
    pub(crate) attributes: Vec<(String, String)>,
    pub(crate) docs: Vec<PathBuf>,
    runtime_path: Option<String>,
    pub(crate) subtypes_of: Vec<String>,
    pub(crate) has_serde: bool,
    pub(crate) has_hashable_entities: bool,
    pub(crate) has_str_equality: bool,
    omits_rules: bool,
    denies_warnings: bool,
}

#[derive(Debug, Clone)]
enum Input {
    File(PathBuf),
    Text { name: String, text: String },
}

impl Builder {
    /// A builder with no schema yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a schema file, or the `.exp` files in a folder. The files may import from each other.
    pub fn schema(mut self, path: impl AsRef<Path>) -> Self {
        self.inputs.push(Input::File(path.as_ref().to_owned()));
        self
    }

    /// Adds a schema that is in memory. Messages call it `name`.
    ///
    /// ```
    /// let text = "SCHEMA shapes; ENTITY circle; radius : REAL; END_ENTITY; END_SCHEMA;";
    /// let generated = expressgen_codegen::Builder::new().schema_text("shapes.exp", text).generate()?;
    /// assert!(generated.files().any(|(_, code)| code.contains("pub radius: f64")));
    /// # Ok::<(), expressgen_codegen::Error>(())
    /// ```
    pub fn schema_text(mut self, name: impl Into<String>, text: impl Into<String>) -> Self {
        self.inputs.push(Input::Text { name: name.into(), text: text.into() });
        self
    }

    /// Adds a file of your own rules, which validation then evaluates with the schema's.
    ///
    /// The file is EXPRESS: global rules, functions and constants, and entities of the schema that
    /// are restated with only the `WHERE` and `UNIQUE` rules to add. Any fault in it is an error.
    ///
    /// ```no_run
    /// expressgen_codegen::Builder::new().schema("IFC4.exp").rules_file("company.exp").build()?;
    /// # Ok::<(), expressgen_codegen::Error>(())
    /// ```
    pub fn rules_file(mut self, path: impl AsRef<Path>) -> Self {
        self.rules_files.push(path.as_ref().to_owned());
        self
    }

    /// Generates the schema of this name alone, with what it imports. Without a root, every schema
    /// gets bindings of its own, each with a copy of all that it imports.
    ///
    /// ```no_run
    /// expressgen_codegen::Builder::new().schema("modules").root("shape_property_mim").build()?;
    /// # Ok::<(), expressgen_codegen::Error>(())
    /// ```
    pub fn root(self, schema: impl Into<String>) -> Self {
        Self { root: Some(schema.into()), ..self }
    }

    /// Makes [`build`](Self::build) write to this folder and not to `OUT_DIR`, as
    /// [`Generated::write`] does.
    pub fn out_dir(mut self, path: impl AsRef<Path>) -> Self {
        self.out_dir = Some(path.as_ref().to_owned());
        self
    }

    /// Generates only these entities and types, with what they need.
    ///
    /// The rest keep their names and their place in the hierarchy, so any model of the schema still
    /// opens and is written back whole. Their instances are unchecked.
    pub fn only(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.only.get_or_insert_default().extend(names.into_iter().map(Into::into));
        self
    }

    /// Chooses the Rust name of an entity, a type, or an attribute given as `Entity.Attribute`.
    pub fn rename(mut self, express_name: &str, rust_name: impl Into<String>) -> Self {
        self.renames.insert(express_name.to_ascii_lowercase(), rust_name.into());
        self
    }

    /// Adds a derive, such as `Eq` or `my_crate::Describe`, to the entity or type of this name, or
    /// with `*` to all.
    pub fn derive(self, declaration: &str, derive: &str) -> Self {
        self.attribute(declaration, format!("#[derive({derive})]"))
    }

    /// Adds an attribute, such as `#[non_exhaustive]`, to the entity or type of this name, or with
    /// `*` to all.
    pub fn attribute(mut self, declaration: &str, attribute: impl Into<String>) -> Self {
        self.attributes.push((declaration.to_ascii_lowercase(), attribute.into()));
        self
    }

    /// Merges the Markdown below a folder into the documentation: a file `Name.md` for a
    /// declaration, with a `### Name` section for each attribute, item or rule.
    pub fn docs(mut self, folder: impl AsRef<Path>) -> Self {
        self.docs.push(folder.as_ref().to_owned());
        self
    }

    /// Derives serde's `Serialize` and `Deserialize`. The runtime needs its feature `serde` then.
    pub fn serde(self, has_serde: bool) -> Self {
        Self { has_serde, ..self }
    }

    /// Generates, for each of these entities, an enum with a variant for each of its subtypes:
    /// `IfcCurveSubtype` for `IfcCurve`. A `match` on it stops compiling when the schema gains one.
    pub fn subtypes_of(mut self, entities: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.subtypes_of.extend(entities.into_iter().map(Into::into));
        self
    }

    /// Derives `Eq` and `Hash` for each entity that holds no real. Defined types have them anyway.
    pub fn hashable_entities(self, has_hashable_entities: bool) -> Self {
        Self { has_hashable_entities, ..self }
    }

    /// Lets a defined string type be compared with a `str`, as in `label == "Yard"`. The compiler
    /// can then no longer infer `label == "Yard".into()`, which is why this is an option.
    pub fn str_equality(self, has_str_equality: bool) -> Self {
        Self { has_str_equality, ..self }
    }

    /// With `false`, leaves out `WHERE` rules and global rules. Validation then says so.
    pub fn rules(self, has_rules: bool) -> Self {
        Self { omits_rules: !has_rules, ..self }
    }

    /// With `true`, fails on all that `expressgen check` reports, such as a rule that compares a
    /// number with a string. Published schemas have such faults, so this is for schemas of your own.
    ///
    /// ```
    /// let text = "SCHEMA s; TYPE price = REAL; WHERE SELF > 'zero'; END_TYPE; END_SCHEMA;";
    /// let builder = expressgen_codegen::Builder::new().schema_text("s.exp", text);
    /// assert_eq!(builder.generate()?.warnings().len(), 1);
    /// assert!(builder.deny_warnings(true).generate().is_err());
    /// # Ok::<(), expressgen_codegen::Error>(())
    /// ```
    pub fn deny_warnings(self, denies_warnings: bool) -> Self {
        Self { denies_warnings, ..self }
    }

    /// The path by which generated code reaches the runtime. The default is `::expressgen_runtime`.
    pub fn runtime_path(self, path: impl Into<String>) -> Self {
        Self { runtime_path: Some(path.into()), ..self }
    }

    /// Lays out XML by this ISO 10303-28 configuration, in the bindings and in the
    /// [`xsd`](Self::xsd). IFC4 and later editions need none: that of ifcXML is built in.
    pub fn xml_configuration(self, path: impl AsRef<Path>) -> Self {
        Self { xml_configuration: Some(path.as_ref().to_owned()), ..self }
    }

    /// For a build script: generates into `OUT_DIR`, tells cargo to run again when an input
    /// changes, and warns of slips that leave rules undecided. Unchanged files are not touched.
    ///
    /// # Errors
    /// As for [`generate`](Self::generate) and [`Generated::write`].
    pub fn build(&self) -> Result<(), Error> {
        let files = self.inputs.iter().filter_map(|input| match input {
            Input::File(path) => Some(path),
            Input::Text { .. } => None,
        });
        for path in files.chain(&self.rules_files).chain(&self.docs).chain(&self.xml_configuration)
        {
            println!("cargo::rerun-if-changed={}", path.display());
        }
        let (folder, ownership) = match (&self.out_dir, env::var_os("OUT_DIR")) {
            (Some(folder), _) => (folder.clone(), Ownership::Folder),
            (None, Some(folder)) => (folder.into(), Ownership::OwnSchemas),
            (None, None) => {
                return Err(Error::Options(
                    "OUT_DIR is not set: outside a build script, call `out_dir`".into(),
                ));
            }
        };
        let generated = self.generate_noting(|note| println!("cargo::warning={note}"))?;
        for warning in generated.warnings().iter().filter(|warning| warning.is_slip()) {
            println!("cargo::warning={}:{}: {}", warning.file(), warning.line(), warning.message());
        }
        generated.synchronize(&folder, ownership).map(drop)
    }

    /// Generates in memory, and prints nothing.
    ///
    /// # Errors
    /// If an input cannot be read, a schema has errors outside its rules or warnings that are
    /// [denied](Self::deny_warnings), an option names something that the schemas lack, or the
    /// schemas are too many to do without a [`root`](Self::root).
    pub fn generate(&self) -> Result<Generated, Error> {
        self.generate_noting(|_| {})
    }

    /// As [`generate`](Self::generate), but first tells `note` if the work is far more than it looks.
    #[doc(hidden)]
    pub fn generate_noting(&self, note: impl FnOnce(&str)) -> Result<Generated, Error> {
        let sources = self.sources()?;
        match Cost::of(&sources, self.roots()) {
            Some(cost) if cost.is_prohibitive() && self.only.is_none() => {
                return Err(Error::Options(cost.to_string()));
            }
            Some(cost) => note(&cost.to_string()),
            None => {}
        }
        on_large_stack(|| self.run(&sources))
    }

    /// The XML Schema of the XML that the bindings read and write. It covers the whole schema,
    /// whatever [`only`](Self::only) says.
    ///
    /// ```
    /// let text = "SCHEMA shapes; ENTITY circle; radius : REAL; END_ENTITY; END_SCHEMA;";
    /// let xsd = expressgen_codegen::Builder::new().schema_text("shapes.exp", text).xsd()?;
    /// assert!(xsd.text.contains(r#"<xs:attribute name="radius" type="xs:double""#));
    /// # Ok::<(), expressgen_codegen::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`generate`](Self::generate), and if the inputs hold unrelated schemas.
    pub fn xsd(&self) -> Result<Xsd, Error> {
        on_large_stack(|| match &self.analyze(&self.sources()?)?.schemas[..] {
            [schema] => Xsd::new(&Mapping::new(schema, &self.lowering(schema)?.xml)),
            all => Err(Error::Options(format!(
                "an XSD describes one schema with its imports, and there are {}",
                all.len()
            ))),
        })
    }

    pub(crate) fn runtime(&self) -> &str {
        self.runtime_path.as_deref().unwrap_or("::expressgen_runtime")
    }
}
