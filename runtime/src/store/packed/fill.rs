//! Packs values from tokens, or from other values. Each step gives `None` if the value does not fit.

use super::packing::{CodecId, Form, Place};
use super::{BOXED, Cell, FAR_REFERENCE, Packed, SIGN_BIT, UNSET, Word, append};
use crate::data::{Logical, Number};
use crate::notation::{Lexer, Param};
use crate::schema::{Type, TypeId};
use crate::store::{AnyModel, Value};

fn joined(high: usize, low: usize) -> Option<Word> {
    Some(Word::from(u32::try_from(high).ok()?) << 32 | Word::from(u32::try_from(low).ok()?))
}

fn integer(value: i64) -> Option<Word> {
    Some(value as Word ^ SIGN_BIT).filter(|&word| word != UNSET)
}

fn logical(value: Logical) -> Word {
    value as Word
}

/// A position, if it fits a cell and, with [`BOXED`] added, is not taken for `$`.
fn position(at: usize) -> Option<Word> {
    Some(at as Word).filter(|&at| at < BOXED - 1)
}

impl Packed {
    /// The place for the value after a select's keyword, if the select holds that type.
    fn held_place(&self, held: &[TypeId], ty: TypeId) -> Option<Place> {
        held.binary_search(&ty).ok()?;
        Some(self.packing.place(ty.position() as CodecId, false))
    }

    #[inline(always)]
    pub(super) fn read(&mut self, lexer: &mut Lexer<'_>, place: Place) -> Option<Word> {
        if place.is_optional && lexer.eat(b'$') {
            return Some(UNSET);
        }
        match &self.packing.codecs[place.codec as usize].form {
            Form::Reference => self.reference(lexer.reference()?),
            Form::Real => lexer.real().map(f64::to_bits),
            other => self.read_other(lexer, other),
        }
    }

    #[inline(never)]
    fn read_other(&mut self, lexer: &mut Lexer<'_>, form: &Form) -> Option<Word> {
        match form {
            Form::Reference | Form::Real => None,
            Form::Integer => integer(lexer.integer()?),
            Form::Number => self.number(lexer.number()?),
            Form::Boolean => Some(logical(lexer.boolean()?.into())),
            Form::Logical => lexer.logical().map(logical),
            Form::String => self.string(&lexer.borrowed_string()?),
            Form::Binary => self.param(Param::Binary(lexer.binary()?.into())),
            Form::Generic => self.param(lexer.sound_param()?),
            Form::Item(enumeration) => lexer.item_among(enumeration).map(|at| at as Word),
            Form::Select(_) if lexer.is_at_reference() => self.reference(lexer.reference()?),
            Form::Select(held) => {
                let place = self.held_place(held, lexer.open_typed()?)?;
                let word = lexer.nested(|lexer| self.read(lexer, place))?;
                lexer.eat(b')').then(|| self.boxed(place.codec, word))?
            }
            &Form::Aggregate(_, place) => lexer.nested(|lexer| {
                let (first, mut more) = (self.pending.len(), lexer.open_list()?);
                while more {
                    let word = self.read(lexer, place)?;
                    append(&mut self.pending, word, place.is_wide);
                    more = lexer.next_in_list()?;
                }
                self.aggregate(place, first)
            }),
        }
    }

    pub(super) fn copy(
        &mut self,
        value: &Value<'_>,
        place: Place,
        model: &AnyModel,
    ) -> Option<Word> {
        if !value.exists() {
            return place.is_optional.then_some(UNSET);
        }
        match &self.packing.codecs[place.codec as usize].form {
            Form::Reference => self.reference(value.as_id()?),
            Form::Real => value.as_f64().filter(|real| real.is_finite()).map(f64::to_bits),
            Form::Integer => integer(value.as_i64()?),
            Form::Number => self.number(value.as_number()?),
            Form::Boolean => Some(logical(value.as_bool()?.into())),
            Form::Logical => value.as_logical().map(logical),
            Form::String => self.string(value.as_str()?),
            Form::Binary => self.param(Param::Binary(value.as_binary()?.clone().into())),
            Form::Generic => self.param(Param::from_value(value, &Type::Generic, model)),
            Form::Item(enumeration) => {
                let item = value.as_item()?;
                enumeration.items().iter().position(|&known| known == item).map(|at| at as Word)
            }
            Form::Select(held) => {
                let Some(tag) = value.tag else { return self.reference(value.as_id()?) };
                let place = self.held_place(held, tag.id)?;
                let word = self.copy(value, place, model)?;
                self.boxed(place.codec, word)
            }
            &Form::Aggregate(_, place) => {
                let first = self.pending.len();
                for at in 0..value.element_count()? {
                    let word = self.copy(&value.element(at), place, model)?;
                    append(&mut self.pending, word, place.is_wide);
                }
                self.aggregate(place, first)
            }
        }
    }

    #[inline]
    fn reference(&mut self, id: u64) -> Option<Word> {
        if id < BOXED { Some(id) } else { self.boxed(FAR_REFERENCE, id) }
    }

    #[inline(never)]
    fn boxed(&mut self, codec: CodecId, word: Word) -> Option<Word> {
        Some(self.pair(codec, word)? + BOXED)
    }

    fn pair(&mut self, first: Cell, second: Word) -> Option<Word> {
        let start = position(self.heap.len())?;
        self.heap.push(first);
        append(&mut self.heap, second, true);
        Some(start)
    }

    fn number(&mut self, number: Number) -> Option<Word> {
        match number {
            Number::Integer(value) => self.pair(0, value as Word),
            Number::Real(value) => self.pair(1, value.to_bits()),
        }
    }

    fn string(&mut self, text: &str) -> Option<Word> {
        let word = joined(self.text.len(), text.len()).filter(|&word| word != UNSET)?;
        self.text.push_str(text);
        Some(word)
    }

    fn param(&mut self, param: Param) -> Option<Word> {
        self.params.push(param);
        position(self.params.len() - 1)
    }

    /// Makes an aggregate of the pending cells from `first` on.
    #[inline]
    fn aggregate(&mut self, element: Place, first: usize) -> Option<Word> {
        let (start, cells) = (position(self.heap.len())?, &self.pending[first..]);
        let length = Cell::try_from(cells.len() >> usize::from(element.is_wide)).ok()?;
        self.heap.extend([element.codec, length]);
        self.heap.extend_from_slice(cells);
        self.pending.truncate(first);
        Some(start)
    }
}
