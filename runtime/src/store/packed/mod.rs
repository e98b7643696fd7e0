//! The sound instances of one entity of a loaded schema, which has no structs: one or two cells
//! for each slot.
//!
//! A value that does not fit its cells is left to the untyped rows, as one that fits no struct is.

mod fill;
mod packing;

use std::ops::Range;

pub(crate) use packing::Packing;
use packing::{Codec, CodecId, Form, Layout};

use super::column::Source;
use super::{AnyModel, Column, Data, Elements, Fields, Linker, Stored, Value};
use crate::data::Logical;
use crate::notation::Param;
use crate::schema::{AggregateKind, Shape};

/// A packed value. What it means depends on the [`Form`] of its place.
///
/// A number, logical, item or reference is the word itself. A string is its start in the text and
/// its length, in a half each. The other forms are positions: in the heap, or in the params.
type Word = u64;

/// What words are stored in: two for an integer, a real or a string, and one for any other.
type Cell = u32;

/// `$`. No finite real has these bits, and an integer that would have them is refused.
const UNSET: Word = Word::MAX;
/// It is flipped in an integer, so that -1 is not [`UNSET`].
const SIGN_BIT: Word = 1 << 63;
/// In a reference or a select, it says that the rest is the position of a pair in the heap.
const BOXED: Word = 1 << 31;
/// Stands for the codec in the pair of a reference whose id is too large for a cell.
const FAR_REFERENCE: CodecId = CodecId::MAX;

const LOGICALS: [Logical; 3] = [Logical::False, Logical::Unknown, Logical::True];

fn halves(word: Word) -> (usize, usize) {
    ((word >> 32) as usize, word as u32 as usize)
}

#[inline]
fn load(cells: &[Cell], at: usize, is_wide: bool) -> Word {
    match cells[at] {
        low if is_wide => Word::from(cells[at + 1]) << 32 | Word::from(low),
        Cell::MAX => UNSET,
        cell => cell.into(),
    }
}

#[inline]
fn append(cells: &mut Vec<Cell>, word: Word, is_wide: bool) {
    match is_wide {
        true => cells.extend([word as Cell, (word >> 32) as Cell]),
        false => cells.push(word as Cell),
    }
}

#[derive(Clone)]
pub(super) struct Packed {
    packing: &'static Packing,
    layout: &'static Layout,
    /// Row after row.
    cells: Vec<Cell>,
    /// An aggregate is its elements' codec, their number, and then the elements. A `NUMBER` or typed
    /// value is a pair: a cell that says which it is, and the word in two more.
    heap: Vec<Cell>,
    text: String,
    /// Binaries and generic values.
    params: Vec<Param>,
    /// The elements of the aggregates that are being read, innermost last.
    pending: Vec<Cell>,
    /// The lengths of the heap, the text and the params before the last row.
    before_last: (usize, usize, usize),
}

impl Packed {
    pub fn new(shape: &Shape) -> Self {
        let packing = Packing::of(shape.schema);
        Self {
            packing,
            layout: packing.layout(shape),
            cells: Vec::new(),
            heap: Vec::new(),
            text: String::new(),
            params: Vec::new(),
            pending: Vec::new(),
            before_last: (0, 0, 0),
        }
    }

    /// The commonest forms need no call.
    #[inline(always)]
    fn unpack<'m>(&'m self, word: Word, codec: CodecId, model: &'m AnyModel) -> Value<'m> {
        if word == UNSET {
            return Value::UNSET;
        }
        let codec = &self.packing.codecs[codec as usize];
        match codec.form {
            Form::Reference if word < BOXED => {
                Value { data: Data::Reference(model, word), tag: codec.tag }
            }
            Form::Aggregate(kind, _) => {
                Value { data: self.aggregate_at(word, kind, model), tag: codec.tag }
            }
            _ => self.unpack_other(word, codec, model),
        }
    }

