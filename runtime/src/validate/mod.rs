//! Checks a model against its schema.

mod combinations;
mod glance;
mod global;
mod instance;
mod plan;
mod unique;
mod values;
mod verdict;

use std::ops::Range;

use foldhash::HashSet;

pub use global::GlobalRun;
use instance::Checker;
pub(crate) use plan::Plan;

use crate::model::Role;
use crate::part21::{Position, Slip};
use crate::report::abridge;
use crate::schema::{Edition, EntityType, GlobalRule, UniqueRule};
use crate::{AnyInstance, AnyModel, Finding, FindingKind, Report, Severity, parallel};

/// How many instances one job checks. Results do not depend on the number of threads.
const BATCH: usize = 1 << 15;

enum Job {
    Unique(&'static EntityType, &'static UniqueRule),
    Global(&'static GlobalRule),
    Instances(Range<usize>),
}

impl AnyInstance<'_> {
    /// Checks this instance alone: its text, its values, its inverse attributes and its `WHERE`
    /// rules. `UNIQUE` and global rules need [`AnyModel::validate`].
    pub fn validate(&self) -> Vec<Finding> {
        let slips = &self.model().remarks.slips;
        let first = slips.partition_point(|slip| Some(slip.1) < self.position());
        let own = slips[first..].iter().take_while(|slip| slip.0 == self.id());
        let mut findings: Vec<_> = own.filter_map(|slip| self.model().slip_finding(slip)).collect();
        findings.append(&mut Checker::check(self.model(), std::iter::once(*self)).0);
        findings
    }
}

impl AnyModel {
    /// Checks every instance and every rule of the schema.
    pub fn validate(&self) -> Report {
        if self.is_large() {
            self.prepare_inverses();
        }
        let outcomes = parallel::map(&self.jobs(), self.is_large(), |job| match job {
            Job::Unique(entity, rule) => (unique::check(self, entity, rule), 0),
            Job::Global(rule) => (global::check(self, rule), 0),
            Job::Instances(range) => Checker::check(self, self.instances_in(range.clone())),
        });

        let unchecked = outcomes.iter().map(|outcome| outcome.1).sum();
        let mut findings = self.reading_findings();
        if !self.schema.has_rules {
            let message = "no WHERE rule or global rule was evaluated: the bindings leave them out";
            findings.push(Finding::warning(FindingKind::Undecided, message));
        }
        findings.extend(outcomes.into_iter().flat_map(|outcome| outcome.0));
        findings.sort_by_key(|finding| {
            let is_global = finding.id.is_none() && finding.rule.is_some();
            (
                is_global,
                finding.id.is_some() && finding.line.is_none(),
                finding.line,
                finding.column,
            )
        });
        Report { findings, instances: self.len(), unchecked }
    }

    /// The long jobs come first, so that threads end together.
    fn jobs(&self) -> Vec<Job> {
        let unique = |entity: &'static EntityType| {
            entity.unique_rules.iter().map(move |rule| Job::Unique(entity, rule))
        };
        let count = self.entry_count();
        let batches = (0..count).step_by(BATCH).map(|start| start..count.min(start + BATCH));
        (self.schema.entities().flat_map(unique))
            .chain(self.schema.rules.iter().map(Job::Global))
            .chain(batches.map(Job::Instances))
            .collect()
    }

    /// Builds the indexes side by side, where otherwise every thread would wait for each in turn.
    fn prepare_inverses(&self) {
        let inverses = self.samples().flat_map(|sample| &Plan::of(sample.shape()).inverses);
        let attributes: HashSet<_> = inverses.map(|inverse| inverse.by).collect();
        let attributes: Vec<_> = attributes.into_iter().collect();
        parallel::map(&attributes, true, |&by| self.prepare_users(Role::Attribute(by)));
    }

    pub(crate) fn slip_finding(
        &self,
        &(id, position, slip): &(u64, Position, Slip),
    ) -> Option<Finding> {
        // The slip went with the text, if a program has changed the instance since.
        let instance = self.instance(id).filter(|instance| instance.position().is_some())?;
        Some(Finding::warning(FindingKind::Syntax, slip.message()).on(instance).at(position))
    }

    fn reading_findings(&self) -> Vec<Finding> {
        let remarks = &self.remarks;
        let slips = remarks.slips.iter().filter_map(|slip| self.slip_finding(slip));
        let strays = remarks.strays.iter().map(|(position, text)| {
            let text = abridge(String::from_utf8_lossy(text));
            let finding = Finding::error(
                FindingKind::Syntax,
                format!("expected an instance, found `{text}`"),
            );
            Finding { value: Some(text), ..finding.at(*position) }
        });
        remarks.findings.iter().cloned().chain(slips).chain(strays).collect()
    }

    /// A breach of the schema, which is only a warning in a file of another edition.
    fn breach(&self, kind: FindingKind, message: impl Into<String>) -> Finding {
        let severity =
            if self.edition == Edition::Other { Severity::Warning } else { Severity::Error };
        Finding { severity, ..Finding::error(kind, message) }
    }
}
