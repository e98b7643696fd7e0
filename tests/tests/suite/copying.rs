//! Copying instances into another model.

use expressgen_ifc_site::{IfcAxis2Placement, IfcLocalPlacement, Model};
use expressgen_runtime::{AnyModel, Copier, Ref};

use crate::{exchange_under_both, file, findings, ifc, records};

#[test]
fn copies_keep_their_entities_and_share_what_they_have_in_common() {
    let text = "#10=PIN(#30); #20=HOLDER(#30); #30=(EAST(2)SPOT(0)WEST('w')); #40=PIN(#ORIGIN);";
    exchange_under_both(text, |source| {
        let mut target = AnyModel::empty(source.schema());
        target.create("gauge", &[("level", &1)]).unwrap();
        let mut copier = Copier::new(&source, &mut target).unwrap();
        assert_eq!([10, 20, 10, 40].map(|id| copier.copy(id).unwrap()), [3, 4, 3, 5]);
        assert_eq!(Vec::from_iter(copier.copies()), [(30, 2), (10, 3), (20, 4), (40, 5)]);
        let expected =
            ["#2=(EAST(2)SPOT(0)WEST('w'))", "#3=PIN(#2)", "#4=HOLDER(#2)", "#5=PIN(#ORIGIN)"];
        assert_eq!(records(&target)[1..], expected);
        assert_eq!(findings(&target), [""; 0]);
    });
}

#[test]
fn values_are_replaced_and_instances_reused() {
    exchange_under_both(
        "#1=SPOT(1); #2=SPOT(2); #3=PIN(#1); #4=PIN(#1); #5=GAUGE(1.);",
        |source| {
            let mut target = AnyModel::empty(source.schema());
            let own = target.create("east", &[("x", &0), ("e", &0)]).unwrap();
            let mut copier = Copier::new(&source, &mut target).unwrap();
            copier.copy_with(3, &[("at", &2_u64)]).unwrap();
            assert_eq!(copier.copy_of(1), None);
            copier.reuse(1, own).unwrap();
            copier.copy(4).unwrap();
            let refusal = copier.reuse(5, own).unwrap_err().to_string();
            assert_eq!(refusal, "#1 east cannot stand for #5 gauge");
            assert!(copier.copy_with(3, &[("at", &1_u64)]).is_err());
            assert_eq!(records(&target)[1..], ["#2=SPOT(2)", "#3=PIN(#2)", "#4=PIN(#1)"]);
        },
    );
}

#[test]
fn cycles_long_chains_and_unknown_entities_are_copied() {
    let link = |id| format!("#{id}=IFCLOCALPLACEMENT(#{},#50001);", id % 50_000 + 1);
    let chain: String = (1..=50_000).map(link).collect();
    let source =
        ifc(&format!("{chain} #50001=IFCAXIS2PLACEMENT3D(#50002,$,$); #50002=ODD(#1,'#2');"));
    let mut target = Model::new();
    let copy = target.copy_from(&source, 1).unwrap();
    assert_eq!(target.len(), source.len());
    let is_linked = |it: &IfcLocalPlacement| {
        it.relative_placement == IfcAxis2Placement::IfcAxis2Placement3D(Ref::from_id(2))
    };
    assert!(target.all::<IfcLocalPlacement>().all(|placement| is_linked(&placement)));
    assert_eq!(records(&target)[0], format!("#1=ODD(#{copy},'#2')"));
}

#[test]
fn a_reference_that_cannot_be_followed_refuses_the_whole_copy() {
    let text = "#1=HOLDER(#2); #2=PIN(#9); #3=PIN(#4x);\n#4=PIN(#1 #2);\n#5=EAST(-1.#IND,1);";
    exchange_under_both(text, |source| {
        let mut target = AnyModel::empty(source.schema());
        let mut refusal = |id| target.copy_from(&source, id).unwrap_err().to_string();
        assert_eq!(refusal(1), "#2 cannot be copied: #9 is not in the source");
        assert!(
            refusal(3).ends_with("may hold references")
                && refusal(4).ends_with("may hold references")
        );
        assert!(target.is_empty());
        target.copy_from(&source, 5).unwrap();
        assert_eq!(records(&target), ["#1=EAST(-1.#IND,1)"]);
        assert!(target.instance(1).unwrap().is_damaged());
    });
}

#[test]
fn the_models_must_be_of_one_schema_and_edition() {
    let source =
        Model::read(file("IFC2X3", "#1=IFCQUANTITYLENGTH('a',$,$,1.);").as_bytes()).unwrap();
    assert!(AnyModel::empty(&crate::exchange::SCHEMA).copy_from(&source, 1).is_err());
    let mut target = Model::new();
    assert!(target.copy_from(&source, 1).unwrap_err().to_string().contains("names IFC2X3"));
    *target.header_mut() = source.header().clone();
    target.copy_from(&source, 1).unwrap();
    assert_eq!(records(&target), records(&source));
}

#[test]
fn what_belongs_to_another_file_or_schema_is_not_copied() {
    let text =
        file("EXCHANGE','OTHER", "#1=GAUGE(@1);\nENDSEC;\nDATA('b',('OTHER'));\n#2=SPOT(1);")
            .replace("DATA;", "REFERENCE; @1=<b.stp#x>; ENDSEC;\nDATA('a',('EXCHANGE'));");
    let source = crate::read_exchange(&text);
    let refusal =
        |id| AnyModel::empty(source.schema()).copy_from(&source, id).unwrap_err().to_string();
    assert_eq!(refusal(1), "#1 cannot be copied: it has a value of another file");
    assert_eq!(refusal(2), "#2 cannot be copied: it is in a section of another schema");
}
