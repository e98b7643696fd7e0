//! The Rust variables in reach while one function is printed.

use expressgen_schema::lower::ir::{Repr, Role, Slot, Term, Variable};

use super::{Code, Form};
use crate::names::{Namespace, private_name};
use crate::syntax::Syntax;
use crate::unit::Unit;

pub(super) struct Scope<'u, 'a> {
    pub unit: &'u Unit<'a>,
    pub variables: &'u [Variable],
    /// By slot, for the variables that are bound.
    idents: Vec<Option<String>>,
    names: Namespace<'u>,
    /// The statics in which the function remembers results.
    memos: Vec<String>,
    /// The paths that a `let` stands for, each with its variable.
    pub paths: Vec<(Term, String)>,
}

impl<'u, 'a> Scope<'u, 'a> {
    pub fn new(unit: &'u Unit<'a>, variables: &'u [Variable]) -> Self {
        let names = Namespace::inside(&unit.names.callables, &["this", "run"]);
        Self {
            unit,
            variables,
            idents: vec![None; variables.len()],
            names,
            memos: Vec::new(),
            paths: Vec::new(),
        }
    }

    pub fn claim(&mut self, name: &str) -> String {
        self.names.claim(name.to_owned())
    }

    pub fn release(&mut self, name: &str) {
        self.names.release(name);
    }

    /// A new static for results to be remembered in.
    pub fn memo(&mut self) -> String {
        let name = self.claim("MEMO");
        self.memos.push(name.clone());
        name
    }

    /// A function's body, after the statics that it needs.
    pub fn finish(self, body: Vec<Syntax>) -> Vec<Syntax> {
        let declare = |memo| format!("static {memo}: rt::Memo = rt::Memo::new();").into();
        self.memos.iter().map(declare).chain(body).collect()
    }

    pub fn bind(&mut self, slot: Slot) -> String {
        let name = self.names.claim(private_name(&self.variables[slot.0].name));
        self.idents[slot.0].insert(name).clone()
    }

    /// Binds a closure's parameters or a loop's counter for as long as `inside` runs.
    pub fn with_variables<T>(
        &mut self,
        slots: &[Slot],
        inside: impl FnOnce(&mut Self) -> T,
    ) -> (String, T) {
        let names: Vec<_> = slots.iter().map(|&slot| self.bind(slot)).collect();
        let result = inside(self);
        names.iter().for_each(|name| self.release(name));
        (names.join(", "), result)
    }

    pub fn name(&self, slot: Slot) -> &str {
        self.idents[slot.0].as_deref().unwrap_or_default()
    }

    pub fn variable(&self, slot: Slot) -> Code {
        let (variable, name) = (&self.variables[slot.0], self.name(slot));
        let form = match (variable.repr, variable.role) {
            (Repr::Value, Role::Parameter) if !variable.is_changed => Form::Borrowed,
            (Repr::Value, Role::Lent) => Form::Borrowed,
            (Repr::Value, Role::Parameter | Role::VarParameter | Role::Local) => Form::Place,
            (repr, _) => repr.into(),
        };
        let code = Code::new(name, form);
        if variable.role == Role::VarParameter { code.prefix("*", form) } else { code }
    }

    /// A variable as the left side of an assignment.
    pub fn place(&self, slot: Slot) -> String {
        let is_borrowed = self.variables[slot.0].role == Role::VarParameter;
        [if is_borrowed { "*" } else { "" }, self.name(slot)].concat()
    }

    /// A variable as the argument for a `VAR` parameter.
    pub fn lent_for_change(&self, slot: Slot) -> String {
        let is_borrowed = self.variables[slot.0].role == Role::VarParameter;
        [if is_borrowed { "" } else { "&mut " }, self.name(slot)].concat()
    }

    /// The Rust parameter, and the statement that copies it if the function changes it.
    pub fn parameter(&mut self, slot: Slot, lifetime: &str) -> (Syntax, Option<Syntax>) {
        let (variable, name) = (&self.variables[slot.0], self.bind(slot));
        let ty = Form::from(variable.repr).rust_type(lifetime);
        let (parameter, is_copied) = match (variable.repr, variable.is_changed) {
            _ if variable.role == Role::VarParameter => (format!("{name}: &mut {ty}"), false),
            (Repr::Value, is_changed) => (format!("{name}: &{ty}"), is_changed),
            (_, true) => (format!("mut {name}: {ty}"), false),
            (_, false) => (format!("{name}: {ty}"), false),
        };
        (parameter.into(), is_copied.then(|| format!("let mut {name} = {name}.clone();").into()))
    }
}
