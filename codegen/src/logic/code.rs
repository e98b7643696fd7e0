//! A Rust expression with its Rust type, and the conversions between those types.

use expressgen_schema::lower::ir::Repr;

use crate::syntax::Syntax;

/// The Rust type of an expression.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Form {
    Bool,
    BoolLiteral(bool),
    Truth,
    Integer,
    IntegerLiteral(i64),
    Real,
    RealLiteral,
    /// A `&str` literal or a variant of an enumeration.
    OtherLiteral,
    /// A temporary `Value`.
    Value,
    /// A variable that owns its `Value`.
    Place,
    /// A `&Value`.
    Borrowed,
}

impl From<Repr> for Form {
    fn from(repr: Repr) -> Self {
        match repr {
            Repr::Bool => Self::Bool,
            Repr::Truth => Self::Truth,
            Repr::Integer => Self::Integer,
            Repr::Real => Self::Real,
            Repr::Value => Self::Value,
        }
    }
}

impl Form {
    fn type_name(self) -> &'static str {
        match self {
            Self::Truth => "Truth",
            Self::Integer => "Integer",
            Self::Real => "Real",
            _ => "Value",
        }
    }

    /// For the form of a variable or result. A `Value` has this lifetime.
    pub fn rust_type(self, lifetime: &str) -> String {
        if self == Self::Value { format!("Value<{lifetime}>") } else { self.type_name().into() }
    }

    /// `?`, in the form of a variable or result.
    pub fn unset(self) -> Code {
        Code { is_unset: true, ..Code::new(format!("{}::UNSET", self.type_name()), self) }
    }

    pub fn is_value(self) -> bool {
        matches!(self, Self::Value | Self::Place | Self::Borrowed)
    }

    pub fn is_literal(self) -> bool {
        matches!(
            self,
            Self::BoolLiteral(_) | Self::IntegerLiteral(_) | Self::RealLiteral | Self::OtherLiteral
        )
    }
}

/// How tightly a Rust expression binds, loosest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Precedence {
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Sum,
    Product,
    Prefix,
    Atom,
}

#[derive(Clone)]
pub(super) struct Code {
    pub syntax: Syntax,
    pub form: Form,
    precedence: Precedence,
    is_unset: bool,
}

impl From<Code> for Syntax {
    fn from(code: Code) -> Self {
        code.syntax
    }
}

impl Code {
    /// A path, a call or a literal.
    pub fn new(syntax: impl Into<Syntax>, form: Form) -> Self {
        Self { syntax: syntax.into(), form, precedence: Precedence::Atom, is_unset: false }
    }

    /// `function(arguments)`.
    pub fn function(name: &str, arguments: impl IntoIterator<Item = Syntax>, form: Form) -> Self {
        Self::new(Syntax::call(name, arguments), form)
    }

    pub fn integer(value: i64) -> Self {
        Self::new(value.to_string(), Form::IntegerLiteral(value))
    }

    pub fn real(value: f64) -> Self {
        // `Debug` always has a point or an exponent, which it uses where the digits would be many.
        Self::new(format!("{value:?}"), Form::RealLiteral)
    }

    pub fn is_atom(&self) -> bool {
        self.precedence == Precedence::Atom
    }

    fn binding_at_least(self, precedence: Precedence) -> Syntax {
        if self.precedence < precedence { self.syntax.between("(", ")") } else { self.syntax }
    }

    /// `self.method(arguments)`.
    pub fn call(
        self,
        method: &str,
        arguments: impl IntoIterator<Item = Syntax>,
        form: Form,
    ) -> Self {
        Self::new(self.binding_at_least(Precedence::Atom).method(method, arguments), form)
    }

    /// `self.method()`.
    pub fn then(self, method: &str, form: Form) -> Self {
        self.call(method, [], form)
    }

    pub fn prefix(self, operator: &str, form: Form) -> Self {
        let syntax = self.binding_at_least(Precedence::Prefix).after(operator);
        Self { precedence: Precedence::Prefix, ..Self::new(syntax, form) }
    }

    /// A left-associative operation.
    pub fn infix(self, operator: &str, precedence: Precedence, right: Self, form: Form) -> Self {
        let right = match right.precedence > precedence {
            true => right.syntax,
            false => right.binding_at_least(Precedence::Atom),
        };
        let is_continued = self.precedence == precedence;
        let syntax = self.binding_at_least(precedence).operation(operator, right, is_continued);
        Self { precedence, ..Self::new(syntax, form) }
    }

    fn wrapped(self, form: Form) -> Self {
        Self::function(&[form.type_name(), "::from"].concat(), [self.syntax], form)
    }

    /// The same value as a `bool` that says whether it is TRUE, or in the form of a variable.
    pub fn into_form(self, form: Form) -> Self {
        match (self.form, form) {
            (from, to) if from == to => self,
            (Form::BoolLiteral(_), Form::Bool) => Self { form, ..self },
            (_, Form::Bool) => self.into_form(Form::Truth).then("is_true", form),
            _ if self.is_unset => form.unset(),
            (Form::BoolLiteral(true), Form::Truth) => Self::new("Truth::TRUE", form),
            (Form::BoolLiteral(false), Form::Truth) => Self::new("Truth::FALSE", form),
            (Form::IntegerLiteral(value), Form::Real) => Self::real(value as f64).wrapped(form),
            (Form::Bool, Form::Truth)
            | (Form::IntegerLiteral(_), Form::Integer)
            | (Form::RealLiteral, Form::Real) => self.wrapped(form),
            (Form::Integer, Form::Real) => self.then("real", form),
            (Form::Real, Form::Integer) => self.then("integer", form),
            (_, Form::Truth) => self.receiver().then("truth", form),
            (_, Form::Integer) => self.receiver().then("integer", form),
            (_, Form::Real) => self.receiver().then("real", form),
            (Form::Place | Form::Borrowed, _) => self.then("clone", Form::Value),
            _ => self.wrapped(Form::Value),
        }
    }

    /// As something that `Value`'s methods can be called on.
    pub fn receiver(self) -> Self {
        if self.form.is_value() { self } else { self.into_form(Form::Value) }
    }

    /// As a `&Value`.
    pub fn borrowed(self) -> Self {
        if self.form == Form::Borrowed { self } else { self.receiver().prefix("&", Form::Borrowed) }
    }

    /// As an `impl Into<...>` of a form, without moving out of a variable.
    pub fn operand(self, form: Form) -> Self {
        match (self.form, form) {
            (Form::Place, Form::Value) => self.borrowed(),
            (_, Form::Value)
            | (Form::IntegerLiteral(_), Form::Integer)
            | (Form::RealLiteral | Form::Integer, Form::Real) => self,
            (Form::IntegerLiteral(value), Form::Real) => Self::real(value as f64),
            _ => self.into_form(form),
        }
    }
}
