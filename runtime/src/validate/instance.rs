//! Takes instances through the checks of their records, inverse attributes and rules.
//!
//! Instances of one entity go through each check together, so that it is set up once for them all.

use foldhash::HashSet;

use super::groups::Groups;
use super::outcome::Outcome;
use super::plan::{Plan, Slot};
use super::rules::{RuleKey, Session};
use super::settled::Settled;
use super::unchecked::Unworded;
use crate::eval::{MAX_STEPS, evaluate};
use crate::report::{Code, abridge};
use crate::schema::{AttributeKind, Rule, TypeId};
use crate::store::{Reason, Untyped};
use crate::{AnyInstance, AnyModel, Finding, Value};

/// What a rule may spend once it has run out of steps, so that data which makes it loop does not
/// cost the full limit for every instance.
const STEPS_AFTER_RUNNING_OUT: usize = 20_000;

/// So many neighbours are sorted by entity at a time, which stay in the cache while they are checked.
const NEIGHBOURS: usize = 4096;

/// What came of some checks.
#[derive(Default)]
pub(super) struct Checked {
    pub findings: Vec<Finding>,
    /// There are none for a single instance.
    pub unworded: Vec<Unworded>,
    /// How many instances went unchecked.
    pub unchecked: usize,
}

pub(super) struct Checker<'m> {
    pub model: &'m AnyModel,
    pub findings: Vec<Finding>,
    unworded: Vec<Unworded>,
    /// Whether a program has set values, which may then be anything that their types allow.
    pub is_edited: bool,
    session: Session<'m>,
    /// The rules and types whose evaluation has run out of steps.
    exhausted: Vec<RuleKey>,
    /// Whether an instance of an entity that the schema lacks refers to anything.
    pub has_unknown: bool,
    pub settled: Settled,
    /// Derived integers that were found to be of their attribute's type.
    pub fitting: HashSet<(RuleKey, i64, Option<TypeId>)>,
    /// Scratch space.
    ids: Vec<u64>,
}

impl<'m> Checker<'m> {
    pub fn new(model: &'m AnyModel, session: Session<'m>, is_edited: bool) -> Self {
        Self {
            model,
            findings: Vec::new(),
            unworded: Vec::new(),
            is_edited,
            session,
            exhausted: Vec::new(),
            has_unknown: model.has_unknown_users(),
            settled: Settled::default(),
            fitting: HashSet::default(),
            ids: Vec::new(),
        }
    }

    pub fn check(
        model: &'m AnyModel,
        session: &mut Session<'m>,
        instances: impl Iterator<Item = AnyInstance<'m>>,
    ) -> Checked {
        let mut checker = Self::new(model, std::mem::take(session), model.is_edited);
        let (mut unchecked, mut instances) = (0, instances.peekable());
        let mut groups =
            Groups::with_capacity(NEIGHBOURS.min(instances.size_hint().1.unwrap_or(0)));
        let not_imported = model.schema.not_imported(&model.header().schemas);
        while instances.peek().is_some() {
            let earlier = checker.findings.len();
            for instance in instances.by_ref().take(NEIGHBOURS) {
                if !not_imported.is_empty() {
                    checker.imports(instance, not_imported);
                }
                if !instance.is_checked() {
                    checker.unchecked(instance);
                    unchecked += 1;
                } else if instance.table.is_typed() {
                    groups.add(instance);
                } else {
                    checker.alike(&[instance]);
                }
            }
            groups.drain(|group| checker.alike(group));
            checker.findings[earlier..].sort_by_key(|it| it.id.and_then(|id| model.entry_of(id)));
        }
        *session = checker.session;
        Checked { findings: checker.findings, unworded: checker.unworded, unchecked }
    }

    fn imports(&mut self, instance: AnyInstance<'m>, not_imported: &[TypeId]) {
        let mut entities = instance.shape().parts.iter().filter_map(|part| part.entity);
        if let Some(id) = entities.find(|id| not_imported.binary_search(id).is_ok()) {
            let schema = self.model.schema;
            let message = format!("{} does not import {}", schema.name(), schema.name_of(id));
            self.findings.push(self.model.breach(Code::UnknownEntity, message).on(instance));
        }
    }

