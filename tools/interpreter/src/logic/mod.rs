//! Turns the rule IR into closures. Each calls the runtime operation that generated code would.

mod env;
mod function;
mod instruction;
mod number;
mod query;
mod truth;
mod value;

use std::sync::OnceLock;

use expressgen_runtime::support::{self as rt, Integer, Truth, Value};
use expressgen_schema::lower::Lowered;
use expressgen_schema::lower::ir::{Blame, Formula, GlobalRule, Requirement, Slot, Variable};
use expressgen_schema::model::{AttributeId, EntityId, Named};

use env::{Env, Frame, Operand};
use function::Function;

pub(crate) fn leak_text(text: &str) -> &'static str {
    Box::leak(text.into())
}

fn new_memo() -> &'static rt::Memo {
    Box::leak(Box::default())
}

/// A schema's functions, and what else its closures need.
pub(crate) struct Program<'a> {
    lowered: &'a Lowered,
    /// Filled before any closure can run.
    schema: &'static OnceLock<rt::Schema>,
    /// The functions and then the constants. They call each other, so each has its place first.
    functions: &'static [OnceLock<Function>],
}

impl<'a> Program<'a> {
    pub fn new(lowered: &'a Lowered, schema: &'static OnceLock<rt::Schema>) -> Self {
        let count = lowered.functions.len() + lowered.constants.len();
        let functions = Vec::from_iter((0..count).map(|_| OnceLock::new())).leak();
        let program = Self { lowered, schema, functions };
        let functions = lowered.functions.iter().map(|it| Some(program.function(it.as_ref()?)));
        let constants = lowered.constants.iter().map(|it| Some(program.constant(it.as_ref()?)));
        for (place, function) in program.functions.iter().zip(functions.chain(constants)) {
            function.map(|function| place.get_or_init(|| function));
        }
        program
    }

    // The lowering has made sure that these positions fit.
    pub fn type_id(&self, named: Named) -> rt::TypeId {
        rt::TypeId::new(self.lowered.position(named) as u16)
    }

    pub fn entity_id(&self, id: EntityId) -> rt::TypeId {
        self.type_id(Named::Entity(id))
    }

    pub fn attribute_id(&self, id: AttributeId) -> rt::AttributeId {
        rt::AttributeId::new(self.entity_id(id.entity), id.index as u16)
    }

    fn scope<'s>(&'s self, variables: &'s [Variable]) -> Scope<'s> {
        Scope { program: self, variables, kept: Vec::new(), lent: Vec::new() }
    }

    pub fn condition(&self, formula: &Formula) -> impl Fn(&Value<'_>) -> Truth + Sync + use<> {
        let condition = self.scope(&formula.variables).truth(&formula.value);
        move |this| condition(&Env::about(this))
    }

    pub fn bound(&self, formula: &Formula) -> impl Fn(&Value<'_>) -> Integer + Sync + use<> {
        let bound = self.scope(&formula.variables).integer(&formula.value);
        move |this| bound(&Env::about(this))
    }

    pub fn derivation(
        &self,
        formula: &Formula,
    ) -> impl for<'m> Fn(&Value<'m>) -> Value<'m> + Sync + use<> {
        let value = self.scope(&formula.variables).value(&formula.value);
        move |this| value.get(&Env::about(this))
    }

    pub fn global_rule(&self, rule: &GlobalRule) -> rt::GlobalRule {
        let mut scope = self.scope(&rule.variables);
        let populations = rule.populations.iter();
        let populations: Vec<_> =
            populations.map(|&(slot, id)| (scope.keep(slot), self.entity_id(id))).collect();
        let body = scope.block(&rule.body);
        let requirements: Vec<_> =
            rule.requirements.iter().map(|it| scope.requirement(it)).collect();
        let size = scope.kept.len();
        let described = rt::GlobalRule::loaded(leak_text(&rule.name), move |run| {
            Frame::with(size, |frame| {
                for &(place, entity) in &populations {
                    frame.variables[place] = run.population(entity);
                }
                body.run(frame);
                requirements.iter().for_each(|require| require(run, &frame.env()));
            });
        });
        let entities = rule.applies_to.iter().map(|&id| self.entity_id(id));
        let described = described.applying_to(Vec::from_iter(entities).leak());
        if rule.is_monotone { described.monotone() } else { described }
    }
}

/// Where the variables of one formula, function or global rule are while it runs.
struct Scope<'s> {
    program: &'s Program<'s>,
    variables: &'s [Variable],
    /// Those in its frame, in order.
    kept: Vec<Slot>,
    /// Those that the terms around the current one lend, innermost last. `SELF` is lent before all.
    lent: Vec<Slot>,
}

type Require = Box<dyn for<'m> Fn(&mut rt::GlobalRun<'m>, &Env<'_, 'm>) + Sync>;

impl Scope<'_> {
    fn requirement(&mut self, requirement: &Requirement) -> Require {
        let (label, text) = (leak_text(&requirement.label), leak_text(&requirement.text));
        match &requirement.blame {
            Blame::Nobody => {
                let condition = self.truth(&requirement.condition);
                Box::new(move |run, env| run.require(label, text, || condition(env)))
            }
            Blame::Exactly(query) => {
                let query = self.value(query);
                Box::new(move |run, env| run.require_none(label, text, || query.get(env)))
            }
            Blame::Also(culprits) => {
                let (condition, culprits) =
                    (self.truth(&requirement.condition), self.value(culprits));
                Box::new(move |run, env| {
                    run.require_blaming(label, text, || condition(env), || culprits.get(env))
                })
            }
        }
    }

    /// A variable's place in the frame.
    fn keep(&mut self, slot: Slot) -> usize {
        self.kept.iter().position(|&kept| kept == slot).unwrap_or_else(|| {
            self.kept.push(slot);
            self.kept.len() - 1
        })
    }

    /// Lends a variable to the terms that `inside` compiles.
    fn lending<T>(&mut self, slot: Slot, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.lent.push(slot);
        let compiled = inside(self);
        self.lent.pop();
        compiled
    }

    fn variable(&mut self, slot: Slot) -> Operand {
        match self.lent.iter().rev().position(|&lent| lent == slot) {
            Some(distance) => Operand::Lent(distance),
            None => Operand::Kept(self.keep(slot)),
        }
    }

    fn this(&self) -> Operand {
        Operand::Lent(self.lent.len())
    }
}
