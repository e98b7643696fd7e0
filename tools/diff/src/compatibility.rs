//! What a change of type does to Rust code and to files.

use std::collections::HashSet;
use std::iter::successors;

use expressgen_schema::model::{
    Aggregate, AggregateKind, EntityId, Expr, ExprKind, Named, Schema, Type, TypeId, Underlying,
    Width,
};
use heck::{ToSnakeCase, ToUpperCamelCase};

use crate::meaning;
use crate::pair::Pair;

/// Whether the generator gives two types or items one Rust name.
pub(crate) fn is_same_type_name(old: &str, new: &str) -> bool {
    let is_kept = |name: &str| {
        name.starts_with(char::is_uppercase)
            && name.contains(char::is_lowercase)
            && !name.contains('_')
    };
    let rust =
        |name: &str| if is_kept(name) { name.to_owned() } else { name.to_upper_camel_case() };
    rust(old) == rust(new)
}

pub(crate) fn is_same_member_name(old: &str, new: &str) -> bool {
    old.to_snake_case() == new.to_snake_case()
}

/// The entity or defined type that `ty` is.
pub(crate) fn named(ty: &Type) -> Option<Named> {
    match *ty {
        Type::Entity(id) => Some(Named::Entity(id)),
        Type::Defined(id) => Some(Named::Type(id)),
        _ => None,
    }
}

/// The defined types that `ty` is, each defined as the next.
fn chain<'a>(schema: &'a Schema, ty: &Type) -> impl Iterator<Item = TypeId> + use<'a> {
    let defined = |ty: &Type| if let Type::Defined(id) = *ty { Some(id) } else { None };
    successors(defined(ty), move |&id| match &schema[id].underlying {
        Underlying::Type(inner) => defined(inner),
        _ => None,
    })
}

fn items<'a>(schema: &'a Schema, ty: &Type) -> Option<&'a [String]> {
    match &schema[chain(schema, ty).last()?].underlying {
        Underlying::Enumeration { items, .. } => Some(items),
        _ => None,
    }
}

/// What a reference or a select can hold.
fn choices(schema: &Schema, ty: &Type) -> Option<Vec<Named>> {
    match named(schema.base_type(ty))? {
        entity @ Named::Entity(_) => Some(vec![entity]),
        Named::Type(id) => match &schema[id].underlying {
            Underlying::Select { leaves, .. } => Some(leaves.clone()),
            _ => None,
        },
    }
}

/// A lower and an upper limit.
type Limits<'a> = (Option<&'a Expr>, Option<&'a Expr>);

fn width_limits(width: Option<&Width>) -> Limits<'_> {
    (width.filter(|it| it.fixed).map(|it| &it.length), width.map(|it| &it.length))
}

/// The least and the most elements, unless a bound is no plain number.
pub(crate) fn sizes(of: &Aggregate) -> Option<(i128, i128)> {
    let (lower, upper) = numbers((of.lower.as_ref(), of.upper.as_ref()))?;
    let is_array = of.kind == AggregateKind::Array;
    Some(if is_array { (upper - lower + 1, upper - lower + 1) } else { (lower, upper) })
}

/// Stands for `?`.
pub(crate) const UNBOUNDED: i128 = i64::MAX as i128;

fn numbers((lower, upper): Limits<'_>) -> Option<(i128, i128)> {
    let number = |limit: Option<&Expr>, absent| match limit.map(|it| &it.kind) {
        None => Some(absent),
        Some(&ExprKind::Integer(number)) => Some(number.into()),
        Some(_) => None,
    };
    Some((number(lower, 0)?, number(upper, UNBOUNDED)?))
}

