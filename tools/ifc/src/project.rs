//! Starting a model, and adding products to it.

use expressgen_runtime::schema::Schema;
use expressgen_runtime::{AnyInstance, AnyModel, ToInput};

use crate::record::Record;
use crate::reflect::{self, expect, is};
use crate::{Error, new_global_id};

const UNITS: [(&str, &str); 4] = [
    ("LENGTHUNIT", "METRE"),
    ("AREAUNIT", "SQUARE_METRE"),
    ("VOLUMEUNIT", "CUBIC_METRE"),
    ("PLANEANGLEUNIT", "RADIAN"),
];

/// A new model, with the ids that building on it needs.
#[derive(Debug)]
#[non_exhaustive]
pub struct NewProject {
    /// The model.
    pub model: AnyModel,
    /// Its `IfcProject`.
    pub project: u64,
    /// The context for shape representations that are a `Body`.
    pub body: u64,
}

/// A model with a project in metres and radians, and a context for bodies.
///
/// # Errors
/// If the schema is not one of IFC.
pub fn new_project(schema: &'static Schema, name: &str) -> Result<NewProject, Error> {
    let mut model = AnyModel::empty(schema);
    let unit = |(kind, name)| model.create("IfcSIUnit", &[("UnitType", &kind), ("Name", &name)]);
    let units: Vec<_> = UNITS.into_iter().map(unit).collect::<Result<_, _>>()?;
    let units = model.create("IfcUnitAssignment", &[("Units", &units)])?;
    let context = Record::new("IfcGeometricRepresentationContext")
        .set("ContextType", "Model")
        .set("CoordinateSpaceDimension", 3)
        .set("Precision", 1e-5)
        .set("WorldCoordinateSystem", origin(&mut model)?)
        .create(&mut model)?;
    let body = Record::new("IfcGeometricRepresentationSubContext")
        .set("ContextIdentifier", "Body")
        .set("ContextType", "Model")
        .set("ParentContext", context)
        .set("TargetView", "MODEL_VIEW")
        .create(&mut model)?;
    let history = is_required(&model, "IfcRoot", "OwnerHistory").then(|| owner_history(&mut model));
    let project = Record::new("IfcProject")
        .set("GlobalId", new_global_id())
        .set("OwnerHistory", history.transpose()?)
        .set("Name", name)
        .set("RepresentationContexts", [context])
        .set("UnitsInContext", units)
        .create(&mut model)?;
    Ok(NewProject { model, project, body })
}

/// Makes a product with a new GlobalId, at the origin of `parent`. An element is contained in a
/// site, facility, storey or space; anything else becomes a part of its parent.
///
/// # Errors
/// If the entity is no product, the parent no product or project, or an attribute does not fit.
pub fn add_product(
    model: &mut AnyModel,
    parent: u64,
    entity: &str,
    attributes: &[(&str, &dyn ToInput)],
) -> Result<u64, Error> {
    let (schema, above) = (model.schema(), expect(model, parent, &["IfcProduct", "IfcProject"])?);
    let is_a =
        |wide| schema.find(entity).zip(schema.find(wide)).is_some_and(|it| schema.is_a(it.0, it.1));
    if !is_a("IfcProduct") {
        return Err(Error::rejected(format!("{entity:?} is no product in {}", schema.name())));
    }
    let spatial = ["IfcSpatialElement", "IfcSpatialStructureElement"];
    let (relationship, upper, lower) =
        match spatial.iter().any(|it| is(above, it)) && !spatial.into_iter().any(is_a) {
            true => ("IfcRelContainedInSpatialStructure", "RelatingStructure", "RelatedElements"),
            false => ("IfcRelAggregates", "RelatingObject", "RelatedObjects"),
        };
    let is_its =
        |&it: &AnyInstance<'_>| is(it, relationship) && reflect::id(it, upper) == Some(parent);
    let existing = above.referrers().find(is_its).map(|it| it.id());
    let mut relation = Record::rooted(relationship, above);

    let mut defaults = Record::rooted(entity, above);
    if is_required(model, entity, "CompositionType") {
        defaults.set("CompositionType", "ELEMENT");
    }
    let is_given = |name: &str| attributes.iter().any(|it| it.0.eq_ignore_ascii_case(name));
    let outer = reflect::id(above, "ObjectPlacement");
    let mut all = defaults.attributes();
    all.retain(|(name, _)| !is_given(name));
    all.extend(attributes);
    let product = model.create(entity, &all)?;

    let mut attach = || {
        if !is_given("ObjectPlacement") {
            let mut placement = Record::new("IfcLocalPlacement");
            placement.set("PlacementRelTo", outer).set("RelativePlacement", origin(model)?);
            let placement = placement.create(model)?;
            model.set(product, "ObjectPlacement", placement)?;
        }
        match existing {
            Some(relation) => Ok(model.push(relation, lower, product)?),
            None => relation.set(upper, parent).set(lower, [product]).create(model).map(drop),
        }
    };
    attach().inspect_err(|_| _ = model.remove(product))?;
    Ok(product)
}

