//! `TYPEOF` and `USEDIN`, whose strings are resolved while generating.

use expressgen_schema::model::{BuiltIn, Expr, ExprKind, Named, Operator};
use quote::quote;

use super::expression::slip;
use super::{Code, Form, Scope};

/// Constants may refer to each other in a circle.
const MAX_FOLDING_DEPTH: usize = 8;

fn type_of_argument(expr: &Expr) -> Option<&Expr> {
    match &expr.kind {
        ExprKind::BuiltIn(BuiltIn::TypeOf, arguments) => arguments.first(),
        _ => None,
    }
}

impl Scope<'_, '_> {
    /// The value of a sum of string literals and constants.
    fn constant_string(&self, expr: &Expr, depth: usize) -> Option<String> {
        match &expr.kind {
            ExprKind::String(text) => Some(text.clone()),
            ExprKind::Constant(id) => {
                self.constant_string(&self.unit.schema[*id].value, depth.checked_sub(1)?)
            }
            ExprKind::Operation(left, Operator::Add, right) => {
                let depth = depth.checked_sub(1)?;
                Some(self.constant_string(left, depth)? + &self.constant_string(right, depth)?)
            }
            _ => None,
        }
    }

    /// The strings of an aggregate initializer that has nothing else.
    fn constant_strings(&self, expr: &Expr) -> Option<Vec<String>> {
        let ExprKind::Aggregate(elements) = &expr.kind else { return None };
        let string = |(element, count): &(Expr, Option<Expr>)| {
            self.constant_string(element, MAX_FOLDING_DEPTH).filter(|_| count.is_none())
        };
        elements.iter().map(string).collect()
    }

    /// `name IN TYPEOF(value)`.
    pub fn type_test(&mut self, name: &Expr, types: &Expr) -> Option<Code> {
        let value = self.typed(type_of_argument(types)?).receiver();
        let named = self
            .constant_string(name, MAX_FOLDING_DEPTH)
            .and_then(|name| self.unit.schema.type_named(&name));
        Some(match named {
            Some(named) => value.call("is", self.unit.type_id(named), Form::Bool),
            None => value.call("is_named", self.expr(name).operand(Form::Value), Form::Bool),
        })
    }

    /// `SIZEOF([names] * TYPEOF(value))`, with the operands in either order.
    pub fn type_count(&mut self, intersection: &Expr) -> Option<Code> {
        let ExprKind::Operation(left, Operator::Multiply, right) = &intersection.kind else {
            return None;
        };
        let (value, names) = type_of_argument(left)
            .map(|value| (value, right))
            .or_else(|| Some((type_of_argument(right)?, left)))?;
        let mut types: Vec<Named> = Vec::new();
        for name in self.constant_strings(names)? {
            match self.unit.schema.type_named(&name) {
                Some(named) if !types.contains(&named) => types.push(named),
                // Without a schema's name it may be a simple type, which has no id.
                None if !name.contains('.') => return None,
                _ => {}
            }
        }
        let ids = types.into_iter().map(|named| self.unit.type_id(named));
        Some(self.typed(value).receiver().call("count_types", quote!(&[#(#ids),*]), Form::Integer))
    }

    /// An operand. Beside a `TYPEOF`, its strings are spelt as that spells them.
    pub fn beside(&mut self, expr: &Expr, other: &Expr) -> Code {
        let Some(names) = type_of_argument(other).and_then(|_| self.constant_strings(expr)) else {
            return self.expr(expr);
        };
        let schema = self.unit.schema;
        let names = names.into_iter().map(|name| {
            match schema.type_named(&name).map(|named| schema.origin(named)) {
                Some(origin) => {
                    format!("{}.{}", schema[origin.block].name, origin.name).to_ascii_uppercase()
                }
                None => name.to_ascii_uppercase(),
            }
        });
        Code::new(quote!(Value::aggregate([#(#names.into()),*])), Form::Value)
    }

    pub fn used_in(&mut self, instance: &Expr, role: &Expr) -> Code {
        let (unit, receiver) = (self.unit, self.receiver(instance));
        let name = self.constant_string(role, MAX_FOLDING_DEPTH);
        match name.as_deref().map(|name| (name, unit.schema.role_named(name))) {
            Some(("", _)) => receiver.then("used_anywhere", Form::Value),
            Some((_, Some((entity, attribute)))) if unit.selection.entities[attribute.entity.0] => {
                let (entity, attribute) =
                    (unit.type_id(Named::Entity(entity)), unit.attribute_id(attribute));
                receiver.call("used_in", quote!(#entity, #attribute), Form::Value)
            }
            Some((name, Some(_))) => {
                slip(&format!("it depends on {name}, which the bindings leave out"))
            }
            _ => receiver.call("used_in_role", self.expr(role).operand(Form::Value), Form::Value),
        }
    }
}
