//! Whether one instance may be of all its entities: ABSTRACT, ONEOF, AND, ANDOR and TOTAL_OVER.
//!
//! It tests the one combination at hand, and never lists those that are allowed.

use crate::schema::{Shape, SubtypeConstraint, Subtypes, TypeId};

/// The first thing that is wrong with a shape's entities.
pub(super) fn fault(shape: &Shape) -> Option<String> {
    let schema = shape.schema;
    let listed = |id| shape.parts.iter().filter(|part| part.entity == Some(id)).count();
    for &id in shape.entities.iter().filter(|_| shape.is_complex) {
        match listed(id) {
            0 => {
                return Some(format!(
                    "the complex instance lacks its supertype {}",
                    schema.name_of(id)
                ));
            }
            1 => {}
            _ => return Some(format!("the complex instance lists {} twice", schema.name_of(id))),
        }
    }
    if let Some(stranger) = shape.is_complex.then(|| unrelated(shape)).flatten() {
        let (first, stranger) = (schema.name_of(shape.entities[0]), schema.name_of(stranger));
        return Some(format!("{first} and {stranger} are unrelated, so no instance is both"));
    }

    shape.entities.iter().filter_map(|&id| schema.entity(id)).find_map(|entity| {
        let is_subtype = |&other: &TypeId| other != entity.id && schema.is_a(other, entity.id);
        if entity.is_abstract && !shape.entities.iter().rev().any(is_subtype) {
            return Some(format!(
                "{} is abstract, so only its subtypes have instances",
                entity.name
            ));
        }
        entity.constraints.iter().find_map(|constraint| breach(shape, entity.name, constraint))
    })
}

/// An entity that inheritance does not connect with the first.
fn unrelated(shape: &Shape) -> Option<TypeId> {
    let mut connected = vec![*shape.entities.first()?];
    let are_related = |a, b| shape.schema.is_a(a, b) || shape.schema.is_a(b, a);
    let mut rest = shape.entities[1..].to_vec();
    while let Some(id) = connected.pop() {
        connected.extend(rest.extract_if(.., |&mut other| are_related(id, other)));
    }
    rest.first().copied()
}

fn breach(shape: &Shape, supertype: &str, constraint: &SubtypeConstraint) -> Option<String> {
    let names = |ids: &[TypeId], joint| {
        ids.iter().map(|&id| shape.schema.name_of(id)).collect::<Vec<_>>().join(joint)
    };
    match constraint {
        SubtypeConstraint::TotalOver(subtypes) if subtypes.iter().any(|&id| shape.is(id)) => None,
        SubtypeConstraint::TotalOver(subtypes) => {
            Some(format!("an instance of {supertype} must be of {}", names(subtypes, " or ")))
        }
        SubtypeConstraint::Combinations(expression) => {
            let (fit, present) = fit(shape, expression);
            match fit {
                Fit::Absent | Fit::Whole => None,
                Fit::Partial => Some(format!(
                    "{supertype} allows {} only together with another subtype",
                    names(&present, " and ")
                )),
                Fit::Conflict => Some(format!(
                    "{supertype} does not allow {} together",
                    names(&present, " and ")
                )),
            }
        }
    }
}

/// How an instance's entities meet a supertype expression, best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Absent,
    Whole,
    /// An AND has only some of its operands.
    Partial,
    Conflict,
}

/// The fit, with the entities of the expression that the instance has.
fn fit(shape: &Shape, expression: &Subtypes) -> (Fit, Vec<TypeId>) {
    let single = |&id: &TypeId| {
        if shape.is(id) { (Fit::Whole, vec![id]) } else { (Fit::Absent, Vec::new()) }
    };
    let operands: Vec<_> = match expression {
        Subtypes::Entity(id) => return single(id),
        Subtypes::And(all) => all.iter().map(|operand| fit(shape, operand)).collect(),
        // In the others, an operand that is absent has no say.
        Subtypes::Exclusive(ids) => ids.iter().filter(|&&id| shape.is(id)).map(single).collect(),
        Subtypes::OneOf(all) | Subtypes::AndOr(all) => {
            all.iter().map(|operand| fit(shape, operand)).filter(|it| it.0 != Fit::Absent).collect()
        }
    };
    let mut present: Vec<_> =
        operands.iter().flat_map(|operand| operand.1.iter().copied()).collect();
    present.sort_unstable();
    present.dedup();
    // A subtype may be named in several operands, so what counts is who accounts for it.
    let accounts_for = |ids: &[TypeId], id| {
        ids.contains(&id) || ids.iter().any(|&known| shape.schema.is_a(known, id))
    };
    let has = |wanted| operands.iter().any(|operand| operand.0 == wanted);

    let fit = match expression {
        _ if present.is_empty() => Fit::Absent,
        Subtypes::And(_) | Subtypes::AndOr(_) if has(Fit::Conflict) => Fit::Conflict,
        Subtypes::And(_) if has(Fit::Absent) || has(Fit::Partial) => Fit::Partial,
        Subtypes::And(_) => Fit::Whole,
        Subtypes::AndOr(_) => {
            let is_whole =
                |&id| operands.iter().any(|o| o.0 == Fit::Whole && accounts_for(&o.1, id));
            if present.iter().all(is_whole) { Fit::Whole } else { Fit::Partial }
        }
        _ => {
            let chosen =
                operands.iter().filter(|o| present.iter().all(|&id| accounts_for(&o.1, id)));
            chosen.map(|operand| operand.0).min().unwrap_or(Fit::Conflict)
        }
    };
    (fit, present)
}
