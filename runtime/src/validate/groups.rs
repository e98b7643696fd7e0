//! Sorts neighbouring instances by entity.

use crate::AnyInstance;

/// Sound instances by entity, in the order in which the entities first occur.
#[derive(Default)]
pub(super) struct Groups<'m> {
    added: Vec<AnyInstance<'m>>,
    sorted: Vec<AnyInstance<'m>>,
    /// By entity: how many were added, and while they are sorted, where the next one goes.
    counts: Vec<u32>,
    order: Vec<usize>,
}

#[inline]
fn entity_of(instance: &AnyInstance<'_>) -> usize {
    instance.shape().entities.last().map_or(0, |id| id.position())
}

impl<'m> Groups<'m> {
    pub fn with_capacity(count: usize) -> Self {
        let (added, sorted) = (Vec::with_capacity(count), Vec::with_capacity(count));
        Self { added, sorted, ..Self::default() }
    }

    #[inline]
    pub fn add(&mut self, instance: AnyInstance<'m>) {
        let entity = entity_of(&instance);
        if self.counts.len() <= entity {
            self.counts.resize(entity + 1, 0);
        }
        if self.counts[entity] == 0 {
            self.order.push(entity);
        }
        self.counts[entity] += 1;
        self.added.push(instance);
    }

    pub fn drain(&mut self, mut take: impl FnMut(&[AnyInstance<'m>])) {
        let mut start = 0;
        for &entity in &self.order {
            start += std::mem::replace(&mut self.counts[entity], start);
        }
        self.sorted.clone_from(&self.added);
        for instance in self.added.drain(..) {
            let next = &mut self.counts[entity_of(&instance)];
            self.sorted[*next as usize] = instance;
            *next += 1;
        }

        let mut start = 0;
        for entity in self.order.drain(..) {
            let end = std::mem::take(&mut self.counts[entity]) as usize;
            take(&self.sorted[std::mem::replace(&mut start, end)..end]);
        }
    }
}
