//! Collects the resolver's diagnostics, each once and not without end.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Unit;
use crate::diagnostic::Place;
use crate::limits::MAX_DIAGNOSTICS;
use crate::{Diagnostic, Severity};

/// A suggestion costs a comparison with every name in scope.
const MAX_SUGGESTIONS: usize = 100;

/// How many schemas the warning about absent ones names.
const MAX_LISTED: usize = 8;

pub struct Reporter {
    /// The keys of all schemas of the analysis.
    given: FxHashSet<String>,
    state: RefCell<State>,
    suggestions: Cell<usize>,
}

#[derive(Default)]
struct State {
    diagnostics: Vec<Diagnostic>,
    /// A schema is resolved anew in each long form that holds it.
    seen: FxHashSet<(usize, usize, String)>,
    /// By severity and whether they are fatal, so that no kind crowds out another.
    counts: FxHashMap<(Severity, bool), usize>,
    /// What each fragment is already known to lack.
    lacking: FxHashSet<(usize, String)>,
    absent_schemas: BTreeSet<String>,
    first_absent: Option<Place>,
}

impl Reporter {
    pub fn new(units: &[Unit<'_>]) -> Self {
        Self {
            given: units.iter().map(|it| it.ast.name.key.clone()).collect(),
            state: RefCell::default(),
            suggestions: Cell::new(0),
        }
    }

    pub fn push(&self, diagnostic: Diagnostic) {
        let (state, diagnostic) = (&mut *self.state.borrow_mut(), diagnostic.strict_for_users());
        let kind = (diagnostic.severity(), diagnostic.is_fatal());
        let count = state.counts.entry(kind).or_default();
        let place = diagnostic.place();
        let message = diagnostic.message().to_owned();
        let identity = (place.source.identity(), place.span.start, message);
        if *count > MAX_DIAGNOSTICS || !state.seen.insert(identity) {
            return;
        }
        *count += 1;
        state.diagnostics.push(if *count > MAX_DIAGNOSTICS {
            let message = format!("too many {}s: the rest are not shown", kind.0);
            Diagnostic::new(kind.0, place.clone(), message).in_rule(diagnostic.is_in_rule())
        } else {
            diagnostic
        });
    }

    /// Whether a declaration has been found wanting, so that types may be unknown by our doing.
    pub fn has_fatal_errors(&self) -> bool {
        let counts = &self.state.borrow().counts;
        counts.contains_key(&(Severity::Error, true))
    }

    /// Notes that the fragment at `place` lacks `key`, and says whether that is news.
    pub fn is_newly_lacking(&self, place: &Place, key: &str) -> bool {
        let lacking = &mut self.state.borrow_mut().lacking;
        lacking.insert((place.source.identity(), key.to_owned()))
    }

    /// Notes a string that is qualified by a schema outside the long form.
    pub fn note_foreign_schema(&self, place: Place, key: &str) {
        if !self.given.contains(key) {
            let state = &mut *self.state.borrow_mut();
            state.first_absent.get_or_insert(place);
            state.absent_schemas.insert(key.to_ascii_uppercase());
        }
    }

    /// Help that names the candidate nearest to a misspelt name, if one is near.
    pub fn suggest<'n>(
        &self,
        name: &str,
        candidates: impl IntoIterator<Item = &'n str>,
    ) -> Option<String> {
        if self.suggestions.replace(self.suggestions.get() + 1) >= MAX_SUGGESTIONS {
            return None;
        }
        let name = name.to_ascii_lowercase();
        let tolerance = (name.len() / 3).min(2);
        let (_, nearest) = candidates
            .into_iter()
            .filter(|candidate| candidate.len().abs_diff(name.len()) <= tolerance)
            .map(|it| (strsim::osa_distance(&name, &it.to_ascii_lowercase()), it))
            .filter(|(distance, _)| (1..=tolerance).contains(distance))
            .min()?;
        Some(format!("did you mean `{nearest}`?"))
    }

    pub fn finish(self) -> Vec<Diagnostic> {
        let mut state = self.state.into_inner();
        if let Some(place) = state.first_absent {
            let listed = state.absent_schemas.iter().take(MAX_LISTED);
            let mut names = listed.cloned().collect::<Vec<_>>().join(", ");
            if state.absent_schemas.len() > MAX_LISTED {
                names += &format!(" and {} more", state.absent_schemas.len() - MAX_LISTED);
            }
            let message = format!("strings name schemas that were not given: {names}");
            let help = "no type or role matches such a string".to_owned();
            let warning = Diagnostic::warning(place, message).with_help(help);
            state.diagnostics.push(warning.in_rule(true));
        }
        state.diagnostics
    }
}
