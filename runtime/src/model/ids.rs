//! Finds an instance by its id.

use foldhash::HashMap;

/// The ids above this one are those of instances that derived attributes build.
pub(crate) const MAX_ID: u64 = u64::MAX - (1 << 32);

/// Maps ids to entries: an array as long as the ids stay near their count, a hash map beyond.
#[derive(Default)]
pub(super) struct IdIndex {
    /// One more than the entry, so that 0 is none.
    dense: Vec<u32>,
    sparse: HashMap<u64, u32>,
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
