//! The static descriptions of types and rules, which the runtime reads and validates by.

use expressgen_schema::model::{
    AggregateKind, Expr, ExprKind, Named, Type, TypeId, Underlying, WhereRule, Width,
};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::docs;
use crate::logic;
use crate::module::Module;
use crate::names::{Namespace, snake};
use crate::unit::Unit;

pub(super) fn ty(unit: &Unit<'_>, ty: &Type) -> TokenStream {
    let variant = match ty {
        Type::Integer => quote!(Integer),
        Type::Real => quote!(Real),
        Type::Number => quote!(Number),
        Type::Boolean => quote!(Boolean),
        Type::Logical => quote!(Logical),
        Type::Generic | Type::GenericEntity => quote!(Generic),
        Type::String(limit) => with(quote!(String), width(unit, limit.as_deref())),
        Type::Binary(limit) => with(quote!(Binary), width(unit, limit.as_deref())),
        Type::Entity(id) => with(quote!(Named), unit.type_id(Named::Entity(*id))),
        Type::Defined(id) => with(quote!(Named), unit.type_id(Named::Type(*id))),
        Type::Aggregate(of) => {
            let kind = match of.kind {
                AggregateKind::Array => quote!(array),
                AggregateKind::Bag => quote!(bag),
                AggregateKind::Set => quote!(set),
                AggregateKind::List | AggregateKind::Any => quote!(list),
            };
            let element = self::ty(unit, &of.element);
            let bounds = bounds(unit, of.lower.as_ref(), of.upper.as_ref());
            let unique = of.unique.then(|| quote!(.unique()));
            let optional = of.optional.then(|| quote!(.optional()));
            quote!(Aggregate(&rt::Aggregation::#kind(#element) #bounds #unique #optional))
        }
    };
    quote!(rt::Type::#variant)
}

fn with(variant: TokenStream, argument: TokenStream) -> TokenStream {
    quote!(#variant(#argument))
}

fn width(unit: &Unit<'_>, width: Option<&Width>) -> TokenStream {
    match width {
        None => quote!(rt::Width::Any),
        Some(width) if width.fixed => {
            with(quote!(rt::Width::Exactly), bound(unit, Some(&width.length)))
        }
        Some(width) => with(quote!(rt::Width::AtMost), bound(unit, Some(&width.length))),
    }
}

fn literal(expr: &Expr) -> Option<Literal> {
    if let ExprKind::Integer(value) = expr.kind {
        Some(Literal::i64_unsuffixed(value))
    } else {
        None
    }
}

fn bounds(unit: &Unit<'_>, lower: Option<&Expr>, upper: Option<&Expr>) -> Option<TokenStream> {
    Some(match (literal(lower?), upper.map(literal)) {
        (Some(lower), None) => quote!(.at_least(#lower)),
        (Some(lower), Some(Some(upper))) => quote!(.between(#lower, #upper)),
        _ => {
            let (lower, upper) = (bound(unit, lower), bound(unit, upper));
            quote!(.bounded(#lower, #upper))
        }
    })
}

fn bound(unit: &Unit<'_>, bound: Option<&Expr>) -> TokenStream {
    let Some(bound) = bound else { return quote!(rt::Bound::Open) };
    match literal(bound) {
        Some(value) => quote!(rt::Bound::Fixed(#value)),
        None => with(quote!(rt::Bound::Computed), logic::bound(unit, bound)),
    }
}

pub(super) fn underlying(unit: &Unit<'_>, id: TypeId) -> TokenStream {
    let variant = match &unit.schema[id].underlying {
        Underlying::Type(_) if super::defined::is_placeholder(unit, id) => {
            quote!(Type(rt::Type::Generic))
        }
        Underlying::Type(inner) => with(quote!(Type), ty(unit, inner)),
        Underlying::Enumeration { items, .. } => {
            let items = items.iter().map(|item| item.to_ascii_uppercase());
            quote!(Enumeration(&[#(#items),*]))
        }
        Underlying::Select { members, .. } => {
            let members = members.iter().map(|&member| unit.type_id(member));
            quote!(Select(&[#(#members),*]))
        }
    };
    quote!(rt::Underlying::#variant)
}

/// Emits a function for each rule of `owner`, and gives `.with_rules(...)` for its description.
pub(super) fn rules(
    unit: &Unit<'_>,
    owner: Named,
    rules: &[WhereRule],
    names: &mut Namespace<'_>,
    module: &mut Module,
) -> Option<TokenStream> {
    let describe = |rule: &WhereRule| {
        let (label, text) = (&rule.label, &rule.source);
        // Types share their file, and an unlabelled rule has only a number.
        let function = names.claim(match owner {
            Named::Type(_) => snake(&format!("{}_{label}", unit.names.of(owner))),
            Named::Entity(_) if label.starts_with(|c: char| c.is_ascii_digit()) => {
                format!("rule_{label}")
            }
            Named::Entity(_) => snake(label),
        });
        module.define(&function);
        module.push(docs::rule(rule), logic::where_rule(unit, &function, &rule.condition));
        let references = logic::settling_references(unit, &rule.condition)
            .into_iter()
            .filter(|_| matches!(owner, Named::Entity(_)));
        let references: Vec<_> = references.map(|id| unit.attribute_id(id)).collect();
        let settled_by = (!references.is_empty()).then(|| quote!(.settled_by(&[#(#references),*])));
        quote!(rt::Rule::new(#label, #function, #text) #settled_by)
    };
    let rules: Vec<_> = rules.iter().filter(|_| !unit.options.omits_rules).map(describe).collect();
    (!rules.is_empty()).then(|| quote!(.with_rules(&[#(#rules),*])))
}
