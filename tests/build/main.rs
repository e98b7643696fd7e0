//! Compiles every schema in cases/, so that a new one becomes a test by itself.

mod random_rules;
mod tutorial;

use std::error::Error;
use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use expressgen_codegen::Builder;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=cases");
    let mut paths = fs::read_dir("cases")?
        .map(|entry| Ok(entry?.path()))
        .collect::<std::io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "exp"));
    paths.sort();

    let out_dir = env::var("OUT_DIR")?;
    let (mut modules, mut names) = (String::new(), String::new());
    for path in &paths {
        let name = path.file_stem().and_then(|stem| stem.to_str()).ok_or("a case has no name")?;
        // Some cases have slips on purpose, whose warnings `build` would pass on to cargo.
        Builder::new().schema(path).generate()?.write(Path::new(&out_dir).join(name))?;
        writeln!(
            modules,
            "/// The case `{name}`.\npub mod {name} {{ expressgen_runtime::include_schema!(\"{name}/{name}\"); }}"
        )?;
        write!(names, "{name} ")?;
    }
    with_options(Path::new(&out_dir))?;
    Builder::new().schema("schemas/exchange.exp").build()?;
    let with_rules =
        Builder::new().schema("schemas/exchange.exp").rules_file("schemas/company.exp");
    with_rules.out_dir(Path::new(&out_dir).join("company")).build()?;
    with_random_rules(Path::new(&out_dir))?;
    tutorial::extract(Path::new(&out_dir))?;
    let each = format!(
        "/// Calls a macro with the names of all cases.\n#[macro_export]\nmacro_rules! with_cases {{ ($then:ident) => {{ $then! {{ {names} }} }} }}\n"
    );
    Ok(fs::write(Path::new(&out_dir).join("cases.rs"), modules + &each)?)
}

/// Bindings for the tests of `Builder`'s options.
fn with_options(out_dir: &Path) -> Result<(), Box<dyn Error>> {
    Builder::new()
        .schema_text("ifc_site.exp", expressgen_schema::IFC_SITE)
        .only(["IfcSite", "IfcGeographicCRS"])
        .build()?;
    Builder::new()
        .schema("cases/selects.exp")
        .schema("cases/simple_types.exp")
        .schema("cases/binaries.exp")
        .serde(true)
        .rules(false)
        .rename("circle", "Disc")
        .rename("circle.size", "diameter")
        .derive("circle", "Eq, PartialEq, Default")
        .attribute("square", "#[serde(rename_all = \"UPPERCASE\")]")
        .runtime_path("crate::options::runtime")
        .out_dir(out_dir.join("options"))
        .build()?;
    Builder::new()
        .schema("schemas/hostile.exp")
        .subtypes_of(["t"])
        .hashable_entities(true)
        .str_equality(true)
        .derive("Ok", "::core::cmp::Ord")
        .build()?;
    Ok(())
}

fn with_random_rules(out_dir: &Path) -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-env-changed=EXPRESSGEN_SEED");
    let seed = env::var("EXPRESSGEN_SEED").map_or(Ok(1), |seed| seed.parse())?;
    let text = random_rules::schema(seed);
    fs::write(out_dir.join("random_rules.exp"), &text)?;
    Builder::new().schema_text("random_rules.exp", text).deny_warnings(true).build()?;
    Ok(())
}
