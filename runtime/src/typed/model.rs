//! Models under the types of generated bindings.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use super::Instance;
use crate::Error;
use crate::store::{AnyModel, Bindings, Entity, Header, Ref};

/// The instances of one file, under the bindings `S`. Generated code names it `Model`.
///
/// It derefs to [`AnyModel`] for what needs no types: validating, saving, and access by name.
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

    pub(crate) fn wrap(any: AnyModel) -> Self {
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
    /// If the instance is missing, or as for [`AnyInstance::cast`](crate::AnyInstance::cast).
    pub fn get<T: Entity<Schema = S>>(&self, reference: Ref<T>) -> Result<Instance<'_, T>, Error> {
        let id = reference.id();
        self.instance(id).ok_or(Error::NoInstance { id })?.cast()
    }

    /// The file's header, to change. [`edition`](AnyModel::edition) and validation follow its schemas.
    pub fn header_mut(&mut self) -> &mut Header {
        self.any.header_mut()
    }

    /// Adds an instance under a new id.
    ///
    /// # Errors
    /// If `T` is abstract, or the file is of another edition whose records of `T` cannot hold it.
    pub fn insert<T: Entity<Schema = S>>(&mut self, entity: T) -> Result<Ref<T>, Error> {
        let table = self.any.table_of(T::ID)?;
        let record = self.any.in_own_edition(&entity)?;
        let (id, index) = self.any.new_entry()?;
        self.any.put(index, table, entity, record);
        Ok(Ref::from_id(id))
    }

    /// Changes an instance through the attributes of `T`, which may be one of its supertypes.
    ///
    /// # Errors
    /// As for [`get`](Self::get), and if the instance's own entity derives a changed attribute or
    /// does not allow its new value, or its record is of another edition that lacks it. The model is then as it was.
    pub fn update<T: Entity<Schema = S>>(
        &mut self,
        reference: Ref<T>,
        change: impl FnOnce(&mut T),
    ) -> Result<(), Error> {
        let (id, index) = (reference.id(), self.any.index_of(reference.id())?);
        let Cow::Owned(before) = self.get(reference)?.fields else {
            self.any.change_struct(index, change);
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
    /// If there is no such instance, or as for [`insert`](Self::insert).
    pub fn replace<T: Entity<Schema = S>>(&mut self, id: u64, entity: T) -> Result<Ref<T>, Error> {
        let (index, table) = (self.any.index_of(id)?, self.any.table_of(T::ID)?);
        let keeps_entity =
            self.instance(id).is_some_and(|old| old.shape().regular_entity() == Some(T::ID));
        let record = self.any.in_own_edition(&entity)?;
        self.any.put(index, table, entity, record);
        if !keeps_entity {
            self.any.link_referrers(id);
        }
        Ok(Ref::from_id(id))
    }

    /// Removes the instance `#id`. The id is not given out again.
    ///
    /// # Errors
    /// If there is no such instance, an anchor names it, or others refer to it; the error lists them.
    pub fn remove(&mut self, id: u64) -> Result<(), Error> {
        self.any.remove(id)
    }
}

impl<S: Bindings> Default for Model<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S> Clone for Model<S> {
    fn clone(&self) -> Self {
        Self { any: self.any.clone(), bindings: PhantomData }
    }
}

impl<S> Deref for Model<S> {
    type Target = AnyModel;

    fn deref(&self) -> &AnyModel {
        &self.any
    }
}

impl<S> DerefMut for Model<S> {
    fn deref_mut(&mut self) -> &mut AnyModel {
        &mut self.any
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
