//! Files of a user's own rules.

use expressgen_schema::{Analysis, Severity, Source, analyze};

const SCHEMAS: &str =
    "SCHEMA base; ENTITY part; mass : REAL; WHERE heavy : mass > 0; END_ENTITY; END_SCHEMA;
    SCHEMA shop; USE FROM base; ENTITY order; item : part; END_ENTITY;
    RULE some FOR (order); WHERE SIZEOF(order) > 0; END_RULE; END_SCHEMA;";

fn with_rules(rules: &str) -> Analysis {
    let rules = Source::new("rules/ours.exp", rules.as_bytes()).into_rules();
    analyze(&[Source::new("shop.exp", SCHEMAS.as_bytes()), rules])
}

#[test]
fn rules_go_to_the_outermost_schema_and_add_no_block() {
    let rules = "ENTITY PART; WHERE light : mass < 9; END_ENTITY;
        RULE few FOR (order); WHERE SIZEOF(order) < 9; END_RULE;";
    for rules in [rules.to_owned(), format!("SCHEMA ours; USE FROM shop; {rules} END_SCHEMA;")] {
        let analysis = with_rules(&rules);
        assert!(analysis.diagnostics.is_empty(), "{:?}", analysis.diagnostics);
        let [base, shop] = &analysis.schemas[..] else { panic!("there are two schemas") };
        let listed: Vec<_> = shop.user_rules.iter().map(|it| (&*it.name, &*it.file)).collect();
        assert_eq!(listed, [("part.light", "ours.exp"), ("few", "ours.exp")]);
        assert!(shop.rules.iter().all(|rule| rule.origin.is_interfaced));
        assert_eq!((base.user_rules.len(), shop.blocks.len(), analysis.summaries.len()), (0, 2, 2));
    }
}

#[test]
fn every_fault_is_an_error_in_the_user_s_file() {
    let cases = [
        ("ENTITY prat; END_ENTITY;", "`prat` is declared neither here nor in `shop`"),
        ("ENTITY part; WHERE a : mas > 0; END_ENTITY;", "`mas`"),
        ("ENTITY order; WHERE a : item.mas > 0; END_ENTITY;", "`mas`"),
        ("ENTITY part; UNIQUE a : mas; END_ENTITY;", "`part` has no attribute `mas`"),
        ("ENTITY part; WHERE a : mass > 'x'; END_ENTITY;", "STRING"),
        ("ENTITY part; WHERE a : 'SHOP.PRAT' IN TYPEOF(SELF); END_ENTITY;", "names no type"),
        ("ENTITY part; WHERE a : 'STORE.PART' IN TYPEOF(SELF); END_ENTITY;", "no type or role"),
        ("ENTITY part; WHERE mass > 1; END_ENTITY;", "needs a label"),
        ("ENTITY part; WHERE HEAVY : mass > 1; END_ENTITY;", "a rule `part.HEAVY` already"),
        ("ENTITY part; UNIQUE a : mass; WHERE a : TRUE; END_ENTITY;", "a rule `part.a` already"),
        ("RULE some FOR (part); WHERE TRUE; END_RULE;", "a rule `some` already"),
        ("ENTITY part; size : REAL; END_ENTITY;", "only `WHERE` and `UNIQUE` rules"),
        ("TYPE size = REAL; END_TYPE;", "cannot declare `size`"),
        (
            "FUNCTION f : REAL; ENTITY e; END_ENTITY; RETURN (1); END_FUNCTION;",
            "cannot declare `e`",
        ),
        ("USE FROM store;", "these rules are for `store`, not for `shop`"),
        ("ENTITY part WHERE", "expected"),
    ];
    for (rules, fault) in cases {
        let analysis = with_rules(rules);
        let found = analysis.diagnostics.first().unwrap_or_else(|| panic!("{rules} passes"));
        assert!(found.message().contains(fault), "{found}");
        assert_eq!((found.severity(), found.file()), (Severity::Error, "rules/ours.exp"));
        assert!(found.is_in_user_rules() && analysis.schemas.is_empty(), "{rules}");
    }
}
