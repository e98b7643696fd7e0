//! Feeds a stream to the block reader a window at a time, so that the file is never held whole.

use std::io::Read;

use super::block::{Block, MAX_STRAYS, Refusal, Section, Storage, read_block, too_many_strays};
use super::header::{ReadHeader, read_header};
use super::{Lexer, Position};
use crate::model::Entry;
use crate::{AnyModel, Error, Finding, FindingKind, Header, parallel};

/// Small enough to stay in the cache between reading and parsing.
const BLOCK_BYTES: usize = 512 << 10;
/// Below this, starting threads costs more than it saves.
const PARALLEL_FROM_BYTES: usize = 16 << 20;

/// Reads a file. `start` makes the empty model that its header calls for.
pub(crate) fn read(
    input: &mut dyn Read,
    start: &dyn Fn(Header) -> Result<AnyModel, Error>,
) -> Result<AnyModel, Error> {
    let mut window = Window { input, text: Vec::new(), taken: 0, is_last: false };
    let ReadHeader { header, findings, length, end } = loop {
        window.fill(BLOCK_BYTES)?;
        match read_header(&window.text, window.is_last)? {
            Some(header) => break header,
            None if !window.is_last => {}
            None if window.text.trim_ascii().is_empty() => {
                return Err(Error::unreadable("the file is empty"));
            }
            None => return Err(cut_short(&window.text, Position::START, "in its header")),
        }
    };
    window.consume(length);
    let mut model = start(header)?;
    model.remarks.findings.extend(findings);

    let mut reader = Reader { model, position: end, section: Section::Open, rechecked: 0 };
    loop {
        reader.read_window(&mut window)?;
        if window.is_last || reader.section == Section::EndOfFile {
            break;
        }
        window.fill(BLOCK_BYTES * window.blocks())?;
    }
    reader.finish(window)
}

struct Window<'a> {
    input: &'a mut dyn Read,
    /// What has been read and not yet consumed.
    text: Vec<u8>,
    taken: usize,
    is_last: bool,
}

impl Window<'_> {
    /// Reads more. It at least doubles what is there, so that a long record is not tried too often.
    fn fill(&mut self, wanted: usize) -> Result<(), Error> {
        let wanted = wanted.max(self.text.len());
        self.text.reserve(wanted);
        self.is_last = self.input.take(wanted as u64).read_to_end(&mut self.text)? < wanted;
        Ok(())
    }

    fn consume(&mut self, length: usize) {
        self.text.drain(..length);
        self.taken = self.taken.saturating_add(length);
    }

    /// Into how many blocks it is worth cutting the next window.
    fn blocks(&self) -> usize {
        match self.taken > PARALLEL_FROM_BYTES && parallel::threads() > 1 {
            true => parallel::threads() * 8,
            false => 1,
        }
    }

    /// The text in pieces that seem to end with a record. A `;` in a string can mislead it.
    fn pieces(&self) -> Vec<&[u8]> {
        let (mut pieces, mut rest) = (Vec::new(), &self.text[..]);
        while self.blocks() > 1 && rest.len() > BLOCK_BYTES * 3 / 2 {
            let mut ends =
                memchr::memchr_iter(b';', &rest[BLOCK_BYTES..]).map(|at| BLOCK_BYTES + at + 1);
            let Some(end) = ends.find(|&end| rest[end..].trim_ascii_start().starts_with(b"#"))
            else {
                break;
            };
            pieces.push(&rest[..end]);
            rest = &rest[end..];
        }
        pieces.push(rest);
        pieces
    }
}

struct Reader {
    model: AnyModel,
    /// Where the unconsumed text starts.
    position: Position,
    section: Section,
    /// How many references were still open when they were last looked through.
    rechecked: usize,
}

