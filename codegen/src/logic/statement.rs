//! Control flow.

use expressgen_schema::model::{Counter, Expr, ExprKind, Repeat, Statement};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::expression::slip;
use super::operator::are_like_literals;
use super::{Code, Form, Scope};

type Action = (Vec<Expr>, Vec<Statement>);

/// Whether no path leads past the statement. With `by_return`, only `RETURN` counts.
fn leaves(statement: &Statement, by_return: bool) -> bool {
    let any = |block: &[Statement]| block.iter().any(|statement| leaves(statement, by_return));
    match statement {
        Statement::Return(_) => true,
        Statement::Escape | Statement::Skip => !by_return,
        Statement::If { then, otherwise, .. } => any(then) && any(otherwise),
        Statement::Case { actions, otherwise, .. } => {
            any(otherwise) && actions.iter().all(|(_, block)| any(block))
        }
        _ => false,
    }
}

impl Scope<'_, '_> {
    /// A function's statements, ending in its result. One that runs off its end gives `?`.
    pub fn function_body(&mut self, statements: &[Statement]) -> TokenStream {
        let returns = statements.iter().any(|statement| leaves(statement, true));
        let mut body = self.statements(statements, returns);
        if let Some(ty) = self.result.filter(|_| !returns) {
            Form::of(self.unit, ty).unset().to_tokens(&mut body);
        }
        body
    }

    pub fn block(&mut self, statements: &[Statement]) -> TokenStream {
        self.statements(statements, false)
    }

    /// `is_result` says that the block always returns, and is the function's last expression.
    fn statements(&mut self, statements: &[Statement], is_result: bool) -> TokenStream {
        let mut tokens = TokenStream::new();
        for statement in statements {
            let is_last = leaves(statement, false);
            tokens.extend(self.statement(statement, is_result && is_last));
            if is_last {
                break;
            }
        }
        tokens
    }

