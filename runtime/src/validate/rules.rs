//! Rules by name: which are left out, and what each costs.

use std::ops::AddAssign;
use std::time::{Duration, Instant};

use foldhash::{HashMap, HashSet};

use super::derived;
use crate::schema::{Rule, Schema};

/// The address of a rule's description.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct RuleKey(usize);

impl RuleKey {
    #[inline]
    pub fn of<T>(rule: &T) -> Self {
        Self(std::ptr::from_ref(rule).addr())
    }

    pub fn address(self) -> usize {
        self.0
    }
}

impl Schema {
    /// The name that findings give each rule: `Declaration.Label` for `WHERE` and `UNIQUE` rules,
    /// `Entity.Attribute` for the check of a derived value, and its own for a global rule.
    pub fn rule_names(&self) -> impl Iterator<Item = String> + use<> {
        self.keyed_rules().map(|(_, name)| name)
    }

    pub(super) fn keyed_rules(&self) -> impl Iterator<Item = (RuleKey, String)> + use<> {
        let where_rules = |owner: &'static str, rules: &'static [Rule]| {
            rules.iter().map(move |rule| (RuleKey::of(rule), format!("{owner}.{}", rule.label)))
        };
        let of_entities = self.entities().flat_map(move |entity| {
            let unique = entity.unique_rules.iter();
            (unique.map(|rule| (RuleKey::of(rule), format!("{}.{}", entity.name, rule.label))))
                .chain(where_rules(entity.name, entity.rules))
                .chain(
                    derived::checked(entity)
                        .map(|it| (RuleKey::of(it), format!("{}.{}", entity.name, it.name))),
                )
        });
        let of_types = self.defined_types().flat_map(move |ty| where_rules(ty.name, ty.rules));
        let global = self.rules.iter().map(|rule| (RuleKey::of(rule), rule.name.to_owned()));
        of_entities.chain(of_types).chain(global)
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub time: Duration,
    pub evaluations: u64,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.time += other.time;
        self.evaluations += other.evaluations;
    }
}

/// The options that one job runs its rules under.
#[derive(Default)]
pub(super) struct Session<'v> {
    /// `None` if there are none.
    allowed: Option<&'v HashSet<RuleKey>>,
    /// `None` if rules are not timed.
    tallies: Option<HashMap<RuleKey, Tally>>,
}

impl<'v> Session<'v> {
    pub fn new(allowed: &'v HashSet<RuleKey>, is_timed: bool) -> Self {
        Self {
            allowed: (!allowed.is_empty()).then_some(allowed),
            tallies: is_timed.then(HashMap::default),
        }
    }

    /// Runs a rule, unless it is allowed.
    #[inline]
    pub fn run<R>(&mut self, rule: RuleKey, work: impl FnOnce() -> R) -> Option<R> {
        if self.allowed.is_some_and(|allowed| allowed.contains(&rule)) {
            return None;
        }
        let start = self.tallies.is_some().then(Instant::now);
        let result = work();
        if let (Some(tallies), Some(start)) = (&mut self.tallies, start) {
            *tallies.entry(rule).or_default() += Tally { time: start.elapsed(), evaluations: 1 };
        }
        Some(result)
    }

    pub fn into_tallies(self) -> HashMap<RuleKey, Tally> {
        self.tallies.unwrap_or_default()
    }
}
