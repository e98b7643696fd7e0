//! Terms that give a `Value`.

use expressgen_runtime::support::{self as rt, Value};
use expressgen_schema::lower::ir::{Arithmetic, Binary, Literal, Op, Repr, Term, Unary};
use expressgen_schema::model::Named;

use super::env::{Operand, computed};
use super::{Scope, leak_text, new_memo};

/// The lowering gives each operation the representations that it is defined for.
pub(super) fn ill_typed(term: &Term) -> Operand {
    let reason =
        leak_text(&format!("expressgen cannot run one of its operations as {:?}", term.repr));
    computed(move |_| rt::slip(reason))
}

impl Scope<'_> {
    /// Any term, as a value.
    pub fn value(&mut self, term: &Term) -> Operand {
        match (&term.op, term.repr) {
            (Op::Unset, _) => computed(|_| Value::UNSET),
            (Op::Literal(literal), _) => self.literal(literal),
            (Op::This, _) => self.this(),
            (Op::Variable(slot), _) => self.variable(*slot),
            (Op::Constant(id), _) => self.call(self.program.lowered.functions.len() + id.0, &[]),
            (Op::Call(id, arguments), _) => self.call(id.0, arguments),
            (_, Repr::Bool) => {
                let term = self.bool(term);
                computed(move |env| term(env).into())
            }
            (_, Repr::Truth) => {
                let term = self.truth(term);
                computed(move |env| term(env).into())
            }
            (_, Repr::Integer) => {
                let term = self.integer(term);
                computed(move |env| term(env).into())
            }
            (_, Repr::Real) => {
                let term = self.real(term);
                computed(move |env| term(env).into())
            }
            (_, Repr::Value) => self.operation(term).unwrap_or_else(|| ill_typed(term)),
        }
    }

    /// A term that none of the operations of its own representation makes: a variable or a call.
    pub fn held(&mut self, term: &Term) -> Operand {
        match term.op {
            Op::Unset | Op::Literal(_) | Op::Variable(_) | Op::Constant(_) | Op::Call(..) => {
                self.value(term)
            }
            _ => ill_typed(term),
        }
    }

    pub fn values(&mut self, terms: &[Term]) -> Box<[Operand]> {
        terms.iter().map(|term| self.value(term)).collect()
    }

    pub fn literal(&self, literal: &Literal) -> Operand {
        match *literal {
            Literal::Bool(value) => computed(move |_| value.into()),
            Literal::Unknown => computed(|_| rt::Truth::UNKNOWN.into()),
            Literal::Integer(value) => computed(move |_| value.into()),
            Literal::Real(value) => computed(move |_| value.into()),
            Literal::Pi => computed(|_| std::f64::consts::PI.into()),
            Literal::E => computed(|_| std::f64::consts::E.into()),
            Literal::String(ref text) => {
                let text = leak_text(text);
                computed(move |_| text.into())
            }
            Literal::Binary(ref digits) => {
                let digits = digits.clone();
                computed(move |_| Value::bits(&digits))
            }
            Literal::Item(id, position) => {
                let (schema, id) = (self.program.schema, self.program.type_id(Named::Type(id)));
                computed(move |_| schema.wait().item(id, position))
            }
        }
    }

    fn operation(&mut self, term: &Term) -> Option<Operand> {
        Some(match &term.op {
            Op::Convert(operand) => self.value(operand),
            Op::Unary(op, operand) => self.unary(op, operand)?,
            Op::Binary(op, left, right) => self.binary(*op, left, right)?,
            Op::Slice { operand, from, to } => {
                let (operand, from, to) =
                    (self.value(operand), self.integer(from), self.integer(to));
                computed(move |env| operand.with(env, |it| it.slice(from(env), to(env))))
            }
            Op::Aggregate(elements) => {
                let elements = self.values(elements);
                computed(move |env| Value::gather(&mut elements.iter().map(|it| it.get(env))))
            }
            Op::UnsetArray { low, high } => {
                let (low, high) = (self.integer(low), self.integer(high));
                computed(move |env| Value::unset_array(low(env), high(env)))
            }
            Op::Query(query) => self.query(query),
            Op::Map { source, element: None, value } => {
                let (source, value) = (self.value(source), self.value(value));
                computed(move |env| source.get(env).map(|_| value.get(env)))
            }
            Op::Map { source, element: Some(element), value } => {
                let source = self.value(source);
                let value = self.lending(*element, |scope| scope.value(value));
                computed(move |env| source.get(env).map(|element| value.get(&env.lend(&element))))
            }
            Op::Construct(entity, values) => {
                let (schema, entity) = (self.program.schema, self.program.entity_id(*entity));
                let values = self.values(values);
                computed(move |env| {
                    schema.wait().construct_from(entity, &mut values.iter().map(|it| it.get(env)))
                })
            }
            Op::Undecided(reason) => {
                let reason = leak_text(reason);
                computed(move |_| rt::slip(reason))
            }
            _ => return None,
        })
    }

    fn unary(&mut self, op: &Unary, operand: &Term) -> Option<Operand> {
        let (program, operand) = (self.program, self.value(operand));
        Some(match *op {
            Unary::Attribute(id) => {
                let id = program.attribute_id(id);
                operand.then(move |it| it.get(id))
            }
            Unary::AttributeNamed(ref name) => {
                let name = name.clone();
                operand.then(move |it| it.get_named(&name))
            }
            Unary::AttributeLeftOut(entity) => {
                let entity = program.entity_id(entity);
                operand.then(move |it| it.get_left_out(entity))
            }
            Unary::Group(entity) => {
                let entity = program.entity_id(entity);
                operand.then(move |it| it.group(entity))
            }
            Unary::UsedIn(entity, attribute) => {
                let (entity, attribute) =
                    (program.entity_id(entity), program.attribute_id(attribute));
                operand.then(move |it| it.used_in(entity, attribute))
            }
            Unary::ReferredTo(entity, attribute) => {
                let (entity, attribute) =
                    (program.entity_id(entity), program.attribute_id(attribute));
                operand.then(move |it| it.referred_to(entity, attribute))
            }
            Unary::Holders(ref walk) => {
                let items: Box<[_]> =
                    walk.items.iter().map(|&item| program.type_id(item)).collect();
                let (holder, attribute) =
                    (program.entity_id(walk.holder), program.attribute_id(walk.attribute));
                operand.then(move |it| it.holders(&items, holder, attribute))
            }
            Unary::ItemsAbove(ref items) => {
                let items: Box<[_]> = items.iter().map(|&item| program.type_id(item)).collect();
                operand.then(move |it| it.items_above(&items))
            }
            Unary::UsedBy(ref roles) => {
                let roles: Box<[_]> = roles.iter().map(|&id| program.attribute_id(id)).collect();
                operand.then(move |it| it.used_by(&roles))
            }
            Unary::Partial(entity) => {
                let entity = program.entity_id(entity);
                operand.then(move |it| it.partial(entity))
            }
            Unary::WithBounds(lower, upper) => {
                computed(move |env| operand.get(env).with_bounds(lower, upper))
            }
            Unary::Typed(id) => {
                let (schema, id) = (program.schema, program.type_id(Named::Type(id)));
                computed(move |env| schema.wait().typed(id, operand.get(env)))
            }
            Unary::UsedAnywhere => operand.then(|it| it.used_anywhere()),
            Unary::RolesOf => operand.then(|it| it.roles()),
            Unary::TypeOf => operand.then(|it| it.type_names()),
            Unary::ParseNumber => operand.then(|it| it.parse_number()),
            Unary::Abs => operand.then(|it| it.abs()),
            Unary::Negate => computed(move |env| -operand.get(env)),
            Unary::IntoList => computed(move |env| operand.get(env).into_list()),
            Unary::IntoBag => computed(move |env| operand.get(env).into_bag()),
            Unary::IntoSet => computed(move |env| operand.get(env).into_set()),
            _ => return None,
        })
    }

    fn binary(&mut self, op: Binary, left: &Term, right: &Term) -> Option<Operand> {
        let left = self.value(left);
        if right.repr == Repr::Integer {
            let right = self.integer(right);
            return Some(match op {
                Binary::Index => computed(move |env| left.with(env, |it| it.at(right(env)))),
                Binary::Repeated => {
                    computed(move |env| left.with(env, |it| it.repeated(right(env))))
                }
                Binary::IntoArray => computed(move |env| left.get(env).into_array(right(env))),
                _ => return None,
            });
        }
        let right = self.value(right);
        let apply: for<'m> fn(Value<'m>, Value<'m>) -> Value<'m> = match op {
            Binary::Nvl => {
                return Some(computed(move |env| {
                    left.with(env, |it| it.or_else(|| right.get(env)))
                }));
            }
            Binary::Remembered => {
                let memo = new_memo();
                return Some(computed(move |env| {
                    left.with(env, |it| memo.of(&[it], || right.get(env)))
                }));
            }
            Binary::Among => {
                return Some(computed(move |env| left.with(env, |it| it.among(|| right.get(env)))));
            }
            Binary::Arithmetic(Arithmetic::Add) => |left, right| left + right,
            Binary::Arithmetic(Arithmetic::Subtract) => |left, right| left - right,
            Binary::Arithmetic(Arithmetic::Multiply) => |left, right| left * right,
            Binary::Power => |left, right| left.power(right),
            Binary::Format => |left, right| left.format(right),
            Binary::Join => |left, right| left.join(right),
            Binary::UsedInRole => |left, right| left.used_in_role(right),
            _ => return None,
        };
        Some(computed(move |env| apply(left.get(env), right.get(env))))
    }
}
