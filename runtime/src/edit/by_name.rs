//! Creating instances and setting their attributes by name.

use std::sync::Arc;

use super::conform::conform;
use super::names::{explicit_member, explicit_members, listed, shape_named};
use super::{Attributes, Input, ToInput};
use crate::Error;
use crate::notation::Param;
use crate::report::abridge;
use crate::schema::{AggregateKind, AttributeId, Schema, Shape};
use crate::store::{AnyModel, Header, Untyped};

impl AnyModel {
    /// A model without instances.
    pub fn empty(schema: &'static Schema) -> Self {
        Self::new(schema, Header::new(schema))
    }

    /// Adds an instance of an entity, and gives its id. Entities that are joined by `+` make a
    /// complex instance. Names may have any letter case.
    ///
    /// ```
    /// let mut model = expressgen_runtime::AnyModel::empty(&expressgen_ifc_site::SCHEMA);
    /// let metre = model.create("IfcSIUnit", &[("UnitType", &"LENGTHUNIT"), ("Name", &"METRE")])?;
    /// let units = model.create("IfcUnitAssignment", &[("Units", &[metre])])?;
    /// assert_eq!(model.instance(units).unwrap().to_string(), "#2=IFCUNITASSIGNMENT((#1))");
    /// # Ok::<(), expressgen_runtime::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the entity is unknown or abstract, a required attribute is left out, or as for
    /// [`set`](Self::set).
    pub fn create(&mut self, entity: &str, attributes: Attributes<'_>) -> Result<u64, Error> {
        let (shape, untyped) = self.new_record(entity, attributes)?;
        let (id, index) = self.new_entry()?;
        self.put_record(index, &shape, untyped);
        Ok(id)
    }

    /// Puts a new instance in the place of `#id`, which may be damaged or of another entity.
    /// References to the old one lead to the new one.
    ///
    /// # Errors
    /// If there is no such instance, or as for [`create`](Self::create).
    pub fn recreate(
        &mut self,
        id: u64,
        entity: &str,
        attributes: Attributes<'_>,
    ) -> Result<(), Error> {
        let index = self.index_of(id)?;
        let (shape, untyped) = self.new_record(entity, attributes)?;
        self.put_record(index, &shape, untyped);
        self.link_referrers(id);
        Ok(())
    }

    /// Sets an attribute of `#id`, and so repairs it if it was damaged. [`ToInput`] lists the
    /// values that can be given. Where two attributes share a name, `Entity.Attribute` tells them apart.
    ///
    /// Types are checked here. Bounds and rules are left to [`validate`](Self::validate), since a
    /// model has to pass through states that break them.
    ///
    /// # Errors
    /// If there is no such instance or explicit attribute, or the value is not of the attribute's
    /// type. The model is then as it was.
    pub fn set(&mut self, id: u64, attribute: &str, value: impl ToInput) -> Result<(), Error> {
        let change = self.change(id, attribute, &value.to_input())?;
        self.set_attributes(id, vec![change])
    }

    /// Appends an element to a list, bag or set of `#id`, which may be unset so far. As with
    /// bounds, it is [`validate`](Self::validate) that finds a repeat in a set.
    ///
    /// # Errors
    /// If the attribute is no such aggregate or is damaged, or as for [`set`](Self::set).
    pub fn push(&mut self, id: u64, attribute: &str, element: impl ToInput) -> Result<(), Error> {
        self.push_input(id, attribute, element.to_input())
    }

    fn push_input(&mut self, id: u64, name: &str, element: Input) -> Result<(), Error> {
        let shape = self.shape_to_edit(id)?;
        let rejected = |why: String| refusal(name, format_args!("#{id} {}", shape.name), &why);
        let ty = &explicit_member(shape, name).map_err(rejected)?.attribute.ty;
        let kind = self.schema.as_aggregation(ty).map(|of| of.kind);
        if kind.is_none_or(|kind| kind == AggregateKind::Array) {
            let ty = ty.describe(self.schema);
            return Err(rejected(format!("nothing can be appended to its type, {ty}")));
        }
        let (attribute, tail) = self.change(id, name, &[element].to_input())?;
        self.append_to(id, attribute, tail)
    }

    pub(super) fn shape_to_edit(&self, id: u64) -> Result<&Shape, Error> {
        self.index_of(id)?;
        self.shape_of(id).ok_or(Error::NoInstance { id })
    }

    /// What it takes to give an attribute of `#id` a value.
    pub(super) fn change(
        &self,
        id: u64,
        name: &str,
        input: &Input,
    ) -> Result<(AttributeId, Param), Error> {
        let shape = self.shape_to_edit(id)?;
        explicit_member(shape, name)
            .and_then(|member| Ok((member.id, conform(self, member, input)?)))
            .map_err(|why| refusal(name, format_args!("#{id} {}", shape.name), &why))
    }

    fn new_record(
        &self,
        entity: &str,
        attributes: Attributes<'_>,
    ) -> Result<(Arc<Shape>, Untyped), Error> {
        let shape = shape_named(self, entity).map_err(Error::rejected)?;
        let mut untyped = Untyped::new((0..shape.slots.len()).map(|it| shape.absent(it)).collect());
        let mut given = Vec::new();
        for &(name, value) in attributes {
            let rejected = |why: String| refusal(name, format_args!("a new {}", shape.name), &why);
            let member = explicit_member(&shape, name).map_err(rejected)?;
            if given.contains(&member.id) {
                return Err(rejected("it is given twice".into()));
            }
            given.push(member.id);
            let value = conform(self, member, &value.to_input()).map_err(rejected)?;
            if let Some(slot) = shape.slot_of(member.id) {
                untyped.values[slot] = value;
            }
        }
        let missing: Vec<_> = explicit_members(&shape)
            .filter(|member| !member.is_optional() && !given.contains(&member.id))
            .map(|it| format!("{} ({})", it.attribute.name, it.attribute.ty.describe(self.schema)))
            .collect();
        if !missing.is_empty() {
            return Err(Error::rejected(format!("a new {} needs {}", shape.name, listed(missing))));
        }
        untyped.fit(&shape);
        if let Some(damage) = untyped.damage.first() {
            let message = format!("a new {} cannot be made: {}", shape.name, damage.message);
            return Err(Error::rejected(message));
        }
        let in_own_edition = match shape.regular_entity() {
            Some(entity) => self.shortened(entity, &|slot| untyped.value(slot, self))?,
            None => None,
        };
        Ok(in_own_edition.unwrap_or((shape, untyped)))
    }
}

fn refusal(attribute: &str, owner: std::fmt::Arguments<'_>, why: &str) -> Error {
    Error::rejected(format!("{} of {owner} cannot be set: {why}", abridge(attribute)))
}
