//! The integers that derived attributes gave last.

use crate::schema::DefinedType;

/// Instances mostly refer to those that stand within so many ids of them.
const PLACES: u64 = 8192;

/// The address of a derivation, and the id of an instance.
type Key = (usize, u64);

#[derive(Clone, Copy, Default)]
pub(super) struct Derived {
    pub key: Key,
    pub tag: Option<&'static DefinedType>,
    pub value: i32,
    pub looked_back: bool,
}

/// Each has a place by its id, and takes it from the one that was there.
#[derive(Default)]
pub(super) struct Recent(Vec<Derived>);

impl Recent {
    #[inline]
    pub fn get(&self, key: Key) -> Option<Derived> {
        self.0.get((key.1 % PLACES) as usize).filter(|known| known.key == key).copied()
    }

    #[inline]
    pub fn keep(&mut self, derived: Derived) {
        let place = (derived.key.1 % PLACES) as usize;
        if self.0.len() <= place {
            self.0.resize((place + 1).next_power_of_two(), Derived::default());
        }
        self.0[place] = derived;
    }
}
