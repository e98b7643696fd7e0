//! The tests that need generated code. They are one program, so that it is linked once.

mod any_model;
mod back_ends;
mod by_name;
mod cases;
mod copying;
mod deleting;
mod editing;
mod encodings;
mod flagship;
mod formats;
mod layout;
mod limits;
mod manual;
mod options;
mod properties;
mod protocols;
mod reading;
mod sections;
mod speed;
mod store;
mod subsets;
mod typed_access;
mod user_rules;
mod wrappings;

mod exchange {
    expressgen_runtime::include_schema!("exchange");
}

use std::path::{Path, PathBuf};

use expressgen_runtime::schema::Schema;
use expressgen_runtime::{AnyModel, Format, ReadOptions};

/// A file of this schema with these records, the first of them on line 8.
fn file(schema: &str, records: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
         FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n\
         {records}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

fn ifc(records: &str) -> expressgen_ifc_site::Model {
    expressgen_ifc_site::Model::read(file("IFC4X3_ADD2", records).as_bytes()).unwrap()
}

fn in_tests(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Each finding on a line, as it is displayed.
fn findings(model: &AnyModel) -> Vec<String> {
    model.validate().findings().iter().map(ToString::to_string).collect()
}

fn records(model: &AnyModel) -> Vec<String> {
    model.instances().map(|instance| instance.to_string()).collect()
}

fn written(model: &AnyModel, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    model.write(&mut bytes, format).unwrap();
    bytes
}

fn warnings(model: &AnyModel, format: Format) -> Vec<String> {
    model.write(Vec::new(), format).unwrap().iter().map(ToString::to_string).collect()
}

/// Runs a test on the same records under compiled bindings and under the loaded schema.
fn under_both(compiled: &'static Schema, path: &str, records: &str, test: impl Fn(AnyModel)) {
    let text = file(compiled.name(), records);
    for schema in [compiled, expressgen_interpreter::load(in_tests(path)).unwrap()] {
        test(ReadOptions::new().read(text.as_bytes(), &[schema]).unwrap());
    }
}

fn exchange_under_both(records: &str, test: impl Fn(AnyModel)) {
    under_both(&exchange::SCHEMA, "schemas/exchange.exp", records, test);
}

fn ifc_under_both(records: &str, test: impl Fn(AnyModel)) {
    under_both(&expressgen_ifc_site::SCHEMA, "../schema/ifc_site.exp", records, test);
}

fn exchange_file(records: &str) -> String {
    file("EXCHANGE", records)
}

/// Reads a file of schemas/exchange.exp, which must come out alike under both back ends.
fn read_exchange(text: &str) -> AnyModel {
    let loaded = expressgen_interpreter::load(in_tests("schemas/exchange.exp")).unwrap();
    let [compiled, loaded] = [&exchange::SCHEMA, loaded]
        .map(|schema| ReadOptions::new().read(text.as_bytes(), &[schema]).unwrap());
    assert_eq!((records(&compiled), findings(&compiled)), (records(&loaded), findings(&loaded)));
    compiled
}