impl Reader {
    /// Reads and consumes the whole records in the window.
    fn read_window(&mut self, window: &mut Window<'_>) -> Result<(), Error> {
        let pieces = window.pieces();
        let (schema, shapes) = (self.model.schema, &self.model.shapes);
        let numbered: Vec<_> = pieces.iter().enumerate().collect();
        let blocks = parallel::map(&numbered, pieces.len() > 1, |&(number, piece)| {
            read_block(
                schema,
                shapes,
                piece,
                Storage::Typed,
                window.is_last && number + 1 == pieces.len(),
            )
        });

        let mut length = 0;
        for (number, block) in blocks.into_iter().enumerate() {
            let taken = self.add(block)?;
            length += taken;
            if self.section == Section::EndOfFile {
                break;
            }
            if taken < pieces[number].len() && number + 1 < pieces.len() {
                // The cut was inside a record, so the later pieces started at the wrong place.
                let rest = &window.text[length..];
                length += self.add(read_block(
                    schema,
                    &self.model.shapes,
                    rest,
                    Storage::Typed,
                    window.is_last,
                ))?;
                break;
            }
        }
        window.consume(length);
        Ok(())
    }

    fn refuse(&self, Refusal(position, message): Refusal) -> Error {
        Error::unreadable_at(position.after(self.position).line, message)
    }

    /// Adds the next block to the model, and gives its length.
    fn add(&mut self, block: Result<Block, Refusal>) -> Result<usize, Error> {
        let block = block.map_err(|refusal| self.refuse(refusal))?;
        let origin = self.position;
        let placed = |entry: Entry| Entry { position: entry.position.after(origin), ..entry };
        self.model.append(block.entries.into_iter().map(placed), block.tables)?;

        let mut remarks = std::mem::take(&mut self.model.remarks);
        remarks
            .slips
            .extend(block.slips.into_iter().map(|(id, at, slip)| (id, at.after(origin), slip)));
        remarks.strays.extend(block.strays.into_iter().map(|(at, text)| (at.after(origin), text)));
        if remarks.strays.len() > MAX_STRAYS {
            return Err(self.refuse(too_many_strays(block.end)));
        }
        let open = block.references.into_iter().filter(|&(id, _)| !self.model.contains(id));
        remarks.dangling.extend(open.map(|(id, at)| (id, at.after(origin))));
        if remarks.dangling.len() > 2 * self.rechecked {
            remarks.dangling.retain(|&(id, _)| !self.model.contains(id));
            self.rechecked = remarks.dangling.len();
        }
        self.model.remarks = remarks;

        self.position = block.end.after(origin);
        self.section = block.section.unwrap_or(self.section);
        Ok(block.length)
    }

    fn finish(self, mut window: Window<'_>) -> Result<AnyModel, Error> {
        let Self { mut model, position, section, .. } = self;
        if !window.is_last {
            window.fill(BLOCK_BYTES)?;
        }
        let mut rest = Lexer::new(&window.text, None);
        let has_more = rest.peek() != 0;
        let warning = match section {
            Section::Open if has_more => {
                let start = rest.position().after(position).line;
                return Err(cut_short(
                    &window.text,
                    position,
                    &format!("in the record from line {start}"),
                ));
            }
            Section::Open => return Err(cut_short(&window.text, position, "before ENDSEC")),
            Section::Closed => Some("the file does not end with `END-ISO-10303-21;`"),
            Section::EndOfFile => {
                has_more.then_some("the text after `END-ISO-10303-21;` was not read")
            }
        };
        let warning = warning.map(|message| Finding::warning(FindingKind::Syntax, message));
        model
            .remarks
            .findings
            .extend(warning.map(|warning| warning.at(rest.position().after(position))));

        let mut dangling = std::mem::take(&mut model.remarks.dangling);
        dangling.retain(|&(id, _)| !model.contains(id));
        dangling.sort_unstable();
        dangling.shrink_to_fit();
        model.remarks.dangling = dangling;
        model.link();
        Ok(model)
    }
}

fn cut_short(rest: &[u8], start: Position, place: &str) -> Error {
    let line = Position::past(rest.trim_ascii_end()).after(start).line;
    Error::unreadable_at(line, format!("the file is cut short: it ends {place}"))
}
