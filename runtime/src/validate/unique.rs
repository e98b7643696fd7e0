//! `UNIQUE` rules, checked by hashing.

use foldhash::{HashMap, HashMapExt};
use smallvec::SmallVec;

use super::verdict::Verdict;
use crate::express::{Doubt, MAX_STEPS, evaluate};
use crate::report::abridge;
use crate::schema::{EntityType, UniqueRule};
use crate::{AnyInstance, AnyModel, Finding, FindingKind, Value};

type Key<'m> = SmallVec<[Value<'m>; 2]>;

/// A finding for each instance that has the values of an earlier one.
pub(super) fn check(
    model: &AnyModel,
    entity: &EntityType,
    rule: &'static UniqueRule,
) -> Vec<Finding> {
    let key_of = |instance| -> (Key<'_>, _) {
        let this = Value::from(instance);
        evaluate(MAX_STEPS, || {
            rule.attributes.iter().map(|&attribute| this.get(attribute)).collect()
        })
    };
    let name = || format!("{}.{}", entity.name, rule.label);
    let complete = |finding: Finding, instance: AnyInstance<'_>| Finding {
        rule: Some(name()),
        rule_text: Some(rule.text),
        ..finding.on(instance)
    };

    let instances = model.instances_of(entity.id);
    let mut first_by_hash = HashMap::with_capacity(instances.size_hint().1.unwrap_or(0));
    let mut findings = Vec::new();
    for instance in instances {
        let (key, doubt) = key_of(instance);
        if let Some(doubt) = doubt.filter(|&doubt| doubt != Doubt::Damage) {
            let finding =
                Verdict::Undecided(doubt).finding(model, FindingKind::Unique, &name(), None);
            findings.push(complete(finding, instance));
            continue;
        }
        // With a part unset, the comparison is UNKNOWN.
        if !key.iter().all(Value::exists) {
            continue;
        }
        let mut hash =
            key.iter().fold(0, |hash: u64, value| hash.rotate_left(17) ^ value.identity_hash());
        let twin = loop {
            let earlier = *first_by_hash.entry(hash).or_insert(instance.id());
            let Some(earlier) = model.instance(earlier).filter(|_| earlier != instance.id()) else {
                break None;
            };
            if key_of(earlier).0.iter().zip(&key).all(|(a, b)| a.is_same(b)) {
                break Some(earlier.id());
            }
            hash = hash.wrapping_add(1);
        };
        if let Some(twin) = twin {
            let pair =
                |(&id, value)| format!("{} = {}", model.schema.attribute(id).name, abridge(value));
            let value = rule.attributes.iter().zip(&key).map(pair).collect::<Vec<_>>().join(", ");
            let message = format!("{} is violated: #{twin} has {value} too", name());
            let finding =
                Finding { value: Some(value), ..model.breach(FindingKind::Unique, message) };
            findings.push(complete(finding, instance));
        }
    }
    findings
}
