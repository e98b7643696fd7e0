//! The notation of ISO 10303-21 for values and single records: reading it and printing it.
//!
//! It lies below the store, since structs are filled straight from its tokens and instances display
//! in it. It knows nothing of files, sections or models.

mod lexer;
mod number;
mod param;
mod print;
mod record;
mod scan;
mod short_names;
mod string;
mod types;

pub use lexer::Lexer;
pub(crate) use lexer::{MAX_ID, MAX_NESTING, Mark};
pub(crate) use param::Param;
pub(crate) use print::{Listed, Quoted, RealLiteral, is_in_order, write_attribute, write_record};
pub(crate) use record::{Record, Stop, closing, starts_instance, starts_line_of_its_own};
pub(crate) use short_names::ShortNames;
pub(crate) use types::{EXACT_INTEGERS, is_written_as_real};
