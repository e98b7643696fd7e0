//! Setting and removing the properties of one object, and of no other that shares them.

use expressgen_runtime::{AnyInstance, AnyModel, Input, ToInput};

use super::new_value::Earlier;
use super::{NewValue, Property, PropertySet, definitions, members_attribute, property_sets};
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
/// If the value does not fit, the set is a predefined one, or the object's sets cannot be read.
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
/// If the set is a predefined one, or the object's sets cannot be read.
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
            target.replace(model, path, None)?;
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

    /// The object's own sets of the name and the kind.
    fn sets<'m>(&self, model: &'m AnyModel) -> Result<Vec<AnyInstance<'m>>, Error> {
        let object = reflect::expect(model, self.object, &["IfcObjectDefinition"])?;
        let mut sets = Vec::new();
        for found in definitions(object)? {
            let (id, entity) = (found.set.id(), found.set.entity_name());
            if reflect::text(found.set, "Name").unwrap_or_default() != self.set
                || is(found.set, "IfcElementQuantity") != self.is_quantity
            {
                continue;
            }
            if members_attribute(found.set).is_none() {
                let reason = format!("#{id} is an {entity}, whose attributes are set by name");
                return Err(Error::rejected(reason));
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
        let record = self.record(model, value, own_kind.and_then(|it| it.get(self.name)))?;
        if let Some(set) = self.sets(model)?.first().map(AnyInstance::id) {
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
        let set = self.unshare(model, set).inspect_err(|_| _ = model.remove(property))?;
        Ok((property, set))
    }

    /// Gives a property another record, or none.
    fn replace(&self, model: &mut AnyModel, path: Path, new: Option<&Record>) -> Result<(), Error> {
        let Path { set, property: Property { id, groups: mut members, .. } } = path;
        members.push(id);
        let is_shared = self.is_shared(known(model, set)?)
            || members.iter().any(|&member| holders(model, member) > 1);
        let (new, set) = match new {
            Some(record) if !is_shared => return record.replace(model, id),
            Some(record) => {
                self.create_in(model, record, set).map(|(new, set)| (Some(new), set))?
            }
            None => (None, self.unshare(model, set)?),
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

    /// Whether a set may be another object's too.
    fn is_shared(&self, set: AnyInstance<'_>) -> bool {
        set.referrers().any(|user| match is(user, "IfcRelDefinesByProperties") {
            true => reflect::ids(user, "RelatedObjects").iter().any(|&id| id != self.object),
            false => user.id() != self.object && !is(user, "IfcRelationship"),
        })
    }

    /// The set, or if others have it too, a copy that takes its place on the object.
    fn unshare(&self, model: &mut AnyModel, set: u64) -> Result<u64, Error> {
        let original = known(model, set)?;
        if !self.is_shared(original) {
            return Ok(set);
        }
        let (mut relations, mut lists, mut is_listed) = (Vec::new(), Vec::new(), false);
        for user in original.referrers() {
            is_listed |= user.id() == self.object;
            if is(user, "IfcRelDefinesByTemplate") {
                lists.push((user.id(), "RelatedPropertySets"));
            } else if is(user, "IfcRelAssociates") {
                lists.push((user.id(), "RelatedObjects"));
            } else if is(user, "IfcRelDefinesByProperties")
                && let objects = reflect::ids(user, "RelatedObjects")
                && objects.contains(&self.object)
            {
                let others = exchanged(objects, self.object, None);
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
                own.set("RelatedObjects", [self.object]).set("RelatingPropertyDefinition", sets);
                own.create(model)?;
                model.set(relation, "RelatedObjects", others)?;
            }
        }
        if is_listed {
            let sets = reflect::ids(known(model, self.object)?, "HasPropertySets");
            model.set(self.object, "HasPropertySets", exchanged(sets, set, Some(copy)))?;
        }
        lists.into_iter().try_for_each(|(id, attribute)| model.push(id, attribute, copy))?;
        Ok(copy)
    }
}

/// How many sets and groups may hold a property.
fn holders(model: &AnyModel, member: u64) -> usize {
    let users = model.instance(member).into_iter().flat_map(|it| it.referrers());
    let may_hold = |&it: &AnyInstance<'_>| {
        members_attribute(it).is_some() || !it.is_checked() || is(it, "IfcRelOverridesProperties")
    };
    users.filter(may_hold).count()
}

fn exchanged(ids: Vec<u64>, old: u64, new: Option<u64>) -> Vec<u64> {
    ids.into_iter().filter_map(|id| if id == old { new } else { Some(id) }).collect()
}

/// A copy of a property or group, in which `new` is in the place of the one that `path` leads to.
/// There is none if that leaves it empty. All members are copied, since a quantity may be in only
/// one group.
fn copy_member(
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
