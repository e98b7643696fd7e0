//! The spatial tree: what each object is made of, and what each site, storey or space contains.

use std::collections::HashSet;

use expressgen_runtime::{AnyInstance, AnyModel};

use crate::reflect::{self, Links, product};

/// What a model's `IfcRelAggregates` and `IfcRelContainedInSpatialStructure` say.
///
/// Lists are in the order of the file, and as it states them: in a faulty model, an object may be
/// listed twice, have several wholes, or be missing.
#[derive(Debug)]
pub struct SpatialTree<'m> {
    model: &'m AnyModel,
    parts: Links,
    wholes: Links,
    elements: Links,
    containers: Links,
}

/// An object, and where a walk of the [`SpatialTree`] met it.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Node<'m> {
    /// The object.
    pub object: AnyInstance<'m>,
    /// How many objects are above it.
    pub depth: usize,
}

impl Node<'_> {
    /// The object's name, also if the schema lacks its entity. It is empty if there is none.
    pub fn name(&self) -> String {
        reflect::at(self.object, product::NAME).as_str().unwrap_or_default().to_owned()
    }
}

impl<'m> SpatialTree<'m> {
    /// Reads the relationships of a model.
    pub fn new(model: &'m AnyModel) -> Self {
        let links = |entity, upper, lower| {
            let (mut down, mut up) = (Links::default(), Links::default());
            for relation in reflect::all(model, entity) {
                let Some(upper) = reflect::id(relation, upper) else { continue };
                let lower = reflect::ids(relation, lower);
                down.add(upper, &lower);
                lower.into_iter().for_each(|id| up.add(id, &[upper]));
            }
            (down, up)
        };
        let (parts, wholes) = links("IfcRelAggregates", "RelatingObject", "RelatedObjects");
        let (elements, containers) =
            links("IfcRelContainedInSpatialStructure", "RelatingStructure", "RelatedElements");
        Self { model, parts, wholes, elements, containers }
    }

    /// What an object is decomposed into, such as the storeys of a building.
    pub fn parts(&self, id: u64) -> &[u64] {
        self.parts.of(id)
    }

    /// What an object is a part of.
    pub fn wholes(&self, id: u64) -> &[u64] {
        self.wholes.of(id)
    }

    /// The elements that a site, facility, storey or space contains itself.
    pub fn elements(&self, id: u64) -> &[u64] {
        self.elements.of(id)
    }

    /// The spatial element that contains an element, or contains the whole that it is a part of.
    pub fn container(&self, mut id: u64) -> Option<AnyInstance<'m>> {
        let mut seen = HashSet::new();
        while seen.insert(id) {
            match self.containers.of(id).first() {
                Some(&container) => return self.model.instance(container),
                None => id = *self.wholes(id).first()?,
            }
        }
        None
    }

    /// The project and all below it, depth first, with an object's elements before its parts. Each
    /// object comes once.
    pub fn walk(&self) -> impl Iterator<Item = Node<'m>> {
        self.walk_from(reflect::all(self.model, "IfcProject").map(|it| it.id()))
    }

    /// As [`walk`](Self::walk), for these objects and all below them.
    pub fn walk_from(&self, tops: impl IntoIterator<Item = u64>) -> impl Iterator<Item = Node<'m>> {
        let mut waiting: Vec<_> = tops.into_iter().map(|id| (id, 0)).collect();
        waiting.reverse();
        let mut seen = HashSet::new();
        std::iter::from_fn(move || {
            loop {
                let (id, depth) = waiting.pop()?;
                if let Some(object) = self.model.instance(id).filter(|_| seen.insert(id)) {
                    let below = self.elements(id).iter().chain(self.parts(id));
                    waiting.extend(below.rev().map(|&id| (id, depth + 1)));
                    return Some(Node { object, depth });
                }
            }
        })
    }
}
