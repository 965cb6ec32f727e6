//! The stages before code generation, run without a compiler.

mod derivation;
mod faults;

use resugar_analysis::model::errors::Errors;
use resugar_analysis::s1_syntax::text;
use resugar_analysis::s7_table::table;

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
    reduce (- a:int b:int) => a;
    reduce ((λ (x ...) t) v ...) => t[x := v ...];
";

/// The first line of each error, and the derived rules.
fn analyse(sugars: &str) -> (Vec<String>, Vec<String>) {
    let mut errors = Errors::default();
    let core = resugar_analysis::core(&text::read(CORE, &mut errors).0, &mut errors);
    let items = text::read(sugars, &mut errors).0;
    let (language, derived) = resugar_analysis::sugars(core, &items, &mut errors);
    let faults = errors.errors.into_iter().chain(errors.warnings).map(|error| error.fault);
    (faults.collect(), table(&language, &derived).into_iter().map(|row| row.text).collect())
}

/// The derived rules, or the errors.
fn derive(sugars: &str) -> Vec<String> {
    let (faults, rules) = analyse(sugars);
    [faults, rules].concat()
}
