//! Remembers the results of functions by the instances that they were given, and of constants.
//!
//! EXPRESS functions change nothing but their own variables, so a result stays right for as long as
//! the model does not change.

use std::cell::RefCell;
use std::rc::Rc;

use foldhash::HashMap;

use super::holders::Walk;
use super::recent::{self, Derived, Recent};
use super::{Integer, Real, Truth};
use crate::schema::{AggregateKind, DefinedType};
use crate::store::{
    AnyModel, Computed, Data, Ids, Reason, Value, gravest_reason, looks_back, mark_undecided,
    note_look_back, replace_reason,
};

/// Results are forgotten when they or their pages are more than this, which bounds their memory.
const MAX_RESULTS: usize = 1 << 19;

/// Stands for one function or constant, whose results are remembered under its address.
#[derive(Debug, Default)]
pub struct Memo {
    /// Values without a size may share their address.
    _occupied: bool,
}

/// A memo's address, and the ids of up to two arguments.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key(usize, [u64; 2]);

/// The representations in which a rule holds a value.
pub trait Held<'m>: Into<Value<'m>> {
    /// The inverse of `into`.
    fn from_value(value: Value<'m>) -> Self;
}

macro_rules! held {
    ($($ty:ty: $from:expr;)*) => {$(
        impl<'m> Held<'m> for $ty {
            #[inline]
            fn from_value(value: Value<'m>) -> Self {
                $from(value)
            }
        }
    )*};
}

held! {
    Value<'m>: |value| value;
    Truth: |value: Value<'_>| value.truth();
    Integer: |value: Value<'_>| value.integer();
    Real: |value: Value<'_>| value.real();
}

/// A result without the model that it borrows from.
#[derive(Clone)]
enum Kept {
    Plain(Value<'static>),
    Reference(u64),
    References(Rc<Ids>, AggregateKind, Option<&'static DefinedType>),
}

/// What the computing of a result met, and each use of it meets again.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Met {
    pub reason: Option<Reason>,
    looked_back: bool,
}

impl Met {
    #[inline]
    fn again(self) {
        self.reason.into_iter().for_each(mark_undecided);
        if self.looked_back {
            note_look_back();
        }
    }

    /// Whether the result would be the same another time. After a limit, even results that did not
    /// meet it are cut short.
    fn is_repeatable(self) -> bool {
        let is_limit = |it: &Option<Reason>| matches!(it, Some(Reason::Depth | Reason::Steps));
        ![self.reason, gravest_reason()].iter().any(is_limit)
    }
}

type Remembered<T> = (T, Met);

/// Instances are met in about the order of their ids, so neighbours share a page.
const PAGE: u64 = 32;

#[derive(Default)]
struct Results {
    /// One more than the position of each result, so that 0 is none.
    pages: HashMap<Key, Box<[u32; PAGE as usize]>>,
    kept: Vec<Remembered<Kept>>,
    recent: Recent,
    walks: Vec<Walk>,
}

thread_local! {
    /// `None` outside [`remembering`].
    static RESULTS: RefCell<Option<Results>> = const { RefCell::new(None) };
    static CONSTANTS: RefCell<HashMap<usize, Remembered<Value<'static>>>> = RefCell::default();
}

/// Lets functions remember their results while `work` runs, which must read only one model.
pub(crate) fn remembering<R>(work: impl FnOnce() -> R) -> R {
    with_results(Some(Results::default()), work)
}

/// Runs a user's code, which may read any model, without the results that were remembered.
pub(crate) fn apart<R>(work: impl FnOnce() -> R) -> R {
    with_results(None, work)
}

fn with_results<R>(results: Option<Results>, work: impl FnOnce() -> R) -> R {
    struct Restore(Option<Results>);

    impl Drop for Restore {
        fn drop(&mut self) {
            RESULTS.set(self.0.take());
        }
    }

    let _outer = Restore(RESULTS.replace(results));
    work()
}

/// Runs `work` within the current evaluation, and gives what it alone met.
#[inline]
pub(super) fn watching<R>(work: impl FnOnce() -> R) -> Remembered<R> {
    let earlier = replace_reason(None);
    let (result, looked_back) = looks_back(work);
    let reason = replace_reason(earlier);
    reason.into_iter().for_each(mark_undecided);
    (result, Met { reason, looked_back })
}

/// What `work` finds with the walks that are remembered, unless there are none.
#[inline]
pub(super) fn with_walks<R>(work: impl FnOnce(&mut Vec<Walk>) -> Option<R>) -> Option<R> {
    RESULTS.with_borrow_mut(|all| work(&mut all.as_mut()?.walks))
}

/// A derived attribute of an instance. Integers and references are kept for a while, since rules ask
/// for the dimension of a point or the ends of an edge over and over.
#[inline]
pub(super) fn derived<'m, D>(
    derivation: &'static D,
    model: &'m AnyModel,
    id: u64,
    derive: impl FnOnce() -> Value<'m>,
) -> Value<'m> {
    let Some(entry) = model.entry_of(id) else { return derive() };
    let key = recent::Key(std::ptr::from_ref(derivation).addr(), entry);
    if let Some(known) = RESULTS.with_borrow(|all| all.as_ref()?.recent.get(key)) {
        Met { reason: None, looked_back: known.looked_back }.again();
        return known.value(model);
    }
    let (result, looked_back) = looks_back(derive);
    if let Some(derived) = Derived::new(key, &result, looked_back)
        && gravest_reason().is_none()
    {
        RESULTS.with_borrow_mut(|all| all.as_mut().map(|all| all.recent.keep(derived, model)));
    }
    result
}

