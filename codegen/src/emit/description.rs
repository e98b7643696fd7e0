//! The static descriptions of types and rules, which the runtime reads and validates by.

use expressgen_schema::lower::tables::{Bound, Rule, Type, Underlying, Width};
use expressgen_schema::model::{AggregateKind, Named, TypeId, WhereRule};

use super::docs;
use crate::logic;
use crate::module::Module;
use crate::names::{Namespace, private_name};
use crate::syntax::{Syntax, arguments};
use crate::unit::Unit;

pub(super) fn ty(unit: &Unit<'_>, ty: &Type) -> Syntax {
    match ty {
        Type::Integer => "rt::Type::Integer".into(),
        Type::Real => "rt::Type::Real".into(),
        Type::Number => "rt::Type::Number".into(),
        Type::Boolean => "rt::Type::Boolean".into(),
        Type::Logical => "rt::Type::Logical".into(),
        Type::Generic => "rt::Type::Generic".into(),
        Type::String(limit) => Syntax::call("rt::Type::String", [width(unit, limit)]),
        Type::Binary(limit) => Syntax::call("rt::Type::Binary", [width(unit, limit)]),
        Type::Named(named) => Syntax::call("rt::Type::Named", [unit.type_id(*named)]),
        Type::Aggregate(of) => {
            let kind = match of.kind {
                AggregateKind::Array => "&rt::Aggregation::array",
                AggregateKind::Bag => "&rt::Aggregation::bag",
                AggregateKind::Set => "&rt::Aggregation::set",
                AggregateKind::List | AggregateKind::Any => "&rt::Aggregation::list",
            };
            let start = Syntax::call(kind, [self::ty(unit, &of.element)]);
            let bounded = match (&of.lower, &of.upper) {
                (Bound::Open, _) => start,
                (Bound::Fixed(lower), Bound::Open) => {
                    start.method("at_least", arguments![lower.to_string()])
                }
                (Bound::Fixed(lower), Bound::Fixed(upper)) => {
                    start.method("between", arguments![lower.to_string(), upper.to_string()])
                }
                (lower, upper) => start.method("bounded", [bound(unit, lower), bound(unit, upper)]),
            };
            let aggregation = bounded.flag("unique", of.unique).flag("optional", of.optional);
            Syntax::call("rt::Type::Aggregate", [aggregation])
        }
    }
}

fn width(unit: &Unit<'_>, width: &Width) -> Syntax {
    match width {
        Width::Any => "rt::Width::Any".into(),
        Width::AtMost(most) => Syntax::call("rt::Width::AtMost", [bound(unit, most)]),
        Width::Exactly(exact) => Syntax::call("rt::Width::Exactly", [bound(unit, exact)]),
    }
}

fn bound(unit: &Unit<'_>, bound: &Bound) -> Syntax {
    match bound {
        Bound::Open => "rt::Bound::Open".into(),
        Bound::Fixed(value) => format!("rt::Bound::Fixed({value})").into(),
        Bound::Computed(formula) => {
            Syntax::call("rt::Bound::Computed", [logic::bound(unit, formula)])
        }
    }
}

/// The description of a defined type, without its rules.
pub(super) fn defined_type(unit: &Unit<'_>, id: TypeId) -> Syntax {
    let defined = &unit.lowered.types[id.0];
    let underlying = match &defined.underlying {
        Underlying::Type(inner) => Syntax::call("rt::Underlying::Type", [ty(unit, inner)]),
        Underlying::Enumeration(items) => {
            let items = Syntax::slice(items.iter().map(|item| Syntax::string(item)));
            Syntax::call("rt::Underlying::Enumeration", [items])
        }
        Underlying::Select(members) => {
            let members = Syntax::slice(members.iter().map(|&member| unit.type_id(member)));
            Syntax::call("rt::Underlying::Select", [members])
        }
    };
    let (id, name) = (unit.type_id(Named::Type(id)), Syntax::string(&defined.name));
    Syntax::call("rt::DefinedType::new", arguments!["&SCHEMA", id, name, underlying])
        .option("declared_in", defined.declared_in.as_deref().map(Syntax::string))
}

/// Emits a function for each rule of `owner`, and gives their descriptions.
pub(super) fn rules(
    unit: &Unit<'_>,
    owner: Named,
    names: &mut Namespace<'_>,
    module: &mut Module,
) -> Vec<Syntax> {
    let (rules, sources) = match owner {
        Named::Entity(id) => (&unit.lowered.entities[id.0].rules, &unit.schema[id].where_rules),
        Named::Type(id) => (&unit.lowered.types[id.0].rules, &unit.schema[id].where_rules),
    };
    let describe = |(rule, source): (&Rule, &WhereRule)| {
        let label = &rule.label;
        // Types share their file, and an unlabelled rule has only a number.
        let function = names.claim(match owner {
            Named::Type(_) => private_name(&format!("{}_{label}", unit.names.of(owner))),
            Named::Entity(_) if label.starts_with(|c: char| c.is_ascii_digit()) => {
                format!("rule_{label}")
            }
            Named::Entity(_) => private_name(label),
        });
        module.define(&function);
        let doc = docs::rule(source.remark.as_deref(), &rule.text);
        module.push(doc, logic::where_rule(unit, &function, &rule.condition));
        let arguments = arguments![Syntax::string(label), function, Syntax::string(&rule.text)];
        Syntax::call("rt::Rule::new", arguments)
            .listing("settled_by", unit.attribute_ids(&rule.settled_by))
    };
    rules.iter().zip(sources).map(describe).collect()
}
