//! Checks of generated structs and values, before a program puts them in a model.

use crate::report::Code;
use crate::schema::Edition;
use crate::store::{Bindings, Entity, Table};
use crate::{AnyModel, Finding, Model, Report};

impl<S: Bindings> Model<S> {
    /// Checks an entity value against this model, without inserting it.
    pub fn check<T: Entity<Schema = S>>(&self, entity: &T) -> Report {
        let mut table = Table::typed(self.schema.shape(T::ID));
        if let Some(rows) = table.as_mut().and_then(Table::structs_mut) {
            rows.push(entity.clone());
        }
        self.report_on_row(self.schema.name_of(T::ID), table)
    }
}

impl AnyModel {
    /// An abstract entity has no table.
    fn report_on_row(&self, entity: &str, table: Option<Table>) -> Report {
        let findings = match &table {
            Some(table) => self.check_row(table),
            None => vec![Finding::error(Code::Entities, format!("{entity} is abstract"))],
        };
        let is_other_edition = self.edition() == Edition::Other;
        Report { findings, instances: 1, unchecked: 0, is_other_edition }
    }
}
