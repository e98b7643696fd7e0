//! Records where this command was built from, so that the crates that `expressgen new` writes can
//! take their dependencies from the same place, and chooses how it is linked.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    // In a checkout this package is tools/cli. Unpacked, it lies beside the others.
    let levels = if package.join("Cargo.toml.orig").exists() { 1 } else { 2 };
    let root = package.ancestors().nth(levels).unwrap_or(&package);
    // Cargo does not notice that a checkout has moved, but it does that this file is gone.
    if root.join("Cargo.toml").exists() {
        println!("cargo::rerun-if-changed={}", root.join("Cargo.toml").display());
    }
    let (source, revision) =
        git_origin(root).unwrap_or_else(|| (root.display().to_string(), String::new()));
    println!("cargo::rustc-env=EXPRESSGEN_SOURCE={source}");
    println!("cargo::rustc-env=EXPRESSGEN_REVISION={revision}");
    // The tables of built-in schemas are full of pointers, and the list of them is read at each start.
    if has_packed_relocations() == Some(true) {
        println!("cargo::rustc-link-arg-bins=-Wl,-z,pack-relative-relocs");
    }
}

/// Whether the command is built for this machine, and its glibc is 2.36 or later.
fn has_packed_relocations() -> Option<bool> {
    let target = env::var("TARGET").ok()?;
    (target == "x86_64-unknown-linux-gnu" && env::var("HOST").ok()? == target).then_some(())?;
    let output = Command::new("getconf").arg("GNU_LIBC_VERSION").output().ok()?.stdout;
    let minor = str::from_utf8(&output).ok()?.trim().strip_prefix("glibc 2.")?.split('.').next()?;
    Some(minor.parse::<u32>().ok()? >= 36)
}

/// The URL and commit, if `root` is cargo's own checkout: `git/checkouts/NAME/COMMIT`, made from
/// `git/db/NAME`. Cargo tells a build script neither.
fn git_origin(root: &Path) -> Option<(String, String)> {
    let repository = root.parent()?;
    let checkouts = repository.parent().filter(|folder| folder.ends_with("checkouts"))?;
    let database = checkouts.with_file_name("db").join(repository.file_name()?);

    // A line is the commit, two tabs around a flag, and `URL` or `branch 'main' of URL`.
    let fetched = fs::read_to_string(database.join("FETCH_HEAD")).ok()?;
    let described = fetched.lines().next()?.splitn(3, '\t').nth(2)?;
    let url = described.split_once("' of ").map_or(described, |(_, url)| url);
    // Git leaves the user out of that file; without one, a host of repositories refuses SSH.
    let url = match url.strip_prefix("ssh://") {
        Some(rest) if !rest.contains('@') => format!("ssh://git@{rest}"),
        _ => url.contains("://").then(|| url.to_owned())?,
    };

    let short = root.file_name()?.to_str()?;
    let head = fs::read_to_string(root.join(".git/HEAD")).unwrap_or_default();
    let commit = match head.trim().strip_prefix("ref: ") {
        Some(branch) => fs::read_to_string(root.join(".git").join(branch)).unwrap_or_default(),
        None => head,
    };
    Some((url, if commit.starts_with(short) { commit.trim() } else { short }.to_owned()))
}
