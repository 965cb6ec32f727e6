//! A shop's price rules, as sugars over a core of their own. The trace explains a bill to someone
//! who has never seen the core. The shop hands each run its cart and its price list. Run it with `cargo run --example prices`.

use resugar::{Fault, Language, Program, Term};
use std::collections::HashMap;
use std::error::Error;

const TOO_MUCH: &str = "the amount is too large";

/// How many of each thing a customer has picked.
struct Cart(HashMap<&'static str, u32>);

impl Cart {
    fn count(&self, item: &Term) -> u32 {
        item.as_str().and_then(|name| self.0.get(name)).copied().unwrap_or(0)
    }
}

resugar::language! {
    /// Sums of money, in whole cents.
    struct Cents;

    #[shown] form (+ t ...);
    #[shown] form (* t1 t2);
    #[shown] form (in-cart item:atom);
    #[shown] form (price-of item:atom);
    form (share t1 t2);
    form (if-below t limit t1 t2);
    form (let (x t1) t2) binds x in t2;

    value n:int if n >= 0;

    context (+ v ... C t ...);
    context (* C t);
    context (* v C);
    context (share C t);
    context (share v C);
    context (if-below C t t1 t2);
    context (if-below v C t1 t2);
    context (let (x C) t);

    reduce (+ n:int ...) => { n.into_iter().try_fold(0, i64::checked_add).ok_or(TOO_MUCH) };
    reduce (* a:int b:int) => { a.checked_mul(b).ok_or(TOO_MUCH) };
    reduce (in-cart item) => { |effects| effects.state::<Cart>().map(|cart| cart.count(item)) };
    reduce (price-of item) => { |effects| effects.call("price", [item]) };
    reduce (share n:int part:int) => { n.checked_mul(part).map(|n| n / 100).ok_or(TOO_MUCH) };
    reduce (if-below n:int limit:int t1 t2) if n < limit => t1;
    reduce (if-below v1 v2 t1 t2) => t2;
    reduce (let (x v) t) => t[x := v];
}

resugar::sugar! {
    /// What the shopkeeper writes.
    struct Prices extends Cents;
    keyword at percent-off free-from;

    (Buy count _:atom at price) => (* count price);
    (All item:atom) => (Buy (in-cart item) item at (price-of item));
    (Three-for-two count:int _:atom at price) => (* { count - count / 3 } price);
    (Basket item ...) => (+ item ...);
    (Sale rate:int percent-off t) if rate <= 100 => (share t { 100 - rate });
    (Postage fee free-from limit t) => (let (total t) (if-below total limit (+ total fee) total));
}

const BILL: &str = r#"
    (Postage 495 free-from 3000
      (Sale 10 percent-off
        (Basket (All "tea")
                (Three-for-two (in-cart "mugs") "mugs" at 800))))"#;

fn price(arguments: &[Term]) -> Result<Term, Fault> {
    match <&str>::try_from(&arguments[0])? {
        "tea" => Ok(450.into()),
        other => Err(format!("the shop sells no {other}").into()),
    }
}

fn bill(cart: &[(&'static str, u32)]) -> Result<Program, Box<dyn Error>> {
    let cart = Cart(cart.iter().copied().collect());
    Ok(Prices::parse(BILL)?.with_state(cart).with_function("price", price))
}

fn main() -> Result<(), Box<dyn Error>> {
    for step in bill(&[("tea", 2), ("mugs", 4)])?.trace() {
        println!("{}", step?);
    }
    Ok(())
}

#[test]
fn the_trace_explains_the_bill_in_the_words_of_the_shop() {
    let trace = bill(&[("tea", 2), ("mugs", 4)]).unwrap().trace();
    let lines: Vec<_> = trace.map(|step| step.unwrap().to_string()).collect();
    assert_eq!(
        lines[lines.len() - 6..],
        [
            "(Postage 495 free-from 3000 (Sale 10 percent-off (Basket 900 2400)))",
            "(Postage 495 free-from 3000 (Sale 10 percent-off (+ 900 2400)))",
            "(Postage 495 free-from 3000 (Sale 10 percent-off 3300))",
            "(Postage 495 free-from 3000 2970)",
            "(+ 2970 495)",
            "3465",
        ]
    );
}

#[test]
fn each_cart_has_its_own_bill() {
    assert_eq!(bill(&[("tea", 10)]).unwrap().run().unwrap().as_int(), Some(4050));
    assert_eq!(bill(&[]).unwrap().run().unwrap().as_int(), Some(495));
}

#[test]
fn postage_is_free_from_the_limit_on() {
    let program = Prices::parse(r#"(Postage 495 free-from 3000 (Buy 3 "pots" at 1000))"#).unwrap();
    assert_eq!(program.run().unwrap().as_int(), Some(3000));
}

#[test]
fn a_price_that_is_no_whole_number_of_cents_is_refused() {
    let error = Prices::parse(r#"(Buy 2 "tea" at 4.5)"#).unwrap_err();
    assert!(error.to_string().contains("4.5"), "{error}");
}
