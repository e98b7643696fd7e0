//! Attributes, constructors and the built-in functions that follow references backwards.

use super::logic::Derivation;
use super::{memo, spend};
use crate::schema::{
    Access, AggregateKind, AttributeId, DefinedType, Enumeration, Member, Schema, Shape, Type,
    TypeId,
};
use crate::store::{
    AnyInstance, AnyModel, Computed, Constructed, Data, Ids, Reason, Role, Value, mark_undecided,
    note_look_back,
};

#[doc(hidden)]
impl Schema {
    /// `entity(values)`: an instance with the entity's own explicit attributes set.
    pub fn construct<'m, const N: usize>(
        &'static self,
        entity: TypeId,
        values: [Value<'m>; N],
    ) -> Value<'m> {
        self.construct_from(entity, &mut values.into_iter())
    }

    pub fn construct_from<'m>(
        &'static self,
        entity: TypeId,
        values: &mut dyn ExactSizeIterator<Item = Value<'m>>,
    ) -> Value<'m> {
        Constructed::ending_in(self.shape(entity), values).into()
    }

    /// The item at a position in an enumeration.
    pub fn item<'m>(&self, enumeration: TypeId, position: usize) -> Value<'m> {
        self.defined_type(enumeration).map_or(Value::UNSET, |ty| Value::item_at(ty, position))
    }

    /// A value as one of a defined type, unless it has a more specific one.
    pub fn typed<'m>(&self, ty: TypeId, value: impl Into<Value<'m>>) -> Value<'m> {
        let mut value = value.into();
        if value.exists() && !value.tag.is_some_and(|tag| self.is_a(tag.id, ty)) {
            value.tag = self.defined_type(ty);
        }
        value
    }
}

