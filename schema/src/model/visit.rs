//! Walks over statements and expressions, parents first.

use super::{Body, Expr, ExprKind, Statement, Type};

impl Expr {
    /// Calls `visitor` with this expression and then with each one inside it.
    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Expr)) {
        visitor(self);
        match &self.kind {
            ExprKind::Attribute(operand, _)
            | ExprKind::AttributeByName(operand, _)
            | ExprKind::Group(operand, _)
            | ExprKind::Not(operand)
            | ExprKind::Negate(operand) => operand.visit(visitor),
            ExprKind::Index(a, b) | ExprKind::Operation(a, _, b) => visit_all([&**a, b], visitor),
            ExprKind::Slice(operand, from, to) => visit_all([&**operand, from, to], visitor),
            ExprKind::Interval(it) => visit_all([&it.low, &it.item, &it.high], visitor),
            ExprKind::Query(query) => visit_all([&query.source, &query.condition], visitor),
            ExprKind::Aggregate(elements) => {
                for (element, repetitions) in elements {
                    element.visit(visitor);
                    visit_all(repetitions, visitor);
                }
            }
            ExprKind::BuiltIn(_, arguments) | ExprKind::Call(_, arguments) => {
                visit_all(arguments, visitor);
            }
            ExprKind::Construct(_, arguments) => {
                visit_all(arguments.iter().map(|(_, value)| value), visitor);
            }
            ExprKind::Indeterminate
            | ExprKind::Integer(_)
            | ExprKind::Real(_)
            | ExprKind::Logical(_)
            | ExprKind::String(_)
            | ExprKind::Binary(_)
            | ExprKind::Pi
            | ExprKind::E
            | ExprKind::This
            | ExprKind::Variable(_)
            | ExprKind::Constant(_)
            | ExprKind::Item(..)
            | ExprKind::Population(_)
            | ExprKind::Slip(_) => {}
        }
    }
}

impl Type {
    /// Calls `visitor` with each expression in the bounds and widths. Named types are not entered.
    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Expr)) {
        match self {
            Type::String(Some(width)) | Type::Binary(Some(width)) => width.length.visit(visitor),
            Type::Aggregate(aggregate) => {
                visit_all(aggregate.lower.iter().chain(&aggregate.upper), visitor);
                aggregate.element.visit(visitor);
            }
            _ => {}
        }
    }
}

impl Statement {
    /// Calls `visitor` with each expression in this statement and in those inside it.
    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Expr)) {
        self.visit_statements(&mut |statement| statement.visit_own(visitor));
    }

    /// Calls `visitor` with this statement and then with each one inside it.
    pub fn visit_statements<'a>(&'a self, visitor: &mut impl FnMut(&'a Statement)) {
        visitor(self);
        let mut visit_block = |block: &'a [Statement]| {
            for statement in block {
                statement.visit_statements(visitor);
            }
        };
        match self {
            Statement::If { then, otherwise, .. } => {
                visit_block(then);
                visit_block(otherwise);
            }
            Statement::Case { actions, otherwise, .. } => {
                for (_, block) in actions {
                    visit_block(block);
                }
                visit_block(otherwise);
            }
            Statement::Repeat(repeat) => visit_block(&repeat.body),
            _ => {}
        }
    }

    fn visit_own<'a>(&'a self, visitor: &mut impl FnMut(&'a Expr)) {
        match self {
            Statement::Assign { target, value } => visit_all([target, value], visitor),
            Statement::If { condition, .. } => condition.visit(visitor),
            Statement::Case { selector, actions, .. } => {
                selector.visit(visitor);
                visit_all(actions.iter().flat_map(|(labels, _)| labels), visitor);
            }
            Statement::Repeat(repeat) => {
                if let Some(counter) = &repeat.counter {
                    visit_all([&counter.from, &counter.to], visitor);
                    visit_all(&counter.step, visitor);
                }
                visit_all(&repeat.while_condition, visitor);
                visit_all(&repeat.until_condition, visitor);
            }
            Statement::Call(_, arguments) => visit_all(arguments, visitor),
            Statement::Insert { list, element, position } => {
                visit_all([list, element, position], visitor)
            }
            Statement::Remove { list, position } => visit_all([list, position], visitor),
            Statement::Return(value) => visit_all(value, visitor),
            Statement::Escape | Statement::Skip | Statement::Slip(_) => {}
        }
    }
}

impl Body {
    /// Calls `visitor` with each expression: the bounds and initial values of the locals, and then
    /// those of the statements.
    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Expr)) {
        for local in &self.locals {
            local.variable.ty.visit(visitor);
            visit_all(&local.initial, visitor);
        }
        for statement in &self.statements {
            statement.visit(visitor);
        }
    }

    /// Calls `visitor` with each statement, nested ones too.
    pub fn visit_statements<'a>(&'a self, visitor: &mut impl FnMut(&'a Statement)) {
        for statement in &self.statements {
            statement.visit_statements(visitor);
        }
    }
}

fn visit_all<'a>(
    expressions: impl IntoIterator<Item = &'a Expr>,
    visitor: &mut impl FnMut(&'a Expr),
) {
    for expression in expressions {
        expression.visit(visitor);
    }
}
