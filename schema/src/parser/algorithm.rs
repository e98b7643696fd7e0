//! Builds functions, procedures, rules and their statements.

use super::Rule;
use super::builder::{Builder, Built, Children, Pair, check_name_count};
use crate::ast::{
    Algorithm, AlgorithmKind, Counter, Expr, Repeat, Statement, StatementKind, Variables,
};

impl Builder<'_> {
    pub fn algorithm(&mut self, pair: Pair<'_>) -> Built<Algorithm> {
        let (rule, span) = (pair.as_rule(), self.span(&pair));
        let mut children = Children::of(pair);
        let name = self.declared_name(&children.required());
        let parameters = children.each(Rule::formal_parameter, |pair| self.variables(pair))?;
        let kind = match rule {
            Rule::function_decl => AlgorithmKind::Function(self.ty(children.required())?),
            Rule::procedure_decl => AlgorithmKind::Procedure,
            _ => AlgorithmKind::Rule(self.names(&mut children)),
        };
        let (mut declarations, mut constants, mut locals) = (Vec::new(), Vec::new(), Vec::new());
        while let Some(rule) = children.peek().map(Pair::as_rule) {
            match rule {
                Rule::constant_decl => constants.extend(self.variable_block(children.required())?),
                Rule::local_decl => locals.extend(self.variable_block(children.required())?),
                Rule::entity_decl
                | Rule::type_decl
                | Rule::function_decl
                | Rule::procedure_decl
                | Rule::subtype_constraint_decl => {
                    declarations.push(self.declaration(children.required())?);
                }
                _ => break,
            }
        }
        Ok(Algorithm {
            name,
            kind,
            parameters,
            declarations,
            constants,
            locals,
            statements: self.statements(&mut children)?,
            where_rules: self.where_rules(&mut children)?,
            span,
        })
    }

    /// A `CONSTANT` or `LOCAL` block.
    pub fn variable_block(&mut self, pair: Pair<'_>) -> Built<Vec<Variables>> {
        Children::of(pair).map(|it| self.variables(it)).collect()
    }

    fn variables(&mut self, pair: Pair<'_>) -> Built<Variables> {
        let (rule, span) = (pair.as_rule(), self.span(&pair));
        let mut children = Children::of(pair);
        let is_var = children.flag(Rule::var);
        let names = match rule {
            Rule::constant_body => vec![self.declared_name(&children.required())],
            _ => self.names(&mut children),
        };
        check_name_count(names.len(), span)?;
        Ok(Variables {
            is_var,
            names,
            ty: self.ty(children.required())?,
            value: self.optional_expression(&mut children)?,
            span,
        })
    }

    /// The statements that come next, up to an `ELSE` or a `WHERE`.
    fn statements(&self, children: &mut Children<'_>) -> Built<Vec<Statement>> {
        let mut statements = Vec::new();
        while children
            .peek()
            .is_some_and(|pair| !matches!(pair.as_rule(), Rule::else_branch | Rule::domain_rule))
        {
            statements.push(self.statement(children.required())?);
        }
        Ok(statements)
    }

    fn statement(&self, pair: Pair<'_>) -> Built<Statement> {
        let (rule, span) = (pair.as_rule(), self.span(&pair));
        let children = &mut Children::of(pair);
        let kind = match rule {
            Rule::assignment_stmt => StatementKind::Assign(
                self.simple_factor(children)?,
                self.expression(children.required())?,
            ),
            Rule::if_stmt => StatementKind::If {
                condition: self.expression(children.required())?,
                then: self.statements(children)?,
                otherwise: match children.next() {
                    Some(branch) => self.statements(&mut Children::of(branch))?,
                    None => Vec::new(),
                },
            },
            Rule::case_stmt => StatementKind::Case {
                selector: self.expression(children.required())?,
                actions: children.each(Rule::case_action, |pair| self.case_action(pair))?,
                otherwise: self.statements(children)?.pop().map(Box::new),
            },
            Rule::alias_stmt => StatementKind::Alias(
                self.name(&children.required()),
                self.expression(children.required())?,
                self.statements(children)?,
            ),
            Rule::procedure_call_stmt => StatementKind::Call(
                self.name(&children.required()),
                self.arguments(children)?.unwrap_or_default().0,
            ),
            Rule::repeat_stmt => StatementKind::Repeat(Box::new(self.repeat(children)?)),
            Rule::compound_stmt => StatementKind::Compound(self.statements(children)?),
            Rule::return_stmt => StatementKind::Return(self.optional_expression(children)?),
            Rule::escape_stmt => StatementKind::Escape,
            Rule::skip_stmt => StatementKind::Skip,
            _ => StatementKind::Null,
        };
        Ok(Statement { kind, span })
    }

    fn case_action(&self, pair: Pair<'_>) -> Built<(Vec<Expr>, Statement)> {
        let mut children = Children::of(pair);
        let labels = children.each(Rule::expression, |pair| self.expression(pair))?;
        Ok((labels, self.statement(children.required())?))
    }

    fn repeat(&self, children: &mut Children<'_>) -> Built<Repeat> {
        let counter = children.optional(Rule::increment_control);
        let mut condition = |rule| match children.optional(rule) {
            Some(control) => self.optional_expression(&mut Children::of(control)),
            None => Ok(None),
        };
        Ok(Repeat {
            counter: counter.map(|pair| self.counter(pair)).transpose()?,
            while_condition: condition(Rule::while_control)?,
            until_condition: condition(Rule::until_control)?,
            body: self.statements(children)?,
        })
    }

    fn counter(&self, pair: Pair<'_>) -> Built<Counter> {
        let mut children = Children::of(pair);
        Ok(Counter {
            name: self.name(&children.required()),
            from: self.expression(children.required())?,
            to: self.expression(children.required())?,
            step: self.optional_expression(&mut children)?,
        })
    }
}
