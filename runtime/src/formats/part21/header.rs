//! The HEADER section. A fault in it is a warning: the instances can be read all the same.

use std::ops::Range;

use crate::notation::{
    Lexer, Listed, Param, Record, Stop, starts_instance, starts_line_of_its_own,
};
use crate::report::{Code, Irregularity, Position, abridge};
use crate::{Error, Finding, Header};

pub(super) struct ReadHeader {
    pub header: Header,
    pub findings: Vec<Finding>,
    /// How many bytes it took, and the position after them.
    pub length: usize,
    pub end: Position,
    /// The bytes of each record that counts, with its rank: its place in [`REQUIRED`], or after them.
    pub records: Vec<(usize, Range<usize>)>,
    /// The offset of what follows them.
    pub records_end: usize,
}

/// The records that every header starts with, in their order.
const REQUIRED: [&str; 3] = ["FILE_DESCRIPTION", "FILE_NAME", "FILE_SCHEMA"];

/// Reads the start of a file; `None` if the text ends before the header does.
pub(super) fn read_header(text: &[u8], is_last: bool) -> Result<Option<ReadHeader>, Error> {
    let mut lexer = Lexer::new(text, None);
    if !lexer.eat_statement("ISO-10303-21") {
        let line = lexer.position().after(Position::START).line;
        lexer.keyword();
        lexer.peek();
        let message = "this is not an ISO 10303-21 file: expected `ISO-10303-21;`";
        return if lexer.is_at_end() { Ok(None) } else { Err(Error::unreadable_at(line, message)) };
    }
    let mut reader = HeaderReader::default();
    if !lexer.eat_statement("HEADER") {
        reader.warn(lexer.position(), "the header does not start with `HEADER;`");
    }
    let mut records = Vec::new();
    let (end, records_end) = loop {
        lexer.peek();
        let (start, position) = (lexer.mark(), lexer.position());
        if lexer.eat_statement("ENDSEC") {
            break (position, start.at);
        }
        let is_data = lexer.keyword().is_some_and(|it| it.eq_ignore_ascii_case("DATA"));
        let is_past = (is_data && !lexer.is_at_end()) || starts_instance(lexer.rest());
        lexer.rewind(start);
        if is_past {
            reader.warn(position, "the header does not end with ENDSEC");
            break (position, start.at);
        }
        let Some((record, is_sound)) = record(&mut lexer, is_last) else { return Ok(None) };
        let rank = reader.add(&record, is_sound, position, &text[start.at..lexer.at]);
        records.extend(rank.map(|rank| (rank, start.at..lexer.at)));
    };

    // That the file names no schema is said with the schema that it is read with.
    for (number, keyword) in REQUIRED.iter().enumerate().take(2) {
        if reader.texts[number].is_none() {
            reader.warn(end, format!("the header has no {keyword}"));
        }
    }
    let HeaderReader { mut header, mut findings, texts, .. } = reader;
    if texts[0].is_none() {
        header.implementation_level = "2;1".to_owned();
    }
    for (position, irregularity) in std::mem::take(&mut lexer.irregularities) {
        if irregularity != Irregularity::RawUtf8 || !header.is_third_edition() {
            let finding =
                Finding::warning(Code::Irregularity(irregularity), irregularity.message());
            findings.push(finding.at(position.after(Position::START)));
        }
    }
    let end = lexer.position().after(Position::START);
    Ok(Some(ReadHeader { header, findings, length: lexer.at, end, records, records_end }))
}

/// Moves over a record, and gives what can be read of it and whether that is all as it should be.
fn record(lexer: &mut Lexer<'_>, is_last: bool) -> Option<(Record, bool)> {
    let (start, position, mut record) = (lexer.mark(), lexer.position(), Record::default());
    match lexer.strict_record(&mut record) {
        Ok(()) if record.flaws.is_empty() => return Some((record, true)),
        Ok(()) => {}
        Err(Stop::End) if !is_last => return None,
        Err(_) => {
            lexer.rewind(start);
            lexer.step_to(start.at + damaged_length(lexer.rest())?);
        }
    }
    if let Some(unwrapped) = lexer.unwrapped_record(start) {
        return Some((unwrapped, true));
    }
    let mended = with_apostrophes_doubled(&lexer.bytes[start.at..lexer.at]);
    let (mut again, mut whole) = (Lexer::new(&mended, None), Record::default());
    if again.strict_record(&mut whole).is_ok() && whole.flaws.is_empty() && again.is_at_end() {
        lexer.irregular(position, Irregularity::LoneApostrophe);
        again.irregularities.iter().for_each(|found| lexer.irregular(position, found.1));
        return Some((whole, true));
    }
    Some((record, false))
}

