//! The results, each held against its target.

use std::fmt;

/// A measured value with its unit.
#[derive(Clone, Copy)]
pub struct Figure(pub f64, pub &'static str);

impl Figure {
    pub fn seconds(seconds: f64) -> Self {
        Self(seconds, "s")
    }

    pub fn megabytes(bytes: u64) -> Self {
        Self(bytes as f64 / 1e6, "MB")
    }
}

impl fmt::Display for Figure {
    /// Three significant digits.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimals = (2.0 - self.0.log10().floor()).clamp(0.0, 4.0) as usize;
        write!(f, "{:.decimals$} {}", self.0, self.1)
    }
}

/// How our figure should stand to the other one.
#[derive(Clone, Copy)]
pub enum Target {
    /// Ours is at least so many times the other.
    TimesMore(f64),
    /// The other is at least so many times ours.
    TimesLess(f64),
    /// Ours is at most so many times the other.
    AtMost(f64),
}

#[derive(Default)]
pub struct Table(Vec<String>);

impl Table {
    pub fn compare(&mut self, work: &str, ours: Figure, other: (&str, Figure), target: Target) {
        let (name, theirs) = other;
        let (share, saving) = (ours.0 / theirs.0, theirs.0 / ours.0);
        let (ratio, target, is_met) = match target {
            Target::TimesMore(n) => (Figure(share, "times"), format!("at least {n}"), share >= n),
            Target::AtMost(n) => (Figure(share, "times"), format!("at most {n}"), share <= n),
            Target::TimesLess(n) => {
                (Figure(saving, "times less"), format!("at least {n}"), saving >= n)
            }
        };
        self.add(format!("{work} | {ours} | {name}: {theirs} | {ratio} | {target}"), is_met);
    }

    /// For a figure that has a limit and no peer.
    pub fn limit(&mut self, work: &str, ours: Figure, most: f64) {
        let (ratio, limit) = (Figure(ours.0 / most, "of the limit"), Figure(most, ours.1));
        self.add(format!("{work} | {ours} | | {ratio} | at most {limit}"), ours.0 <= most);
    }

    pub fn same(&mut self, work: &str, other: &str, is_same: bool) {
        let ours = if is_same { "identical" } else { "different" };
        self.add(format!("{work} | {ours} | {other} | | identical"), is_same);
    }

    fn add(&mut self, cells: String, is_met: bool) {
        let row = format!("| {cells} | {} |", if is_met { "met" } else { "**missed**" });
        // The whole run is long, so each row is also shown as progress.
        eprintln!("{row}");
        self.0.push(row);
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "\n| Work | expressgen | Against | Ratio | Target | Result |")?;
        writeln!(f, "|---|---|---|---|---|---|")?;
        self.0.iter().try_for_each(|row| writeln!(f, "{row}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_target_is_judged_in_its_own_direction() {
        let mut table = Table::default();
        let (ours, peer) = (Figure::seconds(0.05), ("peer", Figure::seconds(0.75)));
        table.compare("a", ours, peer, Target::TimesLess(20.0));
        table.compare("b", ours, peer, Target::AtMost(0.5));
        table.compare("c", ours, peer, Target::TimesMore(4.0));
        table.limit("d", Figure::megabytes(1_500_000_000), 2000.0);
        let expected = [
            "| a | 0.0500 s | peer: 0.750 s | 15.0 times less | at least 20 | **missed** |",
            "| b | 0.0500 s | peer: 0.750 s | 0.0667 times | at most 0.5 | met |",
            "| c | 0.0500 s | peer: 0.750 s | 0.0667 times | at least 4 | **missed** |",
            "| d | 1500 MB | | 0.750 of the limit | at most 2000 MB | met |",
        ];
        assert_eq!(table.0, expected);
    }
}
