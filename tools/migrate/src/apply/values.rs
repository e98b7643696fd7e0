//! Converts a value from its old type to its new one.

use std::borrow::Cow;
use std::collections::HashSet;

use expressgen_runtime::schema::{AggregateKind, Aggregation, DefinedType, Type, TypeId};

use super::Run;
use crate::form::{Form, defined, renamings};
use crate::plan::Fate;
use crate::record::{Param, escape};
use crate::report::ChangeKind;

/// Up to here, integers and reals stand for each other exactly.
const EXACT: u64 = 1 << 53;
/// A value could be wrapped without end for a type that contains itself.
const MAX_DEPTH: usize = 256;

impl<'a> Run<'a> {
    /// Notes a change of the attribute at hand.
    pub(super) fn note(&mut self, kind: ChangeKind, what: impl Into<Cow<'static, str>>) {
        let (id, entity, attribute) = self.place;
        self.log.note(kind, Some(id), format!("{entity}.{attribute}"), what);
    }

    pub(super) fn note_lost(&mut self, value: &Param<'_>, wanted: &Type) {
        let found = match value {
            Param::Reference(id) => {
                let name = self.model.instance(*id).map(|it| it.entity_name());
                format!("a reference to {}", name.unwrap_or("nothing"))
            }
            Param::Item(_) => value.to_string(),
            Param::Typed(keyword, _) => format!("a value of {keyword}"),
            _ => "the value".to_owned(),
        };
        let wanted = wanted.describe(self.plan.new);
        self.note(ChangeKind::Value, format!("{found} does not fit {wanted}"));
    }