impl Pair<'_> {
    /// Bounds, widths and `UNIQUE` are checked by validation, and are no part of a Rust type.
    pub fn is_same_in_rust(&self, old: &Type, new: &Type) -> bool {
        match (old, new, named(old)) {
            (Type::Aggregate(old), Type::Aggregate(new), _) => {
                (old.kind, old.optional) == (new.kind, new.optional)
                    && self.is_same_in_rust(&old.element, &new.element)
            }
            (_, _, Some(old)) => named(new).is_some_and(|new| self.successor(old) == Some(new)),
            _ => std::mem::discriminant(old) == std::mem::discriminant(new),
        }
    }

    /// Whether each value of `old`, as a file writes it, is one of `new`. A type that both sides
    /// name counts as unchanged, since its changes are listed under its own name.
    pub fn fits<'t>(&'t self, mut old: &'t Type, mut new: &'t Type) -> bool {
        // Aggregates may hold themselves.
        let mut seen = HashSet::new();
        while seen.insert((std::ptr::from_ref(old), std::ptr::from_ref(new))) {
            let kept: HashSet<_> =
                chain(self.old, old).filter_map(|id| self.successor(Named::Type(id))).collect();
            for id in chain(self.new, new) {
                if kept.contains(&Named::Type(id)) {
                    return true;
                }
                if !self.new[id].where_rules.is_empty() {
                    return false;
                }
            }
            match (self.old.base_type(old), self.new.base_type(new)) {
                (Type::Aggregate(from), Type::Aggregate(to)) if self.holds_as_many(from, to) => {
                    (old, new) = (&from.element, &to.element);
                }
                (old, new) => return self.base_fits(old, new),
            }
        }
        true
    }

    fn base_fits(&self, old: &Type, new: &Type) -> bool {
        if let (Some(old), Some(new)) = (items(self.old, old), items(self.new, new)) {
            let new: HashSet<_> = new.iter().map(|item| item.to_ascii_lowercase()).collect();
            return old.iter().all(|item| new.contains(&item.to_ascii_lowercase()));
        }
        if let (Some(old), Some(new)) = (choices(self.old, old), choices(self.new, new)) {
            let new = new.into_iter().collect();
            return old.into_iter().all(|choice| self.is_admitted(choice, &new));
        }
        match (old, new) {
            (Type::String(old), Type::String(new)) | (Type::Binary(old), Type::Binary(new)) => {
                let (old, new) = (width_limits(old.as_deref()), width_limits(new.as_deref()));
                self.is_within((old, numbers(old)), (new, numbers(new)))
            }
            (Type::Integer, Type::Integer | Type::Number)
            | (Type::Real, Type::Real | Type::Number)
            | (Type::Number, Type::Number)
            | (Type::Boolean, Type::Boolean | Type::Logical)
            | (Type::Logical, Type::Logical)
            | (Type::Entity(_) | Type::GenericEntity, Type::GenericEntity)
            | (_, Type::Generic) => true,
            _ => false,
        }
    }

    /// Whether `new` takes every aggregate that `old` does, the type of the elements aside.
    pub fn holds_as_many(&self, old: &Aggregate, new: &Aggregate) -> bool {
        let is_unique = |of: &Aggregate| of.unique || of.kind == AggregateKind::Set;
        (is_unique(old) || !is_unique(new))
            && (new.optional || !old.optional)
            && self.is_within(
                ((old.lower.as_ref(), old.upper.as_ref()), sizes(old)),
                ((new.lower.as_ref(), new.upper.as_ref()), sizes(new)),
            )
    }

    fn is_within(
        &self,
        (old, old_numbers): (Limits<'_>, Option<(i128, i128)>),
        (new, new_numbers): (Limits<'_>, Option<(i128, i128)>),
    ) -> bool {
        let key = |schema, (lower, upper): Limits<'_>| {
            [lower, upper].map(|limit| limit.map(|it| meaning::of_expression(schema, it)))
        };
        match (old_numbers, new_numbers) {
            (_, Some((0, UNBOUNDED))) => true,
            (Some(old), Some(new)) => new.0 <= old.0 && old.1 <= new.1,
            _ => key(self.old, old) == key(self.new, new),
        }
    }

    /// Whether each value or instance of the old `choice` is one of the new `choices`.
    pub fn is_admitted(&self, choice: Named, choices: &HashSet<Named>) -> bool {
        let Named::Entity(entity) = choice else {
            return self.successor(choice).is_some_and(|new| choices.contains(&new));
        };
        let is_choice = |&id: &EntityId| choices.contains(&Named::Entity(id));
        let (mut pending, mut seen) = (vec![entity], HashSet::new());
        while let Some(id) = pending.pop() {
            if self
                .entity_successor(id)
                .is_some_and(|new| self.new[new].lineage.iter().any(is_choice))
            {
                continue;
            }
            if !self.old[id].is_abstract {
                return false;
            }
            pending.extend(self.old[id].subtypes.iter().filter(|&&id| seen.insert(id)));
        }
        true
    }
}
