//! `LOGICAL` and `NUMBER`.

/// A `LOGICAL`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Logical {
    /// `.F.`
    False,
    /// `.U.`
    Unknown,
    /// `.T.`
    True,
}

impl Logical {
    /// The letter that Part 21 has for it.
    pub(crate) fn letter(self) -> &'static str {
        match self {
            Self::False => "F",
            Self::Unknown => "U",
            Self::True => "T",
        }
    }

    pub(crate) fn from_letter(letter: &[u8]) -> Option<Self> {
        match letter {
            b"F" => Some(Self::False),
            b"U" => Some(Self::Unknown),
            b"T" => Some(Self::True),
            _ => None,
        }
    }
}

impl From<bool> for Logical {
    fn from(value: bool) -> Self {
        if value { Self::True } else { Self::False }
    }
}

impl From<Logical> for Option<bool> {
    fn from(value: Logical) -> Self {
        (value != Logical::Unknown).then_some(value == Logical::True)
    }
}

/// A `NUMBER`, which remembers whether it is an integer.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(untagged))]
pub enum Number {
    /// An `INTEGER`.
    Integer(i64),
    /// A `REAL`.
    Real(f64),
}

impl From<i64> for Number {
    fn from(value: i64) -> Self {
        Self::Integer(value)
    }
}

impl From<f64> for Number {
    fn from(value: f64) -> Self {
        Self::Real(value)
    }
}

impl From<Number> for f64 {
    fn from(number: Number) -> Self {
        match number {
            Number::Integer(value) => value as f64,
            Number::Real(value) => value,
        }
    }
}
