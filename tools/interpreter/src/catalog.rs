//! Schema files to pick from, of which only those that are needed are parsed.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::{fs, io};

use expressgen_runtime::schema::{Edition, Schema};
use expressgen_schema::Source;
use expressgen_schema::outline::{Outline, outline};

use crate::Error;
use crate::load::Loader;

/// Schema files to pick from. A schema is parsed when it is first loaded, with those that it
/// imports and no others.
///
/// ```
/// use expressgen_interpreter::Catalog;
///
/// let mut catalog = Catalog::new();
/// catalog.add_text("shapes.exp", "SCHEMA shapes; ENTITY circle; radius : REAL; END_ENTITY; END_SCHEMA;");
/// let (name, _edition) = catalog.closest("SHAPES { 1 0 }")?.expect("the names agree");
/// assert!(catalog.load(name)?.find("circle").is_some());
/// # Ok::<(), expressgen_interpreter::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Catalog {
    files: Vec<File>,
    /// The files of a user's own rules.
    rules: Vec<Source>,
    loader: Loader,
    /// By name in upper case. The lock is held while loading, so that threads share the work.
    loaded: Mutex<HashMap<String, &'static Schema>>,
}

#[derive(Debug)]
struct File {
    path: PathBuf,
    /// For a schema that was given as text.
    source: Option<Source>,
    outlines: OnceLock<Vec<Outline>>,
}

fn io_error(path: &Path) -> impl FnOnce(io::Error) -> Error {
    |source| Error::Io { path: path.to_owned(), source }
}

impl File {
    fn source(&self) -> Result<Source, Error> {
        let read = || Source::read(&self.path).map_err(io_error(&self.path));
        self.source.clone().map_or_else(read, Ok)
    }

    fn outlines(&self) -> Result<&[Outline], Error> {
        if let Some(outlines) = self.outlines.get() {
            return Ok(outlines);
        }
        let outlines = outline(&self.source()?);
        Ok(self.outlines.get_or_init(|| outlines))
    }
}

impl Catalog {
    /// A catalog without files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a schema file, or every `.exp` file in a folder.
    ///
    /// # Errors
    /// If there is no such file, or the folder cannot be listed.
    pub fn add(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let mut paths = vec![path.to_owned()];
        let metadata = fs::metadata(path).map_err(io_error(path))?;
        if metadata.is_dir() {
            let entries = fs::read_dir(path).map_err(io_error(path))?;
            let listed: io::Result<_> = entries.map(|entry| Ok(entry?.path())).collect();
            paths = listed.map_err(io_error(path))?;
            paths.retain(|it| {
                it.extension().is_some_and(|it| it.eq_ignore_ascii_case("exp")) && it.is_file()
            });
            paths.sort();
        }
        // A pipe can be read only once.
        let is_pipe = !metadata.is_dir() && !metadata.is_file();
        for path in paths {
            let source =
                is_pipe.then(|| Source::read(&path)).transpose().map_err(io_error(&path))?;
            self.files.push(File { path, source, outlines: OnceLock::new() });
        }
        self.drop_files_of_rules();
        Ok(())
    }

    pub(crate) fn add_rules_source(&mut self, source: Source) {
        self.rules.push(source.into_rules());
        self.loaded = Mutex::default();
        self.drop_files_of_rules();
    }

    /// One may lie in a folder of schemas, and is none of them.
    fn drop_files_of_rules(&mut self) {
        for rules in self.rules.iter().filter_map(|it| fs::canonicalize(it.name()).ok()) {
            self.files.retain(|it| fs::canonicalize(&it.path).ok().as_ref() != Some(&rules));
        }
    }

    /// Adds a schema that is in memory. Messages call it `name`.
    pub fn add_text(&mut self, name: &str, text: &str) {
        let source = Some(Source::new(name, text.as_bytes()));
        self.files.push(File { path: name.into(), source, outlines: OnceLock::new() });
    }

    /// Leaves out the optimiser, which gives the reference for what rules mean.
    #[doc(hidden)]
    pub fn without_optimiser(mut self) -> Self {
        self.loader.is_unoptimised = true;
        Self { loaded: Mutex::default(), ..self }
    }

    /// Keeps lowered schemas in a folder, which is made if need be. An entry is used only for the
    /// very text and build that it was made from. If it is damaged or cannot be written, the schema
    /// is loaded from its text. Whoever can write to the folder can change the rules.
    #[cfg(feature = "cache")]
    pub fn with_cache(mut self, folder: impl Into<PathBuf>) -> Self {
        self.loader.cache = Some(folder.into());
        self
    }

    /// The name of each schema, with its file.
    ///
    /// # Errors
    /// If a file cannot be read.
    pub fn schemas(&self) -> Result<Vec<(&str, &Path)>, Error> {
        let mut all = Vec::new();
        for file in &self.files {
            all.extend(file.outlines()?.iter().map(|outline| (&*outline.name, &*file.path)));
        }
        Ok(all)
    }

