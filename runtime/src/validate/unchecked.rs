//! What follows from instances whose entity the schema lacks, said once.

use std::collections::BTreeSet;

use crate::report::{Code, Finding};
use crate::store::AnyModel;

/// Such an instance may belong to any population and fill any role, and so leaves most global rules
/// undecided, and many about its neighbours. One finding lists those rules and instances.
///
/// Under a part of a schema most instances are such, so there each instance keeps its own findings.
pub(super) fn merge_undecided(model: &AnyModel, findings: &mut Vec<Finding>) {
    let is_whole = model.schema.part_of().is_none();
    let is_merged =
        |it: &Finding| it.code == Code::DependsOnUnchecked && (is_whole || it.id.is_none());
    let merged = || findings.iter().filter(|it| is_merged(it));
    let unknown = model.first_unknown().and_then(|id| model.instance(id));
    let Some(unknown) = unknown.filter(|_| merged().count() > 1) else { return };

    let rules: BTreeSet<_> =
        merged().filter_map(|it| it.rule.as_deref().or(it.attribute)).collect();
    let instances: BTreeSet<_> = merged().filter_map(|it| it.id).collect();
    let message = format!(
        "{} checks are undecided: they depend on instances whose entity the schema lacks, such as \
         #{} {}",
        merged().count(),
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
