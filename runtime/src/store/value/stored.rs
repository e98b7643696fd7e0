//! Aggregates that lie in a model's storage.

use super::Value;
use crate::schema::AggregateKind;
use crate::store::AnyModel;

/// What holds stored aggregates: a field holds one, and a packed table many, which `part` tells
/// apart.
pub(crate) trait Elements {
    fn len(&self, part: u32) -> usize;

    /// The element at a position, counted from 0, that is less than the length.
    fn element<'m>(&'m self, part: u32, position: usize, model: &'m AnyModel) -> Value<'m>;

    /// Appends the ids of the elements if they are plain references, and says whether they are.
    fn append_ids(&self, _part: u32, _ids: &mut Vec<u64>) -> bool {
        false
    }

    /// Whether a string is among the elements, where that is known without going through them.
    fn has_text(&self, _text: &str) -> Option<bool> {
        None
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Stored<'m> {
    pub elements: &'m dyn Elements,
    pub part: u32,
    pub kind: AggregateKind,
    pub model: &'m AnyModel,
}

impl<'m> Stored<'m> {
    #[inline]
    pub fn len(&self) -> usize {
        self.elements.len(self.part)
    }

    #[inline]
    pub fn element(&self, position: usize) -> Value<'m> {
        self.elements.element(self.part, position, self.model)
    }

    #[inline]
    pub fn append_ids(&self, ids: &mut Vec<u64>) -> bool {
        self.elements.append_ids(self.part, ids)
    }
}
