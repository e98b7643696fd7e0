//! The bounds of inverse attributes.

use super::instance::Checker;
use super::outcome::Outcome;
use super::plan::Inverse;
use crate::eval::{MAX_STEPS, evaluate};
use crate::report::Code;
use crate::schema::Bound;
use crate::store::Role;
use crate::{AnyInstance, Finding, Value};

impl<'m> Checker<'m> {
    pub(super) fn inverses(&mut self, instances: &[AnyInstance<'m>], inverse: &Inverse) {
        // Most inverse attributes may be empty, and most models fill none of them too often.
        let may_be_empty = matches!(inverse.lower, Bound::Open | Bound::Fixed(0));
        let can_pass_over = may_be_empty && !self.has_unknown;
        let most = || self.model.most_uses(inverse.by) as i64;
        if can_pass_over && matches!(inverse.upper, Bound::Fixed(upper) if most() <= upper) {
            return;
        }
        for &instance in instances {
            if !can_pass_over || instance.has_users(inverse.by) {
                self.inverse(instance, inverse);
            }
        }
    }

    fn inverse(&mut self, instance: AnyInstance<'m>, inverse: &Inverse) {
        let this = &Value::from(instance);
        let &Inverse { name, from, by, is_bag, lower, upper } = inverse;
        let ((count, lower, upper), reason) = evaluate(MAX_STEPS, || {
            (
                instance.users(Some(from), Role::Attribute(by), !is_bag).count(),
                lower.of(this),
                upper.of(this),
            )
        });
        let is_excess = upper.is_some_and(|upper| count as i64 > upper);
        let finding =
            match (reason.filter(|_| !is_excess), super::values::size_fault(count, lower, upper)) {
                (None, None) => return,
                (None, Some(expected)) => {
                    let (from, by) =
                        (self.model.schema.name_of(from), self.model.schema.attribute(by).name);
                    let message =
                        format!("expected {expected} {from} to refer to it by {by}, found {count}");
                    self.model.breach(Code::Inverse, message)
                }
                (Some(reason), _) => {
                    Outcome::Undecided(reason).finding(self.model, Code::Inverse, "its size", None)
                }
            };
        self.findings.push(Finding { attribute: Some(name), ..finding.on(instance) });
    }
}
