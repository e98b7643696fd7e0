//! No path in the runtime leads to a higher layer.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

/// Lowest first. docs/architecture.md says what each holds.
const LAYERS: [&[&str]; 7] = [
    &["data", "error", "layout", "parallel", "report", "schema"],
    &["notation"],
    &["store"],
    &["eval"],
    &["typed"],
    &["formats", "validate"],
    &["edit", "io", "macros"],
];

fn layer(module: &str) -> Option<usize> {
    LAYERS.iter().position(|modules| modules.contains(&module))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

fn code_of(path: &Path) -> String {
    let text = fs::read_to_string(path).unwrap();
    text.lines().filter(|line| !line.trim_start().starts_with("//")).collect()
}

fn files_below(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| files_below(entry.unwrap().path())).collect(),
        Err(_) => vec![path],
    }
}

/// The names that follow `crate::`, alone or in braces.
fn imported(code: &str) -> impl Iterator<Item = &str> {
    code.split("crate::")
        .skip(1)
        .flat_map(|rest| match rest.strip_prefix('{') {
            Some(list) => list.split(';').next().unwrap().split(',').collect(),
            None => vec![rest],
        })
        .filter_map(|path| words(path).next())
}

#[test]
fn imports_point_down() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let root = code_of(&source.join("lib.rs"));
    let mut homes = HashMap::new();
    for export in root.split("pub mod support").next().unwrap().split("pub use ").skip(1) {
        let mut names = words(export.split(';').next().unwrap());
        let module = names.next().unwrap();
        homes.extend(names.map(|name| (name, module)));
    }

    let (mut checked, mut upward) = (0, Vec::new());
    for file in files_below(source.clone()) {
        let relative = file.strip_prefix(&source).unwrap().to_string_lossy().into_owned();
        let module = words(&relative).next().unwrap();
        if ["lib", "macros"].contains(&module) {
            continue;
        }
        let own = layer(module).unwrap_or_else(|| panic!("{module} is in no layer"));
        for name in imported(&code_of(&file)) {
            let target = homes.get(name).copied().unwrap_or(name);
            checked += 1;
            if layer(target).is_none_or(|layer| layer > own) {
                upward.push(format!("{relative} uses {name}"));
            }
        }
    }
    assert!(checked > 100, "only {checked} paths were found");
    assert!(upward.is_empty(), "{upward:#?}");
}
