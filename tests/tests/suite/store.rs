//! What the store keeps beside the values: copies of it, and the indexes of who refers to whom.

use expressgen_ifc_site::*;
use expressgen_runtime::{AnyModel, Format, Ref};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{findings, records, written};

fn guid(number: usize) -> String {
    format!("{number:022}")
}

fn referrers(model: &AnyModel) -> Vec<Vec<u64>> {
    model.instances().map(|it| it.referrers().map(|user| user.id()).collect()).collect()
}

fn decompositions(model: &Model) -> Vec<Vec<Ref<IfcRelAggregates>>> {
    model.all::<IfcSite>().map(|site| site.decomposes()).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn indexes_that_followed_edits_are_like_new_ones(
        edits in vec((0..9, 0..8usize, 0..5usize, any::<bool>()), 0..40),
    ) {
        let mut model = Model::new();
        let sites: Vec<_> = (0..5).map(|it| model.insert(IfcSite::new(guid(it))).unwrap()).collect();
        let mut relations: Vec<Ref<IfcRelAggregates>> = Vec::new();
        for (number, (kind, relation, site, reads)) in (10..).zip(edits) {
            let site = sites[site].upcast();
            match (kind, relations.get(relation % relations.len().max(1)).copied()) {
                (0, _) | (_, None) => {
                    let new = IfcRelAggregates::new(guid(number), sites[0].upcast(), [site]);
                    relations.push(model.insert(new).unwrap());
                }
                (1, Some(it)) => model.update(it, |it| it.related_objects.push(site)).unwrap(),
                (2, Some(it)) => model.update(it, |it| it.related_objects.insert(0, site)).unwrap(),
                (3, Some(it)) => {
                    model.update(it, |it| it.related_objects.retain(|&part| part != site)).unwrap()
                }
                (4, Some(it)) => model.update(it, |it| it.relating_object = site).unwrap(),
                (5..8, Some(it)) => model.push(it.id(), "RelatedObjects", site).unwrap(),
                (_, Some(it)) => {
                    model.remove(it.id()).unwrap();
                    relations.retain(|&other| other != it);
                }
            }
            if reads {
                let fresh = Model::read(&written(&model, Format::Part21)[..]).unwrap();
                prop_assert_eq!(referrers(&model), referrers(&fresh));
                prop_assert_eq!(decompositions(&model), decompositions(&fresh));
                prop_assert_eq!(findings(&model).len(), findings(&fresh).len());
            }
        }
    }
}

#[test]
fn a_copy_does_not_follow_its_original() {
    let mut model = Model::open("../samples/site.ifc").unwrap();
    let site = model.references::<IfcSite>().next().unwrap();
    model.update(site, |site| site.name = Some("Before".into())).unwrap();
    let (copy, before) = (AnyModel::clone(&model), records(&model));
    model.update(site, |site| site.name = Some("After".into())).unwrap();
    assert_ne!(records(&model), before);
    assert_eq!((records(&copy), referrers(&copy)), (before, referrers(&model)));
}
