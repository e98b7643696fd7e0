//! The options of a validation, and the jobs that it is made of.

use std::cmp::Reverse;
use std::ops::Range;
use std::time::Duration;

use foldhash::{HashMap, HashSet};

use super::instance::{Checked, Checker};
use super::plan::Plan;
use super::population::Populations;
use super::rules::{RuleKey, Session, Tally};
use super::user_rules::{self, ClosureRule};
use super::{global, unchecked, unique};
use crate::eval::{apart, remembering, with_limit};
use crate::report::Code;
use crate::schema::{Edition, EntityType, GlobalRule, UniqueRule};
use crate::store::Role;
use crate::{AnyModel, Finding, Report, parallel};

/// How many instances one job checks. Results do not depend on the number of threads.
const BATCH: usize = 1 << 15;

/// Validates with options. [`AnyModel::validate`] does so with the defaults.
///
/// ```
/// let model = expressgen_ifc_site::Model::open("../samples/site.ifc")?;
/// let validator = expressgen_runtime::Validator::new().allow("IfcRoot.UR1");
/// let (report, timings) = validator.validate_timed(&model);
/// assert!(report.is_valid() && timings.iter().all(|timing| timing.rule != "IfcRoot.UR1"));
/// # Ok::<(), expressgen_runtime::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Validator {
    /// In lower case.
    allowed: HashSet<String>,
    is_unlimited: bool,
    pub(super) closures: Vec<ClosureRule>,
}

/// What one rule cost in a validation.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct RuleTiming {
    /// The name that findings give it.
    pub rule: String,
    /// The time spent on it, summed over threads. Work that rules share counts for the first.
    pub time: Duration,
    /// How often it was evaluated.
    pub evaluations: u64,
}

enum Job<'v> {
    Unique(&'static EntityType, &'static UniqueRule),
    /// They run together, since they share most of what they remember.
    Global(&'static [GlobalRule]),
    Instances(Range<usize>),
    Closure(&'v ClosureRule),
}

impl Validator {
    /// The defaults: every rule is evaluated.
    pub fn new() -> Self {
        Self::default()
    }

    /// Leaves out a rule, so that nothing runs for it. The name is one of
    /// [`Schema::rule_names`](crate::schema::Schema::rule_names), in any letter case.
    pub fn allow(mut self, rule: &str) -> Self {
        self.allowed.insert(rule.to_ascii_lowercase());
        self
    }

    /// Lets every rule take as many steps as it needs. One that loops without end then hangs.
    pub fn without_step_limit(mut self) -> Self {
        self.is_unlimited = true;
        self
    }

    /// Checks every instance, and every rule that is not allowed.
    pub fn validate(&self, model: &AnyModel) -> Report {
        self.run(model, false).0
    }

    /// As [`validate`](Self::validate), with the rules that ran, costliest first. Taking the times
    /// makes it slower.
    pub fn validate_timed(&self, model: &AnyModel) -> (Report, Vec<RuleTiming>) {
        let (report, tallies) = self.run(model, true);
        let timing = |(key, rule)| {
            let &Tally { time, evaluations } = tallies.get(&key)?;
            Some(RuleTiming { rule, time, evaluations })
        };
        let mut timings: Vec<_> = self.keyed_rules(model).filter_map(timing).collect();
        timings.sort_by_key(|timing| Reverse(timing.time));
        (report, timings)
    }

    fn keyed_rules(&self, model: &AnyModel) -> impl Iterator<Item = (RuleKey, String)> {
        let closures = self.closures.iter().map(|rule| (RuleKey::of(rule), rule.name.clone()));
        model.schema.keyed_rules().chain(closures)
    }

    fn run(&self, model: &AnyModel, is_timed: bool) -> (Report, HashMap<RuleKey, Tally>) {
        let mut allowed = HashSet::default();
        if !self.allowed.is_empty() {
            let is_allowed = |name: &str| self.allowed.contains(&name.to_ascii_lowercase());
            allowed.extend(self.keyed_rules(model).filter(|it| is_allowed(&it.1)).map(|it| it.0));
        }
        let mut jobs = jobs(model);
        jobs.extend(self.closures.iter().map(Job::Closure));
        let run = |job: &Job<'_>| {
            let mut session = Session::new(&allowed, is_timed);
            let checked = with_limit(self.is_unlimited, || job.run(model, &mut session));
            (checked, session.into_tallies())
        };
        let outcomes: Vec<_> = if model.is_large() {
            prepare_inverses(model);
            parallel::map(&jobs, true, |job| remembering(|| run(job)))
        } else {
            remembering(|| jobs.iter().map(run).collect())
        };

        let mut findings = model.reading_findings();
        if !model.schema.has_rules {
            let message = "no WHERE rule or global rule was evaluated: the bindings leave them out";
            findings.push(Finding::warning(Code::Undecided, message));
        }
        let (mut unchecked, mut tallies) = (0, HashMap::<_, Tally>::default());
        let mut unworded = Vec::new();
        for (checked, spent) in outcomes {
            findings.extend(checked.findings);
            unworded.extend(checked.unworded);
            unchecked += checked.unchecked;
            spent.into_iter().for_each(|(key, tally)| *tallies.entry(key).or_default() += tally);
        }
        unchecked::merge_undecided(model, &mut findings, &unworded);
        user_rules::mark(model.schema, &mut findings);
        findings.sort_by_key(|finding| {
            let is_global = finding.id.is_none()
                && (finding.rule.is_some() || finding.code == Code::DependsOnUnchecked);
            let has_no_place = finding.id.is_some() && finding.line.is_none();
            (is_global, has_no_place, finding.line, finding.column)
        });
        let is_other_edition =
            model.edition() == Edition::Other || findings.iter().any(|finding| finding.is_lowered);
        (Report { findings, instances: model.len(), unchecked, is_other_edition }, tallies)
    }
}

