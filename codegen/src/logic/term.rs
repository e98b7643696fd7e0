//! Terms other than unary and binary operations, and the ways in which Rust takes a term.

use expressgen_schema::lower::ir::{Literal, Op, Query, Repr, Role, Slot, Term};
use expressgen_schema::model::{FunctionId, Named};

use super::{Code, Form, Scope};
use crate::syntax::{Syntax, arguments};

pub(super) fn undecided(reason: &str) -> Code {
    Code::function("rt::slip", [Syntax::string(reason)], Form::Value)
}

impl Scope<'_, '_> {
    /// A term as exactly the Rust type of its representation.
    pub fn owned(&mut self, term: &Term) -> Code {
        self.term(term).into_form(term.repr.into())
    }

    /// A term that the methods of its representation can be called on.
    pub fn receiver(&mut self, term: &Term) -> Code {
        if term.repr == Repr::Value { self.term(term).receiver() } else { self.owned(term) }
    }

    /// A term for an `impl Into<...>` parameter, which needs no visible conversion.
    pub fn operand(&mut self, term: &Term) -> Code {
        self.term(term.unconverted()).operand(term.repr.into())
    }

    /// A term for a parameter of a generated function.
    pub fn argument(&mut self, term: &Term) -> Code {
        if term.repr == Repr::Value { self.term(term).borrowed() } else { self.owned(term) }
    }

    pub fn term(&mut self, term: &Term) -> Code {
        let (unit, form) = (self.unit, Form::from(term.repr));
        if let Some((_, name)) = self.paths.iter().find(|(path, _)| path == term) {
            return Code::new(name, Form::Place);
        }
        match &term.op {
            Op::Unset => form.unset(),
            Op::Literal(literal) => self.literal(literal),
            Op::This => Code::new("this", Form::Borrowed),
            Op::Variable(slot) => self.variable(*slot),
            Op::Constant(id) => Code::function(&unit.names.constants[id.0], [], form),
            Op::Convert(operand) => self.term(operand).into_form(form),
            Op::Unary(op, operand) => self.unary(op, operand, form),
            Op::Binary(op, left, right) => self.binary(*op, left, right, form),
            Op::Slice { operand, from, to } => {
                let limits = arguments![self.operand(from), self.operand(to)];
                self.receiver(operand).call("slice", limits, form)
            }
            Op::Interval { item, low, high } => {
                let limits = [low, high].map(|(limit, is_included)| {
                    let kind = if *is_included { "rt::Included" } else { "rt::Excluded" };
                    Syntax::call(kind, [self.operand(limit).syntax])
                });
                self.receiver(item).call("within", limits, form)
            }
            Op::Aggregate(elements) => {
                let elements = elements.iter().map(|element| self.element(element).syntax);
                Code::function("Value::aggregate", [Syntax::array(elements)], form)
            }
            Op::UnsetArray { low, high } => {
                let limits = arguments![self.operand(low), self.operand(high)];
                Code::function("Value::unset_array", limits, form)
            }
            Op::OneOf(operand, options) => {
                let options = Syntax::array(options.iter().map(|it| self.literal(it).syntax));
                self.receiver(operand).call("is_one_of", [options], form)
            }
            Op::Query(query) => self.query(query, "query", form),
            Op::Count(query) => self.query(query, "count", form),
            Op::Map { source, element, value } => {
                let source = self.owned(source);
                let change = match element {
                    Some(element) => self.closure(&[*element], value),
                    None => Syntax::closure("_", self.value(value)),
                };
                source.call("map", [change], form)
            }
            Op::Call(id, arguments) => self.call(*id, arguments, form),
            Op::Construct(entity, values) => {
                let values = values.iter().map(|value| match value.unconverted().op {
                    Op::Literal(Literal::Integer(_) | Literal::Real(_)) => self.element(value),
                    _ => self.owned(value),
                });
                let values = Syntax::array(values.map(Syntax::from));
                Code::function(
                    "SCHEMA.construct",
                    [unit.type_id(Named::Entity(*entity)), values],
                    form,
                )
            }
            Op::Undecided(reason) => undecided(reason),
        }
    }

