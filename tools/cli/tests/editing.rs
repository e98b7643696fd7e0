//! `validate --rules` and `convert --keep-layout`.

mod workbench;

use std::fs;

use workbench::Workbench;

const SITE: &str = include_str!("../../../samples/site.ifc");
const RULES: &str = "ENTITY IfcSite;\nWHERE\n  Coded : Name LIKE 'S-###';\nEND_ENTITY;\n";

#[test]
fn rules_are_added_to_the_embedded_schema_and_to_a_loaded_one() {
    let schema = expressgen_schema::IFC_SITE;
    let bench = Workbench::with(&[("a.ifc", SITE), ("s/company.exp", RULES), ("s/s.exp", schema)]);
    bench.run("convert a.ifc a.ifcxml", 0);
    for how in [
        "a.ifc",
        "a.ifcxml",
        "a.ifc --schema ifc_site",
        "a.ifc --schema s/s.exp",
        "a.ifc --schema s",
    ] {
        let command = format!("validate --rules s/company.exp {how}");
        let text = bench.run(&command, 1);
        assert!(text.contains("IfcSite.Coded is violated by Name = "), "{text}");
        assert!(text.contains("(a rule of company.exp)"), "{text}");
        assert!(!bench.run(&format!("{command} --allow IfcSite.Coded"), 0).contains("matches no"));
    }
    let json = bench.run("validate --rules s/company.exp --format json a.ifc", 1);
    assert!(json.contains(r#""rule_file":"company.exp""#), "{json}");
}

#[test]
fn rules_are_checked_without_a_model() {
    let (schema, misspelt) = (expressgen_schema::IFC_SITE, RULES.replace("Name", "Nmae"));
    let bench = Workbench::with(&[("s.exp", schema), ("good.exp", RULES), ("bad.exp", &misspelt)]);
    assert!(bench.run("check s.exp --rules good.exp", 0).contains("errors: 0"));
    assert!(bench.run("check s.exp --rules bad.exp", 1).contains("bad.exp:3:11"));
}

#[test]
fn faulty_rules_are_shown_and_nothing_passes() {
    let (misspelt, of_walls) = (RULES.replace("Name", "Nmae"), RULES.replace("IfcSite", "IfcWall"));
    let bench = Workbench::with(&[("a.ifc", SITE), ("r.exp", &misspelt), ("w.exp", &of_walls)]);
    let text = bench.run("validate --rules r.exp a.ifc", 2);
    assert!(text.contains("r.exp:3:11") && text.contains("did you mean `Name`?"), "{text}");
    assert!(bench.run("validate --rules w.exp a.ifc", 2).contains("expressgen schemas fetch"));
    bench.write("s.exp", "ENTITY IfcSite WHERE");
    assert!(
        bench.run("validate --rules s.exp a.ifc", 2).starts_with("error: the rules have errors\n")
    );
    assert!(bench.run("validate --rules none.exp a.ifc", 2).contains("none.exp"));
}

#[test]
fn the_layout_is_kept_on_request() {
    let text = SITE.replace('\n', " /* kept */\r\n");
    let bench = Workbench::with(&[("a.ifc", &text)]);
    assert_eq!(bench.run("convert --keep-layout a.ifc a.ifczip", 0), "");
    bench.run("convert --keep-layout a.ifczip b.ifc", 0);
    assert_eq!(fs::read_to_string(bench.path("b.ifc")).unwrap(), text);
    assert!(bench.run("convert --keep-layout a.ifc a.json", 0).contains("layout was not kept"));
}
