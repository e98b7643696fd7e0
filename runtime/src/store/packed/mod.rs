//! The sound instances of one entity of a loaded schema, which has no structs: a word for each slot.
//!
//! A value that does not fit its word is left to the untyped rows, as one that fits no struct is.

mod fill;
mod packing;

use std::ops::Range;

pub(crate) use packing::Packing;
use packing::{CodecId, Form, Place};

use super::column::Source;
use super::{AnyModel, Column, Data, Elements, Fields, Linker, Stored, Value};
use crate::data::Logical;
use crate::notation::Param;
use crate::schema::Shape;

/// A packed value. What it means depends on the [`Form`] of its place.
///
/// A number, logical, item or reference is the word itself. A string is its start in the text and
/// its length, in a half each. The other forms are positions: in the heap, or in the params.
type Word = u64;

/// `$`. No finite real and no id has these bits, and an integer that would have them is refused.
const UNSET: Word = Word::MAX;
/// Tells a typed value in a select from a reference, and is flipped in an integer.
const HIGH_BIT: Word = 1 << 63;

const LOGICALS: [Logical; 3] = [Logical::False, Logical::Unknown, Logical::True];

fn halves(word: Word) -> (usize, usize) {
    ((word >> 32) as usize, word as u32 as usize)
}

#[derive(Clone)]
pub(super) struct Packed {
    packing: &'static Packing,
    layout: &'static [Option<Place>],
    /// Row after row.
    words: Vec<Word>,
    /// An aggregate is a word with its elements' codec and their number, and then the elements. A
    /// `NUMBER` or typed value is a word that says which it is, and then the value.
    heap: Vec<Word>,
    text: String,
    /// Binaries and generic values.
    params: Vec<Param>,
    /// The elements of the aggregates that are being read, innermost last.
    pending: Vec<Word>,
    /// The lengths of the heap, the text and the params before the last row.
    before_last: (usize, usize, usize),
}

impl Packed {
    pub fn new(shape: &Shape) -> Self {
        let packing = Packing::of(shape.schema);
        Self {
            packing,
            layout: packing.layout(shape),
            words: Vec::new(),
            heap: Vec::new(),
            text: String::new(),
            params: Vec::new(),
            pending: Vec::new(),
            before_last: (0, 0, 0),
        }
    }

    #[inline]
    fn unpack<'m>(&'m self, word: Word, codec: CodecId, model: &'m AnyModel) -> Value<'m> {
        if word == UNSET {
            return Value::UNSET;
        }
        let codec = &self.packing.codecs[codec as usize];
        let data = match &codec.form {
            Form::Reference => Data::Reference(model, word),
            Form::Select(_) if word & HIGH_BIT == 0 => Data::Reference(model, word),
            Form::Real => Data::Real(f64::from_bits(word)),
            Form::Integer => Data::Integer((word ^ HIGH_BIT) as i64),
            Form::Boolean | Form::Logical => Data::Logical(LOGICALS[word as usize]),
            Form::Item(enumeration) => Data::Item(enumeration.items()[word as usize]),
            Form::String => {
                let (start, length) = halves(word);
                Data::Str(&self.text[start..start + length])
            }
            &Form::Aggregate(kind, _) => {
                Data::Stored(Stored { elements: self, part: word as u32, kind, model })
            }
            Form::Number => match self.heap[word as usize..] {
                [0, integer, ..] => Data::Integer(integer as i64),
                _ => Data::Real(f64::from_bits(self.heap[word as usize + 1])),
            },
            Form::Binary => self.params[word as usize].to_value(model).data,
            Form::Generic => return self.params[word as usize].to_value(model),
            Form::Select(_) => return self.unpack_typed((word ^ HIGH_BIT) as usize, model),
        };
        Value { data, tag: codec.tag }
    }

    #[inline(never)]
    fn unpack_typed<'m>(&'m self, at: usize, model: &'m AnyModel) -> Value<'m> {
        self.unpack(self.heap[at + 1], self.heap[at] as CodecId, model)
    }

    /// The codec and the words of an aggregate's elements.
    #[inline]
    fn elements(&self, part: u32) -> (CodecId, &[Word]) {
        let (codec, length) = halves(self.heap[part as usize]);
        (codec as CodecId, &self.heap[part as usize + 1..][..length])
    }
}

impl Elements for Packed {
    fn len(&self, part: u32) -> usize {
        halves(self.heap[part as usize]).1
    }

    fn element<'m>(&'m self, part: u32, position: usize, model: &'m AnyModel) -> Value<'m> {
        let (codec, words) = self.elements(part);
        self.unpack(words[position], codec, model)
    }

    fn append_ids(&self, part: u32, ids: &mut Vec<u64>) -> bool {
        let (codec, words) = self.elements(part);
        let may_refer =
            matches!(self.packing.codecs[codec as usize].form, Form::Reference | Form::Select(_));
        let are_references = may_refer && words.iter().all(|word| word & HIGH_BIT == 0);
        if are_references {
            ids.extend_from_slice(words);
        }
        are_references
    }
}

impl Column for Packed {
    fn value<'m>(&'m self, row: usize, slot: usize, model: &'m AnyModel) -> Value<'m> {
        let word = self.words[row * self.layout.len() + slot];
        self.layout[slot].map_or(Value::UNSET, |place| self.unpack(word, place.codec, model))
    }

    fn push(&mut self, fields: &mut Fields<'_, '_>) {
        self.before_last = (self.heap.len(), self.text.len(), self.params.len());
        for (slot, &place) in self.layout.iter().enumerate() {
            let word = place.map_or(Some(UNSET), |place| match fields.advance(slot)? {
                Source::Lexer(lexer) => self.read(lexer, place),
                Source::Values(values, model, _) => self.copy(&values[slot], place, model),
            });
            if word.is_none() {
                fields.fail(slot);
            }
            self.words.push(word.unwrap_or(UNSET));
        }
    }

    fn pop(&mut self) {
        self.words.truncate(self.words.len() - self.layout.len());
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
        super::column::set_capacity(&mut self.words, rows * self.layout.len());
        self.heap.shrink_to_fit();
        self.text.shrink_to_fit();
        self.pending = Vec::new();
    }
}
