//! Borrowed access allocates nothing. This is a program of its own, since it replaces the allocator.

use std::hint::black_box;

use expressgen_ifc_site::{IfcCurve, IfcPolyline, IfcProduct, IfcSite, Model};
use expressgen_runtime::Ref;
use expressgen_tests::complex_instances;

/// The first run builds what a schema works out on first use.
fn allocations(work: impl Fn()) -> u64 {
    work();
    allocation_counter::measure(work).count_total
}

#[test]
fn a_view_through_a_supertype_allocates_nothing() {
    let mut model = Model::new();
    let mut site = IfcSite::new("1YJDHhWj5Ashs2LqTP$boB");
    site.name = Some("A name that is far too long to be stored inline".into());
    let product = model.insert(site).unwrap().upcast::<IfcProduct>();
    let points = Vec::from_iter((100..1100).map(Ref::from_id));
    let curve = model.insert(IfcPolyline::new(points)).unwrap().upcast::<IfcCurve>();

    let borrowed = allocations(|| {
        let product = model.view(product).unwrap();
        assert_eq!(product.get(|it| &it.name).unwrap().len(), 47);
        assert_eq!(product.get(|it| &it.global_id).unwrap().len(), 22);
        let line = model.view(curve).unwrap().cast::<IfcPolyline>().unwrap();
        assert_eq!(line.get(|it| &it.points).unwrap().map(black_box).count(), 1000);
    });
    assert_eq!(borrowed, 0);
    assert!(allocations(|| drop(model.get(product))) > 0);
}

#[test]
fn nor_does_a_view_of_a_complex_instance() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/cases/complex_instances.pass.stp");
    let model = complex_instances::Model::open(path).unwrap();
    let remote = Ref::<complex_instances::Remote>::from_id(5);
    let read = || assert_eq!(model.view(remote).unwrap().get(|it| &it.channel).unwrap(), "b");
    assert_eq!(allocations(read), 0);
}
