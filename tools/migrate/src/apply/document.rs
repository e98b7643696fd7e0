//! A model as the runtime writes it in Part 21, with the place of each record in that text.
//!
//! What lies between records stays, so anchors, sections and stray text need no handling here.

use std::ops::Range;

use expressgen_runtime::schema::{Edition, Schema};
use expressgen_runtime::{AnyInstance, AnyModel};
use foldhash::{HashMap, HashSet};
use memchr::memmem;

use super::patches::Patches;
use crate::plan::Shape;
use crate::record::{self, Param};

const END: &[u8] = b"\nEND-ISO-10303-21;\n";

pub struct Document<'t> {
    model: &'t AnyModel,
    text: &'t [u8],
    /// The id of each instance with the span of its record, in the order of the text.
    places: Vec<(u64, Range<usize>)>,
    /// The strict form of the records that were written as they came, in any layout.
    irregular: HashMap<u64, String>,
}

#[derive(Clone)]
pub struct Record<'t> {
    pub instance: AnyInstance<'t>,
    /// From its `#` to the end of its last line. It is empty if the record's end cannot be told.
    pub span: Range<usize>,
    /// What stands between `=` and `;`, in strict form.
    pub text: &'t [u8],
}

impl<'t> Document<'t> {
    pub fn new(model: &'t AnyModel, text: &'t [u8]) -> Self {
        let mut places = Vec::with_capacity(model.len());
        // A bit for each id, since text that was written as it came may hold anything.
        let mut seen = HashMap::<u64, u64>::default();
        let mut is_new = |id: u64| {
            let (word, bit) = (seen.entry(id / 64).or_default(), 1 << (id % 64));
            std::mem::replace(word, *word | bit) & bit == 0
        };
        let start = memmem::find(text, b"\nDATA").map_or(text.len(), |it| it + 1);
        let mut position = start;
        for end in memchr::memchr_iter(b'\n', &text[start..]).map(|at| start + at + 1) {
            if let [b'#', rest @ ..] = &text[position..end]
                && let Some((id, [b'=', ..])) = number(rest)
                && model.instance(id).is_some()
                && is_new(id)
            {
                places.push((id, position..end));
            }
            position = end;
        }

        let (mut irregular, mut limit) = (HashMap::default(), text.len());
        for (id, span) in places.iter_mut().rev() {
            let room = &text[span.start..std::mem::replace(&mut limit, span.start)];
            let is_one_line = (room.len() == span.len() && room.ends_with(b";\n"))
                || statement_length(room) == Some(span.len());
            if let Some(instance) = model.instance(*id).filter(|it| !is_one_line || it.is_damaged())
            {
                span.end = span.start + statement_length(room).unwrap_or(0);
                let shown = instance.to_string();
                let body = shown.split_once('=').filter(|_| span.start < span.end);
                irregular.insert(*id, body.unwrap_or_default().1.to_owned());
            }
        }
        Self { model, text, places, irregular }
    }

    /// The record of each instance that is `wanted`, in the order of the text.
    pub fn records(
        &self,
        wanted: impl Fn(AnyInstance<'t>) -> bool,
    ) -> impl Iterator<Item = Record<'_>> {
        self.places.iter().filter_map(move |(id, span)| {
            let instance = self.model.instance(*id).filter(|&it| wanted(it))?;
            let text = match self.irregular.get(id) {
                Some(strict) => strict.as_bytes(),
                None => {
                    let digits = id.checked_ilog10().unwrap_or(0) as usize + 1;
                    self.text.get(span.start + "#=".len() + digits..span.end - ";\n".len())?
                }
            };
            Some(Record { instance, span: span.clone(), text })
        })
    }

    /// Puts the new schema's name in place of the old one's, in text between records.
    #[inline]
    pub fn rename_schema(&self, between: Range<usize>, new: &Schema, patches: &mut Patches) {
        let model = self.model;
        if between.is_empty() || std::ptr::eq(model.schema(), new) {
            return;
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
            for name in names.iter_mut().filter(|it| matches!(it, Param::String(it) if is_own(it)))
            {
                *name = Param::String(new.file_name().to_ascii_uppercase().into());
            }
            names.dedup();
            Some(format!("{keyword}{};\n", record::Listed(values.iter())))
        };
        let mut start = between.start;
        for line in self.text[between].split_inclusive(|&byte| byte == b'\n') {
            if let Some(renamed) = rename(line) {
                patches.replace(self.text, start..start + line.len(), &renamed);
            }
            start += line.len();
        }
    }
}

impl<'t> Record<'t> {
    pub fn is_complex(&self) -> bool {
        self.text.starts_with(b"(")
    }

    /// Its values in the order of the shape's slots; `None` unless there is one for each.
    pub fn values(&self, shape: &Shape) -> Option<Vec<Param<'t>>> {
        let mut parts = record::parse(str::from_utf8(self.text).ok()?)?;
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
#[inline]
pub fn number(text: &[u8]) -> Option<(u64, &[u8])> {
    let (mut sum, mut rest) = (0_u64, text);
    while let [digit @ b'0'..=b'9', after @ ..] = rest {
        (sum, rest) = (sum.checked_mul(10)?.checked_add((digit - b'0').into())?, after);
    }
    (rest.len() < text.len()).then_some((sum, rest))
}
