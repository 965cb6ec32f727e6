//! Integer division, rounding, roots and powers. A result is a float if an argument is.

use super::{Kind, Number};
use dashu_base::{BitTest, Gcd, SquareRootRem, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

impl Number {
    /// The quotient, rounded towards zero. `None` unless both are integers and `divisor` is no zero.
    #[inline]
    pub fn quotient(&self, divisor: &Number) -> Option<Number> {
        self.on_integers(divisor, i64::checked_div, |a, b| (!b.is_zero()).then(|| a / b))
    }

    /// What [`quotient`](Self::quotient) leaves, with the sign of `self`.
    #[inline]
    pub fn remainder(&self, divisor: &Number) -> Option<Number> {
        self.on_integers(divisor, i64::checked_rem, |a, b| (!b.is_zero()).then(|| a % b))
    }

    /// Like [`remainder`](Self::remainder), with the sign of `divisor`.
    #[inline]
    pub fn modulo(&self, divisor: &Number) -> Option<Number> {
        let rest = self.remainder(divisor)?;
        let crosses = !rest.is_zero() && rest.is_negative() != divisor.is_negative();
        Some(if crosses { rest + divisor } else { rest })
    }

    /// The greatest common divisor, which is never negative. `None` unless both are integers.
    pub fn gcd(&self, other: &Number) -> Option<Number> {
        let gcd = |a: &IBig, b: &IBig| {
            Some(if a.is_zero() && b.is_zero() { IBig::ZERO } else { a.gcd(b).into() })
        };
        self.on_integers(other, |_, _| None, gcd)
    }

    /// The absolute value.
    #[must_use]
    pub fn abs(&self) -> Number {
        match self.float() {
            Some(x) => x.abs().into(),
            None if self.is_negative() => -self,
            None => self.clone(),
        }
    }

    /// The nearest integer that is no greater.
    #[must_use]
    pub fn floor(&self) -> Number {
        self.rounded(f64::floor, RBig::floor)
    }

    /// The nearest integer that is no less.
    #[must_use]
    pub fn ceiling(&self) -> Number {
        self.rounded(f64::ceil, RBig::ceil)
    }

    /// The nearest integer, and the even one if two are equally near.
    #[must_use]
    pub fn round(&self) -> Number {
        self.rounded(f64::round_ties_even, |ratio| {
            if *ratio.denominator() != UBig::from(2u8) {
                return ratio.round();
            }
            let below = ratio.floor();
            if below.bit(0) { below + 1 } else { below }
        })
    }

    /// The nearest integer towards zero.
    #[must_use]
    pub fn truncate(&self) -> Number {
        self.rounded(f64::trunc, RBig::trunc)
    }

    /// The numerator in lowest terms. An infinity or a NaN has none.
    pub fn numerator(&self) -> Option<Number> {
        Some(Number::of_integer(self.ratio()?.numerator().clone()).exact_if(self.is_exact()))
    }

    /// The denominator in lowest terms, which is positive. An infinity or a NaN has none.
    pub fn denominator(&self) -> Option<Number> {
        Some(Number::of_integer(self.ratio()?.denominator().clone()).exact_if(self.is_exact()))
    }

    /// The square root, which is exact for an exact square. A negative number has none.
    pub fn sqrt(&self) -> Option<Number> {
        if self.is_negative() {
            return None;
        }
        if let Some(x) = self.float() {
            return Some(x.sqrt().into());
        }
        let ratio = self.ratio()?;
        let (above, above_rest) = ratio.numerator().unsigned_abs().sqrt_rem();
        let (below, below_rest) = ratio.denominator().sqrt_rem();
        if above_rest.is_zero() && below_rest.is_zero() {
            return Some(Number::of_ratio(RBig::from_parts(above.into(), below)));
        }
        Some(match self.to_f64() {
            x if x.is_normal() => x.sqrt().into(),
            // The root may be within the range of floats although the number is not.
            _ => RBig::from_parts(above.into(), below).to_f64().value().into(),
        })
    }

    /// The power. `None` if it is no real number, divides by the exact zero, or has an exact
    /// exponent too large for any memory.
    ///
    /// An exact power takes about [`bits`](Self::bits) times `exponent` bits, so check that first.
    pub fn pow(&self, exponent: &Number) -> Option<Number> {
        let (one, zero) = (Number::from(1), Number::from(0));
        let whole = exponent.is_exact() && exponent.is_integer();
        let is_odd = || exponent.remainder(&2.into()).is_some_and(|rest| !rest.is_zero());
        match self.0 {
            _ if exponent.is_exactly(0) => Some(one),
            Kind::Small(1) => Some(one),
            Kind::Small(0) if exponent.is_negative() => None,
            Kind::Small(0) if *exponent > zero => Some(zero),
            Kind::Small(-1) if whole => Some(if is_odd() { -one } else { one }),
            Kind::Small(_) | Kind::Big(_) if whole => {
                let exponent = i32::try_from(exponent.to_i64()?).ok()?;
                Some(Number::of_ratio(self.ratio()?.pow(exponent as isize)))
            }
            _ if exponent.is_exact() && exponent + exponent == one => self.sqrt(),
            _ if self.is_negative() && exponent.is_integer() => {
                let size = self.to_f64().abs().powf(exponent.to_f64());
                Some(if is_odd() { -size } else { size }.into())
            }
            _ if self.is_negative() => None,
            _ => Some(self.to_f64().powf(exponent.to_f64()).into()),
        }
    }

    #[inline]
    fn is_negative(&self) -> bool {
        *self < Number::from(0)
    }

    fn exact_if(self, exact: bool) -> Number {
        if exact { self } else { self.to_inexact() }
    }

    fn rounded(&self, float: fn(f64) -> f64, exact: fn(&RBig) -> IBig) -> Number {
        match &self.0 {
            Kind::Small(_) => self.clone(),
            Kind::Float(bits) => float(f64::from_bits(*bits)).into(),
            Kind::Big(big) => Number::of_integer(exact(&big.value)),
        }
    }

    /// `small` may give up, and then `general` decides.
    #[inline]
    fn on_integers(
        &self,
        other: &Number,
        small: fn(i64, i64) -> Option<i64>,
        general: fn(&IBig, &IBig) -> Option<IBig>,
    ) -> Option<Number> {
        let result = self.to_i64().zip(other.to_i64()).and_then(|(a, b)| small(a, b));
        result.map(Number::from).or_else(|| self.on_any_integers(other, general))
    }

    fn on_any_integers(
        &self,
        other: &Number,
        operation: fn(&IBig, &IBig) -> Option<IBig>,
    ) -> Option<Number> {
        let (a, b) = self.ratio().zip(other.ratio()).filter(|(a, b)| a.is_int() && b.is_int())?;
        let result = Number::of_integer(operation(a.numerator(), b.numerator())?);
        let stays_zero = self.is_exactly(0) && result.is_zero() && !other.is_zero();
        Some(result.exact_if(stays_zero || self.is_exact() && other.is_exact()))
    }
}
