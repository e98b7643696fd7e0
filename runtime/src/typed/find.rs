//! Finds instances by the values of their attributes, as `UNIQUE` clauses invite.

use super::Model;
use crate::Error;
use crate::eval::{MAX_STEPS, evaluate};
use crate::report::abridge;
use crate::schema::{AttributeId, Type, TypeId};
use crate::store::{AnyInstance, AnyModel, Entity, Field, Ref, Value};

/// An argument of a generated look-up.
pub trait Key {
    /// What instances are compared with.
    fn value<'m>(&'m self, model: &'m AnyModel) -> Value<'m>;
}

impl<F: Field> Key for F {
    fn value<'m>(&'m self, model: &'m AnyModel) -> Value<'m> {
        self.to_value(model)
    }
}

impl Key for &str {
    fn value<'m>(&'m self, _: &'m AnyModel) -> Value<'m> {
        (*self).into()
    }
}

/// The one instance of `T` whose attributes have these values.
pub fn find<T: Entity>(
    model: &Model<T::Schema>,
    key: &[(AttributeId, &dyn Key)],
) -> Result<Ref<T>, Error> {
    model.id_with(T::ID, key).map(Ref::from_id)
}

impl AnyModel {
    /// The one instance of an entity or its subtypes whose attributes have these values. Names may
    /// have any letter case, and a string stands for an item where the attribute is an enumeration.
    ///
    /// The first call for an entity and its attributes builds an index, which follows later edits.
    /// Generated bindings have a typed function for each `UNIQUE` clause.
    ///
    /// ```
    /// let mut model = expressgen_ifc_site::Model::new();
    /// let site = model.insert(expressgen_ifc_site::IfcSite::new("1YJDHhWj5Ashs2LqTP$boB"))?;
    /// let found = model.find_by("IfcRoot", &[("GlobalId", "1YJDHhWj5Ashs2LqTP$boB".into())])?;
    /// assert_eq!(found.id(), site.id());
    /// # Ok::<(), expressgen_runtime::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::NotFound`] if there is none, [`Error::NotUnique`] if there are several, and
    /// [`Error::Rejected`] for a name that the schema lacks.
    pub fn find_by(
        &self,
        entity: &str,
        key: &[(&str, Value<'_>)],
    ) -> Result<AnyInstance<'_>, Error> {
        let schema = self.schema;
        let entity = schema.find(entity).and_then(|id| schema.entity(id)).ok_or_else(|| {
            Error::Rejected { message: format!("{} has no entity {entity}", schema.name()) }
        })?;
        let (mut attributes, mut values) = (Vec::new(), Vec::new());
        for (name, value) in key {
            let member = schema.shape(entity.id).member_named(name).ok_or_else(|| {
                Error::Rejected { message: format!("{} has no attribute {name}", entity.name) }
            })?;
            attributes.push(member.id);
            values.push(
                self.item_named(value, &member.attribute.ty).unwrap_or_else(|| value.clone()),
            );
        }
        self.only_instance_with(entity.id, &attributes, &values)
    }

    fn item_named<'m>(&self, name: &Value<'_>, ty: &Type) -> Option<Value<'m>> {
        let (name, &Type::Named(id)) = (name.as_str()?, ty) else { return None };
        let enumeration = self.schema.defined_type(id)?;
        let position = enumeration.items().iter().position(|it| it.eq_ignore_ascii_case(name))?;
        Some(Value::item_at(enumeration, position))
    }

    fn id_with(&self, entity: TypeId, key: &[(AttributeId, &dyn Key)]) -> Result<u64, Error> {
        let (attributes, values): (Vec<_>, Vec<_>) =
            key.iter().map(|(attribute, key)| (*attribute, key.value(self))).unzip();
        self.only_instance_with(entity, &attributes, &values).map(|instance| instance.id())
    }

    fn only_instance_with(
        &self,
        entity: TypeId,
        attributes: &[AttributeId],
        values: &[Value<'_>],
    ) -> Result<AnyInstance<'_>, Error> {
        match self.instances_with(entity, attributes, values)[..] {
            [only] => Ok(only),
            [] => {
                let (entity, key) =
                    (self.schema.name_of(entity), self.describe_key(attributes, values));
                let caveat = match self.first_unknown() {
                    Some(_) => "; instances of entities that the schema lacks were not searched",
                    None => "",
                };
                Err(Error::NotFound { message: format!("no {entity} has {key}{caveat}") })
            }
            ref several => Err(Error::NotUnique {
                key: self.describe_key(attributes, values),
                ids: several.iter().map(AnyInstance::id).collect(),
            }),
        }
    }

    /// The instances that a `UNIQUE` rule over `attributes` would take to have these values.
    pub(crate) fn instances_with(
        &self,
        entity: TypeId,
        attributes: &[AttributeId],
        values: &[Value<'_>],
    ) -> Vec<AnyInstance<'_>> {
        // With a part unset, the comparison would be UNKNOWN.
        if !values.iter().all(Value::exists) {
            return Vec::new();
        }
        let hash_of = |instance: AnyInstance<'_>| hash(key_of(instance, attributes));
        let has_values = |instance: &AnyInstance<'_>| {
            let mut pairs = key_of(*instance, attributes).zip(values);
            evaluate(usize::MAX, || pairs.all(|(own, wanted)| own.is_same(wanted))).0
        };
        let wanted = hash(values.iter().cloned());
        self.candidates_for_key((entity, attributes), wanted, &hash_of).filter(has_values).collect()
    }

    pub(crate) fn describe_key(&self, attributes: &[AttributeId], values: &[Value<'_>]) -> String {
        let pair =
            |(&id, value)| format!("{} = {}", self.schema.attribute(id).name, abridge(value));
        attributes.iter().zip(values).map(pair).collect::<Vec<_>>().join(", ")
    }
}

fn key_of<'m>(
    instance: AnyInstance<'m>,
    attributes: &[AttributeId],
) -> impl Iterator<Item = Value<'m>> {
    attributes.iter().map(move |&id| instance.decided(id).unwrap_or(Value::UNSET))
}

fn hash<'m>(key: impl Iterator<Item = Value<'m>>) -> u64 {
    evaluate(MAX_STEPS, || key.fold(0, |sum: u64, it| sum.rotate_left(17) ^ it.identity_hash())).0
}
