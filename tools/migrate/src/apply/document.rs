//! A model as the runtime writes it in Part 21, with the place of each record in that text.
//!
//! What lies between records is copied, so anchors, sections and stray text need no handling here.

use std::borrow::Cow;
use std::ops::Range;

use expressgen_runtime::schema::{Edition, Schema};
use expressgen_runtime::{AnyInstance, AnyModel};
use foldhash::{HashSet, HashSetExt};
use memchr::memmem;

use crate::plan::Shape;
use crate::record::{self, Param};

const END: &[u8] = b"\nEND-ISO-10303-21;\n";

pub struct Record<'t> {
    pub instance: AnyInstance<'t>,
    /// From its `#` to the end of its last line. It is empty if the record's end cannot be told.
    pub span: Range<usize>,
    /// What stands between `=` and `;`, in strict form.
    text: Cow<'t, str>,
}

/// The record of each instance, in the order of the text.
pub fn records<'t>(model: &'t AnyModel, text: &'t [u8]) -> Vec<Record<'t>> {
    let (mut starts, mut seen) =
        (Vec::with_capacity(model.len()), HashSet::with_capacity(model.len()));
    let start = memmem::find(text, b"\nDATA").map_or(text.len(), |it| it + 1);
    let mut position = start;
    for end in memchr::memchr_iter(b'\n', &text[start..]) {
        let line = &text[position..=start + end];
        if let [b'#', rest @ ..] = line
            && let Some((id, [b'=', ..])) = number(rest)
            && let Some(instance) = model.instance(id)
            && seen.insert(id)
        {
            starts.push((instance, position, line));
        }
        position += line.len();
    }
    let limits = starts.iter().skip(1).map(|it| it.1).chain([text.len()]);
    let record = |(&(instance, start, line), limit): (&(AnyInstance<'t>, usize, &'t [u8]), _)| {
        let strict = str::from_utf8(line).ok().filter(|_| !instance.is_damaged());
        match strict.and_then(|it| it.strip_suffix(";\n")?.split_once('=')) {
            Some((_, body)) => {
                Record { instance, span: start..start + line.len(), text: body.into() }
            }
            // It was written as it came, in any layout.
            None => {
                let length = statement_length(&text[start..limit]).unwrap_or(0);
                let shown = instance.to_string();
                let body = shown.split_once('=').filter(|_| length > 0).unwrap_or_default().1;
                Record { instance, span: start..start + length, text: body.to_owned().into() }
            }
        }
    };
    starts.iter().zip(limits).map(record).collect()
}

impl Record<'_> {
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn is_complex(&self) -> bool {
        self.text.starts_with('(')
    }

    /// Its values in the order of the shape's slots; `None` unless there is one for each.
    pub fn values(&self, shape: &Shape) -> Option<Vec<Param<'_>>> {
        let mut parts = record::parse(&self.text)?;
        if !self.is_complex() {
            return parts.pop().map(|it| it.1).filter(|it| it.len() == shape.slots.len());
        }
        let mut values = Vec::new();
        for entity in &shape.entities {
            let count = shape.slots.iter().filter(|it| it.owner.id() == entity.id()).count();
            let part = parts.iter().position(|it| it.0.eq_ignore_ascii_case(entity.name()));
            let own = part.map(|it| parts.swap_remove(it).1).unwrap_or_default();
            (own.len() == count).then(|| values.extend(own))?;
        }
        parts.is_empty().then_some(values)
    }
}

/// Up to the first line that ends in a `;` outside strings.
fn statement_length(text: &[u8]) -> Option<usize> {
    let (mut length, mut apostrophes) = (0, 0);
    for line in text.split_inclusive(|&byte| byte == b'\n').take_while(|it| it != b"ENDSEC;\n") {
        length += line.len();
        apostrophes += line.iter().filter(|&&byte| byte == b'\'').count();
        if line.ends_with(b";\n") && apostrophes % 2 == 0 {
            return Some(length);
        }
    }
    None
}

/// Copies text between records, with the new schema's name in place of the old one's.
pub fn copy_renaming(between: &[u8], model: &AnyModel, new: &Schema, out: &mut Vec<u8>) {
    if between.is_empty() || std::ptr::eq(model.schema(), new) {
        return out.extend(between);
    }
    let is_own = |name: &str| match model.schema().edition_of(name) {
        Some(edition) => edition <= Edition::Variant,
        // With none of its own among them, the model was read as if all were.
        None => model.header().schemas.iter().all(|it| model.schema().edition_of(it).is_none()),
    };
    let rename = |line: &[u8]| {
        let line = str::from_utf8(line).ok()?.strip_suffix(";\n")?;
        let (keyword, mut values) = record::parse(line)?.pop()?;
        let ("FILE_SCHEMA" | "DATA", Some(Param::List(names))) = (keyword, values.last_mut())
        else {
            return None;
        };
        for name in names.iter_mut().filter(|it| matches!(it, Param::String(it) if is_own(it))) {
            *name = Param::String(new.file_name().to_ascii_uppercase().into());
        }
        names.dedup();
        Some(format!("{keyword}{};\n", record::Listed(values.iter())))
    };
    for line in between.split_inclusive(|&byte| byte == b'\n') {
        out.extend(rename(line).as_ref().map_or(line, |it| it.as_bytes()));
    }
}

/// Where the signatures start, if there are any.
pub fn signatures(text: &[u8]) -> Option<usize> {
    let end = memmem::rfind(text, END)? + END.len();
    (end < text.len()).then_some(end)
}

/// Ids for new instances. None is mentioned anywhere, so a dangling reference stays one.
pub fn fresh_ids<'t>(model: &AnyModel, text: &'t [u8]) -> impl Iterator<Item = u64> + use<'t> {
    let last = model.instances().map(|it| it.id()).max().unwrap_or(0);
    let numbers = memchr::memchr_iter(b'#', text).filter_map(|at| Some(number(&text[at + 1..])?.0));
    let mentioned: HashSet<_> = numbers.filter(|&id| id > last).collect();
    (last + 1..).filter(move |id| !mentioned.contains(id))
}

/// The number that the text starts with, and the rest.
pub fn number(text: &[u8]) -> Option<(u64, &[u8])> {
    let (digits, rest) = text.split_at(text.iter().take_while(|it| it.is_ascii_digit()).count());
    let append = |sum: u64, digit: &u8| sum.checked_mul(10)?.checked_add((digit - b'0').into());
    Some((digits.iter().try_fold(0, append).filter(|_| !digits.is_empty())?, rest))
}
