//! Writes a model as the file that it was read from, with a patch for each change.
//!
//! The reader notes only where records start. Their ends are found here, for the few that changed.

mod patch;

use std::io::Write;
use std::ops::Range;

use patch::{Patch, Text};

use super::fragment::{decode, read_record};
use super::header::{ReadHeader, read_header};
use super::sections;
use super::writer::header_records;
use crate::formats::warnings;
use crate::layout::Original;
use crate::notation::{Lexer, write_record};
use crate::report::{Code, Position};
use crate::schema::ShapeCache;
use crate::{AnyInstance, AnyModel, Error, Finding};

pub(super) fn write(
    model: &AnyModel,
    original: &Original,
    output: &mut dyn Write,
) -> Result<Vec<Finding>, Error> {
    if !model.sections.is_changed {
        output.write_all(&original.bytes)?;
        return Ok(Vec::new());
    }
    let text = Text::of(original);
    let mut patcher = Patcher { model, original, text: &text, patches: Vec::new(), widened: 0 };
    patcher.header()?;
    patcher.old_records()?;
    patcher.new_records()?;
    patcher.signatures();
    text.write_patched(patcher.patches, output)?;
    Ok(warnings::widened(patcher.widened).into_iter().collect())
}

struct Patcher<'a> {
    model: &'a AnyModel,
    original: &'a Original,
    text: &'a Text<'a>,
    patches: Vec<Patch>,
    widened: usize,
}

/// Where an instance stands in the text.
struct Extent {
    /// `#7=`, with the space after it.
    name: Range<usize>,
    /// From there to after the `;`.
    record: Range<usize>,
}

impl Patcher<'_> {
    fn header(&mut self) -> Result<(), Error> {
        let read = read_header(self.text.bytes(), true)?.ok_or_else(lost_place)?;
        let ReadHeader { mut header, records, records_end, .. } = read;
        header.schemas.retain(|name| !name.trim().is_empty());
        let [old, new] =
            [&header, self.model.header()].map(|it| header_records(it, self.model.schema));
        for (rank, new) in new.iter().enumerate().filter(|&(rank, new)| *new != old[rank]) {
            let mut places = records.iter().filter(|it| it.0 == rank).map(|it| it.1.clone());
            if !new.is_empty() {
                let later = records.iter().find(|it| it.0 > rank);
                self.patches.push(match places.next() {
                    Some(first) => self.text.replacement(first, new),
                    None => self.text.insertion(later.map_or(records_end, |it| it.1.start), new),
                });
            }
            places.for_each(|place| self.text.remove(place, &mut self.patches));
        }
        Ok(())
    }

    fn old_records(&mut self) -> Result<(), Error> {
        for &(id, position) in &self.original.records {
            let instance = self.model.instance(id);
            // Every change takes an instance's position from it.
            if instance.is_some_and(|instance| instance.position().is_some()) {
                continue;
            }
            let Extent { name, record } = self.extent(id, position)?;
            let Some(instance) = instance else {
                self.text.remove(name.start..record.end, &mut self.patches);
                continue;
            };
            let (new, widened) = record_of(instance)?;
            if !self.says_the_same(id, position, record.clone(), &new) {
                self.widened += widened;
                self.patches.push(self.text.replacement(record, &[new]));
            }
        }
        Ok(())
    }

    /// Whether a record is well written and has the values of `new`, as after an edit that changed nothing.
    fn says_the_same(&self, id: u64, start: Position, record: Range<usize>, new: &str) -> bool {
        let irregularities = &self.model.read_log.irregularities;
        let next = irregularities.get(irregularities.partition_point(|it| it.1 < start));
        let text = decode(&self.text.bytes()[record]);
        let old = read_record(self.model.schema, &ShapeCache::default(), &text);
        old.is_some_and(|(shape, old)| {
            let mut strict = String::new();
            _ = write_record(&mut strict, &shape, &old.values);
            let is_readable = old.damage.iter().all(|damage| damage.code != Code::Unreadable);
            is_readable && next.is_none_or(|it| it.0 != id) && strict + ";" == new
        })
    }

    fn new_records(&mut self) -> Result<(), Error> {
        let (model, records) = (self.model, &self.original.records);
        let equals = match records.last() {
            Some(&(id, position)) => self.equals_sign(&self.extent(id, position)?),
            None => "=",
        };
        let mut lines = Vec::new();
        for instance in model.instances_in(records.len()..model.entry_count()) {
            let (record, widened) = record_of(instance)?;
            self.widened += widened;
            lines.push(format!("#{}{equals}{record}", instance.id()));
        }
        if lines.is_empty() {
            return Ok(());
        }
        let log = &model.read_log;
        let end = match model.sections.data.is_empty() {
            true => log.data_ends.last(),
            false => log.data_ends.get(model.own_section()),
        };
        if end.is_none() {
            lines.insert(0, "DATA;".to_owned());
            lines.push("ENDSEC;".to_owned());
        }
        let end = end.or(log.end_marker.as_ref()).and_then(|&end| self.text.offset(end));
        self.patches.push(self.text.insertion(end.ok_or_else(lost_place)?, &lines));
        Ok(())
    }

    /// `=` with the spaces that the file's exporter puts around it.
    fn equals_sign(&self, extent: &Extent) -> &'static str {
        let name = &self.text.bytes()[extent.name.clone()];
        [" = ", "= ", " ="].into_iter().find(|it| name.ends_with(it.as_bytes())).unwrap_or("=")
    }

    /// They no longer hold.
    fn signatures(&mut self) {
        let Some(end) = self.model.read_log.end_marker.and_then(|it| self.text.offset(it)) else {
            return;
        };
        let mut lexer = Lexer::new(&self.text.bytes()[end..], None);
        lexer.eat_statement("END-ISO-10303-21");
        loop {
            lexer.peek();
            let start = lexer.at;
            let Some(_) = sections::signature(&mut lexer) else { break };
            self.text.remove(end + start..end + lexer.at, &mut self.patches);
        }
    }

    fn extent(&self, id: u64, position: Position) -> Result<Extent, Error> {
        let start = self.text.offset(position).ok_or_else(lost_place)?;
        let mut lexer = Lexer::new(&self.text.bytes()[start..], None);
        lexer.wrapped_instance_name().filter(|&found| found == id).ok_or_else(lost_place)?;
        let after_name = start + lexer.at;
        lexer.record(true).map_err(|_| lost_place())?;
        let record = self.text.trimmed(after_name..start + lexer.at);
        Ok(Extent { name: start..record.start, record })
    }
}

fn record_of(instance: AnyInstance<'_>) -> Result<(String, usize), Error> {
    let mut text = String::new();
    // Writing to a string cannot fail.
    let widened = write_record(&mut text, instance.shape(), &instance.writable_params()?);
    Ok((text + ";", widened.unwrap_or_default()))
}

/// Lines and columns are counted in 32 bits, so they can fall short of a vast file.
fn lost_place() -> Error {
    let message = "the layout cannot be kept: the place of a change was not found in the file";
    Error::Unwritable { message: message.to_owned() }
}
