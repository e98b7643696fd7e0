//! From values as a file states them to [`Value`]s, and back.

use super::{AnyModel, Data, Elements, Reason, Value, ValueKind, mark_undecided};
use crate::notation::Param;
use crate::schema::Type;

impl Param {
    pub fn to_value<'m>(&'m self, model: &'m AnyModel) -> Value<'m> {
        match self {
            Self::Unset => Value::UNSET,
            Self::Derived => {
                mark_undecided(Reason::Fault(
                    "it reads an attribute that is `*`, and cannot derive it",
                ));
                Value::UNSET
            }
            Self::Integer(value) => (*value).into(),
            Self::Real(value) => (*value).into(),
            Self::Logical(value) => (*value).into(),
            Self::String(text) => text.as_str().into(),
            Self::Binary(bits) => Data::Binary(bits).into(),
            Self::Item(item) => Data::Item(item).into(),
            Self::Reference(id) => Value::reference(model, *id),
            Self::Name(name) => model.value_named(name),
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
                mark_undecided(Reason::Damage);
                Value::UNSET
            }
        }
    }

    /// A value as a file would state it for an attribute of type `ty`.
    pub fn from_value(value: &Value<'_>, ty: &Type, model: &AnyModel) -> Self {
        let schema = model.schema;
        let names_its_type = schema.is_open(ty) || schema.as_select(ty).is_some();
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

    /// Adds the ids in it to `ids`.
    pub fn references(&self, ids: &mut Vec<u64>) {
        self.visit(&mut |part| {
            if let Self::Reference(id) = part {
                ids.push(*id);
            }
        });
    }

    /// The elements of an aggregate, under whatever types.
    pub fn elements(&mut self) -> Option<&mut Vec<Self>> {
        match self {
            Self::List(_, elements) => Some(elements),
            Self::Typed(typed) => typed.1.elements(),
            Self::Tagged(_, value) => value.elements(),
            _ => None,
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
}

impl Elements for Vec<Param> {
    fn len(&self, _: u32) -> usize {
        self[..].len()
    }

    fn element<'m>(&'m self, _: u32, position: usize, model: &'m AnyModel) -> Value<'m> {
        self[position].to_value(model)
    }
}
