//! Pieces of Part 21 that other formats carry as text.

use std::sync::Arc;

use super::Lexer;
use super::block::{Section, Storage, read_block};
use crate::model::{Loose, Rows};
use crate::schema::{Schema, Shape, ShapeCache};

/// The instances in a few lines of a DATA section; `None` if they do anything to the section.
pub(crate) fn read_alone(
    schema: &'static Schema,
    shapes: &ShapeCache,
    text: &str,
) -> Option<Vec<(Arc<Shape>, Loose)>> {
    // What follows a record is what ends one that is not closed.
    let text = format!("{text}\nENDSEC;");
    let block = read_block(schema, shapes, text.as_bytes(), Storage::Loose, true).ok()?;
    if block.section != Some(Section::Closed) || block.length != text.len() {
        return None;
    }
    let instances = block.tables.into_iter().flat_map(|table| {
        let rows = if let Rows::Loose(rows) = table.rows { rows } else { Vec::new() };
        rows.into_iter().map(move |row| (Arc::clone(&table.shape), row))
    });
    Some(instances.collect())
}

/// Whether the text is one record, without its `;`.
#[cfg(feature = "json")]
pub(crate) fn is_header_record(text: &str) -> bool {
    let text = format!("{text};");
    let mut lexer = Lexer::new(text.as_bytes(), None);
    lexer.strict_record(&mut super::record::Record::default()).is_ok() && lexer.is_at_end()
}

/// Whether the text can be written as the name of an entity or a type.
pub(crate) fn is_keyword(text: &str) -> bool {
    Lexer::new(text.as_bytes(), None).keyword() == Some(text)
}
