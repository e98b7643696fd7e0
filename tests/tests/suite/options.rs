//! Bindings that build.rs generates with `Builder`'s options.

use expressgen_runtime::{self as runtime, Binary, Ref};
use serde_json::json;

use crate::{findings, in_tests};

mod selects {
    expressgen_runtime::include_schema!("options/selects");
}

mod simple_types {
    expressgen_runtime::include_schema!("options/simple_types");
}

mod binaries {
    expressgen_runtime::include_schema!("options/binaries");
}

#[test]
fn renames_and_derives_apply() {
    let model = selects::Model::open(in_tests("cases/selects.pass.stp")).unwrap();
    assert_eq!(model.all::<selects::Disc>().map(|disc| disc.diameter).collect::<Vec<_>>(), [1, 2]);
    assert_eq!(model.all::<selects::Ring>().next().unwrap().diameter, 2);
    assert_eq!(selects::Disc::default(), selects::Disc::new(0));
}

#[test]
fn serde_goes_both_ways() {
    let holder = selects::Holder::new(selects::Anything::Disc(Ref::from_id(7)));
    assert_eq!(json!(holder), json!({ "held": { "Disc": 7 } }));
    assert_eq!(serde_json::from_value::<selects::Holder>(json!(holder)).unwrap(), holder);
    assert_eq!(json!(selects::Square::new(true, 3)), json!({ "FILLED": true, "SIZE": 3 }));
    assert_eq!(
        serde_json::from_value::<Binary>(json!("15")).unwrap(),
        Binary::from_iter([true, false, true])
    );
}

#[test]
fn without_rules_the_report_says_that_none_was_evaluated() {
    let found = findings(&selects::Model::open(in_tests("cases/selects.fail.stp")).unwrap());
    assert_eq!(
        found[0],
        "warning: no WHERE rule or global rule was evaluated: the bindings leave them out"
    );
    assert!(
        found.len() > 1 && !found.iter().any(|finding| finding.contains("violated")),
        "{found:?}"
    );
}
