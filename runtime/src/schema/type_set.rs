//! A set of a schema's types.

use super::{Schema, TypeId};

pub(super) struct TypeSet(Box<[u64]>);

impl TypeSet {
    pub fn new(schema: &Schema) -> Self {
        Self(vec![0; schema.type_count().div_ceil(64)].into())
    }

    #[inline]
    pub fn contains(&self, id: TypeId) -> bool {
        self.0.get(id.position() / 64).is_some_and(|word| word >> (id.position() % 64) & 1 == 1)
    }

    /// Says whether it was added.
    #[inline]
    pub fn insert(&mut self, id: TypeId) -> bool {
        let (word, bit) = (&mut self.0[id.position() / 64], 1 << (id.position() % 64));
        let is_new = *word & bit == 0;
        *word |= bit;
        is_new
    }

    pub fn sorted(&self) -> Box<[TypeId]> {
        let mut all = Vec::with_capacity(self.0.iter().map(|it| it.count_ones() as usize).sum());
        for (at, mut word) in self.0.iter().copied().enumerate() {
            while word != 0 {
                all.push(TypeId::new((at * 64) as u16 + word.trailing_zeros() as u16));
                word &= word - 1;
            }
        }
        all.into()
    }
}
