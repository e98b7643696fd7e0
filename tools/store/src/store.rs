//! The folder of schemas.

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use etcetera::BaseStrategy;

use crate::folders::named_or;
use crate::{Error, SchemaFile};

/// A folder of `.exp` files in which no two declare the same schema.
#[derive(Debug, Clone)]
pub struct Store {
    folder: PathBuf,
}

/// What [`Store::add`] did.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Added {
    /// The store had none of the file's schemas.
    New,
    /// The store had this very text.
    Unchanged,
    /// The store had other texts, which were moved to these paths.
    Replaced(Vec<PathBuf>),
}

impl Store {
    /// The environment variable that moves the user's store. If it is empty, there is none.
    pub const VARIABLE: &str = "EXPRESSGEN_STORE";

    /// The folder need not exist yet.
    pub fn at(folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into() }
    }

    /// The folder that [`VARIABLE`](Self::VARIABLE) names, or else `expressgen/schemas` in the
    /// user's data folder, if there is one.
    pub fn of_user() -> Option<Self> {
        let data = || Some(etcetera::choose_base_strategy().ok()?.data_dir());
        named_or(Self::VARIABLE, || Some(data()?.join("expressgen").join("schemas"))).map(Self::at)
    }

    /// Where it is.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Its files, sorted by path.
    ///
    /// # Errors
    /// If the folder or one of them cannot be read.
    pub fn files(&self) -> Result<Vec<SchemaFile>, Error> {
        let entries = match fs::read_dir(&self.folder) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
            entries => entries.and_then(|all| all.map(|entry| Ok(entry?.path())).collect()),
        };
        let mut paths: Vec<PathBuf> = entries.map_err(Error::at(&self.folder))?;
        paths.retain(|path| {
            path.extension().is_some_and(|it| it.eq_ignore_ascii_case("exp")) && path.is_file()
        });
        paths.sort();
        paths.iter().map(SchemaFile::read).collect()
    }

    /// Copies a file in, under the name of its first schema. It appears whole or not at all.
    ///
    /// # Errors
    /// If it cannot be written, or would displace a file that has other schemas too.
    pub fn add(&self, file: &SchemaFile) -> Result<Added, Error> {
        self.add_all(std::slice::from_ref(file)).map(|mut added| added.remove(0))
    }

    /// As [`add`](Self::add), for files that have no schema in common. On a conflict, none is added.
    ///
    /// # Errors
    /// As for [`add`](Self::add).
    pub fn add_all(&self, files: &[SchemaFile]) -> Result<Vec<Added>, Error> {
        let is_given = |name: &String| files.iter().any(|file| file.declares(name));
        let mut displaced = self.files()?;
        displaced.retain(|stored| {
            stored.names().iter().any(is_given)
                || files.iter().any(|file| self.path_for(file) == stored.path())
        });
        for stored in &displaced {
            if let Some(lost) = stored.names().iter().find(|name| !is_given(name)) {
                return Err(Error::Conflict { path: stored.path().into(), lost: lost.clone() });
            }
        }
        let add = |file: &SchemaFile| {
            let overlaps = |it: &mut SchemaFile| it.names().iter().any(|name| file.declares(name));
            let old: Vec<_> = displaced.extract_if(.., overlaps).collect();
            match &old[..] {
                [] => self.write(file, &old).map(|_| Added::New),
                [only] if only.bytes() == file.bytes() => Ok(Added::Unchanged),
                _ => self.write(file, &old).map(Added::Replaced),
            }
        };
        files.iter().map(add).collect()
    }

    /// Deletes the file that declares a schema, and returns it.
    ///
    /// # Errors
    /// If the store cannot be read or changed.
    pub fn remove(&self, name: &str) -> Result<Option<SchemaFile>, Error> {
        let Some(file) = self.files()?.into_iter().find(|file| file.declares(name)) else {
            return Ok(None);
        };
        fs::remove_file(file.path()).map_err(Error::at(file.path()))?;
        Ok(Some(file))
    }

    fn path_for(&self, file: &SchemaFile) -> PathBuf {
        let is_unsafe = |c: char| c.is_control() || "/\\:".contains(c);
        self.folder.join(file.names()[0].replace(is_unsafe, "_") + ".exp")
    }

    /// Returns where the `old` files went, since they may be somebody's only copy.
    fn write(&self, file: &SchemaFile, old: &[SchemaFile]) -> Result<Vec<PathBuf>, Error> {
        let kept: Vec<_> = old.iter().map(|it| it.path().with_extension("exp.old")).collect();
        for (old, kept) in old.iter().zip(&kept) {
            self.write_whole(kept, old.bytes())?;
        }
        // Where letter case does not tell files apart, these are the same file.
        let own = self.path_for(file);
        let is_own = |path: &&Path| path.as_os_str().eq_ignore_ascii_case(&own);
        let paths = || old.iter().map(SchemaFile::path);
        let path = paths().find(is_own).unwrap_or(&own);
        self.write_whole(path, file.bytes())?;
        for other in paths().filter(|&other| other != path) {
            fs::remove_file(other).map_err(Error::at(other))?;
        }
        Ok(kept)
    }

    fn write_whole(&self, path: &Path, bytes: &[u8]) -> Result<(), Error> {
        let write = || {
            fs::create_dir_all(&self.folder)?;
            // Unlike a temporary file's, these permissions let others read a shared store.
            let create = |path: &Path| fs::File::create_new(path);
            let mut partial = tempfile::Builder::new().make_in(&self.folder, create)?;
            partial.write_all(bytes)?;
            partial.as_file().sync_all()?;
            Ok(partial.persist(path).map(drop)?)
        };
        write().map_err(Error::at(path))
    }
}
