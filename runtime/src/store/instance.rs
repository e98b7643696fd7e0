//! One instance, reached by name and slot.

use std::borrow::Cow;
use std::fmt;

use super::{AnyModel, Data, Rows, Table, Untyped, Value, ValueKind};
use crate::Error;
use crate::notation::{MAX_ID, Param, write_record};
use crate::report::{Finding, Position};
use crate::schema::{Attribute, AttributeKind, EntityType, Shape, TypeId};

/// An instance of any entity: sound, damaged, complex or unknown to the bindings.
///
/// ```
/// let model = expressgen_ifc_site::Model::open("../samples/site.ifc")?;
/// let site = model.instances_of(model.schema().find("IfcSite").unwrap()).next().unwrap();
/// let town = site.attribute("SiteAddress").and_then(|address| address.attribute("Town"));
/// assert_eq!(town.unwrap().as_str(), Some("Exampleton"));
/// # Ok::<(), expressgen_runtime::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct AnyInstance<'m> {
    model: &'m AnyModel,
    pub(crate) table: &'m Table,
    pub(crate) row: u32,
    id: u64,
}

impl<'m> AnyInstance<'m> {
    #[inline]
    pub(crate) fn new(model: &'m AnyModel, table: &'m Table, row: u32, id: u64) -> Self {
        Self { model, table, row, id }
    }

    /// Its number in the file.
    #[inline]
    pub fn id(&self) -> u64 {
        self.id
    }

    /// The model that it is in.
    #[inline]
    pub fn model(&self) -> &'m AnyModel {
        self.model
    }

    /// The line that it starts on, unless a program made or changed it.
    pub fn line(&self) -> Option<u32> {
        self.position().map(|position| position.line)
    }

    /// The name of its entity. A complex instance has its most specific ones, joined by `+`.
    pub fn entity_name(&self) -> &'m str {
        &self.shape().name
    }

    /// The entities that it is known to be of, supertypes first.
    pub fn entities(&self) -> impl Iterator<Item = &'static EntityType> + use<'m> {
        let schema = self.model.schema;
        self.shape().entities.iter().filter_map(|&id| schema.entity(id))
    }

    /// Whether it is known to be of an entity, or of a member of a select.
    #[inline]
    pub fn is_a(&self, ty: TypeId) -> bool {
        self.shape().is(ty)
    }

    /// Whether the bindings have its entity, so that validation checks it.
    #[inline]
    pub fn is_checked(&self) -> bool {
        self.shape().is_checked
    }

    /// Whether its record has the wrong number of values, or one of the wrong form.
    pub fn is_damaged(&self) -> bool {
        self.untyped()
            .is_some_and(|untyped| !untyped.damage.is_empty() || self.shape().is_miscounted())
    }

    /// The values of its record in order, each with its attribute where the bindings know that.
    /// A `*` is unset.
    pub fn values(
        &self,
    ) -> impl Iterator<Item = (Option<&'static Attribute>, Value<'m>)> + use<'m> {
        let this = *self;
        (0..self.shape().slots.len()).map(move |slot| {
            (this.shape().member_in_slot(slot).map(|member| member.attribute), this.slot(slot))
        })
    }

    #[inline]
    pub(crate) fn shape(&self) -> &'m Shape {
        &self.table.shape
    }

    pub(crate) fn position(&self) -> Option<Position> {
        let (_, position) = self.model.entries.get(self.model.ids.get(self.id)?);
        Some(position).filter(|&position| position != Position::NONE)
    }

    #[inline]
    pub(crate) fn untyped(&self) -> Option<&'m Untyped> {
        match &self.table.rows {
            Rows::Untyped(rows) => rows.get(self.row as usize),
            Rows::Typed(_) => None,
        }
    }

    /// The value in one of its shape's slots.
    #[inline]
    pub(crate) fn slot(&self, slot: usize) -> Value<'m> {
        match &self.table.rows {
            Rows::Typed(column) => column.value(self.row as usize, slot, self.model),
            Rows::Untyped(rows) => rows[self.row as usize].value(slot, self.model),
        }
    }

    /// Its values as a file states them, by slot.
    pub(crate) fn params(&self) -> Cow<'m, [Param]> {
        if let Some(untyped) = self.untyped() {
            return Cow::Borrowed(&untyped.values);
        }
        let param = |slot| match self.shape().member_in_slot(slot) {
            Some(member) if member.attribute.kind() == AttributeKind::Explicit => {
                Param::from_value(&self.slot(slot), &member.original.ty, self.model)
            }
            _ => Param::Derived,
        };
        (0..self.shape().slots.len()).map(param).collect()
    }

    /// Its [`params`](Self::params), unless a program has put in something that no file can hold.
    pub(crate) fn writable_params(&self) -> Result<Cow<'m, [Param]>, Error> {
        let params = self.params();
        for (slot, param) in params.iter().enumerate().filter(|_| self.model.is_edited) {
            let mut fault = None;
            param.visit(&mut |part| match part {
                Param::Real(value) if !value.is_finite() => fault = Some(format!("is {value}")),
                Param::Reference(id) if *id > MAX_ID => {
                    fault = Some("refers to an instance that was derived, not inserted".to_owned());
                }
                _ => {}
            });
            if let Some(fault) = fault {
                let name =
                    self.shape().member_in_slot(slot).map_or("a value", |m| m.attribute.name);
                let message = format!("{name} of #{} {fault}, which no file can hold", self.id);
                return Err(Error::Unwritable { message });
            }
        }
        Ok(params)
    }

    /// Calls `found` with the id of each reference in a slot.
    pub(crate) fn references_in(&self, slot: usize, found: &mut impl FnMut(u64)) {
        fn walk(value: &Value<'_>, found: &mut impl FnMut(u64)) {
            match value.kind() {
                ValueKind::Reference(id) => found(id),
                _ => value.elements().for_each(|element| walk(&element, found)),
            }
        }
        match self.untyped() {
            None => walk(&self.slot(slot), found),
            Some(untyped) => untyped.values[slot].visit(&mut |param| {
                if let Param::Reference(id) = param {
                    found(*id);
                }
            }),
        }
    }

    /// As [`references_in`](Self::references_in), and faster on the commonest values.
    #[inline]
    pub(crate) fn append_references(&self, slot: usize, ids: &mut Vec<u64>) {
        if self.table.is_typed() {
            match self.slot(slot).data {
                Data::Unset => return,
                Data::Reference(_, id) => return ids.push(id),
                Data::Stored(elements) if elements.append_ids(ids) => return,
                _ => {}
            }
        }
        self.references_in(slot, &mut |id| ids.push(id));
    }

    pub(crate) fn refers_in(&self, slot: usize, target: u64) -> bool {
        let mut refers = false;
        self.references_in(slot, &mut |id| refers |= id == target);
        refers
    }
}

impl Finding {
    pub(crate) fn on(self, instance: AnyInstance<'_>) -> Self {
        let entity = Some(instance.entity_name().to_owned());
        Self { id: Some(instance.id()), entity, ..self }.at(instance.position())
    }
}

/// Its record, as `#7=IFCSITE(...)`.
impl fmt::Display for AnyInstance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}=", self.id)?;
        write_record(f, self.shape(), &self.params()).map(drop)
    }
}

impl fmt::Debug for AnyInstance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
