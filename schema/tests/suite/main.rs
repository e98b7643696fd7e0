//! Tests of the public interface, in one binary to keep the build short.

mod algorithms;
mod declarations;
mod fixtures;
mod imports;
mod layout;
mod limits;
mod sources;
mod type_check;
mod typing;
mod user_rules;

use expressgen_schema::model::{EntityId, Function, Named, Schema, TypeId};
use expressgen_schema::{Analysis, Source, analyze};

fn analyze_text(text: &str) -> Analysis {
    analyze(&[Source::new("test.exp", text.as_bytes())])
}

/// The declarations as a schema called `s`.
fn analyze_body(declarations: &str) -> Analysis {
    analyze_text(&format!("SCHEMA s;\n{declarations}\nEND_SCHEMA;"))
}

/// The model of declarations that must give no diagnostics.
#[track_caller]
fn resolve(declarations: &str) -> Schema {
    let mut analysis = analyze_body(declarations);
    assert_eq!(messages(&analysis), [""; 0]);
    analysis.schemas.remove(0)
}

fn messages(analysis: &Analysis) -> Vec<&str> {
    analysis.diagnostics.iter().map(|it| it.message()).collect()
}

fn entity(schema: &Schema, name: &str) -> EntityId {
    let mut ids = schema.entity_ids();
    ids.find(|&id| schema[id].origin.name == name).unwrap()
}

fn defined_type(schema: &Schema, name: &str) -> TypeId {
    let mut ids = schema.type_ids();
    ids.find(|&id| schema[id].origin.name == name).unwrap()
}

fn function<'s>(schema: &'s Schema, name: &str) -> &'s Function {
    let mut functions = schema.functions.iter();
    functions.find(|it| it.origin.name == name).unwrap()
}

fn names<'s>(schema: &'s Schema, named: &[Named]) -> Vec<&'s str> {
    named.iter().map(|&it| schema.origin(it).name.as_str()).collect()
}
