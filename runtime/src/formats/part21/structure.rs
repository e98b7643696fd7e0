//! Follows the order of a file's sections, and warns of each that is out of place.

use super::sections::{self, Entries, Keyword, Opening};
use crate::report::{Code, Position, abridge};
use crate::store::DataSection;
use crate::{AnyModel, Finding};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum State {
    #[default]
    AfterHeader,
    InData,
    /// Among instances that no `DATA` came before, which has been warned of.
    InUnopenedData,
    Closed,
    Ended,
}

#[derive(Default)]
pub(super) struct Structure {
    pub state: State,
    /// The latest kind of section so far, in the order that the standard gives them.
    rank: u8,
    data: Vec<DataStart>,
}

struct DataStart {
    /// How many entries the model has before it.
    entries: usize,
    position: Position,
    /// Its name and schema.
    named: Option<(String, String)>,
}

pub(super) fn warn(model: &mut AnyModel, position: Position, message: impl Into<String>) {
    model.read_log.findings.push(Finding::warning(Code::Framing, message).at(position));
}

impl Structure {
    pub fn has_data(&self) -> bool {
        !self.data.is_empty()
    }

    /// Takes the first instance after a keyword.
    pub fn instance(&mut self, model: &mut AnyModel, position: Position) {
        if !matches!(self.state, State::InData | State::InUnopenedData) {
            warn(model, position, "this instance is in no section: `DATA;` must come before it");
            self.state = State::InUnopenedData;
            if self.data.is_empty() {
                self.data.push(DataStart { entries: 0, position, named: None });
            }
        }
    }

    /// Takes a keyword that follows so many `entries`. The positions in it are relative to `origin`.
    pub fn keyword(
        &mut self,
        model: &mut AnyModel,
        keyword: Keyword,
        entries: usize,
        [position, origin]: [Position; 2],
    ) {
        let is_open = matches!(self.state, State::InData | State::InUnopenedData);
        match keyword {
            Keyword::EndOfSection if is_open => {}
            Keyword::EndOfSection => warn(model, position, "this `ENDSEC;` ends no section"),
            _ if self.state == State::InData => {
                warn(model, position, "the DATA section does not end with `ENDSEC;`")
            }
            _ => {}
        }
        if model.read_log.data_ends.len() < self.data.len() {
            model.read_log.data_ends.push(position);
        }
        self.state = State::Closed;
        match keyword {
            Keyword::EndOfSection => {}
            Keyword::EndOfFile => {
                model.read_log.end_marker = Some(position);
                self.state = State::Ended;
                if self.data.is_empty() && !model.header.is_third_edition() {
                    warn(model, position, "the file has no DATA section");
                }
            }
            Keyword::Data(opening) => {
                self.state = State::InData;
                let named = match opening {
                    Opening::Plain => None,
                    Opening::Named { name, schema } => Some((name, schema)),
                    Opening::Faulty(parameters) => {
                        let found = abridge(parameters);
                        let message = format!("DATA takes a name and one schema, not {found}");
                        warn(model, position, message);
                        None
                    }
                };
                self.data.push(DataStart { entries, position, named });
            }
            Keyword::Anchors(entries) => self.entries(
                model,
                (1, "ANCHOR"),
                entries,
                [position, origin],
                |model, text, at| {
                    sections::anchor(text, Some(at)).map(|it| model.sections.anchors.push(it))
                },
            ),
            Keyword::References(entries) => self.entries(
                model,
                (2, "REFERENCE"),
                entries,
                [position, origin],
                |model, text, at| {
                    sections::external(text, Some(at)).map(|it| model.sections.add_external(it))
                },
            ),
        }
    }

    fn entries(
        &mut self,
        model: &mut AnyModel,
        (rank, section): (u8, &str),
        entries: Entries,
        [position, origin]: [Position; 2],
        add: impl Fn(&mut AnyModel, &[u8], Position) -> Option<()>,
    ) {
        if self.rank >= rank || !self.data.is_empty() {
            let message = "the sections must come in the order HEADER, ANCHOR, REFERENCE, DATA";
            warn(model, position, message);
        }
        self.rank = self.rank.max(rank);
        if !entries.is_closed {
            warn(model, position, format!("the {section} section does not end with `ENDSEC;`"));
        }
        for (position, text) in entries.texts {
            let position = position.after(origin);
            if add(model, &text, position).is_none() {
                let text = abridge(String::from_utf8_lossy(&text));
                let message = format!("`{text}` is no entry of {section}, and is left out");
                model.read_log.findings.push(Finding::error(Code::Framing, message).at(position));
            }
        }
    }

    /// Gives the model its DATA sections, if the file names any. Else they become one.
    pub fn finish(self, model: &mut AnyModel) {
        let unnamed = self.data.iter().rfind(|section| section.named.is_none());
        if let Some(&DataStart { position, .. }) = unnamed.filter(|_| self.data.len() > 1) {
            warn(model, position, "each of several DATA sections needs a name and a schema");
        }
        if self.data.iter().all(|section| section.named.is_none()) {
            return;
        }
        let own = model.header.schemas.iter().find(|name| !model.is_other_schema(name));
        let own = own.cloned().unwrap_or_else(|| model.schema.file_name().to_ascii_uppercase());
        let ends = self.data.iter().skip(1).map(|next| next.entries).chain([model.entry_count()]);
        for (DataStart { position, named, .. }, end) in self.data.iter().zip(ends) {
            let unnamed = || (format!("section {}", model.sections.data.len() + 1), own.clone());
            let (name, schema) = named.clone().unwrap_or_else(unnamed);
            model.sections.data.push(DataSection { name, schema, end, position: Some(*position) });
        }
    }
}
