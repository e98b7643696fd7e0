//! Where a new crate gets expressgen's libraries, which are in no registry.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, ensure};

use crate::output::{printable, printable_path};

const VERSION: &str = env!("CARGO_PKG_VERSION");
/// Each is `expressgen-NAME`.
const LIBRARIES: [&str; 3] = ["codegen", "runtime", "schema"];

pub enum Source {
    Git {
        url: String,
        revision: Option<String>,
    },
    /// The root of a checkout.
    Checkout(PathBuf),
    /// The folder of each of the [`LIBRARIES`]. These name each other by version alone.
    Packages(Vec<PathBuf>),
}

impl Source {
    pub fn of_this_command() -> anyhow::Result<Self> {
        let revision = Some(env!("EXPRESSGEN_REVISION")).filter(|revision| !revision.is_empty());
        Self::at(env!("EXPRESSGEN_SOURCE"), revision).map_err(|error| {
            anyhow!(
                "the new crate needs expressgen's libraries, and they are not where this command \
                 was built from\n{error:#}\nhelp: say where they are with --source: a checkout, a \
                 folder of unpacked packages, or a git URL"
            )
        })
    }

    pub fn at(place: &str, revision: Option<&str>) -> anyhow::Result<Self> {
        if place.contains("://") {
            if let Some(path) = local_path(place) {
                ensure!(path.is_dir(), "{}: there is no such repository", printable(place));
            }
            return Ok(Self::Git { url: place.to_owned(), revision: revision.map(str::to_owned) });
        }
        ensure!(revision.is_none(), "--rev needs a git URL, such as file:///path/to/expressgen");
        let folder = fs::canonicalize(place).with_context(|| printable(place))?;
        ensure!(folder.to_str().is_some(), "{}: cargo needs a UTF-8 path", printable_path(&folder));
        if LIBRARIES.iter().all(|library| manifest_of(&folder.join(library), library).is_some()) {
            return Ok(Self::Checkout(folder));
        }
        let packages = LIBRARIES.iter().map(|library| {
            unpacked(&folder, library).with_context(|| {
                let folder = printable_path(&folder);
                format!("{folder}: it is no checkout, and has no unpacked expressgen-{library} {VERSION}")
            })
        });
        packages.collect::<Result<_, _>>().map(Self::Packages)
    }

    /// The line for a library in a table of dependencies.
    pub fn dependency(&self, library: &str, features: &[&str]) -> String {
        let mut keys = match self {
            Self::Git { url, revision } => {
                let revision = revision.as_deref().map(|it| format!(", rev = {}", quoted(it)));
                format!("git = {}{}", quoted(url), revision.unwrap_or_default())
            }
            Self::Checkout(root) => path_key(&root.join(library)),
            Self::Packages(_) => format!("version = \"{VERSION}\""),
        };
        if !features.is_empty() {
            keys += &format!(", features = {features:?}");
        }
        format!("expressgen-{library} = {{ {keys} }}")
    }

    /// What the manifest needs besides.
    pub fn patches(&self) -> String {
        let Self::Packages(folders) = self else { return String::new() };
        let lines = LIBRARIES.iter().zip(folders);
        let lines = lines.map(|(name, at)| format!("expressgen-{name} = {{ {} }}\n", path_key(at)));
        format!("\n[patch.crates-io]\n{}", lines.collect::<String>())
    }
}

fn manifest_of(folder: &Path, library: &str) -> Option<String> {
    let (manifest, name) = (
        fs::read_to_string(folder.join("Cargo.toml")).ok()?,
        format!("name = \"expressgen-{library}\""),
    );
    manifest.lines().any(|line| line == name).then_some(manifest)
}

/// The package may have been unpacked under any name, but the usual one comes first.
fn unpacked(folder: &Path, library: &str) -> Option<PathBuf> {
    let mut candidates: Vec<_> = folder.read_dir().ok()?.flatten().map(|it| it.path()).collect();
    candidates.sort();
    candidates.insert(0, folder.join(format!("expressgen-{library}-{VERSION}")));
    let version = format!("version = \"{VERSION}\"");
    candidates.into_iter().find(|candidate| {
        manifest_of(candidate, library).is_some_and(|it| it.lines().any(|line| line == version))
    })
}

/// The folder that a `file:` URL names.
fn local_path(url: &str) -> Option<PathBuf> {
    let mut rest = url.strip_prefix("file://").filter(|path| path.starts_with('/'))?.as_bytes();
    let mut bytes = Vec::new();
    while let [first, after @ ..] = rest {
        let digits =
            after.get(..2).filter(|_| *first == b'%').and_then(|it| str::from_utf8(it).ok());
        let escaped = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(escaped.unwrap_or(*first));
        rest = if escaped.is_some() { &after[2..] } else { after };
    }
    let path = String::from_utf8(bytes).ok()?;
    Some(if cfg!(windows) { &path[1..] } else { &path }.into())
}

fn path_key(path: &Path) -> String {
    // Cargo does not take the verbatim paths that Windows canonicalizes to.
    format!("path = {}", quoted(path.to_string_lossy().trim_start_matches(r"\\?\")))
}

/// A JSON string is a TOML string too.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}
