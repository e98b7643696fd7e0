//! Finds an instance by its id.

use std::collections::hash_map::Entry;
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

/// A value for some ids: in an array for those below a limit, and hashed beyond.
pub(super) struct IdTable<V> {
    dense: Vec<Option<V>>,
    sparse: IdMap<V>,
}

impl<V> Default for IdTable<V> {
    fn default() -> Self {
        Self { dense: Vec::new(), sparse: IdMap::default() }
    }
}

impl<V: Clone> IdTable<V> {
    /// Where the ids are spread more than this, a hash map takes less room.
    const MAX_SPREAD: usize = 4;

    /// One in which most of a model's `count` ids will have a value.
    pub fn for_most_of(ids: &IdIndex, count: usize) -> Self {
        let mut table = Self::default();
        match usize::try_from(ids.highest).ok().filter(|&it| it / Self::MAX_SPREAD < count) {
            Some(highest) => table.dense = vec![None; highest + 1],
            None => table.sparse.reserve(count),
        }
        table
    }

    #[inline]
    fn dense_position(&self, id: u64) -> Option<usize> {
        usize::try_from(id).ok().filter(|&at| at < self.dense.len())
    }

    #[inline]
    pub fn get(&self, id: u64) -> Option<&V> {
        match self.dense_position(id) {
            Some(at) => self.dense[at].as_ref(),
            None => self.sparse.get(&id),
        }
    }

    /// The value that the id has. If it has none, it gets `value`.
    #[inline]
    pub fn get_or_insert(&mut self, id: u64, value: V) -> Option<&mut V> {
        match self.dense_position(id) {
            Some(at) if self.dense[at].is_some() => return self.dense[at].as_mut(),
            Some(at) => self.dense[at] = Some(value),
            None => match self.sparse.entry(id) {
                Entry::Occupied(known) => return Some(known.into_mut()),
                Entry::Vacant(vacant) => _ = vacant.insert(value),
            },
        }
        None
    }

    pub fn remove(&mut self, id: u64) {
        match self.dense_position(id) {
            Some(at) => self.dense[at] = None,
            None => _ = self.sparse.remove(&id),
        }
    }

    /// The ids that have a value, in no order.
    pub fn ids(&self) -> impl Iterator<Item = u64> {
        let dense = (0..).zip(&self.dense).filter(|(_, value)| value.is_some());
        dense.map(|(id, _)| id).chain(self.sparse.keys().copied())
    }
}

/// A map by id in which neighbouring ids share cache lines, as they are looked up in about the order
/// of the file.
type IdMap<V> = std::collections::HashMap<u64, V, NeighbourHash>;

#[derive(Default, Clone)]
struct NeighbourHash(RandomState);

struct NeighbourHasher<'a>(FoldHasher<'a>, u64);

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
