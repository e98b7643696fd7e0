//! Models and instances under the types of generated bindings.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;
use std::path::Path;

use super::{AnyInstance, AnyModel, Fields, Header, Linker, Param, Place};
use crate::schema::{AttributeId, AttributeKind, Schema, TypeId};
use crate::{Error, ReadOptions, Ref, Value};

/// The bindings of one schema. Generated code implements it for its type `Schema`.
pub trait Bindings: 'static {
    /// The schema's description.
    fn description() -> &'static Schema;
}

/// A generated entity struct.
pub trait Entity: Clone + Send + Sync + 'static {
    /// The bindings that it belongs to.
    type Schema: Bindings;

    /// What the schema's description knows it by.
    const ID: TypeId;

    #[doc(hidden)]
    const HAS_LINKS: bool = false;

    #[doc(hidden)]
    fn build(fields: &mut Fields<'_, '_>) -> Self;

    #[doc(hidden)]
    fn slot<'m>(&'m self, slot: usize, model: &'m AnyModel) -> Value<'m>;

    #[doc(hidden)]
    fn link(&mut self, _linker: &Linker<'_>) {}
}

/// Says that an entity is `Supertype` or one of its subtypes.
pub trait Is<Supertype>: Entity {}

impl<T: Entity> Is<T> for T {}

/// The instances of one file, under the bindings `S`. Generated code names it `Model`.
///
/// It derefs to [`AnyModel`] for what needs no types: validating, saving and reflection.
///
/// ```
/// use expressgen_ifc_site::{IfcRoot, IfcSite, Model};
///
/// let mut model = Model::new();
/// let site = model.insert(IfcSite::new("1YJDHhWj5Ashs2LqTP$boB"))?;
/// model.update(site.upcast::<IfcRoot>(), |root| root.name = Some("Yard".into()))?;
/// assert_eq!(model.get(site)?.name, Some("Yard".into()));
/// model.remove(site.id())?;
/// assert!(model.is_empty());
/// # Ok::<(), expressgen_runtime::Error>(())
/// ```
pub struct Model<S> {
    any: AnyModel,
    bindings: PhantomData<fn() -> S>,
}

impl<S: Bindings> Model<S> {
    /// A model without instances.
    pub fn new() -> Self {
        Self::wrap(AnyModel::new(S::description(), Header::new(S::description())))
    }

