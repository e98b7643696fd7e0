//! Feeds a stream to the block reader a window at a time, so that the file is never held whole.

use std::io::Read;

use super::block::{Block, Context, Forecast, MAX_STRAYS, Refusal, read_block, too_many_strays};
use super::header::{ReadHeader, read_header};
use super::sections;
use super::structure::{State, Structure, warn};
use super::window::Window;
use crate::formats::identify;
use crate::notation::{Lexer, ShortNames};
use crate::report::{Irregularity, Position};
use crate::schema::ShapeCache;
use crate::store::Entry;
use crate::{AnyModel, Error, Header, parallel};

/// Reads a file. `start` makes the empty model that its header calls for.
pub(crate) fn read(
    input: &mut dyn Read,
    short_names: Option<&ShortNames>,
    start: &dyn Fn(Header) -> Result<AnyModel, Error>,
) -> Result<AnyModel, Error> {
    let mut window = Window::new(input);
    let ReadHeader { header, findings, length, end, .. } = loop {
        window.fill()?;
        let conflict = |error| identify::conflict_in(window.text()).unwrap_or(error);
        match read_header(window.text(), window.is_last).map_err(conflict)? {
            Some(header) => break header,
            None if !window.is_last => {}
            None if window.text().trim_ascii().is_empty() => {
                return Err(Error::unreadable("the file is empty"));
            }
            None => return Err(cut_short(window.text(), Position::START, "in its header")),
        }
    };
    identify::conflict_in(&window.text()[..length]).map_or(Ok(()), Err)?;
    window.consume(length);
    let mut model = start(header)?;
    model.read_log.findings.extend(findings);

    let shapes = ShapeCache::default();
    let context = Context {
        schema: model.schema,
        shapes: &shapes,
        forecast: Forecast::new(model.schema),
        short_names,
        other_schemas: model.other_schemas().collect(),
    };
    let mut reader = Reader { model, position: end, structure: Structure::default(), rechecked: 0 };
    let mut is_in_other_schema = false;
    let mut blocks = Vec::new();
    loop {
        // One window's blocks go into the model while the next one's are parsed.
        let (text, is_last) = (window.text(), window.is_last);
        // With several schemas, a piece would have to know which section it is in.
        let pieces = if context.other_schemas.is_empty() { window.pieces() } else { vec![text] };
        let (parsed, added) = parallel::beside(
            pieces.len() > 1,
            || context.blocks(text, &pieces, is_in_other_schema, is_last),
            || reader.add_all(blocks),
        );
        added?;
        blocks = parsed;
        is_in_other_schema = blocks.iter().flatten().any(|block| block.is_in_other_schema);
        window.consume(blocks.iter().flatten().map(|block| block.length).sum());
        if is_last || blocks.last().is_some_and(is_final) {
            break;
        }
        window.fill()?;
    }
    reader.add_all(blocks)?;
    reader.model.shapes = shapes;
    reader.finish(window)
}

type Parsed = Result<Block, Refusal>;

/// Whether nothing after this block is to be read.
fn is_final(block: &Parsed) -> bool {
    block.as_ref().map_or(true, Block::ends_the_file)
}

impl Context<'_> {
    /// The whole records at the start of `text`, which `pieces` is cut into.
    fn blocks(
        &self,
        text: &[u8],
        pieces: &[&[u8]],
        is_in_other_schema: bool,
        is_last: bool,
    ) -> Vec<Parsed> {
        let parse = |piece, is_last| read_block(self, piece, is_in_other_schema, is_last);
        let numbered: Vec<_> = (1..).zip(pieces).collect();
        let mut blocks = parallel::map(&numbered, pieces.len() > 1, |&(number, piece)| {
            parse(piece, is_last && number == pieces.len())
        });

        let is_whole = |(block, piece): (&Parsed, &&[u8])| {
            !is_final(block) && block.as_ref().is_ok_and(|block| block.length == piece.len())
        };
        blocks.truncate(blocks.iter().zip(pieces).take_while(|&pair| is_whole(pair)).count() + 1);
        if blocks.len() < pieces.len() && !blocks.last().is_some_and(is_final) {
            // A cut was inside a record, so the later pieces started at the wrong place.
            let length: usize = blocks.iter().flatten().map(|block| block.length).sum();
            blocks.push(parse(&text[length..], is_last));
        }
        blocks
    }
}

