//! Tables of instances that share a shape.

mod structs;

use std::any::Any;
use std::ops::Range;
use std::sync::Arc;

use self::structs::NewColumn;
use super::packed::{Packed, Packing};
use super::{AnyModel, Entity, Field, FieldSource, Untyped, Value};
use crate::notation::Lexer;
use crate::schema::opaque::{Above, Storage};
use crate::schema::{EntityType, Schema, Shape, TypeId};

impl Storage for Above {
    type NewColumn = NewColumn;
    type Packing = Packing;
}

#[doc(hidden)]
impl EntityType {
    /// An entity whose instances are kept as structs.
    pub const fn concrete<T: Entity>(name: &'static str) -> Self {
        Self { new_column: Some(NewColumn::for_structs::<T>()), ..Self::new(T::ID, name) }
    }

    /// An entity of a loaded schema, whose instances are kept as packed rows.
    pub fn packed(id: TypeId, name: &'static str) -> Self {
        Self {
            new_column: Some(NewColumn::Of(|shape| Box::new(Packed::new(shape)))),
            ..Self::new(id, name)
        }
    }
}

#[doc(hidden)]
impl Schema {
    /// The last step in loading a schema: the tables that reading any of its models needs.
    pub fn prepare(&'static self) -> &'static Self {
        self.prepare_index();
        Packing::of(self);
        self
    }
}

pub(crate) struct Table {
    pub shape: Arc<Shape>,
    /// For each row, the position of its entry in the model.
    pub members: Vec<u32>,
    pub rows: Rows,
}

pub(crate) enum Rows {
    Typed(Box<dyn Column>),
    Untyped(Vec<Untyped>),
}

impl Default for Rows {
    fn default() -> Self {
        Self::Untyped(Vec::new())
    }
}

impl Table {
    pub fn untyped(shape: Arc<Shape>) -> Self {
        Self { shape, members: Vec::new(), rows: Rows::default() }
    }

    /// A table for sound instances, if the shape is that of an entity that can have some.
    pub fn typed(shape: &Arc<Shape>) -> Option<Self> {
        let new_column = shape.schema.entity(shape.regular_entity()?)?.new_column?;
        Some(Self {
            shape: Arc::clone(shape),
            members: Vec::new(),
            rows: Rows::Typed(new_column.make(shape)),
        })
    }

    #[inline]
    pub fn is_typed(&self) -> bool {
        matches!(self.rows, Rows::Typed(_))
    }

    /// Makes room for so many rows in an empty table, or gives back the room beyond them.
    pub fn set_capacity(&mut self, rows: usize) {
        set_capacity(&mut self.members, rows);
        match &mut self.rows {
            Rows::Typed(column) => column.set_capacity(rows),
            Rows::Untyped(untyped) => set_capacity(untyped, rows),
        }
    }
}

#[inline]
pub(super) fn set_capacity<T>(rows: &mut Vec<T>, capacity: usize) {
    if rows.is_empty() {
        *rows = Vec::with_capacity(capacity);
    } else {
        rows.shrink_to(capacity);
    }
}

/// One entity's sound instances: its structs, or packed rows.
pub(crate) trait Column: Any + Send + Sync {
    fn value<'m>(&'m self, row: usize, slot: usize, model: &'m AnyModel) -> Value<'m>;

    /// Adds a row, which holds placeholders if `fields` has failed.
    fn push(&mut self, fields: &mut Fields<'_, '_>);

    /// Takes back the row that was just added.
    fn pop(&mut self);

    fn has_links(&self) -> bool;

    fn link(&mut self, rows: Range<usize>, linker: &Linker<'_>);

    fn set_capacity(&mut self, rows: usize);
}

/// Where a struct's fields come from while it is built.
///
/// A field that does not fit gets a placeholder and marks the whole as failed, which keeps early
/// returns, and the code that drops half-built structs, out of every entity.
pub struct Fields<'a, 'i> {
    source: Source<'a, 'i>,
    next_slot: usize,
    failed: Option<usize>,
}

pub(super) enum Source<'a, 'i> {
    Lexer(&'a mut Lexer<'i>),
    /// By slot, with whether an optional field may be left unset where its value does not fit.
    Values(&'a [Value<'a>], &'a AnyModel, bool),
}

impl<'a, 'i> Fields<'a, 'i> {
    /// From a lexer that is just after a record's opening parenthesis.
    #[inline]
    pub(crate) fn read(lexer: &'a mut Lexer<'i>) -> Self {
        Self { source: Source::Lexer(lexer), next_slot: 0, failed: None }
    }

    pub(crate) fn copy(values: &'a [Value<'a>], model: &'a AnyModel, is_lenient: bool) -> Self {
        Self { source: Source::Values(values, model, is_lenient), next_slot: 0, failed: None }
    }

    /// The first slot that did not fit.
    pub(crate) fn failed(&self) -> Option<usize> {
        self.failed
    }

    pub(super) fn fail(&mut self, slot: usize) {
        self.failed.get_or_insert(slot);
    }

    /// Moves to the start of a slot's value.
    #[inline]
    pub(super) fn advance(&mut self, slot: usize) -> Option<&mut Source<'a, 'i>> {
        let is_there = self.failed.is_none()
            && self.skip_derived(slot)
            && match &mut self.source {
                Source::Lexer(lexer) => slot == 0 || lexer.eat(b','),
                Source::Values(..) => true,
            };
        self.next_slot = slot + 1;
        is_there.then_some(&mut self.source)
    }

    #[inline]
    fn skip_derived(&mut self, up_to: usize) -> bool {
        match &mut self.source {
            Source::Lexer(lexer) if self.next_slot < up_to => lexer.derived(self.next_slot..up_to),
            _ => true,
        }
    }

    /// Whether all of a record's `slots` fitted.
    #[inline]
    pub(crate) fn finish(mut self, slots: usize) -> bool {
        self.failed.is_none() && self.skip_derived(slots)
    }
}

impl FieldSource for Fields<'_, '_> {
    #[inline(never)]
    fn take<T: Field>(&mut self, slot: usize) -> T {
        let field = match self.advance(slot) {
            Some(Source::Lexer(lexer)) => T::read(lexer),
            Some(&mut Source::Values(values, model, is_lenient)) => {
                match T::from_value(&values[slot], model) {
                    None if is_lenient => T::from_value(&Value::UNSET, model),
                    field => field,
                }
            }
            None => None,
        };
        match field {
            Some(field) => field,
            None => {
                self.fail(slot);
                T::placeholder()
            }
        }
    }
}

/// Tells a select what its reference leads to.
pub struct Linker<'m>(&'m AnyModel);

impl<'m> Linker<'m> {
    pub(super) fn new(model: &'m AnyModel) -> Self {
        Self(model)
    }

    pub(crate) fn shape_of(&self, id: u64) -> Option<&'m Shape> {
        self.0.shape_of(id)
    }
}
