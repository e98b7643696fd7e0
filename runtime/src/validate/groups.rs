//! Sorts neighbouring instances by entity.

use crate::AnyInstance;

/// Sound instances by entity, in the order in which the entities first occur.
#[derive(Default)]
pub(super) struct Groups<'m> {
    by_entity: Vec<Vec<AnyInstance<'m>>>,
    order: Vec<usize>,
}

impl<'m> Groups<'m> {
    #[inline]
    pub fn add(&mut self, instance: AnyInstance<'m>) {
        let entity = instance.shape().entities.last().map_or(0, |id| id.position());
        if self.by_entity.len() <= entity {
            self.by_entity.resize(entity + 1, Vec::new());
        }
        if self.by_entity[entity].is_empty() {
            self.order.push(entity);
        }
        self.by_entity[entity].push(instance);
    }

    pub fn drain(&mut self, mut take: impl FnMut(&[AnyInstance<'m>])) {
        for entity in self.order.drain(..) {
            take(&self.by_entity[entity]);
            self.by_entity[entity].clear();
        }
    }
}
