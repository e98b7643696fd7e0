//! The attributes of an entity, inherited ones too.

use expressgen_schema::model::{
    Attribute, AttributeId, AttributeKind, EntityId, Named, Schema, Type,
};
use expressgen_schema::tokens::one_line;

use crate::change::{Change, MemberKind, Subject};
use crate::compatibility::{UNBOUNDED, is_same_member_name, sizes};
use crate::meaning;
use crate::pair::{self, Pair};

/// An attribute as one entity has it.
struct Held<'a> {
    id: AttributeId,
    attribute: &'a Attribute,
    /// Its position in a file's record, from 1.
    position: Option<usize>,
    inherited_from: Option<&'a str>,
}

fn held(schema: &Schema, entity: EntityId) -> Vec<Held<'_>> {
    let (mut all, mut positions) = (Vec::new(), 1..);
    for &owner in &schema[entity].lineage {
        for (index, first) in schema[owner].attributes.iter().enumerate() {
            let id = AttributeId { entity: owner, index };
            let is_stored = matches!(first.kind, AttributeKind::Explicit { .. });
            let is_own =
                owner == entity || schema[entity].redeclarations.iter().any(|it| it.original == id);
            all.push(Held {
                id,
                attribute: schema.attribute_in(entity, id),
                position: if is_stored { positions.next() } else { None },
                inherited_from: (!is_own).then_some(&schema[owner].origin.name),
            });
        }
    }
    all
}

impl<'a> Held<'a> {
    fn kind(&self) -> MemberKind {
        match (self.position, &self.attribute.kind) {
            (Some(_), _) => MemberKind::Attribute,
            (None, AttributeKind::Inverse { .. }) => MemberKind::Inverse,
            (None, _) => MemberKind::Derived,
        }
    }

