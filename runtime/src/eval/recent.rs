//! The integers and references that derived attributes gave last.

use crate::schema::TypeId;
use crate::store::{AnyModel, Data, Value};

/// Instances mostly refer to those that stand within so many entries of them.
const PLACES: usize = 8192;

/// The address of a derivation, and the entry of an instance.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Key(pub usize, pub u32);

#[derive(Clone, Copy, Default)]
pub(super) struct Derived {
    derivation: usize,
    entry: u32,
    tag: Option<TypeId>,
    /// An integer, or an id.
    value: i32,
    is_reference: bool,
    pub looked_back: bool,
}

impl Derived {
    /// `None` for a value that is not kept.
    #[inline]
    pub fn new(Key(derivation, entry): Key, result: &Value<'_>, looked_back: bool) -> Option<Self> {
        let (value, is_reference) = match result.data {
            Data::Integer(integer) => (integer.try_into().ok()?, false),
            Data::Reference(_, id) => (id.try_into().ok()?, true),
            _ => return None,
        };
        let tag = result.tag.map(|tag| tag.id);
        Some(Self { derivation, entry, tag, value, is_reference, looked_back })
    }

    #[inline]
    pub fn value(self, model: &AnyModel) -> Value<'_> {
        let data = match self.is_reference {
            true => Data::Reference(model, self.value as u64),
            false => Data::Integer(self.value.into()),
        };
        Value { data, tag: self.tag.and_then(|id| model.schema.defined_type(id)) }
    }
}

/// Each has a place by its entry, and takes it from the one that was there. An instance's second
/// attribute, such as the end of an edge beside its start, goes to the second list.
#[derive(Default)]
pub(super) struct Recent([Vec<Derived>; 2]);

impl Recent {
    #[inline]
    pub fn get(&self, key: Key) -> Option<Derived> {
        let is_wanted = |known: &&Derived| Key(known.derivation, known.entry) == key;
        self.0.iter().find_map(|list| list.get(key.1 as usize % PLACES).filter(is_wanted).copied())
    }

    #[inline]
    pub fn keep(&mut self, derived: Derived, model: &AnyModel) {
        let place = derived.entry as usize % PLACES;
        let is_second = self.0[0].get(place).is_some_and(|first| first.entry == derived.entry);
        let list = &mut self.0[usize::from(is_second)];
        if list.len() <= place {
            list.resize(model.entry_count().min(PLACES), Derived::default());
        }
        list[place] = derived;
    }
}
