//! Setting and removing the properties of one object, and of no other that shares them.

use expressgen_runtime::{AnyInstance, AnyModel};

use super::new_value::Earlier;
use super::sharing::{copy_member, exchanged, holders, is_shared, unshare};
use super::{
    NewValue, Property, PropertySet, PropertyValue, definitions, members_attribute,
    predefined_attributes, property_sets,
};
use crate::Error;
use crate::elements::discard;
use crate::record::Record;
use crate::reflect::{self, is, known};

/// Sets a property of an object or a type, making the property and its set if need be.
///
/// Only this object changes: a set that it shares is copied for it first, and a property of its
/// type is overridden. Given a type, it changes what the type passes on.
///
/// A property that exists keeps its type and its unit, unless the [`NewValue`] names another type.
/// Numbers are in that unit, or else in the project's. A new property without a type is an
/// `IfcBoolean`, `IfcInteger`, `IfcReal`, `IfcLabel` or `IfcText`.
///
/// # Errors
/// If the value does not fit, the property is that of a predefined set of the type, or the object's
/// sets cannot be read.
pub fn set_property(
    model: &mut AnyModel,
    object: u64,
    set: &str,
    name: &str,
    value: impl Into<NewValue>,
) -> Result<(), Error> {
    Target { object, set, name, is_quantity: false }.set(model, &value.into())
}

/// Sets a quantity as [`set_property`] sets a property. A new one needs its measure, as in
/// `("IfcAreaMeasure", 12.5)`.
///
/// # Errors
/// As for [`set_property`].
pub fn set_quantity(
    model: &mut AnyModel,
    object: u64,
    set: &str,
    name: &str,
    value: impl Into<NewValue>,
) -> Result<(), Error> {
    Target { object, set, name, is_quantity: true }.set(model, &value.into())
}

/// Removes an object's own property or quantity, and its set if that has no other. Returns whether
/// there was one. Other objects keep theirs, and what the type passes on stays.
///
/// # Errors
/// If the object's sets cannot be read.
pub fn remove_property(
    model: &mut AnyModel,
    object: u64,
    set: &str,
    name: &str,
) -> Result<bool, Error> {
    let mut was_there = false;
    for is_quantity in [false, true] {
        let target = Target { object, set, name, is_quantity };
        while let Some(path) = target.paths(model)?.pop() {
            match path.set == path.property.id {
                true => _ = target.set_predefined(model, &PropertyValue::Unset.into())?,
                false => target.replace(model, path, None)?,
            }
            was_there = true;
        }
    }
    Ok(was_there)
}

struct Target<'a> {
    object: u64,
    set: &'a str,
    name: &'a str,
    is_quantity: bool,
}

/// Where an object has a property.
struct Path {
    set: u64,
    property: Property,
}

