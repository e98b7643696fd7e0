//! Each kind of change, and what it breaks.

use expressgen_diff::ChangeLog;
use expressgen_schema::model::Schema;
use expressgen_schema::{Source, analyze};

const SHARED: &str = "
    TYPE length_of = REAL; END_TYPE;
    TYPE extent = length_of; WHERE positive : SELF > 0; END_TYPE;
    ENTITY plant ABSTRACT; END_ENTITY;
    ENTITY tree SUBTYPE OF (plant); END_ENTITY;
    ENTITY shed; END_ENTITY;
    TYPE thing = SELECT (plant, shed, extent); END_TYPE;";

fn schemas(text: &str) -> Vec<Schema> {
    let analysis = analyze(&[Source::new("farm.exp", text.as_bytes())]);
    assert!(!analysis.has_errors(), "{text}: {}", analysis.diagnostics[0]);
    analysis.schemas
}

/// A line for each change, which ends in `R` if it breaks Rust code and in `F` if it breaks files.
fn changes(old: &str, new: &str) -> Vec<String> {
    let schema = |text| schemas(&format!("SCHEMA farm; {SHARED} {text} END_SCHEMA;")).remove(0);
    let log = ChangeLog::new(&schema(old), &schema(new));
    let lines = log.changes.iter().map(|change| {
        let member = change.member.as_ref().map(|name| format!(".{name}")).unwrap_or_default();
        let rust = if change.breaks_rust { "R" } else { "" };
        let files = if change.breaks_files { "F" } else { "" };
        format!("{}{member} {} {rust}{files}", change.declaration, change.description)
    });
    lines.map(|line| line.trim_end().to_owned()).collect()
}

fn in_entity(old: &str, new: &str) -> Vec<String> {
    changes(&format!("ENTITY e; {old} END_ENTITY;"), &format!("ENTITY e; {new} END_ENTITY;"))
}

#[test]
fn a_changed_type_breaks_what_it_should() {
    for (old, new, breaks) in [
        ("LIST [1:3] OF REAL", "LIST [0:?] OF REAL", ""),
        ("LIST [1:3] OF REAL", "LIST [2:3] OF REAL", " F"),
        ("LIST OF REAL", "LIST OF UNIQUE REAL", " F"),
        ("LIST OF REAL", "SET OF REAL", " RF"),
        ("SET OF REAL", "LIST OF REAL", " R"),
        ("ARRAY [1:3] OF REAL", "ARRAY [0:2] OF REAL", ""),
        ("ARRAY [1:3] OF OPTIONAL REAL", "ARRAY [1:3] OF REAL", " RF"),
        ("STRING(8)", "STRING(9)", ""),
        ("STRING(8)", "STRING(8) FIXED", " F"),
        ("STRING", "STRING(8)", " F"),
        ("INTEGER", "NUMBER", " R"),
        ("INTEGER", "REAL", " RF"),
        ("BOOLEAN", "LOGICAL", " R"),
        ("REAL", "length_of", " R"),
        ("extent", "length_of", " R"),
        ("length_of", "extent", " RF"),
        ("tree", "plant", " R"),
        ("plant", "tree", " R"),
        ("plant", "shed", " RF"),
        ("tree", "thing", " R"),
        ("extent", "thing", " RF"),
        ("thing", "plant", " RF"),
    ] {
        let expected = format!("e.a type changed from {old} to {new}{breaks}");
        assert_eq!(in_entity(&format!("a : {old};"), &format!("a : {new};")), [expected]);
    }
}

#[test]
fn attributes_are_matched_by_name_and_then_by_position() {
    let two = "a : REAL; b : REAL;";
    assert_eq!(in_entity(two, "a : REAL; c : REAL;"), ["e.c renamed from b R"]);
    assert_eq!(in_entity(two, "A : REAL; b : REAL;"), ["e.A renamed from a"]);
    assert_eq!(in_entity(two, "a : REAL;"), ["e.b removed RF"]);
    assert_eq!(
        in_entity(two, "b : REAL; a : REAL;"),
        ["e.b moved from position 2 to 1 RF", "e.a moved from position 1 to 2 RF"]
    );
    assert_eq!(
        in_entity(two, "a : REAL; c : OPTIONAL REAL; b : REAL;"),
        ["e.b moved from position 2 to 3 F", "e.c added at position 2 as OPTIONAL REAL RF"]
    );
    assert_eq!(in_entity("a : OPTIONAL REAL;", "a : REAL;"), ["e.a is no longer OPTIONAL RF"]);
    assert_eq!(
        in_entity("DERIVE a : REAL := 1.0;", "DERIVE b : REAL := 1.0;"),
        ["e.b added as REAL", "e.a removed R"]
    );
}

#[test]
fn subtypes_list_what_they_inherit() {
    let family = |a: &str, more: &str| {
        format!("ENTITY e; a : {a}; END_ENTITY; ENTITY f SUBTYPE OF (e); {more} END_ENTITY;")
    };
    assert_eq!(
        changes(&family("REAL", ""), &family("OPTIONAL REAL", "")),
        ["e.a became OPTIONAL R", "f.a became OPTIONAL R"]
    );
    let derived = family("REAL", r"DERIVE SELF\e.a : REAL := 1.0;");
    assert_eq!(changes(&family("REAL", ""), &derived), ["f.a became derived RF"]);
    assert_eq!(
        changes(
            "ENTITY e SUBTYPE OF (tree); END_ENTITY;",
            "ENTITY e ABSTRACT SUBTYPE OF (plant); END_ENTITY;"
        ),
        ["e became ABSTRACT RF", "e.tree removed RF"]
    );
}