    #[inline(never)]
    fn unpack_other<'m>(&'m self, word: Word, codec: &Codec, model: &'m AnyModel) -> Value<'m> {
        let data = match &codec.form {
            Form::Reference | Form::Select(_) if word < BOXED => Data::Reference(model, word),
            Form::Reference | Form::Select(_) => return self.unpack_boxed(word - BOXED, model),
            Form::Real => Data::Real(f64::from_bits(word)),
            Form::Integer => Data::Integer((word ^ SIGN_BIT) as i64),
            Form::Boolean | Form::Logical => Data::Logical(LOGICALS[word as usize]),
            Form::Item(enumeration) => Data::Item(enumeration.items()[word as usize]),
            Form::String => {
                let (start, length) = halves(word);
                Data::Str(&self.text[start..start + length])
            }
            &Form::Aggregate(kind, _) => self.aggregate_at(word, kind, model),
            Form::Number => match self.pair_at(word) {
                (0, integer) => Data::Integer(integer as i64),
                (_, real) => Data::Real(f64::from_bits(real)),
            },
            Form::Binary => self.params[word as usize].to_value(model).data,
            Form::Generic => return self.params[word as usize].to_value(model),
        };
        Value { data, tag: codec.tag }
    }

    #[inline]
    fn aggregate_at<'m>(
        &'m self,
        word: Word,
        kind: AggregateKind,
        model: &'m AnyModel,
    ) -> Data<'m> {
        Data::Stored(Stored { elements: self, part: word as u32, kind, model })
    }

    fn pair_at(&self, position: Word) -> (Cell, Word) {
        (self.heap[position as usize], load(&self.heap, position as usize + 1, true))
    }

    #[inline(never)]
    fn unpack_boxed<'m>(&'m self, position: Word, model: &'m AnyModel) -> Value<'m> {
        match self.pair_at(position) {
            (FAR_REFERENCE, id) => Value::reference(model, id),
            (codec, word) => self.unpack(word, codec, model),
        }
    }
}

impl Elements for Packed {
    fn len(&self, part: u32) -> usize {
        self.heap[part as usize + 1] as usize
    }

    fn element<'m>(&'m self, part: u32, position: usize, model: &'m AnyModel) -> Value<'m> {
        let codec = self.heap[part as usize];
        let is_wide = self.packing.codecs[codec as usize].is_wide;
        let at = part as usize + 2 + (position << usize::from(is_wide));
        self.unpack(load(&self.heap, at, is_wide), codec, model)
    }

    fn append_ids(&self, part: u32, ids: &mut Vec<u64>) -> bool {
        let form = &self.packing.codecs[self.heap[part as usize] as usize].form;
        if !matches!(form, Form::Reference | Form::Select(_)) {
            return false;
        }
        let words = self.heap[part as usize + 2..][..self.len(part)].iter().map(|&it| it.into());
        let are_references = words.clone().all(|word: Word| word < BOXED);
        if are_references {
            ids.extend(words);
        }
        are_references
    }
}

impl Column for Packed {
    fn value<'m>(&'m self, row: usize, slot: usize, model: &'m AnyModel) -> Value<'m> {
        let Some((offset, place)) = self.layout.slots[slot] else { return Value::UNSET };
        let word = load(&self.cells, row * self.layout.cells + offset as usize, place.is_wide);
        self.unpack(word, place.codec, model)
    }

    fn push(&mut self, fields: &mut Fields<'_, '_>) {
        self.before_last = (self.heap.len(), self.text.len(), self.params.len());
        for (slot, &stored) in self.layout.slots.iter().enumerate() {
            let Some((_, place)) = stored else { continue };
            let word = fields.advance(slot).and_then(|source| match source {
                Source::Lexer(lexer) => self.read(lexer, place),
                Source::Values(values, model, _) => self.copy(&values[slot], place, model),
            });
            if word.is_none() {
                fields.fail(slot);
            }
            append(&mut self.cells, word.unwrap_or(UNSET), place.is_wide);
        }
    }

    fn pop(&mut self) {
        self.cells.truncate(self.cells.len() - self.layout.cells);
        self.heap.truncate(self.before_last.0);
        self.text.truncate(self.before_last.1);
        self.params.truncate(self.before_last.2);
        self.pending.clear();
    }

    fn has_links(&self) -> bool {
        false
    }

    fn link(&mut self, _: Range<usize>, _: &Linker<'_>) {}

    fn set_capacity(&mut self, rows: usize) {
        super::column::set_capacity(&mut self.cells, rows * self.layout.cells);
        self.heap.shrink_to_fit();
        self.text.shrink_to_fit();
        self.pending = Vec::new();
    }
}
