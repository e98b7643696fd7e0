//! Operators and built-in functions on aggregates.

use super::compare::Multiset;
use super::{Integer, Truth, spend};
use crate::schema::{AggregateKind, Schema, Type};
use crate::store::{Computed, Data, Reason, Value, mark_undecided};

/// The most elements that a rule may put in one aggregate.
const MAX_ELEMENTS: usize = 20_000_000;

fn has_room(elements: usize) -> bool {
    if elements > MAX_ELEMENTS {
        mark_undecided(Reason::Steps);
    }
    elements <= MAX_ELEMENTS
}

#[doc(hidden)]
impl<'m> Value<'m> {
    /// `[a, b]`.
    pub fn aggregate<const N: usize>(elements: [Self; N]) -> Self {
        Self::gather(&mut elements.into_iter())
    }

    pub fn gather(elements: &mut dyn Iterator<Item = Self>) -> Self {
        Computed::of(AggregateKind::Any, elements).into()
    }

    /// `[self : count]`.
    pub fn repeated(&self, count: impl Into<Integer>) -> Self {
        let count = count.into().get().and_then(|count| usize::try_from(count).ok());
        match count.filter(|&count| has_room(count) && spend(count)) {
            Some(count) => Self::gather(&mut std::iter::repeat_n(self.clone(), count)),
            None => Self::UNSET,
        }
    }

    /// An array whose elements are yet to be assigned.
    pub fn unset_array(low: impl Into<Integer>, high: impl Into<Integer>) -> Self {
        let low = low.into();
        Self::UNSET.repeated(high.into() - low + 1).into_array(low)
    }

    pub fn into_list(self) -> Self {
        self.into_kind(AggregateKind::List)
    }

    pub fn into_bag(self) -> Self {
        self.into_kind(AggregateKind::Bag)
    }

    pub fn into_set(self) -> Self {
        self.into_kind(AggregateKind::Set)
    }

    /// The same elements as an array that starts at `low`, or where it does now if that is `?`.
    pub fn into_array(self, low: impl Into<Integer>) -> Self {
        let mut array = self.into_kind(AggregateKind::Array);
        if let Some(low) = low.into().get().filter(|&low| low != array.low())
            && let Some(computed) = array.computed_mut()
        {
            computed.low = low;
        }
        array
    }

    /// Converts each element, as assignment to an aggregate of aggregates does.
    pub fn map(mut self, convert: impl Fn(Self) -> Self) -> Self {
        if let Some(computed) = self.computed_mut() {
            for position in 0..computed.elements().len() {
                computed.update(position, |element| *element = convert(element.clone()));
            }
        }
        self
    }

    fn into_kind(mut self, kind: AggregateKind) -> Self {
        if self.aggregate_kind().is_none_or(|current| current == kind) {
            return self;
        }
        if kind == AggregateKind::Set {
            spend(self.elements().len());
            return self.distinct_references().unwrap_or_else(|| {
                let mut set = Computed::new(kind);
                if let Data::Computed(computed) = &self.data {
                    set.declared = computed.declared;
                }
                self.elements().for_each(|element| set.add(element));
                set.into()
            });
        }
        if let Data::Stored(stored) = &mut self.data {
            stored.kind = kind;
        } else if let (Data::References(_, own, _), false) =
            (&mut self.data, kind == AggregateKind::Array)
        {
            *own = kind;
        } else if let Some(computed) = self.computed_mut() {
            (computed.kind, computed.low) = (kind, 1);
        }
        self
    }

    /// Gives the arrays in a stored value the first index that its type states.
    pub(crate) fn with_array_bounds(self, ty: &Type, schema: &Schema, owner: &Self) -> Self {
        let held =
            self.tag.filter(|_| schema.as_select(ty).is_some()).map(|tag| Type::Named(tag.id));
        let Some(of) = schema.as_aggregation(held.as_ref().unwrap_or(ty)) else { return self };
        let is_flat =
            schema.as_aggregation(&of.element).is_none() && schema.as_select(&of.element).is_none();
        let value = match is_flat {
            true => self,
            false => self.map(|element| element.with_array_bounds(&of.element, schema, owner)),
        };
        match of.kind {
            AggregateKind::Array => value.into_array(of.lower.of(owner)),
            _ => value,
        }
    }

    #[inline]
    pub(super) fn low(&self) -> i64 {
        match &self.data {
            Data::Computed(computed) => computed.low,
            _ => 1,
        }
    }

    /// The position, counted from 0, that an index would have.
    #[inline]
    pub(super) fn position_of(&self, index: Integer) -> Option<usize> {
        usize::try_from(index.get()?.checked_sub(self.low())?).ok()
    }

    /// `self[index]`, of an aggregate, a string or a binary.
    #[inline]
    pub fn at(&self, index: impl Into<Integer>) -> Self {
        self.at_index(index.into())
    }

