//! The examples as a user runs them. `cargo test` builds them; with `--test`, add `--examples`.

use std::process::Command;

use expressgen_runtime::{AnyModel, ReadOptions};

use crate::{NORTH, SCHEMA, assert_valid, listed};

const HOUSE: &str = "tests/house.stp";

/// Whether it succeeded, and all that it printed.
fn run(schemas: &str, example: &str, arguments: &[&str]) -> (bool, String) {
    let program = std::env::current_exe().unwrap().ancestors().nth(2).unwrap().join("examples");
    let mut command = Command::new(program.join(example));
    command.args(arguments).env("EXPRESSGEN_SCHEMAS", schemas).env("EXPRESSGEN_STORE", "");
    let output = command.output().expect("the examples are built");
    (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

fn written(example: &str, arguments: &[&str]) -> AnyModel {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("result.ifc");
    let arguments = [arguments, &[path.to_str().unwrap()]].concat();
    assert_eq!(run(SCHEMA, example, &arguments), (true, String::new()));
    let model =
        ReadOptions::new().open(path, &[expressgen_interpreter::load(SCHEMA).unwrap()]).unwrap();
    assert_valid(&model);
    model
}

fn names(model: &AnyModel) -> Vec<String> {
    expressgen_ifc::SpatialTree::new(model).walk().map(|node| node.name()).collect()
}

#[test]
fn the_sample_needs_no_installed_schema_and_prints_what_the_manual_shows() {
    let manual = std::fs::read_to_string("../../docs/ifc.md").unwrap();
    let (_, tree) = run("", "spatial_tree", &["../../samples/site.ifc"]);
    let (_, table) = run("", "export_properties", &["../../samples/site.ifc"]);
    assert!(tree.lines().count() == 3 && manual.contains(&tree), "{tree}");
    assert!(
        table.lines().count() == 11 && table.lines().take(4).all(|it| manual.contains(it)),
        "{table}"
    );
}

#[test]
fn a_missing_schema_or_file_is_named() {
    let (succeeded, message) = run("", "spatial_tree", &[HOUSE]);
    assert!(!succeeded && message.contains("\"IFC4\" is not installed"), "{message}");
    let (succeeded, message) = run("", "spatial_tree", &["absent.ifc"]);
    assert!(!succeeded && message.contains("absent.ifc: "), "{message}");
}

#[test]
fn the_reading_examples_print_the_house() {
    let (_, table) = run(SCHEMA, "export_properties", &[HOUSE]);
    assert!(
        table.contains("10,Pset_WallCommon,Thickness,0.24,m\n10,Shared,Note,'=1+1,\n"),
        "{table}"
    );
    let doors = "#13 in \"Ground\", of the type \"\": 0.900 m\n";
    assert_eq!(run(SCHEMA, "any_edition", &[HOUSE]), (true, doors.to_owned()));
    let (succeeded, walls) = run(SCHEMA, "company_rule", &[HOUSE]);
    assert!(!succeeded && walls.contains("#11 IfcWall") && !walls.contains("#10"), "{walls}");
}

#[test]
fn the_writing_examples_leave_valid_models() {
    let model = written("set_property", &[HOUSE, "north", "EI 90"]);
    assert_eq!(listed(&model, NORTH)[1], "Pset_WallCommon.FireRating = EI 90");
    assert_eq!(
        names(&written("delete_element", &[HOUSE, "north"])),
        ["House", "Ground", "South", "Front"]
    );
    assert_eq!(names(&written("extract_element", &[HOUSE, "north"])), ["House", "Ground", "North"]);
    assert_eq!(
        names(&written("one_wall", &["IFC4"])),
        ["Shed", "Yard", "Shed", "Ground", "North wall"]
    );
}