    fn statement(&mut self, statement: &Statement, is_result: bool) -> TokenStream {
        match statement {
            Statement::Assign { target, value } => self.assignment(target, value),
            Statement::If { condition, then, otherwise } => {
                let (condition, then) =
                    (self.condition(condition), self.statements(then, is_result));
                let otherwise = self.otherwise(otherwise, is_result);
                quote!(if #condition { #then } #otherwise)
            }
            Statement::Case { selector, actions, otherwise } => {
                self.case(selector, actions, otherwise, is_result)
            }
            Statement::Repeat(repeat) => self.repeat(repeat),
            Statement::Call(id, arguments) => self.procedure_call(*id, arguments),
            Statement::Insert { list, element, position } => {
                let (element, position) =
                    (self.expr(element).into_form(Form::Value), self.index(position));
                self.change_list(list, "insert", quote!(#element, #position))
            }
            Statement::Remove { list, position } => {
                let position = self.index(position);
                self.change_list(list, "remove", quote!(#position))
            }
            Statement::Return(value) => {
                let value = value.as_ref().zip(self.result).map(|(value, ty)| {
                    match self.assigned(value, ty) {
                        // The function ends here, so its own variable can be moved.
                        code if code.form == Form::Place
                            && code.is_atom()
                            && Form::of(self.unit, ty) == Form::Value =>
                        {
                            code
                        }
                        code => code.into_form(Form::of(self.unit, ty)),
                    }
                });
                if is_result { quote!(#value) } else { quote!(return #value;) }
            }
            Statement::Escape => quote!(break;),
            Statement::Skip => {
                let until = self.loops.last().cloned().flatten();
                quote!(#until continue;)
            }
            Statement::Slip(cause) => {
                let slip = slip(cause);
                quote!(#slip;)
            }
        }
    }

    fn otherwise(&mut self, statements: &[Statement], is_result: bool) -> TokenStream {
        let block = self.statements(statements, is_result);
        match statements {
            [] => block,
            [Statement::If { .. }] => quote!(else #block),
            _ => quote!(else { #block }),
        }
    }

    fn case(
        &mut self,
        selector: &Expr,
        actions: &[Action],
        otherwise: &[Statement],
        is_result: bool,
    ) -> TokenStream {
        let labels = || actions.iter().flat_map(|(labels, _)| labels);
        let selector = self.expr(selector);
        let Some(first) =
            labels().next().filter(|first| labels().all(|label| are_like_literals(first, label)))
        else {
            return self.case_by_comparison(selector, actions, otherwise, is_result);
        };
        let scrutinee = match first.kind {
            ExprKind::Item(..) => selector.receiver().then("variant", Form::Value),
            ExprKind::String(_) => selector.receiver().then("as_str", Form::Value),
            _ if selector.form.is_integer() => {
                selector.into_form(Form::Integer).then("get", Form::Value)
            }
            _ => return self.case_by_comparison(selector, actions, otherwise, is_result),
        };

        let (mut arms, mut seen) = (TokenStream::new(), std::collections::HashSet::new());
        for (labels, statements) in actions {
            let patterns: Vec<_> = labels.iter().map(|label| self.expr(label)).collect();
            // The first action with a label wins, and Rust warns of a second.
            let patterns: Vec<_> = patterns
                .iter()
                .filter(|pattern| seen.insert(pattern.to_token_stream().to_string()))
                .collect();
            if !patterns.is_empty() {
                let block = self.statements(statements, is_result);
                arms.extend(quote!(Some(#(#patterns)|*) => { #block }));
            }
        }
        let otherwise = self.statements(otherwise, is_result);
        quote!(match #scrutinee { #arms _ => { #otherwise } })
    }

    fn case_by_comparison(
        &mut self,
        selector: Code,
        actions: &[Action],
        otherwise: &[Statement],
        is_result: bool,
    ) -> TokenStream {
        let (name, value) =
            (self.names.claim("selector".to_owned()), selector.into_form(Form::Value));
        let mut branches = Vec::new();
        for (labels, statements) in actions {
            let labels: Vec<_> =
                labels.iter().map(|label| self.expr(label).operand(Form::Value)).collect();
            let block = self.statements(statements, is_result);
            branches.push(quote!(if #(#name.equals(#labels).is_true())||* { #block }));
        }
        let rest = if branches.is_empty() {
            self.statements(otherwise, is_result)
        } else {
            self.otherwise(otherwise, is_result)
        };
        quote!(let #name = #value; #(#branches)else* #rest)
    }

    fn repeat(&mut self, repeat: &Repeat) -> TokenStream {
        let Some(counter) = &repeat.counter else {
            let proceed = Code::new(quote!(rt::proceed()), Form::Bool);
            let condition = match &repeat.while_condition {
                Some(condition) => proceed.infix(
                    quote!(&&),
                    super::code::Precedence::And,
                    self.condition(condition),
                    Form::Bool,
                ),
                None => proceed,
            };
            let body = self.loop_body(repeat);
            return quote!(while #condition { #body });
        };
        let form = Form::of(self.unit, &counter.variable.ty);
        let values = self.counter(counter, form);
        let (name, body) = self.with_variable(&counter.variable, form, |scope| {
            let stop = repeat
                .while_condition
                .as_ref()
                .map(|condition| scope.condition(condition).prefix(quote!(!), Form::Bool));
            let (stop, body) =
                (stop.map(|stop| quote!(if #stop { break; })), scope.loop_body(repeat));
            quote!(#stop #body)
        });
        quote!(for #name in #values { #body })
    }

    fn counter(&mut self, counter: &Counter, form: Form) -> TokenStream {
        let step = counter.step.as_ref().map_or(Code::integer(1), |step| self.expr(step));
        let limits = [self.expr(&counter.from), self.expr(&counter.to), step];
        if form == Form::Real {
            let limits = limits.map(|limit| limit.into_form(form));
            return quote!(rt::repeat_real(#(#limits),*));
        }
        match limits.map(|limit| limit.operand(Form::Integer)) {
            [from, to, step] if step.form == Form::IntegerLiteral(1) => {
                quote!(rt::repeat(#from, #to))
            }
            [from, to, step] => quote!(rt::repeat_by(#from, #to, #step)),
        }
    }

    fn loop_body(&mut self, repeat: &Repeat) -> TokenStream {
        let until = repeat.until_condition.as_ref().map(|condition| self.condition(condition));
        self.loops.push(until.map(|condition| quote!(if #condition { break; })));
        let body = self.block(&repeat.body);
        let until = self
            .loops
            .pop()
            .flatten()
            .filter(|_| !repeat.body.iter().any(|statement| leaves(statement, false)));
        quote!(#body #until)
    }
}
