//! Fills official-schemas/ with the IFC schemas, which are not ours to commit.

#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, ensure};
use sha2::{Digest, Sha256};

use crate::files;

/// Several times the largest of the schemas.
const MOST_BYTES: u64 = 2 << 20;

struct Wanted<'a> {
    /// Below the base URL.
    address: &'a str,
    /// Taken without carriage returns, since copies differ in their line ends.
    sha256: &'a str,
}

const OFFICIAL: [Wanted<'static>; 3] = [
    Wanted {
        address: "IFC2x3/TC1/EXPRESS/IFC2X3_TC1.exp",
        sha256: "bf89eda341bccec041df37dffb79f0b8d4e3d5411d07541560d05bf69d53fc3a",
    },
    Wanted {
        address: "IFC4/ADD2_TC1/EXPRESS/IFC4.exp",
        sha256: "a3e46d39a85c2b683e7167572165d74b4ff6f8ef7e7c1e7f314a4980a63c9edb",
    },
    Wanted {
        address: "IFC4_3/HTML/IFC4X3_ADD2.exp",
        sha256: "f67c8762b13a099c28082061e6f16b9ef1284ceec34069792afc702725675860",
    },
];

#[derive(clap::Args)]
pub struct Args {
    /// Download nothing: find the schemas below this folder, whatever their files are called.
    #[arg(long, value_name = "DIR")]
    from: Option<PathBuf>,
    /// Where to download from, with curl.
    #[arg(long, value_name = "URL", conflicts_with = "from")]
    #[arg(default_value = "https://standards.buildingsmart.org/IFC/RELEASE/")]
    base_url: String,
}

enum Origin<'a> {
    Folder(&'a Path),
    BaseUrl(&'a str),
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    let origin = args.from.as_deref().map_or(Origin::BaseUrl(&args.base_url), Origin::Folder);
    fill(&crate::root().join("official-schemas"), &OFFICIAL, &origin)
}

/// Gets every schema that it can, and then fails if one is lacking.
fn fill(folder: &Path, wanted: &[Wanted<'_>], origin: &Origin<'_>) -> anyhow::Result<()> {
    files::at(folder, fs::create_dir_all(folder))?;
    // A second copy under another name would make the command's build fail.
    let present = find_by_hash(files::schemas_in(folder)?, wanted);
    let offered = match origin {
        Origin::Folder(from) => find_by_hash(files_below(from)?, wanted),
        Origin::BaseUrl(_) => HashMap::new(),
    };

    let mut failures = String::new();
    for schema in wanted {
        if let Some((path, _)) = present.get(schema.sha256) {
            println!("{}: unchanged", path.display());
            continue;
        }
        let path = folder.join(files::name(schema.address.as_ref()));
        set_aside(&path)?;
        let bytes = match origin {
            Origin::BaseUrl(base) => download(base, schema),
            Origin::Folder(from) => {
                let missing = || format!("no file below {} has its hash", from.display());
                offered.get(schema.sha256).map(|(_, bytes)| bytes.clone()).with_context(missing)
            }
        };
        match bytes.and_then(|bytes| files::write_if_changed(&path, bytes)) {
            Ok(()) => println!("{}: written", path.display()),
            Err(error) => failures += &format!("\n{}: {error:#}", files::name(&path)),
        }
    }
    ensure!(
        failures.is_empty(),
        "some schemas are missing{failures}\n\
         help: get them from buildingSMART, and name their folder with --from DIR"
    );
    Ok(())
}

/// A wrong file must not be built in, but may hold somebody's edits.
fn set_aside(path: &Path) -> anyhow::Result<()> {
    let mut names = (1..).map(|number| path.with_extension(format!("exp.old{number}")));
    if path.exists()
        && let Some(aside) = names.find(|name| !name.exists())
    {
        files::at(path, fs::rename(path, &aside))?;
        println!("{}: not the official text, moved to {}", path.display(), files::name(&aside));
    }
    Ok(())
}

fn download(base_url: &str, schema: &Wanted<'_>) -> anyhow::Result<Vec<u8>> {
    let url = format!("{}/{}", base_url.trim_end_matches('/'), schema.address);
    let mut curl = Command::new("curl");
    curl.args(["--silent", "--show-error", "--fail", "--location", "--globoff"]);
    curl.args(["--max-time", "120", "--max-filesize", &MOST_BYTES.to_string(), "--url", &url]);
    if url.starts_with("http://127.0.0.1:") {
        // A proxy would ask its own machine.
        curl.args(["--noproxy", "127.0.0.1"]);
    }
    let output = curl.output().context("cannot run curl")?;
    ensure!(output.status.success(), "{url}: {}", String::from_utf8_lossy(&output.stderr).trim());
    let (found, expected) = (sha256(&output.stdout), schema.sha256);
    ensure!(found == expected, "{url} has the hash {found}, and not {expected}");
    Ok(output.stdout)
}

/// The wanted files among `paths` with their bytes. Reading ends when all are found.
fn find_by_hash(
    mut paths: Vec<PathBuf>,
    wanted: &[Wanted<'_>],
) -> HashMap<String, (PathBuf, Vec<u8>)> {
    paths.retain(|path| path.metadata().is_ok_and(|it| it.is_file() && it.len() <= MOST_BYTES));
    paths.sort_by_key(|path| !files::is_schema(path));
    let mut found = HashMap::new();
    for path in paths {
        let Ok(bytes) = fs::read(&path) else { continue };
        let hash = sha256(&bytes);
        if wanted.iter().any(|schema| schema.sha256 == hash) {
            found.entry(hash).or_insert((path, bytes));
        }
        if found.len() == wanted.len() {
            break;
        }
    }
    found
}

/// Passes over subfolders that cannot be read, and links to folders, which may form a cycle.
fn files_below(folder: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let below = |path: PathBuf| match path.is_dir() && !path.is_symlink() {
        true => files_below(&path).unwrap_or_default(),
        false => vec![path],
    };
    Ok(files::entries(folder)?.into_iter().flat_map(below).collect())
}

fn sha256(bytes: &[u8]) -> String {
    let mut hasher = Sha256::new();
    bytes.split(|&byte| byte == b'\r').for_each(|part| hasher.update(part));
    hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}
