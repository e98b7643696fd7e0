//! What is on a site, seen from above: its terrain, its buildings and its own elements.

use std::collections::HashSet;

use expressgen_ifc_site::IfcFacility;
use expressgen_runtime::{AnyInstance, Entity};

use super::curves::Tracer;
use super::{Budget, Polygon, Untraced};
use crate::Point;
use crate::placement::Placements;
use crate::project::Project;
use crate::reflect::{self, product};

/// The entities that give a building its outline, by how their names start.
const SHELL: [&str; 6] =
    ["IFCWALL", "IFCSLAB", "IFCROOF", "IFCCURTAINWALL", "IFCPLATE", "IFCFOOTING"];
/// The identifiers of representations that have faces, the best first.
const BODIES: [&str; 6] = ["Body", "Facetation", "Body-FallBack", "Mesh", "Surface", ""];

/// Faces in project coordinates, without the upright ones.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct TopView {
    /// The lowest first, so that what is painted later lies above.
    pub terrain: Vec<Polygon>,
    pub buildings: Vec<Building>,
    pub elements: Vec<Polygon>,
    /// How many bodies were not read in full.
    pub unread: usize,
}

/// A building or another facility.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Building {
    pub name: Option<String>,
    pub faces: Vec<Polygon>,
    /// Its origin, if it has no faces to be shown by.
    pub marker: Option<Point>,
}

impl TopView {
    pub fn points(&self) -> impl Iterator<Item = Point> {
        let built = self.buildings.iter().flat_map(|building| &building.faces);
        let corners = built.chain(&self.terrain).chain(&self.elements).flat_map(|it| &it.outer);
        corners.copied().chain(self.buildings.iter().filter_map(|building| building.marker))
    }
}

/// Reads each product of a model once, on a budget of its own so that no check goes short.
pub(crate) struct Viewer<'a, 'm> {
    project: &'a Project<'m>,
    placements: Placements<'m>,
    budget: Budget,
    seen: HashSet<u64>,
    unread: usize,
}

impl<'a, 'm> Viewer<'a, 'm> {
    pub fn new(project: &'a Project<'m>) -> Self {
        let placements = Placements::new(project.model);
        Self { project, placements, budget: Budget::new(), seen: HashSet::new(), unread: 0 }
    }

    pub fn site(&mut self, site: AnyInstance<'m>) -> TopView {
        let project = self.project;
        let parts =
            project.tree.parts(site.id()).iter().filter_map(|&id| project.model.instance(id));
        let contained = self.with_parts(self.project.tree.elements(site.id()));
        let (mut ground, others): (Vec<_>, Vec<_>) = contained.into_iter().partition(is_terrain);
        ground.push(site);
        let mut terrain = self.faces(&ground);
        terrain.sort_by(|a, b| a.height().total_cmp(&b.height()));
        TopView {
            terrain,
            buildings: self.buildings(parts.filter(|part| part.is_a(IfcFacility::ID))),
            elements: self.faces(&others),
            unread: std::mem::take(&mut self.unread),
        }
    }

    /// The buildings that no site has had so far.
    pub fn without_site(mut self) -> TopView {
        let buildings = self.buildings(self.project.model.instances_of(IfcFacility::ID));
        TopView { buildings, unread: self.unread, ..TopView::default() }
    }

    fn buildings(&mut self, facilities: impl Iterator<Item = AnyInstance<'m>>) -> Vec<Building> {
        let unseen =
            |it: AnyInstance<'m>| (!self.seen.contains(&it.id())).then(|| self.building(it));
        facilities.filter_map(unseen).collect()
    }

    /// Shown by its walls, slabs and roofs; if it has none, as a road has not, by all that it has.
    fn building(&mut self, facility: AnyInstance<'m>) -> Building {
        let (shell, rest): (Vec<_>, Vec<_>) =
            self.with_parts(&[facility.id()]).into_iter().partition(|it| {
                let entity = it.entity_name().to_ascii_uppercase();
                SHELL.iter().any(|start| entity.starts_with(start))
            });
        let faces = self.faces(&shell);
        let faces = if faces.is_empty() { self.faces(&rest) } else { faces };
        let placement = reflect::id(facility, "ObjectPlacement").filter(|_| faces.is_empty());
        let marker =
            placement.and_then(|_| self.placements.frame(placement).ok()).map(|it| it.origin);
        Building { name: reflect::text(facility, "Name"), faces, marker }
    }

    /// Some products, and all that they are decomposed into or contain.
    fn with_parts(&mut self, ids: &[u64]) -> Vec<AnyInstance<'m>> {
        let (mut found, mut waiting) = (Vec::new(), ids.to_vec());
        while let Some(id) = waiting.pop() {
            if self.seen.insert(id) {
                found.extend(self.project.model.instance(id));
                waiting.extend(
                    self.project.tree.parts(id).iter().chain(self.project.tree.elements(id)),
                );
            }
        }
        found
    }

    fn faces(&mut self, products: &[AnyInstance<'m>]) -> Vec<Polygon> {
        let mut faces = Vec::new();
        for &product in products {
            let outcomes: Vec<_> =
                self.body(product).into_iter().map(|it| self.item(product, it)).collect();
            self.unread += usize::from(outcomes.iter().any(Result::is_err));
            faces.extend(outcomes.into_iter().flatten().flatten());
        }
        faces
    }

    /// The items of a product's body.
    fn body(&self, product: AnyInstance<'_>) -> Vec<u64> {
        let list = reflect::at(product, product::REPRESENTATION).as_instance();
        let ids = list.map(|list| reflect::ids(list, "Representations")).unwrap_or_default();
        let ranked = ids.into_iter().filter_map(|id| {
            let representation = self.project.model.instance(id)?;
            let identifier = reflect::text(representation, "RepresentationIdentifier");
            let identifier = identifier.unwrap_or_default();
            Some((
                BODIES.iter().position(|it| it.eq_ignore_ascii_case(&identifier))?,
                representation,
            ))
        });
        let best = ranked.min_by_key(|(rank, _)| *rank);
        best.map(|(_, body)| reflect::ids(body, "Items")).unwrap_or_default()
    }

    fn item(&mut self, product: AnyInstance<'_>, id: u64) -> Result<Vec<Polygon>, Untraced> {
        let placement = reflect::at(product, product::OBJECT_PLACEMENT).as_id();
        let frame = self.placements.frame(placement).map_err(|_| Untraced::Item(product.id()))?;
        let faces = Tracer { project: self.project, budget: &mut self.budget }.faces(id, 0)?;
        let placed = faces.into_iter().map(|face| face.moved(|point| frame.apply(point)));
        let least_area = (1e-3 / self.project.units.length().factor).powi(2);
        Ok(placed.filter(|face| (least_area..f64::INFINITY).contains(&face.area())).collect())
    }
}

/// IFC4 prefers an element for the terrain to the site's own body.
fn is_terrain(element: &AnyInstance<'_>) -> bool {
    const PREDEFINED_TYPE: usize = 8;
    element.entity_name().eq_ignore_ascii_case("IfcGeographicElement")
        && reflect::at(*element, PREDEFINED_TYPE).as_item() == Some("TERRAIN")
}
