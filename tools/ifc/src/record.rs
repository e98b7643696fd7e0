//! The values of an instance that is yet to be made, which borrow no model.

use expressgen_runtime::{AnyInstance, AnyModel, Input, ToInput};

use crate::reflect::{self, is};
use crate::{Error, new_global_id};

#[derive(Clone)]
pub(crate) struct Record {
    entity: String,
    values: Vec<(&'static str, Input)>,
}

impl Record {
    pub fn new(entity: &str) -> Self {
        Self { entity: entity.to_owned(), values: Vec::new() }
    }

    /// An object, relationship or set with a new GlobalId, and with the owner history of `beside`.
    pub fn rooted(entity: &str, beside: AnyInstance<'_>) -> Self {
        let mut record = Self::new(entity);
        record.set("GlobalId", new_global_id());
        record.set("OwnerHistory", reflect::follow(beside, "OwnerHistory"));
        record
    }

    /// The values of an instance, with a new GlobalId if it has one.
    pub fn copy_of(instance: AnyInstance<'_>) -> Result<Self, Error> {
        if reflect::is_unreadable_anywhere(instance) {
            return Err(Error::damaged(instance.id()));
        }
        let mut record = Self::like(instance.entity_name(), Some(instance));
        if is(instance, "IfcRoot") {
            record.set("GlobalId", new_global_id());
        }
        Ok(record)
    }

    /// All values of `earlier` if it is of this entity, and else only its description.
    pub fn like(entity: &str, earlier: Option<AnyInstance<'_>>) -> Self {
        let is_same = earlier.is_some_and(|it| it.entity_name() == entity);
        let values =
            earlier.iter().flat_map(AnyInstance::values).filter_map(|(attribute, value)| {
                let name = attribute?.name();
                let is_kept = is_same || matches!(name, "Description" | "Specification");
                (is_kept && value.exists()).then(|| (name, value.to_input()))
            });
        Self { entity: entity.to_owned(), values: values.collect() }
    }

    pub fn set(&mut self, attribute: &'static str, value: impl ToInput) -> &mut Self {
        self.unset(attribute).values.push((attribute, value.to_input()));
        self
    }

    pub fn unset(&mut self, attribute: &str) -> &mut Self {
        self.values.retain(|&(name, _)| name != attribute);
        self
    }

    pub fn attributes(&self) -> Vec<(&str, &dyn ToInput)> {
        self.values.iter().map(|(name, value)| (*name, value as &dyn ToInput)).collect()
    }

    pub fn create(&self, model: &mut AnyModel) -> Result<u64, Error> {
        Ok(model.create(&self.entity, &self.attributes())?)
    }

    pub fn replace(&self, model: &mut AnyModel, id: u64) -> Result<(), Error> {
        model.recreate(id, &self.entity, &self.attributes())?;
        Ok(())
    }
}
