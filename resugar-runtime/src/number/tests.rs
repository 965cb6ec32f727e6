//! The expected values are those that Racket 8.7 prints.

use super::*;

fn n(text: &str) -> Number {
    text.parse().unwrap()
}

fn shown(result: impl Into<Option<Number>>) -> String {
    result.into().map_or("none".into(), |number| number.to_string())
}

/// Checks each `ARGUMENT ... RESULT` of a table whose rows end with commas.
#[track_caller]
fn check<R: Into<Option<Number>>>(operation: impl Fn(&[Number]) -> R, table: &str) {
    for row in table.split(',') {
        let mut words: Vec<&str> = row.split_whitespace().collect();
        let expected = words.pop().unwrap();
        let arguments: Vec<Number> = words.into_iter().map(n).collect();
        assert_eq!(shown(operation(&arguments)), expected, "{row}");
    }
}

#[test]
fn literals_print_in_their_shortest_spelling() {
    check(
        |x| x[0].clone(),
        "+5 5, -0 0, 007 7, 4/2 2, -6/4 -3/2, 0/5 0, 1e3 1000.0, .5 0.5, -5. -5.0, 1E2 100.0,
         -0.0 -0.0, +inf.0 +inf.0, -inf.0 -inf.0, -nan.0 +nan.0, 1e999999999 +inf.0,
         1e-999999999 0.0, 1e13 10000000000000.0, 1e14 1e+14, 1.5e21 1.5e+21, 1e-4 0.0001,
         1.5e-5 1.5e-5, 1.23456789012e14 123456789012000.0, 1.23456789012e15 1.23456789012e+15,
         -9223372036854775809 -9223372036854775809",
    );
}

#[test]
fn names_are_no_numbers() {
    for text in ["", "+", "-", ".", "...", "inf", "-inf", "nan", "1+", "1e", "1/", "1/-2", "1_0"] {
        assert_eq!(text.parse::<Number>(), Err(ParseNumberError::Malformed), "{text}");
    }
}

#[test]
fn a_zero_denominator_and_endless_digits_are_errors() {
    assert_eq!("1/0".parse::<Number>(), Err(ParseNumberError::ZeroDenominator));
    assert_eq!("7".repeat(3_000_000).parse::<Number>(), Err(ParseNumberError::TooLong));
    let fraction = format!("1/{}", "7".repeat(200_000));
    assert_eq!(fraction.parse::<Number>(), Err(ParseNumberError::TooLong));
}

#[test]
fn integers_grow_past_a_word_and_come_back() {
    let (max, min, one) = (Number::from(i64::MAX), Number::from(i64::MIN), Number::from(1));
    assert_eq!(shown(&max + &one), "9223372036854775808");
    assert_eq!((&max + &one - &one).to_i64(), Some(i64::MAX));
    assert_eq!(shown(&max * &max), "85070591730234615847396907784232501249");
    for negated in [Some(-&min), Some(min.abs()), min.checked_div(&-&one), min.quotient(&-&one)] {
        assert_eq!(shown(negated), "9223372036854775808");
    }
    assert_eq!(shown(min.remainder(&-one)), "0");
    assert_eq!(shown(Number::from(usize::MAX)), usize::MAX.to_string());
}

#[test]
fn a_float_makes_the_result_a_float_except_beside_the_exact_zero() {
    check(|x| x.iter().sum::<Number>(), "0, 1/2 1/3 5/6, 1/2 1/2 1, 1/2 0.5 1.0, 0 -0.0 -0.0");
    check(|x| &x[0] - &x[1], "1 1/4 3/4, 0 0.0 -0.0, 1.5 1 0.5");
    check(|x| x.iter().product::<Number>(), "1, 2/3 3 2, 0 1.5 0, +nan.0 0 0, 2 1.5 3.0");
    check(
        |x| x[0].checked_div(&x[1]),
        "6 3 2, 1 -3 -1/3, 1 0 none, 1.0 0 none, 1 0.0 +inf.0, 0 0.0 0",
    );
}

