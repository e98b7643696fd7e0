//! What the whole model says, read once for all of its sites.

use expressgen_ifc::SpatialTree;
use expressgen_ifc_site::{
    IfcGeometricRepresentationContext, IfcGeometricRepresentationSubContext, IfcProject,
    IfcRelDefinesByProperties, IfcSite, IfcUnitEnum, Model,
};
use expressgen_runtime::{AnyInstance, Entity, Instance, Ref};

use crate::finding::{Findings, Rule};
use crate::placement::{self, Frame};
use crate::reflect::{self, Links};
use crate::units::ProjectUnits;

const DEFAULT_PRECISION: f64 = 1e-5;

pub(crate) struct Project<'m> {
    pub model: &'m Model,
    pub id: Option<u64>,
    pub units: ProjectUnits,
    /// The geometric contexts that are no sub-contexts, those of the 3D model first.
    pub contexts: Vec<Instance<'m, IfcGeometricRepresentationContext>>,
    pub tree: SpatialTree<'m>,
    /// The property and quantity sets of each site and project.
    pub definitions: Links,
}

impl<'m> Project<'m> {
    pub fn read(model: &'m Model, findings: &mut Findings<'_>) -> Self {
        let instance = model.instances_of(IfcProject::ID).next();
        let mut contexts: Vec<_> = model
            .all::<IfcGeometricRepresentationContext>()
            .filter(|context| !context.as_any().is_a(IfcGeometricRepresentationSubContext::ID))
            .collect();
        contexts.sort_by_key(|context| {
            let kind = context.context_type.as_ref();
            let is_model = kind.is_some_and(|kind| kind.eq_ignore_ascii_case("Model"));
            (context.coordinate_space_dimension.0 != 3, !is_model)
        });
        let mut project = Self {
            model,
            id: instance.map(|project| project.id()),
            units: ProjectUnits::read(model, instance),
            contexts,
            tree: SpatialTree::new(model),
            definitions: Links::default(),
        };
        if let (Some(id), None) = (project.id, project.units.get(IfcUnitEnum::Lengthunit)) {
            let message = "has no length unit that can be read; metres are assumed";
            findings.warning(Rule::NotEvaluated, id, message);
        }
        if let Some(id) = project.units.unreadable(IfcUnitEnum::Planeangleunit) {
            findings.warning(Rule::NotEvaluated, id, "cannot be read; radians are assumed");
        }
        model.instances_of(IfcRelDefinesByProperties::ID).for_each(|it| project.add_definition(it));
        project
    }

    fn add_definition(&mut self, relation: AnyInstance<'_>) {
        for object in reflect::ids(relation, "RelatedObjects") {
            if self.is::<IfcSite>(object) || self.is::<IfcProject>(object) {
                self.definitions.add(object, &reflect::ids(relation, "RelatingPropertyDefinition"));
            }
        }
    }

    pub fn is<T: Entity>(&self, id: u64) -> bool {
        self.model.instance(id).is_some_and(|instance| instance.is_a(T::ID))
    }

    /// An instance for a message, as `#7 IfcSite`.
    pub fn describe(&self, id: u64) -> String {
        format!("#{id} {}", self.model.instance(id).map_or("(missing)", |it| it.entity_name()))
    }

    /// Points closer than this count as one.
    pub fn precision(&self) -> f64 {
        let stated = self.contexts.first().and_then(|context| context.precision.as_ref());
        stated.map(|it| it.0).filter(|&it| it > 0.0).unwrap_or(DEFAULT_PRECISION).max(1e-9)
    }

    /// The direction of north in project coordinates, if the model states one in the plane.
    pub fn true_north(&self, findings: &mut Findings<'_>) -> Option<[f64; 2]> {
        let stated = self.contexts.first()?.true_north?;
        let ratios = self.model.get(stated).map(|it| it.direction_ratios.to_vec());
        let ratios: Vec<_> = ratios.unwrap_or_default().iter().map(|ratio| ratio.0).collect();
        let (north, fault) = match ratios[..] {
            [x, y] => ([x, y], None),
            [x, y, z] if z.abs() <= 1e-9 * x.hypot(y) => ([x, y], Some("the last, 0, is left out")),
            // Revit 2014 wrote the number of components ahead of them.
            [2.0, x, y] if (x.hypot(y) - 1.0).abs() < 1e-6 => {
                ([x, y], Some("the first, 2, is taken for their count and left out"))
            }
            [x, y, _] => ([x, y], Some("it points out of the plane, and the last is left out")),
            _ => ([0.0; 2], None),
        };
        let length = north[0].hypot(north[1]);
        if !length.is_normal() {
            let message = "is no direction in the plane, so TrueNorth is taken as unset";
            findings.warning(Rule::TrueNorth, stated.id(), message);
            return None;
        }
        if let Some(fault) = fault {
            let message = format!("has three components, where TrueNorth needs two; {fault}");
            findings.warning(Rule::TrueNorth, stated.id(), message);
        }
        Some(north.map(|ratio| ratio / length))
    }

    /// The world coordinate system of a context.
    pub fn world(&self, context: u64) -> Option<Frame> {
        let context = Ref::<IfcGeometricRepresentationContext>::from_id(context);
        let parent =
            self.model.instance(context.id()).and_then(|it| reflect::id(it, "ParentContext"));
        let context = self.model.get(parent.map_or(context, Ref::from_id)).ok()?;
        placement::read_frame(self.model, &context.world_coordinate_system)
    }
}
