//! A user's own rules: closures, and the marking of findings that come from a file of rules.

use std::fmt;
use std::panic::{AssertUnwindSafe, Location};
use std::sync::Arc;

use super::Validator;
use super::outcome::Outcome;
use crate::report::Code;
use crate::schema::Schema;
use crate::store::Reason;
use crate::{AnyInstance, AnyModel, Bindings, Entity, Finding, Instance};

type Check = dyn Fn(AnyInstance<'_>) -> Result<bool, Reason> + Send + Sync;

/// A rule in Rust for the instances of one entity.
#[derive(Clone)]
pub(super) struct ClosureRule {
    entity: String,
    /// As `Entity.Label`.
    pub name: String,
    file: &'static str,
    /// `Validator` is unwind safe, and a panic in a closure leaves nothing of its own half changed.
    check: Arc<AssertUnwindSafe<Box<Check>>>,
}

impl Validator {
    /// Adds a rule of your own for the instances of `T` and its subtypes. Findings and
    /// [`allow`](Self::allow) know it as `Entity.Label`.
    ///
    /// On a damaged instance the rule is undecided where it would be violated.
    ///
    /// ```
    /// use expressgen_ifc_site::{IfcSite, Model};
    ///
    /// let validator = expressgen_runtime::Validator::new()
    ///     .rule::<IfcSite>("HasTitleNumber", |site| site.land_title_number.is_some());
    /// let mut model = Model::new();
    /// model.insert(IfcSite::new("1YJDHhWj5Ashs2LqTP$boB"))?;
    /// let report = validator.validate(&model);
    /// assert!(report.findings().iter().any(|it| it.rule.as_deref() == Some("IfcSite.HasTitleNumber")));
    /// # Ok::<(), expressgen_runtime::Error>(())
    /// ```
    #[track_caller]
    pub fn rule<T: Entity>(
        self,
        label: &str,
        holds: impl Fn(Instance<'_, T>) -> bool + Send + Sync + 'static,
    ) -> Self {
        let check = move |instance: AnyInstance<'_>| match instance.cast() {
            Ok(instance) => Ok(holds(instance)),
            Err(crate::Error::WrongEntity { .. }) => {
                Err(Reason::Fault("it is written for other bindings than the model's"))
            }
            Err(_) => Err(Reason::Damage),
        };
        self.with_closure(T::Schema::description().name_of(T::ID), label, Box::new(check))
    }

    /// As [`rule`](Self::rule) for the entity of this name, under any schema. If a model's schema
    /// has no such entity, the rule is undecided.
    ///
    /// `holds` gives a `bool`, or an `Option<bool>` whose `None` leaves the rule undecided.
    #[track_caller]
    pub fn rule_for<R: Into<Option<bool>>>(
        self,
        entity: &str,
        label: &str,
        holds: impl Fn(AnyInstance<'_>) -> R + Send + Sync + 'static,
    ) -> Self {
        let no_answer = Reason::Fault("it gave no answer");
        self.with_closure(entity, label, Box::new(move |it| holds(it).into().ok_or(no_answer)))
    }

    #[track_caller]
    fn with_closure(mut self, entity: &str, label: &str, check: Box<Check>) -> Self {
        self.closures.push(ClosureRule {
            entity: entity.to_owned(),
            name: format!("{entity}.{label}"),
            file: Location::caller().file(),
            check: Arc::new(AssertUnwindSafe(check)),
        });
        self
    }
}

impl ClosureRule {
    pub fn check(&self, model: &AnyModel) -> Vec<Finding> {
        let (schema, name) = (model.schema, &self.name);
        let named = |finding| Finding { rule: Some(name.clone()), ..finding }.of_user(self.file);
        let Some(entity) = schema.find(&self.entity).filter(|&id| schema.entity(id).is_some())
        else {
            let message = format!("{name} is undecided: {} has no such entity", schema.name());
            return vec![named(Finding::warning(Code::Undecided, message))];
        };
        let judge = |instance: AnyInstance<'_>| {
            let outcome = match (self.check.0)(instance) {
                Ok(true) => return None,
                Ok(false) if instance.is_damaged() => Outcome::Undecided(Reason::Damage),
                Ok(false) => Outcome::Violated,
                Err(reason) => Outcome::Undecided(reason),
            };
            Some(named(outcome.finding(model, Code::Where, name, None).on(instance)))
        };
        model.instances_of(entity).filter_map(judge).collect()
    }
}

impl fmt::Debug for ClosureRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

/// Says of each finding whose rule a file added to the schema which file that was.
pub(super) fn mark(schema: &Schema, findings: &mut [Finding]) {
    for finding in findings.iter_mut().filter(|it| it.rule_file.is_none()) {
        let is_its = |rule: &&(&str, &str)| finding.rule.as_deref() == Some(rule.0);
        if let Some(&(_, file)) = schema.user_rules.iter().find(is_its) {
            *finding = finding.clone().of_user(file);
        }
    }
}

impl Finding {
    fn of_user(self, file: &'static str) -> Self {
        Self {
            message: format!("{} (a rule of {file})", self.message),
            rule_file: Some(file),
            ..self
        }
    }
}
