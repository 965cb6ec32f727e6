//! The procedures on numbers, chance and the clock.

use super::arguments::*;
use crate::clock::now;
use crate::scheme::arithmetic::{self as math, COMPLEX, NOT_FINITE, fold};
use crate::scheme::value::values;
use crate::{Effects, Number, Term};

super::procedures! { |effects, name|
    "number? complex? real?" (a: Term) => a.as_number().is_some();
    "rational?" (a: Term) => is(&a, |n| n.to_exact().is_some());
    "integer?" (a: Term) => is(&a, Number::is_integer);
    "exact-integer?" (a: Term) => is(&a, is_whole);
    "exact-nonnegative-integer? natural?" (a: Term) => is(&a, |n| is_whole(n) && *n >= int(0));
    "exact-positive-integer?" (a: Term) => is(&a, |n| is_whole(n) && *n > int(0));
    "exact-rational?" (a: Term) => is(&a, Number::is_exact);
    "flonum?" (a: Term) => is(&a, |n| !n.is_exact());
    "exact?" (n: Number) => n.is_exact();
    "inexact?" (n: Number) => !n.is_exact();
    "nan?" (n: Number) => n.to_f64().is_nan();
    "infinite?" (n: Number) => !n.is_exact() && n.to_f64().is_infinite();
    "finite?" (n: Number) => n.is_exact() || n.to_f64().is_finite();
    "zero?" (n: Number) => n.is_zero();
    "positive?" (n: Number) => n > int(0);
    "negative?" (n: Number) => n < int(0);
    "even?" (n: Integer) => math::is_even(&n.0);
    "odd?" (n: Integer) => !math::is_even(&n.0);
    "=" (n: Number, more: Vec<Number>) => ordered(n, more, Number::eq);
    "<" (n: Number, more: Vec<Number>) => ordered(n, more, Number::lt);
    ">" (n: Number, more: Vec<Number>) => ordered(n, more, Number::gt);
    "<=" (n: Number, more: Vec<Number>) => ordered(n, more, Number::le);
    ">=" (n: Number, more: Vec<Number>) => ordered(n, more, Number::ge);
    "=~" (a: Number, b: Number, tolerance: Number) => (a - b).abs() <= tolerance;

    "+" (all: Vec<Number>) => fold(effects, int(0), all, |a, b| Ok(a + b))?;
    "*" (all: Vec<Number>) => fold(effects, int(1), all, |a, b| Ok(a * b))?;
    "-" (n: Number, more: Vec<Number>) => if more.is_empty() { -n } else { fold(effects, n, more, |a, b| Ok(a - b))? };
    "/" (n: Number, more: Vec<Number>) => if more.is_empty() { math::divide(&int(1), &n) } else { fold(effects, n, more, math::divide) }?;
    "min" (n: Number, more: Vec<Number>) => math::extreme(n, more, Number::lt);
    "max" (n: Number, more: Vec<Number>) => math::extreme(n, more, Number::gt);
    "abs magnitude" (n: Number) => n.abs();
    "add1 inc 1+" (n: Number) => n + int(1);
    "sub1 dec -1+ 1-" (n: Number) => n - int(1);
    "square sqr" (n: Number) => &n * &n;
    "cube" (n: Number) => &n * &n * &n;
    "sgn" (n: Number) => {
        let sign = int(i64::from(n > int(0)) - i64::from(n < int(0)));
        if sign.is_zero() { n } else if n.is_exact() { sign } else { sign.to_inexact() }
    };
    "real-part" (n: Number) => n;
    "imag-part" (n: Number) => int(0);
    "angle" (n: Number) => if n < int(0) { std::f64::consts::PI.into() } else { int(0) };

    "quotient truncate-quotient" (a: Number, b: Number) => math::on_integers(&a, &b, Number::quotient)?;
    "remainder truncate-remainder" (a: Number, b: Number) => math::on_integers(&a, &b, Number::remainder)?;
    "modulo floor-remainder" (a: Number, b: Number) => math::on_integers(&a, &b, Number::modulo)?;
    "floor-quotient" (a: Number, b: Number) => math::floor_quotient(&a, &b)?;
    "floor/" (a: Number, b: Number) => with_rest(math::floor_quotient(&a, &b)?, &a, &b);
    "truncate/ quotient/remainder" (a: Number, b: Number) => with_rest(math::on_integers(&a, &b, Number::quotient)?, &a, &b);
    "gcd" (all: Vec<Number>) => fold(effects, int(0), all, math::gcd)?;
    "lcm" (all: Vec<Number>) => fold(effects, all.first().map_or(int(1), Number::abs), all, math::lcm)?;
    "bitwise-and" (all: Vec<i64>) => all.into_iter().fold(-1, |a, b| a & b);
    "bitwise-ior bitwise-or" (all: Vec<i64>) => all.into_iter().fold(0, |a, b| a | b);
    "bitwise-xor" (all: Vec<i64>) => all.into_iter().fold(0, |a, b| a ^ b);
    "bitwise-not" (n: Integer) => int(-1) - n.0;
    "arithmetic-shift" (n: Integer, k: i64) => (n.0 * math::power(effects, &int(2), &int(k))?).floor();

    "floor" (n: Number) => n.floor();
    "ceiling" (n: Number) => n.ceiling();
    "round" (n: Number) => n.round();
    "truncate" (n: Number) => n.truncate();
    "exact-floor floor->exact" (n: Number) => n.floor().to_exact().ok_or(NOT_FINITE)?;
    "exact-ceiling ceiling->exact" (n: Number) => n.ceiling().to_exact().ok_or(NOT_FINITE)?;
    "exact-round round->exact" (n: Number) => n.round().to_exact().ok_or(NOT_FINITE)?;
    "exact-truncate truncate->exact" (n: Number) => n.truncate().to_exact().ok_or(NOT_FINITE)?;
    "numerator" (n: Number) => n.numerator().ok_or(NOT_FINITE)?;
    "denominator" (n: Number) => n.denominator().ok_or(NOT_FINITE)?;
    "exact inexact->exact" (n: Number) => n.to_exact().ok_or(NOT_FINITE)?;
    "inexact exact->inexact" (n: Number) => n.to_inexact();
    "rationalize" (n: Number, tolerance: Number) => math::rationalize(&n, &tolerance);

    "sqrt" (n: Number) => n.sqrt().ok_or(COMPLEX)?;
    "integer-sqrt" (n: Integer) => math::integer_root(&n.0)?;
    "exact-integer-sqrt" (n: Integer) => {
        let root = math::integer_root(&n.0)?;
        with_rest(root.clone(), &n.0, &root)
    };
    "expt" (a: Number, b: Number) => math::power(effects, &a, &b)?;
    "exp" (n: Number) => math::real(&n, f64::exp)?;
    "log" (n: Number, base: Option<Number>) => match base {
        Some(base) => math::divide(&math::logarithm(&n)?, &math::logarithm(&base)?)?,
        None => math::logarithm(&n)?,
    };
    "sin" (n: Number) => math::real(&n, f64::sin)?;
    "cos" (n: Number) => math::real(&n, f64::cos)?;
    "tan" (n: Number) => math::real(&n, f64::tan)?;
    "asin" (n: Number) => math::real(&n, f64::asin)?;
    "acos" (n: Number) => math::real(&n, f64::acos)?;
    "atan" (y: Number, x: Option<Number>) => match x {
        Some(x) if x.is_exact() || y.to_i64() == Some(0) => math::real(&y, |y| y.atan2(x.to_f64()))?,
        Some(x) => y.to_f64().atan2(x.to_f64()).into(),
        None => math::real(&y, f64::atan)?,
    };
    "sinh" (n: Number) => math::real(&n, f64::sinh)?;
    "cosh" (n: Number) => math::real(&n, f64::cosh)?;
    "tanh" (n: Number) => math::real(&n, f64::tanh)?;
    "degrees->radians" (n: Number) => math::real(&n, f64::to_radians)?;
    "radians->degrees" (n: Number) => math::real(&n, f64::to_degrees)?;

    "number->string" (n: Number, radix: Option<usize>) => {
        n.to_string_radix(checked(radix)?).ok_or("an inexact number is written in radix 10 only")?
    };
    "string->number" (text: Text, radix: Option<usize>) => Number::from_str_radix(&text, checked(radix)?, false).ok();
    "real->decimal-string" (n: Number, digits: Option<usize>) => decimal(effects, &n, digits.unwrap_or(2))?;
    "number->string-digits" (n: Number, digits: usize) => {
        let text = decimal(effects, &n, digits)?;
        if n.is_integer() { n.to_string() } else { text.trim_end_matches('0').trim_end_matches('.').to_owned() }
    };

    "random" () => fraction(effects);
    "random" (end: Number) => below(effects, &end)?;
    "random" (start: Integer, end: Integer) => below(effects, &(&end.0 - &start.0))? + start.0;
    "random-seed" (seed: usize) => effects.reseed(seed as u64);
    // SICP's `runtime` is in microseconds in Racket.
    "runtime current-jiffy" () => now().as_micros() as i64;
    "jiffies-per-second" () => 1_000_000i64;
    "current-milliseconds" () => now().as_millis() as i64;
    "current-inexact-milliseconds real-time" () => now().as_secs_f64() * 1000.0;
    "current-seconds current-time" () => now().as_secs() as i64;
    "current-second" () => now().as_secs_f64();
}

