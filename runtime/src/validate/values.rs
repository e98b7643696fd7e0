//! The checks of a value against its type, beyond its form: widths, bounds, repeats, the targets of
//! references and the rules of defined types.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::instance::Checker;
use super::outcome::Outcome;
use crate::eval::evaluate;
use crate::notation::MAX_ID;
use crate::report::{Code, abridge};
use crate::schema::{
    Access, AggregateKind, Aggregation, Bound, DefinedType, Member, Type, TypeId, Underlying, Width,
};
use crate::store::Reason;
use crate::{AnyInstance, Finding, Value, ValueKind};

/// The attribute that is being checked.
pub(super) struct Site<'a, 'm> {
    pub instance: AnyInstance<'m>,
    pub this: &'a Value<'m>,
    pub attribute: &'static str,
    /// If not, it has a finding already, and only rules and missing instances can add to that.
    pub is_sound: bool,
    /// If not, it is no value of its type, and no rule can be said to fail on it.
    pub is_readable: bool,
    pub is_narrowed: bool,
    pub has_names: bool,
}

impl<'m> Checker<'m> {
    pub(super) fn attribute(
        &mut self,
        instance: AnyInstance<'m>,
        this: &Value<'m>,
        member: &Member,
        slot: usize,
        is_sound: bool,
    ) {
        let mut value = instance.slot(slot);
        if !value.exists() {
            return;
        }
        if matches!(member.access, Access::SlotWithArrays(_)) {
            // Where a bound is undecided, the check of the array's size says so.
            value = self.evaluate(member, || this.get(member.id)).0.or_else(|| value);
        }
        let site = Site {
            instance,
            this,
            attribute: member.attribute.name,
            is_sound,
            is_readable: instance.untyped().is_none_or(|untyped| !untyped.is_unreadable(slot)),
            has_names: instance.untyped().is_some_and(|untyped| untyped.values[slot].has_names()),
            is_narrowed: member.is_redeclared(),
        };
        let before = self.findings.len();
        self.value(&site, &value, &member.attribute.ty);
        for rival in &member.rivals {
            if self.findings.len() == before {
                self.value(&site, &value, &rival.ty);
            }
        }
    }

    #[cold]
    fn fault(&mut self, site: &Site<'_, 'm>, value: &Value<'_>, code: Code, message: String) {
        if site.is_sound {
            let finding = self.model.breach(code, message);
            self.report(site, Finding { value: Some(abridge(value)), ..finding }.on(site.instance));
        }
    }

    fn report(&mut self, site: &Site<'_, 'm>, finding: Finding) {
        self.findings.push(Finding { attribute: Some(site.attribute), ..finding });
    }

    #[cold]
    fn mismatch(&mut self, site: &Site<'_, 'm>, value: &Value<'_>, ty: &Type) {
        let found = match value.as_instance() {
            Some(target) => format!("#{} {}", target.id(), target.entity_name()),
            None => abridge(format_args!("{value:?}")),
        };
        self.fault(
            site,
            value,
            Code::Type,
            format!("expected {}, found {found}", ty.describe(self.model.schema)),
        );
    }

    pub(super) fn value(&mut self, site: &Site<'_, 'm>, value: &Value<'m>, ty: &Type) {
        match (ty, value.kind()) {
            (_, ValueKind::Unset) => {}
            (Type::Named(id), _) => match self.model.schema.defined_type(*id) {
                Some(defined) => self.defined(site, value, defined),
                None => _ = self.reference(site, value, *id),
            },
            (Type::Aggregate(of), ValueKind::Aggregate(_)) => self.aggregate(site, value, of),
            (Type::String(width), ValueKind::String(text)) => {
                self.width(site, value, width, "characters", || text.chars().count());
            }
            (Type::Binary(width), ValueKind::Binary(bits)) => {
                self.width(site, value, width, "bits", || bits.len());
            }
            (_, ValueKind::Real(real)) if !real.is_finite() => {
                self.fault(site, value, Code::Type, format!("{real} is not a finite number"));
            }
            (Type::Generic, ValueKind::Reference(id)) if !self.model.contains(id) => {
                self.report(site, dangling(site.instance, id));
            }
            (Type::Generic, _) => {
                value.elements().for_each(|element| self.value(site, &element, ty))
            }
            (Type::Integer, ValueKind::Integer(_))
            | (Type::Real | Type::Number, ValueKind::Integer(_) | ValueKind::Real(_))
            | (Type::Logical, ValueKind::Logical(_)) => {}
            (Type::Boolean, ValueKind::Logical(logical)) if logical != crate::Logical::Unknown => {}
            _ => self.mismatch(site, value, ty),
        }
    }

