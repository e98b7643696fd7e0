//! Integers and reals.

use super::{Lexer, scan};
use crate::Number;
use crate::report::Irregularity;

/// The powers of ten that a float holds exactly.
const EXACT_POWERS: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];
const WHOLE_POWERS: [u64; 9] =
    [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
/// So many digits cannot overflow a `u64`.
const SAFE_DIGITS: usize = 19;

/// The value and length of a real such as `-12.5`, which has no exponent and so few digits that one
/// division rounds it correctly. `None` for any other text.
#[inline(always)]
fn plain_real(text: &[u8; 40]) -> Option<(f64, usize)> {
    // No position is above 31, and saying so saves the checks of bounds.
    let digits_at = |at: usize| Some(scan::leading_digits(*text[at % 32..].first_chunk()?));
    let is_negative = text[0] == b'-';
    let (mut mantissa, whole_digits) = digits_at(is_negative.into())?;
    let point = usize::from(is_negative) + whole_digits;
    if whole_digits == 0 || text[point % 32] != b'.' {
        return None;
    }
    let mut end = point + 1;
    for _ in 0..2 {
        if text[end % 32].is_ascii_digit() {
            let (digits, count) = digits_at(end)?;
            mantissa = mantissa.wrapping_mul(WHOLE_POWERS[count.min(8)]).wrapping_add(digits);
            end += count;
        }
    }
    let decimals = end - point - 1;
    let is_exact = whole_digits + decimals <= SAFE_DIGITS && mantissa < 1 << 53;
    if !is_exact || matches!(text[end % 32], b'0'..=b'9' | b'E' | b'e') {
        return None;
    }
    let size = mantissa as i64 as f64 / EXACT_POWERS.get(decimals)?;
    Some((if is_negative { -size } else { size }, end))
}

impl Lexer<'_> {
    /// Appends a run of digits to `value`, wrapping around, and gives their number.
    #[inline(always)]
    fn digits(&mut self, value: &mut u64) -> usize {
        let start = self.at;
        loop {
            let word = self.rest().first_chunk().copied().unwrap_or_else(|| self.last_word());
            let (digits, count) = scan::leading_digits(word);
            *value = value.wrapping_mul(WHOLE_POWERS[count]).wrapping_add(digits);
            self.at += count;
            if count < word.len() {
                return self.at - start;
            }
        }
    }

    #[cold]
    fn last_word(&self) -> [u8; 8] {
        std::array::from_fn(|offset| self.byte(self.at + offset))
    }

    #[cold]
    fn parse_from<T: std::str::FromStr>(&self, start: usize) -> Option<T> {
        self.text_in(start..self.at)?.parse().ok()
    }

    #[inline]
    pub(crate) fn unsigned(&mut self) -> Option<u64> {
        match self.rest().first_chunk().map(|&word| scan::leading_digits(word)) {
            Some((value, count @ 1..8)) => {
                self.at += count;
                Some(value)
            }
            _ => self.long_unsigned(),
        }
    }

    #[inline(never)]
    fn long_unsigned(&mut self) -> Option<u64> {
        let (start, mut value) = (self.at, 0);
        match self.digits(&mut value) {
            1..=SAFE_DIGITS => Some(value),
            _ => self.parse_from(start),
        }
    }

    #[inline]
    fn sign(&mut self) -> bool {
        let sign = self.byte(self.at);
        self.at += usize::from(sign == b'-' || sign == b'+');
        sign == b'-'
    }

    /// A finite number, which is an integer if it has neither a point nor an exponent.
    #[inline(always)]
    fn numeral(&mut self) -> Option<Number> {
        let (start, position) = (self.at, self.position());
        let (is_negative, mut mantissa) = (self.sign(), 0);
        let whole_digits = self.digits(&mut mantissa);
        let has_point = self.byte(self.at) == b'.';
        self.at += usize::from(has_point);
        let decimals = if has_point { self.digits(&mut mantissa) } else { 0 };
        let marker = self.byte(self.at);
        let has_exponent = marker.eq_ignore_ascii_case(&b'E');
        if whole_digits + decimals == 0 {
            return None;
        }

        if !has_point && !has_exponent {
            if is_negative && mantissa == 0 {
                self.irregular(position, Irregularity::MinusZero);
            }
            return match whole_digits {
                ..SAFE_DIGITS if is_negative => Some(Number::Integer(-(mantissa as i64))),
                ..SAFE_DIGITS => Some(Number::Integer(mantissa as i64)),
                _ => self.parse_from(start).map(Number::Integer),
            };
        }

        let mut exponent = -(decimals as i64);
        if has_exponent {
            self.at += 1;
            let is_negative = self.sign();
            let stated = self.unsigned()?.min(1 << 32) as i64;
            exponent += if is_negative { -stated } else { stated };
        }
        if !has_point || whole_digits == 0 || marker == b'e' {
            self.irregular(position, Irregularity::IrregularReal);
        }
        // With an exact mantissa and an exact power, one operation rounds correctly.
        let is_exact = whole_digits + decimals <= SAFE_DIGITS && mantissa < 1 << 53;
        let value = match EXACT_POWERS.get(exponent.unsigned_abs() as usize).filter(|_| is_exact) {
            Some(power) => {
                let size =
                    if exponent < 0 { mantissa as f64 / power } else { mantissa as f64 * power };
                if is_negative { -size } else { size }
            }
            None => self.parse_from(start).filter(|value: &f64| value.is_finite())?,
        };
        Some(Number::Real(value))
    }

    pub(super) fn any_number(&mut self) -> Option<Number> {
        self.peek();
        self.numeral()
    }

    pub(crate) fn integer(&mut self) -> Option<i64> {
        match self.any_number()? {
            Number::Integer(value) => Some(value),
            Number::Real(_) => None,
        }
    }

    pub(crate) fn real(&mut self) -> Option<f64> {
        match self.rest().first_chunk().and_then(plain_real) {
            Some((value, length)) => {
                self.at += length;
                Some(value)
            }
            None => self.any_real(),
        }
    }

    #[inline(never)]
    fn any_real(&mut self) -> Option<f64> {
        self.number().map(f64::from)
    }

    /// A `REAL` or a `NUMBER`, both of which are written with a point.
    #[inline(always)]
    pub(crate) fn number(&mut self) -> Option<Number> {
        self.peek();
        let position = self.position();
        let number = self.numeral()?;
        if matches!(number, Number::Integer(_)) {
            self.irregular(position, Irregularity::IntegerForReal);
        }
        Some(number)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reals_of_every_length_are_read_as_rust_reads_them() {
        for digits in ["9007199254740993123456", "0000000100000000700003", "4999999999999999999999"]
        {
            for (whole, decimals) in (1..22).flat_map(|it| (0..22).map(move |other| (it, other))) {
                for (sign, exponent) in [("", ""), ("-", ""), ("+", ""), ("-", "E-3")] {
                    let real =
                        format!("{sign}{}.{}{exponent}", &digits[..whole], &digits[..decimals]);
                    let text = format!("{real},{:40}", "1.");
                    let mut lexer = Lexer::new(text.as_bytes(), None);
                    let read = (lexer.real().map(f64::to_bits), lexer.at);
                    assert_eq!(read, (real.parse().ok().map(f64::to_bits), real.len()), "{real}");
                }
            }
        }
    }
}
