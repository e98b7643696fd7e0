//! Unary and binary operations, as the runtime's methods and Rust's operators.

use expressgen_schema::lower::ir::{
    Arithmetic, Binary, Comparison, Literal, Math, Op, Term, Unary,
};
use expressgen_schema::model::Named;

use super::code::Precedence;
use super::{Code, Form, Scope};
use crate::syntax::{Syntax, arguments};

impl Scope<'_, '_> {
    pub fn unary(&mut self, op: &Unary, operand: &Term, form: Form) -> Code {
        let unit = self.unit;
        let entity_id = |entity| unit.type_id(Named::Entity(entity));
        let type_ids = |types: &[Named]| Syntax::slice(types.iter().map(|&it| unit.type_id(it)));
        let (method, arguments) = match op {
            Unary::Not => return self.owned(operand).prefix("!", form),
            Unary::Negate => return self.owned(operand).prefix("-", form),
            Unary::IntoList => return self.owned(operand).then("into_list", form),
            Unary::IntoBag => return self.owned(operand).then("into_bag", form),
            Unary::IntoSet => return self.owned(operand).then("into_set", form),
            Unary::WithBounds(lower, upper) => {
                let bounds = arguments![lower.to_string(), format!("{upper:?}")];
                return self.owned(operand).call("with_bounds", bounds, form);
            }
            Unary::Holders(walk) => {
                let (holder, attribute) =
                    (entity_id(walk.holder), unit.attribute_id(walk.attribute));
                ("holders", vec![type_ids(&walk.items), holder, attribute])
            }
            Unary::ItemsAbove(items) => ("items_above", vec![type_ids(items)]),
            Unary::UsedBy(roles) => ("used_by", vec![Syntax::slice(unit.attribute_ids(roles))]),
            Unary::Partial(entity) => ("partial", vec![entity_id(*entity)]),
            Unary::Typed(id) => {
                let arguments = arguments![unit.type_id(Named::Type(*id)), self.operand(operand)];
                return Code::function("SCHEMA.typed", arguments, form);
            }
            Unary::Attribute(id) => ("get", vec![unit.attribute_id(*id)]),
            Unary::AttributeNamed(name) => ("get_named", vec![Syntax::string(name)]),
            Unary::AttributeLeftOut(entity) => ("get_left_out", vec![entity_id(*entity)]),
            Unary::Group(entity) => ("group", vec![entity_id(*entity)]),
            Unary::UsedIn(entity, attribute) | Unary::ReferredTo(entity, attribute) => {
                let method =
                    if matches!(op, Unary::UsedIn(..)) { "used_in" } else { "referred_to" };
                (method, vec![entity_id(*entity), unit.attribute_id(*attribute)])
            }
            Unary::Is(named) => ("is", vec![unit.type_id(*named)]),
            Unary::CountTypes(types) => ("count_types", vec![type_ids(types)]),
            Unary::UsedAnywhere => ("used_anywhere", vec![]),
            Unary::RolesOf => ("roles", vec![]),
            Unary::TypeOf => ("type_names", vec![]),
            Unary::SizeOf => ("size", vec![]),
            Unary::LoIndex => ("lo_index", vec![]),
            Unary::HiIndex => ("hi_index", vec![]),
            Unary::Length => ("length", vec![]),
            Unary::ParseNumber => ("parse_number", vec![]),
            Unary::ValueUnique => ("value_unique", vec![]),
            Unary::Exists => ("exists", vec![]),
            Unary::Abs => ("abs", vec![]),
            Unary::Math(function) => (math_method(*function), vec![]),
            Unary::Odd => ("is_odd", vec![]),
            Unary::IsFalse => ("is_false", vec![]),
        };
        self.receiver(operand).call(method, arguments, form)
    }

