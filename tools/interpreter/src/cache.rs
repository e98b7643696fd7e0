//! Lowered schemas in a folder, so that a schema's text is parsed once and not in every process.
//!
//! A file holds the very text that it was made from and the build that made it, and is used only if
//! both are the present ones. Whatever goes wrong, the schema is lowered again.

use std::cmp::Reverse;
use std::fs;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use expressgen_schema::lower::Lowered;

use crate::Error;

const EXTENSION: &str = "lowered";
/// Less text than this is lowered about as fast as a file is read.
const MIN_TEXT: usize = 32 << 10;
/// Each edit of a schema makes another file, so only the newest are kept.
const MAX_FILES: usize = 32;

fn checksum(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

/// The schema that `lower` makes of `inputs`, which are all that it depends on.
pub(crate) fn lowered(
    folder: &Path,
    inputs: &[&str],
    lower: impl FnOnce() -> Result<Lowered, Error>,
) -> Result<Lowered, Error> {
    if inputs.iter().map(|input| input.len()).sum::<usize>() < MIN_TEXT {
        return lower();
    }
    // The build is no part of the name, so that a new one replaces the files of the last.
    let path = folder.join(format!("{:016x}.{EXTENSION}", checksum(inputs)));
    let inputs = [&[Lowered::BUILD], inputs].concat();
    if let Some(lowered) = fs::read(&path).ok().and_then(|bytes| decode(&bytes, &inputs)) {
        return Ok(lowered);
    }
    let lowered = lower()?;
    if let Some(bytes) = encode(&lowered, &inputs) {
        _ = write(folder, &path, &bytes).and_then(|()| prune(folder));
    }
    Ok(lowered)
}

/// The number of inputs, each after its length, and the schema after its checksum.
fn encode(lowered: &Lowered, inputs: &[&str]) -> Option<Vec<u8>> {
    let mut bytes = Vec::from(inputs.len().to_le_bytes());
    for input in inputs {
        bytes.extend(input.len().to_le_bytes());
        bytes.extend(input.as_bytes());
    }
    let schema = lowered.to_bytes()?;
    bytes.extend(checksum(&schema[..]).to_le_bytes());
    bytes.extend(schema);
    Some(bytes)
}

fn decode(bytes: &[u8], inputs: &[&str]) -> Option<Lowered> {
    let mut rest = bytes.strip_prefix(&inputs.len().to_le_bytes())?;
    for input in inputs {
        rest = rest.strip_prefix(&input.len().to_le_bytes())?.strip_prefix(input.as_bytes())?;
    }
    let (stated, schema) = rest.split_first_chunk()?;
    (u64::from_le_bytes(*stated) == checksum(schema)).then(|| Lowered::from_bytes(schema))?
}

/// Another process sees the old file or the new, and never a part.
fn write(folder: &Path, path: &Path, bytes: &[u8]) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(bytes)?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}

fn prune(folder: &Path) -> io::Result<()> {
    // The folder is the user's choice, and may hold other things.
    let is_ours = |path: &PathBuf| {
        let stem = path.file_stem().unwrap_or_default().as_encoded_bytes();
        let is_checksum = stem.len() == 16 && stem.iter().all(u8::is_ascii_hexdigit);
        is_checksum && path.extension().is_some_and(|it| it == EXTENSION)
    };
    let paths = fs::read_dir(folder)?.flatten().map(|entry| entry.path());
    let mut files: Vec<_> = paths.filter(is_ours).collect();
    files.sort_by_cached_key(|path| Reverse(path.metadata().and_then(|it| it.modified()).ok()));
    files.iter().skip(MAX_FILES).try_for_each(fs::remove_file)
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use expressgen_schema::Source;

    use super::*;

    /// Loads a schema through the cache, and says whether it had to be lowered.
    fn is_lowered(folder: &Path, limit: usize) -> bool {
        let text = format!(
            "SCHEMA s; ENTITY e; x : REAL; WHERE small : x < {limit}.5; END_ENTITY; END_SCHEMA;{}",
            " ".repeat(MIN_TEXT)
        );
        let fresh = || crate::load::lowered(&[Source::new("s.exp", text.as_bytes())], "s", true);
        let was_called = Cell::new(false);
        let cached = lowered(folder, &[&text], || {
            was_called.set(true);
            fresh()
        });
        assert_eq!(format!("{:?}", cached.unwrap()), format!("{:?}", fresh().unwrap()));
        was_called.get()
    }

    fn files(folder: &Path) -> Vec<PathBuf> {
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
    }

    #[test]
    fn a_text_is_lowered_once() {
        let folder = tempfile::tempdir().unwrap();
        let lowerings = [1, 1, 2, 1, 2].map(|limit| is_lowered(folder.path(), limit));
        assert_eq!(lowerings, [true, false, true, false, false]);
    }

    #[test]
    fn a_damaged_file_is_made_again() {
        let folder = tempfile::tempdir().unwrap();
        is_lowered(folder.path(), 1);
        let path = files(folder.path()).remove(0);
        let whole = fs::read(&path).unwrap();
        for at in (0..60).chain(whole.len() - 120..whole.len()) {
            let mut flipped = whole.clone();
            flipped[at] ^= 1;
            for damaged in [&flipped, &whole[..at]] {
                fs::write(&path, damaged).unwrap();
                assert!(is_lowered(folder.path(), 1), "{at}");
                assert_eq!(fs::read(&path).unwrap(), whole);
            }
        }
    }

    #[test]
    fn a_folder_that_cannot_be_made_is_done_without() {
        let file = tempfile::NamedTempFile::new().unwrap();
        assert!((0..2).all(|_| is_lowered(&file.path().join("cache"), 1)));
    }

    #[test]
    fn old_files_go_and_those_of_others_stay() {
        let folder = tempfile::tempdir().unwrap();
        let other = folder.path().join("notes.lowered");
        fs::write(&other, "").unwrap();
        (0..MAX_FILES + 3).for_each(|limit| _ = is_lowered(folder.path(), limit));
        assert_eq!((files(folder.path()).len(), other.exists()), (MAX_FILES + 1, true));
    }
}
