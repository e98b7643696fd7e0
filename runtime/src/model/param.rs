//! Values as a file states them, whether or not they fit the schema.

use crate::express::{Doubt, doubt};
use crate::schema::{AggregateKind, DefinedType, Type};
use crate::value::{Data, Elements};
use crate::{AnyModel, Binary, Logical, Text, Value, ValueKind};

/// An owned value in the terms of Part 21. Fitting it to a type adds what the file leaves implied.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Param {
    /// `$`.
    Unset,
    /// `*`.
    Derived,
    Integer(i64),
    Real(f64),
    Logical(Logical),
    String(Text),
    Binary(Box<Binary>),
    /// In upper case.
    Item(Text),
    Reference(u64),
    List(AggregateKind, Vec<Param>),
    /// `KEYWORD(value)`, with the keyword in upper case.
    Typed(Box<(Text, Param)>),
    /// A value with the defined type that its attribute implies.
    Tagged(&'static DefinedType, Box<Param>),
    /// Text that is no value.
    Invalid(Text),
}

impl Param {
    pub fn typed(keyword: &str, value: Self) -> Self {
        Self::Typed(Box::new((keyword.to_ascii_uppercase().into(), value)))
    }

    pub fn to_value<'m>(&'m self, model: &'m AnyModel) -> Value<'m> {
        match self {
            Self::Unset => Value::UNSET,
            Self::Derived => {
                doubt(Doubt::Slip("it reads an attribute that is `*`, and cannot derive it"));
                Value::UNSET
            }
            Self::Integer(value) => (*value).into(),
            Self::Real(value) => (*value).into(),
            Self::Logical(value) => (*value).into(),
            Self::String(text) => text.as_str().into(),
            Self::Binary(bits) => Data::Binary(bits).into(),
            Self::Item(item) => Data::Item(item).into(),
            Self::Reference(id) => Value::reference(model, *id),
            Self::List(kind, elements) => Value::stored(elements, *kind, model),
            Self::Typed(typed) => {
                let mut value = typed.1.to_value(model);
                // Under the keyword of a renamed select, it is the inner type that counts.
                if !matches!(typed.1, Self::Typed(_) | Self::Reference(_)) {
                    let ty = model.schema.keyword(typed.0.as_bytes());
                    value.tag = ty.and_then(|ty| model.schema.defined_type(ty));
                }
                value
            }
            Self::Tagged(defined, value) => value.to_value(model).tagged(defined),
            Self::Invalid(_) => {
                doubt(Doubt::Damage);
                Value::UNSET
            }
        }
    }

    /// A value as a file would state it for an attribute of type `ty`.
    pub fn from_value(value: &Value<'_>, ty: &Type, model: &AnyModel) -> Self {
        let schema = model.schema;
        let names_its_type = matches!(ty, Type::Generic) || schema.as_select(ty).is_some();
        let is_instance = matches!(value.kind(), ValueKind::Reference(_) | ValueKind::Constructed);
        match value.tag.filter(|_| names_its_type && !is_instance) {
            Some(tag) => match schema
                .as_select(ty)
                .and_then(|s| schema.renamed_select_holding(s, tag.id))
            {
                Some(outer) => {
                    Self::typed(outer.name, Self::from_value(value, &Type::Named(outer.id), model))
                }
                None => Self::typed(tag.name, Self::untyped(value, &Type::Named(tag.id), model)),
            },
            None => Self::untyped(value, ty, model),
        }
    }

    fn untyped(value: &Value<'_>, ty: &Type, model: &AnyModel) -> Self {
        match value.kind() {
            ValueKind::Unset => Self::Unset,
            ValueKind::Integer(value) => Self::Integer(value),
            ValueKind::Real(value) => Self::Real(value),
            ValueKind::Logical(value) => Self::Logical(value),
            ValueKind::String(text) => Self::String(text.into()),
            ValueKind::Binary(bits) => Self::Binary(Box::new(bits.clone())),
            ValueKind::Item(item) => Self::Item(item.into()),
            ValueKind::Reference(_) | ValueKind::Constructed => {
                model.id_for(value).map_or(Self::Unset, Self::Reference)
            }
            ValueKind::Aggregate(kind) => {
                let ty = model.schema.as_aggregation(ty).map_or(&Type::Generic, |of| &of.element);
                Self::List(
                    kind,
                    value.elements().map(|e| Self::from_value(&e, ty, model)).collect(),
                )
            }
        }
    }

    /// The value without the types that are only implied.
    pub fn written(&self) -> &Self {
        match self {
            Self::Tagged(_, value) => value.written(),
            value => value,
        }
    }

    /// Calls `found` with this value and each one inside it.
    pub fn visit(&self, found: &mut impl FnMut(&Self)) {
        found(self);
        match self {
            Self::List(_, elements) => elements.iter().for_each(|element| element.visit(found)),
            Self::Typed(typed) => typed.1.visit(found),
            Self::Tagged(_, value) => value.visit(found),
            _ => {}
        }
    }
}

impl Elements for Vec<Param> {
    fn len(&self) -> usize {
        self.len()
    }

    fn element<'m>(&'m self, position: usize, model: &'m AnyModel) -> Value<'m> {
        self[position].to_value(model)
    }
}