    pub fn literal(&self, literal: &Literal) -> Code {
        match literal {
            Literal::Bool(value) => Code::new(value.to_string(), Form::BoolLiteral(*value)),
            Literal::Unknown => Code::new("Truth::UNKNOWN", Form::Truth),
            Literal::Integer(value) => Code::integer(*value),
            Literal::Real(value) => Code::real(*value),
            Literal::Pi => Code::new("::core::f64::consts::PI", Form::RealLiteral),
            Literal::E => Code::new("::core::f64::consts::E", Form::RealLiteral),
            Literal::String(text) => Code::new(Syntax::string(text), Form::OtherLiteral),
            Literal::Binary(digits) => {
                Code::function("Value::bits", [Syntax::string(digits)], Form::Value)
            }
            Literal::Item(id, index) => {
                let names = &self.unit.names;
                let (enumeration, variant) = (&names.types[id.0], &names.variants[id.0][*index]);
                Code::new(format!("{enumeration}::{variant}"), Form::OtherLiteral)
            }
        }
    }

    /// A `Value` in an array, where `.into()` is the shortest way from a literal without a sign.
    fn element(&mut self, term: &Term) -> Code {
        let inner = term.unconverted();
        let has_sign = match inner.op {
            Op::Literal(Literal::Integer(value)) => value < 0,
            Op::Literal(Literal::Real(value)) => value.is_sign_negative(),
            _ => false,
        };
        match self.term(inner) {
            code if code.form.is_literal() && !has_sign => code.then("into", Form::Value),
            code => code.into_form(Form::Value),
        }
    }

    /// Statements that end in a term's value.
    pub fn value(&mut self, term: &Term) -> Vec<Syntax> {
        let (mut statements, value) = self.binding_paths(term, |scope| scope.owned(term));
        statements.push(value.syntax);
        statements
    }

    /// `|parameters| body`.
    pub fn closure(&mut self, parameters: &[Slot], body: &Term) -> Syntax {
        let is_passed_on = |(argument, &slot): (&Term, &Slot)| argument.op == Op::Variable(slot);
        match &body.op {
            Op::Constant(id) if parameters.is_empty() => {
                return (&self.unit.names.constants[id.0]).into();
            }
            Op::Call(id, all)
                if all.len() == parameters.len()
                    && all.iter().zip(parameters).all(is_passed_on) =>
            {
                return (&self.unit.names.functions[id.0]).into();
            }
            _ => {}
        }
        let (names, body) = self.with_variables(parameters, |scope| scope.value(body));
        Syntax::closure(&names, body)
    }

    fn query(&mut self, query: &Query, method: &str, form: Form) -> Code {
        let source = self.receiver(&query.source);
        let Some((slot, fixed)) = &query.fixed else {
            let keep = self.closure(&[query.element], &query.condition);
            let keep = if query.is_by_type { Syntax::call("rt::by_type", [keep]) } else { keep };
            return source.call(method, [keep], form);
        };
        let arguments =
            [self.closure(&[], fixed), self.closure(&[query.element, *slot], &query.condition)];
        source.call(&format!("{method}_against"), arguments, form)
    }

    fn call(&mut self, id: FunctionId, arguments: &[Term], form: Form) -> Code {
        let (unit, name) = (self.unit, &self.unit.names.functions[id.0]);
        let parameters = unit.lowered.functions[id.0].iter().flat_map(|it| it.parameters());
        let arguments =
            parameters.zip(arguments).map(|(parameter, argument)| match parameter.role {
                // The callee may change it, and the caller's variable must stay as it is.
                Role::VarParameter => {
                    self.argument(argument).then("clone", form).syntax.after("&mut ")
                }
                _ => self.argument(argument).syntax,
            });
        Code::function(name, arguments, form)
    }
}