impl Memo {
    /// A memo for a `static`.
    pub const fn new() -> Self {
        Self { _occupied: true }
    }

    fn address(&'static self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    /// The result of `compute`, which depends only on one or two `arguments`.
    #[inline]
    pub fn of<'m, T: Held<'m>>(
        &'static self,
        arguments: &[&Value<'m>],
        mut compute: impl FnMut() -> T,
    ) -> T {
        T::from_value(self.value_of(arguments, &mut || compute().into()))
    }

    fn value_of<'m>(
        &'static self,
        arguments: &[&Value<'m>],
        compute: &mut dyn FnMut() -> Value<'m>,
    ) -> Value<'m> {
        let Some((model, ids)) = instances(arguments) else { return compute() };
        let key = Key(self.address(), ids);
        if let Some(kept) = key.recall() {
            return kept.restore(model);
        }
        let (result, met) = watching(compute);
        Kept::of(&result).into_iter().for_each(|kept| key.keep(kept, met));
        result
    }

    /// The value of a constant. It is made once, so an instance in it is the same each time.
    pub fn constant<'m>(&'static self, compute: impl FnOnce() -> Value<'static>) -> Value<'m> {
        if let Some((value, met)) = CONSTANTS.with_borrow(|all| all.get(&self.address()).cloned()) {
            met.again();
            return value;
        }
        let (value, met) = watching(compute);
        if met.is_repeatable() {
            CONSTANTS.with_borrow_mut(|all| all.insert(self.address(), (value.clone(), met)));
        }
        value
    }
}

impl Key {
    /// Its page, and its place there.
    #[inline]
    fn place(self) -> (Self, usize) {
        let Self(memo, [first, second]) = self;
        (Self(memo, [first / PAGE, second]), (first % PAGE) as usize)
    }

    /// The result that was kept. The evaluation meets again what it met.
    #[inline]
    fn recall(self) -> Option<Kept> {
        let (page, place) = self.place();
        RESULTS.with_borrow(|all| {
            let all = all.as_ref()?;
            let (kept, met) = &all.kept[all.pages.get(&page)?[place].checked_sub(1)? as usize];
            met.again();
            Some(kept.clone())
        })
    }

    #[inline]
    fn keep(self, result: Kept, met: Met) {
        let (page, place) = self.place();
        RESULTS.with_borrow_mut(|all| {
            let Some(all) = all.as_mut().filter(|_| met.is_repeatable()) else { return };
            if all.kept.len().max(all.pages.len()) >= MAX_RESULTS {
                *all = Results::default();
            }
            if !all.kept.last().is_some_and(|last| last.0.is(&result) && last.1 == met) {
                all.kept.push((result, met));
            }
            all.pages.entry(page).or_default()[place] = all.kept.len() as u32;
        });
    }
}

/// The model and the ids of one or two arguments that are plain references.
#[inline]
fn instances<'m>(arguments: &[&Value<'m>]) -> Option<(&'m AnyModel, [u64; 2])> {
    let reference = |value: &Value<'m>| match (&value.data, value.tag) {
        (&Data::Reference(model, id), None) => Some((model, id)),
        _ => None,
    };
    let (model, first) = reference(arguments.first()?)?;
    match arguments {
        [_] => Some((model, [first, 0])),
        [_, second] => Some((model, [first, reference(second)?.1])),
        _ => None,
    }
}

impl Kept {
    fn of(value: &Value<'_>) -> Option<Self> {
        match (&value.data, value.aggregate_kind()) {
            (&Data::Reference(_, id), _) if value.tag.is_none() => Some(Self::Reference(id)),
            (Data::Computed(computed), _) if computed.declared.is_some() => None,
            (_, kind) => {
                let references = kind
                    .filter(|&kind| kind != AggregateKind::Array)
                    .and_then(|kind| Some(Self::References(value.ids()?, kind, value.tag)));
                references.or_else(|| detached(value).map(Self::Plain))
            }
        }
    }

    /// Whether both are the very same list.
    #[inline]
    fn is(&self, other: &Self) -> bool {
        matches!((self, other), (Self::References(a, kind, None), Self::References(b, other, None))
            if Rc::ptr_eq(a, b) && kind == other)
    }

    #[inline]
    fn restore(self, model: &AnyModel) -> Value<'_> {
        match self {
            Self::Plain(value) => value,
            Self::Reference(id) => Value::reference(model, id),
            Self::References(ids, kind, tag) => {
                Value { data: Data::References(ids, kind, model), tag }
            }
        }
    }
}

/// A copy of a number, a logical, or an aggregate of them that a rule built.
fn detached(value: &Value<'_>) -> Option<Value<'static>> {
    let data = match value.data {
        Data::Unset => Data::Unset,
        Data::Integer(it) => Data::Integer(it),
        Data::Real(it) => Data::Real(it),
        Data::Logical(it) => Data::Logical(it),
        Data::Computed(ref computed) => {
            let elements = computed.elements.iter().map(detached).collect::<Option<_>>()?;
            let Computed { kind, low, declared, depth, has_unset, .. } = **computed;
            let positions = None;
            Data::Computed(Rc::new(Computed {
                kind,
                low,
                declared,
                elements,
                depth,
                has_unset,
                positions,
            }))
        }
        _ => return None,
    };
    Some(Value { data, tag: value.tag })
}
