//! Copying elements into a model of their own.

use std::collections::BTreeSet;

use expressgen_runtime::{AnyInstance, AnyModel, Copier, Input, ToInput};

use super::placements::{bypass, without_product};
use super::{Attachments, discard, is_essential, known_referrers, references, with_parts};
use crate::Error;
use crate::reflect::{self, is, known};

/// A new model with just these objects and their parts, contents, openings and ports.
///
/// Each has its geometry, styles, layers, property sets, type, materials, classifications and
/// groups. The objects above them come too, up to the project with its units and georeferencing,
/// and so do the relationships among all of these. GlobalIds and the header stay as they are.
///
/// # Errors
/// If an id is not that of an object or a type, or an instance that is needed is missing or of an
/// entity that the schema lacks.
pub fn extract(model: &AnyModel, ids: impl IntoIterator<Item = u64>) -> Result<AnyModel, Error> {
    let attachments = Attachments::new(model);
    let mut objects = with_parts(model, ids)?;
    objects.extend(reflect::all(model, "IfcProject").map(|project| project.id()));
    let taken = with_belongings(model, &attachments, objects)?;

    let mut extract = AnyModel::empty(model.schema());
    *extract.header_mut() = model.header().clone();
    let mut copier = Copier::new(model, &mut extract)?;
    let mut postponed = Vec::new();
    for &id in &taken {
        let instance = known(model, id)?;
        let mut changes = Vec::new();
        for (attribute, mut ids) in references(instance) {
            let (name, count) = (attribute.name(), ids.len());
            ids.retain(|id| taken.contains(id));
            if ids.is_empty() {
                changes.push((name, Input::UNSET));
            } else if ids.len() < count {
                changes.push((name, ids.to_input()));
            } else if attribute.is_optional() && is(known(model, ids[0])?, "IfcRelationship") {
                // Two space boundaries refer to each other, and each may need changes of its own.
                changes.push((name, Input::UNSET));
                postponed.push((id, name, ids[0]));
            }
        }
        let changes: Vec<_> =
            changes.iter().map(|(name, it)| (*name, it as &dyn ToInput)).collect();
        if changes.is_empty() {
            copier.copy(id)?
        } else {
            copier.copy_with(id, &changes)?
        };
    }
    let copies = |(id, name, other)| Some((copier.copy_of(id)?, name, copier.copy_of(other)?));
    for (id, name, other) in postponed.into_iter().filter_map(copies).collect::<Vec<_>>() {
        extract.set(id, name, other)?;
    }

    let placements = without_product(&extract);
    let unused = bypass(&mut extract, &placements)?;
    discard(&mut extract, unused)?;
    Ok(extract)
}

/// Some objects, what they need, what is attached to any of that, and what relates only these.
fn with_belongings(
    model: &AnyModel,
    attachments: &Attachments,
    objects: BTreeSet<u64>,
) -> Result<BTreeSet<u64>, Error> {
    let mut waiting: Vec<_> = objects.into_iter().collect();
    let (mut taken, mut relations) = (BTreeSet::new(), BTreeSet::new());
    let is_rooted = |id: &u64| model.instance(*id).is_some_and(|it| is(it, "IfcRoot"));
    while !waiting.is_empty() {
        while let Some(id) = waiting.pop() {
            if !taken.insert(id) {
                continue;
            }
            let instance = known(model, id)?;
            let mut needed = attachments.needed_by(instance);
            if relations.contains(&id) && attachments.subjects(instance).is_none() {
                needed.retain(|id| !is_rooted(id));
            }
            waiting.extend(needed);
            for user in known_referrers(instance)? {
                // An axis must be in a grid.
                let is_its_grid = || is(user, "IfcGrid") && is(instance, "IfcGridAxis");
                if attachments.is_attached(user, id) || is_its_grid() {
                    waiting.push(user.id());
                } else if is_rooted(&id) && is(user, "IfcRelationship") {
                    relations.insert(user.id());
                }
            }
        }
        let has_every_side = |&relation: &AnyInstance<'_>| {
            let mut sides = references(relation).filter(|(attribute, _)| is_essential(attribute));
            sides.all(|(_, ids)| ids.iter().any(|id| taken.contains(id) || !is_rooted(id)))
        };
        let others = relations.difference(&taken).filter_map(|&id| model.instance(id));
        let others = others.filter(|&it| attachments.subjects(it).is_none());
        waiting.extend(others.filter(has_every_side).map(|it| it.id()));
    }
    Ok(taken)
}
