//! Checks that read an instance only through some of its references are made once for each set of them.
//!
//! Many instances share their directions, curves or units. Exporters that share none still write the
//! same few directions over and over. An instance that refers to nothing is told from a copy of it only
//! by who refers to it, so a check that did not ask that holds for the copies too.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::instance::Checker;
use super::outcome::Outcome;
use super::rules::RuleKey;
use crate::schema::{Access, AttributeId};
use crate::store::{AnyInstance, AnyModel, Data, Value, looks_back};

/// The ids that the settling references lead to.
type Targets = SmallVec<[Option<u64>; 3]>;

/// The entities and values of the targets, written so that no two different ones are alike.
type Likeness = SmallVec<[u64; 32]>;

/// Comparing larger values would cost as much as a check.
const MAX_LENGTH: usize = 16;

#[derive(Default)]
pub(super) struct Settled {
    by_targets: HashMap<(RuleKey, Targets), Option<Outcome>>,
    by_likeness: HashMap<Box<[u64]>, Option<Outcome>>,
}

impl<'m> Checker<'m> {
    /// What `check` gives for `instance`, or gave for another whose references `by` were the same.
    pub(super) fn once(
        &mut self,
        key: RuleKey,
        by: &[AttributeId],
        instance: AnyInstance<'m>,
        check: impl FnOnce(&mut Self) -> Option<Outcome>,
    ) -> Option<Outcome> {
        let Some(targets) = by.iter().map(|&it| target(instance, it)).collect() else {
            return check(self);
        };
        let key = (key, targets);
        if let Some(&outcome) = self.settled.by_targets.get(&key) {
            return outcome;
        }
        let likeness = likeness(self.model, key.0, &key.1);
        if let Some(&outcome) = likeness.as_deref().and_then(|it| self.settled.by_likeness.get(it))
        {
            self.settled.by_targets.insert(key, outcome);
            return outcome;
        }
        let (outcome, looked_back) = looks_back(|| check(self));
        if let Some(likeness) = likeness.filter(|_| !looked_back) {
            self.settled.by_likeness.insert(likeness[..].into(), outcome);
        }
        self.settled.by_targets.insert(key, outcome);
        outcome
    }
}

/// `None` if the attribute is neither a stored reference nor unset.
fn target(instance: AnyInstance<'_>, attribute: AttributeId) -> Option<Option<u64>> {
    match instance.shape().member(attribute)?.access {
        Access::Slot(slot) if instance.table.is_typed() => {
            let value = instance.slot(slot);
            value.as_id().map(Some).or((!value.exists()).then_some(None))
        }
        _ => None,
    }
}

/// `None` unless each target is sound, small and refers to nothing.
fn likeness(model: &AnyModel, check: RuleKey, targets: &[Option<u64>]) -> Option<Likeness> {
    let mut words = Likeness::new();
    words.push(check.address() as u64);
    for target in targets {
        // One instance in two places is not like two copies of it.
        words.push(targets.iter().position(|earlier| earlier == target)? as u64);
        let Some(id) = *target else {
            words.push(0);
            continue;
        };
        let instance = model.instance(id).filter(|it| it.table.is_typed())?;
        words.push(std::ptr::from_ref(instance.shape()).addr() as u64);
        (0..instance.shape().slots.len()).try_for_each(|it| add(&instance.slot(it), &mut words))?;
    }
    Some(words)
}

fn add(value: &Value<'_>, words: &mut Likeness) -> Option<()> {
    let tag = value.tag.map_or(0, |tag| tag.id.position() as u64 + 1);
    let mut head = |kind: u64, word: u64| words.extend([tag << 8 | kind, word]);
    match value.data {
        Data::Unset => head(0, 0),
        Data::Integer(integer) => head(1, integer as u64),
        Data::Real(real) => head(2, real.to_bits()),
        Data::Logical(logical) => head(3, logical as u64),
        Data::Str(text) if text.len() <= MAX_LENGTH => {
            head(4, text.len() as u64);
            let word = |bytes: &[u8]| bytes.iter().fold(0, |sum, &it| sum << 8 | u64::from(it));
            words.extend(text.as_bytes().chunks(8).map(word));
        }
        Data::Stored(elements) if elements.len() <= MAX_LENGTH => {
            head(5, elements.len() as u64);
            (0..elements.len()).try_for_each(|at| add(&elements.element(at), words))?;
        }
        _ => return None,
    }
    Some(())
}
