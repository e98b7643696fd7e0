//! Checks an input against an attribute's type, and gives it the form that a file has for it.

use super::Input;
use super::names::{listed, unknown};
use crate::data::Logical;
use crate::notation::Param;
use crate::report::abridge;
use crate::schema::{DefinedType, Member, Schema, Type, TypeId, Underlying};
use crate::store::AnyModel;

/// The value for an attribute, or what is wrong with the input. Bounds and rules are not checked.
pub(super) fn conform(model: &AnyModel, member: &Member, input: &Input) -> Result<Param, String> {
    if input.0 == Param::Unset {
        let is_allowed = member.is_optional();
        return if is_allowed { Ok(Param::Unset) } else { Err("it is required".into()) };
    }
    for rival in &member.rivals {
        value(model, &input.0, &rival.ty)?;
    }
    let tagged = value(model, &input.0, &member.attribute.ty)?;
    // The first declaration decides which types are written as keywords.
    Ok(Param::from_value(&tagged.to_value(model), &member.original.ty, model))
}

/// The input as a value of `ty`, tagged with its defined types.
fn value(model: &AnyModel, input: &Param, ty: &Type) -> Result<Param, String> {
    let schema = model.schema;
    if schema.is_open(ty) {
        return generic(model, input);
    }
    if let Some(select) = schema.as_select(ty) {
        return selected(model, input, select, ty);
    }
    let defined = if let Type::Named(id) = ty { schema.defined_type(*id) } else { None };
    let input = match input {
        Param::Typed(typed) => {
            let named = type_named(schema, &typed.0)?;
            let is_related =
                |it: &DefinedType| schema.is_a(named.id, it.id) || schema.is_a(it.id, named.id);
            if !defined.is_none_or(is_related) {
                return Err(mismatch(model, input, ty));
            }
            &typed.1
        }
        _ => input.written(),
    };
    let plain = plain(model, input, ty, ty)?;
    Ok(match defined {
        Some(defined) => Param::Tagged(defined, Box::new(plain)),
        None => plain,
    })
}

/// The input in the form of `ty`, which is what the type `stated` is defined as.
fn plain(model: &AnyModel, input: &Param, ty: &Type, stated: &Type) -> Result<Param, String> {
    let mismatch = || mismatch(model, input, stated);
    match (ty, input) {
        (_, Param::Real(real)) if !real.is_finite() => Err(mismatch()),
        (Type::Real, &Param::Integer(whole)) => Ok(Param::Real(whole as f64)),
        (Type::Integer | Type::Number, Param::Integer(_))
        | (Type::Real | Type::Number, Param::Real(_))
        | (Type::String(_), Param::String(_))
        | (Type::Binary(_), Param::Binary(_))
        | (Type::Boolean, Param::Logical(Logical::True | Logical::False))
        | (Type::Logical, Param::Logical(_)) => Ok(input.clone()),
        (Type::Aggregate(of), Param::List(_, elements)) => {
            let element = |element: &Param| match element {
                Param::Unset if of.optional => Ok(Param::Unset),
                _ => value(model, element, &of.element),
            };
            Ok(Param::List(of.kind, elements.iter().map(element).collect::<Result<_, _>>()?))
        }
        (&Type::Named(id), _) => match model.schema.defined_type(id).map(|it| &it.underlying) {
            Some(Underlying::Type(inner)) => plain(model, input, inner, stated),
            Some(Underlying::Enumeration(items)) => {
                let item = match input {
                    Param::String(name) | Param::Item(name) => {
                        items.iter().find(|item| item.eq_ignore_ascii_case(name))
                    }
                    _ => None,
                };
                item.map(|&item| Param::Item(item.into()))
                    .ok_or_else(|| format!("{}; its items are {}", mismatch(), listed(*items)))
            }
            _ if refers_to(model, input, id) => Ok(input.clone()),
            _ => Err(mismatch()),
        },
        _ => Err(mismatch()),
    }
}

fn refers_to(model: &AnyModel, input: &Param, ty: TypeId) -> bool {
    // An entity that the schema lacks, or an instance of another file, may well be of a subtype.
    matches!(*input, Param::Reference(id) if !model.leads_nowhere(id)
        && model.shape_of(id).is_none_or(|shape| shape.is(ty) || !shape.is_known))
}

