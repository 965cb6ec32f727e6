//! The arithmetic that takes more than one call of `Number`.

use super::library::Refusal;
use crate::{Effects, Number};

pub(super) const COMPLEX: &str = "the result is not real, and this Scheme has no complex numbers";
pub(super) const NOT_FINITE: &str = "an infinity or a NaN has no exact value";
pub(super) const BY_ZERO: &str = "division by zero";

type Answer = Result<Number, Refusal>;

/// Combines from left to right, and stops as soon as a number is too large.
pub(super) fn fold(
    effects: &Effects,
    first: Number,
    others: Vec<Number>,
    operation: fn(&Number, &Number) -> Answer,
) -> Answer {
    others.into_iter().try_fold(first, |result, number| {
        effects.reserve_bits(result.bits())?;
        operation(&result, &number)
    })
}

pub(super) fn divide(a: &Number, b: &Number) -> Answer {
    Ok(a.checked_div(b).ok_or(BY_ZERO)?)
}

/// Applies an operation that takes two integers, and says why it has no result.
pub(super) fn on_integers(
    a: &Number,
    b: &Number,
    operation: fn(&Number, &Number) -> Option<Number>,
) -> Answer {
    operation(a, b).ok_or_else(|| match [a, b].into_iter().find(|n| !n.is_integer()) {
        Some(n) => format!("{} is not an integer", crate::Term::from(n.clone()).brief()).into(),
        None => BY_ZERO.into(),
    })
}

pub(super) fn floor_quotient(a: &Number, b: &Number) -> Answer {
    on_integers(a, b, |a, b| (a - a.modulo(b)?).quotient(b))
}

/// As in Racket, fractions have one too: that of their numerators over a common denominator.
pub(super) fn gcd(a: &Number, b: &Number) -> Answer {
    match a.to_exact().zip(b.to_exact()).filter(|_| !a.is_integer() || !b.is_integer()) {
        Some((x, y)) => {
            let below =
                x.denominator().zip(y.denominator()).map(|(x, y)| x * y).ok_or(NOT_FINITE)?;
            let exact = divide(&gcd(&(x * &below), &(y * &below))?, &below)?;
            Ok(if a.is_exact() && b.is_exact() { exact } else { exact.to_inexact() })
        }
        None => on_integers(a, b, Number::gcd),
    }
}

pub(super) fn lcm(a: &Number, b: &Number) -> Answer {
    let gcd = gcd(a, b)?;
    Ok(if gcd.is_zero() { gcd } else { (divide(a, &gcd)? * b).abs() })
}

pub(super) fn is_even(integer: &Number) -> bool {
    integer.remainder(&2.into()).is_some_and(|rest| rest.is_zero())
}

/// The number that beats all others. It is a float if any of them is.
pub(super) fn extreme(
    first: Number,
    others: Vec<Number>,
    beats: fn(&Number, &Number) -> bool,
) -> Number {
    let exact = first.is_exact() && others.iter().all(Number::is_exact);
    let better = |best, n: Number| if beats(&n, &best) || n.to_f64().is_nan() { n } else { best };
    let best = others.into_iter().fold(first, better);
    if exact { best } else { best.to_inexact() }
}

pub(super) fn power(effects: &Effects, base: &Number, exponent: &Number) -> Answer {
    if base.is_exact() && exponent.is_exact() && exponent.is_integer() {
        let small = |part: Option<Number>| part?.to_i64().map(|n| (n as f64).abs().max(1.0).log2());
        let bits = small(base.numerator()).zip(small(base.denominator()));
        let bits = bits.map_or(base.bits() as f64, |(above, below)| above + below);
        effects.reserve_bits((bits * exponent.to_f64().abs()) as usize)?;
    }
    if base.is_exact()
        && !base.to_f64().is_normal()
        && *base > 0.into()
        && !(exponent.is_exact() && exponent.is_integer())
    {
        // The power may be within the range of floats although its base is not.
        let root = base.sqrt().ok_or(COMPLEX)?;
        return if root.is_zero() {
            Ok(root)
        } else {
            power(effects, &root, &(exponent + exponent))
        };
    }
    Ok(base.pow(exponent).ok_or(if base.is_zero() { BY_ZERO } else { COMPLEX })?)
}

/// The greatest integer whose square is no greater, by Newton's method from above.
pub(super) fn integer_root(number: &Number) -> Answer {
    let (exact, two) =
        (number.to_exact().filter(|n| *n >= 0.into()).ok_or(COMPLEX)?, Number::from(2));
    let mut root = two.pow(&exact.bits().div_ceil(2).into()).ok_or(COMPLEX)?;
    while let Some(next) = exact.quotient(&root).and_then(|part| (part + &root).quotient(&two))
        && next < root
    {
        root = next;
    }
    Ok(if number.is_exact() { root } else { root.to_inexact() })
}

/// The fraction with the least denominator that is within the tolerance.
pub(super) fn rationalize(number: &Number, tolerance: &Number) -> Number {
    let Some((middle, margin)) = number.to_exact().zip(tolerance.to_exact()) else {
        return match (number.to_exact(), tolerance.to_exact()) {
            (None, Some(_)) => number.clone(),
            (Some(_), None) if tolerance.to_f64().is_infinite() => 0.0.into(),
            _ => f64::NAN.into(),
        };
    };
    let (mut low, mut high) = (middle.abs() - margin.abs(), middle.abs() + margin.abs());
    let (zero, one) = (Number::from(0), Number::from(1));
    // The continued fractions of both ends agree up to the last of these.
    let mut wholes = Vec::new();
    while low > zero && low.ceiling() > high {
        let whole = low.floor();
        let inverse =
            |end: &Number| one.checked_div(&(end - &whole)).unwrap_or_else(|| zero.clone());
        (low, high) = (inverse(&high), inverse(&low));
        wholes.push(whole);
    }
    let last = if low > zero { low.ceiling() } else { zero.clone() };
    let size = wholes
        .into_iter()
        .rev()
        .fold(last, |rest, whole| whole + one.checked_div(&rest).unwrap_or(rest));
    let simplest = if middle < zero { -size } else { size };
    if number.is_exact() && tolerance.is_exact() { simplest } else { simplest.to_inexact() }
}

/// The natural logarithm, also of an exact number that is beyond the floats.
pub(super) fn logarithm(number: &Number) -> Answer {
    if number.to_i64() == Some(0) {
        return Err(BY_ZERO.into());
    }
    if number.is_exact()
        && !number.to_f64().is_normal()
        && let Some(root) = number.sqrt().filter(|root| !root.is_zero())
    {
        return Ok(logarithm(&root)? * Number::from(2));
    }
    real(number, f64::ln)
}

/// Applies a function on floats. As in Racket, `(exp 0)`, `(log 1)` and their like stay exact.
pub(super) fn real(number: &Number, function: impl Fn(f64) -> f64) -> Answer {
    let (x, result) = (number.to_f64(), function(number.to_f64()));
    match number.to_i64() {
        Some(0 | 1) if result == 0.0 || result == 1.0 => Ok((result as i64).into()),
        _ if result.is_nan() && x.is_finite() => Err(COMPLEX.into()),
        _ => Ok(result.into()),
    }
}
