//! Copies of `typed` with one bug each, which random testing must find.

use resugar::Tester;

/// An extension's rule is tried before the one that it inherits.
macro_rules! planted {
    ($($name:ident breaks $property:literal { $($rule:tt)* })*) => {$(
        #[test]
        fn $name() {
            resugar::language! { struct Buggy extends resugar::Typed; $($rule)* }
            let found = Tester::new::<Buggy>().count(5000).steps(30).without("emulation").without("desugaring").run().unwrap_err();
            eprintln!("{found}");
            assert!($property.contains(&found.property), "{found}");
            assert!(found.program.len() < 90, "{found}");
            let again = Tester::new::<Buggy>().seed(found.seed).count(1).steps(30).run().unwrap_err();
            assert_eq!(again.program, found.program);
        }
    )*};
}

planted! {
    fst_takes_the_second breaks "preservation progress" {
        reduce (fst (pair v1 v2)) => v2;
    }
    tail_gives_the_head breaks "preservation progress" {
        reduce (tail (cons v1 v2)) => v1;
    }
    let_forgets_to_substitute breaks "preservation progress" {
        reduce (let (x v) t) => t;
    }
    fix_unrolls_to_the_function breaks "preservation progress" {
        reduce (fix (λ (x T) t)) => t[x := (λ (x T) t)];
    }
    less_gives_a_number_for_equals breaks "preservation progress" {
        reduce (< m:int n:int) if m == n => 0;
    }
    if_ignores_its_last_branch breaks "preservation progress" {
        Γ |- t1 : Bool    Γ |- t2 : T    Γ |- t3 : T3
        ---------------------------------------------
        Γ |- (if t1 t2 t3) : T;
    }
    application_takes_any_argument breaks "preservation progress" {
        Γ |- t1 : (-> T1 T2)    Γ |- t2 : T3
        ------------------------------------
        Γ |- (t1 t2) : T2;
    }
    snd_has_the_first_type breaks "preservation progress" {
        Γ |- t : (Pair T1 T2)
        ---------------------
        Γ |- (snd t) : T1;
    }
    cons_takes_any_head breaks "preservation progress" {
        Γ |- t1 : T1    Γ |- t2 : (List T)
        ----------------------------------
        Γ |- (cons t1 t2) : (List T);
    }
    equality_takes_any_type breaks "progress" {
        Γ |- t1 : T    Γ |- t2 : T
        --------------------------
        Γ |- (= t1 t2) : Bool;
    }
}
