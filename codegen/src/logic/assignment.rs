//! Statements that change variables: assignments and procedure calls.

use expressgen_schema::model::{Expr, ExprKind, FunctionId, Named, Operator, Type, VariableId};
use proc_macro2::TokenStream;
use quote::quote;

use super::expression::slip;
use super::scope::{mentions, root_variable};
use super::{Code, Form, Scope};

impl Scope<'_, '_> {
    pub fn assignment(&mut self, target: &Expr, value: &Expr) -> TokenStream {
        if let Some(in_place) = self.accumulation(target, value) {
            return in_place;
        }
        // The bounds in an attribute's type belong to its entity.
        let value = match target.kind {
            ExprKind::Variable(_) => self.assigned(value, &target.ty),
            _ => self.passed(value, &target.ty),
        };
        self.store(target, value)
    }

    /// `x := x + a - b` as `x += a; x -= b;`, which grows an aggregate without copying it.
    fn accumulation(&mut self, target: &Expr, value: &Expr) -> Option<TokenStream> {
        let ExprKind::Variable(id) = target.kind else { return None };
        let (mut steps, mut rest, form) = (Vec::new(), value, Form::of(self.unit, &target.ty));
        while let ExprKind::Operation(
            left,
            operator @ (Operator::Add | Operator::Subtract),
            right,
        ) = &rest.kind
        {
            steps.push((*operator, &**right));
            rest = left;
        }
        let suits = |&(_, operand): &(_, &Expr)| {
            !mentions(operand, id)
                && (form == Form::Value || self.number_form(&[target, operand]) == form)
        };
        if steps.is_empty()
            || !matches!(rest.kind, ExprKind::Variable(first) if first == id)
            || !steps.iter().all(suits)
        {
            return None;
        }
        let variable = self.expr(target);
        let step = |(operator, operand)| {
            let operand = self.summand(operand, target).operand(form);
            if operator == Operator::Add {
                quote!(#variable += #operand;)
            } else {
                quote!(#variable -= #operand;)
            }
        };
        Some(steps.into_iter().rev().map(step).collect())
    }

    fn store(&mut self, target: &Expr, value: Code) -> TokenStream {
        let mut path = Vec::new();
        let Some((root, id)) = self.path(target, &mut path) else {
            let slip = slip("it assigns to something that the bindings cannot change");
            return quote!(#slip;);
        };
        let (variable, was_unassigned) = (self.expr(root), self.unassigned.remove(&id));
        if path.is_empty() {
            let value = value.into_form(Form::of(self.unit, &root.ty));
            return quote!(#variable = #value;);
        }
        // Published functions set the attributes of a variable that holds no instance yet.
        let creation = match root.ty {
            Type::Entity(entity) if was_unassigned && self.unit.selection.entities[entity.0] => {
                self.unassigned.insert(id);
                let entity = self.unit.type_id(Named::Entity(entity));
                Some(quote!(#variable = #variable.or_else(|| SCHEMA.construct(#entity, []));))
            }
            _ => None,
        };
        let value = if value.form == Form::Place { value.into_form(Form::Value) } else { value };
        let change = variable.call("assign", quote!(&[#(#path),*], #value), Form::Value);
        quote!(#creation #change;)
    }

    /// Collects the qualifiers of a target, and gives the variable under them.
    fn path<'e>(
        &mut self,
        target: &'e Expr,
        steps: &mut Vec<TokenStream>,
    ) -> Option<(&'e Expr, VariableId)> {
        let (inner, step) = match &target.kind {
            ExprKind::Variable(id) => return Some((target, *id)),
            ExprKind::Group(inner, _) => return self.path(inner, steps),
            ExprKind::AttributeByName(inner, name) => (inner, quote!(rt::Step::Named(#name))),
            ExprKind::Attribute(inner, id) if self.unit.selection.entities[id.entity.0] => {
                let id = self.unit.attribute_id(*id);
                (inner, quote!(rt::Step::Attribute(#id)))
            }
            ExprKind::Index(inner, index) => {
                let index = self.index(index);
                (inner, quote!(rt::Step::at(#index)))
            }
            _ => return None,
        };
        let root = self
            .path(inner, steps)
            .filter(|(root, _)| Form::of(self.unit, &root.ty) == Form::Value)?;
        steps.push(step);
        Some(root)
    }

    /// A variable that holds a copy of `target` in `form`, the statement that fills it, and the one
    /// that stores it back.
    fn through_copy(&mut self, target: &Expr, form: Form) -> (Code, TokenStream, TokenStream) {
        let name = self.names.claim("changed".to_owned());
        let (value, copy) = (self.expr(target).into_form(form), Code::new(quote!(#name), form));
        (copy.clone(), quote!(let mut #name = #value;), self.store(target, copy))
    }

    fn is_variable_in(&self, expr: &Expr, form: Form) -> bool {
        matches!(expr.kind, ExprKind::Variable(_)) && Form::of(self.unit, &expr.ty) == form
    }

    /// `INSERT` or `REMOVE`.
    pub fn change_list(
        &mut self,
        list: &Expr,
        method: &str,
        arguments: TokenStream,
    ) -> TokenStream {
        let (variable, before, after) = match self.is_variable_in(list, Form::Value) {
            true => (self.expr(list), quote!(), quote!()),
            false => self.through_copy(list, Form::Value),
        };
        let change = variable.call(method, arguments, Form::Value);
        quote!(#before #change; #after)
    }

    pub fn procedure_call(&mut self, id: FunctionId, arguments: &[Expr]) -> TokenStream {
        let (procedure, name) = (&self.unit.schema[id], &self.unit.names.functions[id.0]);
        let (mut before, mut after, mut passed) =
            (TokenStream::new(), TokenStream::new(), Vec::new());
        for (parameter, argument) in procedure.parameters.iter().zip(arguments) {
            let form = Form::of(self.unit, &parameter.variable.ty);
            let uses = root_variable(argument)
                .map_or(0, |id| arguments.iter().filter(|other| mentions(other, id)).count());
            passed.push(if !parameter.is_var {
                self.argument(argument, &parameter.variable.ty)
            } else if self.is_variable_in(argument, form) && uses == 1 {
                self.expr(argument).prefix(quote!(&mut), form)
            } else {
                let (copy, fill, store) = self.through_copy(argument, form);
                before.extend(fill);
                after.extend(store);
                copy.prefix(quote!(&mut), form)
            });
        }
        quote!(#before #name(#(#passed),*); #after)
    }
}
