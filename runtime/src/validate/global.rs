//! Global rules.

use super::outcome::Outcome;
use super::population::Populations;
use crate::eval::{MAX_STEPS, Truth, evaluate};
use crate::report::{Code, Finding};
use crate::schema::opaque::{Callable, leak};
use crate::schema::{GlobalRule, TypeId};
use crate::store::{AnyInstance, AnyModel, Reason, Value, gravest_reason, mark_undecided};

pub(super) type Logic = Callable<fn(&mut GlobalRun<'_>), dyn Fn(&mut GlobalRun<'_>) + Sync>;

impl GlobalRule {
    /// `run` states each rule of the `WHERE` clause to its argument.
    pub const fn new(name: &'static str, run: fn(&mut GlobalRun<'_>)) -> Self {
        Self { name, run: Callable::Compiled(run), is_monotone: false, applies_to: &[] }
    }

    /// As [`new`](Self::new), for a schema that is being loaded.
    pub fn loaded(name: &'static str, run: impl Fn(&mut GlobalRun<'_>) + Sync + 'static) -> Self {
        Self {
            name,
            run: Callable::Loaded(leak(Box::new(run) as _)),
            is_monotone: false,
            applies_to: &[],
        }
    }

    /// Says that a rule of its `WHERE` clause that is FALSE stays so as the populations grow.
    pub const fn monotone(self) -> Self {
        Self { is_monotone: true, ..self }
    }

    /// Says that only an instance of one of these entities can break it.
    pub const fn applying_to(self, entities: &'static [TypeId]) -> Self {
        Self { applies_to: entities, ..self }
    }
}

pub(super) fn check(populations: &Populations<'_>, rule: &'static GlobalRule) -> Vec<Finding> {
    if !rule.applies_to.is_empty() && !rule.applies_to.iter().any(|&it| populations.may_have(it)) {
        return Vec::new();
    }
    let mut failures = run(populations, rule, Scope::All);
    if rule.is_monotone && populations.first_unknown.is_some() {
        for among_known in run(populations, rule, Scope::Known) {
            let undecided = failures.iter_mut().find(|it| it.position == among_known.position);
            if let Some(undecided) = undecided
                && let Some(culprits) = sure_culprits(populations, rule, among_known)
            {
                (undecided.outcome, undecided.culprits) = (Outcome::Violated, culprits);
            }
        }
    }
    failures.into_iter().map(|failure| failure.finding(populations.model, rule.name)).collect()
}

fn run(populations: &Populations<'_>, rule: &GlobalRule, scope: Scope<'_>) -> Vec<Failure> {
    let mut run = GlobalRun { populations, scope, position: 0, failures: Vec::new() };
    evaluate(run.steps(), || match rule.run {
        Callable::Compiled(logic) => logic(&mut run),
        Callable::Loaded(logic) => logic.0(&mut run),
    });
    run.failures
}

/// The instances that break a monotone rule whatever the unknown ones are; `None` unless it is sure
/// to be broken. Where the result on some instance is undecided, the suspects are tried in halves.
fn sure_culprits(
    populations: &Populations<'_>,
    rule: &GlobalRule,
    Failure { position, outcome, culprits, .. }: Failure,
) -> Option<Vec<u64>> {
    fn among(suspects: &[u64], try_them: &dyn Fn(&[u64]) -> Option<Failure>) -> Vec<u64> {
        match try_them(suspects) {
            Some(Failure { outcome: Outcome::Violated, culprits, .. }) => culprits,
            Some(_) if suspects.len() > 1 => {
                let (first, second) = suspects.split_at(suspects.len() / 2);
                [among(first, try_them), among(second, try_them)].concat()
            }
            _ => Vec::new(),
        }
    }
    match outcome {
        Outcome::Violated => Some(culprits),
        Outcome::Undecided(Reason::Steps | Reason::Depth) => None,
        Outcome::Undecided(_) if culprits.is_empty() => None,
        Outcome::Undecided(_) => {
            let try_them =
                |ids: &[u64]| run(populations, rule, Scope::Suspects(position, ids)).pop();
            Some(among(&culprits, &try_them)).filter(|sure| !sure.is_empty())
        }
    }
}

/// The instances that a rule is run on.
#[derive(Clone, Copy)]
enum Scope<'a> {
    All,
    /// Without those of unknown entities.
    Known,
    /// For one rule of the `WHERE` clause: only these, in the populations that have any of them.
    Suspects(usize, &'a [u64]),
}

