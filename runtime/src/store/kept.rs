//! Strings and binaries that derived attributes computed, kept so that they can be lent for as long
//! as the model is.

use std::hash::Hash;
use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;

use crate::data::{Binary, Text};

#[derive(Default)]
pub(super) struct Kept {
    pub texts: Pool<Text>,
    pub binaries: Pool<Binary>,
}

#[derive(Default)]
pub(super) struct Pool<T> {
    values: boxcar::Vec<T>,
    positions: Mutex<HashMap<T, usize>>,
}

impl<T: Clone + Eq + Hash> Pool<T> {
    /// Equal values are kept once, so that asking again and again does not grow the model.
    pub fn keep(&self, value: T) -> &T {
        let mut positions = self.positions.lock().unwrap_or_else(PoisonError::into_inner);
        &self.values[*positions.entry(value).or_insert_with_key(|it| self.values.push(it.clone()))]
    }
}