/// Gives a product a body: an outline in the plane of its placement, raised to a height. Both are in
/// the project's length unit. Returns the new representation in `context`.
///
/// # Errors
/// If the outline has fewer than three corners, the height is not positive, or an id is not that of
/// a product or a context.
pub fn add_extrusion(
    model: &mut AnyModel,
    product: u64,
    context: u64,
    outline: &[[f64; 2]],
    height: f64,
) -> Result<u64, Error> {
    let outline = outline
        .split_last()
        .filter(|(last, rest)| rest.first() == Some(last))
        .map_or(outline, |it| it.1);
    if outline.len() < 3
        || height <= 0.0
        || !outline.as_flattened().iter().chain([&height]).all(|it| it.is_finite())
    {
        return Err(Error::rejected("an extrusion needs three corners and a height above 0"));
    }
    expect(model, context, &["IfcGeometricRepresentationContext"])?;
    let shape = reflect::id(expect(model, product, &["IfcProduct"])?, "Representation");
    if let Some(shape) = shape.filter(|&id| {
        model
            .instance(id)
            .is_none_or(|it| it.referrers().filter(|&it| is(it, "IfcProduct")).count() > 1)
    }) {
        return Err(Error::rejected(format!(
            "the shape #{shape} is missing, or shared with others"
        )));
    }
    let corner = |at: &[f64; 2]| model.create("IfcCartesianPoint", &[("Coordinates", at)]);
    let mut corners: Vec<_> = outline.iter().map(corner).collect::<Result<_, _>>()?;
    corners.push(corners[0]);
    let profile = Record::new("IfcArbitraryClosedProfileDef")
        .set("ProfileType", "AREA")
        .set("OuterCurve", model.create("IfcPolyline", &[("Points", &corners)])?)
        .create(model)?;
    let solid = Record::new("IfcExtrudedAreaSolid")
        .set("SweptArea", profile)
        .set("Position", origin(model)?)
        .set(
            "ExtrudedDirection",
            model.create("IfcDirection", &[("DirectionRatios", &[0.0, 0.0, 1.0])])?,
        )
        .set("Depth", height)
        .create(model)?;
    let body = Record::new("IfcShapeRepresentation")
        .set("ContextOfItems", context)
        .set("RepresentationIdentifier", "Body")
        .set("RepresentationType", "SweptSolid")
        .set("Items", [solid])
        .create(model)?;
    match shape {
        Some(shape) => model.push(shape, "Representations", body)?,
        None => {
            let shape =
                model.create("IfcProductDefinitionShape", &[("Representations", &[body])])?;
            model.set(product, "Representation", shape)?;
        }
    }
    Ok(body)
}

fn is_required(model: &AnyModel, entity: &str, attribute: &str) -> bool {
    reflect::declared(model, entity, attribute).is_some_and(|it| !it.is_optional())
}

fn origin(model: &mut AnyModel) -> Result<u64, Error> {
    let point = model.create("IfcCartesianPoint", &[("Coordinates", &[0.0; 3])])?;
    Ok(model.create("IfcAxis2Placement3D", &[("Location", &point)])?)
}

/// IFC2X3 asks who made each object.
fn owner_history(model: &mut AnyModel) -> Result<u64, Error> {
    let person = model.create("IfcPerson", &[("FamilyName", &"Unknown")])?;
    let organization = model.create("IfcOrganization", &[("Name", &"Unknown")])?;
    let user = Record::new("IfcPersonAndOrganization")
        .set("ThePerson", person)
        .set("TheOrganization", organization)
        .create(model)?;
    let application = Record::new("IfcApplication")
        .set("ApplicationDeveloper", organization)
        .set("Version", env!("CARGO_PKG_VERSION"))
        .set("ApplicationFullName", "expressgen")
        .set("ApplicationIdentifier", "expressgen")
        .create(model)?;
    let now = std::time::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs().cast_signed());
    Record::new("IfcOwnerHistory")
        .set("OwningUser", user)
        .set("OwningApplication", application)
        .set("ChangeAction", "NOCHANGE")
        .set("CreationDate", now)
        .create(model)
}
