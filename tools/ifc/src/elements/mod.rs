//! Whole elements. Much that belongs to one refers to it, and not the other way round, so following
//! references does not find it.

mod delete;
mod extract;
mod placements;

use std::collections::BTreeSet;

pub use delete::delete;
pub(crate) use delete::discard;
use expressgen_runtime::schema::{Attribute, TypeId};
use expressgen_runtime::{AnyInstance, AnyModel, Value};
pub use extract::extract;

use crate::Error;
use crate::reflect::{self, is, known};

/// The relationships by which an object has parts: the entity, and its attributes for the whole and
/// for the parts.
const PARTS: [(&str, &str, &str); 7] = [
    ("IfcRelAggregates", "RelatingObject", "RelatedObjects"),
    ("IfcRelNests", "RelatingObject", "RelatedObjects"),
    ("IfcRelContainedInSpatialStructure", "RelatingStructure", "RelatedElements"),
    ("IfcRelVoidsElement", "RelatingBuildingElement", "RelatedOpeningElement"),
    ("IfcRelProjectsElement", "RelatingElement", "RelatedFeatureElement"),
    ("IfcRelAdheresToElement", "RelatingElement", "RelatedSurfaceFeatures"),
    ("IfcRelConnectsPortToElement", "RelatedElement", "RelatingPort"),
];

/// The entities that only say something about other instances, with their attribute for those.
const ATTACHMENTS: [(&str, &str); 24] = [
    ("IfcRelDefinesByProperties", "RelatedObjects"),
    ("IfcRelDefinesByType", "RelatedObjects"),
    ("IfcRelDefinesByTemplate", "RelatedPropertySets"),
    ("IfcRelAssociates", "RelatedObjects"),
    ("IfcRelAssignsToGroup", "RelatedObjects"),
    ("IfcRelDeclares", "RelatedDefinitions"),
    ("IfcStyledItem", "Item"),
    ("IfcPresentationLayerAssignment", "AssignedItems"),
    ("IfcShapeAspect", "PartOfProductDefinitionShape"),
    ("IfcIndexedColourMap", "MappedTo"),
    ("IfcIndexedTextureMap", "MappedTo"),
    ("IfcTextureMap", "MappedTo"),
    ("IfcTextureCoordinateIndices", "TexCoordsOf"),
    ("IfcMaterialDefinitionRepresentation", "RepresentedMaterial"),
    ("IfcMaterialProperties", "Material"),
    ("IfcMaterialClassificationRelationship", "ClassifiedMaterial"),
    ("IfcProfileProperties", "ProfileDefinition"),
    ("IfcExternalReferenceRelationship", "RelatedResourceObjects"),
    ("IfcResourceConstraintRelationship", "RelatedResourceObjects"),
    ("IfcResourceApprovalRelationship", "RelatedResourceObjects"),
    ("IfcPropertyConstraintRelationship", "RelatedProperties"),
    ("IfcApprovalPropertyRelationship", "ApprovedProperties"),
    ("IfcCoordinateOperation", "SourceCRS"),
    ("IfcWellKnownText", "CoordinateReferenceSystem"),
];

/// The two tables, for one schema.
struct Attachments(Vec<(TypeId, &'static str)>);

impl Attachments {
    fn new(model: &AnyModel) -> Self {
        let found = |(entity, subjects)| Some((model.schema().find(entity)?, subjects));
        Self(Self::names().filter_map(found).collect())
    }

    /// A part has its place in the whole as it has a property.
    fn names() -> impl Iterator<Item = (&'static str, &'static str)> {
        PARTS.map(|(entity, _, parts)| (entity, parts)).into_iter().chain(ATTACHMENTS)
    }

    /// The attribute that holds what an instance is attached to.
    fn subjects(&self, instance: AnyInstance<'_>) -> Option<&'static str> {
        self.0.iter().find(|&&(entity, _)| instance.is_a(entity)).map(|&(_, subjects)| subjects)
    }

    /// What an instance refers to, but for what it is attached to.
    fn needed_by(&self, instance: AnyInstance<'_>) -> Vec<u64> {
        let subjects = self.subjects(instance);
        let mut ids = Vec::new();
        for (attribute, value) in instance.values() {
            if subjects.is_none() || attribute.map(Attribute::name) != subjects {
                collect_ids(&value, &mut ids);
            }
        }
        ids.sort_unstable();
        ids.dedup();
        ids
    }

    /// Whether `user`, which refers to `id`, only says something about it.
    fn is_attached(&self, user: AnyInstance<'_>, id: u64) -> bool {
        self.subjects(user).is_some() && !self.needed_by(user).contains(&id)
    }
}

/// Who refers to an instance, unless one of an unknown entity may belong to it.
fn known_referrers(instance: AnyInstance<'_>) -> Result<Vec<AnyInstance<'_>>, Error> {
    let may_belong = |user: &AnyInstance<'_>| {
        is(instance, "IfcRoot")
            || Attachments::names()
                .any(|(entity, _)| entity.eq_ignore_ascii_case(user.entity_name()))
    };
    let users: Vec<_> = instance.referrers().collect();
    match users.iter().find(|user| !user.is_checked() && may_belong(user)) {
        Some(&unknown) => Err(Error::unknown(unknown)),
        None => Ok(users),
    }
}

/// Some objects and, at any depth, their parts, contents, openings and ports.
fn with_parts(
    model: &AnyModel,
    ids: impl IntoIterator<Item = u64>,
) -> Result<BTreeSet<u64>, Error> {
    let mut waiting = Vec::new();
    for id in ids {
        waiting.push(reflect::expect(model, id, &["IfcObjectDefinition"])?.id());
    }
    let mut found = BTreeSet::new();
    while let Some(id) = waiting.pop() {
        if model.instance(id).is_none() || !found.insert(id) {
            continue;
        }
        for relation in known_referrers(known(model, id)?)? {
            let kind = PARTS.iter().find(|(entity, ..)| is(relation, entity));
            if let Some((_, _, parts)) = kind.filter(|it| reflect::id(relation, it.1) == Some(id)) {
                waiting.extend(reflect::ids(relation, parts));
            }
        }
    }
    Ok(found)
}

/// The attributes of an instance that hold references, each with those.
fn references(instance: AnyInstance<'_>) -> impl Iterator<Item = (&'static Attribute, Vec<u64>)> {
    instance.values().filter_map(|(attribute, value)| {
        let mut ids = Vec::new();
        collect_ids(&value, &mut ids);
        Some((attribute?, ids)).filter(|(_, ids)| !ids.is_empty())
    })
}

fn collect_ids(value: &Value<'_>, ids: &mut Vec<u64>) {
    ids.extend(value.as_id());
    value.elements().for_each(|element| collect_ids(&element, ids));
}

/// Whether an instance says nothing once an attribute is empty. IFC2X3 lets the element of a space
/// boundary be unset, but that is then another kind of boundary.
fn is_essential(attribute: &Attribute) -> bool {
    !attribute.is_optional() || attribute.name() == "RelatedBuildingElement"
}
