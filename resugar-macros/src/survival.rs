//! Whatever its tokens, a macro ends without a panic, and what it emits is Rust.

use crate::tokens::{Lexer, Sources};
use proc_macro2::TokenStream;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use resugar_analysis::s1_syntax::carry;

const CORE: &str = "
    form (if t1 t2 t3);
    form (let (x t1) t2) binds x in t2;
    form (list t ...);
    form (- t1 t2);
    form (λ (x ...) t) binds x ... in t;
    form (quote d:atom);
    form (t1 t2 ...);
    value b:bool;
    value n:int;
    value x:var;
    value (list v ...);
    value (λ (x ...) t);
    context (if C t2 t3);
    context (let (x C) t2);
    context (list v ... C t ...);
    context (- t1 C);
    context (- C v2);
    context (v ... C t ...);
    reduce (if #t t1 t2) => t1;
    reduce (if #f t1 t2) => t2;
    reduce (let (x v) t) => t[x := v];
    reduce (- a:int b:int) => { a - b };
    reduce ((λ (x ...) t) v ...) => t[x := v ...];
";

const SUGARS: [&str; 13] = [
    "(A n:int) => (A { n + 1 }); (B n:int) if n > 0 => (B n); (D v) if true => 1; (D v) => 2",
    "(Or t1 t2) => (let (x t1) (if x x t2)); #[hidden] S => (λ (x) (Or x S))",
    "(Sum) => 0; (Sum t1 t2 ...) => (- t1 (Sum t2 ...))",
    "(Let* () t) => t; (Let* ((x t1) more ...) t) => (let (x t1) (Let* (more ...) t))",
    "(Cond (else t)) => t; (Cond (t1 t2) more ...) => (if t1 t2 (Cond more ...))",
    "(Fib 0) => 1; (Fib n:int) if n>0 => (- (Fib {n-1}) (Fib (- n 2)))",
    "(Table (t u ...) ...) => (list (list (- t u) ...) ...); (Flat (t ...) ...) => (list t ... ...)",
    "(Let ((x t) ...) u) => ((λ (x ...) u) t ...); (Zip (t ...) (u ...)) => (list (- t u) ...)",
    "(Each x t (list)) => (list); (Each x t (list v1 v ...)) => (list (let (x v1) t) (Each x t (list v ...)))",
    "(Fn (x . more) t) => (λ (x) (λ more t)); (Call t . more) => (t . more)",
    "(quote (e:data d:data ... . t:atom)) => (list (quote d) ... (quote t))",
    "keyword in; (Do t) => t; (Do (x in t) more ...) => (let (x t) (Do more ...)); (if t u) => (if t u #f)",
    "(Pipe t) => t; (Pipe t (u v ...) more ...) => (Pipe (u t v ...) more ...)",
];

const TOKENS: &str = r#"t t1 t2 u x v v1 n more C _ ... ... ... . .. ; => := , = if let list λ quote else Sum S
    0 -1 1/0 #t #x "s" 'a x:var n:int d:data e:expr v:symbol : () (t) (x...) (list) [x:=v] {n} {|e|1} {;;}
    form value context reduce binds in assigns defines alias keyword primitive stuck stepper probe # #[hidden] #[name]"#;

fn token() -> impl Strategy<Value = String> {
    let tokens = TOKENS.split_whitespace();
    select(Vec::from_iter(tokens)).prop_map(String::from)
}

fn any_tokens() -> impl Strategy<Value = String> {
    let row = |items| prop::collection::vec(items, 0..6).prop_map(|items| items.join(" "));
    row(token()
        .prop_recursive(4, 40, 5, move |items| row(items).prop_map(|items| format!("({items})")))
        .boxed())
}

/// The rules with a few atoms removed, replaced, put in brackets or followed by another token.
fn mutated(rules: impl Strategy<Value = String>) -> impl Strategy<Value = String> {
    let changes = prop::collection::vec((any::<Index>(), any::<Index>(), token(), 0..6), 1..4);
    (rules, changes).prop_map(|(rules, changes)| {
        let spaced = rules.replace('(', "( ").replace(')', " )").replace(';', " ;");
        let mut words: Vec<_> = spaced.split_whitespace().map(String::from).collect();
        let is_atom = |index: &usize| !words[*index].contains(['(', ')', '[', ']', '{', '}']);
        let atoms: Vec<_> = (0..words.len()).filter(is_atom).collect();
        for (place, other, token, change) in changes {
            let (word, other) = (&words[*place.get(&atoms)], &words[*other.get(&atoms)]);
            words[*place.get(&atoms)] = match change {
                0 => String::new(),
                1 => token,
                2 => format!("({word})"),
                3 => format!("{word} {token}"),
                4 => format!("{word} {other}"),
                _ => other.clone(),
            };
        }
        words.join(" ")
    })
}

fn input(rules: &str) -> TokenStream {
    format!("resugar struct Language; {rules}").parse().unwrap()
}

fn is_rust(code: TokenStream) -> Result<(), TestCaseError> {
    let file: syn::File = syn::parse2(code)?;
    prop_assert!(file.items.iter().any(|item| matches!(item, syn::Item::Struct(_))));
    Ok(())
}

fn sugars(core: &str, rules: &str) -> TokenStream {
    let items = Lexer::new(&mut Sources::default()).items(core.parse().unwrap());
    let inherited =
        carry::write("", &Vec::from_iter(items.into_iter().map(|(item, _)| item)), true);
    crate::sugars(&inherited, &syn::parse2(input(rules)).unwrap())
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_tokens_are_survived(left in any_tokens(), right in any_tokens()) {
        is_rust(sugars(CORE, &format!("{left}; (A {left}) => ({right})")))?;
        is_rust(crate::core(input(&format!("{left}; form (f {left}); reduce (f {left}) => {right}")))?)?;
    }

    #[test]
    fn mutated_sugars_are_survived(rules in mutated(select(&SUGARS[..]).prop_map(String::from))) {
        is_rust(sugars(CORE, &rules))?;
    }

    #[test]
    fn a_mutated_core_is_survived(core in mutated(Just(CORE.to_owned())), rules in select(&SUGARS[..])) {
        let code = crate::core(input(&core))?;
        let is_extensible = !code.to_string().contains("compile_error");
        is_rust(code)?;
        if is_extensible {
            is_rust(sugars(&core, rules))?;
        }
    }
}

#[test]
fn the_rule_sets_are_sound_before_they_are_mutated() {
    SUGARS.iter().for_each(|rules| {
        assert!(!sugars(CORE, rules).to_string().contains("compile_error"), "{rules}")
    });
}

#[test]
fn deep_nesting_is_an_error_and_no_overflow() {
    let nested = |depth| format!("(A t) => {}t{}", "(list ".repeat(depth), ")".repeat(depth));
    assert!(sugars(CORE, &nested(1000)).to_string().contains("nested more than"));
    assert!(!sugars(CORE, &nested(100)).to_string().contains("compile_error"));
}
