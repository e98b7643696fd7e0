//! Migrations between small schemas.

mod files;
mod inferred;
mod mapped;
mod random;
mod shipped;

use expressgen_migrate::{ChangeKind, Plan, Report, migrate};
use expressgen_runtime::schema::Schema;
use expressgen_runtime::{AnyModel, Format, ReadOptions};

fn schema(name: &str, declarations: &str) -> &'static Schema {
    let mut catalog = expressgen_interpreter::Catalog::new();
    catalog.add_text("test.exp", &format!("SCHEMA {name}; {declarations} END_SCHEMA;"));
    catalog.load(name).unwrap_or_else(|error| panic!("{error}\n{declarations}"))
}

fn model(schema: &'static Schema, records: &str) -> AnyModel {
    let text = format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
         FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('{}'));\nENDSEC;\n\
         DATA;\n{records}\nENDSEC;\nEND-ISO-10303-21;\n",
        schema.name()
    );
    ReadOptions::new().read(text.as_bytes(), &[schema]).unwrap()
}

fn records(model: &AnyModel) -> String {
    model.instances().map(|it| format!("{it};")).collect::<Vec<_>>().join(" ")
}

fn plan(old: &str, new: &str, mapping: &str) -> Result<Plan, expressgen_migrate::Error> {
    Plan::new(schema("before", old), schema("after", new), &mapping.parse()?)
}

/// The migrated records, and the report.
fn run(old: &str, new: &str, mapping: &str, source: &str) -> (String, Report) {
    let source = model(schema("before", old), source);
    let (result, report) = migrate(&source, &[plan(old, new, mapping).unwrap()]).unwrap();
    let mut saved = Vec::new();
    result.write(&mut saved, Format::Part21).unwrap();
    let saved = ReadOptions::new().read(&saved[..], &[result.schema()]).unwrap();
    assert_eq!(records(&saved), records(&result));
    (records(&result), report)
}

/// The instances with a change of this kind.
fn ids(report: &Report, kind: ChangeKind) -> Vec<u64> {
    let changes = report.changes().filter(|it| it.kind == kind);
    let mut ids: Vec<_> = changes.flat_map(|it| it.instances.clone()).collect();
    ids.sort_unstable();
    ids.dedup();
    ids
}
