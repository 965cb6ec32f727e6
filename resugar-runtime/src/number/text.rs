//! Reads and prints numbers in Racket's spelling.

use super::{Kind, Number};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use resugar_analysis::model::spelling::{Numeral, numeral};
use std::fmt;
use std::str::FromStr;

/// The longest integer that is read. It holds more than the default limit on bits.
pub(super) const INTEGER_DIGITS: usize = 2_000_000;

/// The same for a denominator. Reducing a fraction takes quadratic time.
pub(super) const DENOMINATOR_DIGITS: usize = 100_000;

/// Why a text is no [`Number`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ParseNumberError {
    /// It is not spelt like one.
    Malformed,
    /// It is a fraction such as `1/0`.
    ZeroDenominator,
    /// It has more than 2,000,000 digits, or more than 100,000 in its denominator.
    TooLong,
}

impl fmt::Display for ParseNumberError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            ParseNumberError::Malformed => "this is not a number",
            ParseNumberError::ZeroDenominator => "division by zero in a fraction",
            ParseNumberError::TooLong => "this number has too many digits",
        })
    }
}

impl std::error::Error for ParseNumberError {}

/// Reads `-12`, `1/2`, `1.5`, `.5`, `1e3`, `+inf.0`, `-inf.0` and `+nan.0`.
impl FromStr for Number {
    type Err = ParseNumberError;

    fn from_str(text: &str) -> Result<Number, ParseNumberError> {
        if let Ok(n) = text.parse::<i64>() {
            return Ok(n.into());
        }
        match numeral(text).ok_or(ParseNumberError::Malformed)? {
            Numeral::Float(float) => Ok(float.into()),
            Numeral::Exact { is_negative, above, below } => {
                let (above, below) =
                    (natural(above, INTEGER_DIGITS)?, natural(below, DENOMINATOR_DIGITS)?);
                if below.is_zero() {
                    return Err(ParseNumberError::ZeroDenominator);
                }
                let above = if is_negative { -above } else { IBig::from(above) };
                Ok(Number::of_ratio(RBig::from_parts(above, below)))
            }
        }
    }
}

fn natural(digits: &str, most: usize) -> Result<UBig, ParseNumberError> {
    if digits.len() > most {
        return Err(ParseNumberError::TooLong);
    }
    digits.parse().map_err(|_| ParseNumberError::Malformed)
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Kind::Small(n) => n.fmt(f),
            Kind::Float(bits) => f.pad(&spell(f64::from_bits(*bits))),
            Kind::Big(big) => f.pad(&big.value.to_string()),
        }
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The shortest digits that read back as `x`.
fn spell(x: f64) -> String {
    let scientific = format!("{x:e}");
    let Some((digits, Ok(exponent))) =
        scientific.split_once('e').map(|(d, e)| (d, e.parse::<i32>()))
    else {
        let sign = if x < 0.0 { '-' } else { '+' };
        return format!("{sign}{}.0", if x.is_nan() { "nan" } else { "inf" });
    };
    let padding = exponent + 1 - digits.bytes().filter(u8::is_ascii_digit).count() as i32;
    if exponent < -4 || exponent >= 14 && padding > 3 {
        format!("{digits}e{exponent:+}")
    } else if padding >= 0 {
        format!("{x}.0")
    } else {
        x.to_string()
    }
}
