//! Defined types, enumerations and selects.

use std::collections::HashSet;

use expressgen_schema::model::{DefinedType, Named, Schema, Type, TypeId, Underlying};
use expressgen_schema::tokens::one_line;

use crate::change::{Change, DeclarationKind, MemberKind, Subject};
use crate::pair::{self, Pair};
use crate::{meaning, rules};

pub(crate) fn compare(pair: &Pair<'_>, changes: &mut Vec<Change>) {
    let keywords = written_in_files(pair.old);
    for defined in &pair.types {
        let subject = Subject::new(DeclarationKind::Type, &defined.name);
        match (defined.old.map(TypeId), defined.new.map(TypeId)) {
            (None, _) => changes.push(subject.added()),
            (Some(old), None) => {
                changes
                    .push(subject.removed().breaking(true, keywords.contains(&Named::Type(old))));
            }
            (Some(old), Some(new)) => {
                let (was, is) = (&pair.old[old], &pair.new[new]);
                changes.extend(subject.respelt(&was.origin.name, &is.origin.name));
                underlying(pair, subject, (was, is), changes);
                let old_rules = rules::of_clause(pair.old, &was.where_rules, None);
                let new_rules = rules::of_clause(pair.new, &is.where_rules, None);
                rules::compare(subject, old_rules, new_rules, changes);
            }
        }
    }
}

/// Files spell out the name of a type only where a select holds it.
fn written_in_files(schema: &Schema) -> HashSet<Named> {
    let leaves = schema.types.iter().filter_map(|defined| match &defined.underlying {
        Underlying::Select { leaves, .. } => Some(leaves),
        _ => None,
    });
    leaves.flatten().copied().collect()
}

/// What stands between `=` and `;`.
fn definition(defined: &DefinedType) -> String {
    match defined.underlying {
        Underlying::Enumeration { .. } => "ENUMERATION".to_owned(),
        Underlying::Select { .. } => "SELECT".to_owned(),
        Underlying::Type(_) => {
            let text = one_line(&defined.origin.source);
            let (_, rest) = text.split_once('=').unwrap_or_default();
            rest.split(';').next().unwrap_or_default().trim().to_owned()
        }
    }
}

fn underlying(
    pair: &Pair<'_>,
    subject: Subject<'_>,
    (was, is): (&DefinedType, &DefinedType),
    changes: &mut Vec<Change>,
) {
    use Underlying::{Enumeration, Select};
    let (from, to) = (definition(was), definition(is));
    let redefined = subject.changed(format!("changed from {from} to {to}"));
    match (&was.underlying, &is.underlying) {
        (Enumeration { items: old, .. }, Enumeration { items: new, .. }) => {
            items(subject, old, new, changes);
        }
        (Select { leaves: old, .. }, Select { leaves: new, .. }) => {
            choices(pair, subject, (old, new), changes);
        }
        (Underlying::Type(old), Underlying::Type(new)) => {
            // A newtype wraps the end of the chain of types.
            let (old_base, new_base) = (pair.old.base_type(old), pair.new.base_type(new));
            let breaks_rust = !pair.is_same_in_rust(old_base, new_base);
            if meaning::of_text(pair.old, &from) != meaning::of_text(pair.new, &to) {
                changes.push(redefined.breaking(breaks_rust, !pair.fits(old, new)));
            } else if breaks_rust && matches!(new, Type::Defined(_)) {
                let change = subject.changed(format!("changed with {to}"));
                changes.push(change.breaking(true, !pair.fits(old_base, new_base)));
            }
        }
        (Underlying::Type(old @ Type::Entity(_)), Select { leaves, .. }) => {
            let choices = leaves.iter().copied().collect();
            let fits =
                crate::compatibility::named(old).is_some_and(|it| pair.is_admitted(it, &choices));
            changes.push(redefined.breaking(true, !fits));
        }
        _ => changes.push(redefined.breaking(true, true)),
    }
}

/// The Rust enums are exhaustive, so a new variant breaks a `match`.
fn items(enumeration: Subject<'_>, old: &[String], new: &[String], changes: &mut Vec<Change>) {
    let key = |(_, item): &(usize, &String)| item.to_ascii_lowercase();
    let (old, new) = (old.iter().enumerate().collect(), new.iter().enumerate().collect());
    let mut positions = Vec::new();
    for (old, new) in pair::by_key(old, new, key, key) {
        let Some((_, name)) = new.or(old) else { continue };
        let subject = enumeration.member(MemberKind::Item, name);
        changes.extend(match (old, new) {
            (None, _) => Some(subject.added().breaking(true, false)),
            (_, None) => Some(subject.removed().breaking(true, true)),
            (Some((position, spelling)), _) => {
                positions.push(position);
                subject.respelt(spelling, name)
            }
        });
    }
    if !positions.is_sorted() {
        changes.push(enumeration.changed("has its items in another order"));
    }
}

fn choices(
    pair: &Pair<'_>,
    select: Subject<'_>,
    (old, new): (&[Named], &[Named]),
    changes: &mut Vec<Change>,
) {
    let admitted = new.iter().copied().collect();
    let matched =
        pair::by_key(old.to_vec(), new.to_vec(), |&it| pair.successor(it), |&it| Some(it));
    changes.extend(matched.into_iter().filter_map(|choice| match choice {
        (None, Some(new)) => {
            let subject = select.member(MemberKind::Choice, &pair.new.origin(new).name);
            Some(subject.added().breaking(true, false))
        }
        (Some(old), None) => {
            let subject = select.member(MemberKind::Choice, &pair.old.origin(old).name);
            Some(subject.removed().breaking(true, !pair.is_admitted(old, &admitted)))
        }
        _ => None,
    }));
}