    /// `None` if the new type cannot hold the value; then nothing is noted. What was no value of
    /// the old type either stays as it is, for validation to find.
    pub(super) fn convert(
        &mut self,
        value: &Param<'a>,
        old: &Type,
        new: &Type,
    ) -> Option<Param<'a>> {
        let mark = self.log.mark();
        self.depth += 1;
        let converted =
            (self.depth < MAX_DEPTH).then(|| self.try_convert(value, old, new)).flatten();
        self.depth -= 1;
        if converted.is_none() {
            self.log.roll_back(mark);
        }
        converted
    }

    fn try_convert(&mut self, value: &Param<'a>, old: &Type, new: &Type) -> Option<Param<'a>> {
        let (from, to) = (Form::of(self.plan.old, old), Form::of(self.plan.new, new));
        if !from.holds(value) {
            return Some(value.clone());
        }
        match (value, from, to) {
            (Param::List(elements), Form::Aggregate(old), Form::Aggregate(new)) => {
                self.aggregate(elements, old, new)
            }
            (&Param::Reference(id), ..) if self.is_dissolved(id) => self.dissolve(id, new),
            (Param::Typed(keyword, inner), ..) => self.typed(keyword, inner, from, new),
            (_, _, Form::Aggregate(of)) => {
                let element = self.convert(value, old, of.element())?;
                self.note(ChangeKind::Converted, "put in an aggregate");
                Some(Param::List(vec![element]))
            }
            (&Param::Reference(id), ..) => self.may_refer(id, from, to).then(|| value.clone()),
            (_, _, Form::Select(select)) => {
                let Some(member) = self.member(value, old, select) else {
                    return self.only_element(value, from, new);
                };
                let inner = self.convert(value, old, &Type::Named(member.id()))?;
                self.note(ChangeKind::Converted, format!("written as {}", member.name()));
                Some(Param::typed(member.name(), inner))
            }
            (_, _, Form::Generic) => {
                let own = defined(self.plan.old, old).and_then(|it| self.plan.type_successor(it));
                Some(own.map_or(value.clone(), |it| Param::typed(it.name(), value.clone())))
            }
            (Param::List(_), ..) => self.only_element(value, from, new),
            (Param::Item(item), Form::Enumeration(_), _) => self.item(item, old, to),
            (Param::Item(_), _, Form::Enumeration(_)) => None,
            _ if to.holds(value) => Some(value.clone()),
            (Param::Integer(digits), _, Form::Real) => {
                digits.parse::<i64>().ok().filter(|it| it.unsigned_abs() <= EXACT)?;
                self.note(ChangeKind::Converted, "an integer became a real");
                Some(Param::Real(format!("{digits}.").into()))
            }
            (Param::Real(digits), _, Form::Integer) => {
                let is_whole = |it: &f64| it.fract() == 0.0 && it.abs() <= EXACT as f64;
                let whole = digits.parse().ok().filter(is_whole)? as i64;
                self.note(ChangeKind::Converted, "a whole real became an integer");
                Some(Param::Integer(whole.to_string().into()))
            }
            _ => None,
        }
    }

    fn only_element(&mut self, value: &Param<'a>, from: Form, new: &Type) -> Option<Param<'a>> {
        let (Param::List(elements), Form::Aggregate(of)) = (value, from) else { return None };
        let [only] = &elements[..] else { return None };
        self.note(ChangeKind::Converted, "taken out of its aggregate");
        self.convert(only, of.element(), new)
    }

    fn aggregate(
        &mut self,
        elements: &[Param<'a>],
        old: &Aggregation,
        new: &Aggregation,
    ) -> Option<Param<'a>> {
        let (mut converted, mut is_spliced) = (Vec::with_capacity(elements.len()), false);
        for element in elements {
            if let &Param::Reference(id) = element
                && self.splice(id, new, &mut converted)
            {
                is_spliced = true;
                continue;
            }
            self.push_element(element, old.element(), new, &mut converted)?;
        }
        if is_spliced && new.kind() == AggregateKind::Set {
            let mut seen = HashSet::new();
            converted.retain(|it| seen.insert(it.to_string()));
        }
        let is_emptied = converted.is_empty() && !elements.is_empty();
        (!is_emptied || new.bounds().0.unwrap_or(0) < 1).then_some(Param::List(converted))
    }

    /// An element that does not fit is left out, unless that would shift values that are told
    /// apart by their position.
    pub(super) fn push_element(
        &mut self,
        element: &Param<'a>,
        old: &Type,
        new: &Aggregation,
        converted: &mut Vec<Param<'a>>,
    ) -> Option<()> {
        match (self.convert(element, old, new.element()), new.kind(), element) {
            (Some(element), ..) => converted.push(element),
            (None, AggregateKind::Set | AggregateKind::Bag, _)
            | (None, AggregateKind::List, Param::Reference(_)) => {
                self.note_lost(element, new.element());
            }
            _ => return None,
        }
        Some(())
    }

    /// Converts `KEYWORD(inner)`.
    fn typed(
        &mut self,
        keyword: &str,
        inner: &Param<'a>,
        from: Form,
        new: &Type,
    ) -> Option<Param<'a>> {
        let (old_schema, new_schema) = (self.plan.old, self.plan.new);
        let held = old_schema.find(keyword).and_then(|id| old_schema.defined_type(id));
        let is_member = |held: &&DefinedType| match from {
            Form::Select(select) => self.plan.old_keywords.has(select, held),
            _ => true,
        };
        let Some(held) = held.filter(is_member) else {
            return Some(Param::typed(keyword, inner.clone()));
        };
        let old = Type::Named(held.id());
        let candidates = match Form::of(new_schema, new) {
            Form::Select(select) => {
                let is_held = |it: &&DefinedType| self.plan.new_keywords.has(select, it);
                let otherwise = self.plan.type_otherwise(held).filter(is_held);
                [self.member(inner, &old, select), otherwise]
            }
            Form::Generic => [self.plan.type_successor(held), self.plan.type_otherwise(held)],
            _ => {
                self.note(ChangeKind::Converted, format!("no longer written as {}", held.name()));
                return self.convert(inner, &old, new);
            }
        };
        candidates.into_iter().flatten().find_map(|member| {
            let inner = self.convert(inner, &old, &Type::Named(member.id()))?;
            if !member.name().eq_ignore_ascii_case(keyword) {
                self.note(
                    ChangeKind::Converted,
                    format!("{} became {}", held.name(), member.name()),
                );
            }
            Some(Param::typed(member.name(), inner))
        })
    }

    /// The member of a select for a value: its own type or one that this is based on, or else the
    /// only one that narrows its type. A length is never taken for an area because both are reals.
    fn member(
        &self,
        value: &Param<'_>,
        old: &Type,
        select: TypeId,
    ) -> Option<&'static DefinedType> {
        let (plan, schema) = (self.plan, self.plan.new);
        let mut own = renamings(plan.old, old).filter_map(|it| plan.type_successor(it));
        if let Some(member) = own.find(|it| plan.new_keywords.has(select, it)) {
            return Some(member);
        }
        let wide = match defined(plan.old, old) {
            Some(old) => Some(plan.type_successor(old)?.id()),
            None => None,
        };
        let narrower = |value: &Param<'_>| -> Vec<_> {
            let is_narrower = |member: &&DefinedType| {
                wide.is_none_or(|wide| schema.is_a(member.id(), wide))
                    && Form::of(schema, &Type::Named(member.id())).holds(value)
            };
            plan.new_keywords.of(select).iter().copied().filter(is_narrower).collect()
        };
        let mut found = narrower(value);
        if let ([], Param::Integer(digits)) = (&found[..], value) {
            found = narrower(&Param::Real(digits.clone()));
        }
        found.pop().filter(|_| found.is_empty())
    }

    fn item(&mut self, item: &str, old: &Type, to: Form) -> Option<Param<'a>> {
        let mapped = self.mapped_item(item, old);
        let name = mapped.unwrap_or(item);
        let converted = match (to, &*name.to_ascii_uppercase()) {
            (Form::String, _) => Param::String(escape(name).into()),
            (Form::Boolean | Form::Logical, truth @ ("TRUE" | "FALSE" | "UNKNOWN")) => {
                Param::Item(truth[..1].to_owned().into())
            }
            (Form::Enumeration(_), name) => Param::Item(name.to_owned().into()),
            _ => return None,
        };
        if !to.holds(&converted) {
            let unknown = Param::Item(self.plan.unknown_item.as_deref()?.into());
            self.note(ChangeKind::Value, format!(".{item}. is gone, and became {unknown}"));
            return to.holds(&unknown).then_some(unknown);
        }
        if !matches!(&converted, Param::Item(same) if same == item) {
            self.note(ChangeKind::Converted, format!(".{item}. became {converted}"));
        }
        Some(converted)
    }

    pub(super) fn mapped_item(&self, item: &str, old: &Type) -> Option<&'a str> {
        renamings(self.plan.old, old).find_map(|it| self.plan.mapped_item(it, item))
    }

    /// Whether a reference may stay: its target does, and fits unless it did not before either.
    fn may_refer(&self, id: u64, from: Form, to: Form) -> bool {
        let wanted = |form| match form {
            Form::Entity(wanted) | Form::Select(wanted) => Some(wanted),
            _ => None,
        };
        let target = self.model.instance(id);
        let Some((target, layout)) = target.zip(target.and_then(|it| self.layouts.of(it))) else {
            return to.holds(&Param::Reference(id));
        };
        let Fate::Rewritten(rewrite) = &layout.fate else { return !self.is_removed(id) };
        let fits = match wanted(to) {
            Some(wanted) => rewrite.new.is_a(self.plan.new, wanted),
            None => matches!(to, Form::Generic),
        };
        let was_wrong = || wanted(from).is_some_and(|it| !target.is_a(it));
        (fits || was_wrong()) && !self.lacking.contains_key(&id)
    }

    fn is_removed(&self, id: u64) -> bool {
        match self.leaving.get(&id) {
            // One that is too damaged is copied.
            Some((record, layout)) => record.values(&layout.old).is_some(),
            None => self.lacking.contains_key(&id),
        }
    }

    pub(super) fn refers_to_removed(&self, value: &Param<'_>) -> bool {
        match value {
            &Param::Reference(id) => self.is_removed(id),
            Param::List(elements) => elements.iter().any(|it| self.refers_to_removed(it)),
            Param::Typed(_, inner) => self.refers_to_removed(inner),
            _ => false,
        }
    }
}
