//! Global rules.

use super::verdict::Verdict;
use crate::express::{Doubt, MAX_STEPS, Truth, doubt, evaluate, gravest_doubt};
use crate::schema::{AggregateKind, GlobalRule, TypeId};
use crate::value::Computed;
use crate::{AnyModel, Finding, FindingKind, Value};

pub(super) fn check(model: &AnyModel, rule: &'static GlobalRule) -> Vec<Finding> {
    let mut run = GlobalRun { model, name: rule.name, findings: Vec::new() };
    evaluate(run.steps(), || (rule.run)(&mut run));
    run.findings
}

/// One evaluation of a global rule.
pub struct GlobalRun<'m> {
    model: &'m AnyModel,
    name: &'static str,
    findings: Vec<Finding>,
}

impl<'m> GlobalRun<'m> {
    /// A global rule may look at every instance, so its limit grows with the model.
    fn steps(&self) -> usize {
        (10 * MAX_STEPS).saturating_add(self.model.len().saturating_mul(100))
    }

    /// Every instance of an entity.
    pub fn population(&self, entity: TypeId) -> Value<'m> {
        // An instance of an unknown entity may be of a subtype.
        if let Some(unknown) = self.model.first_unknown() {
            doubt(Doubt::Unchecked(unknown));
        }
        Computed::of(AggregateKind::Set, self.model.instances_of(entity).map(Value::from)).into()
    }

    /// Evaluates one rule of the `WHERE` clause.
    pub fn require(&mut self, label: &str, text: &'static str, condition: impl Fn() -> Truth) {
        self.judge(label, text, &condition);
    }

    fn judge(&mut self, label: &str, text: &'static str, condition: &dyn Fn() -> Truth) {
        let about_locals = gravest_doubt();
        let outcome = evaluate(self.steps(), || {
            about_locals.into_iter().for_each(doubt);
            condition()
        });
        if let Some(verdict) = Verdict::of(outcome) {
            let subject = format!("{}.{label}", self.name);
            let finding = verdict.finding(self.model, FindingKind::Global, &subject, None);
            self.findings.push(Finding {
                rule: Some(self.name.to_owned()),
                rule_text: Some(text),
                ..finding
            });
        }
    }
}
