//! The logic that descriptions hold: Rust functions in bindings, closures in a loaded schema.

use super::{Integer, Truth, enter, slip};
use crate::schema::opaque::{Above, Callable, Closure, Logic, leak};
use crate::schema::{Attribute, Bound, Origin, Rule, Type};
use crate::store::Value;

pub(super) type Derivation =
    Callable<for<'m> fn(&Value<'m>) -> Value<'m>, dyn for<'m> Fn(&Value<'m>) -> Value<'m> + Sync>;

impl Logic for Above {
    type Derivation = Derivation;
    type Condition = Callable<fn(&Value<'_>) -> Truth, dyn Fn(&Value<'_>) -> Truth + Sync>;
    type ComputedBound = fn(&Value<'_>) -> Integer;
    type LoadedBound = &'static Closure<dyn Fn(&Value<'_>) -> Integer + Sync>;
}

#[doc(hidden)]
impl Attribute {
    pub const fn derived(
        name: &'static str,
        ty: Type,
        derive: for<'m> fn(&Value<'m>) -> Value<'m>,
    ) -> Self {
        Self { origin: Origin::Derived(Callable::Compiled(derive)), ..Self::required(name, ty) }
    }

    pub fn loaded(
        name: &'static str,
        ty: Type,
        derive: impl for<'m> Fn(&Value<'m>) -> Value<'m> + Sync + 'static,
    ) -> Self {
        let origin = Origin::Derived(Callable::Loaded(leak(Box::new(derive) as _)));
        Self { origin, ..Self::required(name, ty) }
    }

    /// An inverse attribute whose referring entity a subset leaves out.
    pub const fn left_out(name: &'static str) -> Self {
        Self::derived(name, Type::Generic, |_| {
            slip("it reads an inverse attribute that the bindings leave out")
        })
        .conforming()
    }
}

impl Derivation {
    #[inline]
    pub(super) fn of<'m>(&self, owner: &Value<'m>) -> Value<'m> {
        let Some(_frame) = enter() else { return Value::UNSET };
        match self {
            Self::Compiled(derive) => derive(owner),
            Self::Loaded(derive) => derive.0(owner),
        }
    }
}

#[doc(hidden)]
impl Rule {
    pub const fn new(
        label: &'static str,
        check: fn(&Value<'_>) -> Truth,
        text: &'static str,
    ) -> Self {
        Self { label, text, check: Callable::Compiled(check), settled_by: &[] }
    }

    pub fn loaded(
        label: &'static str,
        check: impl Fn(&Value<'_>) -> Truth + Sync + 'static,
        text: &'static str,
    ) -> Self {
        Self { label, text, check: Callable::Loaded(leak(Box::new(check) as _)), settled_by: &[] }
    }

    #[inline]
    pub(crate) fn holds_for(&self, subject: &Value<'_>) -> Truth {
        match self.check {
            Callable::Compiled(check) => check(subject),
            Callable::Loaded(check) => check.0(subject),
        }
    }
}

impl Bound {
    #[doc(hidden)]
    pub fn loaded(compute: impl Fn(&Value<'_>) -> Integer + Sync + 'static) -> Self {
        Self::Loaded(leak(Box::new(compute) as _))
    }

    /// Its value for the instance that holds what it bounds.
    #[inline]
    pub(crate) fn of(self, owner: &Value<'_>) -> Option<i64> {
        // A bound may read the very attribute that it bounds.
        match self {
            Self::Open => None,
            Self::Fixed(bound) => Some(bound),
            Self::Computed(compute) => enter().and_then(|_frame| compute(owner).get()),
            Self::Loaded(compute) => enter().and_then(|_frame| compute.0(owner).get()),
        }
    }
}