    fn at_index(&self, index: Integer) -> Self {
        let Some(count) = self.element_count() else { return self.slice(index, index) };
        match self.position_of(index) {
            Some(position) if position < count => self.element(position),
            _ => Self::UNSET,
        }
    }

    /// `SIZEOF`.
    #[inline]
    pub fn size(&self) -> Integer {
        Integer::count(self.element_count())
    }

    /// `LOINDEX`.
    pub fn lo_index(&self) -> Integer {
        self.element_count().map(|_| self.low()).into()
    }

    /// `HIINDEX`.
    pub fn hi_index(&self) -> Integer {
        self.element_count().and_then(|count| (count as i64 - 1).checked_add(self.low())).into()
    }

    /// `LOBOUND` of an aggregate whose type, as far as it is known, states `declared`.
    pub fn lo_bound(&self, declared: impl Into<Integer>) -> Integer {
        match self.aggregate_kind() {
            Some(AggregateKind::Array) | None => self.lo_index(),
            Some(_) => declared.into().or(self.stated_bounds().0.unwrap_or(0)),
        }
    }

    /// `HIBOUND` of an aggregate whose type, as far as it is known, states `declared`.
    pub fn hi_bound(&self, declared: impl Into<Integer>) -> Integer {
        match self.aggregate_kind() {
            Some(AggregateKind::Array) | None => self.hi_index(),
            Some(_) => declared.into().or(self.stated_bounds().1),
        }
    }

    /// An argument with the bounds that it was declared with, for a function that asks for them.
    pub fn with_bounds(mut self, lower: i64, upper: Option<i64>) -> Self {
        if let Some(computed) = self.computed_mut() {
            computed.declared = Some((lower, upper));
        }
        self
    }

    fn stated_bounds(&self) -> (Option<i64>, Option<i64>) {
        if let Data::Computed(computed) = &self.data
            && let Some((lower, upper)) = computed.declared
        {
            return (Some(lower), upper);
        }
        let of = self.tag.and_then(|tag| tag.schema().as_aggregation(&Type::Named(tag.id)));
        of.map(|of| of.bounds()).unwrap_or_default()
    }

    /// `QUERY`.
    #[inline]
    pub fn query(&self, mut keep: impl FnMut(&Self) -> bool) -> Self {
        self.select(&mut keep)
    }

    /// [`query`](Self::query), with a value that is the same for all elements worked out once.
    #[inline]
    pub fn query_against(
        &self,
        fixed: impl FnOnce() -> Self,
        keep: impl Fn(&Self, &Self) -> bool,
    ) -> Self {
        let fixed = if self.elements().len() > 0 { fixed() } else { Self::UNSET };
        self.select(&mut |element| keep(element, &fixed))
    }

    fn select(&self, keep: &mut dyn FnMut(&Self) -> bool) -> Self {
        if let Some(kept) = self.select_references(keep) {
            return kept;
        }
        let Some(kind) = self.aggregate_kind() else { return Self::UNSET };
        let elements = self.elements().take_while(|_| spend(1));
        let mut keep = |element: &Self| element.exists() && keep(element);
        if kind != AggregateKind::Array {
            return Computed::of(kind, elements.filter(keep)).into();
        }
        // An array keeps its size, with `?` for what is left out.
        let kept = elements.map(|element| if keep(&element) { element } else { Self::UNSET });
        Self::from(Computed::of(kind, kept)).into_array(self.low())
    }

    /// `SIZEOF(QUERY(...))`, without building the aggregate.
    #[inline]
    pub fn count(&self, mut keep: impl FnMut(&Self) -> bool) -> Integer {
        self.count_kept(&mut keep)
    }

    /// [`count`](Self::count), with a value that is the same for all elements worked out once.
    #[inline]
    pub fn count_against(
        &self,
        fixed: impl FnOnce() -> Self,
        keep: impl Fn(&Self, &Self) -> bool,
    ) -> Integer {
        let fixed = if self.elements().len() > 0 { fixed() } else { Self::UNSET };
        self.count_kept(&mut |element| keep(element, &fixed))
    }

    fn count_kept(&self, keep: &mut dyn FnMut(&Self) -> bool) -> Integer {
        let Some(count) = self.element_count() else { return Integer::UNSET };
        let mut kept = 0;
        for position in 0..count {
            let element = self.element(position);
            if !spend(1) {
                break;
            }
            kept += i64::from(element.exists() && keep(&element));
        }
        kept.into()
    }

    /// `self IN aggregate`.
    pub fn is_in(&self, aggregate: &Self) -> Truth {
        if let Some(is_among) = self.is_among_references(aggregate).or_else(|| aggregate.has(self))
        {
            return is_among.into();
        }
        if let Data::Computed(computed) = &aggregate.data
            && computed.kind == AggregateKind::Set
            && self.exists()
            && self.aggregate_kind().is_none()
        {
            return computed.contains(self);
        }
        aggregate.search(self, true)
    }

