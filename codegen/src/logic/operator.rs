//! Operators, each in the most specific Rust types that its operands allow.

use expressgen_schema::model::{Expr, ExprKind, Operator, Type};
use quote::quote;

use super::code::Precedence;
use super::{Code, Form, Scope};

/// The method for a comparison, and the one for the same comparison with its operands swapped.
fn comparison_methods(operator: Operator) -> (&'static str, &'static str) {
    match operator {
        Operator::Less => ("less_than", "greater_than"),
        Operator::LessOrEqual => ("at_most", "at_least"),
        Operator::Greater => ("greater_than", "less_than"),
        Operator::GreaterOrEqual => ("at_least", "at_most"),
        Operator::NotEqual => ("differs", "differs"),
        Operator::Same | Operator::NotSame => ("same_as", "same_as"),
        _ => ("equals", "equals"),
    }
}

fn is_bool(code: &Code) -> bool {
    matches!(code.form, Form::Bool | Form::BoolLiteral(_))
}

fn lazily(left: Code, operator: Operator, right: Code) -> Code {
    let (left, right) = (left.into_form(Form::Bool), right.into_form(Form::Bool));
    match operator {
        Operator::And => left.infix(quote!(&&), Precedence::And, right, Form::Bool),
        _ => left.infix(quote!(||), Precedence::Or, right, Form::Bool),
    }
}

impl Scope<'_, '_> {
    /// A `bool` that says whether the expression is TRUE, as `IF` and `QUERY` need it.
    pub fn condition(&mut self, expr: &Expr) -> Code {
        match &expr.kind {
            ExprKind::Operation(left, operator @ (Operator::And | Operator::Or), right) => {
                lazily(self.condition(left), *operator, self.condition(right))
            }
            ExprKind::Not(operand) => match self.expr(operand) {
                code if is_bool(&code) => code.prefix(quote!(!), Form::Bool),
                code => code.into_form(Form::Truth).then("is_false", Form::Bool),
            },
            _ => self.expr(expr).into_form(Form::Bool),
        }
    }

    pub fn not(&mut self, operand: &Expr) -> Code {
        let code = self.expr(operand);
        let form = if is_bool(&code) { Form::Bool } else { Form::Truth };
        code.into_form(form).prefix(quote!(!), form)
    }

    /// The form in which these operands are added, subtracted, multiplied or negated.
    pub fn number_form(&self, operands: &[&Expr]) -> Form {
        let forms: Vec<_> =
            operands.iter().map(|operand| Form::of(self.unit, &operand.ty)).collect();
        let is_dynamic_number = |operand: &&Expr| {
            matches!(
                self.unit.schema.base_type(&operand.ty),
                Type::Real | Type::Integer | Type::Number
            )
        };
        match () {
            () if forms.iter().all(|&form| form == Form::Integer) => Form::Integer,
            () if forms.contains(&Form::Real) && operands.iter().all(is_dynamic_number) => {
                Form::Real
            }
            () => Form::Value,
        }
    }

    pub fn operation(&mut self, left: &Expr, operator: Operator, right: &Expr) -> Code {
        match operator {
            Operator::And | Operator::Or | Operator::Xor => self.logical(left, operator, right),
            Operator::Add | Operator::Subtract | Operator::Multiply | Operator::Divide => {
                self.arithmetic(left, operator, right)
            }
            Operator::Div => self.method(left, "quotient", right, Form::Integer),
            Operator::Mod => self.method(left, "modulo", right, Form::Integer),
            Operator::Power if self.number_form(&[left, right]) == Form::Real => {
                self.method(left, "power", right, Form::Real)
            }
            Operator::Power => self.receiver(left).call(
                "power",
                self.expr(right).operand(Form::Value),
                Form::Value,
            ),
            Operator::Like => {
                self.receiver(left).call("like", self.expr(right).operand(Form::Value), Form::Truth)
            }
            Operator::In => {
                self.type_test(left, right).unwrap_or_else(|| self.membership(left, right))
            }
            Operator::Join => self.join(left, right),
            Operator::NotSame => {
                self.comparison(left, operator, right).prefix(quote!(!), Form::Truth)
            }
            _ => self.comparison(left, operator, right),
        }
    }

    /// `left.method(right)`, with both and the result in one form of number.
    pub fn method(&mut self, left: &Expr, method: &str, right: &Expr, form: Form) -> Code {
        self.expr(left).into_form(form).call(method, self.expr(right).operand(form), form)
    }

