//! Deleting instances with what only they used.

use expressgen_runtime::{AnyModel, Deletion, Format, ReadOptions};

use crate::{file, ifc_under_both, records, warnings};

fn delete(model: &mut AnyModel, id: u64) -> (Vec<u64>, Vec<u64>, Vec<String>) {
    let Deletion { removed, detached, findings, .. } = model.delete(id).unwrap();
    (removed, detached, findings.iter().map(ToString::to_string).collect())
}

const LINES: &str = "#1=IFCCARTESIANPOINT((0.,0.)); #2=IFCCARTESIANPOINT((1.,0.));
    #3=IFCCARTESIANPOINT((2.,0.)); #4=IFCPOLYLINE((#1,#2)); #5=IFCPOLYLINE((#2,#3));
    #6=IFCGEOMETRICSET((#4,#5));";

#[test]
fn what_only_it_used_goes_too_and_aggregates_lose_it() {
    ifc_under_both(LINES, |mut model| {
        assert_eq!(delete(&mut model, 4), (vec![1, 4], vec![6], vec![]));
        assert_eq!(records(&model)[3], "#6=IFCGEOMETRICSET((#5))");
        let (removed, _, findings) = delete(&mut model, 5);
        assert_eq!(removed, [2, 3, 5]);
        assert!(findings[0].ends_with("expected at least 1 in the SET, found 0"), "{findings:?}");
    });
}

#[test]
fn keep_spares_an_instance_and_what_it_uses() {
    ifc_under_both(LINES, |mut model| {
        assert_eq!(model.delete_all([6], |it| it.id() == 5).unwrap().removed, [1, 4, 6]);
        assert!(model.delete_all([5, 9], |_| false).is_err());
        assert_eq!(model.len(), 3);
    });
}

#[test]
fn an_optional_reference_is_unset_and_a_required_one_is_reported() {
    let text = "#1=IFCCARTESIANPOINT((0.,0.)); #2=IFCDIRECTION((1.,0.));
        #3=IFCAXIS2PLACEMENT2D(#1,#2);\n#4=ODD((#2));";
    ifc_under_both(text, |mut model| {
        let (removed, detached, findings) = delete(&mut model, 2);
        assert_eq!((removed, detached), (vec![2], vec![3]));
        assert!(
            matches!(&findings[..], [only] if only.contains("#4") && only.contains("refers to #2"))
        );
        let deletion = model.delete(1).unwrap();
        let first = &deletion.findings[0];
        assert_eq!((first.id, first.attribute, first.line), (Some(3), Some("Location"), None));
        assert_eq!(records(&model), ["#3=IFCAXIS2PLACEMENT2D(#1,$)", "#4=ODD((#2))"]);
        assert_eq!(warnings(&model, Format::Part21).len(), 2);
        assert_eq!(model.create("IfcDirection", &[("DirectionRatios", &[0, 1])]).unwrap(), 5);
    });
}

#[test]
fn an_optional_aggregate_that_may_not_be_empty_is_unset() {
    let text = "#1=IFCACTORROLE(.OWNER.,$,$); #2=IFCORGANIZATION($,'o',$,(#1),$);";
    ifc_under_both(text, |mut model| {
        assert_eq!(delete(&mut model, 1), (vec![1], vec![2], vec![]));
        assert_eq!(records(&model), ["#2=IFCORGANIZATION($,'o',$,$,$)"]);
    });
}

#[test]
fn a_cycle_that_nothing_else_uses_goes() {
    ifc_under_both(
        "#1=A(#2,#5); #2=A(#3); #3=A(#2,#1); #4=A(#5); #5=A(#6); #6=A(#5);",
        |mut model| {
            assert_eq!(delete(&mut model, 1), (vec![1, 2, 3], vec![], vec![]));
        },
    );
}

#[test]
fn an_anchored_instance_stays() {
    let text =
        file("EXCHANGE", "#1=SPOT(0); #2=PIN(#1);").replace("DATA;", "ANCHOR;<a>=#1;ENDSEC;DATA;");
    let mut model = ReadOptions::new().read(text.as_bytes(), &[&crate::exchange::SCHEMA]).unwrap();
    assert!(model.delete(1).unwrap_err().to_string().contains("anchor <a>"));
    assert_eq!(delete(&mut model, 2).0, [2]);
}