    pub fn binary(&mut self, op: Binary, left: &Term, right: &Term, form: Form) -> Code {
        let method = match op {
            Binary::Arithmetic(operator) => return self.arithmetic(left, operator, right, form),
            Binary::And | Binary::Or | Binary::Xor => return self.logical(left, op, right, form),
            Binary::In => {
                return self.receiver(left).call("is_in", [self.argument(right).syntax], form);
            }
            Binary::IntoArray => {
                return self.owned(left).call("into_array", [self.operand(right).syntax], form);
            }
            Binary::Nvl if form == Form::Value => return self.lazily(left, "or_else", right),
            Binary::Remembered => {
                let (memo, instance) = (self.memo(), Syntax::slice([self.argument(left).syntax]));
                // What is remembered has to be evaluated whole, with its reasons for distrust.
                let outer = std::mem::take(&mut self.paths);
                let value = self.closure(&[], right);
                self.paths = outer;
                return Code::function(&format!("{memo}.of"), [instance, value], form);
            }
            Binary::Among => return self.lazily(left, "among", right),
            Binary::Nvl => "or",
            Binary::Div => "quotient",
            Binary::Mod => "modulo",
            Binary::Power => "power",
            Binary::Atan => "atan",
            Binary::Compare(Comparison::Equal) => "equals",
            Binary::Compare(Comparison::NotEqual) => "differs",
            Binary::Compare(Comparison::Less) => "less_than",
            Binary::Compare(Comparison::LessOrEqual) => "at_most",
            Binary::Compare(Comparison::Greater) => "greater_than",
            Binary::Compare(Comparison::GreaterOrEqual) => "at_least",
            Binary::Compare(Comparison::Same) => "same_as",
            Binary::ValueIn => "value_in",
            Binary::Like => "like",
            Binary::Format => "format",
            Binary::Join => "join",
            Binary::IsNamed => "is_named",
            Binary::HasType => "has_type",
            Binary::UsedInRole => "used_in_role",
            Binary::Index => "at",
            Binary::Repeated => "repeated",
            Binary::LoBound => "lo_bound",
            Binary::HiBound => "hi_bound",
        };
        self.receiver(left).call(method, [self.operand(right).syntax], form)
    }

    /// `left.method(|| right)`.
    fn lazily(&mut self, left: &Term, method: &str, right: &Term) -> Code {
        self.receiver(left).call(method, [self.closure(&[], right)], Form::Value)
    }

    fn arithmetic(&mut self, left: &Term, operator: Arithmetic, right: &Term, form: Form) -> Code {
        let (token, precedence) = match operator {
            Arithmetic::Add => ("+", Precedence::Sum),
            Arithmetic::Subtract => ("-", Precedence::Sum),
            Arithmetic::Multiply => ("*", Precedence::Product),
            Arithmetic::Divide => ("/", Precedence::Product),
        };
        self.receiver(left).operand(form).infix(token, precedence, self.operand(right), form)
    }

    fn logical(&mut self, left: &Term, op: Binary, right: &Term, form: Form) -> Code {
        // Evaluating these changes nothing, so they need no closure.
        let is_cheap = matches!(
            right.unconverted().op,
            Op::Variable(_) | Op::Literal(Literal::Bool(_) | Literal::Unknown)
        );
        let left = self.owned(left);
        let (token, precedence) = match op {
            Binary::Xor => ("^", Precedence::BitXor),
            Binary::And if form == Form::Bool => ("&&", Precedence::And),
            Binary::And if is_cheap => ("&", Precedence::BitAnd),
            Binary::And => return left.call("and", [self.closure(&[], right)], form),
            _ if form == Form::Bool => ("||", Precedence::Or),
            _ if is_cheap => ("|", Precedence::BitOr),
            _ => return left.call("or", [self.closure(&[], right)], form),
        };
        left.infix(token, precedence, self.owned(right), form)
    }
}

fn math_method(function: Math) -> &'static str {
    match function {
        Math::Acos => "acos",
        Math::Asin => "asin",
        Math::Cos => "cos",
        Math::Exp => "exp",
        Math::Log => "log",
        Math::Log2 => "log2",
        Math::Log10 => "log10",
        Math::Sin => "sin",
        Math::Sqrt => "sqrt",
        Math::Tan => "tan",
    }
}
