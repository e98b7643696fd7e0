//! The `WHERE` and `UNIQUE` rules of entities and types.

use expressgen_schema::model::{EntityId, Schema, WhereRule};

use crate::change::{Change, MemberKind, Subject};
use crate::{meaning, pair};

/// A rule as one declaration has it.
pub(crate) struct Rule<'a> {
    kind: MemberKind,
    label: &'a str,
    inherited_from: Option<&'a str>,
    source: &'a str,
    meaning: String,
}

pub(crate) fn of_clause<'a>(
    schema: &Schema,
    clause: &'a [WhereRule],
    inherited_from: Option<&'a str>,
) -> Vec<Rule<'a>> {
    let rule = |rule: &'a WhereRule| Rule {
        kind: MemberKind::Rule,
        label: &rule.label,
        inherited_from,
        source: &rule.source,
        meaning: meaning::of_expression(schema, &rule.condition),
    };
    clause.iter().map(rule).collect()
}

pub(crate) fn of_entity(schema: &Schema, entity: EntityId) -> Vec<Rule<'_>> {
    let mut rules = Vec::new();
    for &id in &schema[entity].lineage {
        let owner = &schema[id];
        let inherited_from = (id != entity).then_some(owner.origin.name.as_str());
        rules.extend(owner.unique_rules.iter().map(|rule| {
            let mut names: Vec<_> =
                rule.attributes.iter().map(|&id| schema[id].name.to_ascii_lowercase()).collect();
            names.sort();
            // It holds among the instances of its owner, so on another owner it is another rule.
            let meaning = format!("{} {names:?}", owner.origin.name.to_ascii_lowercase());
            let (label, source) = (&rule.label, &rule.source);
            Rule { kind: MemberKind::Unique, label, inherited_from, source, meaning }
        }));
        rules.extend(of_clause(schema, &owner.where_rules, inherited_from));
    }
    rules
}

pub(crate) fn compare<'a>(
    owner: Subject<'_>,
    old: Vec<Rule<'a>>,
    new: Vec<Rule<'a>>,
    changes: &mut Vec<Change>,
) {
    // Findings name a rule by its declaration and its label.
    let name = |rule: &Rule<'_>| {
        (
            rule.kind,
            rule.inherited_from.map(str::to_ascii_lowercase),
            rule.label.to_ascii_lowercase(),
        )
    };
    let both = |rule: &Rule<'_>| (name(rule), rule.meaning.clone());
    let pairs = pair::again(pair::by_key(old, new, both, both), |rule| rule.meaning.clone());
    for (old, new) in pair::again(pairs, name) {
        let Some(rule) = new.as_ref().or(old.as_ref()) else { continue };
        let subject = owner.member(rule.kind, rule.label).inherited_from(rule.inherited_from);
        let change = match (&old, &new) {
            (None, _) => subject.added().breaking(false, true),
            (_, None) => subject.removed(),
            (Some(old), _) if old.meaning != rule.meaning => {
                subject.changed("changed").breaking(false, true)
            }
            (Some(old), _) if name(old) == name(rule) => continue,
            (Some(old), _) if name(old).1 == name(rule).1 => {
                subject.changed(format!("renamed from {}", old.label))
            }
            (Some(old), _) => subject.changed(match old.inherited_from {
                Some(supertype) => format!("was {} of {supertype}", old.label),
                None => format!("was its own {}", old.label),
            }),
        };
        changes.push(change.texts(old.map(|rule| rule.source), new.map(|rule| rule.source)));
    }
}
