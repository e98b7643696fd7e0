//! From the options to sources, resolved schemas and generated files.

use std::fs;

use expressgen_schema::lower::{self, lower};
use expressgen_schema::model::{Named, Schema};
use expressgen_schema::modules::{self, Roots};
use expressgen_schema::{Analysis, Diagnostic, Severity, Source};

use super::{Builder, Input};
use crate::unit::Unit;
use crate::{Error, Generated, additions, emit, lookup, xml};

/// The emitters and the layout recurse over expressions, which a schema may nest deeply.
const STACK_BYTES: usize = 256 << 20;

impl Builder {
    pub(super) fn lowering(&self, schema: &Schema) -> Result<lower::Options, Error> {
        let mut options = lower::Options::new(schema);
        (options.only, options.has_rules) = (self.only.clone(), !self.omits_rules);
        if self.root.is_some() && options.only.is_none() {
            options.only = interfaced(schema);
        }
        // An enum needs the struct of its entity, though not those of all the subtypes.
        options.only.iter_mut().for_each(|only| only.extend(self.subtypes_of.iter().cloned()));
        if let Some(path) = &self.xml_configuration {
            xml::configure(&mut options.xml, path, schema)?;
        }
        Ok(options)
    }

    pub(super) fn roots(&self) -> Roots<'_> {
        self.root.as_deref().map_or(Roots::Each, Roots::Named)
    }

    pub(super) fn analyze(&self, sources: &[Source]) -> Result<Analysis, Error> {
        let analysis = modules::analyze(sources, self.roots()).map_err(Error::Options)?;
        if self.denies_warnings && !analysis.diagnostics.is_empty() {
            return Err(Error::Schema(analysis.diagnostics));
        }
        let is_fatal =
            |found: &Diagnostic| found.severity() == Severity::Error && !found.is_in_rule();
        if analysis.diagnostics.iter().any(is_fatal) {
            let errors = analysis
                .diagnostics
                .into_iter()
                .filter(|found| found.severity() == Severity::Error);
            return Err(Error::Schema(errors.collect()));
        }
        self.check_names(&analysis.schemas)?;
        Ok(analysis)
    }

    pub(super) fn run(&self, sources: &[Source]) -> Result<Generated, Error> {
        if !additions::is_path(self.runtime()) {
            let path = self.runtime().escape_debug();
            return Err(Error::Options(format!("`{path}` is not a Rust path")));
        }
        let analysis = self.analyze(sources)?;
        let mut generated =
            Generated::new(analysis.diagnostics.into_iter().map(Diagnostic::into_warning));
        for schema in &analysis.schemas {
            let lowered = lower(schema, &self.lowering(schema)?)
                .map_err(|too_large| Error::Unsupported(too_large.to_string()))?;
            emit::bindings(&Unit::new(schema, &lowered, self)?, &mut generated);
        }
        Ok(generated)
    }

    pub(super) fn sources(&self) -> Result<Vec<Source>, Error> {
        if self.inputs.is_empty() {
            return Err(Error::Options("there is no schema to generate: call `schema`".into()));
        }
        let mut sources = Vec::new();
        for input in &self.inputs {
            match input {
                Input::File(path) => {
                    for file in modules::files(path).map_err(Error::io(path))? {
                        sources.push(Source::read(&file).map_err(Error::io(&file))?);
                    }
                }
                Input::Text { name, text } => sources.push(Source::new(name, text.as_bytes())),
            }
        }
        if self.omits_rules && !self.rules_files.is_empty() {
            return Err(Error::Options("`rules(false)` would leave out the `rules_file`".into()));
        }
        for path in &self.rules_files {
            // It may lie in a folder of schemas, and is none of them.
            let file = fs::canonicalize(path).map_err(Error::io(path))?;
            sources.retain(|it| fs::canonicalize(it.name()).ok().as_ref() != Some(&file));
            sources.push(Source::read(path).map_err(Error::io(path))?.into_rules());
        }
        Ok(sources)
    }

    /// An option that names nothing is a mistake, and would otherwise pass in silence.
    fn check_names(&self, schemas: &[Schema]) -> Result<(), Error> {
        let attributed = self.attributes.iter().map(|(name, _)| name).filter(|name| *name != "*");
        let listed = self.only.iter().flatten().chain(&self.subtypes_of);
        for name in listed.chain(attributed).chain(self.renames.keys()) {
            if !schemas.iter().any(|schema| lookup::declares(schema, name)) {
                let hint = schemas.iter().find_map(|schema| lookup::closest(schema, name));
                let hint =
                    hint.map(|close| format!("; did you mean `{close}`?")).unwrap_or_default();
                return Err(Error::Options(format!(
                    "no schema declares `{}`{hint}",
                    name.escape_debug()
                )));
            }
        }
        let is_entity = |name: &&String| {
            schemas.iter().flat_map(|it| it.find(name)).any(|it| matches!(it, Named::Entity(_)))
        };
        match self.subtypes_of.iter().find(|name| !is_entity(name)) {
            Some(name) => {
                Err(Error::Options(format!("`{name}` is no entity, so it has no subtypes")))
            }
            None => Ok(()),
        }
    }
}

/// The entities and types that are part of the root, unless all are.
fn interfaced(schema: &Schema) -> Option<Vec<String>> {
    let origins = schema.named().map(|named| schema.origin(named));
    let (kept, rest): (Vec<_>, Vec<_>) = origins.partition(|origin| origin.is_interfaced);
    (!rest.is_empty()).then(|| kept.iter().map(|origin| origin.name.clone()).collect())
}

pub(super) fn on_large_stack<T: Send>(
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    std::thread::scope(|scope| {
        let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        let worker = worker
            .map_err(|error| Error::Unsupported(format!("cannot start a thread: {error}")))?;
        worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
