//! `TYPEOF`, and the tests of it that are settled while generating.

use foldhash::HashMap;

use super::{Integer, Truth};
use crate::schema::{AggregateKind, Shape, TypeId};
use crate::store::{AnyInstance, AnyModel, Computed, Data, Elements, Reason, mark_undecided};
use crate::{Logical, Value, ValueKind};

impl AnyInstance<'_> {
    /// A type test, which is undecided where an unknown entity might be a subtype.
    #[inline]
    pub(super) fn is_of(&self, ty: TypeId) -> bool {
        let (shape, is_one) = (self.shape(), self.is_a(ty));
        if !is_one && !shape.is_known {
            mark_undecided(Reason::Unchecked(self.id()));
        }
        is_one
    }
}

/// The names that `TYPEOF` gives. An instance of STEP has up to hundreds, of which rules ask for few.
impl Elements for Shape {
    fn len(&self, _: u32) -> usize {
        self.type_count()
    }

    fn element<'m>(&'m self, _: u32, position: usize, _: &'m AnyModel) -> Value<'m> {
        self.type_name(position).into()
    }

    fn has_text(&self, text: &str) -> Option<bool> {
        Some(self.has_type_name(text))
    }
}

/// A query's condition that reads only the type of its element. It is evaluated once for all
/// instances of the same entities.
pub fn by_type<'m>(mut keep: impl FnMut(&Value<'m>) -> bool) -> impl FnMut(&Value<'m>) -> bool {
    let mut answers = HashMap::default();
    move |element| match element.as_instance().filter(|_| element.tag.is_none()) {
        Some(instance) => {
            *answers.entry(std::ptr::from_ref(instance.shape())).or_insert_with(|| keep(element))
        }
        None => keep(element),
    }
}

#[doc(hidden)]
impl<'m> Value<'m> {
    /// `'SCHEMA.TYPE' IN TYPEOF(self)`.
    pub fn is(&self, ty: TypeId) -> bool {
        if let Some(tag) = self.tag
            && tag.schema().is_a(tag.id, ty)
        {
            return true;
        }
        match &self.data {
            Data::Constructed(instance) => instance.shape.is(ty),
            _ => self.target().is_some_and(|instance| instance.is_of(ty)),
        }
    }

    /// `SIZEOF(['SCHEMA.A', 'SCHEMA.B'] * TYPEOF(self))`.
    pub fn count_types(&self, types: &[TypeId]) -> Integer {
        Integer::count(Some(types.iter().filter(|&&ty| self.is(ty)).count()))
    }

    /// `name IN TYPEOF(self)`, for a name that is computed.
    pub fn has_type(&self, name: impl Into<Self>) -> Truth {
        let name = name.into();
        name.exists().then(|| self.is_named(name)).into()
    }

    /// `name IN TYPEOF(self)`, for a name that is sure to be set.
    pub fn is_named(&self, name: impl Into<Self>) -> bool {
        let name = name.into();
        let Some(name) = name.as_str() else { return false };
        let schema = self.tag.map(|tag| tag.schema()).or_else(|| Some(self.shape()?.schema));
        match schema.and_then(|schema| schema.find_qualified(name)) {
            Some(ty) => self.is(ty),
            None => self.simple_types().iter().any(|simple| simple.eq_ignore_ascii_case(name)),
        }
    }

    /// `TYPEOF`.
    pub fn type_names(&self) -> Self {
        let mut names: Vec<Self> = self.simple_types().iter().map(|&name| name.into()).collect();
        if let Some(shape) = self.shape() {
            if !shape.is_known {
                self.mark_unchecked();
            }
            if let Data::Reference(model, _) = self.data {
                return Self::stored(shape, AggregateKind::Set, model);
            }
            names.extend((0..shape.type_count()).map(|at| Self::from(shape.type_name(at))));
        } else if let Some(tag) = self.tag {
            let ids = tag.schema().generalizations(tag.id).iter();
            names.extend(ids.map(|&id| Self::from(tag.schema().qualified_name(id))));
        }
        Computed::of(AggregateKind::Set, names.into_iter()).into()
    }

    fn simple_types(&self) -> &'static [&'static str] {
        match self.kind() {
            ValueKind::Integer(_) => &["INTEGER", "REAL", "NUMBER"],
            ValueKind::Real(_) => &["REAL", "NUMBER"],
            ValueKind::Logical(Logical::Unknown) => &["LOGICAL"],
            ValueKind::Logical(_) => &["BOOLEAN", "LOGICAL"],
            ValueKind::String(_) => &["STRING"],
            ValueKind::Binary(_) => &["BINARY"],
            ValueKind::Aggregate(AggregateKind::Array) => &["ARRAY"],
            ValueKind::Aggregate(AggregateKind::List) => &["LIST"],
            ValueKind::Aggregate(AggregateKind::Bag) => &["BAG"],
            ValueKind::Aggregate(AggregateKind::Set) => &["SET", "BAG"],
            _ => &[],
        }
    }
}