    fn subject(&self, entity: Subject<'a>) -> Subject<'a> {
        entity.member(self.kind(), &self.attribute.name).inherited_from(self.inherited_from)
    }

    fn is_required(&self) -> bool {
        matches!(self.attribute.kind, AttributeKind::Explicit { optional: false })
    }

    fn type_text(&self) -> String {
        one_line(&self.attribute.type_source)
    }

    /// For an inverse attribute, the least and the most instances that may refer.
    fn referrers(&self) -> Option<(i128, i128)> {
        if let Type::Aggregate(of) = &self.attribute.ty { sizes(of) } else { Some((1, 1)) }
    }
}

pub(crate) fn compare(
    pair: &Pair<'_>,
    entity: Subject<'_>,
    (old, new): (EntityId, EntityId),
    changes: &mut Vec<Change>,
) {
    let name = |it: &Held<'_>| (it.kind(), it.attribute.name.to_ascii_lowercase());
    let pairs = pair::by_key(held(pair.old, old), held(pair.new, new), name, name);
    // One name gone and another come at the same position is a new name. The address matches nothing.
    let pairs = pair::again(pairs, |it| it.position.ok_or(std::ptr::from_ref(it.attribute)));

    // `new` takes the required attributes in order.
    let required = pairs.iter().filter_map(|(old, new)| old.as_ref().zip(new.as_ref()));
    let mut order: Vec<_> = required
        .filter(|(old, new)| old.is_required() && new.is_required())
        .map(|(old, new)| (old.position, new.position))
        .collect();
    order.sort_unstable();
    let is_reordered = !order.is_sorted_by_key(|&(_, new)| new);

    for (old, new) in &pairs {
        let found = match (old, new) {
            (Some(old), Some(new)) => changed(pair, new.subject(entity), (old, new), is_reordered),
            (None, Some(new)) => vec![added(pair, new.subject(entity), new)],
            (Some(old), None) => {
                vec![old.subject(entity).removed().breaking(true, old.position.is_some())]
            }
            (None, None) => Vec::new(),
        };
        let [old, new] = [old, new].map(|it| it.as_ref().map(|it| it.attribute.source.as_str()));
        changes.extend(found.into_iter().map(|change| change.texts(old, new)));
    }
}

fn added(pair: &Pair<'_>, subject: Subject<'_>, new: &Held<'_>) -> Change {
    let (change, ty) = (subject.added(), new.type_text());
    match (new.position, &new.attribute.kind) {
        (Some(position), kind) => {
            let (form, is_field) = match kind {
                AttributeKind::Explicit { optional: true } => ("OPTIONAL ", true),
                AttributeKind::Explicit { optional: false } => ("", true),
                _ => ("derived ", false),
            };
            let description = format!("added at position {position} as {form}{ty}");
            change.described(description).breaking(is_field, true)
        }
        (None, &AttributeKind::Inverse { entity, .. }) => {
            let had_referrers = pair.predecessor(Named::Entity(entity)).is_some();
            let is_harmless = new
                .referrers()
                .is_some_and(|(least, most)| least == 0 && (most == UNBOUNDED || !had_referrers));
            change.described(format!("added as {ty}")).breaking(false, !is_harmless)
        }
        (None, _) => change.described(format!("added as {ty}")),
    }
}

fn changed(
    pair: &Pair<'_>,
    subject: Subject<'_>,
    (old, new): (&Held<'_>, &Held<'_>),
    is_reordered: bool,
) -> Vec<Change> {
    use AttributeKind::{Derived, Explicit, Inverse};
    let (was, is) = (old.attribute, new.attribute);
    let mut changes = Vec::new();
    let mut note = |description: &str, breaks_rust, breaks_files| {
        changes.push(subject.changed(description).breaking(breaks_rust, breaks_files));
    };

    if was.name != is.name {
        let breaks_rust = !is_same_member_name(&was.name, &is.name);
        note(&format!("renamed from {}", was.name), breaks_rust, false);
    }
    if let (Some(from), Some(to)) = (old.position, new.position)
        && from != to
    {
        note(
            &format!("moved from position {from} to {to}"),
            is_reordered && new.is_required(),
            true,
        );
    }
    let is_limited = new.referrers() != Some((0, UNBOUNDED));
    match (&was.kind, &is.kind) {
        (Explicit { optional: false }, Explicit { optional: true }) => {
            note("became OPTIONAL", true, false);
        }
        (Explicit { optional: true }, Explicit { optional: false }) => {
            note("is no longer OPTIONAL", true, true);
        }
        (Explicit { .. }, Derived(_)) => note("became derived", true, true),
        (Derived(_), Explicit { .. }) => note("is no longer derived", true, true),
        (Derived(from), Derived(to))
            if meaning::of_expression(pair.old, from) != meaning::of_expression(pair.new, to) =>
        {
            note("is derived differently", false, pair.reach.has_attribute(new.id));
        }
        (Inverse { attribute: from, .. }, Inverse { attribute: to, .. }) => {
            let (from, to) = (&pair.old[*from].name, &pair.new[*to].name);
            if !from.eq_ignore_ascii_case(to) {
                note(&format!("is FOR {to}, not {from}"), false, is_limited);
            }
        }
        _ => {}
    }
    if meaning::of_text(pair.old, &was.type_source) != meaning::of_text(pair.new, &is.type_source) {
        let (is_same_in_rust, fits) = match (&is.kind, &was.ty, &is.ty) {
            // A SET and a BAG are both a `Vec`; other referrers mean another count.
            (Inverse { .. }, Type::Aggregate(from), Type::Aggregate(to)) => {
                let is_same = pair.is_same_in_rust(&from.element, &to.element);
                (is_same, !is_limited || (is_same && pair.holds_as_many(from, to)))
            }
            (Inverse { .. }, from, to) => {
                let of = if let Type::Aggregate(of) = to { &of.element } else { to };
                let takes_one =
                    new.referrers().is_some_and(|(least, most)| least <= 1 && most >= 1);
                (false, !is_limited || (takes_one && pair.is_same_in_rust(from, of)))
            }
            (Derived(_), from, to) => (pair.is_same_in_rust(from, to), true),
            (_, from, to) => (pair.is_same_in_rust(from, to), pair.fits(from, to)),
        };
        let description = format!("type changed from {} to {}", old.type_text(), new.type_text());
        note(&description, !is_same_in_rust, !fits);
    }
    changes
}
