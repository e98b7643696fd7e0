//! The text that a model was read from, for writing it back with only the changes.

use std::sync::Arc;

use encoding_rs::Encoding;

use crate::report::Position;

/// Whether a write should follow the layout of the file that was read.
#[derive(Default, Clone)]
pub(crate) enum Layout {
    #[default]
    Free,
    /// It should, but the file was not Part 21.
    Unavailable,
    Kept(Arc<Original>),
    /// It need not, but until the model changes this strict text saves the writer its work.
    Strict(Arc<Vec<u8>>),
}

/// A Part 21 file as it was read.
pub(crate) struct Original {
    /// All of it, once unzipped.
    pub bytes: Vec<u8>,
    pub charset: Charset,
    /// The id of each instance and where it starts, in order.
    pub records: Vec<(u64, Position)>,
}

/// How a file's bytes became the text that was parsed, to which positions refer.
#[derive(Clone, Copy)]
pub(crate) struct Charset {
    /// The length of the byte order mark.
    pub mark: usize,
    /// `None` if the bytes were parsed as they are.
    pub encoding: Option<&'static Encoding>,
}
