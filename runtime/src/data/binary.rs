//! `BINARY`.

use std::cmp::Ordering;
use std::fmt::{self, Write};

use smallvec::SmallVec;

/// A `BINARY`: a sequence of bits, of any length.
///
/// It displays as Part 21 writes it: the number of padding bits, then hexadecimal digits.
///
/// ```
/// let bits: expressgen_runtime::Binary = [true, false, true].into_iter().collect();
/// assert_eq!((bits.len(), bits.to_string()), (3, "15".to_owned()));
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Binary {
    bytes: SmallVec<[u8; 16]>,
    len: usize,
}

impl Binary {
    /// The number of bits.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no bits.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The bits, first to last.
    pub fn bits(&self) -> impl ExactSizeIterator<Item = bool> + '_ {
        (0..self.len).map(|at| self.bytes[at / 8] & (0x80 >> (at % 8)) != 0)
    }

    /// The bits packed from the high end of each byte, the last byte filled up with zeros.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Reads what [`Display`](fmt::Display) writes.
    pub(crate) fn from_hex(digits: &[u8]) -> Option<Self> {
        let (&padding @ b'0'..=b'3', digits) = digits.split_first()? else { return None };
        let padding = usize::from(padding - b'0');
        if !digits.iter().all(u8::is_ascii_hexdigit) || (digits.is_empty() && padding > 0) {
            return None;
        }
        let nibbles = digits.iter().filter_map(|&digit| char::from(digit).to_digit(16));
        let bits = nibbles.flat_map(|nibble| [8, 4, 2, 1].map(|bit| nibble & bit != 0));
        Some(bits.skip(padding).collect())
    }
}

impl From<&[u8]> for Binary {
    fn from(bytes: &[u8]) -> Self {
        Self { bytes: bytes.into(), len: bytes.len() * 8 }
    }
}

impl FromIterator<bool> for Binary {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        let mut binary = Self::default();
        for bit in bits {
            if binary.len.is_multiple_of(8) {
                binary.bytes.push(0);
            }
            binary.bytes[binary.len / 8] |= u8::from(bit) << (7 - binary.len % 8);
            binary.len += 1;
        }
        binary
    }
}

impl Ord for Binary {
    fn cmp(&self, other: &Self) -> Ordering {
        self.bits().cmp(other.bits())
    }
}

impl PartialOrd for Binary {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Binary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let padding = (4 - self.len % 4) % 4;
        write!(f, "{padding}")?;
        let mut nibble = 0;
        for (position, bit) in (padding..).zip(self.bits()) {
            nibble = nibble << 1 | usize::from(bit);
            if position % 4 == 3 {
                f.write_char(char::from(b"0123456789ABCDEF"[std::mem::take(&mut nibble)]))?;
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Binary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{self}\"")
    }
}
