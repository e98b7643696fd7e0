//! The stretch of a stream that is in memory.

use std::io::{self, ErrorKind, Read};

use crate::parallel;

/// Small enough to stay in the cache between reading and parsing.
const BLOCK_BYTES: usize = 256 << 10;
/// Below this, starting threads costs more than it saves.
const PARALLEL_FROM_BYTES: usize = 8 << 20;

pub(super) struct Window<'a> {
    input: &'a mut dyn Read,
    /// It never shrinks, so that it need not be zeroed again.
    buffer: Vec<u8>,
    /// How much of the buffer has been read and not yet consumed.
    filled: usize,
    consumed: usize,
    /// Whether the stream has ended.
    pub is_last: bool,
}

impl<'a> Window<'a> {
    pub fn new(input: &'a mut dyn Read) -> Self {
        // With room for a block and the rest of the one before, it seldom has to move.
        let buffer = Vec::with_capacity(BLOCK_BYTES + BLOCK_BYTES / 2);
        Self { input, buffer, filled: 0, consumed: 0, is_last: false }
    }

    pub fn text(&self) -> &[u8] {
        &self.buffer[..self.filled]
    }

    /// Reads more. It at least doubles what is there, so that a long record is not tried too often.
    pub fn fill(&mut self) -> io::Result<()> {
        let end = self.filled + self.filled.max(BLOCK_BYTES * self.blocks());
        while self.filled < end && !self.is_last {
            if self.filled == self.buffer.len() {
                self.buffer.resize(end.min(self.filled * 2 + (16 << 10)), 0);
            }
            let room = self.filled..end.min(self.buffer.len());
            match self.input.read(&mut self.buffer[room]) {
                Ok(0) => self.is_last = true,
                Ok(length) => self.filled += length,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    pub fn consume(&mut self, length: usize) {
        self.buffer.copy_within(length..self.filled, 0);
        self.filled -= length;
        self.consumed = self.consumed.saturating_add(length);
    }

    /// Into how many blocks it is worth cutting the text.
    fn blocks(&self) -> usize {
        match self.consumed > PARALLEL_FROM_BYTES && parallel::threads() > 1 {
            true => parallel::threads() * 16,
            false => 1,
        }
    }

    /// The text in pieces that seem to end with a record. A `;` in a string can mislead it.
    pub fn pieces(&self) -> Vec<&[u8]> {
        let (mut pieces, mut rest) = (Vec::new(), self.text());
        while self.blocks() > 1 && rest.len() > BLOCK_BYTES * 3 / 2 {
            let mut ends =
                memchr::memchr_iter(b';', &rest[BLOCK_BYTES..]).map(|at| BLOCK_BYTES + at + 1);
            let Some(end) = ends.find(|&end| rest[end..].trim_ascii_start().starts_with(b"#"))
            else {
                break;
            };
            pieces.push(&rest[..end]);
            rest = &rest[end..];
        }
        pieces.push(rest);
        pieces
    }
}