fn selected(
    model: &AnyModel,
    input: &Param,
    select: &DefinedType,
    stated: &Type,
) -> Result<Param, String> {
    let schema = model.schema;
    let members = members(schema, select);
    let types = || members.iter().filter_map(|&id| schema.defined_type(id));
    let no_member = || {
        let names = listed(members.iter().map(|&id| schema.name_of(id)));
        format!("{}; it selects from {names}", mismatch(model, input, stated))
    };
    let (named, inner) = match input {
        Param::Reference(_) if members.iter().any(|&id| refers_to(model, input, id)) => {
            return Ok(input.clone());
        }
        Param::Typed(typed) => (type_named(schema, &typed.0)?, &typed.1),
        Param::Tagged(defined, inner) => (*defined, &**inner),
        _ => {
            let fit = |it: &DefinedType| value(model, input, &Type::Named(it.id)).ok();
            let mut fits: Vec<_> = types().filter_map(|it| Some((it.name, fit(it)?))).collect();
            if fits.len() > 1 {
                let (found, names) = (abridge(input), listed(fits.iter().map(|fit| fit.0)));
                return Err(format!("{found} could be any of {names}; `Input::typed` says which"));
            }
            return fits.pop().map(|fit| fit.1).ok_or_else(no_member);
        }
    };
    // By name, since the value may have been read under another copy of the schema.
    let member = std::iter::successors(Some(named), |it| it.renames())
        .find_map(|named| types().find(|member| member.name.eq_ignore_ascii_case(named.name)));
    value(model, inner, &Type::Named(member.ok_or_else(no_member)?.id))
}

/// The entities and types that a select holds, through any selects inside it.
fn members(schema: &Schema, select: &DefinedType) -> Vec<TypeId> {
    let (mut all, mut next) = (vec![select.id], 0);
    while let Some(&id) = all.get(next) {
        next += 1;
        if let Some(Underlying::Select(inner)) =
            schema.as_select(&Type::Named(id)).map(|it| &it.underlying)
        {
            all.extend(Vec::from_iter(inner.iter().filter(|id| !all.contains(id))));
        }
    }
    all.retain(|&id| schema.as_select(&Type::Named(id)).is_none());
    all
}

fn generic(model: &AnyModel, input: &Param) -> Result<Param, String> {
    let as_type =
        |name: &str, inner| value(model, inner, &Type::Named(type_named(model.schema, name)?.id));
    match input {
        Param::Typed(typed) => as_type(&typed.0, &typed.1),
        Param::Tagged(defined, inner) => as_type(defined.name, inner),
        Param::List(kind, elements) => {
            let elements = elements.iter().map(|element| generic(model, element));
            Ok(Param::List(*kind, elements.collect::<Result<_, _>>()?))
        }
        Param::Reference(id) if !model.leads_nowhere(*id) => Ok(input.clone()),
        Param::Real(real) if real.is_finite() => Ok(input.clone()),
        Param::Reference(_) | Param::Real(_) | Param::Invalid(_) | Param::Unset => {
            Err(mismatch(model, input, &Type::Generic))
        }
        _ => Ok(input.clone()),
    }
}

fn type_named(schema: &Schema, name: &str) -> Result<&'static DefinedType, String> {
    let defined = schema.find(name).and_then(|id| schema.defined_type(id));
    defined.ok_or_else(|| unknown(schema, "type", name, schema.defined_types().map(|it| it.name)))
}

fn mismatch(model: &AnyModel, input: &Param, ty: &Type) -> String {
    let schema = model.schema;
    let found = match *input {
        Param::Reference(id) => match model.instance(id).filter(|_| model.contains(id)) {
            Some(target) => format!("#{id} {}", target.entity_name()),
            None => format!("#{id}, which is not in the model"),
        },
        Param::Unset => "no value".to_owned(),
        _ => abridge(input),
    };
    let mut base = ty;
    while let Type::Named(id) = base
        && let Some(Underlying::Type(inner)) = schema.defined_type(*id).map(|it| &it.underlying)
    {
        base = inner;
    }
    match (ty.describe(schema), base.describe(schema)) {
        (expected, base) if expected == base => format!("expected {expected}, found {found}"),
        (expected, base) => format!("expected {expected} ({base}), found {found}"),
    }
}
