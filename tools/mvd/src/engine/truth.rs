//! Three-valued logic, in which the third value remembers its cause.

use std::fmt;
use std::ops::{BitAnd, BitOr, Not};

/// Why something cannot be decided.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Doubt<'a> {
    /// The bindings lack the entity, type or attribute of this name.
    Lacks(&'a str),
    /// The view has a fault on this line.
    Fault(u32),
    NoRules,
    TooDeep,
    TooLong,
}

impl Doubt<'_> {
    pub fn is_lack(self) -> bool {
        matches!(self, Self::Lacks(_))
    }
}

impl fmt::Display for Doubt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Lacks(name) => write!(f, "it depends on {name}, which the bindings lack"),
            Self::Fault(line) => write!(f, "it depends on the fault on line {line} of the view"),
            Self::NoRules => f.write_str("its template has no rules"),
            Self::TooDeep => {
                f.write_str("the template leads too deep into the model, or in a circle")
            }
            Self::TooLong => f.write_str("there are too many combinations to try"),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Truth<'a> {
    No,
    Unsure(Doubt<'a>),
    Yes,
}

impl<'a> Truth<'a> {
    /// Stops at the first that is true.
    pub fn any(truths: impl IntoIterator<Item = Self>) -> Self {
        let mut any = Self::No;
        for truth in truths {
            any = any | truth;
            if any == Self::Yes {
                break;
            }
        }
        any
    }

    /// Stops at the first that is false.
    pub fn all(truths: impl IntoIterator<Item = Self>) -> Self {
        !Self::any(truths.into_iter().map(Not::not))
    }

    pub fn and_then(self, next: impl FnOnce() -> Self) -> Self {
        if self == Self::No { self } else { self & next() }
    }

    pub fn doubt(self) -> Option<Doubt<'a>> {
        match self {
            Self::Unsure(doubt) => Some(doubt),
            _ => None,
        }
    }
}

impl From<bool> for Truth<'_> {
    fn from(is_true: bool) -> Self {
        if is_true { Self::Yes } else { Self::No }
    }
}

impl Not for Truth<'_> {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::No => Self::Yes,
            Self::Unsure(_) => self,
            Self::Yes => Self::No,
        }
    }
}

impl BitOr for Truth<'_> {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        match (self, other) {
            (Self::No, _) | (_, Self::Yes) => other,
            _ => self,
        }
    }
}

impl BitAnd for Truth<'_> {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        !(!self | !other)
    }
}

/// What joins template rules, or the comparisons of one rule.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    And,
    Or,
    Nand,
    /// `not` means the same: none holds.
    Nor,
    /// Exactly one holds.
    Xor,
    Nxor,
}

impl Operator {
    pub fn named(word: &str) -> Option<Self> {
        Some(match &*word.to_ascii_lowercase() {
            "and" | "&" | "&&" | ";" => Self::And,
            "or" | "|" | "||" => Self::Or,
            "nand" => Self::Nand,
            "nor" | "not" => Self::Nor,
            "xor" => Self::Xor,
            "nxor" => Self::Nxor,
            _ => return None,
        })
    }

    pub fn apply<'a>(self, truths: &[Truth<'a>]) -> Truth<'a> {
        let each = truths.iter().copied();
        match self {
            Self::And => Truth::all(each),
            Self::Or => Truth::any(each),
            Self::Xor => match each.clone().filter(|&truth| truth == Truth::Yes).count() {
                2.. => Truth::No,
                count => {
                    each.filter_map(Truth::doubt).next().map_or((count == 1).into(), Truth::Unsure)
                }
            },
            Self::Nand => !Self::And.apply(truths),
            Self::Nor => !Self::Or.apply(truths),
            Self::Nxor => !Self::Xor.apply(truths),
        }
    }
}
