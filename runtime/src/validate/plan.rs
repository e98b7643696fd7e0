//! What there is to check for the instances of one shape, worked out once.

use super::combinations;
use crate::schema::{Access, AttributeKind, Bound, Member, Rule, Shape, Type};

pub(crate) struct Plan {
    /// What is wrong with every instance of the shape.
    pub(super) fault: Option<String>,
    /// Whether values may be in the wrong slots.
    pub(super) is_miscounted: bool,
    /// The slots, with their members, in which a value of the right form can still be wrong.
    pub(super) slots: Vec<(usize, usize)>,
    /// The other slots. Only a program can put something wrong in them.
    pub(super) plain_slots: Vec<(usize, usize)>,
    /// The inverse members that have bounds.
    pub(super) inverses: Vec<usize>,
    /// Each with the name of its entity.
    pub(super) rules: Vec<(&'static str, &'static Rule)>,
}

impl Plan {
    #[inline]
    pub(super) fn of(shape: &Shape) -> &Self {
        shape.plan.get_or_init(|| Self::new(shape))
    }

    fn new(shape: &Shape) -> Self {
        let schema = shape.schema;
        let stored =
            shape.slots.iter().enumerate().filter_map(|(slot, member)| Some((slot, (*member)?)));
        let (slots, plain_slots) = stored
            .filter(|&(_, member)| {
                shape.members[member].attribute.kind() == AttributeKind::Explicit
            })
            .partition(|&(_, member)| {
                let member = &shape.members[member];
                !std::ptr::eq(member.original, member.attribute)
                    || schema.constrains(&member.attribute.ty)
            });
        let entities = shape.entities.iter().filter_map(|&id| schema.entity(id));
        Self {
            fault: miscount(shape).or_else(|| combinations::fault(shape)),
            is_miscounted: shape.is_miscounted(),
            slots,
            plain_slots,
            inverses: (0..shape.members.len())
                .filter(|&at| is_bounded_inverse(&shape.members[at]))
                .collect(),
            rules: entities
                .flat_map(|entity| entity.rules.iter().map(|rule| (entity.name, rule)))
                .collect(),
        }
    }
}

fn miscount(shape: &Shape) -> Option<String> {
    shape.parts.iter().find_map(|part| {
        let expected = shape.expected_count(part).filter(|&expected| expected != part.count)?;
        let (name, plural) = (part.name(shape.schema), if expected == 1 { "" } else { "s" });
        Some(format!("{name} takes {expected} value{plural}, but has {}", part.count))
    })
}

fn is_bounded_inverse(member: &Member) -> bool {
    matches!(member.access, Access::Inverse(..))
        && !matches!(member.attribute.ty, Type::Aggregate(of)
            if matches!((of.lower, of.upper), (Bound::Open | Bound::Fixed(0), Bound::Open)))
}