    fn logical(&mut self, left: &Expr, operator: Operator, right_expr: &Expr) -> Code {
        let (left, right) = (self.expr(left), self.expr(right_expr));
        let is_plain = is_bool(&left) && is_bool(&right);
        let form = if is_plain { Form::Bool } else { Form::Truth };
        let (left, right) = (left.into_form(form), right.into_form(form));
        let is_cheap = matches!(right_expr.kind, ExprKind::Variable(_) | ExprKind::Logical(_));
        match operator {
            Operator::Xor => left.infix(quote!(^), Precedence::BitXor, right, form),
            _ if is_plain => lazily(left, operator, right),
            Operator::And if is_cheap => left.infix(quote!(&), Precedence::BitAnd, right, form),
            Operator::And => left.call("and", quote!(|| #right), form),
            _ if is_cheap => left.infix(quote!(|), Precedence::BitOr, right, form),
            _ => left.call("or", quote!(|| #right), form),
        }
    }

    fn arithmetic(&mut self, left: &Expr, operator: Operator, right: &Expr) -> Code {
        let (token, precedence, form) = match operator {
            Operator::Add => (quote!(+), Precedence::Sum, self.number_form(&[left, right])),
            Operator::Subtract => (quote!(-), Precedence::Sum, self.number_form(&[left, right])),
            Operator::Multiply => {
                (quote!(*), Precedence::Product, self.number_form(&[left, right]))
            }
            _ => (quote!(/), Precedence::Product, Form::Real),
        };
        if form != Form::Value {
            return self.expr(left).into_form(form).infix(
                token,
                precedence,
                self.expr(right).operand(form),
                form,
            );
        }
        let first = self.summand(left, right).receiver().operand(form);
        first.infix(token, precedence, self.summand(right, left).operand(form), form)
    }

    /// One side of `+`, `-` or `*`. The runtime takes two aggregates as like with like, so one that
    /// is an element of the other is wrapped.
    pub fn summand(&mut self, expr: &Expr, other: &Expr) -> Code {
        let depth = |ty: &Type| {
            let (mut depth, mut ty) = (0, self.unit.schema.base_type(ty));
            while let (Type::Aggregate(of), ..16) = (ty, depth) {
                (depth, ty) = (depth + 1, self.unit.schema.base_type(&of.element));
            }
            (depth, matches!(ty, Type::Generic))
        };
        let ((ours, is_vague), (theirs, _)) = (depth(&expr.ty), depth(&other.ty));
        let code = self.beside(expr, other);
        if ours > 0
            && ours + 1 == theirs
            && !(is_vague && matches!(expr.kind, ExprKind::Aggregate(_)))
        {
            let element = code.into_form(Form::Value);
            return Code::new(quote!(Value::aggregate([#element])), Form::Value);
        }
        code
    }

    fn comparison(&mut self, left: &Expr, operator: Operator, right: &Expr) -> Code {
        let (mut method, swapped) = comparison_methods(operator);
        let (mut left, mut right) = (self.beside(left, right), self.beside(right, left));
        let form = match (left.form, right.form) {
            _ if method == "same_as" => Form::Value,
            (a, b) if a.is_integer() && b.is_integer() => Form::Integer,
            (a, b) if a.is_number() && b.is_number() => Form::Real,
            _ => Form::Value,
        };
        // A literal reads better, and needs no wrapping, as the argument.
        if left.form.is_literal() && !right.form.is_literal() {
            (left, right, method) = (right, left, swapped);
        }
        let left = if form == Form::Value { left.receiver() } else { left.into_form(form) };
        left.call(method, right.operand(form), Form::Truth)
    }

    fn membership(&mut self, element: &Expr, aggregate: &Expr) -> Code {
        let receiver = self.receiver(element);
        if let ExprKind::Aggregate(options) = &aggregate.kind
            && let Some((first, _)) = options.first()
            && options
                .iter()
                .all(|(option, count)| count.is_none() && are_like_literals(first, option))
        {
            let options = options.iter().map(|(option, _)| self.expr(option));
            return receiver.call("is_one_of", quote!([#(#options),*]), Form::Truth);
        }
        receiver.call("is_in", self.expr(aggregate).borrowed(), Form::Truth)
    }
}

/// Whether both are literals of one Rust type.
pub(super) fn are_like_literals(a: &Expr, b: &Expr) -> bool {
    match (&a.kind, &b.kind) {
        (ExprKind::Item(a, _), ExprKind::Item(b, _)) => a == b,
        (ExprKind::String(_), ExprKind::String(_))
        | (ExprKind::Integer(_), ExprKind::Integer(_)) => true,
        _ => false,
    }
}
