//! Numbers: integers of any size, exact fractions and floats.

mod functions;
mod operators;
mod radix;
#[cfg(test)]
mod tests;
mod text;

pub use text::ParseNumberError;

use crate::meter::Charge;
use dashu_base::BitTest;
use dashu_int::IBig;
use dashu_ratio::RBig;
use std::borrow::Cow;
use std::rc::Rc;

/// An integer of any size, an exact fraction or a float. Cloning takes constant time.
///
/// Arithmetic follows Racket: it is exact until a float takes part, and comparison is by value,
/// so `1 == 1.0`.
///
/// ```
/// use resugar::Number;
///
/// let third: Number = "1/3".parse()?;
/// assert_eq!((&third + &third).to_string(), "2/3");
/// assert_eq!(Number::from(u64::MAX).to_i64(), None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Number(pub(crate) Kind);

#[derive(Clone)]
pub(crate) enum Kind {
    Small(i64),
    /// The bits of an `f64`, so that every variant holds one integer word and travels in registers.
    Float(u64),
    /// Never an integer that fits `Small`.
    Big(Rc<Big>),
}

pub(crate) struct Big {
    value: RBig,
    _charge: Charge,
}

impl Number {
    /// About how many bits the number takes: those of its numerator and its denominator, or 64
    /// for a float or an `i64`.
    pub fn bits(&self) -> usize {
        if let Kind::Big(big) = &self.0 { bits(&big.value) } else { 64 }
    }

    /// Whether this is no float.
    #[inline]
    pub fn is_exact(&self) -> bool {
        !matches!(self.0, Kind::Float(_))
    }

    /// Whether this is a whole number, as `2` and `2.0` are.
    #[inline]
    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Kind::Small(_) => true,
            Kind::Float(bits) => f64::from_bits(*bits).fract() == 0.0,
            Kind::Big(big) => big.value.is_int(),
        }
    }

    /// Whether this is `0`, `0.0` or `-0.0`.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.is_exactly(0) || self.float() == Some(0.0)
    }

    /// The nearest float.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Kind::Small(n) => *n as f64,
            Kind::Float(bits) => f64::from_bits(*bits),
            Kind::Big(big) => big.value.to_f64().value(),
        }
    }

    /// The integer, if this is an exact one that fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        if let Kind::Small(n) = self.0 { Some(n) } else { None }
    }

    /// The same for any type of integer.
    pub(crate) fn to_integer<T: TryFrom<IBig>>(&self) -> Option<T> {
        let ratio = self.ratio().filter(|ratio| self.is_exact() && ratio.is_int())?;
        ratio.numerator().clone().try_into().ok()
    }

    /// The exact number of the same value. An infinity or a NaN has none.
    pub fn to_exact(&self) -> Option<Number> {
        if self.is_exact() {
            return Some(self.clone());
        }
        Some(Number::of_ratio(self.ratio()?.into_owned()))
    }

    /// The nearest float, as a number.
    #[must_use]
    pub fn to_inexact(&self) -> Number {
        self.to_f64().into()
    }

    #[inline]
    fn is_exactly(&self, n: i64) -> bool {
        self.to_i64() == Some(n)
    }

    #[inline]
    fn float(&self) -> Option<f64> {
        if let Kind::Float(bits) = self.0 { Some(f64::from_bits(bits)) } else { None }
    }

    /// The value, unless this is an infinity or a NaN.
    pub(crate) fn ratio(&self) -> Option<Cow<'_, RBig>> {
        match &self.0 {
            Kind::Small(n) => Some(Cow::Owned(RBig::from(*n))),
            Kind::Float(bits) => RBig::try_from(f64::from_bits(*bits)).ok().map(Cow::Owned),
            Kind::Big(big) => Some(Cow::Borrowed(&big.value)),
        }
    }

    pub(crate) fn of_ratio(value: RBig) -> Number {
        Number(match i64::try_from(value.numerator()) {
            Ok(n) if value.is_int() => Kind::Small(n),
            _ => Kind::Big(Rc::new(Big { _charge: Charge::new(bits(&value) / 8 + 96), value })),
        })
    }

    pub(crate) fn of_integer(value: impl Into<IBig>) -> Number {
        Number::of_ratio(value.into().into())
    }
}

fn bits(ratio: &RBig) -> usize {
    ratio.numerator().bit_len() + ratio.denominator().bit_len() - 1
}

impl From<i64> for Number {
    #[inline]
    fn from(n: i64) -> Number {
        Number(Kind::Small(n))
    }
}

impl From<i32> for Number {
    #[inline]
    fn from(n: i32) -> Number {
        Number(Kind::Small(n.into()))
    }
}

impl From<usize> for Number {
    #[inline]
    fn from(n: usize) -> Number {
        i64::try_from(n).map_or_else(|_| Number::of_integer(n), Number::from)
    }
}

impl From<f64> for Number {
    #[inline]
    fn from(x: f64) -> Number {
        // All NaNs print alike, so they must be equal as terms.
        Number(Kind::Float(if x.is_nan() { f64::NAN } else { x }.to_bits()))
    }
}
