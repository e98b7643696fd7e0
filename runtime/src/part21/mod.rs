//! ISO 10303-21 text.
//!
//! A record is read straight into its struct. Only one that does not fit is read a second time,
//! into loose values, by the tolerant parser in [`record`].

mod block;
#[cfg(any(feature = "json", feature = "xml"))]
mod fragment;
mod header;
mod lexer;
mod number;
mod reader;
mod record;
mod remarks;
mod scan;
mod string;
mod window;
mod writer;

#[cfg(any(feature = "json", feature = "xml"))]
pub(crate) use fragment::{decode, is_keyword, read_record};
#[cfg(feature = "json")]
pub(crate) use fragment::{is_header_record, is_stray};
pub use lexer::Lexer;
pub(crate) use reader::read;
pub(crate) use remarks::{Position, Remarks, Slip};
pub(crate) use writer::{Listed, RealLiteral, write, write_record};