/// A rule of the `WHERE` clause that was not found to hold.
struct Failure {
    position: usize,
    label: String,
    text: &'static str,
    outcome: Outcome,
    culprits: Vec<u64>,
}

impl Failure {
    fn finding(self, model: &AnyModel, rule: &str) -> Finding {
        let culprits = self.culprits.iter().filter(|_| matches!(self.outcome, Outcome::Violated));
        let mut culprits: Vec<_> = culprits.filter_map(|&id| model.instance(id)).collect();
        culprits.sort_by_cached_key(|instance| (instance.line(), instance.id()));
        culprits.dedup_by_key(|instance| instance.id());
        let subject = format!("{rule}.{}", self.label);
        Finding {
            rule: Some(rule.to_owned()),
            rule_text: Some(self.text),
            instances: culprits.iter().map(AnyInstance::id).collect(),
            ..self.outcome.finding(model, Code::Global, &subject, listed(&culprits))
        }
    }
}

/// One evaluation of a global rule.
pub struct GlobalRun<'m> {
    populations: &'m Populations<'m>,
    scope: Scope<'m>,
    /// That of the next rule of the `WHERE` clause.
    position: usize,
    failures: Vec<Failure>,
}

impl<'m> GlobalRun<'m> {
    /// A global rule may look at every instance, so its limit grows with the model.
    fn steps(&self) -> usize {
        (10 * MAX_STEPS).saturating_add(self.populations.model.len().saturating_mul(100))
    }

    /// Every instance of an entity.
    pub fn population(&self, entity: TypeId) -> Value<'m> {
        // An instance of an unknown entity may be of a subtype.
        if let (Scope::All, Some(unknown)) = (self.scope, self.populations.first_unknown) {
            mark_undecided(Reason::Unchecked(unknown));
        }
        match self.scope {
            Scope::Suspects(_, suspects) => self.populations.narrowed(entity, suspects),
            _ => self.populations.of(entity),
        }
    }

    /// Evaluates one rule of the `WHERE` clause.
    pub fn require(&mut self, label: &str, text: &'static str, condition: impl Fn() -> Truth) {
        self.judge(label, text, &|| (condition(), Value::UNSET));
    }

    /// Evaluates a rule that says that a query finds nothing.
    pub fn require_none(&mut self, label: &str, text: &'static str, query: impl Fn() -> Value<'m>) {
        self.judge(label, text, &|| {
            let found = query();
            (found.count(|_| true).equals(0), found)
        });
    }

    /// Evaluates a rule, and if it is FALSE also the instances that make it so.
    pub fn require_blaming(
        &mut self,
        label: &str,
        text: &'static str,
        condition: impl Fn() -> Truth,
        culprits: impl Fn() -> Value<'m>,
    ) {
        let steps = self.steps();
        self.judge(label, text, &|| match condition() {
            Truth::FALSE => (Truth::FALSE, evaluate(steps, &culprits).0),
            other => (other, Value::UNSET),
        });
    }

    fn judge(
        &mut self,
        label: &str,
        text: &'static str,
        condition: &dyn Fn() -> (Truth, Value<'m>),
    ) {
        let position = self.position;
        self.position += 1;
        if matches!(self.scope, Scope::Suspects(wanted, _) if wanted != position) {
            return;
        }
        let about_locals = gravest_reason();
        let ((result, culprits), reason) = evaluate(self.steps(), || {
            about_locals.into_iter().for_each(mark_undecided);
            match about_locals {
                None | Some(Reason::Arithmetic | Reason::Damage) => condition(),
                // No result could be trusted.
                Some(_) => (Truth::UNKNOWN, Value::UNSET),
            }
        });
        let Some(outcome) = Outcome::of((result, reason)) else { return };
        let culprits = culprits.elements().filter_map(|it| it.as_id()).collect();
        self.failures.push(Failure { position, label: label.to_owned(), text, outcome, culprits });
    }
}

/// The first instances with their entities and lines, if there are any.
fn listed(instances: &[AnyInstance<'_>]) -> Option<String> {
    const NAMED: usize = 3;
    let name = |instance: &AnyInstance<'_>| {
        let line = instance.line().map(|line| format!(" (line {line})")).unwrap_or_default();
        format!("#{} {}{line}", instance.id(), instance.entity_name())
    };
    let names = instances.iter().take(NAMED).map(name).collect::<Vec<_>>().join(", ");
    match instances.len() {
        0 => None,
        1..=NAMED => Some(names),
        count => Some(format!("{names} and {} more", count - NAMED)),
    }
}