#[test]
fn an_operand_beyond_the_floats_can_give_a_result_within_them() {
    let huge = n("10").pow(&n("400")).unwrap();
    assert_eq!(shown(&huge * n("1e-300")), "1e+100");
    assert_eq!(shown((&huge + n("1")).sqrt()), "1e+200");
    assert_eq!(shown(huge.checked_div(&n("0.0"))), "+inf.0");
}

#[test]
fn comparison_is_by_true_value() {
    assert_eq!(n("1"), n("1.0"));
    assert_eq!(n("1/2"), n("0.5"));
    assert!(n("9007199254740993") > n("9007199254740992.0"));
    assert!(n("-inf.0") < n("-99999999999999999999") && n("1/3") < n("+inf.0"));
    assert_eq!(n("+nan.0").partial_cmp(&n("1")), None);
    assert_ne!(n("+nan.0"), n("+nan.0"));
}

#[test]
fn terms_keep_exact_and_inexact_numbers_apart() {
    use crate::Term;
    assert_ne!(Term::from(n("1")), Term::from(n("1.0")));
    assert_eq!(Term::from(n("1/3")), Term::from(n("2/6")));
    assert_eq!(Term::from(n("+inf.0") - n("+inf.0")), Term::from(n("+nan.0")));
}

#[test]
fn integer_division_takes_its_signs_as_scheme_does() {
    check(
        |x| x[0].quotient(&x[1]),
        "-7 2 -3, 7.0 2 3.0, 0 2.0 0, 1 0 none, 1 0.0 none, 1/2 1 none",
    );
    check(|x| x[0].remainder(&x[1]), "-7 2 -1, 7 -2 1, -100000000000000000001 10 -1, 1.5 1 none");
    check(|x| x[0].modulo(&x[1]), "-7 2 1, 7 -2 -1, -6 2 0, -7.0 2 1.0, +inf.0 2 none");
    check(|x| x[0].gcd(&x[1]), "12 -18 6, 0 0 0, 0 0.0 0.0, 0 -5 5, 4 6.0 2.0, 1/2 2 none");
}

#[test]
fn rounding_keeps_exactness_and_breaks_ties_to_even() {
    check(|x| x[0].round(), "5/2 2, 7/2 4, -5/2 -2, -7/2 -4, 5/3 2, 2.5 2.0, 3 3");
    check(|x| x[0].floor(), "-1/2 -1, 1.5 1.0, +inf.0 +inf.0");
    check(|x| x[0].ceiling(), "-1/2 0, 1.5 2.0");
    check(|x| x[0].truncate(), "-3/2 -1, -1.5 -1.0");
}

#[test]
fn floats_have_exact_values_unless_they_are_not_finite() {
    check(|x| x[0].to_exact(), "0.25 1/4, 1e20 100000000000000000000, -0.0 0, +nan.0 none");
    check(|x| x[0].to_inexact(), "1/3 0.3333333333333333, 2 2.0");
    check(|x| x[0].numerator(), "-6/4 -3, 0.5 1.0, +inf.0 none");
    check(|x| x[0].denominator(), "-6/4 2, 5 1, 0.5 2.0");
    assert!(n("2.0").is_integer() && !n("+inf.0").is_integer() && !n("1/2").is_integer());
}

#[test]
fn roots_and_powers_are_exact_where_they_can_be() {
    check(|x| x[0].sqrt(), "16 4, 0 0, 1/4 1/2, 2 1.4142135623730951, 4.0 2.0, -1 none");
    check(
        |x| x[0].pow(&x[1]),
        "2 64 18446744073709551616, 2 -2 1/4, -2/3 -3 -27/8, 0 0 1, 0.0 0 1, 0 0.0 1.0, 0 1.5 0,
         0 -1 none, 1 1.5 1, 4 1/2 2, 4 0.5 2.0, -2 3.0 -8.0, -2.0 2 4.0, -8 1/3 none,
         -1 100000000000000000001 -1, 2 100000000000000000001 none, -2 +inf.0 none",
    );
}

#[test]
fn a_big_number_counts_towards_the_memory_limit_while_it_lives() {
    let before = crate::meter::live();
    let big = n("2").pow(&n("80000")).unwrap();
    assert!(big.bits().abs_diff(80_000) < 4 && crate::meter::live() >= before + 10_000);
    drop(big);
    assert_eq!(crate::meter::live(), before);
}
