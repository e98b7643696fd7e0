//! What makes validation fast, or lets it say more, changes no finding that is right.

use std::collections::BTreeSet;
use std::fmt::Write;

use expressgen_interpreter::Catalog;
use expressgen_runtime::{AnyModel, Finding, ReadOptions, Severity, Validator};
use expressgen_tests::searches;

use crate::{file, findings, records};

/// Reads a model of a schema `s`, which must give the same findings without the optimiser.
fn read(declarations: &str, text: &str) -> AnyModel {
    let [model, reference] = [Catalog::new(), Catalog::new().without_optimiser()].map(|mut all| {
        all.add_text("s.exp", &format!("SCHEMA s; {declarations} END_SCHEMA;"));
        ReadOptions::new().read(file("S", text).as_bytes(), &[all.load("s").unwrap()]).unwrap()
    });
    assert_eq!(findings(&model), findings(&reference));
    model
}

/// Each error as its rule and its instances.
fn errors(model: &AnyModel) -> Vec<String> {
    let report = model.validate();
    let errors = report.findings().iter().filter(|it| it.severity == Severity::Error);
    let named = |it: &Finding| {
        let ids: Vec<_> = it.id.iter().chain(&it.instances).collect();
        Some(format!("{} {ids:?}", it.rule.as_ref()?))
    };
    errors.filter_map(named).collect()
}

const ARROWS: &str = "
    ENTITY arrow; parts : LIST OF REAL; END_ENTITY;
    ENTITY long_arrow SUBTYPE OF (arrow); END_ENTITY;
    ENTITY mark; marked : arrow; END_ENTITY;
    ENTITY pair; a : arrow; b : OPTIONAL arrow;
    DERIVE first : LIST [2:2] OF REAL := parts_of(a);
    WHERE apart : are_apart(a, b); unmarked : is_unmarked(a); short : is_short(a);
    END_ENTITY;
    FUNCTION parts_of(a : arrow) : LIST OF REAL; RETURN (a.parts); END_FUNCTION;
    FUNCTION are_apart(a, b : arrow) : LOGICAL; RETURN (a :<>: b); END_FUNCTION;
    FUNCTION is_short(a : arrow) : LOGICAL; RETURN (NOT ('S.LONG_ARROW' IN TYPEOF(a))); END_FUNCTION;
    FUNCTION is_unmarked(a : arrow) : LOGICAL;
      RETURN (SIZEOF(USEDIN(a, 'S.MARK.MARKED')) = 0);
    END_FUNCTION;";

#[test]
fn equal_instances_are_told_apart_by_their_users_their_entity_and_their_identity() {
    let model = read(
        ARROWS,
        "#1=ARROW((1.,0.)); #2=ARROW((1.,0.)); #3=ARROW((1.,0.)); #4=LONG_ARROW((1.,0.));
         #5=MARK(#3); #6=ARROW((1.,0.,0.)); #7=ARROW((1.,0.,0.));
         #10=PAIR(#1,#2); #11=PAIR(#2,#2); #12=PAIR(#3,#1); #13=PAIR(#4,#1); #14=PAIR(#2,$);
         #15=PAIR(#6,$); #16=PAIR(#7,$);",
    );
    let expected = [
        "pair.apart [11]",
        "pair.unmarked [12]",
        "pair.short [13]",
        "pair.first [15]",
        "pair.first [16]",
    ];
    assert_eq!(errors(&model), expected);
}

#[test]
fn a_result_that_was_remembered_still_counts_as_a_look_at_the_users() {
    let declarations = ARROWS.replace(
        "END_ENTITY;\n    ENTITY long",
        "WHERE any : EXISTS(is_unmarked(SELF)); END_ENTITY; ENTITY long",
    );
    assert_ne!(declarations, ARROWS);
    let text = "#1=ARROW((1.,0.)); #2=ARROW((1.,0.)); #3=MARK(#2); #4=PAIR(#1,$); #5=PAIR(#2,$);";
    assert_eq!(errors(&read(&declarations, text)), ["pair.unmarked [5]"]);
}

#[test]
fn a_closure_that_reads_another_model_gets_the_values_of_that_one() {
    let declarations = "ENTITY arrow; parts : LIST OF REAL; DERIVE size : INTEGER := SIZEOF(parts);
        WHERE some : size > 0; END_ENTITY;";
    let [earlier, later] =
        ["#1=ARROW((1.));", "#1=ARROW((1.,2.));"].map(|it| read(declarations, it));
    let validator = Validator::new().rule_for("arrow", "unchanged", move |arrow| {
        let before = earlier.instance(arrow.id())?;
        Some(before.attribute("size")?.as_i64() == arrow.attribute("size")?.as_i64())
    });
    assert!(!validator.validate(&later).is_valid());
}

