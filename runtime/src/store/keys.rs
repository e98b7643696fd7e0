//! Instances by the values of some of their attributes. Each index is built when it is first asked
//! for, and catches up with edits when it is next read.

use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;
use smallvec::SmallVec;

use super::{AnyInstance, AnyModel};
use crate::schema::{Access, AttributeId, TypeId};

#[derive(Default)]
pub(super) struct Keys(Mutex<Vec<KeyIndex>>);

struct KeyIndex {
    entity: TypeId,
    attributes: Vec<AttributeId>,
    /// The entries whose key has had each hash, sorted.
    entries: HashMap<u64, SmallVec<[u32; 2]>>,
    /// The entries whose present key is yet to be added.
    pending: Vec<u32>,
    /// Whether some key is derived or inverse, so that an edit to any instance may change it.
    is_computed: bool,
}

impl Keys {
    pub fn note_change(&mut self, entry: u32) {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner).retain_mut(|index| {
            index.pending.push(entry);
            !index.is_computed
        });
    }
}

impl KeyIndex {
    fn catch_up(&mut self, model: &AnyModel, hash_of: &dyn Fn(AnyInstance<'_>) -> u64) {
        for entry in std::mem::take(&mut self.pending) {
            let Some(instance) = model.instance_at(entry).filter(|it| it.is_a(self.entity)) else {
                continue;
            };
            let mut members = self.attributes.iter().filter_map(|&id| instance.shape().member(id));
            self.is_computed |=
                members.any(|it| matches!(it.access, Access::Derived(_) | Access::Inverse(..)));
            let entries = self.entries.entry(hash_of(instance)).or_default();
            if let Err(position) = entries.binary_search(&entry) {
                entries.insert(position, entry);
            }
        }
    }
}

impl AnyModel {
    /// The instances of `entity` whose key may have this hash, in the order of the file. A key is
    /// the values of `attributes`, and `hash_of` must hash it in the same way at each call.
    pub(crate) fn candidates_for_key(
        &self,
        (entity, attributes): (TypeId, &[AttributeId]),
        hash: u64,
        hash_of: &dyn Fn(AnyInstance<'_>) -> u64,
    ) -> impl Iterator<Item = AnyInstance<'_>> + use<'_> {
        let mut indexes = self.keys.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known =
            indexes.iter().position(|it| it.entity == entity && it.attributes == attributes);
        let position = known.unwrap_or_else(|| {
            indexes.push(KeyIndex {
                entity,
                attributes: attributes.to_vec(),
                entries: HashMap::default(),
                pending: self.indexes_where(|shape| shape.is(entity)),
                is_computed: false,
            });
            indexes.len() - 1
        });
        indexes[position].catch_up(self, hash_of);
        let entries = indexes[position].entries.get(&hash).cloned().unwrap_or_default();
        entries.into_iter().filter_map(|it| self.instance_at(it)).filter(move |it| it.is_a(entity))
    }
}
