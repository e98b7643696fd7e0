//! A small house under a schema of our own, and the sample under generated bindings.

mod editing;
mod elements;
mod examples;
mod reading;
mod units;

use std::collections::BTreeMap;

use expressgen_runtime::{AnyModel, ReadOptions};

const SCHEMA: &str = "tests/house.exp";
const NORTH: u64 = 10;
const SOUTH: u64 = 11;
const DOOR: u64 = 13;
const WALL_TYPE: u64 = 50;

/// The house, with these records added or put in the place of its own.
fn house(changes: &str) -> AnyModel {
    let (head, data) = include_str!("../house.stp").split_once("DATA;").unwrap();
    let records = data.lines().chain(changes.split_inclusive(';')).filter_map(|record| {
        let (id, _) = record.trim().strip_prefix('#')?.split_once('=')?;
        Some((id.parse::<u64>().unwrap(), record))
    });
    let data: String = records.collect::<BTreeMap<_, _>>().into_values().collect();
    let file = format!("{head}DATA;{data}ENDSEC;END-ISO-10303-21;");
    let schema = expressgen_interpreter::load(SCHEMA).unwrap();
    ReadOptions::new().read(file.as_bytes(), &[schema]).unwrap()
}

/// Each property as `Set.Name = value`, marked if the type passes it on.
fn listed(model: &AnyModel, id: u64) -> Vec<String> {
    let mut lines = Vec::new();
    for set in expressgen_ifc::property_sets(model.instance(id).unwrap()).unwrap() {
        for property in &set.properties {
            let mark = if property.is_inherited { " (type)" } else { "" };
            lines.push(format!("{}.{} = {}{mark}", set.name, property.name, property.value));
        }
    }
    lines
}

fn record(model: &AnyModel, id: u64) -> String {
    model.instance(id).unwrap().to_string()
}

fn records(model: &AnyModel) -> Vec<String> {
    model.instances().map(|it| it.to_string()).collect()
}

#[track_caller]
fn assert_valid(model: &AnyModel) {
    let report = model.validate();
    assert!(report.is_valid(), "{report}");
}
