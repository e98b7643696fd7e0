//! What follows from instances whose entity the schema lacks, said once.

use std::collections::BTreeSet;

use crate::report::{Code, Finding};
use crate::schema::Rule;
use crate::store::AnyModel;

/// A rule, with its entity's name, that is undecided on these instances. There can be one for
/// nearly every instance, so those that are sure to be merged are never put in words.
pub(super) struct Unworded {
    pub entity: &'static str,
    pub rule: &'static Rule,
    pub instances: Vec<u64>,
}

/// Such an instance may belong to any population and fill any role, and so leaves most global rules
/// undecided, and many about its neighbours. One finding lists those rules and instances.
///
/// Under a part of a schema most instances are such, so there each instance keeps its own findings.
pub(super) fn merge_undecided(
    model: &AnyModel,
    findings: &mut Vec<Finding>,
    unworded: &[Unworded],
) {
    let is_whole = model.schema.part_of().is_none();
    let is_merged =
        |it: &Finding| it.code == Code::DependsOnUnchecked && (is_whole || it.id.is_none());
    let merged = || findings.iter().filter(|it| is_merged(it));
    let unknown = model.first_unknown().and_then(|id| model.instance(id));
    let count = merged().count() + unworded.iter().map(|it| it.instances.len()).sum::<usize>();
    let Some(unknown) = unknown.filter(|_| count > 1) else { return };

    let named = merged().filter_map(|it| it.rule.as_deref().or(it.attribute)).map(str::to_owned);
    let others = unworded.iter().map(|it| format!("{}.{}", it.entity, it.rule.label));
    let rules: BTreeSet<_> = named.chain(others).collect();
    let others = unworded.iter().flat_map(|it| it.instances.iter().copied());
    let instances: BTreeSet<_> = merged().filter_map(|it| it.id).chain(others).collect();
    let message = format!(
        "{count} checks are undecided: they depend on instances whose entity the schema lacks, such as \
         #{} {}",
        unknown.id(),
        unknown.entity_name(),
    );
    let finding = Finding {
        value: Some(Vec::from_iter(rules).join(", ")),
        instances: Vec::from_iter(instances),
        ..Finding::warning(Code::DependsOnUnchecked, message)
    };
    findings.retain(|finding| !is_merged(finding));
    findings.push(finding);
}
