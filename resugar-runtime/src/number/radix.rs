//! Numbers in any radix, and with the prefixes of R7RS.

use super::text::{DENOMINATOR_DIGITS, INTEGER_DIGITS};
use super::{Number, ParseNumberError};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

impl Number {
    /// Reads a number in a radix from 2 to 36. The prefixes `#b`, `#o`, `#d` and `#x` choose another, and `#e` and
    /// `#i` make the number exact or not. Without one, a decimal such as `0.1` is exact if `exact_decimals` is set.
    ///
    /// ```
    /// # use resugar::Number;
    /// let read = |text| Number::from_str_radix(text, 10, false).unwrap().to_string();
    /// assert_eq!([read("#x-1f"), read("#e1.5"), read("#i#b1/10")], ["-31", "3/2", "0.5"]);
    /// ```
    ///
    /// # Errors
    /// If the text is no such number.
    pub fn from_str_radix(
        mut text: &str,
        radix: u32,
        exact_decimals: bool,
    ) -> Result<Number, ParseNumberError> {
        let (mut chosen, mut exact) = (None, None);
        while let [b'#', letter, ..] = text.as_bytes() {
            match (letter.to_ascii_lowercase(), chosen, exact) {
                (letter @ (b'e' | b'i'), _, None) => exact = Some(letter == b'e'),
                (b'b', None, _) => chosen = Some(2),
                (b'o', None, _) => chosen = Some(8),
                (b'd', None, _) => chosen = Some(10),
                (b'x', None, _) => chosen = Some(16),
                _ => return Err(ParseNumberError::Malformed),
            }
            text = &text[2..];
        }
        let number = match chosen.unwrap_or(radix) {
            10 => match text.parse::<Number>()? {
                float
                    if !float.is_exact()
                        && exact.unwrap_or(exact_decimals)
                        && !text.contains('n') =>
                {
                    decimal(text)?
                }
                number => number,
            },
            radix => text
                .parse()
                .ok()
                .filter(|_| text.ends_with(".0") && text.contains('n'))
                .map_or_else(|| fraction(text, radix), Ok)?,
        };
        match exact {
            Some(true) => number.to_exact().ok_or(ParseNumberError::Malformed),
            Some(false) => Ok(number.to_inexact()),
            None => Ok(number),
        }
    }

    /// The digits in a radix from 2 to 36. A float has them in radix 10 only.
    pub fn to_string_radix(&self, radix: u32) -> Option<String> {
        if radix == 10 {
            return Some(self.to_string());
        }
        let ratio = self.ratio().filter(|_| self.is_exact() && (2..=36).contains(&radix))?;
        let (above, below) =
            (ratio.numerator().in_radix(radix as _), ratio.denominator().in_radix(radix as _));
        Some(if ratio.is_int() { above.to_string() } else { format!("{above}/{below}") })
    }
}

fn fraction(text: &str, radix: u32) -> Result<Number, ParseNumberError> {
    let natural = |digits: &str, most: usize| match digits.len() {
        _ if !(2..=36).contains(&radix) || !digits.chars().all(|c| c.is_digit(radix)) => {
            Err(ParseNumberError::Malformed)
        }
        length if length > most => Err(ParseNumberError::TooLong),
        _ => UBig::from_str_radix(digits, radix).map_err(|_| ParseNumberError::Malformed),
    };
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (above, below) = unsigned.split_once('/').unwrap_or((unsigned, "1"));
    let (above, below) = (natural(above, INTEGER_DIGITS)?, natural(below, DENOMINATOR_DIGITS)?);
    if below.is_zero() {
        return Err(ParseNumberError::ZeroDenominator);
    }
    let above = if text.starts_with('-') { -above } else { IBig::from(above) };
    Ok(Number::of_ratio(RBig::from_parts(above, below)))
}

/// The exact value of a text that is known to be a float.
fn decimal(text: &str) -> Result<Number, ParseNumberError> {
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, after) = digits.split_once('.').unwrap_or((digits, ""));
    let exponent = exponent.parse::<i32>().map(|exponent| i64::from(exponent) - after.len() as i64);
    let exponent = exponent.ok().filter(|it| it.unsigned_abs() <= DENOMINATOR_DIGITS as u64);
    let scale = Number::from(10).pow(&exponent.ok_or(ParseNumberError::TooLong)?.into());
    Ok(fraction(&format!("{whole}{after}"), 10)? * scale.ok_or(ParseNumberError::TooLong)?)
}