    /// Reads a file in any supported format. [`ReadOptions`] has more choices.
    ///
    /// A model with faults still opens, and [`validate`](AnyModel::validate) lists them.
    ///
    /// # Errors
    /// If the file cannot be read, is cut short, defines an id twice or is of an unrelated schema.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        ReadOptions::new().open(path, &[S::description()]).map(Self::wrap)
    }

    /// Reads bytes or a stream, as [`open`](Self::open) reads a file.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn read(input: impl std::io::Read) -> Result<Self, Error> {
        ReadOptions::new().read(input, &[S::description()]).map(Self::wrap)
    }

    fn wrap(any: AnyModel) -> Self {
        Self { any, bindings: PhantomData }
    }

    /// Every instance of `T` and its subtypes, seen as `T`, in the order of the file.
    ///
    /// It passes over an instance that has no usable value for one of `T`'s required attributes.
    /// [`references`](Self::references) has those too.
    pub fn all<T: Entity<Schema = S>>(&self) -> impl Iterator<Item = Instance<'_, T>> {
        self.instances_of(T::ID).filter_map(|instance| instance.cast().ok())
    }

    /// A reference to every instance of `T` and its subtypes, damaged ones too.
    pub fn references<T: Entity<Schema = S>>(&self) -> impl Iterator<Item = Ref<T>> {
        self.instances_of(T::ID).map(|instance| Ref::from_id(instance.id()))
    }

    /// Follows a reference.
    ///
    /// # Errors
    /// If the instance is missing, or as for [`AnyInstance::cast`].
    pub fn get<T: Entity<Schema = S>>(&self, reference: Ref<T>) -> Result<Instance<'_, T>, Error> {
        let id = reference.id();
        self.instance(id).ok_or(Error::NoInstance { id })?.cast()
    }

    /// The file's header, to change.
    pub fn header_mut(&mut self) -> &mut Header {
        &mut self.any.header
    }

    /// Adds an instance under a new id.
    ///
    /// # Errors
    /// If `T` is abstract.
    pub fn insert<T: Entity<Schema = S>>(&mut self, entity: T) -> Result<Ref<T>, Error> {
        let table = self.any.table_of(T::ID)?;
        let (id, index) = self.any.new_entry()?;
        self.any.relocate(index, |model| model.push_struct(table, index, entity));
        Ok(Ref::from_id(id))
    }

    /// Changes an instance through the attributes of `T`, which may be one of its supertypes.
    ///
    /// # Errors
    /// As for [`get`](Self::get), and if the instance's own entity derives a changed attribute or
    /// does not allow its new value. The model is then as it was.
    pub fn update<T: Entity<Schema = S>>(
        &mut self,
        reference: Ref<T>,
        change: impl FnOnce(&mut T),
    ) -> Result<(), Error> {
        let (id, index) = (reference.id(), self.any.index_of(reference.id())?);
        let Cow::Owned(before) = self.get(reference)?.fields else {
            self.any.relocate(index, |model| {
                let (table, row) = model.places[index as usize];
                if let Some(rows) = model.tables[table as usize].structs_mut() {
                    change(&mut rows[row as usize]);
                }
                (table, row)
            });
            return Ok(());
        };
        let mut after = before.clone();
        change(&mut after);
        let changes =
            self.any.changes(T::ID, &|slot| [&before, &after].map(|it| it.slot(slot, self)));
        if changes.is_empty() { Ok(()) } else { self.any.set_attributes(id, changes) }
    }

    /// Puts a new instance in the place of `#id`, which may be damaged or of another entity.
    /// References to the old one lead to the new one.
    ///
    /// # Errors
    /// If there is no such instance, or `T` is abstract.
    pub fn replace<T: Entity<Schema = S>>(&mut self, id: u64, entity: T) -> Result<Ref<T>, Error> {
        let (index, table) = (self.any.index_of(id)?, self.any.table_of(T::ID)?);
        let keeps_entity =
            self.instance(id).is_some_and(|old| old.shape().regular_entity() == Some(T::ID));
        self.any.relocate(index, |model| model.push_struct(table, index, entity));
        if !keeps_entity {
            self.any.link_referrers(id);
        }
        Ok(Ref::from_id(id))
    }

    /// Removes the instance `#id`. The id is not given out again.
    ///
    /// # Errors
    /// If there is no such instance, or others refer to it; the error lists them.
    pub fn remove(&mut self, id: u64) -> Result<(), Error> {
        self.any.remove(id)
    }
}

impl AnyModel {
    fn table_of(&mut self, entity: TypeId) -> Result<u32, Error> {
        self.open_table(self.schema.shape(entity), true).ok_or_else(|| Error::Rejected {
            message: format!(
                "{} is abstract: use one of its subtypes",
                self.schema.name_of(entity)
            ),
        })
    }

    fn push_struct<T: Entity>(&mut self, table: u32, entry: u32, entity: T) -> Place {
        if let Some(rows) = self.tables[table as usize].structs_mut() {
            rows.push(entity);
        }
        self.claim_row(table, entry)
    }

    /// The attributes of `entity` whose two values differ, each with the later one.
    fn changes<'a>(
        &self,
        entity: TypeId,
        before_and_after: &dyn Fn(usize) -> [Value<'a>; 2],
    ) -> Vec<(AttributeId, Param)> {
        let shape = self.schema.shape(entity);
        let changed = |slot| {
            let member = shape.member_in_slot(slot)?;
            let [before, after] = before_and_after(slot)
                .map(|value| Param::from_value(&value, &member.original.ty, self));
            (before != after).then_some((member.id, after))
        };
        (0..shape.slots.len()).filter_map(changed).collect()
    }
}

impl<S: Bindings> Default for Model<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S> Deref for Model<S> {
    type Target = AnyModel;