    /// Whether the value is an instance of an entity, or of a member of a select.
    #[inline]
    fn reference(&mut self, site: &Site<'_, 'm>, value: &Value<'m>, ty: TypeId) -> bool {
        match (value.kind(), value.as_instance()) {
            (ValueKind::Reference(id), target) if target.is_none() || id > MAX_ID => {
                self.report(site, dangling(site.instance, id));
            }
            (_, Some(target)) if target.is_a(ty) => return true,
            (ValueKind::Constructed, _) if value.is_a(ty) => return true,
            // It counts as unchecked, and may well be of a subtype.
            (_, Some(target)) if !target.shape().is_known => {}
            _ => self.mismatch(site, value, &Type::Named(ty)),
        }
        false
    }

    fn defined(&mut self, site: &Site<'_, 'm>, value: &Value<'m>, defined: &'static DefinedType) {
        let (before, schema) = (self.findings.len(), self.model.schema);
        // Where a select is narrowed to one of its types, a value may still be of another.
        let is_unrelated = |tag: &DefinedType| {
            tag != defined && !schema.is_a(tag.id, defined.id) && !schema.is_a(defined.id, tag.id)
        };
        if site.is_narrowed && value.tag.is_some_and(is_unrelated) {
            return self.mismatch(site, value, &Type::Named(defined.id));
        }
        match &defined.underlying {
            Underlying::Type(inner) => self.value(site, value, inner),
            Underlying::Select(members) => self.select(site, value, defined.id, members),
            Underlying::Enumeration(_) if value.tag == Some(defined) => {}
            Underlying::Enumeration(items) => {
                if !value.as_item().is_some_and(|item| items.contains(&item)) {
                    self.mismatch(site, value, &Type::Named(defined.id));
                }
            }
        }
        let is_stranger =
            matches!(defined.underlying, Underlying::Select(_)) && self.findings.len() > before;
        if !is_stranger {
            self.type_rules(site, value, defined);
        }
    }

    #[inline]
    fn type_rules(
        &mut self,
        site: &Site<'_, 'm>,
        value: &Value<'m>,
        defined: &'static DefinedType,
    ) {
        for rule in defined.rules {
            if let Some(mut outcome) = self.judge(rule, value) {
                if !site.is_readable {
                    outcome = Outcome::Undecided(Reason::Damage);
                }
                let finding = self.rule_finding(outcome, defined.name, rule, Some(abridge(value)));
                self.report(site, finding.on(site.instance));
            }
        }
    }

    fn select(
        &mut self,
        site: &Site<'_, 'm>,
        value: &Value<'m>,
        select: TypeId,
        members: &[TypeId],
    ) {
        let schema = self.model.schema;
        match value.tag.filter(|_| !matches!(value.kind(), ValueKind::Reference(_))) {
            Some(tag)
                if schema.is_a(tag.id, select)
                    && schema.as_select(&Type::Named(tag.id)).is_none() =>
            {
                self.defined(site, value, tag);
            }
            Some(_) => return self.mismatch(site, value, &Type::Named(select)),
            None if self.reference(site, value, select) => {}
            None => return,
        }
        if schema.has_nested_select_rules() {
            self.nested_selects(site, value, members, &mut vec![select]);
        }
    }

    /// Applies the rules of the selects through which a value is among `members`. Where there are
    /// several ways, one without findings is enough.
    fn nested_selects(
        &mut self,
        site: &Site<'_, 'm>,
        value: &Value<'m>,
        members: &[TypeId],
        seen: &mut Vec<TypeId>,
    ) {
        let schema = self.model.schema;
        let before = self.findings.len();
        let mut first_failure = None;
        for &member in members.iter().filter(|&&member| value.is_a(member)) {
            let Some(select) = schema.as_select(&Type::Named(member)) else { return };
            let Underlying::Select(inner) = select.underlying else { continue };
            if seen.contains(&member) {
                continue;
            }
            seen.push(member);
            for defined in
                std::iter::successors(schema.defined_type(member), |defined| defined.renames())
            {
                self.type_rules(site, value, defined);
            }
            self.nested_selects(site, value, inner, seen);
            if self.findings.len() == before {
                return;
            }
            first_failure.get_or_insert(self.findings.split_off(before));
        }
        self.findings.extend(first_failure.into_iter().flatten());
    }

