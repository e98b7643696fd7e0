//! The columns that hold generated structs.
//!
//! A `Vec<T>` is the fastest, but brings some twenty functions for each entity, and compiling those
//! is a third of a debug build of large bindings. So a debug build boxes all but small structs, which
//! are the numerous ones.

use std::any::Any;
use std::ops::Range;

use super::{Column, Fields, Linker, Rows, Table};
use crate::schema::Shape;
use crate::store::{AnyModel, Entity, Value};

/// Makes an empty column for an entity's instances.
#[derive(Debug, Clone, Copy)]
pub(crate) enum NewColumn {
    Of(fn(&Shape) -> Box<dyn Column>),
    Boxes(NewBox),
}

type NewBox = fn(&mut Fields<'_, '_>) -> Box<dyn Struct>;

impl NewColumn {
    pub(super) const fn for_structs<T: Entity>() -> Self {
        if cfg!(debug_assertions) && size_of::<T>() > 16 {
            Self::Boxes(new_box::<T>)
        } else {
            Self::Of(new_vec::<T>)
        }
    }

    pub(super) fn make(self, shape: &Shape) -> Box<dyn Column> {
        match self {
            Self::Of(make) => make(shape),
            Self::Boxes(new_box) => Box::new(Boxes { rows: Vec::new(), new_box }),
        }
    }
}

impl Table {
    /// The struct in a row, if the table holds those of `T`.
    #[inline]
    pub fn struct_at<T: Entity>(&self, row: u32) -> Option<&T> {
        let Rows::Typed(column) = &self.rows else { return None };
        let column: &dyn Any = &**column;
        match column.downcast_ref::<Vec<T>>() {
            Some(rows) => rows.get(row as usize),
            None => (&**column.downcast_ref::<Boxes>()?.rows.get(row as usize)? as &dyn Any)
                .downcast_ref(),
        }
    }

    pub fn struct_at_mut<T: Entity>(&mut self, row: u32) -> Option<&mut T> {
        let column = self.column_mut()?;
        if column.is::<Vec<T>>() {
            return column.downcast_mut::<Vec<T>>()?.get_mut(row as usize);
        }
        (&mut **column.downcast_mut::<Boxes>()?.rows.get_mut(row as usize)? as &mut dyn Any)
            .downcast_mut()
    }

    /// Adds a row to a table for the structs of `T`.
    pub fn push_struct<T: Entity>(&mut self, entity: T) {
        let Some(column) = self.column_mut() else { return };
        if let Some(rows) = column.downcast_mut::<Vec<T>>() {
            rows.push(entity);
        } else if let Some(boxes) = column.downcast_mut::<Boxes>() {
            boxes.rows.push(Box::new(entity));
        }
    }

    fn column_mut(&mut self) -> Option<&mut dyn Any> {
        if let Rows::Typed(column) = &mut self.rows { Some(&mut **column) } else { None }
    }
}

fn new_vec<T: Entity>(_: &Shape) -> Box<dyn Column> {
    Box::new(Vec::<T>::new())
}

impl<T: Entity> Column for Vec<T> {
    fn value<'m>(&'m self, row: usize, slot: usize, model: &'m AnyModel) -> Value<'m> {
        self.as_slice()[row].visit(slot, model)
    }

    fn push(&mut self, fields: &mut Fields<'_, '_>) {
        self.push(T::build(fields));
    }

    fn pop(&mut self) {
        self.truncate(self.len() - 1);
    }

    fn has_links(&self) -> bool {
        T::HAS_LINKS
    }

    fn link(&mut self, rows: Range<usize>, linker: &Linker<'_>) {
        if T::HAS_LINKS {
            for row in rows {
                self.as_mut_slice()[row].link(linker);
            }
        }
    }

    fn set_capacity(&mut self, rows: usize) {
        super::set_capacity(self, rows);
    }
}

/// A struct of any entity.
pub(crate) trait Struct: Any + Send + Sync {
    fn value<'m>(&'m self, slot: usize, model: &'m AnyModel) -> Value<'m>;

    fn link_selects(&mut self, linker: &Linker<'_>);
}

impl<T: Entity> Struct for T {
    fn value<'m>(&'m self, slot: usize, model: &'m AnyModel) -> Value<'m> {
        self.visit(slot, model)
    }

    fn link_selects(&mut self, linker: &Linker<'_>) {
        if T::HAS_LINKS {
            self.link(linker);
        }
    }
}

fn new_box<T: Entity>(fields: &mut Fields<'_, '_>) -> Box<dyn Struct> {
    Box::new(T::build(fields))
}

struct Boxes {
    rows: Vec<Box<dyn Struct>>,
    new_box: NewBox,
}

impl Column for Boxes {
    fn value<'m>(&'m self, row: usize, slot: usize, model: &'m AnyModel) -> Value<'m> {
        self.rows[row].value(slot, model)
    }

    fn push(&mut self, fields: &mut Fields<'_, '_>) {
        self.rows.push((self.new_box)(fields));
    }

    fn pop(&mut self) {
        self.rows.pop();
    }

    fn has_links(&self) -> bool {
        true
    }

    fn link(&mut self, rows: Range<usize>, linker: &Linker<'_>) {
        self.rows[rows].iter_mut().for_each(|row| row.link_selects(linker));
    }

    fn set_capacity(&mut self, rows: usize) {
        super::set_capacity(&mut self.rows, rows);
    }
}
