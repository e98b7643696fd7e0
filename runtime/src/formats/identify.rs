//! Says what a file is, where it is no model.

use crate::Error;
use crate::report::Position;

/// What a file that starts so is, if it is something that gets mistaken for a model.
pub(crate) fn identify(head: &[u8]) -> Option<&'static str> {
    const STARTS: [(&[u8], &str); 11] = [
        (b"<!doctype html", HTML),
        (b"<html", HTML),
        (b"version https://git-lfs", "a Git LFS pointer, not the file that it stands for"),
        (b"%pdf-", "a PDF document"),
        (b"gltf", "a glTF scene"),
        (b"ac10", "a DWG drawing"),
        (b"schema ", "an EXPRESS schema"),
        (b"7z\xbc\xaf", "a 7z archive, which must be unpacked first"),
        (b"rar!", "a RAR archive, which must be unpacked first"),
        (b"\xd0\xcf\x11\xe0", "a compound file, as Revit and other programs save"),
        (b"\0\0\0\0\0\0\0\0", "blank: it starts with zero bytes"),
    ];
    const HTML: &str = "an HTML page, as a failed download leaves one";
    let head = head.trim_ascii_start().to_ascii_lowercase();
    let has = |word: &str| memchr::memmem::find(&head, word.as_bytes()).is_some();
    // After the root's tag, the same words are a model's own text.
    let opens_as_html = || {
        let mut tags = head.split(|&byte| byte == b'<').skip(1);
        let first = tags.find(|tag| !tag.starts_with(b"?") && !tag.starts_with(b"!--"));
        first.is_some_and(|tag| tag.starts_with(b"!doctype html"))
    };
    match STARTS.iter().find(|(start, _)| head.starts_with(start)) {
        Some((_, what)) => Some(what),
        None if head.starts_with(b"<?xml") && opens_as_html() => Some(HTML),
        None => (head.starts_with(b"solid") && has("facet normal")).then_some("an STL mesh"),
    }
}

/// Whether a line is the one with which a version control system opens a conflict.
pub(crate) fn opens_conflict(line: &[u8]) -> bool {
    line.starts_with(b"<<<<<<< ")
}

pub(crate) fn conflict_at(position: Position) -> Error {
    Error::unreadable_at(position.line, "the file has the markers of an unresolved merge conflict")
}

/// The first conflict in a text that could not be read.
pub(crate) fn conflict_in(text: &[u8]) -> Option<Error> {
    let mut starts = std::iter::once(0).chain(memchr::memchr_iter(b'\n', text).map(|at| at + 1));
    let start = starts.find(|&start| opens_conflict(&text[start..]))?;
    Some(conflict_at(Position::past(&text[..start]).after(Position::START)))
}