    /// Checks sound instances of one entity, or one untyped instance.
    fn alike(&mut self, instances: &[AnyInstance<'m>]) {
        let Some(&first) = instances.first() else { return };
        let (shape, untyped) = (first.shape(), first.untyped());
        let (plan, earlier) = (Plan::of(shape), (self.findings.len(), self.unworded.len()));
        let breaks_off = untyped.is_some_and(Untyped::breaks_off);
        if let Some(fault) = plan.fault.as_ref().filter(|_| !breaks_off) {
            let finding = |&instance| self.model.breach(Code::Entities, fault).on(instance);
            self.findings.extend(instances.iter().map(finding));
        }
        // With values missing or in excess, the others are likely to be in the wrong places.
        let is_in_place = !plan.is_miscounted && !breaks_off;
        if let Some(untyped) = untyped {
            self.damage(first, untyped, is_in_place);
        }

        let may_be_anything = self.is_edited || untyped.is_some_and(Untyped::has_names);
        let plain = if may_be_anything { &plan.plain_slots[..] } else { &[] };
        for check in plan.slots.iter().chain(plain) {
            let (slot, member) = (check.slot, &shape.members[check.member]);
            match untyped {
                Some(untyped) => {
                    let is_sound = is_in_place && !untyped.is_damaged(slot);
                    self.attribute(first, &first.into(), member, slot, is_sound)
                }
                None => self.slot(instances, check),
            }
        }
        plan.inverses.iter().for_each(|inverse| self.inverses(instances, inverse));
        for &(entity, rule) in plan.rules.iter().filter(|_| !breaks_off) {
            self.rule(instances, entity, rule);
        }
        if !plan.derived.is_empty() {
            // What is derived from faulty values would only repeat their findings.
            let undecided =
                self.unworded[earlier.1..].iter().flat_map(|it| it.instances.iter().copied());
            let faulty = self.findings[earlier.0..].iter().filter_map(|it| it.id);
            let faulty: HashSet<_> = faulty.chain(undecided).collect();
            for &instance in instances.iter().filter(|it| !faulty.contains(&it.id())) {
                plan.derived.iter().for_each(|&it| self.derived(instance, &shape.members[it]));
            }
        }
    }

    fn slot(&mut self, instances: &[AnyInstance<'m>], check: &Slot) {
        for &instance in instances {
            if !check.fast_check.clears(&instance.slot(check.slot), self.model, &mut self.ids) {
                let member = &instance.shape().members[check.member];
                self.attribute(instance, &instance.into(), member, check.slot, true);
            }
        }
    }

    fn rule(&mut self, instances: &[AnyInstance<'m>], entity: &'static str, rule: &'static Rule) {
        // After one finding that depends on an unknown entity, all such are sure to be merged.
        let (mut is_merged, mut undecided) = (false, Vec::new());
        for &instance in instances {
            let outcome = match rule.settled_by {
                [] => self.judge(rule, &instance.into()),
                by => self.once(RuleKey::of(rule), by, instance, |checker| {
                    checker.judge(rule, &instance.into())
                }),
            };
            if let Some(outcome) = outcome {
                let is_about_others = matches!(outcome, Outcome::Undecided(Reason::Unchecked(_)));
                if is_about_others && is_merged {
                    undecided.push(instance.id());
                    continue;
                }
                is_merged |=
                    is_about_others && self.has_unknown && self.model.schema.part_of().is_none();
                let values = if is_about_others { None } else { attributes_read(instance, rule) };
                let finding = self.rule_finding(outcome, entity, rule, values);
                self.findings.push(finding.on(instance));
            }
        }
        if !undecided.is_empty() {
            self.unworded.push(Unworded { entity, rule, instances: undecided });
        }
    }

    /// Evaluates a rule of an entity or a type; `None` if it holds.
    #[inline]
    pub fn judge(&mut self, rule: &'static Rule, subject: &Value<'_>) -> Option<Outcome> {
        let work = || within_limits(&mut self.exhausted, rule, || rule.holds_for(subject));
        Outcome::of(self.session.run(RuleKey::of(rule), work)?)
    }

    /// As [`evaluate`](Self::evaluate) for a check that has a name; `None` if it is allowed.
    pub fn run<T, R>(
        &mut self,
        check: &T,
        work: impl FnOnce() -> R,
    ) -> Option<(R, Option<Reason>)> {
        self.session.run(RuleKey::of(check), || within_limits(&mut self.exhausted, check, work))
    }

    /// Evaluates logic of `owner`, which is a rule or a type.
    #[inline]
    pub fn evaluate<T, R>(&mut self, owner: &T, work: impl FnOnce() -> R) -> (R, Option<Reason>) {
        within_limits(&mut self.exhausted, owner, work)
    }

    #[cold]
    pub fn rule_finding(
        &self,
        outcome: Outcome,
        declaration: &str,
        rule: &Rule,
        value: Option<String>,
    ) -> Finding {
        let name = format!("{declaration}.{}", rule.label);
        let finding = outcome.finding(self.model, Code::Where, &name, value);
        Finding { rule: Some(name), rule_text: Some(rule.text), ..finding }
    }
}

#[inline]
fn within_limits<T, R>(
    exhausted: &mut Vec<RuleKey>,
    owner: &T,
    work: impl FnOnce() -> R,
) -> (R, Option<Reason>) {
    let has_run_out = exhausted.contains(&RuleKey::of(owner));
    let result = evaluate(if has_run_out { STEPS_AFTER_RUNNING_OUT } else { MAX_STEPS }, work);
    if !has_run_out && result.1 == Some(Reason::Steps) {
        exhausted.push(RuleKey::of(owner));
    }
    result
}

/// The stored attributes that a rule's text names, with their values.
#[cold]
pub(super) fn attributes_read(instance: AnyInstance<'_>, rule: &Rule) -> Option<String> {
    let condition = rule.text.strip_prefix(rule.label).unwrap_or(rule.text);
    let code = condition.split('\'').step_by(2);
    let words: Vec<_> =
        code.flat_map(|code| code.split(|c: char| !c.is_alphanumeric() && c != '_')).collect();
    let named = instance.values().filter_map(|(attribute, value)| {
        let attribute =
            attribute.filter(|attribute| attribute.kind() == AttributeKind::Explicit)?;
        let is_named = words.iter().any(|word| word.eq_ignore_ascii_case(attribute.name));
        is_named.then(|| format!("{} = {}", attribute.name, abridge(value)))
    });
    Some(named.collect::<Vec<_>>().join(", ")).filter(|text| !text.is_empty())
}