    /// The bounds that `ty` states. Where they are undecided there are none, and a finding says so.
    #[inline]
    fn bounds<T>(
        &mut self,
        site: &Site<'_, 'm>,
        ty: &T,
        lower: Bound,
        upper: Bound,
    ) -> (Option<i64>, Option<i64>) {
        let (bounds, reason) = self.evaluate(ty, || (lower.of(site.this), upper.of(site.this)));
        let Some(reason) = reason else { return bounds };
        let finding = Outcome::Undecided(reason).finding(self.model, Code::Size, "its size", None);
        self.report(site, finding.on(site.instance));
        (None, None)
    }

    #[inline]
    fn width(
        &mut self,
        site: &Site<'_, 'm>,
        value: &Value<'m>,
        width: &Width,
        unit: &str,
        length: impl FnOnce() -> usize,
    ) {
        let (lower, upper) = match *width {
            Width::Any => return,
            Width::AtMost(most) => self.bounds(site, width, Bound::Open, most),
            Width::Exactly(exact) => self.bounds(site, width, exact, exact),
        };
        let length = length();
        if let Some(expected) = size_fault(length, lower, upper) {
            self.fault(
                site,
                value,
                Code::Size,
                format!("expected {expected} {unit}, found {length}"),
            );
        }
    }

    fn aggregate(&mut self, site: &Site<'_, 'm>, value: &Value<'m>, of: &Aggregation) {
        let count = value.elements().len();
        let (mut lower, mut upper) = self.bounds(site, of, of.lower, of.upper);
        if of.kind == AggregateKind::Array {
            lower = upper
                .zip(lower)
                .and_then(|(upper, lower)| upper.checked_sub(lower)?.checked_add(1));
            upper = lower;
        }
        if let Some(expected) = size_fault(count, lower, upper) {
            self.fault(
                site,
                value,
                Code::Size,
                format!("expected {expected} in the {}, found {count}", of.kind.keyword()),
            );
        }
        // A program or a constant can give an element any value.
        let is_unchecked = self.is_edited || site.has_names;
        if is_unchecked || self.model.schema.constrains(&of.element) {
            value.elements().for_each(|element| self.value(site, &element, &of.element));
        }
        if of.unique
            && count > 1
            && let (Some(repeat), _) = evaluate(usize::MAX, || first_repeat(value))
        {
            let message = format!(
                "the {} may not repeat, but has {} twice",
                of.kind.keyword(),
                abridge(&repeat)
            );
            self.fault(site, &repeat, Code::Repeat, message);
        }
    }
}

/// What a size should have been, if it is outside its bounds.
#[inline]
pub(super) fn size_fault(size: usize, lower: Option<i64>, upper: Option<i64>) -> Option<String> {
    let size = size as i64;
    if lower.is_none_or(|lower| size >= lower) && upper.is_none_or(|upper| size <= upper) {
        return None;
    }
    Some(match (lower.filter(|&lower| lower > 0), upper) {
        (Some(lower), Some(upper)) if lower == upper => format!("exactly {lower}"),
        (Some(lower), Some(upper)) => format!("{lower} to {upper}"),
        (Some(lower), None) => format!("at least {lower}"),
        (None, upper) => format!("at most {}", upper.unwrap_or_default()),
    })
}

/// A reference that leads nowhere is an error under any edition, unless it leads out of the file.
#[cold]
pub(super) fn dangling(instance: AnyInstance<'_>, id: u64) -> Finding {
    let read_log = &instance.model().read_log;
    let position = instance.position().and_then(|start| read_log.dangling_position(id, start));
    let finding = match instance.model().sections.external(&format!("#{id}")) {
        Some(external) => external.finding(),
        None => Finding::error(Code::Dangling, format!("it refers to #{id}, which is not defined")),
    };
    Finding { value: Some(format!("#{id}")), ..finding.on(instance).at(position) }
}

/// An element that an earlier one is the same as. In a select, its type is part of a value.
fn first_repeat<'m>(aggregate: &Value<'m>) -> Option<Value<'m>> {
    let mut seen = HashMap::<u64, SmallVec<[usize; 2]>>::default();
    aggregate.elements().enumerate().filter(|(_, element)| element.exists()).find_map(
        |(position, element)| {
            let alike = seen.entry(element.identity_hash()).or_default();
            let is_repeat = alike
                .iter()
                .map(|&at| aggregate.element(at))
                .any(|e| e.tag == element.tag && e.is_same(&element));
            alike.push(position);
            is_repeat.then_some(element)
        },
    )
}