    fn deref(&self) -> &AnyModel {
        &self.any
    }
}

impl<S> From<Model<S>> for AnyModel {
    fn from(model: Model<S>) -> Self {
        model.any
    }
}

/// Succeeds if the model was read with the schema of `S`.
impl<S: Bindings> TryFrom<AnyModel> for Model<S> {
    type Error = Error;

    fn try_from(model: AnyModel) -> Result<Self, Error> {
        if std::ptr::eq(model.schema, S::description()) {
            return Ok(Self::wrap(model));
        }
        let expected = vec![S::description().name()];
        Err(Error::OtherSchema { name: model.schema.name().to_owned(), expected })
    }
}

impl<S> fmt::Debug for Model<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.any.fmt(f)
    }
}

/// An instance seen as `T`, which is its entity or a supertype. It derefs to `T`'s fields.
///
/// Derived and inverse attributes are methods, from the traits in the bindings' `prelude`.
// A new method here would shadow the attributes of its name, so additions go to `AnyInstance`.
#[derive(Clone)]
pub struct Instance<'m, T: Entity> {
    any: AnyInstance<'m>,
    fields: Cow<'m, T>,
}

impl<'m, T: Entity> Instance<'m, T> {
    /// Its number in the file.
    pub fn id(&self) -> u64 {
        self.any.id()
    }

    /// A reference to it.
    pub fn to_ref(&self) -> Ref<T> {
        Ref::from_id(self.id())
    }

    /// The same instance without its type, for reflection.
    pub fn as_any(&self) -> AnyInstance<'m> {
        self.any
    }

    /// The same instance as a subtype, a supertype or another part of a complex instance.
    ///
    /// # Errors
    /// As for [`AnyInstance::cast`].
    pub fn cast<U: Entity<Schema = T::Schema>>(&self) -> Result<Instance<'m, U>, Error> {
        self.any.cast()
    }
}

impl<'m> AnyInstance<'m> {
    /// The instance as `T`. A sound instance of `T` itself is borrowed; of any other, `T`'s
    /// attributes are copied, and an optional one whose value does not fit is `None`.
    ///
    /// # Errors
    /// If it is not known to be a `T`, or has no usable value for one of `T`'s required attributes.
    pub fn cast<T: Entity>(&self) -> Result<Instance<'m, T>, Error> {
        if let Some(rows) = self.table.structs::<T>() {
            return Ok(Instance { any: *self, fields: Cow::Borrowed(&rows[self.row as usize]) });
        }
        let values = self.values_as(T::Schema::description(), T::ID)?;
        let mut fields = Fields::copy(&values, self.model(), true);
        let copy = T::build(&mut fields);
        match fields.failed() {
            None => Ok(Instance { any: *self, fields: Cow::Owned(copy) }),
            Some(slot) => {
                let member = self.model().schema.shape(T::ID).member_in_slot(slot);
                let attribute = member.map_or("", |member| member.attribute.name);
                Err(Error::Damaged { id: self.id(), attribute })
            }
        }
    }

    /// Its values for the slots of `entity`.
    fn values_as(&self, schema: &'static Schema, entity: TypeId) -> Result<Vec<Value<'m>>, Error> {
        if !std::ptr::eq(schema, self.model().schema) || !self.is_a(entity) {
            let (found, expected) = (self.entity_name().to_owned(), schema.name_of(entity));
            return Err(Error::WrongEntity { id: self.id(), found, expected });
        }
        let shape = schema.shape(entity);
        let value = |slot| {
            let member = shape.member_in_slot(slot)?;
            (member.attribute.kind() == AttributeKind::Explicit).then(|| self.decided(member.id))?
        };
        Ok((0..shape.slots.len()).map(|slot| value(slot).unwrap_or(Value::UNSET)).collect())
    }
}

impl<T: Entity> Deref for Instance<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.fields
    }
}

impl<T: Entity + fmt::Debug> fmt::Debug for Instance<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}=", self.id())?;
        self.fields.fmt(f)
    }
}
