//! The property sets and quantity sets of an object, with what its type passes on.

mod edit;
mod members;
mod new_value;
mod sharing;
mod value;

use std::collections::HashSet;

pub use edit::{remove_property, set_property, set_quantity};
use expressgen_runtime::schema::Attribute;
use expressgen_runtime::{AnyInstance, Value};
pub(crate) use members::Column;
use members::members_attribute;
pub use members::{Property, read_members};
pub use new_value::NewValue;
pub use value::PropertyValue;

use crate::Error;
use crate::reflect::{self, is};

/// How often one set may hold a complex property that it holds already.
const MAX_REPEATS: usize = 1000;

/// The properties or quantities that an object has under one name of a set.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PropertySet {
    /// Such as `Pset_WallCommon`.
    pub name: String,
    /// Whether it is an `IfcElementQuantity`.
    pub has_quantities: bool,
    /// The object's own, and then those of its type that it does not override.
    pub properties: Vec<Property>,
}

impl PropertySet {
    /// The property of this name.
    pub fn get(&self, name: &str) -> Option<&Property> {
        self.properties.iter().find(|property| property.name == name)
    }

    fn read(set: AnyInstance<'_>) -> Result<Self, Error> {
        let properties = match members_attribute(set) {
            Some(members) if !reflect::is_unreadable(set, &[members]) => {
                read_members(set.model(), reflect::ids(set, members), MAX_REPEATS)
            }
            None if is(set, "IfcPropertySetDefinition") => predefined_attributes(set)
                .filter(|(_, value)| value.exists())
                .map(|(attribute, value)| Property::of_attribute(set, attribute, &value, None))
                .collect(),
            _ => return Err(Error::damaged(set.id())),
        };
        let name = reflect::text(set, "Name").unwrap_or_default();
        Ok(Self { name, has_quantities: is(set, "IfcElementQuantity"), properties })
    }

    /// Adds those of `others` whose names it lacks.
    fn fall_back_on(&mut self, mut others: Vec<Property>) {
        let names: HashSet<_> = self.properties.iter().map(|it| &it.name).collect();
        others.retain(|it| !names.contains(&it.name));
        self.properties.append(&mut others);
    }
}

/// The property sets and quantity sets of an object, a type, a material or a profile.
///
/// An object's sets come first, and then those that only its type has. Sets of one name are joined,
/// and a property of the object hides the type's of that name.
///
/// # Errors
/// If a set, the type, or a relationship to either is missing, damaged or unknown to the schema.
pub fn property_sets(object: AnyInstance<'_>) -> Result<Vec<PropertySet>, Error> {
    let mut sets = own_sets(object)?;
    for mut set in type_of(object)?.map(own_sets).transpose()?.into_iter().flatten() {
        set.properties.iter_mut().for_each(|property| property.is_inherited = true);
        match namesake(&mut sets, &set) {
            Some(own) => own.fall_back_on(set.properties),
            None => sets.push(set),
        }
    }
    Ok(sets)
}

/// One property or quantity among an object's [`property_sets`].
///
/// # Errors
/// As for [`property_sets`].
pub fn property(object: AnyInstance<'_>, set: &str, name: &str) -> Result<Option<Property>, Error> {
    let sets = property_sets(object)?.into_iter().filter(|it| it.name == set);
    Ok(sets.flat_map(|set| set.properties).find(|it| it.name == name))
}

/// The type that an object is an occurrence of, such as its `IfcWallType`.
///
/// # Errors
/// If the type, or the relationship to it, is missing, damaged or unknown to the schema.
pub fn type_of(object: AnyInstance<'_>) -> Result<Option<AnyInstance<'_>>, Error> {
    for relation in relations(object, "IfcRelDefinesByType")? {
        let id = reflect::id(relation, "RelatingType").ok_or(Error::damaged(relation.id()))?;
        if id != object.id() {
            return reflect::known(object.model(), id).map(Some);
        }
    }
    Ok(None)
}

fn own_sets(object: AnyInstance<'_>) -> Result<Vec<PropertySet>, Error> {
    let mut sets = Vec::new();
    for Definition { set, relation } in definitions(object)? {
        let mut set = PropertySet::read(set)?;
        // IFC2X3 has IfcRelOverridesProperties.
        if let Some(overriding) = relation.map(|it| reflect::ids(it, "OverridingProperties")) {
            let overriding = read_members(object.model(), overriding, MAX_REPEATS);
            let overridden = std::mem::replace(&mut set.properties, overriding);
            set.fall_back_on(overridden);
        }
        match namesake(&mut sets, &set) {
            Some(earlier) => earlier.properties.append(&mut set.properties),
            None => sets.push(set),
        }
    }
    Ok(sets)
}

/// What a set such as `IfcDoorLiningProperties` has in the place of properties.
fn predefined_attributes(
    set: AnyInstance<'_>,
) -> impl Iterator<Item = (&'static Attribute, Value<'_>)> {
    const OF_IFC_ROOT: usize = 4;
    let values = members_attribute(set).is_none().then(|| set.values().skip(OF_IFC_ROOT));
    values.into_iter().flatten().filter_map(|(attribute, value)| Some((attribute?, value)))
}

fn namesake<'a>(sets: &'a mut [PropertySet], set: &PropertySet) -> Option<&'a mut PropertySet> {
    sets.iter_mut().find(|it| it.name == set.name && it.has_quantities == set.has_quantities)
}

/// A set that an object has itself.
struct Definition<'m> {
    set: AnyInstance<'m>,
    /// Types, materials and profiles have their sets without one.
    relation: Option<AnyInstance<'m>>,
}

/// Each set once.
fn definitions(object: AnyInstance<'_>) -> Result<Vec<Definition<'_>>, Error> {
    let is_extension = |it: &AnyInstance<'_>| {
        is(*it, "IfcExtendedProperties") || is(*it, "IfcExtendedMaterialProperties")
    };
    let mut found: Vec<_> = listed_sets(object, "HasPropertySets")?.map(|id| (id, None)).collect();
    if !is(object, "IfcProperty") {
        found.extend(object.referrers().filter(is_extension).map(|set| (set.id(), None)));
    }
    // Only a definition is on the relationship's other side.
    if !is(object, "IfcPropertyDefinition") {
        for relation in relations(object, "IfcRelDefinesByProperties")? {
            let sets = listed_sets(relation, "RelatingPropertyDefinition")?;
            found.extend(sets.map(|id| (id, Some(relation))));
        }
    }
    let mut seen = HashSet::new();
    found.retain(|&(id, _)| seen.insert(id));
    let read =
        |(id, relation)| Ok(Definition { set: reflect::known(object.model(), id)?, relation });
    found.into_iter().map(read).collect()
}

fn listed_sets(holder: AnyInstance<'_>, name: &str) -> Result<impl Iterator<Item = u64>, Error> {
    match reflect::is_unreadable(holder, &[name]) {
        true => Err(Error::damaged(holder.id())),
        false => Ok(reflect::ids(holder, name).into_iter()),
    }
}

/// The relationships of one entity that refer to an object.
fn relations<'m>(object: AnyInstance<'m>, entity: &str) -> Result<Vec<AnyInstance<'m>>, Error> {
    // Every relationship refers to an owner history, which is no object.
    if object.is_checked() && !is(object, "IfcRoot") {
        return Ok(Vec::new());
    }
    let is_named = |it: &AnyInstance<'_>| it.entity_name().eq_ignore_ascii_case(entity);
    let found = object.referrers().filter(|it| is(*it, entity) || is_named(it));
    found.map(|it| reflect::known(it.model(), it.id())).collect()
}
