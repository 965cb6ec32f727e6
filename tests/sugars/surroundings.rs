//! The macros work wherever they are invoked, and raise no warning there.

use crate::{traces, value};

mod bare {
    resugar::sugar! { (And t1 t2) => (if t1 t2 #f) }
}

#[test]
fn one_clause_without_a_header_is_complete() {
    traces::<bare::Sugars>(&["(And (And #t #t) #f)", "(And #t #f)", "#f"]);
}

#[test]
fn a_language_is_extended_from_another_module_inside_a_function() {
    fn square(n: i64) -> i64 {
        n * n
    }
    resugar::sugar! {
        struct Layered extends bare::Sugars;
        (Both-Small? t1 t2) => (And (< t1 10) (< t2 10));
        (Square n:int) => { square(n) };
    }
    traces::<Layered>(&[
        "(Both-Small? (Square (+ 1 2)) 20)",
        "(Both-Small? (Square 3) 20)",
        "(Both-Small? 9 20)",
        "(And (< 9 10) (< 20 10))",
        "(And #t (< 20 10))",
        "(< 20 10)",
        "#f",
    ]);
}

#[test]
fn rules_may_be_forwarded_through_macro_rules() {
    macro_rules! forward {
        ($($rules:tt)*) => { resugar::sugar! { struct Forwarded; $($rules)* } };
    }
    forward! { (non-empty? t) => (if (empty? t) #f #t); (Down n:int) if n > 0 => (+ n -1 (- 1)) }
    assert_eq!(value::<Forwarded>("(list (non-empty? (list)) (Down 5))"), "(list #f 3)");
}

#[test]
fn fragments_of_macro_rules_may_stand_in_a_rule() {
    macro_rules! steps {
        ($type:ident extends $parent:path: $($name:ident $by:literal $factor:expr),*) => {
            resugar::sugar! {
                struct $type extends $parent;
                $(($name n:int) => (+ $by { n * $factor });)*
            }
        };
    }
    steps!(Steps extends resugar::Paper: Up 1 1 + 1, Down -1 3);
    assert_eq!(value::<Steps>("(list (Up 5) (Down 5))"), "(list 11 14)");
}

#[test]
fn rust_code_may_use_the_names_that_generated_code_does() {
    fn term(stepper: i64) -> i64 {
        stepper + 1
    }
    fn group() -> i64 {
        10
    }
    resugar::sugar! {
        struct Clashes;
        (Add stepper:int result:int ...) => (+ { term(stepper) } { result + group() } ...);
        (Keep term:int t_2:int holds:int) if holds > 0 => (list { term } t_2 { t_2 + holds } term);
    }
    assert_eq!(value::<Clashes>("(Add 1 2 3)"), "27");
    assert_eq!(value::<Clashes>("(Keep 1 2 3)"), "(list 1 2 5 1)");
}

/// The same definitions, for modules that make life hard in different ways.
macro_rules! definitions {
    () => {
        ::resugar::language! {
            /// A core.
            pub struct Core;
            form (let ((x t1) ...) t2) binds x ... in t2;
            #[shown] form (list t ...);
            form (fail t);
            value n:int;
            value s:string;
            value (list v ...) if v.len() < 100;
            context (let ((x1 v) ... (x C) (x2 t2) ...) t);
            context (list v ... C t ...);
            reduce (let ((x v) ...) t) => t[x := v ...];
            reduce (fail s:string) => { |effects| effects.print(s) };
            reduce (fail t) => stuck "failed: {t}";
        }

        ::resugar::sugar! {
            /// Sugars over it.
            pub struct Sugars extends Core;
            (Let* () t) => t;
            (Let* ((x t1) more ...) t) => (let ((x t1)) (Let* (more ...) t));
            (Zip (a ...) (b ...)) => (list (list a b "c") ...);
            (Next n:int ...) if !n.is_empty() => (list { n + 1 } ...);
        }

        /// A program.
        #[must_use]
        pub fn program() -> ::resugar::Term {
            ::resugar::term!((Let* ((x 1) (y (Next x {2..4} ...))) (Zip (x) (y))))
        }
    };
}

#[no_implicit_prelude]
#[allow(dead_code, non_camel_case_types, non_upper_case_globals, unused_macros)]
mod shadowed {
    struct Option;
    struct Some;
    struct None;
    struct Ok;
    struct Vec;
    struct bool;
    struct str;
    struct usize;
    mod core {}
    mod std {}
    macro_rules! vec {
        () => {};
    }

    definitions!();
}

/// Definitions under strict lints.
#[deny(warnings, missing_docs, missing_debug_implementations, unused, unused_qualifications)]
#[deny(clippy::pedantic, clippy::nursery)]
pub mod linted {
    definitions!();
}

#[test]
fn generated_code_needs_nothing_in_scope_and_passes_strict_lints() {
    let expected = r#"(list (list 1 (list 2 3 4) "c"))"#;
    assert_eq!(value::<shadowed::Sugars>(&shadowed::program().to_string()), expected);
    assert_eq!(value::<linted::Sugars>(&linted::program().to_string()), expected);
}