impl Job<'_> {
    fn run<'m>(&self, model: &'m AnyModel, session: &mut Session<'m>) -> Checked {
        let findings = match self {
            Self::Unique(entity, rule) => {
                session.run(RuleKey::of(*rule), || unique::check(model, entity, rule))
            }
            Self::Global(rules) => {
                let all = Populations::new(model);
                let check = |rule| session.run(RuleKey::of(rule), || global::check(&all, rule));
                Some(rules.iter().filter_map(check).flatten().collect())
            }
            Self::Closure(rule) => session.run(RuleKey::of(*rule), || apart(|| rule.check(model))),
            Self::Instances(range) => {
                return Checker::check(model, session, model.instances_in(range.clone()));
            }
        };
        Checked { findings: findings.unwrap_or_default(), ..Checked::default() }
    }
}

/// The long jobs come first, so that threads end together.
fn jobs(model: &AnyModel) -> Vec<Job<'static>> {
    let unique = |entity: &'static EntityType| {
        entity.unique_rules.iter().map(move |rule| Job::Unique(entity, rule))
    };
    let count = model.entry_count();
    let batches = (0..count).step_by(BATCH).map(|start| start..count.min(start + BATCH));
    let mut present: Vec<_> = model.samples().flat_map(|it| &it.shape().entities).collect();
    present.sort_unstable();
    present.dedup();
    (present.into_iter().filter_map(|&id| model.schema.entity(id)).flat_map(unique))
        .chain([Job::Global(model.schema.rules)])
        .chain(batches.map(Job::Instances))
        .collect()
}

/// Builds the indexes side by side, where otherwise every thread would wait for each in turn.
fn prepare_inverses(model: &AnyModel) {
    let inverses = model.samples().flat_map(|sample| &Plan::of(sample.shape()).inverses);
    let attributes: HashSet<_> = inverses.map(|inverse| inverse.by).collect();
    let attributes: Vec<_> = attributes.into_iter().collect();
    parallel::map(&attributes, true, |&by| model.prepare_users(Role::Attribute(by)));
}
