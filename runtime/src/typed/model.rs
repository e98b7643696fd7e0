//! Models under the types of generated bindings.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use super::{Instance, View};
use crate::Error;
use crate::notation::Param;
use crate::store::{AnyModel, Bindings, Entity, Field, Header, Ref, picked};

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
    /// [`try_all`](Self::try_all) reports those, and [`views`](Self::views) reads them.
    pub fn all<T: Entity<Schema = S>>(&self) -> impl Iterator<Item = Instance<'_, T>> {
        self.try_all().filter_map(Result::ok)
    }

    /// As [`all`](Self::all), with [`Error::Damaged`] for each instance that it passes over.
    /// [`set_field`](Self::set_field) repairs one.
    pub fn try_all<T: Entity<Schema = S>>(
        &self,
    ) -> impl Iterator<Item = Result<Instance<'_, T>, Error>> {
        self.instances_of(T::ID).map(|instance| instance.cast())
    }

    /// Every instance of `T` and its subtypes, damaged ones too, in the order of the file. No
    /// attribute is copied.
    pub fn views<T: Entity<Schema = S>>(&self) -> impl Iterator<Item = View<'_, T>> {
        self.instances_of(T::ID).map(View::new)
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

    /// Follows a reference, and copies nothing.
    ///
    /// # Errors
    /// If the instance is missing, or is not known to be a `T`.
    pub fn view<T: Entity<Schema = S>>(&self, reference: Ref<T>) -> Result<View<'_, T>, Error> {
        let id = reference.id();
        self.instance(id).ok_or(Error::NoInstance { id })?.view()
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

    /// Sets the one attribute that a closure picks, as for [`View::get`]. Unlike
    /// [`update`](Self::update) it needs no usable values, so it repairs a damaged instance.
    ///
    /// ```
    /// use expressgen_ifc_site::{IfcSite, Model};
    ///
    /// let file = "ISO-10303-21; HEADER; FILE_SCHEMA(('IFC4X3_ADD2')); ENDSEC; DATA;
    ///     #1=IFCSITE($,$,'Yard',$,$,$,$,$,$,$,$,$,$,$); ENDSEC; END-ISO-10303-21;";
    /// let mut model = Model::read(file.as_bytes())?;
    /// let site = model.references::<IfcSite>().next().unwrap();
    /// assert!(model.get(site).is_err());
    /// model.set_field(site, |site| &site.global_id, "1YJDHhWj5Ashs2LqTP$boB".into())?;
    /// assert_eq!(model.get(site)?.name, Some("Yard".into()));
    /// # Ok::<(), expressgen_runtime::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`view`](Self::view), and if the attribute cannot be set, as for `update`.
    ///
    /// # Panics
    /// If the closure returns anything but a whole field of its argument.
    #[track_caller]
    pub fn set_field<T: Entity<Schema = S>, F: Field>(
        &mut self,
        reference: Ref<T>,
        field: impl FnOnce(&T) -> &F,
        value: F,
    ) -> Result<(), Error> {
        let (id, member) = (self.view(reference)?.id(), picked(field));
        let value = Param::from_value(&value.to_value(self), &member.original.ty, self);
        self.any.set_attributes(id, vec![(member.id, value)])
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