/// Doubles each apostrophe in a string that is not followed by what can follow a string.
fn with_apostrophes_doubled(text: &[u8]) -> Vec<u8> {
    let can_follow = |rest: &[u8]| match rest.trim_ascii_start() {
        [b',', next @ ..] => matches!(next.trim_ascii_start(), [b'\'' | b'(' | b'$', ..]),
        [b')', next @ ..] => matches!(next.trim_ascii_start(), [b',' | b')' | b';', ..]),
        _ => false,
    };
    let (mut mended, mut rest, mut is_in_string) = (Vec::new(), text, false);
    while let [byte, later @ ..] = rest {
        mended.push(*byte);
        rest = later;
        if *byte == b'\'' && is_in_string && !can_follow(rest) {
            mended.push(b'\'');
            rest = rest.strip_prefix(b"'").filter(|after| !can_follow(after)).unwrap_or(rest);
        } else if *byte == b'\'' {
            is_in_string = !is_in_string;
        }
    }
    mended
}

#[derive(Default)]
struct HeaderReader {
    header: Header,
    findings: Vec<Finding>,
    /// The start of each required record that has come.
    texts: [Option<String>; REQUIRED.len()],
    /// The latest place in the order that a record has had. All other records share the last.
    rank: usize,
}

impl HeaderReader {
    fn warn(&mut self, position: Position, message: impl Into<String>) {
        let finding = Finding::warning(Code::Header, message);
        self.findings.push(finding.at(position.after(Position::START)));
    }

    /// Takes a record, and gives its rank unless it is left out.
    fn add(
        &mut self,
        record: &Record,
        is_sound: bool,
        position: Position,
        text: &[u8],
    ) -> Option<usize> {
        let keyword = record.parts.first().map_or("", |part| &part.0);
        let (is_sound, text) =
            (is_sound && !record.is_complex, abridge(String::from_utf8_lossy(text)));
        let Some(rank) = REQUIRED.iter().position(|&required| required == keyword) else {
            if !is_sound || keyword == "DATA" {
                self.warn(position, format!("`{text}` is no header record, and is left out"));
                return None;
            }
            self.rank = REQUIRED.len();
            self.header.others.push(format!("{keyword}{}", Listed(record.values.iter())));
            return Some(self.rank);
        };
        let is_regular = take(&mut self.header, keyword, &record.values);
        if !is_sound {
            self.warn(position, format!("only a part of `{text}` could be read"));
        } else if !is_regular {
            let message = format!("{keyword} does not have the form that ISO 10303-21 gives it");
            self.warn(position, message);
        }
        if let Some(earlier) = self.texts[rank].replace(text) {
            self.warn(position, format!("{keyword} is repeated, and replaces `{earlier}`"));
        } else if rank < self.rank {
            let message =
                format!("{keyword} is out of order: a header starts with {}", REQUIRED.join(", "));
            self.warn(position, message);
        }
        self.rank = self.rank.max(rank);
        Some(rank)
    }
}

/// How far a record that cannot be read goes: to `);`, or to a line that starts something else.
fn damaged_length(text: &[u8]) -> Option<usize> {
    memchr::memchr3_iter(b';', b'\n', b'\r', text).find_map(|at| {
        match (text[at], &text[at + 1..]) {
            (b';', _) => text[..at].trim_ascii_end().ends_with(b")").then_some(at + 1),
            (_, line) => {
                (starts_line_of_its_own(line) || line.starts_with(b"DATA;")).then_some(at + 1)
            }
        }
    })
}

enum Target<'a> {
    One(&'a mut String),
    Many(&'a mut Vec<String>),
}

/// Takes what it can from one of the three standard records, and says whether it had their form.
fn take(header: &mut Header, keyword: &str, values: &[Param]) -> bool {
    use Target::{Many, One};
    let targets = match keyword {
        "FILE_DESCRIPTION" => {
            vec![Many(&mut header.description), One(&mut header.implementation_level)]
        }
        "FILE_NAME" => vec![
            One(&mut header.name),
            One(&mut header.time_stamp),
            Many(&mut header.author),
            Many(&mut header.organization),
            One(&mut header.preprocessor_version),
            One(&mut header.originating_system),
            One(&mut header.authorization),
        ],
        _ => vec![Many(&mut header.schemas)],
    };
    let mut is_regular = targets.len() == values.len();
    for (target, value) in targets.into_iter().zip(values) {
        let mut strings = Vec::new();
        value.visit(&mut |part| {
            if let Param::String(text) = part {
                strings.push(text.to_string());
            }
        });
        match target {
            One(field) => {
                is_regular &= matches!(value, Param::String(_));
                *field = strings.join(" ");
            }
            Many(field) => {
                is_regular &= matches!(value, Param::List(_, all) if all.len() == strings.len());
                *field = strings;
            }
        }
    }
    is_regular
}