fn int(n: i64) -> Number {
    n.into()
}

fn is(value: &Term, test: fn(&Number) -> bool) -> bool {
    value.as_number().is_some_and(|n| test(&n))
}

fn is_whole(n: &Number) -> bool {
    n.is_exact() && n.is_integer()
}

fn ordered(first: Number, mut more: Vec<Number>, order: fn(&Number, &Number) -> bool) -> bool {
    more.insert(0, first);
    more.is_sorted_by(order)
}

/// A quotient, and what it leaves.
fn with_rest(quotient: Number, dividend: &Number, divisor: &Number) -> Term {
    let rest = dividend - &quotient * divisor;
    values(vec![quotient.into(), rest.into()])
}

fn checked(radix: Option<usize>) -> Result<u32, Refusal> {
    match radix.unwrap_or(10) {
        radix @ 2..=16 => Ok(radix as u32),
        radix => Err(format!("a radix is between 2 and 16, not {radix}").into()),
    }
}

/// The number with so many digits after its point.
fn decimal(effects: &mut Effects, n: &Number, digits: usize) -> Result<String, Refusal> {
    let scale = math::power(effects, &int(10), &digits.into())?;
    let scaled = (n.to_exact().ok_or(NOT_FINITE)?.abs() * scale).round().to_string();
    let mut text = "0".repeat((digits + 1).saturating_sub(scaled.len())) + &scaled;
    text.insert(text.len() - digits, '.');
    Ok(if *n < int(0) { format!("-{text}") } else { text })
}

fn fraction(effects: &mut Effects) -> f64 {
    (effects.random() >> 11) as f64 / (1u64 << 53) as f64
}

fn below(effects: &mut Effects, end: &Number) -> Result<Number, Refusal> {
    if *end <= int(0) || end.is_exact() && !end.is_integer() {
        return Err(
            format!("`random` expects a positive integer or float, but was given {end}").into()
        );
    }
    if !end.is_exact() {
        return Ok(Number::from(fraction(effects)) * end);
    }
    // With some bits to spare, the remainders are as good as even.
    let (mut large, unit) = (int(0), int(1 << 62));
    for _ in 0..end.bits().div_ceil(62) {
        large = large * &unit + int((effects.random() >> 2) as i64);
    }
    math::on_integers(&large, end, Number::remainder)
}
