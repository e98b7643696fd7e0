//! The checks of one instance: its record, its inverse attributes and its entities' rules.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::plan::{Inverse, Plan, Slot};
use super::verdict::Verdict;
use crate::express::{Doubt, MAX_STEPS, evaluate};
use crate::model::{Loose, Role};
use crate::report::abridge;
use crate::schema::{Access, AttributeKind, Bound, Rule};
use crate::{AnyInstance, AnyModel, Finding, FindingKind, Value, ValueKind};

/// What a rule may spend once it has run out of steps, so that data which makes it loop does not
/// cost the full limit for every instance.
const STEPS_AFTER_RUNNING_OUT: usize = 20_000;

/// The references that settle a rule.
type Targets = SmallVec<[Option<u64>; 2]>;

pub(super) struct Checker<'m> {
    pub model: &'m AnyModel,
    pub findings: Vec<Finding>,
    /// The rules that have run out of steps.
    exhausted: Vec<&'static Rule>,
    /// Whether an instance of an entity that the schema lacks refers to anything.
    has_unknown: bool,
    verdicts: HashMap<(*const Rule, Targets), Option<Verdict>>,
    /// Scratch space.
    ids: Vec<u64>,
}

impl<'m> Checker<'m> {
    /// The findings about some instances, and how many of those went unchecked.
    pub fn check(
        model: &'m AnyModel,
        instances: impl Iterator<Item = AnyInstance<'m>>,
    ) -> (Vec<Finding>, usize) {
        let has_unknown = model.has_unknown_users();
        let mut checker = Self {
            model,
            findings: Vec::new(),
            exhausted: Vec::new(),
            has_unknown,
            verdicts: HashMap::default(),
            ids: Vec::new(),
        };
        let mut unchecked = 0;
        for instance in instances {
            if instance.is_checked() {
                checker.instance(instance);
            } else {
                checker.unchecked(instance);
                unchecked += 1;
            }
        }
        (checker.findings, unchecked)
    }

    /// Even without its entity, an instance can be unreadable or refer to nothing.
    fn unchecked(&mut self, instance: AnyInstance<'m>) {
        let (schema, shape) = (self.model.schema, instance.shape());
        let unknown = shape.parts.iter().find(|part| part.entity.is_none());
        if let Some(part) = unknown.filter(|_| schema.part_of().is_none()) {
            let message = format!("{} has no entity {}", schema.name(), part.keyword);
            self.findings.push(self.model.breach(FindingKind::Structure, message).on(instance));
        }
        if let Some(loose) = instance.loose() {
            self.damage(instance, loose, false);
        }
        for slot in (0..shape.slots.len()).filter(|_| !self.model.remarks.dangling.is_empty()) {
            instance.references_in(slot, &mut |id| {
                if !self.model.contains(id) {
                    self.findings.push(super::values::dangling(instance, id));
                }
            });
        }
    }

    #[inline]
    fn instance(&mut self, instance: AnyInstance<'m>) {
        let (shape, loose) = (instance.shape(), instance.loose());
        let plan = Plan::of(shape);
        let breaks_off = loose.is_some_and(Loose::breaks_off);
        if let Some(fault) = plan.fault.as_ref().filter(|_| !breaks_off) {
            self.findings.push(self.model.breach(FindingKind::Structure, fault).on(instance));
        }
        // With values missing or in excess, the others are likely to be in the wrong places.
        let is_in_place = !plan.is_miscounted && !breaks_off;
        if let Some(loose) = loose {
            self.damage(instance, loose, is_in_place);
        }

        let this = Value::from(instance);
        let plain = if self.model.is_edited { &plan.plain_slots[..] } else { &[] };
        for slots in [&plan.slots[..], plain] {
            for &Slot { slot, member, ref glance } in slots {
                if loose.is_some()
                    || !glance.clears(&instance.slot(slot), self.model, &mut self.ids)
                {
                    let is_sound = loose.is_none_or(|loose| is_in_place && !loose.is_damaged(slot));
                    self.attribute(instance, &this, &shape.members[member], slot, is_sound);
                }
            }
        }
        for inverse in &plan.inverses {
            // Most instances have none, which most inverse attributes allow.
            let may_be_empty = matches!(inverse.lower, Bound::Open | Bound::Fixed(0));
            if !may_be_empty || self.has_unknown || instance.has_users(inverse.by) {
                self.inverse(instance, &this, inverse);
            }
        }
        for &(entity, rule) in plan.rules.iter().filter(|_| !breaks_off) {
            let verdict = if rule.settled_by.is_empty() {
                self.judge(rule, &this)
            } else {
                self.judge_once(rule, instance)
            };
            if let Some(verdict) = verdict {
                let finding =
                    self.rule_finding(verdict, entity, rule, attributes_read(instance, rule));
                self.findings.push(finding.on(instance));
            }
        }
    }

