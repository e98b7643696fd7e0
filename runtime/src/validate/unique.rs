//! `UNIQUE` rules, checked by sorting hashes, which is kinder to the cache than a hash table.

use smallvec::SmallVec;

use super::outcome::Outcome;
use crate::eval::{MAX_STEPS, evaluate};
use crate::report::{Code, abridge};
use crate::schema::{EntityType, UniqueRule};
use crate::store::Reason;
use crate::{AnyInstance, AnyModel, Finding, Value};

type Key<'m> = SmallVec<[Value<'m>; 2]>;

/// A finding for each instance that has the values of an earlier one.
pub(super) fn check(
    model: &AnyModel,
    entity: &EntityType,
    rule: &'static UniqueRule,
) -> Vec<Finding> {
    let key_of = |instance| {
        let this = Value::from(instance);
        evaluate(MAX_STEPS, || {
            let key: Key<'_> =
                rule.attributes.iter().map(|&attribute| this.get(attribute)).collect();
            let hashes = key.iter().map(Value::identity_hash);
            (hashes.fold(0, |sum: u64, hash| sum.rotate_left(17) ^ hash), key)
        })
    };
    // The keys are values already, so comparing them is linear in their size and needs no limit.
    let are_same = |a: &Key<'_>, b: &Key<'_>| {
        evaluate(usize::MAX, || a.iter().zip(b).all(|(a, b)| a.is_same(b))).0
    };
    let name = || format!("{}.{}", entity.name, rule.label);
    let complete = |finding: Finding, instance: AnyInstance<'_>| Finding {
        rule: Some(name()),
        rule_text: Some(rule.text),
        ..finding.on(instance)
    };

    let instances = model.instances_of(entity.id);
    let (mut findings, mut hashed) = (Vec::new(), Vec::new());
    hashed.reserve_exact(instances.size_hint().1.unwrap_or_default());
    for instance in instances {
        let ((hash, key), reason) = key_of(instance);
        if let Some(reason) = reason.filter(|&reason| reason != Reason::Damage) {
            let finding = Outcome::Undecided(reason).finding(model, Code::Unique, &name(), None);
            findings.push(complete(finding, instance));
        } else if key.iter().all(Value::exists) {
            // With a part unset, the comparison would be UNKNOWN.
            hashed.extend(model.entry_of(instance.id()).map(|entry| (hash, entry)));
        }
    }

    hashed.sort_unstable_by_key(|&(hash, _)| hash);
    let mut repeats = Vec::new();
    for alike in hashed.chunk_by_mut(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1) {
        alike.sort_unstable();
        let mut firsts: Vec<(u64, Key<'_>)> = Vec::new();
        for (order, instance) in
            alike.iter().filter_map(|&(_, entry)| Some((entry, model.instance_at(entry)?)))
        {
            let ((_, key), _) = key_of(instance);
            let Some((twin, _)) = firsts.iter().find(|first| are_same(&first.1, &key)) else {
                firsts.push((instance.id(), key));
                continue;
            };
            let pair =
                |(&id, value)| format!("{} = {}", model.schema.attribute(id).name, abridge(value));
            let value = rule.attributes.iter().zip(&key).map(pair).collect::<Vec<_>>().join(", ");
            let message = format!("{} is violated: #{twin} has {value} too", name());
            let finding = Finding { value: Some(value), ..model.breach(Code::Unique, message) };
            repeats.push((order, complete(finding, instance)));
        }
    }
    // Hashes differ from run to run, and the order of findings must not.
    repeats.sort_unstable_by_key(|repeat| repeat.0);
    findings.extend(repeats.into_iter().map(|repeat| repeat.1));
    findings
}
