//! The instances of each entity, gathered once for all global rules.

use std::cell::OnceCell;
use std::rc::Rc;

use foldhash::HashMap;

use crate::schema::{AggregateKind, TypeId};
use crate::store::{AnyModel, Data, Ids, Value};

pub(super) struct Populations<'m> {
    pub model: &'m AnyModel,
    pub first_unknown: Option<u64>,
    /// Most entities of a schema have no instance in a model, and no entry here.
    present: HashMap<TypeId, OnceCell<Rc<Ids>>>,
    nothing: Rc<Ids>,
}

impl<'m> Populations<'m> {
    pub fn new(model: &'m AnyModel) -> Self {
        let entities = model.samples().flat_map(|sample| &sample.shape().entities);
        let present = entities.map(|&entity| (entity, OnceCell::new())).collect();
        Self { model, first_unknown: model.first_unknown(), present, nothing: Rc::default() }
    }

    pub fn may_have(&self, entity: TypeId) -> bool {
        self.first_unknown.is_some() || self.present.contains_key(&entity)
    }

    /// The instances that are known to be of an entity.
    pub fn of(&self, entity: TypeId) -> Value<'m> {
        Data::References(Rc::clone(self.ids(entity)), AggregateKind::Set, self.model).into()
    }

    /// Those of them that are among `wanted`, or all if none is.
    pub fn narrowed(&self, entity: TypeId, wanted: &[u64]) -> Value<'m> {
        let all = self.ids(entity);
        let mut ids: Ids = wanted.iter().copied().filter(|&id| all.contains(id)).collect();
        ids.has_damage = all.has_damage;
        match ids.list.is_empty() {
            true => self.of(entity),
            false => Value::references(self.model, AggregateKind::Set, ids),
        }
    }

    fn ids(&self, entity: TypeId) -> &Rc<Ids> {
        let ids = self.present.get(&entity).map(|ids| ids.get_or_init(|| self.gather(entity)));
        ids.unwrap_or(&self.nothing)
    }

    fn gather(&self, entity: TypeId) -> Rc<Ids> {
        let mut ids = Ids::default();
        for instance in self.model.instances_of(entity) {
            ids.has_damage |= instance.untyped().is_some() && instance.is_damaged();
            ids.push(instance.id());
        }
        Rc::new(ids)
    }
}