    fn damage(&mut self, instance: AnyInstance<'m>, loose: &Loose, with_misfits: bool) {
        for damage in &loose.damage {
            let finding = match damage.kind {
                FindingKind::Syntax => Finding::error(damage.kind, &damage.message),
                _ if with_misfits => self.model.breach(damage.kind, &damage.message),
                _ => continue,
            };
            let member = damage.slot.and_then(|slot| instance.shape().member_in_slot(slot));
            let position =
                damage.offset.zip(instance.position()).map(|(offset, start)| offset.after(start));
            self.findings.push(Finding {
                attribute: member.map(|member| member.attribute.name),
                value: damage.value.clone(),
                ..finding.on(instance).at(position)
            });
        }
    }

    fn inverse(&mut self, instance: AnyInstance<'m>, this: &Value<'m>, inverse: &Inverse) {
        let &Inverse { name, from, by, is_bag, lower, upper } = inverse;
        let ((count, lower, upper), doubt) = evaluate(MAX_STEPS, || {
            (
                instance.users(Some(from), Role::Attribute(by), !is_bag).count(),
                lower.of(this),
                upper.of(this),
            )
        });
        let is_excess = upper.is_some_and(|upper| count as i64 > upper);
        let finding =
            match (doubt.filter(|_| !is_excess), super::values::size_fault(count, lower, upper)) {
                (None, None) => return,
                (None, Some(expected)) => {
                    let (from, by) =
                        (self.model.schema.name_of(from), self.model.schema.attribute(by).name);
                    let message =
                        format!("expected {expected} {from} to refer to it by {by}, found {count}");
                    self.model.breach(FindingKind::Inverse, message)
                }
                (Some(doubt), _) => Verdict::Undecided(doubt).finding(
                    self.model,
                    FindingKind::Inverse,
                    "its size",
                    None,
                ),
            };
        self.findings.push(Finding { attribute: Some(name), ..finding.on(instance) });
    }

    /// Many instances share their directions, curves or units, and so the result of a rule on them.
    fn judge_once(&mut self, rule: &'static Rule, instance: AnyInstance<'m>) -> Option<Verdict> {
        let target = |&attribute| match instance.shape().member(attribute)?.access {
            Access::Slot(slot) if instance.loose().is_none() => match instance.slot(slot).kind() {
                ValueKind::Reference(id) => Some(Some(id)),
                kind => (kind == ValueKind::Unset).then_some(None),
            },
            _ => None,
        };
        let Some(targets) = rule.settled_by.iter().map(target).collect() else {
            return self.judge(rule, &instance.into());
        };
        let key = (std::ptr::from_ref(rule), targets);
        self.verdicts.get(&key).copied().unwrap_or_else(|| {
            let verdict = self.judge(rule, &instance.into());
            self.verdicts.insert(key, verdict);
            verdict
        })
    }

    /// Evaluates a rule of an entity or a type; `None` if it holds.
    #[inline]
    pub fn judge(&mut self, rule: &'static Rule, subject: &Value<'_>) -> Option<Verdict> {
        let has_run_out = self.exhausted.iter().any(|&known| std::ptr::eq(known, rule));
        let steps = if has_run_out { STEPS_AFTER_RUNNING_OUT } else { MAX_STEPS };
        let verdict = Verdict::of(evaluate(steps, || (rule.check)(subject)));
        if !has_run_out && matches!(verdict, Some(Verdict::Undecided(Doubt::Steps))) {
            self.exhausted.push(rule);
        }
        verdict
    }

    #[cold]
    pub fn rule_finding(
        &self,
        verdict: Verdict,
        declaration: &str,
        rule: &Rule,
        value: Option<String>,
    ) -> Finding {
        let name = format!("{declaration}.{}", rule.label);
        let finding = verdict.finding(self.model, FindingKind::Where, &name, value);
        Finding { rule: Some(name), rule_text: Some(rule.text), ..finding }
    }
}

/// The stored attributes that a rule's text names, with their values.
#[cold]
fn attributes_read(instance: AnyInstance<'_>, rule: &Rule) -> Option<String> {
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
