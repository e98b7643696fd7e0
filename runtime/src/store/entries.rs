//! The id and the position of each instance, in the order of the file.

use crate::report::Position;

/// Stands for the id of an entry that is among the unusual ones.
const UNUSUAL: u32 = u32::MAX;

/// Nearly every instance starts a line and has a small id, and then takes half the room.
#[derive(Default, Clone)]
pub(super) struct Entries {
    /// The id and the line, or [`UNUSUAL`] and a position in the other list.
    all: Vec<(u32, u32)>,
    unusual: Vec<(u64, Position)>,
}

fn start_of(line: u32) -> Position {
    Position { line, column: u32::from(line != Position::NONE.line) }
}

impl Entries {
    #[inline]
    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn expect(&mut self, count: usize) {
        _ = self.all.try_reserve_exact(count);
    }

    pub fn reserve(&mut self, more: usize) {
        self.all.reserve(more);
    }

    #[inline]
    pub fn push(&mut self, id: u64, position: Position) {
        if id < UNUSUAL.into() && position == start_of(position.line) {
            self.all.push((id as u32, position.line));
        } else {
            self.all.push((UNUSUAL, self.unusual.len() as u32));
            self.unusual.push((id, position));
        }
    }

    #[inline]
    pub fn get(&self, index: u32) -> (u64, Position) {
        match self.all[index as usize] {
            (UNUSUAL, at) => self.unusual[at as usize],
            (id, line) => (id.into(), start_of(line)),
        }
    }

    pub fn forget_position(&mut self, index: u32) {
        match &mut self.all[index as usize] {
            &mut (UNUSUAL, at) => self.unusual[at as usize].1 = Position::NONE,
            (_, line) => *line = Position::NONE.line,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_id_and_position_comes_back() {
        let ids = [0, 7, u64::from(u32::MAX) - 1, u32::MAX.into(), 1 << 40];
        let places = [(0, 0), (0, 1), (1, 1), (9, 0), (9, 2), (u32::MAX, 1)];
        let mut entries = Entries::default();
        for (id, (line, column)) in ids.into_iter().flat_map(|id| places.map(|it| (id, it))) {
            let index = entries.len() as u32;
            entries.push(id, Position { line, column });
            assert_eq!(entries.get(index), (id, Position { line, column }));
            entries.forget_position(index);
            assert_eq!(entries.get(index), (id, Position::NONE));
        }
    }
}
