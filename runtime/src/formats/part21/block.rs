//! Reads one stretch of the DATA sections, knowing nothing of the others, so that several can be
//! read at once.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use foldhash::HashMap;

use super::sections::{self, CutShort, Keyword, Opening};
use crate::notation::{
    Lexer, MAX_ID, MAX_NESTING, Mark, Record, ShortNames, Stop, is_in_order, starts_instance,
};
use crate::report::{Code, Irregularity, Position};
use crate::schema::{Part, Schema, Shape, ShapeCache, TypeId, bare_name};
use crate::store::{Damage, Entry, Fields, Rows, Table, Untyped};

/// More pieces of stray text than this mean that the file is no exchange file.
pub(super) const MAX_STRAYS: usize = 1000;

/// What a stretch of text holds. Positions are relative to its start.
pub(super) struct Block {
    pub entries: Vec<Entry>,
    pub tables: Vec<Table>,
    pub irregularities: Vec<(u64, Position, Irregularity)>,
    pub references: Vec<(u64, Position)>,
    pub strays: Vec<(Position, Box<[u8]>)>,
    /// Each with the number of entries before it.
    pub keywords: Vec<(usize, Position, Keyword)>,
    /// Whether it ends in a section of another schema.
    pub is_in_other_schema: bool,
    /// How many bytes were whole records, and the position after them.
    pub length: usize,
    pub end: Position,
}

impl Block {
    pub fn ends_the_file(&self) -> bool {
        matches!(self.keywords.last(), Some((.., Keyword::EndOfFile)))
    }
}

/// What all blocks of a file are read with.
pub(super) struct Context<'a> {
    pub schema: &'static Schema,
    pub shapes: &'a ShapeCache,
    pub forecast: Forecast,
    pub short_names: Option<&'a ShortNames>,
    /// The schemas whose sections are kept without being read as the model's.
    pub other_schemas: Vec<String>,
}

/// For each entity, how many rows its table had in a recent block, which the next will have too.
/// With none, every record is kept as untyped values.
#[derive(Default)]
pub(super) struct Forecast(Vec<AtomicUsize>);

impl Forecast {
    pub fn new(schema: &Schema) -> Self {
        Self(schema.entities().map(|_| AtomicUsize::new(0)).collect())
    }
}

/// Why the file cannot be read.
pub(super) struct Refusal(pub Position, pub String);

/// Reads the whole records at the start of `text`. `is_last` says that the file ends with it.
pub(super) fn read_block(
    context: &Context<'_>,
    text: &[u8],
    is_in_other_schema: bool,
    is_last: bool,
) -> Result<Block, Refusal> {
    let mut reader = BlockReader {
        lexer: Lexer::new(text, Some(context.schema)),
        context,
        is_last,
        typed_tables: vec![None; context.forecast.0.len()],
        untyped_tables: HashMap::default(),
        block: Block {
            entries: Vec::with_capacity(text.len() / 64),
            tables: Vec::new(),
            irregularities: Vec::new(),
            references: Vec::new(),
            strays: Vec::new(),
            keywords: Vec::new(),
            is_in_other_schema,
            length: 0,
            end: Position::NONE,
        },
    };
    reader.lexer.text = str::from_utf8(text).unwrap_or_default();
    reader.lexer.references.reserve(text.len() / 24);
    reader.lexer.short_names = context.short_names;
    while !reader.block.ends_the_file() {
        let start = reader.lexer.mark();
        if !reader.statement()? {
            reader.lexer.rewind(start);
            break;
        }
    }
    let BlockReader { lexer, mut block, typed_tables, .. } = reader;
    for (rows, table) in context.forecast.0.iter().zip(typed_tables) {
        if let Some(table) = table {
            rows.store(block.tables[table as usize].members.len(), Ordering::Relaxed);
        }
    }
    (block.length, block.end, block.references) = (lexer.at, lexer.position(), lexer.references);
    block.tables.iter_mut().for_each(|table| table.set_capacity(table.members.len()));
    Ok(block)
}