impl Target<'_> {
    fn set(&self, model: &mut AnyModel, value: &NewValue) -> Result<(), Error> {
        if self.set_predefined(model, value)? {
            return Ok(());
        }
        let paths = self.paths(model)?;
        if paths.is_empty() {
            return self.add(model, value);
        }
        // A faulty file may have the name twice.
        let record = |path: &Path| self.record(model, value, Some(&path.property));
        let records: Vec<_> = paths.iter().map(record).collect::<Result<_, _>>()?;
        for (position, record) in records.iter().enumerate() {
            // Each change may have put a copy in the place of a set.
            if let Some(path) = self.paths(model)?.into_iter().nth(position) {
                self.replace(model, path, Some(record))?;
            }
        }
        Ok(())
    }

    /// Sets the attribute of this name in the object's predefined sets, if they have it.
    fn set_predefined(&self, model: &mut AnyModel, value: &NewValue) -> Result<bool, Error> {
        let mut changes = Vec::new();
        for set in self.sets(model)? {
            let mut attributes = predefined_attributes(set).map(|(attribute, _)| attribute.name());
            if let Some(attribute) = attributes.find(|&it| it == self.name) {
                let copy = is_shared(set, self.object).then(|| Record::copy_of(set)).transpose()?;
                changes.push((set.id(), attribute, copy));
            }
        }
        let has_attribute = !changes.is_empty();
        for (set, attribute, copy) in changes {
            let value = value.attribute()?;
            // A value that does not fit must not leave the set copied.
            if let Some(mut trial) = copy {
                let trial = trial.set(attribute, &value).create(model)?;
                model.remove(trial)?;
            }
            let set = unshare(model, set, self.object)?;
            model.set(set, attribute, value)?;
        }
        Ok(has_attribute)
    }

    /// The object's own sets of the name and the kind.
    fn sets<'m>(&self, model: &'m AnyModel) -> Result<Vec<AnyInstance<'m>>, Error> {
        let object = reflect::expect(model, self.object, &["IfcObjectDefinition"])?;
        let mut sets = Vec::new();
        for found in definitions(object)? {
            let id = found.set.id();
            if reflect::text(found.set, "Name").unwrap_or_default() != self.set
                || is(found.set, "IfcElementQuantity") != self.is_quantity
            {
                continue;
            }
            if let Some(relation) = found.relation.filter(|&it| is(it, "IfcRelOverridesProperties"))
            {
                let reason = format!("#{} overrides properties of the set #{id}", relation.id());
                return Err(Error::rejected(reason));
            }
            sets.push(found.set);
        }
        Ok(sets)
    }

    fn paths(&self, model: &AnyModel) -> Result<Vec<Path>, Error> {
        let mut paths = Vec::new();
        for set in self.sets(model)? {
            let properties = PropertySet::read(set)?.properties;
            for property in properties.iter().filter(|it| it.name == self.name) {
                // Its group may have to be copied.
                let outermost = property.groups.first();
                let mut group = properties.iter().filter(|it| it.groups.first() == outermost);
                if outermost.is_some()
                    && let Some(faulty) = group.find(|it| !it.is_sound())
                {
                    return Err(Error::damaged(faulty.id));
                }
                paths.push(Path { set: set.id(), property: property.clone() });
            }
        }
        Ok(paths)
    }

    fn record(
        &self,
        model: &AnyModel,
        value: &NewValue,
        earlier: Option<&Property>,
    ) -> Result<Record, Error> {
        let instance = earlier.map(|it| known(model, it.id)).transpose()?;
        let earlier =
            earlier.zip(instance).map(|(property, instance)| Earlier { instance, property });
        // In a group, it has only the last part of the name.
        let own = earlier.filter(|it| !it.property.is_inherited);
        let name = own.and_then(|it| reflect::text(it.instance, "Name"));
        let name = name.as_deref().unwrap_or(self.name);
        match self.is_quantity {
            true => value.quantity(model, name, earlier),
            false => value.property(name, earlier),
        }
    }

    /// Adds a property that the object does not have itself.
    fn add(&self, model: &mut AnyModel, value: &NewValue) -> Result<(), Error> {
        let object = known(model, self.object)?;
        let sets = property_sets(object)?;
        let mut named = sets.iter().filter(|it| it.name == self.set);
        let own_kind = named.clone().find(|it| it.has_quantities == self.is_quantity);
        if own_kind.is_none() && named.next().is_some() {
            let right = if self.is_quantity { "set_property" } else { "set_quantity" };
            return Err(Error::rejected(format!("the set {:?} is one for {right}", self.set)));
        }
        let mut members =
            own_kind.iter().flat_map(|it| &it.properties).flat_map(|it| model.instance(it.id));
        if let Some(set) = members.find(|&it| is(it, "IfcRoot")) {
            let (id, entity, name) = (set.id(), set.entity_name(), self.name);
            let reason = format!("#{id} is an {entity}, which is the type's or has no {name:?}");
            return Err(Error::rejected(reason));
        }
        let record = self.record(model, value, own_kind.and_then(|it| it.get(self.name)))?;
        let own = self.sets(model)?.into_iter().find(|&it| members_attribute(it).is_some());
        if let Some(set) = own.map(|it| it.id()) {
            let (property, set) = self.create_in(model, &record, set)?;
            model.push(set, self.set_entity().1, property)?;
            return Ok(());
        }

        let (entity, members) = self.set_entity();
        let (mut set, is_type) = (Record::rooted(entity, object), is(object, "IfcTypeObject"));
        let mut relation = Record::rooted("IfcRelDefinesByProperties", object);
        let property = record.create(model)?;
        let set = set.set("Name", self.set).set(members, [property]).create(model);
        let attached = set.and_then(|set| match is_type {
            true => Ok(model.push(self.object, "HasPropertySets", set)?),
            false => {
                relation
                    .set("RelatedObjects", [self.object])
                    .set("RelatingPropertyDefinition", set);
                relation.create(model).map(drop)
            }
        });
        attached.inspect_err(|_| _ = discard(model, [property]))
    }

    fn set_entity(&self) -> (&'static str, &'static str) {
        match self.is_quantity {
            true => ("IfcElementQuantity", "Quantities"),
            false => ("IfcPropertySet", "HasProperties"),
        }
    }

    /// Makes a property, and a set of the object's own for it, or neither.
    fn create_in(
        &self,
        model: &mut AnyModel,
        record: &Record,
        set: u64,
    ) -> Result<(u64, u64), Error> {
        let property = record.create(model)?;
        let set = unshare(model, set, self.object).inspect_err(|_| _ = model.remove(property))?;
        Ok((property, set))
    }

    /// Gives a property another record, or none.
    fn replace(&self, model: &mut AnyModel, path: Path, new: Option<&Record>) -> Result<(), Error> {
        let Path { set, property: Property { id, groups: mut members, .. } } = path;
        members.push(id);
        let is_shared = is_shared(known(model, set)?, self.object)
            || members.iter().any(|&member| holders(model, member) > 1);
        let (new, set) = match new {
            Some(record) if !is_shared => return record.replace(model, id),
            Some(record) => {
                self.create_in(model, record, set).map(|(new, set)| (Some(new), set))?
            }
            None => (None, unshare(model, set, self.object)?),
        };
        let (old, new) = (members[0], copy_member(model, members[0], &members, new)?);
        let members = self.set_entity().1;
        match exchanged(reflect::ids(known(model, set)?, members), old, new) {
            left if left.is_empty() => discard(model, [set])?,
            left => model.set(set, members, left)?,
        }
        if holders(model, old) == 0 && model.instance(old).is_some() {
            discard(model, [old])?;
        }
        Ok(())
    }
}
