//! What happens to a value when it is assigned, passed or returned as a declared type.

use expressgen_schema::model::{AggregateKind, AttributeKind, Expr, ExprKind, Named, Type};
use quote::quote;

use super::{Code, Form, Scope};

/// An aggregate type may contain itself, so the conversion of elements has to stop by itself.
const MAX_NESTING: usize = 8;

impl Scope<'_, '_> {
    /// A value for a variable, result or derived attribute, whose bounds can be evaluated here.
    pub fn assigned(&mut self, value: &Expr, ty: &Type) -> Code {
        self.coerced(value, ty, true)
    }

    /// A value for a parameter or attribute of another declaration.
    pub fn passed(&mut self, value: &Expr, ty: &Type) -> Code {
        let kinds = (self.aggregate_kind(&value.ty), self.aggregate_kind(ty));
        // A set is a bag already.
        if kinds == (Some(AggregateKind::Set), Some(AggregateKind::Bag)) {
            self.expr(value)
        } else {
            self.coerced(value, ty, false)
        }
    }

    pub fn aggregate_kind(&self, ty: &Type) -> Option<AggregateKind> {
        if let Type::Aggregate(of) = self.unit.schema.base_type(ty) { Some(of.kind) } else { None }
    }

    fn coerced(&mut self, value: &Expr, ty: &Type, has_bounds: bool) -> Code {
        if matches!(value.kind, ExprKind::Indeterminate) {
            return Form::of(self.unit, ty).unset();
        }
        if matches!(ty, Type::Generic) || self.unit.select_leaves(ty).is_some() {
            return self.typed(value);
        }
        let code = self.expr(value);
        self.shaped(code, &value.ty, ty, has_bounds, MAX_NESTING)
            .unwrap_or_else(|unchanged| unchanged)
    }

    /// Gives an aggregate the kind and first index of `to`; `Err` if it has them already.
    fn shaped(
        &mut self,
        code: Code,
        from: &Type,
        to: &Type,
        has_bounds: bool,
        depth: usize,
    ) -> Result<Code, Code> {
        let schema = self.unit.schema;
        let Type::Aggregate(target) = schema.base_type(to) else { return Err(code) };
        let source =
            if let Type::Aggregate(source) = schema.base_type(from) { Some(source) } else { None };
        let is_same_kind = source.is_some_and(|source| source.kind == target.kind);
        let low = target
            .lower
            .as_ref()
            .filter(|low| has_bounds || matches!(low.kind, ExprKind::Integer(_)));

        let owned = |code: Code| code.into_form(Form::Value);
        let outer = match (target.kind, low) {
            (AggregateKind::Array, Some(low)) => Ok(owned(code).call(
                "into_array",
                self.expr(low).operand(Form::Integer),
                Form::Value,
            )),
            _ if is_same_kind => Err(code),
            (AggregateKind::Array, None) => {
                Ok(owned(code).call("into_array", Form::Integer.unset(), Form::Value))
            }
            (AggregateKind::List, _) => Ok(owned(code).then("into_list", Form::Value)),
            (AggregateKind::Bag, _) => Ok(owned(code).then("into_bag", Form::Value)),
            (AggregateKind::Set, _) => Ok(owned(code).then("into_set", Form::Value)),
            (AggregateKind::Any, _) => Err(code),
        };
        if depth == 0 || self.aggregate_kind(&target.element).is_none() {
            return outer;
        }
        let element = self.names.claim("element".to_owned());
        let element_type = source.map_or(&Type::Generic, |source| &source.element);
        let inner = self.shaped(
            Code::new(quote!(#element), Form::Value),
            element_type,
            &target.element,
            has_bounds,
            depth - 1,
        );
        self.names.release(&element);
        match (inner, outer) {
            (Ok(inner), Ok(outer) | Err(outer)) => {
                Ok(owned(outer).call("map", quote!(|#element| #inner), Form::Value))
            }
            (Err(_), outer) => outer,
        }
    }

    /// A value that knows its defined type, for `TYPEOF` and selects. Stored values always do.
    pub fn typed(&mut self, value: &Expr) -> Code {
        let code = self.expr(value);
        let Type::Defined(id) = value.ty else { return code };
        let is_stored = match &value.kind {
            ExprKind::This | ExprKind::Item(..) => true,
            ExprKind::Attribute(_, id) => {
                matches!(self.unit.schema[*id].kind, AttributeKind::Explicit { .. })
            }
            _ => false,
        };
        if is_stored || self.unit.select_leaves(&value.ty).is_some() {
            return code;
        }
        let (ty, code) = (self.unit.type_id(Named::Type(id)), code.operand(Form::Value));
        Code::new(quote!(SCHEMA.typed(#ty, #code)), Form::Value)
    }
}