#[test]
fn an_inverse_breaks_files_only_by_its_bounds() {
    let with = |inverse: &str| format!("next : e; INVERSE back : {inverse} e FOR next;");
    assert_eq!(in_entity("next : e;", &with("SET OF")), ["e.back added as SET OF e"]);
    assert_eq!(in_entity("next : e;", &with("SET [0:1] OF")), ["e.back added as SET [0:1] OF e F"]);
    assert_eq!(
        in_entity(&with(""), &with("SET [0:1] OF")),
        ["e.back type changed from e to SET [0:1] OF e R"]
    );
}

#[test]
fn rules_are_compared_by_meaning() {
    let with = |rules: &str| format!("a : REAL; WHERE {rules}");
    let old = with("w1 : a > 0; w2 : a < 9;");
    let same = with(r"W1 : (SELF\e.A > 0); (* as before *) w2 : SELF.a<9;");
    assert!(in_entity(&old, &same).is_empty());
    assert_eq!(in_entity(&old, &with("w1 : a < 9;")), ["e.w1 renamed from w2", "e.w1 removed"]);
    assert_eq!(in_entity(&old, &with("w1 : a > 1; w2 : a < 9;")), ["e.w1 changed F"]);
    assert_eq!(in_entity("a : REAL;", "a : REAL; UNIQUE u : a;"), ["e.u added F"]);
}

#[test]
fn a_function_breaks_files_if_a_rule_reaches_it() {
    let with = |limit: u8| {
        format!(
            "FUNCTION used(x : REAL) : REAL; RETURN (x - {limit}); END_FUNCTION;
             FUNCTION unused(x : REAL) : REAL; RETURN (x - {limit}); END_FUNCTION;
             ENTITY e; a : REAL; DERIVE d : REAL := used(a); WHERE w : d > 0; END_ENTITY;"
        )
    };
    assert_eq!(changes(&with(1), &with(2)), ["unused changed", "used changed F"]);
}

#[test]
fn enums_are_exhaustive_in_rust() {
    let with = |definition: &str| format!("TYPE t = {definition}; END_TYPE;");
    assert_eq!(
        changes(&with("ENUMERATION OF (rye, oats)"), &with("ENUMERATION OF (RYE, flax)")),
        ["t.RYE was spelt rye", "t.flax added R", "t.oats removed RF"]
    );
    assert_eq!(
        changes(&with("SELECT (tree, shed)"), &with("SELECT (plant)")),
        ["t.plant added R", "t.tree removed R", "t.shed removed RF"]
    );
    assert_eq!(changes(&with("extent"), &with("REAL")), ["t changed from extent to REAL"]);
}

#[test]
fn a_oneof_changes_only_when_it_binds_the_same_subtypes_differently() {
    let with = |expression: &str, more: &str| {
        format!(
            "ENTITY e SUPERTYPE OF ({expression}); END_ENTITY; {more}
             ENTITY a SUBTYPE OF (e); END_ENTITY; ENTITY b SUBTYPE OF (e); END_ENTITY;"
        )
    };
    let (either, both) = (with("ONEOF (a, b)", ""), with("a ANDOR b", ""));
    let three = with("ONEOF (c, b, a)", "ENTITY c SUBTYPE OF (e); END_ENTITY;");
    assert_eq!(changes(&either, &three), ["c added"]);
    assert_eq!(changes(&either, &both), ["e allows other combinations of subtypes"]);
    assert_eq!(changes(&both, &either), ["e allows other combinations of subtypes F"]);
}

#[test]
fn types_that_hold_themselves_are_compared_in_finite_time() {
    let with = |name: &str| {
        format!("TYPE {name} = LIST OF {name}; END_TYPE; ENTITY e; a : {name}; END_ENTITY;")
    };
    assert_eq!(
        changes(&with("s"), &with("t")),
        ["e.a type changed from s to t R", "s removed R", "t added"]
    );
}

#[test]
fn a_new_edition_is_one_change() {
    let edition = |name: &str| {
        format!(
            "SCHEMA {name}; ENTITY e; WHERE w : '{name}.E' IN TYPEOF(SELF); END_ENTITY; END_SCHEMA;"
        )
    };
    let logs = ChangeLog::of_all(&schemas(&edition("V1")), &schemas(&edition("V2")), None).unwrap();
    let descriptions: Vec<_> = logs[0].changes.iter().map(|it| &it.description).collect();
    assert_eq!(descriptions, ["renamed from V1"]);

    let two = schemas(&(edition("V2") + &edition("V1")));
    let logs = ChangeLog::of_all(&schemas(&edition("V1")), &two, None).unwrap();
    let counts: Vec<_> = logs.iter().map(|log| (log.old.as_deref(), log.changes.len())).collect();
    assert_eq!(counts, [(None, 2), (Some("V1"), 0)]);
}
