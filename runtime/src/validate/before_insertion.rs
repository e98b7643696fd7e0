//! Checks of generated structs and values, before a program puts them in a model.

use crate::eval::{MAX_STEPS, evaluate};
use crate::report::Code;
use crate::schema::{Edition, Schema, TypeId};
use crate::store::{Bindings, Constructed, Entity, Field, Table};
use crate::{AnyInstance, AnyModel, Error, Finding, Header, Model, Report, Value};

use super::outcome::Outcome;

impl<S: Bindings> Model<S> {
    /// Checks an entity value against this model, without inserting it: its values, the targets of
    /// its references, and its `WHERE` and `UNIQUE` rules.
    ///
    /// Nothing refers to it yet, so a rule that fails after reading an inverse attribute is undecided.
    /// The bounds of inverse attributes, and global rules, are left to
    /// [`validate`](AnyModel::validate).
    ///
    /// ```
    /// use expressgen_ifc_site::{IfcDirection, Model};
    ///
    /// let report = Model::new().check(&IfcDirection::new([0.0, 0.0]));
    /// assert_eq!(report.findings()[0].rule.as_deref(), Some("IfcDirection.MagnitudeGreaterZero"));
    /// ```
    #[must_use]
    pub fn check<T: Entity<Schema = S>>(&self, entity: &T) -> Report {
        let mut table = Table::typed(self.schema.shape(T::ID));
        if let Some(table) = &mut table {
            table.push_struct(entity.clone());
        }
        self.report_on_row(self.schema.name_of(T::ID), table)
    }
}

impl AnyModel {
    /// An abstract entity has no table.
    fn report_on_row(&self, entity: &str, table: Option<Table>) -> Report {
        let mut findings = match &table {
            Some(table) => [self.check_row(table), self.repeated_keys(table)].concat(),
            None => vec![Finding::error(Code::Entities, format!("{entity} is abstract"))],
        };
        // Without an id, a finding shows neither its entity nor its attribute.
        for finding in &mut findings {
            if let Some(attribute) = finding.attribute {
                finding.message = format!("{entity}.{attribute}: {}", finding.message);
            }
        }
        if !self.schema.has_rules {
            let message = "no WHERE rule was evaluated: the bindings leave them out";
            findings.push(Finding::warning(Code::Undecided, message));
        }
        let is_other_edition = self.edition() == Edition::Other;
        Report { findings, instances: 1, unchecked: 0, is_other_edition }
    }

    fn repeated_keys(&self, table: &Table) -> Vec<Finding> {
        let (row, shape) = (AnyInstance::new(self, table, 0, u64::MAX), &*table.shape);
        let mut this = Constructed::new(shape);
        (0..shape.slots.len()).for_each(|slot| this.update(slot, |it| *it = row.slot(slot)));
        let this = Value::from(this);

        let mut findings = Vec::new();
        for (entity, rule) in
            row.entities().flat_map(|entity| entity.unique_rules.iter().map(move |it| (entity, it)))
        {
            let name = format!("{}.{}", entity.name, rule.label);
            let (key, reason): (Vec<_>, _) =
                evaluate(MAX_STEPS, || rule.attributes.iter().map(|&id| this.get(id)).collect());
            let finding =
                match (reason, self.instances_with(entity.id, rule.attributes, &key).first()) {
                    (Some(reason), _) => {
                        Outcome::Undecided(reason).finding(self, Code::Unique, &name, None)
                    }
                    (None, Some(twin)) => {
                        let value = self.describe_key(rule.attributes, &key);
                        let message = format!("{name} is violated: #{} has {value} too", twin.id());
                        Finding { value: Some(value), ..self.breach(Code::Unique, message) }
                    }
                    (None, None) => continue,
                };
            let (rule_text, entity) = (Some(rule.text), Some(shape.name.clone()));
            findings.push(Finding { rule: Some(name), rule_text, entity, ..finding });
        }
        findings
    }

    /// A value of a defined type, unless validation would have a finding on it.
    #[doc(hidden)]
    pub fn accept<F: Field>(&self, ty: TypeId, value: F) -> Result<F, Error> {
        let findings = self.check_value(&value.to_value(self), ty);
        if findings.is_empty() { Ok(value) } else { Err(Error::Invalid { findings }) }
    }
}

impl Schema {
    /// As [`AnyModel::accept`], for a type that holds no references.
    #[doc(hidden)]
    pub fn accept<F: Field>(&'static self, ty: TypeId, value: F) -> Result<F, Error> {
        AnyModel::new(self, Header::new(self)).accept(ty, value)
    }
}