    /// The schemas that no other imports. Of several that import each other, it is the first.
    ///
    /// # Errors
    /// If a file cannot be read.
    pub fn roots(&self) -> Result<Vec<&str>, Error> {
        let mut roots: Vec<(&str, Vec<&Outline>)> = Vec::new();
        let reaches = |reached: &[&Outline], name: &str| {
            reached.iter().any(|outline| outline.name.eq_ignore_ascii_case(name))
        };
        for (name, _) in self.schemas()? {
            if !roots.iter().any(|(_, reached)| reaches(reached, name)) {
                let reached: Vec<_> = self.with_imports(name)?.into_iter().map(|it| it.1).collect();
                roots.retain(|(root, _)| !reaches(&reached, root));
                roots.push((name, reached));
            }
        }
        Ok(roots.into_iter().map(|(name, _)| name).collect())
    }

    /// The name of the schema that is closest to an entry of `FILE_SCHEMA`, if any is related.
    ///
    /// # Errors
    /// If a file cannot be read.
    pub fn closest(&self, identifier: &str) -> Result<Option<(&str, Edition)>, Error> {
        let mut closest: Option<(&str, Edition)> = None;
        for file in self.likeliest_first(identifier) {
            for outline in file.outlines()? {
                let mut former = expressgen_schema::families::former_names(&outline.name).iter();
                let was_so_named =
                    former.any(|name| Edition::between(name, identifier) == Some(Edition::Same));
                let renamed = was_so_named.then_some(Edition::Variant);
                match renamed.or_else(|| Edition::between(&outline.name, identifier)) {
                    Some(Edition::Same) => return Ok(Some((&outline.name, Edition::Same))),
                    Some(edition) if closest.is_none_or(|(_, known)| edition < known) => {
                        closest = Some((&outline.name, edition));
                    }
                    _ => {}
                }
            }
        }
        Ok(closest)
    }

    /// Loads the schema of this name, in any letter case.
    ///
    /// # Errors
    /// If no file declares it, a file cannot be read, or it has errors outside its rules.
    pub fn load(&self, name: &str) -> Result<&'static Schema, Error> {
        let mut loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(schema) = loaded.get(&name.to_ascii_uppercase()) {
            return Ok(schema);
        }
        let sources: Result<Vec<_>, _> = self.needed(name)?.map(File::source).collect();
        let schema = self.loader.load(&[sources?, self.rules.clone()].concat(), name)?;
        loaded.insert(name.to_ascii_uppercase(), schema);
        Ok(schema)
    }

    /// The files of the schema of this name, and of all that it imports.
    ///
    /// # Errors
    /// If no file declares it, or a file cannot be read.
    pub fn files(&self, name: &str) -> Result<Vec<&Path>, Error> {
        Ok(self.needed(name)?.map(|file| &*file.path).collect())
    }

    fn needed(&self, name: &str) -> Result<impl Iterator<Item = &File>, Error> {
        let needed = self.with_imports(name)?;
        if needed.is_empty() {
            return Err(Error::NotFound { name: name.to_owned() });
        }
        Ok(self
            .files
            .iter()
            .filter(move |&file| needed.iter().any(|(it, _)| std::ptr::eq(*it, file))))
    }

    /// Most files are named after their schema, so that the others need not be read.
    fn likeliest_first(&self, name: &str) -> impl Iterator<Item = &File> {
        let closeness = |file: &&File| {
            let edition = Edition::between(&file.path.file_stem()?.to_string_lossy(), name);
            edition.map(std::cmp::Reverse)
        };
        let mut files: Vec<_> = self.files.iter().collect();
        files.sort_by_cached_key(|file| std::cmp::Reverse(closeness(file)));
        files.into_iter()
    }

    fn find(&self, name: &str) -> Result<Option<(&File, &Outline)>, Error> {
        for file in self.likeliest_first(name) {
            if let Some(outline) =
                file.outlines()?.iter().find(|it| it.name.eq_ignore_ascii_case(name))
            {
                return Ok(Some((file, outline)));
            }
        }
        Ok(None)
    }

    /// A schema and all that it imports. One that is missing is left to the resolver, which can
    /// point at the import.
    fn with_imports(&self, name: &str) -> Result<Vec<(&File, &Outline)>, Error> {
        let (mut found, mut pending) = (Vec::new(), vec![name]);
        let mut seen = std::collections::HashSet::new();
        while let Some(name) = pending.pop() {
            if seen.insert(name.to_ascii_uppercase())
                && let Some((file, outline)) = self.find(name)?
            {
                pending.extend(outline.imports.iter().map(String::as_str));
                found.push((file, outline));
            }
        }
        Ok(found)
    }
}
