//! ISO 10303-21 text.
//!
//! A record is read straight into its struct. Only one that does not fit is read a second time,
//! into untyped values, by the tolerant parser.

mod block;
#[cfg_attr(
    not(any(feature = "json", feature = "xml")),
    allow(dead_code, reason = "mostly for those")
)]
mod fragment;
mod header;
mod layout;
mod reader;
mod sections;
mod structure;
mod window;
mod writer;

#[cfg(feature = "json")]
pub(crate) use fragment::{decode, is_header_record, read_record_outside, stray};
#[cfg(any(feature = "json", feature = "xml"))]
pub(crate) use fragment::{is_keyword, read_record};
pub(crate) use reader::read;
#[cfg(feature = "json")]
pub(crate) use sections::{anchor, external, is_base64};
pub(crate) use writer::write;
