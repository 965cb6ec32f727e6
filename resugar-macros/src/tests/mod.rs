//! The stages before code generation, run without a compiler.

mod derivation;
mod faults;
mod survival;

use crate::errors::Errors;
use crate::language::Language;
use crate::syntax::Lexer;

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

/// The first line of each error, and the derived rules.
fn analyse(sugars: &str) -> (Vec<String>, Vec<String>) {
    let mut errors = Errors::default();
    let core = Lexer::new(&mut errors).items(CORE.parse().unwrap());
    let mut language = Language::core(&core, &mut errors);
    language.check_core(&mut errors);
    let items = Lexer::new(&mut errors).items(sugars.parse().unwrap());
    language.add_sugars(&items, &mut errors);
    language.finish_sugars(&mut errors);
    let faults = errors.messages().into_iter().filter_map(|message| message.lines().next());
    (faults.map(String::from).collect(), language.table().into_iter().map(|row| row.text).collect())
}

/// The derived rules, or the errors.
fn derive(sugars: &str) -> Vec<String> {
    let (faults, rules) = analyse(sugars);
    [faults, rules].concat()
}
