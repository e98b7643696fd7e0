//! Checks the values of derived attributes against their types.
//!
//! No reader has given them their form, and the instances in them may have been built by a rule, so
//! the checks of stored values do not apply. An indeterminate value is of every type.

use super::instance::Checker;
use super::outcome::Outcome;
use super::rules::RuleKey;
use super::values::size_fault;
use crate::report::{Code, Finding, abridge};
use crate::schema::{
    AggregateKind, Aggregation, Attribute, AttributeKind, Bound, DefinedType, EntityType, Member,
    Type, Underlying, Width,
};
use crate::store::{AnyInstance, Reason, Value, ValueKind};

/// The check goes by the name of the attribute, after that of the entity that derives it.
fn name(instance: AnyInstance<'_>, member: &Member) -> Option<String> {
    let shape = instance.shape();
    let mut entities = shape.entities.iter().filter_map(|&id| shape.schema.entity(id));
    let derives =
        |entity: &&'static EntityType| checked(entity).any(|it| std::ptr::eq(it, member.attribute));
    Some(format!("{}.{}", entities.find(derives)?.name, member.attribute.name))
}

/// The attributes that an entity derives, and whose values may be of the wrong type.
pub(super) fn checked(entity: &'static EntityType) -> impl Iterator<Item = &'static Attribute> {
    let redeclared = entity.redeclarations.iter().map(|(_, attribute)| attribute);
    entity.attributes.iter().chain(redeclared).filter(|it| may_be_wrong(it))
}

pub(super) fn may_be_wrong(attribute: &Attribute) -> bool {
    attribute.kind() == AttributeKind::Derived && !attribute.conforms
}

impl<'m> Checker<'m> {
    pub(super) fn derived(&mut self, instance: AnyInstance<'m>, member: &Member) {
        let attribute = member.attribute;
        let mut finding = None;
        let mut check = |checker: &mut Self| {
            finding = checker.derived_fault(instance, member);
            finding.as_ref().map(|_| Outcome::Violated)
        };
        let outcome = match attribute.settled_by {
            [] => check(self),
            by => self.once(RuleKey::of(attribute), by, instance, check),
        };
        // Only the outcome is kept, so for an instance like a faulty one the finding is made again.
        let finding =
            outcome.and_then(|_| finding.or_else(|| self.derived_fault(instance, member)));
        self.findings.extend(finding.map(|finding| {
            let rule = finding.rule.clone().or_else(|| name(instance, member));
            Finding { attribute: Some(attribute.name), rule, ..finding.on(instance) }
        }));
    }

    fn derived_fault(&mut self, instance: AnyInstance<'m>, member: &Member) -> Option<Finding> {
        let this = Value::from(instance);
        match self.run(member.attribute, || this.get(member.id))? {
            (value, None | Some(Reason::Arithmetic)) => {
                let key = RuleKey::of(member.attribute);
                let integer = value.as_i64().map(|it| (key, it, value.tag.map(|tag| tag.id)));
                if integer.is_some_and(|it| self.fitting.contains(&it)) {
                    return None;
                }
                let misfit = self.misfit(&this, &value, &member.attribute.ty);
                self.fitting.extend(integer.filter(|_| misfit.is_none()));
                misfit
            }
            // The cause has a finding of its own.
            (_, Some(Reason::Damage)) => None,
            (_, Some(reason)) => Some(self.undecided_value(reason)),
        }
    }

    fn undecided_value(&self, reason: Reason) -> Finding {
        Outcome::Undecided(reason).finding(self.model, Code::Type, "its derived value", None)
    }

    /// The first thing that is wrong with a value.
    fn misfit(&mut self, this: &Value<'m>, value: &Value<'m>, ty: &Type) -> Option<Finding> {
        let fits = match (ty, value.kind()) {
            (_, ValueKind::Unset) | (Type::Generic, _) => true,
            (Type::Named(id), _) => match self.model.schema.defined_type(*id) {
                Some(defined) => return self.defined_misfit(this, value, defined),
                None => self.may_be(value, ty),
            },
            (Type::Aggregate(of), ValueKind::Aggregate(_)) => {
                return self.aggregate_misfit(this, value, of);
            }
            (Type::String(width), ValueKind::String(_))
            | (Type::Binary(width), ValueKind::Binary(_)) => {
                let bounds = match *width {
                    Width::Any => return None,
                    Width::AtMost(most) => (Bound::Open, most),
                    Width::Exactly(exact) => (exact, exact),
                };
                return self.size_misfit(
                    this,
                    value,
                    value.length().get()? as usize,
                    bounds,
                    false,
                );
            }
            (Type::Integer, ValueKind::Real(real)) => real.fract() == 0.0,
            (
                Type::Integer | Type::Real | Type::Number,
                ValueKind::Integer(_) | ValueKind::Real(_),
            )
            | (Type::Logical, ValueKind::Logical(_)) => true,
            // UNKNOWN is what a comparison with an indeterminate operand gives.
            (Type::Boolean, ValueKind::Logical(_)) => true,
            _ => false,
        };
        (!fits).then(|| self.not_of(value, ty))
    }

    /// Whether a value is of a named type, or too little is known of it to say otherwise.
    fn may_be(&mut self, value: &Value<'m>, ty: &Type) -> bool {
        let &Type::Named(id) = ty else { return false };
        let (is_one, reason) = self.evaluate(ty, || value.is(id));
        is_one || reason.is_some()
    }

    fn not_of(&self, value: &Value<'m>, ty: &Type) -> Finding {
        self.wrong_value(
            value,
            Code::Type,
            format_args!("is not of type {}", ty.describe(self.model.schema)),
        )
    }

    fn wrong_value(&self, value: &Value<'m>, code: Code, fault: impl std::fmt::Display) -> Finding {
        let value = abridge(value);
        let finding = self.model.breach(code, format!("its derived value {value} {fault}"));
        Finding { value: Some(value), ..finding }
    }

    fn defined_misfit(
        &mut self,
        this: &Value<'m>,
        value: &Value<'m>,
        defined: &'static DefinedType,
    ) -> Option<Finding> {
        let (schema, ty) = (self.model.schema, Type::Named(defined.id));
        let is_instance = matches!(value.kind(), ValueKind::Reference(_) | ValueKind::Constructed);
        let inner = match (&defined.underlying, value.tag) {
            (Underlying::Type(inner), _) => self.misfit(this, value, inner),
            (Underlying::Enumeration(items), _) => {
                (!value.as_item().is_some_and(|item| items.contains(&item)))
                    .then(|| self.not_of(value, &ty))
            }
            // A literal does not say which member it is meant as.
            (Underlying::Select(_), None) if !is_instance => None,
            (Underlying::Select(_), _) if !self.may_be(value, &ty) => Some(self.not_of(value, &ty)),
            (Underlying::Select(_), tag) => {
                let held = tag.filter(|tag| schema.as_select(&Type::Named(tag.id)).is_none());
                held.and_then(|held| self.defined_misfit(this, value, held))
            }
        };
        if inner.is_some() {
            return inner;
        }
        let typed = if is_instance || schema.as_select(&ty).is_some() {
            value.clone()
        } else {
            schema.typed(defined.id, value)
        };
        defined.rules.iter().find_map(|rule| {
            let outcome = self.judge(rule, &typed)?;
            let name = format!("{}.{}", defined.name, rule.label);
            let finding = match outcome {
                Outcome::Violated => {
                    self.wrong_value(value, Code::Type, format_args!("violates {name}"))
                }
                Outcome::Undecided(reason) => self.undecided_value(reason),
            };
            Some(Finding { rule: Some(name), rule_text: Some(rule.text), ..finding })
        })
    }

    fn aggregate_misfit(
        &mut self,
        this: &Value<'m>,
        value: &Value<'m>,
        of: &Aggregation,
    ) -> Option<Finding> {
        let is_array = of.kind == AggregateKind::Array;
        self.size_misfit(this, value, value.elements().len(), (of.lower, of.upper), is_array)
            .or_else(|| {
                value.elements().find_map(|element| self.misfit(this, &element, &of.element))
            })
    }

    /// With `are_indexes`, the bounds are the first and the last index.
    fn size_misfit(
        &mut self,
        this: &Value<'m>,
        value: &Value<'m>,
        size: usize,
        bounds: (Bound, Bound),
        are_indexes: bool,
    ) -> Option<Finding> {
        let ((lower, upper), reason) =
            self.evaluate(self.model.schema, || (bounds.0.of(this), bounds.1.of(this)));
        if let Some(reason) = reason {
            return Some(self.undecided_value(reason));
        }
        let length = || upper?.checked_sub(lower?)?.checked_add(1);
        let (lower, upper) = if are_indexes { (length(), length()) } else { (lower, upper) };
        let expected = size_fault(size, lower, upper)?;
        Some(self.wrong_value(
            value,
            Code::Size,
            format_args!("has the size {size}, where {expected} is expected"),
        ))
    }
}
