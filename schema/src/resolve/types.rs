//! Data types where they are used.

use std::sync::Arc;

use super::Resolver;
use super::scope::{ScopeId, Symbol, Wanted};
use crate::ast::{self, BaseType, UnaryOperator};
use crate::model::{Aggregate, Expr, ExprKind, Type, Width};

impl Resolver<'_> {
    /// A type with only its literal bounds and widths, which mean the same in any scope.
    pub fn shape(&self, scope: ScopeId, ty: &ast::Type, is_in_rule: bool) -> Type {
        let base = match &ty.base {
            BaseType::Named(name) => {
                match self.expect(scope, name, Wanted::EntityOrType, is_in_rule) {
                    Some(Symbol::Named(named)) => named.into(),
                    _ => Type::Generic,
                }
            }
            BaseType::Integer => Type::Integer,
            BaseType::Real(_) => Type::Real,
            BaseType::Number => Type::Number,
            BaseType::Boolean => Type::Boolean,
            BaseType::Logical => Type::Logical,
            BaseType::String(_) => Type::String(None),
            BaseType::Binary(_) => Type::Binary(None),
            BaseType::Generic(_) => Type::Generic,
            BaseType::GenericEntity(_) => Type::GenericEntity,
        };
        with_bounds(ty, &base, literal)
    }
}

/// Whether the type has bounds or a width that its shape leaves out.
pub fn has_computed_bounds(ty: &ast::Type) -> bool {
    let bounds = ty.aggregations.iter().filter_map(|it| it.bounds.as_ref());
    let width = match &ty.base {
        BaseType::String(width) | BaseType::Binary(width) => width.as_ref(),
        _ => None,
    };
    (bounds.flat_map(|(lower, upper)| [lower, upper]))
        .chain(width.map(|width| &width.length))
        .any(|bound| !is_unbounded(bound) && literal(bound).is_none())
}

/// Builds `ty` around the innermost type of `shape`, with the bounds that `resolve` gives.
pub fn with_bounds<'a>(
    ty: &'a ast::Type,
    mut shape: &Type,
    mut resolve: impl FnMut(&'a ast::Expr) -> Option<Expr>,
) -> Type {
    while let Type::Aggregate(aggregate) = shape {
        shape = &aggregate.element;
    }
    let mut bound = |expr| (!is_unbounded(expr)).then(|| resolve(expr)).flatten();
    let mut width = |width: &'a ast::Width| {
        let (length, fixed) = (bound(&width.length)?, width.fixed);
        Some(Arc::new(Width { length, fixed }))
    };
    let base = match &ty.base {
        BaseType::String(Some(it)) => Type::String(width(it)),
        BaseType::Binary(Some(it)) => Type::Binary(width(it)),
        _ => shape.clone(),
    };
    ty.aggregations.iter().rfold(base, |element, aggregation| {
        let bounds = aggregation.bounds.as_ref();
        Type::Aggregate(Arc::new(Aggregate {
            kind: aggregation.kind,
            lower: bounds.and_then(|(lower, _)| bound(lower)),
            upper: bounds.and_then(|(_, upper)| bound(upper)),
            optional: aggregation.optional,
            unique: aggregation.unique,
            element,
        }))
    })
}

fn is_unbounded(bound: &ast::Expr) -> bool {
    matches!(bound.kind, ast::ExprKind::Indeterminate)
}

fn literal(bound: &ast::Expr) -> Option<Expr> {
    let (sign, digits) = match &bound.kind {
        ast::ExprKind::Unary(UnaryOperator::Minus, operand) => (-1, &operand.kind),
        other => (1, other),
    };
    match digits {
        ast::ExprKind::Integer(value) => {
            Some(Expr::new(ExprKind::Integer(sign * value), Type::Integer))
        }
        _ => None,
    }
}
