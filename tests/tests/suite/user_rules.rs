//! A user's own rules, in EXPRESS and as closures.

use expressgen_codegen::Builder;
use expressgen_interpreter::Catalog;
use expressgen_runtime::{AnyModel, ReadOptions, Validator, Verdict};

use crate::exchange::Spot;
use crate::{exchange_file, findings, in_tests, read_exchange};

mod company {
    expressgen_runtime::include_schema!("company/exchange");
}

const RECORDS: &str =
    "#1=SPOT(-9);\n#2=EAST(-9,1);\n#3=PIN(#1);\n#4=LAMP(.RED.,$);\n#5=LAMP(.RED.,$);";

fn lines(validator: &Validator, model: &AnyModel) -> Vec<String> {
    validator.validate(model).findings().iter().map(ToString::to_string).collect()
}

#[test]
fn a_file_s_rules_join_the_report_under_both_back_ends() {
    let mut catalog = Catalog::new();
    catalog.add(in_tests("schemas/exchange.exp")).unwrap();
    let plain = catalog.load("exchange").unwrap();
    catalog.add_rules(in_tests("schemas/company.exp")).unwrap();
    let text = exchange_file(RECORDS);
    let [compiled, loaded, plain] = [&company::SCHEMA, catalog.load("exchange").unwrap(), plain]
        .map(|schema| ReadOptions::new().read(text.as_bytes(), &[schema]).unwrap());
    assert_eq!(findings(&compiled), findings(&loaded));

    let report = compiled.validate();
    let mut rules: Vec<_> =
        report.findings().iter().map(|it| (it.rule.as_deref().unwrap(), it.rule_file)).collect();
    rules.sort();
    let ours = Some("company.exp");
    let expected = [
        ("few_lamps", ours),
        ("pin.central", None),
        ("pin.in_the_east", ours),
        ("spot.near", ours),
        ("spot.near", ours),
        ("spot.one_to_a_place", ours),
    ];
    assert_eq!(rules, expected);
    let first = "error: line 8:1: #1 spot: spot.near is violated by x = -9 (a rule of company.exp)";
    assert_eq!(findings(&compiled)[0], first);
    assert_eq!(compiled.instance(1).unwrap().validate()[0].to_string(), first);

    let all = ["few_lamps", "pin.in_the_east", "SPOT.near", "spot.one_to_a_place"];
    assert_eq!(
        lines(&all.into_iter().fold(Validator::new(), Validator::allow), &loaded),
        findings(&plain)
    );
}

#[test]
fn a_subset_keeps_the_entities_that_the_rules_are_for() {
    let builder = Builder::new()
        .schema(in_tests("schemas/exchange.exp"))
        .rules_file(in_tests("schemas/company.exp"));
    let generated = builder.clone().only(["memo"]).generate().unwrap();
    let has = |text| generated.files().any(|(_, code)| code.contains(text));
    assert!(has("SIZEOF(lamp) <= 1") && has("TYPEOF(at)") && !has("pub struct Gauge"));
    assert!(builder.rules(false).generate().is_err());
}

#[test]
fn closures_join_the_report() {
    let model = read_exchange(&exchange_file(
        "#1=SPOT(-1);\n#2=EAST(1,2);\n#3=EAST(-1,$);\n#4=MEMO('',$);",
    ));
    let validator = Validator::new()
        .rule::<Spot>("positive", |spot| spot.x > 0)
        .rule_for("memo", "short", |memo| Some(memo.attribute("word")?.as_str()?.len() < 9))
        .rule_for("note", "any", |_| true);
    let unplaced = |line: String| line.replace(&format!(" (a rule of {})", file!()), " (ours)");
    let expected = [
        "error: line 8:1: #1 spot: spot.positive is violated (ours)",
        "warning: line 10:1: #3 east: spot.positive is undecided: it depends on a missing instance \
         or an unreadable value (ours)",
        "error: line 10:12: #3 east.e: it is required, but unset",
        "warning: line 11:1: #4 memo: memo.short is undecided: it gave no answer (ours)",
        "warning: note.any is undecided: exchange has no such entity (ours)",
    ];
    assert_eq!(Vec::from_iter(lines(&validator, &model).into_iter().map(unplaced)), expected);

    let (report, timings) = validator.allow("SPOT.positive").validate_timed(&model);
    assert_eq!(report.findings().len(), 3);
    assert!(timings.iter().any(|timing| timing.rule == "memo.short"));
}

#[test]
fn a_closure_for_other_bindings_is_undecided() {
    let text = exchange_file("#1=SPOT(1);");
    let model = ReadOptions::new().read(text.as_bytes(), &[&company::SCHEMA]).unwrap();
    let report = Validator::new().rule::<Spot>("any", |_| true).validate(&model);
    assert_eq!(report.verdict(), Verdict::Incomplete);
}

#[test]
fn a_rule_is_shown_among_the_differences_of_another_edition() {
    let text = crate::file(
        "IFC2X3",
        "#1=IFCQUANTITYLENGTH('a',$,$,1.,$); #2=IFCQUANTITYLENGTH('b',$,$,1.,$);",
    );
    let model = expressgen_ifc_site::Model::read(text.as_bytes()).unwrap();
    let report =
        Validator::new().rule_for("IfcQuantityLength", "Never", |_| false).validate(&model);
    assert_eq!(report.to_string().matches("IfcQuantityLength.Never is violated").count(), 2);
}
