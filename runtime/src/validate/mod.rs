//! Checks a model against its schema.

mod before_insertion;
mod combinations;
mod derived;
mod detached;
mod fast_check;
mod global;
mod groups;
mod instance;
mod inverse;
mod outcome;
mod plan;
mod population;
mod record;
mod rules;
mod settled;
mod unchecked;
mod unique;
mod user_rules;
mod validator;
mod values;

pub use global::GlobalRun;
use instance::Checker;
use plan::Plan;
use rules::Session;
pub use validator::{RuleTiming, Validator};

use crate::report::Code;
use crate::schema::Edition;
use crate::schema::opaque::{Above, Validation};
use crate::{AnyInstance, AnyModel, Finding, Report};

impl Validation for Above {
    type GlobalLogic = global::Logic;
    type Plan = Plan;
}

impl AnyInstance<'_> {
    /// Checks this instance alone: its text, its values, its inverse attributes and its `WHERE`
    /// rules. `UNIQUE` and global rules need [`AnyModel::validate`].
    pub fn validate(&self) -> Vec<Finding> {
        let irregularities = &self.model().read_log.irregularities;
        let first =
            irregularities.partition_point(|irregularity| Some(irregularity.1) < self.position());
        let own =
            irregularities[first..].iter().take_while(|irregularity| irregularity.0 == self.id());
        let mut findings: Vec<_> = own
            .filter_map(|irregularity| self.model().irregularity_finding(irregularity))
            .collect();
        findings.append(
            &mut Checker::check(self.model(), &mut Session::default(), std::iter::once(*self))
                .findings,
        );
        user_rules::mark(self.model().schema, &mut findings);
        findings
    }
}

impl AnyModel {
    /// Checks every instance and every rule of the schema.
    pub fn validate(&self) -> Report {
        Validator::new().validate(self)
    }

    /// A breach of the schema, which is only a warning in a file of another edition.
    fn breach(&self, code: Code, message: impl Into<String>) -> Finding {
        let finding = Finding::error(code, message);
        if self.edition() == Edition::Other { finding.lowered() } else { finding }
    }
}
