//! Sorts neighbouring instances by entity.

use crate::AnyInstance;

/// Sound instances by entity, in the order in which the entities first occur.
#[derive(Default)]
pub(super) struct Groups<'m> {
    /// By entity: one more than the position of its group, so that 0 is none.
    positions: Vec<u16>,
    /// Those after the first `count` are empty, and kept for their room.
    groups: Vec<Vec<AnyInstance<'m>>>,
    count: usize,
}

fn entity_of(instance: &AnyInstance<'_>) -> usize {
    instance.shape().entities.last().map_or(0, |id| id.position())
}

impl<'m> Groups<'m> {
    #[inline]
    pub fn add(&mut self, instance: AnyInstance<'m>) {
        let entity = entity_of(&instance);
        if self.positions.len() <= entity {
            self.positions.resize(entity + 1, 0);
        }
        if self.positions[entity] == 0 {
            self.count += 1;
            self.positions[entity] = self.count as u16;
            self.groups.resize(self.groups.len().max(self.count), Vec::new());
        }
        self.groups[usize::from(self.positions[entity]) - 1].push(instance);
    }

    pub fn drain(&mut self, mut take: impl FnMut(&[AnyInstance<'m>])) {
        for group in &mut self.groups[..std::mem::take(&mut self.count)] {
            take(group);
            self.positions[entity_of(&group[0])] = 0;
            group.clear();
        }
    }
}