    /// Whether an element is in this aggregate, where its storage knows that at once.
    fn has(&self, element: &Self) -> Option<bool> {
        let Data::Stored(stored) = &self.data else { return None };
        stored.elements.has_text(element.as_str()?)
    }

    /// `self IN [a, b]`.
    #[inline]
    pub fn is_one_of<T: Into<Self>, const N: usize>(&self, options: [T; N]) -> Truth {
        self.is_among(&options.map(Into::into))
    }

    pub fn is_among(&self, options: &[Self]) -> Truth {
        Truth::any(options.iter().map(|option| self.equality(option, true)))
    }

    /// `VALUE_IN(self, element)`.
    pub fn value_in(&self, element: impl Into<Self>) -> Truth {
        self.search(&element.into(), false)
    }

    fn search(&self, wanted: &Self, by_identity: bool) -> Truth {
        match self.element_count() {
            Some(count) if wanted.exists() && spend(count / 4) => {
                Truth::any(self.elements().map(|element| wanted.equality(&element, by_identity)))
            }
            _ => Truth::UNKNOWN,
        }
    }

    /// `VALUE_UNIQUE`.
    pub fn value_unique(&self) -> Truth {
        let Some(count) = self.element_count() else { return Truth::UNKNOWN };
        let elements: Vec<_> = self.elements().collect();
        let is_simple = |e: &Self| e.as_number().is_some() || e.as_str().or(e.as_item()).is_some();
        if elements.iter().all(is_simple) {
            return self.clone().into_bag().into_set().size().equals(Integer::count(Some(count)));
        }
        let pairs = (1..count).flat_map(|a| (0..a).map(move |b| (a, b))).take_while(|_| spend(1));
        !Truth::any(pairs.map(|(a, b)| elements[a].equality(&elements[b], false)))
    }

    /// `+`, with an aggregate on at least one side.
    pub(super) fn union(mut self, mut other: Self) -> Self {
        let (left, right) = (self.aggregate_kind(), other.aggregate_kind());
        if !has_room(self.elements().len() + other.elements().len())
            || !spend(other.elements().len())
        {
            return Self::UNSET;
        }
        match (left, right) {
            (None, Some(kind)) if kind.is_unordered() => return other.union(self),
            (None, _) => {
                if let Some(list) = other.computed_mut() {
                    list.insert(0, self);
                }
                return other;
            }
            (Some(AggregateKind::Any), Some(kind)) => self = self.into_kind(kind),
            _ => {}
        }
        if !self.add_references(&other)
            && let Some(sum) = self.computed_mut()
        {
            match right {
                Some(_) => other.elements().for_each(|element| sum.add(element)),
                None => sum.add(other),
            }
        }
        self
    }

    /// `-`, with an aggregate of this kind on the left.
    pub(super) fn difference(&self, kind: AggregateKind, other: &Self) -> Self {
        let mut rest = Multiset::of(self);
        match other.aggregate_kind() {
            Some(_) => other.elements().for_each(|element| _ = rest.take(&element)),
            None => _ = rest.take(other),
        }
        Computed::of(kind, rest.into_rest()).into()
    }

    /// `*`, if both are aggregates.
    pub(super) fn intersection(&self, other: &Self) -> Option<Self> {
        let kinds = [self.aggregate_kind()?, other.aggregate_kind()?];
        if kinds.contains(&AggregateKind::Set)
            && let Some(common) = self.common_references(other)
        {
            return Some(common);
        }
        let mut common = Computed::new(match kinds.contains(&AggregateKind::Set) {
            true => AggregateKind::Set,
            false => AggregateKind::Bag,
        });
        let mut theirs = None;
        spend(self.elements().len());
        for element in self.elements() {
            // In a bag it counts how often the other has it.
            let is_known = other.has(&element).filter(|_| common.kind == AggregateKind::Set);
            if is_known
                .unwrap_or_else(|| theirs.get_or_insert_with(|| Multiset::of(other)).take(&element))
            {
                common.add(element);
            }
        }
        Some(common.into())
    }

    /// `<=`, if both are aggregates.
    pub(super) fn is_subset(&self, other: &Self) -> Option<bool> {
        self.aggregate_kind().and(other.aggregate_kind())?;
        if let Data::Computed(theirs) = &other.data
            && theirs.positions.is_some()
        {
            let has_all = self.elements().all(|element| theirs.contains(&element).is_true());
            // What has repeats needs as many in the other.
            if !has_all || matches!(&self.data, Data::Computed(it) if it.kind == AggregateKind::Set)
            {
                return Some(has_all);
            }
        }
        let mut theirs = Multiset::of(other);
        Some(self.elements().all(|element| theirs.take(&element)))
    }
}
