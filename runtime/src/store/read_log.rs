//! What a reader notices beside the values.

use super::AnyModel;
use crate::layout::Layout;
use crate::report::{Code, Finding, Irregularity, Position};
use crate::schema::Shape;

#[derive(Default, Clone)]
pub(crate) struct ReadLog {
    /// About the file as a whole.
    pub findings: Vec<Finding>,
    /// Each with the id of its instance.
    pub irregularities: Vec<(u64, Position, Irregularity)>,
    /// The references that led nowhere when the file was read or their target was deleted, sorted.
    pub dangling: Vec<(u64, Position)>,
    /// Text in a DATA section that is no instance.
    pub strays: Vec<(Position, Box<[u8]>)>,
    /// Whether most instances have what look like short names.
    pub has_short_names: bool,
    /// Where the keyword stands that ends each DATA section of a Part 21 file.
    pub data_ends: Vec<Position>,
    /// Where `END-ISO-10303-21` stands.
    pub end_marker: Option<Position>,
    pub layout: Layout,
}

impl ReadLog {
    pub fn missing_ids(&self) -> impl Iterator<Item = u64> {
        self.dangling.iter().map(|&(id, _)| id)
    }

    /// Notes that references to a deleted instance may be left.
    pub fn note_missing(&mut self, id: u64) {
        let at = self.dangling.partition_point(|known| known.0 < id);
        self.dangling.insert(at, (id, Position::NONE));
    }

    /// Where the instance that starts at `start` refers to the missing `id`.
    pub fn dangling_position(&self, id: u64, start: Position) -> Option<Position> {
        let found =
            self.dangling.get(self.dangling.partition_point(|&known| known < (id, start)))?;
        (found.0 == id).then_some(found.1)
    }
}

impl AnyModel {
    /// What every reader does last.
    pub(crate) fn finish_reading(&mut self) {
        let mut dangling = std::mem::take(&mut self.read_log.dangling);
        dangling.retain(|&(id, _)| !self.contains(id));
        dangling.sort_unstable();
        dangling.shrink_to_fit();
        self.read_log.dangling = dangling;

        let short = self.tables.iter().filter(|table| table.shape.may_have_short_names());
        let count: usize = short.map(|table| table.members.len()).sum();
        let has_other_schema = self.sections.data.iter().any(|it| self.is_other_schema(&it.schema));
        self.read_log.has_short_names = !has_other_schema && count > 2 && count > self.len() / 2;
        self.link();
    }

    pub(crate) fn irregularity_finding(
        &self,
        &(id, position, irregularity): &(u64, Position, Irregularity),
    ) -> Option<Finding> {
        // The irregularity went with the text, if a program has changed the instance since.
        let instance = self.instance(id).filter(|instance| instance.position().is_some())?;
        Some(
            Finding::warning(Code::Irregularity(irregularity), irregularity.message())
                .on(instance)
                .at(position),
        )
    }
}

impl Shape {
    /// Whether its keywords start with `!`, which Part 21 keeps for records outside any schema.
    pub(crate) fn is_user_defined(&self) -> bool {
        self.parts.iter().all(|part| part.keyword.starts_with('!'))
    }

    /// Whether the schema lacks a keyword, and all that it lacks have the form of ISO's short names.
    pub(crate) fn may_have_short_names(&self) -> bool {
        let is_short =
            |name: &str| name.len() <= 6 && name.bytes().all(|b| b.is_ascii_alphanumeric());
        !self.is_known
            && self.schema.part_of().is_none()
            && self.parts.iter().all(|part| part.entity.is_some() || is_short(&part.keyword))
    }
}
