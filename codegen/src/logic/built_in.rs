//! The built-in functions.

use expressgen_schema::model::{BuiltIn, Expr, ExprKind, Type};
use quote::quote;

use super::expression::slip;
use super::{Code, Form, Scope};

impl Scope<'_, '_> {
    pub fn built_in(&mut self, function: BuiltIn, arguments: &[Expr]) -> Code {
        match arguments {
            [argument] => self.unary(function, argument),
            [first, second] => self.binary(function, first, second),
            _ => None,
        }
        .unwrap_or_else(|| slip("a built-in function has the wrong number of arguments"))
    }

    fn unary(&mut self, function: BuiltIn, argument: &Expr) -> Option<Code> {
        let on_real = |scope: &mut Self, method| {
            scope.expr(argument).into_form(Form::Real).then(method, Form::Real)
        };
        let on_value = |scope: &mut Self, method, form| scope.receiver(argument).then(method, form);
        Some(match function {
            BuiltIn::Acos => on_real(self, "acos"),
            BuiltIn::Asin => on_real(self, "asin"),
            BuiltIn::Cos => on_real(self, "cos"),
            BuiltIn::Exp => on_real(self, "exp"),
            BuiltIn::Log => on_real(self, "log"),
            BuiltIn::Log2 => on_real(self, "log2"),
            BuiltIn::Log10 => on_real(self, "log10"),
            BuiltIn::Sin => on_real(self, "sin"),
            BuiltIn::Sqrt => on_real(self, "sqrt"),
            BuiltIn::Tan => on_real(self, "tan"),
            BuiltIn::Blength | BuiltIn::Length => on_value(self, "length", Form::Integer),
            BuiltIn::HiIndex => on_value(self, "hi_index", Form::Integer),
            BuiltIn::LoIndex => on_value(self, "lo_index", Form::Integer),
            BuiltIn::RolesOf => on_value(self, "roles", Form::Value),
            BuiltIn::Value => on_value(self, "parse_number", Form::Value),
            BuiltIn::ValueUnique => on_value(self, "value_unique", Form::Truth),
            BuiltIn::Odd => {
                self.expr(argument).into_form(Form::Integer).then("is_odd", Form::Truth)
            }
            BuiltIn::TypeOf => self.typed(argument).receiver().then("type_names", Form::Value),
            BuiltIn::HiBound | BuiltIn::LoBound => {
                self.bound(argument, function == BuiltIn::HiBound)
            }
            BuiltIn::Abs => match self.number_form(&[argument]) {
                Form::Value => on_value(self, "abs", Form::Value),
                form => self.expr(argument).into_form(form).then("abs", form),
            },
            BuiltIn::Exists => match self.expr(argument) {
                code if matches!(code.form, Form::Integer | Form::Real | Form::Truth) => {
                    code.then("exists", Form::Bool)
                }
                code => code.receiver().then("exists", Form::Bool),
            },
            BuiltIn::SizeOf => match &argument.kind {
                ExprKind::Query(query) => self.count(query),
                _ => self
                    .type_count(argument)
                    .unwrap_or_else(|| on_value(self, "size", Form::Integer)),
            },
            _ => return None,
        })
    }

    fn binary(&mut self, function: BuiltIn, first: &Expr, second: &Expr) -> Option<Code> {
        let on_value = |scope: &mut Self, method, form| {
            scope.receiver(first).call(method, scope.expr(second).operand(Form::Value), form)
        };
        Some(match function {
            BuiltIn::Atan => self.method(first, "atan", second, Form::Real),
            BuiltIn::Format => on_value(self, "format", Form::Value),
            BuiltIn::ValueIn => on_value(self, "value_in", Form::Truth),
            BuiltIn::UsedIn => self.used_in(first, second),
            BuiltIn::Nvl => match self.number_form(&[first, second]) {
                Form::Value => {
                    let substitute = self.expr(second).into_form(Form::Value);
                    self.receiver(first).call("or_else", quote!(|| #substitute), Form::Value)
                }
                form => self.method(first, "or", second, form),
            },
            _ => return None,
        })
    }

    /// `HIBOUND` or `LOBOUND`. Only an array knows its bounds, so the declared one is passed in.
    fn bound(&mut self, aggregate: &Expr, is_upper: bool) -> Code {
        let is_declared_here = match &aggregate.kind {
            ExprKind::Variable(id) => self.declared.contains(id),
            ExprKind::Attribute(owner, _) => matches!(owner.kind, ExprKind::This),
            _ => false,
        };
        let declared = match self.unit.schema.base_type(&aggregate.ty) {
            Type::Aggregate(of) => if is_upper { &of.upper } else { &of.lower }.as_ref(),
            _ => None,
        };
        let declared = declared.filter(|bound| {
            is_declared_here || matches!(bound.kind, ExprKind::Integer(_) | ExprKind::Constant(_))
        });
        let declared = declared.map_or_else(|| Form::Integer.unset(), |bound| self.index(bound));
        self.receiver(aggregate).call(
            if is_upper { "hi_bound" } else { "lo_bound" },
            declared,
            Form::Integer,
        )
    }
}
