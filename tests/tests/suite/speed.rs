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

const LOOPS: &str = "
    ENTITY mark; size : INTEGER; END_ENTITY;
    ENTITY row; sizes : LIST OF INTEGER; expected : INTEGER; WHERE right : total(sizes) = expected; END_ENTITY;
    PROCEDURE lower(VAR limit : INTEGER); limit := limit - 1; END_PROCEDURE;
    FUNCTION total(all : LIST OF INTEGER) : INTEGER;
      LOCAL sum : INTEGER := 0; limit : INTEGER := 2; marks : SET OF mark := []; END_LOCAL;
      REPEAT i := 1 TO SIZEOF(all); BODY END_REPEAT;
      RETURN (sum + SIZEOF(marks));
    END_FUNCTION;";

#[test]
fn a_search_in_a_loop_is_made_again_whenever_what_it_reads_has_changed() {
    let count = "sum := sum + SIZEOF(QUERY(it <* all | it > limit));";
    let bodies = [
        (count.to_owned(), 3),
        (format!("{count} limit := limit - 1;"), 1 + 2 + 3),
        (format!("{count} lower(limit);"), 1 + 2 + 3),
        (format!("{count} all[1] := 9;"), 1 + 2 + 2),
        (count.replace("limit", "i"), 2 + 1),
        (format!("REPEAT j := 1 TO 2; {} END_REPEAT;", count.replace("limit", "i")), 2 * (2 + 1)),
        (format!("IF i > 3 THEN {} END_IF;", count.replace("limit", "1 / 0")), 0),
        ("marks := marks + QUERY(it <* [mark(1)] | it.size > 0);".to_owned(), 3),
    ];
    for (body, total) in bodies {
        let text = format!("#1=ROW((1,2,3),{total}); #2=ROW((1,2,3),99);");
        let model = read(&LOOPS.replace("BODY", &body), &text);
        assert_eq!(
            (errors(&model), findings(&model).len()),
            (vec!["row.right [2]".into()], 1),
            "{body}"
        );
    }
}

#[test]
fn a_search_that_a_loop_does_not_change_is_made_once() {
    let body = "IF i > 0 THEN sum := sum + SIZEOF(QUERY(it <* all | it < limit)); END_IF;";
    let text = file("S", &format!("#1=ROW(({}1),0);", "5,".repeat(5000)));
    let mut catalog = Catalog::new();
    catalog.add_text("s.exp", &format!("SCHEMA s; {} END_SCHEMA;", LOOPS.replace("BODY", body)));
    let model = ReadOptions::new().read(text.as_bytes(), &[catalog.load("s").unwrap()]).unwrap();
    // Made in each pass, it would run past the limit on steps.
    assert_eq!(errors(&model), ["row.right [1]"]);
}

#[test]
fn the_walk_to_an_items_holders_finds_what_the_schemas_search_does() {
    let schemas = [Catalog::new(), Catalog::new().without_optimiser()].map(|mut catalog| {
        catalog.add(crate::in_tests("cases/searches.exp")).unwrap();
        catalog.load("searches").unwrap()
    });
    let (mut state, mut broken) = (1_u64, BTreeSet::new());
    let mut below = |limit: u64| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) % limit
    };
    for _ in 0..300 {
        // Ids that are far apart are indexed in another way.
        let (mut text, step) = (String::new(), [1, 1000][below(2) as usize]);
        let mut pieces = vec![12 * step];
        _ = writeln!(text, "#{}=PIECE(1,());", 12 * step);
        for id in (1..12).rev() {
            let held: BTreeSet<_> = (0..below(4)).map(|_| id + 1 + below(12 - id)).collect();
            let held = Vec::from_iter(held.iter().map(|it| format!("#{}", it * step))).join(",");
            let (id, is_piece) = (id * step, below(4) > 0);
            pieces.extend(is_piece.then_some(id));
            _ = match is_piece {
                true => writeln!(text, "#{id}=PIECE({},({held}));", below(10)),
                false => writeln!(text, "#{id}=WRAPPER(({held}));"),
            };
        }
        for id in [13, 15, 17] {
            let piece = pieces[below(pieces.len() as u64) as usize];
            _ = writeln!(
                text,
                "#{id}=SHELF({}); #{}=CRATE(#{id},(#{piece}));",
                4 + below(6),
                id + 1
            );
        }
        let text = file("SEARCHES", &text);
        let [model, reference] =
            schemas.map(|schema| ReadOptions::new().read(text.as_bytes(), &[schema]).unwrap());
        assert_eq!(findings(&model), findings(&reference), "{text}");
        broken.extend(model.validate().findings().iter().filter_map(|it| it.rule.clone()));
    }
    assert_eq!(Vec::from_iter(broken), ["fits", "piece.packed", "wrapper.used"]);
}

#[test]
fn the_type_names_of_an_instance_are_a_set_like_any_other() {
    let conditions = [
        "names = ['S.A', 'S.B', 'S.ANY']",
        "('S.B' IN names) AND NOT ('s.b' IN names) AND NOT ('s.B' IN names) AND NOT ('T.B' IN names)",
        "NOT ('S.C' IN names) AND NOT ('B' IN names)",
        "SIZEOF(['S.B', 'S.B', 'S.C', 'S.ANY'] * names) = 2",
        "SIZEOF(names * ['S.B', 'S.C']) = 1",
        "(names - 'S.A') + 'S.C' = ['S.B', 'S.C', 'S.ANY']",
        "(['S.A'] <= names) AND NOT (names <= ['S.A'])",
    ];
    for condition in conditions {
        let declarations = format!(
            "TYPE any = SELECT (a, c); END_TYPE; ENTITY a; END_ENTITY; ENTITY c; END_ENTITY;
            ENTITY b SUBTYPE OF (a); WHERE fails : NOT holds(TYPEOF(SELF)); END_ENTITY;
            FUNCTION holds(names : SET OF STRING) : LOGICAL; RETURN ({condition}); END_FUNCTION;"
        );
        assert_eq!(errors(&read(&declarations, "#1=B();")), ["b.fails [1]"], "{condition}");
    }
}

#[test]
fn a_global_rule_runs_without_instances_if_that_can_break_it() {
    let declarations = "ENTITY a; END_ENTITY; ENTITY b; END_ENTITY; ENTITY c; END_ENTITY;
        RULE some FOR (a); WHERE SIZEOF(QUERY(it <* a | TRUE)) > 0; END_RULE;
        RULE none FOR (a, b); WHERE SIZEOF(QUERY(it <* a | TRUE)) = 0; SIZEOF(QUERY(it <* b | TRUE)) = 0; END_RULE;";
    assert_eq!(errors(&read(declarations, "#1=C();")), ["some []"]);
    assert_eq!(errors(&read(declarations, "#1=B();")), ["some []", "none [1]"]);
}
