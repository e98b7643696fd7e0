//! The checks of an instance or a value that is not in the model.

use std::sync::Arc;

use super::outcome::Outcome;
use super::plan::{Plan, Slot};
use super::values::Site;
use super::{Checker, Session};
use crate::report::Code;
use crate::schema::{Shape, Type, TypeId};
use crate::store::{Constructed, Reason, Table, looks_back};
use crate::{AnyInstance, AnyModel, Finding, Value};

impl AnyModel {
    /// The findings on the values and `WHERE` rules of the one row of a table of its own.
    pub(super) fn check_row(&self, table: &Table) -> Vec<Finding> {
        let instance = AnyInstance::new(self, table, 0, u64::MAX);
        let (shape, plan) = (instance.shape(), Plan::of(instance.shape()));
        // No reference leads to it, so rules see it as one that a constructor built.
        let mut this = Constructed::new(shape);
        (0..shape.slots.len()).for_each(|slot| this.update(slot, |it| *it = instance.slot(slot)));
        let this = Value::from(this);

        let mut checker = Checker::new(self, Session::default(), true);
        checker.findings.extend(plan.fault.iter().map(|fault| self.breach(Code::Entities, fault)));
        for &Slot { slot, member, .. } in plan.slots.iter().chain(&plan.plain_slots) {
            checker.attribute(instance, &this, &shape.members[member], slot, true);
        }
        for &(entity, rule) in &plan.rules {
            if let (Some(mut outcome), looked_back) = looks_back(|| checker.judge(rule, &this)) {
                if looked_back && matches!(outcome, Outcome::Violated) {
                    let cause =
                        "it depends on references to an instance, which insertion may change";
                    outcome = Outcome::Undecided(Reason::Fault(cause));
                }
                let values = super::instance::attributes_read(instance, rule);
                checker.findings.push(checker.rule_finding(outcome, entity, rule, values));
            }
        }
        let entity = Some(shape.name.clone());
        let without_id = |finding| Finding { id: None, entity: entity.clone(), ..finding };
        checker.findings.into_iter().map(without_id).collect()
    }

    /// The findings on a value of a defined type.
    pub(super) fn check_value(&self, value: &Value<'_>, ty: TypeId) -> Vec<Finding> {
        let holder = Table::untyped(Arc::new(Shape::new(self.schema, Vec::new(), false)));
        let site = Site {
            instance: AnyInstance::new(self, &holder, 0, u64::MAX),
            this: &Value::UNSET,
            attribute: "",
            is_sound: true,
            is_readable: true,
            is_narrowed: false,
            has_names: false,
        };
        let mut checker = Checker::new(self, Session::default(), true);
        checker.value(&site, value, &Type::Named(ty));
        let without_place =
            |finding| Finding { id: None, entity: None, attribute: None, ..finding };
        checker.findings.into_iter().map(without_place).collect()
    }
}
