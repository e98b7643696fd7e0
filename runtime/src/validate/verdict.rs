//! From a rule's result and the doubts about it to a finding.

use crate::express::{Doubt, Truth};
use crate::{AnyModel, Finding, FindingKind};

/// What is to be said about one evaluation of a rule.
#[derive(Debug, Clone, Copy)]
pub(super) enum Verdict {
    Violated,
    Undecided(Doubt),
}

impl Verdict {
    /// `None` if the rule holds.
    #[inline]
    pub fn of((result, doubt): (Truth, Option<Doubt>)) -> Option<Self> {
        match doubt {
            // The `?` that it gave has had its say in the result.
            Some(Doubt::Arithmetic) if result.is_true() || result.is_false() => {
                Self::of((result, None))
            }
            // The cause is an error already, and the rule adds nothing unless it seems to fail.
            Some(Doubt::Damage) if !result.is_false() => None,
            Some(doubt) => Some(Self::Undecided(doubt)),
            None => result.is_false().then_some(Self::Violated),
        }
    }

    /// The finding for a rule that messages call `subject`, which was about `value`.
    pub fn finding(
        self,
        model: &AnyModel,
        kind: FindingKind,
        subject: &str,
        value: Option<String>,
    ) -> Finding {
        let finding = match (self, &value) {
            (Self::Violated, None) => model.breach(kind, format!("{subject} is violated")),
            (Self::Violated, Some(value)) => {
                model.breach(kind, format!("{subject} is violated by {value}"))
            }
            (Self::Undecided(doubt), _) => {
                let message = format!("{subject} is undecided: {}", explain(doubt, model));
                Finding::warning(FindingKind::Undecided, message)
            }
        };
        Finding { value, ..finding }
    }
}

fn explain(doubt: Doubt, model: &AnyModel) -> String {
    match doubt {
        Doubt::Arithmetic => "an operation in it has no result, such as a division by zero".into(),
        Doubt::Damage => "it depends on a missing instance or an unreadable value".into(),
        Doubt::Unchecked(id) => {
            let entity = model.instance(id).map_or("", |instance| instance.entity_name());
            format!("it depends on #{id}, and the bindings lack its entity {entity}")
        }
        Doubt::Slip(cause) => cause.into(),
        Doubt::Depth => "it recurses too deeply; the data may be cyclic".into(),
        Doubt::Steps => "it takes too many steps; the data may be cyclic".into(),
    }
}