#[test]
fn ids_of_any_size_are_packed() {
    let declarations = "TYPE count = INTEGER; END_TYPE; TYPE any = SELECT (node, count); END_TYPE;
        ENTITY node; next : node; all : LIST OF node; held : LIST OF any; END_ENTITY;";
    let ids = [1u64, (1 << 31) - 1, 1 << 31, (1 << 32) - 1, 1 << 32, 1 << 63];
    let record = |id| format!("#{id}=NODE(#{id},(#1,#{id}),(#{id},COUNT(-{})))", id / 2 + 1);
    let model = read(declarations, &ids.map(|id| record(id) + ";\n").concat());
    assert_eq!((records(&model), findings(&model)), (ids.map(record).to_vec(), vec![]));
    assert_eq!(records(&model.clone()), records(&model));
}

#[test]
fn a_global_rule_is_broken_beside_an_unknown_entity_only_if_that_cannot_mend_it() {
    let text = "#1=SHELF(4);\n#2=CRATE(#1,(#3,#4,#5));\n#3=PIECE(9,());\n#4=PIECE(9,());\n\
        #5=FRAGILE(1,());\n#6=SHELF(0);\n#7=NOVELTY(#4);\n";
    let compiled = searches::Model::read(file("SEARCHES", text).as_bytes()).unwrap();
    let loaded = expressgen_interpreter::load(crate::in_tests("cases/searches.exp")).unwrap();
    let loaded = ReadOptions::new().read(file("SEARCHES", text).as_bytes(), &[loaded]).unwrap();
    assert_eq!(findings(&compiled), findings(&loaded));
    // #7 may be the tag that #5 lacks, and may hold #4 in ways that are not known.
    assert_eq!(errors(&loaded), ["fits [3]"]);
}

#[test]
fn only_a_rule_that_more_instances_cannot_mend_is_decided_beside_an_unknown_entity() {
    let conditions = [
        ("SIZEOF(item) <= 1", true),
        ("NOT (SIZEOF(item) > 1) OR (1 = 2)", true),
        ("SIZEOF(QUERY(a <* item | SIZEOF(QUERY(b <* item | a :<>: b)) >= 1)) = 0", true),
        ("SIZEOF(item) >= 3", false),
        ("SIZEOF(item) = 3", false),
        ("SIZEOF(item) <> 2", false),
        ("SIZEOF(QUERY(a <* item | SIZEOF(QUERY(b <* item | b.size > 5)) = 0)) = 0", false),
        ("SIZEOF(QUERY(a <* item | NOT (SIZEOF(item) > 2))) = 0", false),
        ("(SIZEOF(item) <= 1) XOR (SIZEOF(item) > 2)", false),
        ("total <= 2", false),
    ];
    for (condition, is_decided) in conditions {
        let locals = "LOCAL total : INTEGER := 5 - SIZEOF(item); END_LOCAL;";
        let locals = if condition.contains("total") { locals } else { "" };
        let declarations = format!(
            "ENTITY item; size : INTEGER; END_ENTITY; RULE r FOR (item); {locals} WHERE {condition}; END_RULE;"
        );
        let known = "#1=ITEM(1); #2=ITEM(2);";
        assert_eq!(errors(&read(&declarations, known)).len(), 1, "{condition}");
        let beside = errors(&read(&declarations, &format!("{known} #3=NOVELTY();")));
        assert_eq!(beside.len(), usize::from(is_decided), "{condition}");
    }
}

#[test]
fn one_thread_and_several_give_the_same_findings() {
    // Large enough for both reading and validating to be spread over threads.
    let mut text = String::new();
    for id in (1..260_000).step_by(4) {
        let [second, third, fourth] = [id + 1, id + 2, id + 3];
        let entity = if id % 997 == 0 { "LONG_ARROW" } else { "ARROW" };
        let parts = if id % 1013 == 0 { "1.,2.,3." } else { "1.000000000000,2.000000000000" };
        let other = if id % 1019 == 0 { id } else { (id * 4 + 2) % 260_000 };
        let marked = if id % 1021 == 0 { 260_002 - 4 - id } else { second };
        _ = writeln!(text, "#{id}={entity}(({parts}));\n#{second}=ARROW(({parts}));");
        _ = writeln!(text, "#{third}=PAIR(#{id},#{other}); /* {:20}; */", "");
        _ = writeln!(text, "#{fourth}=MARK(#{marked});");
    }
    let text = file("S", &text);
    let mut catalog = Catalog::new();
    catalog.add_text("s.exp", &format!("SCHEMA s; {ARROWS} END_SCHEMA;"));
    let schema = catalog.load("s").unwrap();
    let [one, several] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| ReadOptions::new().read(text.as_bytes(), &[schema]).unwrap().validate())
    });
    assert!(text.len() > 9 << 20, "{}", text.len());
    let rules: BTreeSet<_> = one.findings().iter().filter_map(|it| it.rule.as_deref()).collect();
    assert_eq!(Vec::from_iter(rules), ["pair.apart", "pair.first", "pair.short", "pair.unmarked"]);
    assert_eq!(one.findings(), several.findings());
}
