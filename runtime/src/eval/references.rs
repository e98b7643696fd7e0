//! Operations on aggregates that hold nothing but references, which is most of what the rules of
//! STEP work on. Each gives what the general operation would, on bare ids.

use std::rc::Rc;

use super::spend;
use crate::schema::{AggregateKind, AttributeId, TypeId};
use crate::store::{AnyModel, Data, Ids, Value};

/// An aggregate of references, borrowed.
struct References<'v, 'm> {
    ids: &'v Ids,
    kind: AggregateKind,
    model: &'m AnyModel,
}

impl<'m> Value<'m> {
    #[inline]
    fn as_references(&self) -> Option<References<'_, 'm>> {
        let Data::References(ids, kind, model) = &self.data else { return None };
        Some(References { ids, kind: *kind, model })
    }

    /// `self + other` in place, if both sides suit; says whether they did.
    pub(super) fn add_references(&mut self, other: &Self) -> bool {
        let (added, model) = match (&other.data, other.tag) {
            (Data::Reference(model, id), None) => (std::slice::from_ref(id), *model),
            (Data::References(ids, _, model), _) => (&ids.list[..], *model),
            _ => return false,
        };
        if let Data::Computed(empty) = &self.data
            && empty.elements.is_empty()
            && empty.declared.is_none()
            && empty.kind != AggregateKind::Array
        {
            self.data = Data::References(Rc::default(), empty.kind, model);
        }
        let Data::References(ids, kind, _) = &mut self.data else { return false };
        if Rc::strong_count(ids) > 1 {
            spend(ids.list.len() / 8);
        }
        let ids = Rc::make_mut(ids);
        match kind {
            AggregateKind::Set => added.iter().for_each(|&id| _ = ids.insert(id)),
            _ => added.iter().for_each(|&id| ids.push(id)),
        }
        true
    }

    /// The same references as a set.
    pub(super) fn distinct_references(&self) -> Option<Self> {
        let References { ids, model, .. } = self.as_references()?;
        let mut set = Ids::default();
        ids.list.iter().for_each(|&id| _ = set.insert(id));
        Some(Self::references(model, AggregateKind::Set, set))
    }

    /// `self IN aggregate`.
    #[inline]
    pub(super) fn is_among_references(&self, aggregate: &Self) -> Option<bool> {
        Some(aggregate.as_references()?.ids.contains(self.as_id()?))
    }

    /// `QUERY`.
    pub(super) fn select_references(&self, keep: &mut dyn FnMut(&Self) -> bool) -> Option<Self> {
        let References { ids, kind, model } = self.as_references()?;
        let all = ids.list.iter().copied().take_while(|_| spend(1));
        Some(Self::references(
            model,
            kind,
            all.filter(|&id| keep(&Self::reference(model, id))).collect(),
        ))
    }

    /// `self * other`, where one is a set.
    pub(super) fn common_references(&self, other: &Self) -> Option<Self> {
        let (theirs, ours) = (other.as_references()?, self.ids()?);
        spend(ours.list.len());
        let is_set = self.aggregate_kind() == Some(AggregateKind::Set);
        // A stored set may have repeats.
        let is_distinct = ours.list.len() < 2 || (is_set && self.as_references().is_some());
        if is_distinct && ours.list.iter().all(|&id| theirs.ids.contains(id)) {
            return Some(Data::References(ours, AggregateKind::Set, theirs.model).into());
        }
        let mut common = Ids::default();
        ours.list
            .iter()
            .filter(|&&id| theirs.ids.contains(id))
            .for_each(|&id| _ = common.insert(id));
        Some(Self::references(theirs.model, AggregateKind::Set, common))
    }
}

#[doc(hidden)]
impl<'m> Value<'m> {
    /// Those of a population that are among `candidates`, which hold all for which a query's
    /// condition can be TRUE. Where that cannot be relied on, it is the whole population.
    pub fn among(&self, candidates: impl FnOnce() -> Self) -> Self {
        let is_worth_it =
            |all: &References<'_, 'm>| !all.ids.list.is_empty() && !all.ids.has_damage;
        let narrowed = self
            .as_references()
            .filter(is_worth_it)
            .and_then(|_| candidates().common_references(self));
        narrowed.unwrap_or_else(|| self.clone())
    }

    /// Those of a population that something refers to by one of `roles`, where a query can keep no
    /// others. Where that cannot be relied on, it is the whole population.
    pub fn used_by(&self, roles: &[AttributeId]) -> Self {
        let is_reliable = |all: &References<'_, 'm>| !all.ids.has_damage;
        let Some(References { ids, kind, model }) = self.as_references().filter(is_reliable) else {
            return self.clone();
        };
        let mut used = Ids::default();
        if !ids.list.is_empty() {
            roles.iter().flat_map(|&role| model.used_by(role)).for_each(|id| _ = used.insert(id));
        }
        let all = if used.list.is_empty() { &[] } else { &ids.list[..] };
        Self::references(model, kind, all.iter().copied().filter(|&id| used.contains(id)).collect())
    }

    /// What the elements that are of `entity` refer to by one of their stored attributes, as a set.
    pub fn referred_to(&self, entity: TypeId, attribute: AttributeId) -> Self {
        let Some(References { ids, model, .. }) = self.as_references() else {
            return Self::aggregate([]).into_set();
        };
        let as_set = |ids| Data::References(ids, AggregateKind::Set, model).into();
        if let Some((.., targets)) =
            ids.referred.get().filter(|it| (it.0, it.1) == (entity, attribute))
        {
            return as_set(Rc::clone(targets));
        }
        let mut targets = Ids::default();
        spend(ids.list.len());
        for user in
            ids.list.iter().filter_map(|&id| model.instance(id)).filter(|it| it.is_a(entity))
        {
            if let Some(slot) = user.shape().slot_of(attribute) {
                user.references_in(slot, &mut |id| _ = targets.insert(id));
            }
        }
        let targets = Rc::new(targets);
        _ = ids.referred.set((entity, attribute, Rc::clone(&targets)));
        as_set(targets)
    }
}
