//! Reading and writing files, with errors that name them.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;

/// Adds the path to an error.
pub fn at<T>(path: &Path, outcome: io::Result<T>) -> anyhow::Result<T> {
    outcome.with_context(|| path.display().to_string())
}

pub fn read(path: &Path) -> anyhow::Result<Vec<u8>> {
    at(path, fs::read(path))
}

pub fn canonical(path: &Path) -> anyhow::Result<PathBuf> {
    at(path, fs::canonicalize(path))
}

pub fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

pub fn is_schema(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("exp"))
}

/// What is directly in a folder, sorted.
pub fn entries(folder: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder).and_then(|all| all.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<_> = at(folder, paths)?;
    paths.sort();
    Ok(paths)
}

/// The `.exp` files directly in a folder, sorted.
pub fn schemas_in(folder: &Path) -> anyhow::Result<Vec<PathBuf>> {
    Ok(entries(folder)?.into_iter().filter(|path| is_schema(path)).collect())
}

/// Leaves a file with these bytes untouched, since cargo goes by modification times.
pub fn write_if_changed(path: &Path, bytes: impl AsRef<[u8]>) -> anyhow::Result<()> {
    if fs::read(path).is_ok_and(|old| old == bytes.as_ref()) {
        return Ok(());
    }
    write_whole(path, |out| out.write_all(bytes.as_ref()))
}

/// The file appears complete or not at all.
pub fn write_whole(
    path: &Path,
    fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
) -> anyhow::Result<()> {
    let partial = path.with_file_name(format!(".{}.{}.part", name(path), std::process::id()));
    let write = || {
        path.parent().map(fs::create_dir_all).transpose()?;
        let mut out = BufWriter::with_capacity(1 << 20, File::create(&partial)?);
        fill(&mut out)?;
        drop(out.into_inner()?);
        fs::rename(&partial, path)
    };
    at(path, write().inspect_err(|_| _ = fs::remove_file(&partial)))
}
