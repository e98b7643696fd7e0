//! Counts the outcomes of a check, allowing for known differences.

use std::fmt;

use anyhow::Context;
use serde::Deserialize;

use crate::files;

const KNOWN_DIFFERENCES: &str = "xtask/known-differences.json";

/// A case in which the corpus is wrong.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct KnownDifference {
    /// The check, the case and the difference, as a failure prints them. Any other difference in
    /// the same case is still a failure.
    check: String,
    case: String,
    difference: String,
    /// Why the corpus is wrong, and not the command.
    reason: String,
}

pub fn known_differences() -> anyhow::Result<Vec<KnownDifference>> {
    let bytes = files::read(&crate::root().join(KNOWN_DIFFERENCES))?;
    serde_json::from_slice(&bytes).context(KNOWN_DIFFERENCES)
}

/// Of one case.
pub struct Outcome {
    pub verdict: anyhow::Result<()>,
    /// The number of violations that the corpus lists.
    pub expected: usize,
    /// How many of them were reported.
    pub matched: usize,
}

impl From<anyhow::Result<()>> for Outcome {
    fn from(verdict: anyhow::Result<()>) -> Self {
        Self { verdict, expected: 0, matched: 0 }
    }
}

#[derive(Default)]
pub struct Tally {
    check: String,
    passed: usize,
    known: usize,
    failed: usize,
    expected: usize,
    matched: usize,
}

impl Tally {
    pub const HEADING: &str = "| Check | Passed | Known differences | Failed | Violations matched |\n|---|---|---|---|---|";

    /// Prints each case that does not simply pass.
    pub fn of(check: String, outcomes: Vec<(String, Outcome)>, known: &[KnownDifference]) -> Self {
        let mut tally = Self::default();
        for (case, outcome) in outcomes {
            tally.expected += outcome.expected;
            tally.matched += outcome.matched;
            let listed = known.iter().find(|known| known.check == check && known.case == case);
            match (outcome.verdict.map_err(|error| format!("{error:#}")), listed) {
                (Ok(()), None) => tally.passed += 1,
                (Err(difference), Some(listed)) if listed.difference == difference => {
                    tally.known += 1;
                    println!("known: {check}: {case}: {}", listed.reason);
                }
                (verdict, _) => {
                    tally.failed += 1;
                    let stale = || format!("it passes, so remove it from {KNOWN_DIFFERENCES}");
                    println!("failed: {check}: {case}: {}", verdict.err().unwrap_or_else(stale));
                }
            }
        }
        Self { check, ..tally }
    }

    pub fn cases(&self) -> usize {
        self.passed + self.known + self.failed
    }

    pub fn failed(&self) -> usize {
        self.failed
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { check, passed, known, failed, expected, matched } = self;
        let violations =
            if *expected > 0 { format!("{matched} of {expected} ") } else { "".into() };
        write!(f, "| {check} | {passed} | {known} | {failed} | {violations}|")
    }
}

#[cfg(test)]
mod tests {
    use anyhow::anyhow;

    use super::*;

    #[test]
    fn a_known_difference_excuses_only_itself_and_must_still_occur() {
        let known = r#"[{ "check": "models", "case": "a", "difference": "x", "reason": "why" }]"#;
        let known: Vec<_> = serde_json::from_str(known).unwrap();
        let counts = |check: &str, verdict: anyhow::Result<()>| {
            let tally = Tally::of(check.into(), vec![("a".into(), verdict.into())], &known);
            (tally.passed, tally.known, tally.failed)
        };
        assert_eq!(counts("models", Err(anyhow!("x"))), (0, 1, 0));
        assert_eq!(counts("models", Err(anyhow!("y"))), (0, 0, 1));
        assert_eq!(counts("models", Ok(())), (0, 0, 1));
        assert_eq!(counts("site", Err(anyhow!("x"))), (0, 0, 1));
        assert_eq!(counts("site", Ok(())), (1, 0, 0));
    }

    #[test]
    fn the_committed_list_gives_reasons() {
        assert!(known_differences().unwrap().iter().all(|known| !known.reason.is_empty()));
    }
}
