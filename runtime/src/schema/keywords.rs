//! Finds the type that a keyword names, which is done once for every record.

use super::TypeId;

/// A table with open addressing. Its keys are the schema's, so a file cannot make them collide.
pub(super) struct Keywords {
    slots: Box<[Option<Keyword>]>,
    /// The names in upper case, one after the other.
    text: Vec<u8>,
}

#[derive(Clone)]
struct Keyword {
    digest: Digest,
    start: u32,
    id: TypeId,
}

/// A name's length and three words from its start, middle and end, which are all of a short name.
#[derive(Clone, Copy, PartialEq)]
struct Digest {
    words: [u64; 3],
    length: u32,
}

impl Digest {
    const COVERS: usize = 24;

    #[inline]
    fn of(name: &[u8]) -> Self {
        let word = |at: usize| name[at..].first_chunk().map_or(0, |&word| u64::from_le_bytes(word));
        let words = match name.len().checked_sub(8) {
            Some(last) => [word(0), word(last / 2), word(last)],
            None => [name.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)), 0, 0],
        };
        Self { words, length: name.len() as u32 }
    }

    #[inline]
    fn hash(&self) -> usize {
        let [first, middle, last] = self.words;
        let mixed = first ^ middle.rotate_left(21) ^ last.rotate_left(43) ^ u64::from(self.length);
        let product = u128::from(mixed) * 0x9E37_79B9_7F4A_7C15;
        (product ^ (product >> 64)) as usize
    }
}

impl Keywords {
    /// Of two equal names, the first counts.
    pub fn new<'a>(names: impl Iterator<Item = (&'a str, TypeId)>) -> Self {
        let names: Vec<_> = names.collect();
        let slots = vec![None; (names.len() * 3 / 2 + 1).next_power_of_two()].into();
        let mut table = Self { slots, text: Vec::new() };
        for (name, id) in names {
            let start = table.text.len();
            table.text.extend_from_slice(name.as_bytes());
            table.text[start..].make_ascii_uppercase();
            let name = &table.text[start..];
            let (slot, digest) = (table.slot_for(name), Digest::of(name));
            table.slots[slot].get_or_insert(Keyword { digest, start: start as u32, id });
        }
        table
    }

    #[inline(always)]
    pub fn get(&self, name: &[u8]) -> Option<TypeId> {
        self.slots[self.slot_for(name)].as_ref().map(|keyword| keyword.id)
    }

    /// The slot that has the name, or the empty one where it belongs.
    #[inline(always)]
    fn slot_for(&self, name: &[u8]) -> usize {
        let (digest, mask) = (Digest::of(name), self.slots.len() - 1);
        let is_name = |known: &Keyword| {
            known.digest == digest
                && (name.len() <= Digest::COVERS
                    || self.text[known.start as usize..].starts_with(name))
        };
        let mut slot = digest.hash() & mask;
        while self.slots[slot].as_ref().is_some_and(|known| !is_name(known)) {
            slot = (slot + 1) & mask;
        }
        slot
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_of_any_length_that_differ_in_one_place_are_told_apart() {
        for length in 1..40 {
            let name = "a".repeat(length);
            let table = Keywords::new([(name.as_str(), TypeId::new(7))].into_iter());
            assert_eq!(table.get(&vec![b'A'; length]), Some(TypeId::new(7)));
            for place in 0..length {
                let mut other = vec![b'A'; length];
                other[place] = b'B';
                assert_eq!(table.get(&other), None, "{length} {place}");
            }
        }
    }
}
