//! Any bytes as a model are refused, or else can be validated, cast, written and read back.

#![no_main]

use std::fmt::Debug;
use std::hint::black_box;

use expressgen_ifc_site as ifc;
use expressgen_runtime::schema::Schema;
use expressgen_runtime::{AnyInstance, AnyModel, Entity, Error, Format, ReadOptions};

/// Includes the bindings that build.rs generates, with the entities that are cast to.
macro_rules! cases {
    ($($case:ident $file:literal [$($entity:ident),*];)*) => {
        $(mod $case { expressgen_runtime::include_schema!($file); })*
        static CASES: &[&Schema] = &[$(&$case::SCHEMA),*];
        static CASE_CASTS: &[fn(AnyInstance<'_>)] = &[$($(cast::<$case::$entity>,)*)*];
    };
}

cases! {
    arrays "arrays" [];
    binaries "binaries" [];
    complex_instances "complex_instances" [Lamp, Electric, Dimmable];
    cyclic_data "cyclic_data" [];
    multiple_inheritance "multiple_inheritance" [Vehicle, Boat, Amphibian];
    redeclaration "redeclaration" [Craft, Glider];
    selects "selects" [Holder];
}

static IFC_CASTS: &[fn(AnyInstance<'_>)] = &[
    cast::<ifc::IfcRoot>,
    cast::<ifc::IfcProduct>,
    cast::<ifc::IfcSite>,
    cast::<ifc::IfcNamedUnit>,
    cast::<ifc::IfcGeometricRepresentationContext>,
    cast::<ifc::IfcCoordinateOperation>,
    cast::<ifc::IfcPropertySingleValue>,
    cast::<ifc::IfcCartesianPoint>,
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    exercise(ifc::Model::read(bytes).map(AnyModel::from), IFC_CASTS);
    exercise(ReadOptions::new().read(bytes, CASES), CASE_CASTS);
});

fn exercise(read: Result<AnyModel, Error>, casts: &[fn(AnyInstance<'_>)]) {
    let model = match read {
        Ok(model) => model,
        Err(error) => return drop(black_box(error.to_string())),
    };
    black_box(model.validate().to_string());
    for instance in model.instances() {
        black_box(instance.to_string());
        casts.iter().for_each(|cast| cast(instance));
    }
    for format in [Format::Part21, Format::Json] {
        let mut written = Vec::new();
        model.write(&mut written, format).expect("what was read can be written");
        let again = ReadOptions::new().read(&written[..], &[model.schema()]);
        assert!(
            again.as_ref().is_ok_and(|again| again.len() == model.len()),
            "{model:?} reads back as {again:?} from\n{}",
            String::from_utf8_lossy(&written)
        );
    }
}

fn cast<T: Entity + Debug>(instance: AnyInstance<'_>) {
    if let Ok(typed) = instance.cast::<T>() {
        black_box(format!("{typed:?}"));
    }
}
