//! Expressions other than operators and built-in functions.

use expressgen_schema::model::{
    AttributeId, AttributeKind, EntityId, Expr, ExprKind, FunctionId, Interval, Named, Operator,
    Query, Type,
};
use proc_macro2::TokenStream;
use quote::quote;

use super::code::Precedence;
use super::scope::mentions;
use super::{Code, Form, Scope};

pub(super) fn slip(cause: &str) -> Code {
    Code::new(quote!(rt::slip(#cause)), Form::Value)
}

fn fixed_operand(query: &Query) -> Option<&Expr> {
    use Operator::{Equal, NotEqual, NotSame, Same};
    let ExprKind::Operation(left, Equal | NotEqual | Same | NotSame, right) = &query.condition.kind
    else {
        return None;
    };
    [&**right, left].into_iter().find(|operand| {
        let mut is_costly = false;
        operand.visit(&mut |part| {
            is_costly |=
                matches!(part.kind, ExprKind::Index(..) | ExprKind::Call(..) | ExprKind::Query(_))
        });
        is_costly && !mentions(operand, query.variable.id)
    })
}

impl Scope<'_, '_> {
    pub fn expr(&mut self, expr: &Expr) -> Code {
        if let Some((_, name)) =
            self.hoisted.iter().find(|(hoisted, _)| std::ptr::eq(*hoisted, expr))
        {
            return Code::new(quote!(#name), Form::Borrowed);
        }
        let unit = self.unit;
        let out_of_reach = || slip("a bound in it depends on something that is not in reach");
        match &expr.kind {
            ExprKind::Indeterminate => Form::Value.unset(),
            ExprKind::Integer(value) => Code::integer(*value),
            ExprKind::Real(value) => Code::real(*value),
            ExprKind::Logical(Some(value)) => Code::new(quote!(#value), Form::BoolLiteral(*value)),
            ExprKind::Logical(None) => Code::new(quote!(Truth::UNKNOWN), Form::Truth),
            ExprKind::String(text) => Code::string(text),
            ExprKind::Binary(digits) => Code::new(quote!(Value::bits(#digits)), Form::Value),
            ExprKind::Pi => Code::new(quote!(::core::f64::consts::PI), Form::RealLiteral),
            ExprKind::E => Code::new(quote!(::core::f64::consts::E), Form::RealLiteral),
            ExprKind::This if self.has_self => Code::new(quote!(this), Form::Borrowed),
            ExprKind::This => out_of_reach(),
            ExprKind::Variable(id) => self.variables.get(id).cloned().unwrap_or_else(out_of_reach),
            ExprKind::Population(id) => self
                .populations
                .get(id)
                .map_or_else(out_of_reach, |name| Code::new(quote!(#name), Form::Place)),
            ExprKind::Constant(id) => {
                let name = &unit.names.constants[id.0];
                Code::new(quote!(#name()), Form::of(unit, &unit.schema[*id].ty))
            }
            ExprKind::Item(id, index) => {
                let (enumeration, variant) =
                    (&unit.names.types[id.0], &unit.names.variants[id.0][*index]);
                Code::new(quote!(#enumeration::#variant), Form::OtherLiteral)
            }
            ExprKind::Attribute(owner, id) => self.attribute(owner, *id),
            ExprKind::AttributeByName(owner, name) => {
                self.receiver(owner).call("get_named", name, Form::Value)
            }
            ExprKind::Group(operand, entity) if self.is_surely(operand, *entity) => {
                self.expr(operand)
            }
            ExprKind::Group(operand, entity) => self.receiver(operand).call(
                "group",
                unit.type_id(Named::Entity(*entity)),
                Form::Value,
            ),
            ExprKind::Index(operand, index) => {
                self.receiver(operand).call("at", self.index(index), Form::Value)
            }
            ExprKind::Slice(operand, from, to) => {
                let (from, to) = (self.index(from), self.index(to));
                self.receiver(operand).call("slice", quote!(#from, #to), Form::Value)
            }
            ExprKind::Not(operand) => self.not(operand),
            ExprKind::Negate(operand) => {
                let form = self.number_form(&[operand]);
                self.expr(operand).into_form(form).prefix(quote!(-), form)
            }
            ExprKind::Operation(left, operator, right) => self.operation(left, *operator, right),
            ExprKind::Interval(interval) => self.interval(interval),
            ExprKind::Aggregate(elements) => self.aggregate(elements),
            ExprKind::Query(query) => self.query(query, "query", Form::Value),
            ExprKind::BuiltIn(function, arguments) => self.built_in(*function, arguments),
            ExprKind::Call(id, arguments) => self.call(*id, arguments),
            ExprKind::Construct(entity, arguments) => self.construct(*entity, arguments),
            ExprKind::Slip(cause) => slip(cause),
        }
    }

    pub fn receiver(&mut self, expr: &Expr) -> Code {
        self.expr(expr).receiver()
    }

    pub fn index(&mut self, expr: &Expr) -> Code {
        self.expr(expr).operand(Form::Integer)
    }

    /// Only `SELF` is sure to be of its static type: a reference may lead to anything.
    fn is_surely(&self, expr: &Expr, entity: EntityId) -> bool {
        matches!((&expr.kind, &expr.ty), (ExprKind::This, Type::Entity(own)) if self.unit.schema.is_subtype(*own, entity))
    }

    fn attribute(&mut self, owner: &Expr, id: AttributeId) -> Code {
        // Only an instance of the declaring entity has the attribute, so that group adds nothing.
        let owner = match &owner.kind {
            ExprKind::Group(inner, entity) if *entity == id.entity => inner,
            _ => owner,
        };
        match self.unit.selection.entities[id.entity.0] {
            true => self.receiver(owner).call("get", self.unit.attribute_id(id), Form::Value),
            false => self.receiver(owner).call(
                "get_left_out",
                self.unit.type_id(Named::Entity(id.entity)),
                Form::Value,
            ),
        }
    }

    fn interval(&mut self, interval: &Interval) -> Code {
        let mut limit = |expr, is_included| {
            let limit = self.expr(expr).operand(Form::Value);
            if is_included { quote!(rt::Included(#limit)) } else { quote!(rt::Excluded(#limit)) }
        };
        let (low, high) = (
            limit(&interval.low, interval.includes_low),
            limit(&interval.high, interval.includes_high),
        );
        self.receiver(&interval.item).call("within", quote!(#low, #high), Form::Truth)
    }

    pub fn element(&mut self, expr: &Expr) -> Code {
        match self.expr(expr) {
            code if code.form.is_value() => code.into_form(Form::Value),
            code if code.form.is_literal()
                && !matches!(expr.kind, ExprKind::Integer(..0) | ExprKind::Real(..=0.0)) =>
            {
                code.then("into", Form::Value)
            }
            code => code.into_form(Form::Value),
        }
    }

    /// Runs of single elements and repetitions, joined with `+`.
    fn aggregate(&mut self, elements: &[(Expr, Option<Expr>)]) -> Code {
        let runs = elements.chunk_by(|a, b| a.1.is_none() && b.1.is_none()).map(|run| match run {
            [(element, Some(count))] => {
                self.receiver(element).call("repeated", self.index(count), Form::Value)
            }
            singles => {
                let singles: Vec<_> =
                    singles.iter().map(|(element, _)| self.element(element)).collect();
                Code::new(quote!(Value::aggregate([#(#singles),*])), Form::Value)
            }
        });
        let joined =
            runs.reduce(|left, right| left.infix(quote!(+), Precedence::Sum, right, Form::Value));
        joined.unwrap_or_else(|| Code::new(quote!(Value::aggregate([])), Form::Value))
    }

    /// `source.method(|variable| condition)`.
    pub fn query(&mut self, query: &Query, method: &str, form: Form) -> Code {
        let source = self.receiver(&query.source);
        let (variable, condition) = self.with_variable(&query.variable, Form::Borrowed, |scope| {
            scope.condition(&query.condition)
        });
        source.call(method, quote!(|#variable| #condition), form)
    }

    /// `SIZEOF(QUERY(...))`. Where each element is compared with one costly value, that is
    /// evaluated once.
    pub fn count(&mut self, query: &Query) -> Code {
        let Some(fixed) = fixed_operand(query) else {
            return self.query(query, "count", Form::Integer);
        };
        let (source, value) =
            (self.receiver(&query.source), self.expr(fixed).into_form(Form::Value));
        let name = self.names.claim("fixed".to_owned());
        self.hoisted.push((fixed, name.clone()));
        let (variable, condition) = self.with_variable(&query.variable, Form::Borrowed, |scope| {
            scope.condition(&query.condition)
        });
        self.hoisted.pop();
        self.names.release(&name);
        source.call(
            "count_against",
            quote!(|| #value, |#variable, #name| #condition),
            Form::Integer,
        )
    }

    pub fn argument(&mut self, argument: &Expr, ty: &Type) -> Code {
        match Form::of(self.unit, ty) {
            Form::Value => self.passed(argument, ty).borrowed(),
            form => self.expr(argument).into_form(form),
        }
    }

    fn call(&mut self, id: FunctionId, arguments: &[Expr]) -> Code {
        let (function, name) = (&self.unit.schema[id], &self.unit.names.functions[id.0]);
        let form = function.result.as_ref().map_or(Form::Value, |ty| Form::of(self.unit, ty));
        let arguments = function.parameters.iter().zip(arguments).map(|(parameter, argument)| {
            let argument = self.argument(argument, &parameter.variable.ty);
            if parameter.is_var { quote!(&mut (#argument).clone()) } else { quote!(#argument) }
        });
        Code::new(quote!(#name(#(#arguments),*)), form)
    }

    fn construct(&mut self, entity: EntityId, arguments: &[(AttributeId, Expr)]) -> Code {
        let schema = self.unit.schema;
        // The runtime fills the last slots, so the list starts with the first that is given.
        let slots = schema.explicit_attributes(entity);
        let given =
            |id: &AttributeId| arguments.iter().find(|(set, _)| set == id).map(|(_, value)| value);
        let values = slots.iter().skip_while(|id| given(id).is_none()).map(|id| {
            let attribute = schema.attribute_in(entity, *id);
            match given(id).filter(|_| matches!(attribute.kind, AttributeKind::Explicit { .. })) {
                Some(value) if matches!(value.kind, ExprKind::Integer(_) | ExprKind::Real(_)) => {
                    self.element(value)
                }
                Some(value) => self.passed(value, &attribute.ty).into_form(Form::Value),
                None => Form::Value.unset(),
            }
        });
        let (values, id): (Vec<_>, TokenStream) =
            (values.collect(), self.unit.type_id(Named::Entity(entity)));
        Code::new(quote!(SCHEMA.construct(#id, [#(#values),*])), Form::Value)
    }

    /// `left || right`, without the empty parts for supertypes, which an instance has anyway.
    pub fn join(&mut self, left: &Expr, right: &Expr) -> Code {
        fn flatten<'e>(expr: &'e Expr, parts: &mut Vec<&'e Expr>) {
            match &expr.kind {
                ExprKind::Operation(left, Operator::Join, right) => {
                    [left, right].into_iter().for_each(|side| flatten(side, parts))
                }
                _ => parts.push(expr),
            }
        }
        let mut parts = Vec::new();
        [left, right].into_iter().for_each(|side| flatten(side, &mut parts));
        let schema = self.unit.schema;
        let is_implied = |part: &Expr| {
            let ExprKind::Construct(empty, arguments) = &part.kind else { return false };
            let is_below = |other: &&Expr| matches!(other.kind, ExprKind::Construct(id, _) if id != *empty && schema.is_subtype(id, *empty));
            arguments.is_empty() && parts.iter().any(is_below)
        };
        let needed = parts.iter().filter(|part| !is_implied(part)).map(|part| self.receiver(part));
        needed
            .reduce(|left, right| left.call("join", right.operand(Form::Value), Form::Value))
            .unwrap_or_else(|| Form::Value.unset())
    }
}
