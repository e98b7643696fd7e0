//! What a file has beside sound instances.

use expressgen_migrate::{ChangeKind, Error, Mapping, Plan, migrate};
use expressgen_runtime::{AnyModel, Format, ReadOptions};

use crate::{ids, model, plan, records, run, schema};

const OLD: &str = "ENTITY e; n : INTEGER; s : STRING; END_ENTITY;";
const NEW: &str = "ENTITY e; s : STRING; n : INTEGER; END_ENTITY;";
const FILE: &str = "ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('a view'),'4;1');
FILE_NAME('n','t',('a'),('o'),'p','s','z');
FILE_SCHEMA(('BEFORE { 1 2 }'));
ENDSEC;
ANCHOR;
<first>=#1;
ENDSEC;
DATA('main',('BEFORE'));
#1=E(1,'#2=E(;');
#2=E( $ ,
  'unset');
#3=E(3);
#4=STRANGER(#1);
ENDSEC;
END-ISO-10303-21;
SIGNATURE
QUJD
ENDSEC;
";

fn text(model: &AnyModel) -> String {
    let mut bytes = Vec::new();
    model.write(&mut bytes, Format::Part21).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn sections_stay_and_damage_is_migrated_or_reported() {
    let (old, new) = (schema("before", OLD), schema("after", NEW));
    let source = ReadOptions::new().read(FILE.as_bytes(), &[old]).unwrap();
    let plan = Plan::new(old, new, &Mapping::default()).unwrap();
    let (result, report) = migrate(&source, &[plan]).unwrap();
    let expected = (FILE.replace("BEFORE { 1 2 }", "AFTER").replace("BEFORE", "AFTER"))
        .replace("1,'#2=E(;'", "'#2=E(;',1")
        .replace(" $ ,\n  'unset'", "'unset',$")
        .replace("SIGNATURE\nQUJD\nENDSEC;\n", "");
    assert_eq!(text(&result), expected);
    assert_eq!(ids(&report, ChangeKind::Copied), [3, 4]);
    assert!(report.changes().any(|it| it.kind == ChangeKind::Signature));
}

#[test]
fn the_same_schema_changes_nothing_even_in_a_damaged_file() {
    let old = schema("before", OLD);
    let source = ReadOptions::new().read(FILE.as_bytes(), &[old]).unwrap();
    let plan = Plan::new(old, old, &Mapping::default()).unwrap();
    let (result, report) = migrate(&source, &[plan]).unwrap();
    assert_eq!(text(&result), text(&source));
    assert!(report.changes().next().is_none() && !report.needs_attention());
    assert!(!report.old_errors.is_empty());
}

#[test]
fn a_model_of_another_schema_is_refused() {
    let (old, new) = (schema("before", OLD), schema("after", NEW));
    let plan = Plan::new(old, new, &Mapping::default()).unwrap();
    assert!(matches!(migrate(&model(new, ""), &[plan]), Err(Error::OtherSchema("before"))));
}

#[test]
fn a_model_that_keeps_its_layout_migrates_like_any_other() {
    let (old, new) = ("ENTITY a; x : INTEGER; END_ENTITY;", "ENTITY a; x : REAL; END_ENTITY;");
    let text = "ISO-10303-21; HEADER; FILE_SCHEMA(('BEFORE')); ENDSEC;
        DATA; #1 = A( 1 ); #2 = A( 2 ); ENDSEC; END-ISO-10303-21;";
    let options = ReadOptions::new().keep_layout(true);
    let source = options.read(text.as_bytes(), &[schema("before", old)]).unwrap();
    let (result, report) = migrate(&source, &[plan(old, new, "").unwrap()]).unwrap();
    assert_eq!(records(&result), "#1=A(1.); #2=A(2.);");
    assert_eq!(ids(&report, ChangeKind::Converted), [1, 2]);
    assert!(source.keeps_layout() && !result.keeps_layout());
}

#[test]
fn a_change_to_the_result_is_saved() {
    let (old, new) = ("ENTITY a; x : INTEGER; END_ENTITY;", "ENTITY a; x : REAL; END_ENTITY;");
    let source = model(schema("before", old), "#1=A(1);");
    let (result, _) = migrate(&source, &[plan(old, new, "").unwrap()]).unwrap();
    let saved = |change: fn(&mut AnyModel)| {
        let (mut model, mut text) = (result.clone(), Vec::new());
        change(&mut model);
        model.write(&mut text, Format::Part21).unwrap();
        String::from_utf8(text).unwrap()
    };
    assert!(saved(|_| {}).contains("#1=A(1.);"));
    assert!(saved(|it| it.set(1, "x", 2.5).unwrap()).contains("#1=A(2.5);"));
    assert!(saved(|it| it.header_mut().name = "renamed".into()).contains("'renamed'"));
}

#[test]
fn a_string_may_break_after_a_semicolon() {
    let old = "ENTITY a; name : STRING; x : INTEGER; END_ENTITY;";
    let (migrated, _) =
        run(old, &old.replace("INTEGER", "REAL"), "", "#1=A('a;\nb',1);\n#2=A('',2);");
    assert_eq!(migrated, "#1=A('a;b',1.); #2=A('',2.);");
}
