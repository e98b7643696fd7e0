//! Finds an instance by its id.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::{FoldHasher, RandomState};

use crate::notation::MAX_ID;

/// Maps ids to entries: an array as long as the ids stay near their count, a hash map beyond.
#[derive(Default, Clone)]
pub(super) struct IdIndex {
    /// One more than the entry, so that 0 is none.
    dense: Vec<u32>,
    sparse: IdMap<u32>,
    highest: u64,
}

impl IdIndex {
    /// Exporters leave gaps, but seldom use less than this share of the ids.
    const MAX_SPREAD: u64 = 16;
    const ALWAYS_DENSE: u64 = 1 << 16;

    #[inline]
    pub fn get(&self, id: u64) -> Option<u32> {
        match usize::try_from(id).ok().and_then(|at| self.dense.get(at)) {
            Some(&found) if found != 0 => Some(found - 1),
            _ if self.sparse.is_empty() => None,
            _ => self.get_sparse(id),
        }
    }

    #[inline(never)]
    fn get_sparse(&self, id: u64) -> Option<u32> {
        self.sparse.get(&id).copied()
    }

    /// Adds an id, unless it has an entry already, which is then returned.
    #[inline]
    pub fn insert(&mut self, id: u64, entry: u32) -> Option<u32> {
        // Most files number their instances upwards.
        if id > self.highest
            && let Some(place) = usize::try_from(id).ok().and_then(|at| self.dense.get_mut(at))
        {
            (*place, self.highest) = (entry + 1, id);
            return None;
        }
        self.insert_any(id, entry)
    }

    #[inline(never)]
    fn insert_any(&mut self, id: u64, entry: u32) -> Option<u32> {
        if let Some(earlier) = self.get(id) {
            return Some(earlier);
        }
        self.highest = self.highest.max(id);
        let is_near = id < Self::ALWAYS_DENSE + u64::from(entry) * Self::MAX_SPREAD;
        match usize::try_from(id).ok().filter(|_| is_near) {
            Some(at) => {
                if at >= self.dense.len() {
                    self.dense.resize(at + 1024, 0);
                }
                self.dense[at] = entry + 1;
            }
            None => _ = self.sparse.insert(id, entry),
        }
        None
    }

    pub fn expect(&mut self, count: usize) {
        _ = self.dense.try_reserve_exact(count);
    }

    pub fn remove(&mut self, id: u64) {
        if let Some(found) = usize::try_from(id).ok().and_then(|at| self.dense.get_mut(at)) {
            *found = 0;
        }
        self.sparse.remove(&id);
    }

    /// Keeps [`unused`](Self::unused) above an id.
    pub fn reserve(&mut self, id: u64) {
        self.highest = self.highest.max(id);
    }

    /// An id above all that were ever in use.
    pub fn unused(&self) -> Option<u64> {
        (self.highest < MAX_ID).then(|| self.highest + 1)
    }
}

/// A map by id in which neighbouring ids share cache lines, as they are looked up in about the order
/// of the file.
pub(super) type IdMap<V> = std::collections::HashMap<u64, V, NeighbourHash>;

#[derive(Default, Clone)]
pub(super) struct NeighbourHash(RandomState);

pub(super) struct NeighbourHasher<'a>(FoldHasher<'a>, u64);

impl BuildHasher for NeighbourHash {
    type Hasher = NeighbourHasher<'static>;

    #[inline]
    fn build_hasher(&self) -> Self::Hasher {
        NeighbourHasher(self.0.build_hasher(), 0)
    }
}

impl Hasher for NeighbourHasher<'_> {
    #[inline]
    fn write_u64(&mut self, id: u64) {
        self.0.write_u64(id / 64);
        self.1 = id % 64;
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0.write(bytes);
    }

    /// The low bits choose the bucket, and the high ones tell neighbours apart within a group.
    #[inline]
    fn finish(&self) -> u64 {
        self.0.finish().wrapping_add(self.1) ^ (self.1 << 58)
    }
}
