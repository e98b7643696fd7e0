//! Sets and properties that several objects have, and copies of them for one.

use expressgen_runtime::{AnyInstance, AnyModel, Input, ToInput};

use super::members_attribute;
use crate::Error;
use crate::record::Record;
use crate::reflect::{self, is, known};

/// Whether a set may be another object's too.
pub(super) fn is_shared(set: AnyInstance<'_>, object: u64) -> bool {
    set.referrers().any(|user| match is(user, "IfcRelDefinesByProperties") {
        true => reflect::ids(user, "RelatedObjects").iter().any(|&id| id != object),
        false => user.id() != object && !is(user, "IfcRelationship"),
    })
}

/// The set, or if others have it too, a copy that takes its place on the object.
pub(super) fn unshare(model: &mut AnyModel, set: u64, object: u64) -> Result<u64, Error> {
    let original = known(model, set)?;
    if !is_shared(original, object) {
        return Ok(set);
    }
    let (mut relations, mut lists, mut is_listed) = (Vec::new(), Vec::new(), false);
    for user in original.referrers() {
        is_listed |= user.id() == object;
        if is(user, "IfcRelDefinesByTemplate") {
            lists.push((user.id(), "RelatedPropertySets"));
        } else if is(user, "IfcRelAssociates") {
            lists.push((user.id(), "RelatedObjects"));
        } else if is(user, "IfcRelDefinesByProperties")
            && let objects = reflect::ids(user, "RelatedObjects")
            && objects.contains(&object)
        {
            let others = exchanged(objects, object, None);
            let sets = reflect::ids(user, "RelatingPropertyDefinition");
            relations.push((user.id(), Record::copy_of(user)?, others, sets));
        }
    }
    let copy = Record::copy_of(original)?.create(model)?;
    for (relation, mut own, others, sets) in relations {
        let sets = match &exchanged(sets, set, Some(copy))[..] {
            [only] => only.to_input(),
            several => Input::typed("IfcPropertySetDefinitionSet", several),
        };
        if others.is_empty() {
            model.set(relation, "RelatingPropertyDefinition", sets)?;
        } else {
            own.set("RelatedObjects", [object]).set("RelatingPropertyDefinition", sets);
            own.create(model)?;
            model.set(relation, "RelatedObjects", others)?;
        }
    }
    if is_listed {
        let sets = reflect::ids(known(model, object)?, "HasPropertySets");
        model.set(object, "HasPropertySets", exchanged(sets, set, Some(copy)))?;
    }
    lists.into_iter().try_for_each(|(id, attribute)| model.push(id, attribute, copy))?;
    Ok(copy)
}

/// How many sets and groups may hold a property.
pub(super) fn holders(model: &AnyModel, member: u64) -> usize {
    let users = model.instance(member).into_iter().flat_map(|it| it.referrers());
    let may_hold = |&it: &AnyInstance<'_>| {
        members_attribute(it).is_some() || !it.is_checked() || is(it, "IfcRelOverridesProperties")
    };
    users.filter(may_hold).count()
}

pub(super) fn exchanged(ids: Vec<u64>, old: u64, new: Option<u64>) -> Vec<u64> {
    ids.into_iter().filter_map(|id| if id == old { new } else { Some(id) }).collect()
}

/// A copy of a property or group, in which `new` is in the place of the one that `path` leads to.
/// There is none if that leaves it empty. All members are copied, since a quantity may be in only
/// one group.
pub(super) fn copy_member(
    model: &mut AnyModel,
    id: u64,
    path: &[u64],
    new: Option<u64>,
) -> Result<Option<u64>, Error> {
    let rest = match path.split_first() {
        Some((&first, [])) if first == id => return Ok(new),
        Some((&first, rest)) if first == id => rest,
        _ => &[],
    };
    let member = known(model, id)?;
    let mut copy = Record::copy_of(member)?;
    if let Some(attribute) = members_attribute(member) {
        let mut copies = Vec::new();
        for inner in reflect::ids(member, attribute) {
            copies.extend(copy_member(model, inner, rest, new)?);
        }
        if copies.is_empty() {
            return Ok(None);
        }
        copy.set(attribute, copies);
    }
    copy.create(model).map(Some)
}
