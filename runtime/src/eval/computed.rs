//! Building and changing aggregates and instances while a rule runs.

use std::rc::Rc;

use super::{Truth, spend};
use crate::schema::{AggregateKind, Shape};
use crate::store::{Computed, Constructed, Data, Reason, Stored, Value, mark_undecided};

/// Dropping and comparing recurse, so values must not nest without end.
const MAX_DEPTH: u16 = 200;
/// Up to this size, looking through a set is faster than hashing it.
const SMALL_SET: usize = 16;

/// Lets `value` into a container whose depth is `depth`, or `?` in its place if it nests too deeply.
fn admit<'m>(value: Value<'m>, depth: &mut u16) -> Value<'m> {
    let inner = match &value.data {
        Data::Computed(computed) => computed.depth,
        Data::Constructed(constructed) => constructed.depth,
        _ => return value,
    };
    if inner >= MAX_DEPTH {
        mark_undecided(Reason::Depth);
        return Value::UNSET;
    }
    *depth = (*depth).max(inner + 1);
    value
}

impl<'m> Computed<'m> {
    pub fn new(kind: AggregateKind) -> Self {
        Self {
            kind,
            low: 1,
            declared: None,
            elements: Vec::new(),
            depth: 0,
            has_unset: false,
            positions: None,
        }
    }

    /// Takes the elements as they are, repeats too.
    pub fn of(kind: AggregateKind, elements: impl Iterator<Item = Value<'m>>) -> Self {
        let mut depth = 0;
        let elements: Vec<_> = elements.map(|element| admit(element, &mut depth)).collect();
        spend(elements.len());
        let has_unset = elements.iter().any(|element| !element.exists());
        Self { elements, depth, has_unset, ..Self::new(kind) }
    }

    /// Adds an element, unless this is a set that has it.
    pub fn add(&mut self, element: Value<'m>) {
        if self.kind != AggregateKind::Set || self.claim(&element) {
            self.has_unset |= !element.exists();
            self.elements.push(admit(element, &mut self.depth));
        }
    }

    /// Whether the set lacks `element`, which is then expected at the end.
    fn claim(&mut self, element: &Value<'m>) -> bool {
        let elements = &self.elements;
        if elements.len() > SMALL_SET {
            let positions = self.positions.get_or_insert_with(|| {
                elements.iter().enumerate().rev().map(|(at, e)| (e.identity_hash(), at)).collect()
            });
            let first = *positions.entry(element.identity_hash()).or_insert(elements.len());
            return !elements[first..].iter().any(|known| known.is_same(element));
        }
        !elements.iter().any(|known| known.is_same(element))
    }

    /// `IN`, which is UNKNOWN where an indeterminate element might be the one.
    pub fn contains(&self, element: &Value<'m>) -> Truth {
        let first = match &self.positions {
            Some(positions) => positions.get(&element.identity_hash()).copied(),
            None => Some(0),
        };
        let rest = first.map_or(&[][..], |first| &self.elements[first..]);
        let found = rest.iter().position(|known| known.is_same(element));
        spend(found.unwrap_or(rest.len()) / 4);
        if found.is_none() && self.has_unset && !self.elements.iter().all(Value::exists) {
            Truth::UNKNOWN
        } else {
            found.is_some().into()
        }
    }

    pub fn insert(&mut self, position: usize, element: Value<'m>) {
        spend((self.elements.len() - position) / 8);
        self.positions = None;
        self.has_unset |= !element.exists();
        self.elements.insert(position, admit(element, &mut self.depth));
    }

    pub fn remove(&mut self, position: usize) {
        spend((self.elements.len() - position) / 8);
        self.positions = None;
        self.elements.remove(position);
    }

    /// Changes the element at a position that is less than the length.
    pub fn update(&mut self, position: usize, change: impl FnOnce(&mut Value<'m>)) {
        self.positions = None;
        update(&mut self.elements[position], &mut self.depth, change);
        self.has_unset |= !self.elements[position].exists();
    }
}

impl<'m> Constructed<'m> {
    pub fn new(shape: &'m Shape) -> Self {
        Self { shape, slots: vec![Value::UNSET; shape.slots.len()], depth: 0 }
    }

    /// One with these values in its last slots.
    pub fn ending_in(
        shape: &'m Shape,
        values: &mut dyn ExactSizeIterator<Item = Value<'m>>,
    ) -> Self {
        let (mut slots, mut depth) = (Vec::with_capacity(shape.slots.len()), 0);
        slots.resize_with(shape.slots.len().saturating_sub(values.len()), || Value::UNSET);
        slots.extend(values.take(shape.slots.len()).map(|value| admit(value, &mut depth)));
        Self { shape, slots, depth }
    }

    pub fn update(&mut self, slot: usize, change: impl FnOnce(&mut Value<'m>)) {
        update(&mut self.slots[slot], &mut self.depth, change);
    }
}

fn update<'m>(place: &mut Value<'m>, depth: &mut u16, change: impl FnOnce(&mut Value<'m>)) {
    let mut value = std::mem::replace(place, Value::UNSET);
    change(&mut value);
    *place = admit(value, depth);
}

impl<'m> Value<'m> {
    /// The aggregate, copied first if it is stored or shared.
    pub(crate) fn computed_mut(&mut self) -> Option<&mut Computed<'m>> {
        if let Data::Stored(Stored { kind, .. }) | Data::References(_, kind, _) = self.data {
            self.data = Data::Computed(Rc::new(Computed::of(kind, self.elements())));
        }
        let Data::Computed(computed) = &mut self.data else { return None };
        if Rc::strong_count(computed) > 1 {
            spend(computed.elements.len());
        }
        Some(Rc::make_mut(computed))
    }

    /// The instance, copied first if it is a model's or shared: rules never change a model.
    pub(crate) fn constructed_mut(&mut self) -> Option<&mut Constructed<'m>> {
        if let Some(instance) = self.as_instance() {
            let mut copy = Constructed::new(instance.shape());
            for slot in 0..copy.slots.len() {
                copy.slots[slot] = instance.slot(slot);
            }
            self.data = Data::Constructed(Rc::new(copy));
        }
        match &mut self.data {
            Data::Constructed(constructed) => Some(Rc::make_mut(constructed)),
            _ => None,
        }
    }
}
