//! Deleting an element with all that belongs to it.

use std::collections::{BTreeSet, HashMap};

use expressgen_runtime::{AnyInstance, AnyModel, Deletion};

use super::placements::{bypass, placements_of};
use super::{Attachments, is_essential, known_referrers, references, with_parts};
use crate::Error;

/// What has a meaning of its own, and so stays when nothing uses it any more.
const KEPT: [&str; 5] = [
    "IfcObjectDefinition",
    "IfcRelationship",
    "IfcPropertyTemplateDefinition",
    "IfcRepresentationContext",
    "IfcMaterial",
];

/// Deletes objects with their parts, contents, openings and ports, the relationships that this
/// empties, and the geometry, styles and property sets that only they had.
///
/// Types and materials stay, and so do the doors and windows that filled the openings. The result's
/// findings are what has become invalid by it, such as an IFC2X3 group without members.
///
/// # Errors
/// If an id is not that of an object or a type, or an instance that may belong to one is of an
/// entity that the schema lacks.
pub fn delete(model: &mut AnyModel, ids: impl IntoIterator<Item = u64>) -> Result<Deletion, Error> {
    let mut objects = with_parts(model, ids)?;
    // Any refusal comes before the first change.
    with_dependants(model, &objects)?;
    let placements = placements_of(model, &objects);
    objects.extend(bypass(model, &placements)?);
    let all = with_dependants(model, &objects)?;
    Ok(model.delete_all(all, |_| true)?)
}

/// Deletes any instances, with what depends on them.
pub(crate) fn discard(
    model: &mut AnyModel,
    ids: impl IntoIterator<Item = u64>,
) -> Result<(), Error> {
    let all = with_dependants(model, &ids.into_iter().collect())?;
    model.delete_all(all, |_| true)?;
    Ok(())
}

/// Some instances, what only they need, and what says nothing without them.
fn with_dependants(model: &AnyModel, ids: &BTreeSet<u64>) -> Result<BTreeSet<u64>, Error> {
    let attachments = Attachments::new(model);
    let kept: Vec<_> = KEPT.iter().filter_map(|entity| model.schema().find(entity)).collect();
    let mut waiting: Vec<_> = ids.iter().filter_map(|&id| model.instance(id)).collect();
    let (mut gone, mut users_left) = (BTreeSet::new(), HashMap::new());
    while !waiting.is_empty() {
        // A long list is looked at once for all that leave it.
        let mut bereft = BTreeSet::new();
        while let Some(instance) = waiting.pop() {
            if !gone.insert(instance.id()) {
                continue;
            }
            bereft.extend(known_referrers(instance)?.iter().map(AnyInstance::id));
            let needed = attachments.needed_by(instance).into_iter();
            for target in needed.filter_map(|id| model.instance(id)) {
                let users =
                    || target.referrers().filter(|&it| !attachments.is_attached(it, target.id()));
                let left = users_left.entry(target.id()).or_insert_with(|| users().count());
                *left = left.saturating_sub(1);
                if *left == 0 && !kept.iter().any(|&entity| target.is_a(entity)) {
                    waiting.push(target);
                }
            }
        }
        let is_emptied = |&user: &AnyInstance<'_>| {
            references(user).any(|(attribute, ids)| {
                (is_essential(attribute) || attachments.subjects(user) == Some(attribute.name()))
                    && ids.iter().all(|id| gone.contains(id))
            })
        };
        waiting.extend(
            bereft.difference(&gone).filter_map(|&id| model.instance(id)).filter(is_emptied),
        );
    }
    Ok(gone)
}
