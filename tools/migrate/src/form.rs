//! What values of a type look like in a record.

use expressgen_runtime::schema::{Aggregation, DefinedType, Schema, Type, TypeId, Underlying};
use foldhash::{HashMap, HashSet};

use crate::record::Param;

/// A type, with the defined types that only rename another looked through.
#[derive(Clone, Copy)]
pub enum Form {
    Integer,
    /// `REAL` or `NUMBER`, which are written alike.
    Real,
    Boolean,
    Logical,
    String,
    Binary,
    Enumeration(&'static [&'static str]),
    Aggregate(&'static Aggregation),
    Select(TypeId),
    Entity(TypeId),
    Generic,
}

impl Form {
    pub fn of(schema: &Schema, ty: &Type) -> Self {
        match *ty {
            Type::Integer => Self::Integer,
            Type::Real | Type::Number => Self::Real,
            Type::Boolean => Self::Boolean,
            Type::Logical => Self::Logical,
            Type::String(_) => Self::String,
            Type::Binary(_) => Self::Binary,
            Type::Aggregate(of) => Self::Aggregate(of),
            Type::Named(id) => match schema.defined_type(id).map(DefinedType::underlying) {
                None => Self::Entity(id),
                Some(Underlying::Type(inner)) => Self::of(schema, inner),
                Some(Underlying::Enumeration(items)) => Self::Enumeration(items),
                Some(Underlying::Select(_)) => Self::Select(id),
                Some(_) => Self::Generic,
            },
            _ => Self::Generic,
        }
    }

    /// Whether the value itself has this form, whatever is inside it or what it leads to.
    pub fn holds(self, value: &Param<'_>) -> bool {
        match (self, value) {
            (Self::Boolean, Param::Item(item)) => matches!(&**item, "T" | "F"),
            (Self::Logical, Param::Item(item)) => matches!(&**item, "T" | "F" | "U"),
            (Self::Enumeration(items), Param::Item(item)) => items.contains(&&**item),
            (Self::Integer, Param::Integer(_))
            | (Self::Real, Param::Real(_))
            | (Self::String, Param::String(_))
            | (Self::Binary, Param::Binary(_))
            | (Self::Aggregate(_), Param::List(_))
            | (Self::Select(_) | Self::Generic, Param::Typed(..))
            | (Self::Select(_) | Self::Entity(_) | Self::Generic, Param::Reference(_)) => true,
            _ => false,
        }
    }
}

/// The defined type that `ty` names.
pub fn defined(schema: &Schema, ty: &Type) -> Option<&'static DefinedType> {
    if let Type::Named(id) = ty { schema.defined_type(*id) } else { None }
}

/// The defined type that `ty` names, the one that this renames, and so on.
pub fn renamings(
    schema: &'static Schema,
    ty: &Type,
) -> impl Iterator<Item = &'static DefinedType> + use<> {
    std::iter::successors(defined(schema, ty), move |outer| match outer.underlying() {
        Underlying::Type(inner) => defined(schema, inner),
        _ => None,
    })
}

/// For each select, the types whose keywords its values can have.
#[derive(Debug)]
pub struct Keywords(HashMap<TypeId, Vec<&'static DefinedType>>);

impl Keywords {
    pub fn new(schema: &Schema) -> Self {
        let selects = schema.defined_types().filter_map(|it| match it.underlying() {
            Underlying::Select(members) => Some((it.id(), flatten(schema, members))),
            _ => None,
        });
        Self(selects.collect())
    }

    pub fn of(&self, select: TypeId) -> &[&'static DefinedType] {
        self.0.get(&select).map_or(&[], Vec::as_slice)
    }

    pub fn has(&self, select: TypeId, member: &DefinedType) -> bool {
        self.of(select).contains(&member)
    }
}

/// A select inside another has no keyword, though a type that renames one has.
fn flatten(schema: &Schema, members: &[TypeId]) -> Vec<&'static DefinedType> {
    let (mut pending, mut seen, mut found) = (members.to_vec(), HashSet::default(), Vec::new());
    while let Some(member) = pending.pop() {
        let Some(defined) = schema.defined_type(member).filter(|_| seen.insert(member)) else {
            continue;
        };
        match defined.underlying() {
            Underlying::Select(inner) => pending.extend(*inner),
            _ => found.push(defined),
        }
    }
    found
}