struct Reader {
    model: AnyModel,
    /// Where the next block starts.
    position: Position,
    structure: Structure,
    /// How many references were still open when they were last looked through.
    rechecked: usize,
}

impl Reader {
    fn add_all(&mut self, blocks: Vec<Parsed>) -> Result<(), Error> {
        blocks.into_iter().try_for_each(|block| self.add(block))
    }

    fn refuse(&self, Refusal(position, message): Refusal) -> Error {
        Error::unreadable_at(position.after(self.position).line, message)
    }

    fn add(&mut self, block: Parsed) -> Result<(), Error> {
        let block = block.map_err(|refusal| self.refuse(refusal))?;
        let origin = self.position;
        if let Some((at, _)) = block.strays.iter().find(|stray| identify::opens_conflict(&stray.1))
        {
            return Err(identify::conflict_at(at.after(origin)));
        }
        let (first, mut next) = (self.model.entry_count(), 0);
        for (count, at, keyword) in block.keywords {
            if let Some(entry) = block.entries[next..count].first() {
                self.structure.instance(&mut self.model, entry.position.after(origin));
            }
            self.structure.keyword(
                &mut self.model,
                keyword,
                first + count,
                [at.after(origin), origin],
            );
            next = count;
        }
        if let Some(entry) = block.entries.get(next) {
            self.structure.instance(&mut self.model, entry.position.after(origin));
        }
        let placed = |entry: Entry| Entry { position: entry.position.after(origin), ..entry };
        self.model.append(block.entries.into_iter().map(placed), block.tables)?;

        let mut read_log = std::mem::take(&mut self.model.read_log);
        let allows_utf8 = self.model.header.is_third_edition();
        read_log.irregularities.extend(
            block
                .irregularities
                .into_iter()
                .filter(|found| !(allows_utf8 && found.2 == Irregularity::RawUtf8))
                .map(|(id, at, irregularity)| (id, at.after(origin), irregularity)),
        );
        read_log.strays.extend(block.strays.into_iter().map(|(at, text)| (at.after(origin), text)));
        if read_log.strays.len() > MAX_STRAYS {
            return Err(self.refuse(too_many_strays(block.end)));
        }
        let open = block.references.into_iter().filter(|&(id, _)| !self.model.contains(id));
        read_log.dangling.extend(open.map(|(id, at)| (id, at.after(origin))));
        if read_log.dangling.len() > 2 * self.rechecked {
            read_log.dangling.retain(|&(id, _)| !self.model.contains(id));
            self.rechecked = read_log.dangling.len();
        }
        self.model.read_log = read_log;

        self.position = block.end.after(origin);
        Ok(())
    }

    fn finish(self, mut window: Window<'_>) -> Result<AnyModel, Error> {
        let Self { mut model, position, structure, .. } = self;
        // A signature may follow, and a compressed file has its checksum at the very end.
        while !window.is_last {
            window.fill()?;
        }
        let mut rest = Lexer::new(window.text(), None);
        if structure.state == State::Ended {
            model.sections.signatures.extend(std::iter::from_fn(|| sections::signature(&mut rest)));
        }
        let has_more = rest.peek() != 0;
        let here = rest.position().after(position);
        match structure.state {
            State::Ended if has_more => {
                warn(&mut model, here, "the text after `END-ISO-10303-21;` was not read")
            }
            State::Ended => {}
            State::Closed if structure.has_data() && !rest.rest().starts_with(b"#") => {
                warn(&mut model, here, "the file does not end with `END-ISO-10303-21;`")
            }
            _ if has_more => {
                let place = format!("in the record from line {}", here.line);
                return Err(cut_short(window.text(), position, &place));
            }
            _ => return Err(cut_short(window.text(), position, "before ENDSEC")),
        }
        structure.finish(&mut model);
        model.finish_reading();
        Ok(model)
    }
}

fn cut_short(rest: &[u8], start: Position, place: &str) -> Error {
    let line = Position::past(rest.trim_ascii_end()).after(start).line;
    Error::unreadable_at(line, format!("the file is cut short: it ends {place}"))
}