struct BlockReader<'a> {
    lexer: Lexer<'a>,
    context: &'a Context<'a>,
    is_last: bool,
    /// By entity.
    typed_tables: Vec<Option<u32>>,
    /// By the address of their shape.
    untyped_tables: HashMap<usize, u32>,
    block: Block,
}

impl BlockReader<'_> {
    /// Reads an instance or a section keyword; false if the text ends first.
    #[inline]
    fn statement(&mut self) -> Result<bool, Refusal> {
        self.lexer.skip_line_end();
        self.lexer.peek();
        let (start, position) = (self.lexer.mark(), self.lexer.position());
        let id = self.lexer.instance_name().filter(|_| self.lexer.eat(b'=')).or_else(|| {
            self.lexer.rewind(start);
            self.lexer.wrapped_instance_name()
        });
        let Some(id) = id else {
            return self.other_statement(start);
        };
        let record_start = self.lexer.mark();
        let table = match self.typed_record() {
            Some(table) => table,
            None => match self.untyped_record(record_start, position)? {
                Some(table) => table,
                None => return Ok(false),
            },
        };
        let members = &mut self.block.tables[table as usize].members;
        let row = members.len() as u32;
        members.push(self.block.entries.len() as u32);
        self.block.entries.push(Entry { id, place: (table, row), position });
        if id == 0 {
            self.lexer.irregular(position, Irregularity::IdZero);
        }
        if !self.lexer.irregularities.is_empty() {
            self.block.irregularities.extend(
                self.lexer
                    .irregularities
                    .drain(..)
                    .map(|(at, irregularity)| (id, at, irregularity)),
            );
        }
        Ok(true)
    }

    /// Reads a record into its struct, and gives the table that it went to.
    #[inline]
    fn typed_record(&mut self) -> Option<u32> {
        let entity = self.lexer.open_record().filter(|_| !self.block.is_in_other_schema)?;
        let number = match *self.typed_tables.get(entity.position())? {
            Some(number) => number,
            None => self.new_typed_table(entity)?,
        };
        let Table { shape, rows: Rows::Typed(column), .. } =
            &mut self.block.tables[number as usize]
        else {
            return None;
        };
        let mut fields = Fields::read(&mut self.lexer);
        column.push(&mut fields);
        if fields.finish(shape.slots.len()) && self.lexer.eat(b')') && self.lexer.eat(b';') {
            return Some(number);
        }
        column.pop();
        None
    }

    #[cold]
    fn new_typed_table(&mut self, entity: TypeId) -> Option<u32> {
        let schema = self.context.schema;
        schema.entity(entity)?.new_column?;
        let (number, shape) = (self.block.tables.len() as u32, schema.shape(entity));
        let rows = self.context.forecast.0[entity.position()].load(Ordering::Relaxed);
        // If it had rows before, this has been asked.
        if rows == 0 && shape.members.iter().any(|member| member.needs_fitting(schema)) {
            return None;
        }
        let mut table = Table::typed(shape)?;
        table.set_capacity(rows + rows / 8);
        self.block.tables.push(table);
        self.typed_tables[entity.position()] = Some(number);
        Some(number)
    }

    fn untyped_record(&mut self, start: Mark, position: Position) -> Result<Option<u32>, Refusal> {
        self.lexer.rewind(start);
        let record = match self.lexer.record(self.is_last) {
            Ok(record) => record,
            Err(Stop::TooDeep(position)) => {
                return Err(Refusal(position, format!("values nest more than {MAX_NESTING} deep")));
            }
            Err(_) => return Ok(None),
        };
        let schema = self.context.schema;
        let parts = record.parts.iter().map(|(keyword, count)| {
            let part = Part::new(schema, keyword, *count);
            Part { entity: part.entity.filter(|_| !self.block.is_in_other_schema), ..part }
        });
        let shape = (self.context.shapes.get(schema, parts.collect(), record.is_complex))
            .ok_or_else(|| Refusal(position, ShapeCache::complaint()))?;
        if !is_in_order(&shape) {
            self.lexer.irregular(position, Irregularity::PartsOutOfOrder);
        }
        // Text with short names could not be read again without their table.
        let needs_table = record.has_short_names && record.flaws.is_empty();

        // By the standard a line break is no part of a string, but some programs mean it as one.
        // Keeping the text serves both, as long as it is strict.
        let has_wrapped_string = record.has_wrapped_string;
        let mut untyped = self.fit(record, &shape, position);
        let keeps_breaks = has_wrapped_string && self.lexer.irregularities.is_empty();
        if !needs_table && (keeps_breaks || !untyped.damage.is_empty() || shape.is_miscounted()) {
            let text = self.lexer.bytes[start.at..self.lexer.at].trim_ascii();
            untyped.source = Some(text.into());
        }
        let tables = &mut self.block.tables;
        let number = *self.untyped_tables.entry(Arc::as_ptr(&shape).addr()).or_insert_with(|| {
            tables.push(Table::untyped(shape));
            tables.len() as u32 - 1
        });
        if let Rows::Untyped(rows) = &mut tables[number as usize].rows {
            rows.push(untyped);
        }
        Ok(Some(number))
    }

    fn fit(&mut self, record: Record, shape: &Shape, origin: Position) -> Untyped {
        let mut untyped = Untyped::new(record.values);
        untyped.values.shrink_to_fit();
        untyped.damage.extend(record.flaws.into_iter().map(|flaw| Damage {
            slot: flaw.slot,
            code: Code::Unreadable,
            message: flaw.message,
            value: flaw.text,
            offset: Some(flaw.position.relative_to(origin)),
        }));
        for slot in untyped.fit(shape) {
            self.lexer.irregular(record.positions[slot], Irregularity::IntegerForReal);
        }
        for damage in untyped.damage.iter_mut().filter(|damage| damage.offset.is_none()) {
            damage.offset = damage.slot.map(|slot| record.positions[slot].relative_to(origin));
        }
        untyped
    }

    #[cold]
    fn other_statement(&mut self, start: Mark) -> Result<bool, Refusal> {
        let is_at_end = self.lexer.is_at_end();
        self.lexer.rewind(start);
        // Whatever it is, it ends with a semicolon.
        let may_go_on =
            !self.is_last && (is_at_end || memchr::memchr(b';', self.lexer.rest()).is_none());
        if may_go_on {
            return Ok(false);
        }
        let position = self.lexer.position();
        if starts_instance(self.lexer.rest()) {
            return Err(Refusal(position, format!("an instance id is larger than {MAX_ID}")));
        }
        match sections::keyword(&mut self.lexer) {
            Err(CutShort) => return Ok(false),
            Ok(None) => {}
            Ok(Some(keyword)) => {
                if let Keyword::Data(opening) = &keyword {
                    self.block.is_in_other_schema = matches!(opening, Opening::Named { schema, .. }
                        if self.context.other_schemas.contains(&bare_name(schema)));
                }
                self.lexer.irregularities.clear();
                self.block.keywords.push((self.block.entries.len(), position, keyword));
                return Ok(true);
            }
        }
        if self.lexer.is_at_end() && !self.is_last {
            return Ok(false);
        }

        self.lexer.rewind(start);
        let rest = self.lexer.rest();
        let Some(length) = memchr::memchr3(b';', b'\n', b'\r', rest) else { return Ok(false) };
        let text = &rest[..length + usize::from(rest[length] == b';')];
        self.lexer.at += text.len();
        self.block.strays.push((position, text.into()));
        if self.block.strays.len() > MAX_STRAYS {
            return Err(too_many_strays(position));
        }
        Ok(true)
    }
}

pub(super) fn too_many_strays(position: Position) -> Refusal {
    Refusal(position, format!("more than {MAX_STRAYS} pieces of text are not instances"))
}
