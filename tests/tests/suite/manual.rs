//! The code of docs/models.md runs, and prints what the page says.

use std::fs;

const PAGE: &str = include_str!("../../../docs/models.md");
const SITE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../samples/site.ifc");

/// The page's blocks of one language, joined.
fn blocks(language: &str) -> String {
    let blocks =
        PAGE.split("```").filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'));
    blocks.collect()
}

#[test]
fn the_page_has_the_code_of_this_file() {
    let squeezed = |code: &str| String::from_iter(code.split_whitespace());
    let code = blocks("rust").replace("\"samples/site.ifc\"", "SITE");
    let code = code.replace("\"edited.ifc\"", "&edited");
    assert!(!code.is_empty() && squeezed(include_str!("manual.rs")).contains(&squeezed(&code)));
}

#[test]
fn the_code_prints_what_the_page_says() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let (edited, mut printed) = (folder.path().join("edited.ifc"), String::new());
    macro_rules! println {
        ($($arguments:tt)*) => { printed += &(format!($($arguments)*) + "\n") };
    }

    use expressgen_ifc_site::{self as ifc, prelude::*};

    let mut model = ifc::Model::open(SITE)?;
    for product in model.views::<ifc::IfcProduct>() {
        let name = product.get(|it| &it.name).unwrap_or("no name");
        println!("#{} {name}, in {} aggregation", product.id(), product.decomposes().len());
    }

    for site in model.all::<ifc::IfcSite>() {
        if let Some(address) = site.site_address {
            println!("{}", model.get(address)?.town.as_str().unwrap_or("no town"));
        }
    }

    let site = model.find_by("IfcRoot", &[("GlobalId", "1YJDHhWj5Ashs2LqTP$boB".into())])?;
    if let Some(latitude) = site.attribute("RefLatitude") {
        println!("{} at {latitude}, used by {}", site.entity_name(), site.referrers().count());
    }
    let site = site.id();

    let shed = model.insert(ifc::IfcBuilding::new("0u4wgLe6n0ABVaiXyikbkA"))?;
    model.update(shed, |shed| shed.name = Some("Shed".into()))?;

    use expressgen_runtime::Input;

    let trees = Input::typed("IfcInteger", 48);
    let property =
        model.create("IfcPropertySingleValue", &[("Name", &"Trees"), ("NominalValue", &trees)])?;
    model.push(50, "HasProperties", property)?;
    model.set(site, "RefElevation", 287.0)?;
    if let Err(error) = model.set(site, "CompositionType", "whole") {
        println!("{error}");
    }

    let mut extract = ifc::Model::new();
    let building = extract.copy_from(&model, 40)?;
    println!("#{building} of {} instances", extract.len());

    let deletion = model.delete(40)?;
    println!("removed {:?}", deletion.removed);
    for finding in &deletion.findings {
        println!("{finding}");
    }

    for warning in model.save(&edited)? {
        println!("{warning}");
    }

    let options = expressgen_runtime::ReadOptions::new().keep_layout(true);
    let mut model: ifc::Model = options.open(SITE, &[&ifc::SCHEMA])?.try_into()?;
    model.set(40, "Name", "Press House")?;
    model.save(&edited)?;

    assert_eq!(printed, blocks("text"));
    let (old, new) = (fs::read_to_string(SITE)?, fs::read_to_string(edited)?);
    let changed = old.lines().zip(new.lines()).filter(|(old, new)| old != new);
    assert_eq!(
        String::from_iter(changed.map(|(old, new)| format!("-{old}\n+{new}\n"))),
        blocks("diff")
    );
    Ok(())
}
