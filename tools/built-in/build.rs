//! Generates bindings for every schema in the folder, and the list of them.

use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

use expressgen_codegen::Builder;

const VARIABLE: &str = "EXPRESSGEN_SCHEMAS";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-env-changed={VARIABLE}");
    let out_dir = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    let files = schema_files()?;
    let (mut modules, mut list) = (String::new(), String::new());
    if !files.is_empty() {
        let generated = files.iter().fold(Builder::new(), Builder::schema).generate()?;
        generated.write(&out_dir)?;
        for (number, bindings) in generated.rule_counts().iter().enumerate() {
            writeln!(
                modules,
                "mod schema{number} {{ expressgen_runtime::include_schema!({:?}); }}",
                bindings.schema
            )?;
            write!(list, "&schema{number}::SCHEMA,")?;
        }
    }
    let mut texts = String::new();
    for file in &files {
        let name = file.file_name().unwrap_or_default();
        write!(texts, "({name:?}, include_bytes!({file:?})),")?;
    }
    let statics = format!(
        "static FROM_FOLDER: &[&Schema] = &[{list}];\nstatic FILES: &[(&str, &[u8])] = &[{texts}];\n"
    );
    Ok(fs::write(out_dir.join("built-in.rs"), modules + &statics)?)
}

fn schema_files() -> Result<Vec<PathBuf>, Box<dyn Error>> {
    let folder = match env::var_os(VARIABLE) {
        Some(named) if named.is_empty() => return Ok(Vec::new()),
        // Cargo runs this in the package's folder, but a relative path is meant from the shell's.
        Some(named) => PathBuf::from(env::var_os("PWD").unwrap_or_default()).join(named),
        None => match fs::canonicalize("../../official-schemas") {
            Ok(folder) => folder,
            Err(_) => return Ok(Vec::new()),
        },
    };
    println!("cargo::rerun-if-changed={}", folder.display());
    let entries = fs::read_dir(&folder)
        .map_err(|error| format!("{VARIABLE}: {}: {error}", folder.display()))?;
    let mut files = entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    files.retain(|path| {
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("exp"))
    });
    files.sort();
    Ok(files)
}
