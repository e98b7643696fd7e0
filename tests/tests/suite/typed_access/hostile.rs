//! Bindings with every option, for a schema whose names get in the way of all that is generated.

use std::collections::HashSet;

use expressgen_runtime::Ref;

use crate::file;

mod it {
    expressgen_runtime::include_schema!("hostile");
}
use it::prelude::*;

fn model() -> it::Model {
    let records = "#1=T('t','a',.ONE.,.ONE.); #2=OTHER('o','b',.ONE.,$); #3=(OTHER()S()T('c','c',.ONE.,.ONE.));
        #4=KEY(ERR(1),#1,(#2),.ERR.,3); #5=HASH(*,$,$,'Base'); #6=(S()T('s','d',.ONE.,.ONE.));";
    it::Model::read(file("HOSTILE", records).as_bytes()).unwrap()
}

#[test]
fn an_enum_of_subtypes_renames_nothing_and_misses_no_instance() {
    use it::TSubtype2 as Subtype;
    let (model, _entity_of_that_name) = (model(), it::TSubtype::new());
    let kind = |id| match Subtype::of(&model, Ref::from_id(id)) {
        Ok(Subtype::T(own)) => format!("T {}", own.model),
        Ok(Subtype::Other(own)) => format!("Other {}", own.model),
        Ok(Subtype::S(own)) => format!("S {}", own.model),
        Ok(Subtype::Other_(complex)) => complex.entity_name().to_owned(),
        Err(error) => error.to_string(),
    };
    let damaged = "#2 has no usable value for the required attribute second";
    assert_eq!(
        [1, 2, 3, 6, 4].map(kind),
        ["T t", damaged, "Other+S", "S s", "#4 is of type Key, not T"]
    );
}

#[test]
fn look_ups_take_keys_of_every_kind() {
    let mut model = model();
    assert_eq!(it::T::by_model(&model, "o").unwrap().id(), 2);
    assert_eq!(it::T::by_model_2(&model, "c").unwrap().id(), 3);
    assert!(it::T::by_model_and_try_new(&model, "o", "a").is_err());

    let (owner, values) = (Ref::from_id(1), it::FromStr([Ref::from_id(2)].into()));
    let find = it::Key::by_held_and_owner_and_values_and_kind_and_size;
    let key = find(&model, &it::Err(1).into(), owner, &values, it::Error::Err, 3).unwrap();

    // This key is derived from another instance than its own.
    assert_eq!(it::Key::by_label(&model, "t!").unwrap(), key);
    model.update(owner, |owner| owner.model = "u".into()).unwrap();
    assert_eq!(it::Key::by_label(&model, "u!").unwrap(), key);
}

#[test]
fn fields_that_can_only_be_equal_are_told_apart() {
    let mut model = model();
    model.set_field(Ref::<it::T>::from_id(2), |it| &it.second, it::Only::One).unwrap();
    assert_eq!(model.all::<it::Other>().count(), 2);
}

#[test]
fn a_derived_string_is_lent_for_as_long_as_the_model() {
    let model = model();
    let title = || model.view(Ref::<it::View>::from_id(5)).unwrap().get(|it| &it.title).unwrap();
    assert!(title().starts_with("Base, and a title") && std::ptr::eq(title(), title()));
    assert_eq!(model.all::<it::Key>().next().unwrap().get(), Some(6));
}

#[test]
fn conversions_and_constructors_keep_their_meaning() {
    let model = model();
    assert_eq!("err".parse::<it::Error>().unwrap(), it::Error::Err);
    assert_eq!(it::Error::ALL.as_str(), "A_L_L");
    assert_eq!(<it::Error as expressgen_runtime::EnumerationExt>::ALL.len(), 6);
    assert!(it::Ok::try_new("four").unwrap() == "four" && it::Ok::try_new("longer").is_err());
    assert!(it::FromStr::try_new([Ref::from_id(2)], &model).is_ok());
    assert!(it::FromStr::try_new([Ref::from_id(1)], &model).is_err());
    assert_eq!(
        it::V::try_new(Ref::<it::S>::from_id(6), &model).unwrap(),
        it::V::S(Ref::from_id(6))
    );
    assert!(it::V::try_new(Ref::<it::Key>::from_id(4), &model).is_err());
    assert_eq!(HashSet::from([it::View::new("a"), it::View::new("a")]).len(), 1);
}
