//! What closures run on, and the forms that they have.

use expressgen_runtime::Value;

/// The variables of one call. Numbers and logicals are kept as values too.
pub(super) struct Frame<'f, 'm> {
    pub variables: &'f mut [Value<'m>],
    pub result: Value<'m>,
}

impl<'m> Frame<'_, 'm> {
    /// Runs `work` on so many unset variables, which for most functions lie on the stack. Gives
    /// the result that it has set.
    #[inline]
    pub fn with(size: usize, work: impl FnOnce(&mut Frame<'_, 'm>)) -> Value<'m> {
        let (mut few, mut some, mut many);
        let variables: &mut [Value<'m>] = if size <= 4 {
            few = [const { Value::UNSET }; 4];
            &mut few
        } else if size <= 8 {
            some = [const { Value::UNSET }; 8];
            &mut some
        } else {
            many = vec![Value::UNSET; size];
            &mut many
        };
        let mut frame = Frame { variables, result: Value::UNSET };
        work(&mut frame);
        frame.result
    }

    #[inline]
    pub fn take(&mut self, place: usize) -> Value<'m> {
        std::mem::replace(&mut self.variables[place], Value::UNSET)
    }

    /// Nothing is lent outside a formula, so the result, which is not set yet, stands in.
    #[inline]
    pub fn env(&self) -> Env<'_, 'm> {
        Env { kept: self.variables, lent: &self.result, outer: None }
    }
}

/// What a term can read. Lent values form a chain on the stack, so a rule allocates nothing.
pub(super) struct Env<'e, 'm> {
    kept: &'e [Value<'m>],
    lent: &'e Value<'m>,
    outer: Option<&'e Env<'e, 'm>>,
}

impl<'e, 'm> Env<'e, 'm> {
    #[inline]
    pub fn about(this: &'e Value<'m>) -> Self {
        Self { kept: &[], lent: this, outer: None }
    }

    #[inline]
    pub fn lend(&'e self, value: &'e Value<'m>) -> Self {
        Self { kept: self.kept, lent: value, outer: Some(self) }
    }

    #[inline]
    fn lent(&self, distance: usize) -> &'e Value<'m> {
        (0..distance).fold(self, |env, _| env.outer.unwrap_or(env)).lent
    }
}

/// A term that gives a number or a logical.
pub(super) type Scalar<T> = Box<dyn Fn(&Env<'_, '_>) -> T + Send + Sync>;

pub(super) fn scalar<T>(term: impl Fn(&Env<'_, '_>) -> T + Send + Sync + 'static) -> Scalar<T> {
    Box::new(term)
}

type Computed = Box<dyn for<'m> Fn(&Env<'_, 'm>) -> Value<'m> + Send + Sync>;

/// A term that gives a value. A variable can be borrowed where it is.
pub(super) enum Operand {
    /// A place in the frame.
    Kept(usize),
    /// How many values were lent after it.
    Lent(usize),
    Computed(Computed),
}

pub(super) fn computed(
    term: impl for<'m> Fn(&Env<'_, 'm>) -> Value<'m> + Send + Sync + 'static,
) -> Operand {
    Operand::Computed(Box::new(term))
}

impl Operand {
    #[inline]
    pub fn get<'m>(&self, env: &Env<'_, 'm>) -> Value<'m> {
        match self {
            Self::Kept(place) => env.kept[*place].clone(),
            Self::Lent(distance) => env.lent(*distance).clone(),
            Self::Computed(term) => term(env),
        }
    }

    #[inline]
    pub fn with<'m, R>(&self, env: &Env<'_, 'm>, read: impl FnOnce(&Value<'m>) -> R) -> R {
        let computed;
        read(match self {
            Self::Kept(place) => &env.kept[*place],
            Self::Lent(distance) => env.lent(*distance),
            Self::Computed(term) => {
                computed = term(env);
                &computed
            }
        })
    }

    /// A term that reads this one.
    pub fn test<T>(self, read: impl Fn(&Value<'_>) -> T + Send + Sync + 'static) -> Scalar<T> {
        scalar(move |env| self.with(env, &read))
    }

    /// A term that makes another value from this one.
    pub fn then(
        self,
        read: impl for<'m> Fn(&Value<'m>) -> Value<'m> + Send + Sync + 'static,
    ) -> Self {
        computed(move |env| self.with(env, &read))
    }
}
