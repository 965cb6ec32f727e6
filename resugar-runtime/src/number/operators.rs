//! The four operations and comparison. Each has an inlined path for small integers.

use super::{Kind, Number};
use dashu_ratio::RBig;
use std::cmp::Ordering;
use std::iter::{Product, Sum};
use std::ops::{Add, Mul, Neg, Sub};

impl Number {
    /// The quotient, which may be a fraction. `None` if `divisor` is the exact zero.
    pub fn checked_div(&self, divisor: &Number) -> Option<Number> {
        match (&self.0, &divisor.0) {
            (_, Kind::Small(0)) => None,
            (Kind::Small(0), _) => Some(self.clone()),
            (Kind::Small(a), Kind::Small(b)) if a.checked_rem(*b) == Some(0) => {
                Some((a / b).into())
            }
            _ => Some(self.combine(divisor, |a, b| a / b, |a, b| a / b)),
        }
    }

    #[inline(never)]
    fn plus(&self, other: &Number) -> Number {
        // The exact zero is no `0.0`, which would lose the sign of `-0.0`.
        match (&self.0, &other.0) {
            (Kind::Small(0), _) => other.clone(),
            (_, Kind::Small(0)) => self.clone(),
            _ => self.combine(other, |a, b| a + b, |a, b| a + b),
        }
    }

    #[inline(never)]
    fn minus(&self, other: &Number) -> Number {
        match other.float() {
            Some(x) if self.is_exactly(0) => (-x).into(),
            _ => self.combine(other, |a, b| a - b, |a, b| a - b),
        }
    }

    #[inline(never)]
    fn times(&self, other: &Number) -> Number {
        if self.is_exactly(0) || other.is_exactly(0) {
            return 0.into();
        }
        self.combine(other, |a, b| a * b, |a, b| a * b)
    }

    fn combine(
        &self,
        other: &Number,
        exact: impl Fn(&RBig, &RBig) -> RBig,
        inexact: impl Fn(f64, f64) -> f64,
    ) -> Number {
        if let (Some(a), Some(b)) = (self.float(), other.float()) {
            return inexact(a, b).into();
        }
        let exactly = || Some(Number::of_ratio(exact(&*self.ratio()?, &*other.ratio()?)));
        if self.is_exact()
            && other.is_exact()
            && let Some(result) = exactly()
        {
            return result;
        }
        let (a, b) = (self.to_f64(), other.to_f64());
        // The result may be within the range of floats although an operand is not.
        let is_lost = |number: &Number, x: f64| matches!(number.0, Kind::Big(_)) && !x.is_normal();
        if (is_lost(self, a) && b != 0.0 || is_lost(other, b) && a != 0.0)
            && let Some(result) = exactly()
        {
            return result.to_inexact();
        }
        inexact(a, b).into()
    }

    /// Compares true values, since rounding to a float would make `==` intransitive.
    #[inline(never)]
    fn compare(&self, other: &Number) -> Option<Ordering> {
        let is_short = |it: &Number| it.to_i64().is_some_and(|n| n.unsigned_abs() < 1 << 53);
        match (self.float(), other.float()) {
            (Some(a), Some(b)) => a.partial_cmp(&b),
            // These integers are floats too.
            (Some(a), None) if is_short(other) => a.partial_cmp(&other.to_f64()),
            (None, Some(b)) if is_short(self) => self.to_f64().partial_cmp(&b),
            (Some(a), None) if !a.is_finite() => a.partial_cmp(&0.0),
            (None, Some(b)) if !b.is_finite() => 0.0.partial_cmp(&b),
            _ => Some(self.ratio()?.cmp(&other.ratio()?)),
        }
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $small:ident, $general:ident) => {
        operator!(Number, Number, $trait, $method, $small, $general);
        operator!(Number, &Number, $trait, $method, $small, $general);
        operator!(&Number, Number, $trait, $method, $small, $general);
        operator!(&Number, &Number, $trait, $method, $small, $general);
    };
    ($left:ty, $right:ty, $trait:ident, $method:ident, $small:ident, $general:ident) => {
        impl $trait<$right> for $left {
            type Output = Number;

            #[inline]
            fn $method(self, other: $right) -> Number {
                if let (Kind::Small(a), Kind::Small(b)) = (&self.0, &other.0)
                    && let Some(result) = a.$small(*b)
                {
                    return result.into();
                }
                self.$general(&other)
            }
        }
    };
}
operator!(Add, add, checked_add, plus);
operator!(Sub, sub, checked_sub, minus);
operator!(Mul, mul, checked_mul, times);

macro_rules! on_values_and_references {
    ($($number:ty $(: $lifetime:lifetime)?),*) => {$(
        impl<$($lifetime)?> Neg for $number {
            type Output = Number;

            #[inline]
            fn neg(self) -> Number {
                Number::from(0) - self
            }
        }

        impl<$($lifetime)?> Sum<$number> for Number {
            #[inline]
            fn sum<I: Iterator<Item = $number>>(numbers: I) -> Number {
                numbers.fold(Number::from(0), Add::add)
            }
        }

        impl<$($lifetime)?> Product<$number> for Number {
            #[inline]
            fn product<I: Iterator<Item = $number>>(numbers: I) -> Number {
                numbers.fold(Number::from(1), Mul::mul)
            }
        }
    )*};
}
on_values_and_references!(Number, &'a Number: 'a);

impl PartialEq for Number {
    #[inline]
    fn eq(&self, other: &Number) -> bool {
        match (&self.0, &other.0) {
            (Kind::Big(a), Kind::Big(b)) => a.value == b.value,
            _ => self.partial_cmp(other) == Some(Ordering::Equal),
        }
    }
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Number) -> Option<Ordering> {
        match (&self.0, &other.0) {
            (Kind::Small(a), Kind::Small(b)) => Some(a.cmp(b)),
            _ => self.compare(other),
        }
    }
}
