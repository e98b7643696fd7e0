//! Puts a site on disk, and touches no file of the user's.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::{self, Read};
use std::path::{Component, Path};

use crate::{Error, MARK};

/// Lists the site's files, so that a copy that the user made of a page is not taken for a leftover.
const LIST: &str = ".expressgen-doc";

pub(crate) fn synchronize(files: &BTreeMap<String, String>, folder: &Path) -> Result<(), Error> {
    let list = folder.join(LIST);
    for path in files.keys().map(|path| folder.join(path)).chain([list.clone()]) {
        check_way(&path, folder)?;
    }
    let listed = fs::read_to_string(&list).unwrap_or_default();
    let is_inside =
        |path: &&str| Path::new(path).components().all(|it| matches!(it, Component::Normal(_)));
    let left_over: BTreeSet<_> = listed
        .lines()
        .skip(1)
        .filter(is_inside)
        .filter(|path| !files.contains_key(*path))
        .collect();

    // These go first: where file names ignore case, one of them may be a new page as well.
    for path in left_over.iter().map(|path| folder.join(path)).filter(|path| is_ours(path)) {
        fs::remove_file(&path).map_err(at(&path))?;
        let mut parents = path.ancestors().skip(1).take_while(|&parent| parent != folder);
        // This stops at the first folder that is not empty.
        _ = parents.try_for_each(fs::remove_dir);
    }
    let names: Vec<_> = files.keys().map(String::as_str).collect();
    write(&list, &format!("# {MARK}\n{}\n", names.join("\n")))?;
    files.iter().try_for_each(|(path, text)| write(&folder.join(path), text))
}

fn at(path: &Path) -> impl FnOnce(io::Error) -> Error {
    |source| Error { path: path.to_owned(), source }
}

fn check_way(path: &Path, folder: &Path) -> Result<(), Error> {
    let mut parents = path.ancestors().skip(1).take_while(|parent| parent.starts_with(folder));
    let is_there = |path: &Path| fs::symlink_metadata(path).is_ok();
    let obstacle = parents.find(|parent| is_there(parent) && !parent.is_dir());
    match obstacle.or((is_there(path) && !is_ours(path)).then_some(path)) {
        Some(obstacle) => {
            let cause = "it was not written by `expressgen doc`, so it is not replaced";
            Err(at(obstacle)(io::Error::new(io::ErrorKind::AlreadyExists, cause)))
        }
        None => Ok(()),
    }
}

fn is_ours(path: &Path) -> bool {
    let mut start = Vec::new();
    fs::symlink_metadata(path).is_ok_and(|file| file.is_file())
        && fs::File::open(path).and_then(|file| file.take(64).read_to_end(&mut start)).is_ok()
        && String::from_utf8_lossy(&start).contains(MARK)
}

fn write(path: &Path, text: &str) -> Result<(), Error> {
    if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    if let Some(parent) = path.parent() {
        fs::create_dir_all(parent).map_err(at(parent))?;
    }
    fs::write(path, text).map_err(at(path))
}