#[doc(hidden)]
impl<'m> Value<'m> {
    /// The instance that a reference leads to. A rule that finds none is undecided.
    #[inline]
    pub(super) fn target(&self) -> Option<AnyInstance<'m>> {
        let Data::Reference(model, id) = self.data else { return None };
        let instance = model.instance(id);
        if instance.is_none() {
            mark_undecided(model.reason_for_missing(id));
        }
        instance
    }

    /// The shape of an instance.
    #[inline]
    pub(crate) fn shape(&self) -> Option<&'m Shape> {
        match &self.data {
            Data::Constructed(instance) => Some(instance.shape),
            _ => self.target().map(|instance| instance.shape()),
        }
    }

    /// The shape of an instance of which the bindings know everything.
    pub(crate) fn checked_shape(&self) -> Option<&'m Shape> {
        let shape = self.shape()?;
        if !shape.is_checked {
            self.mark_unchecked();
        }
        shape.is_checked.then_some(shape)
    }

    #[cold]
    pub(super) fn mark_unchecked(&self) {
        if let Data::Reference(_, id) = self.data {
            mark_undecided(Reason::Unchecked(id));
        }
    }

    /// `self.attribute`; `?` if it has no such attribute.
    pub fn get(&self, attribute: AttributeId) -> Self {
        if let Some(instance) = self.as_instance() {
            match instance.shape().member(attribute).map(|member| &member.access) {
                Some(Access::Slot(slot)) => return instance.slot(*slot),
                Some(&Access::Derived(derive)) if instance.is_checked() && self.tag.is_none() => {
                    return self.derive(derive, instance.model(), instance.id());
                }
                _ => {}
            }
        }
        self.get_any(attribute)
    }

    #[inline(never)]
    fn derive(&self, derivation: &'static Derivation, model: &'m AnyModel, id: u64) -> Self {
        memo::derived(derivation, model, id, || derivation.of(self))
    }

    #[inline(never)]
    fn get_any(&self, attribute: AttributeId) -> Self {
        if let Data::Constructed(instance) = &self.data
            && let Some(&Member { access: Access::Slot(slot), .. }) =
                instance.shape.member(attribute)
        {
            return instance.slots()[slot].clone();
        }
        self.read(|shape| shape.member(attribute), |shape| shape.is_known)
    }

    /// `self.name`, where the instance decides which attribute is meant.
    pub fn get_named(&self, name: &str) -> Self {
        self.read(|shape| shape.member_named(name), |shape| shape.is_checked)
    }

    /// `can_tell` says whether an attribute that `find` misses is really absent.
    #[inline]
    fn read(
        &self,
        find: impl Fn(&'m Shape) -> Option<&'m Member>,
        can_tell: fn(&Shape) -> bool,
    ) -> Self {
        let stored = self.target();
        let shape = match (&self.data, stored) {
            (_, Some(instance)) => instance.shape(),
            (Data::Constructed(instance), _) => instance.shape,
            _ => return Self::UNSET,
        };
        match find(shape) {
            Some(member) => self.compute(shape, member, stored),
            None => {
                if !can_tell(shape) {
                    self.mark_unchecked();
                }
                Self::UNSET
            }
        }
    }

    #[inline]
    fn compute(&self, shape: &Shape, member: &Member, stored: Option<AnyInstance<'m>>) -> Self {
        let in_slot = |slot: usize| match (&self.data, stored) {
            (Data::Constructed(instance), _) => instance.slots()[slot].clone(),
            (_, stored) => stored.map_or(Self::UNSET, |instance| instance.slot(slot)),
        };
        match member.access {
            Access::Slot(slot) => in_slot(slot),
            Access::SlotWithArrays(slot) => {
                in_slot(slot).with_array_bounds(&member.attribute.ty, shape.schema, self)
            }
            Access::Missing => {
                // The record ends before the value.
                if stored.is_some() {
                    mark_undecided(Reason::Damage);
                }
                Self::UNSET
            }
            Access::Derived(derive) => {
                // A subtype that the bindings lack may derive it in another way.
                if !shape.is_checked {
                    self.mark_unchecked();
                }
                derive.of(self)
            }
            Access::Inverse(from, by) => match member.attribute.ty {
                Type::Aggregate(of) => self.users(Some(from), Role::Attribute(by), of.kind),
                _ => self.users(Some(from), Role::Attribute(by), AggregateKind::Set).at(1),
            },
        }
    }

    /// An attribute of an entity that a subset leaves out.
    pub fn get_left_out(&self, entity: TypeId) -> Self {
        if self.is(entity) {
            self.mark_unchecked();
        }
        Self::UNSET
    }

    /// `self\entity`.
    pub fn group(&self, entity: TypeId) -> Self {
        if self.is(entity) { self.clone() } else { Self::UNSET }
    }

    /// `self\entity` as a partial value: an instance with only that entity's own attributes.
    pub fn partial(&self, entity: TypeId) -> Self {
        let Some(whole) = self.checked_shape().filter(|shape| shape.is(entity)) else {
            return Self::UNSET;
        };
        let mut part = Constructed::new(whole.schema.shape(entity));
        for slot in 0..part.slots().len() {
            if let Some(member) =
                part.shape.member_in_slot(slot).filter(|it| it.id.entity == entity)
            {
                part.update(slot, |place| *place = self.get(member.id));
            }
        }
        part.into()
    }

    /// `self || other`.
    pub fn join(&self, other: impl Into<Self>) -> Self {
        let parts = [self.clone(), other.into()];
        let (Some(left), Some(right)) = (parts[0].checked_shape(), parts[1].checked_shape()) else {
            return Self::UNSET;
        };
        // The usual chain goes from a supertype to its subtype.
        let extends = matches!(parts[1].data, Data::Constructed(_))
            && left.entities.iter().all(|&entity| right.is(entity));
        let mut joined = Constructed::new(match extends {
            true => right,
            false => left.schema.joined_shape(&[&left.entities[..], &right.entities[..]].concat()),
        });
        for slot in 0..joined.slots().len() {
            let member = joined.shape.member_in_slot(slot);
            if let Some(member) =
                member.filter(|member| !matches!(member.access, Access::Derived(_)))
            {
                let value = parts[1].get(member.id).or_else(|| parts[0].get(member.id));
                joined.update(slot, |place| *place = value);
            }
        }
        joined.into()
    }

    /// The variant of a generated enumeration that an item is, for `CASE`.
    pub fn variant<E: Enumeration>(&self) -> Option<E> {
        E::at(self.item_position(E::description()))
    }

    fn item_position(&self, enumeration: &DefinedType) -> Option<usize> {
        let name = self.as_item()?;
        enumeration.items().iter().position(|&item| item == name)
    }

    /// `USEDIN(self, 'SCHEMA.ENTITY.ATTRIBUTE')`.
    pub fn used_in(&self, entity: TypeId, attribute: AttributeId) -> Self {
        let mut users = self.users(Some(entity), Role::Attribute(attribute), AggregateKind::Set);
        match &mut users.data {
            Data::References(_, kind, _) => *kind = AggregateKind::Bag,
            _ => users = users.into_bag(),
        }
        users
    }

    /// `USEDIN(self, '')`.
    pub fn used_anywhere(&self) -> Self {
        self.users(None, Role::Any, AggregateKind::Bag)
    }

    /// `USEDIN` with a role that is known only when the rule runs.
    pub fn used_in_role(&self, role: impl Into<Self>) -> Self {
        let role = role.into();
        let Some(role) = role.as_str() else { return Self::aggregate([]).into_bag() };
        if role.is_empty() {
            return self.used_anywhere();
        }
        let found = self.shape().zip(role.rsplit_once('.')).and_then(|(shape, (entity, name))| {
            let entity = shape.schema.entity(shape.schema.find_qualified(entity)?)?.id;
            Some((entity, shape.schema.shape(entity).member_named(name)?.id))
        });
        found.map_or(Self::aggregate([]).into_bag(), |(entity, by)| self.used_in(entity, by))
    }

    /// The instances of `from` that refer to this one in `role`: each once in a set, and once for
    /// each reference in a bag.
    fn users(&self, from: Option<TypeId>, role: Role, kind: AggregateKind) -> Self {
        let Some(instance) = self.target() else {
            note_look_back();
            return Computed::new(kind).into();
        };
        let mut ids = Ids::default();
        instance
            .users(from, role, kind == AggregateKind::Set)
            .for_each(|it| ids.list.push(it.id()));
        spend(ids.list.len());
        Self::references(instance.model(), kind, ids)
    }

    /// `ROLESOF`.
    pub fn roles(&self) -> Self {
        let mut roles = Computed::new(AggregateKind::Set);
        note_look_back();
        let Some(instance) = self.target() else { return roles.into() };
        for user in instance.users(None, Role::Any, true).take_while(|_| spend(1)) {
            let shape = user.shape();
            for slot in (0..shape.slots.len()).filter(|&slot| user.refers_in(slot, instance.id())) {
                let Some(member) = shape.member_in_slot(slot) else {
                    mark_undecided(Reason::Unchecked(user.id()));
                    continue;
                };
                let entity = shape.schema.qualified_name(member.id.entity);
                roles.add(format!("{entity}.{}", member.original.name.to_ascii_uppercase()).into());
            }
        }
        roles.into()
    }
}
