//! Small models with what is hardest in the examples that come with PLT Redex.

use crate::{ends, outcomes, parse};

resugar::language! {
    /// Call by need with `letrec`: a binding is evaluated if the body needs it, directly or through others.
    struct Letrec;
    form (λ x t) binds x in t; form (t1 t2); form (+ t1 t2);
    form (letrec ((x t1) ...) t2) binds x ... in t1 t2;
    class V = n:int | (λ x t);
    value V;

    context E = C | (E t) | (+ E t) | (+ v E) | (letrec ((x t) ...) E)
        | (letrec ((y t1) ... (x E) (z t2) ...) t) where #t = (needs t x ((y t1) ... (z t2) ...));
    function (needs E[x:var] x _) => #t;
    function (needs E[y:var] x (b1 ... (y t) b2 ...)) => (needs t x (b1 ... b2 ...));
    function (needs _ _ _) => #f;

    reduce E[((λ x t1) t2)] => E[(letrec ((x t2)) t1)];
    reduce E[(+ a:int b:int)] => E[{ a + b }];
    reduce E[(letrec (b ...) n:int)] => E[n];
    reduce E[(letrec (b1 ... (x V) b2 ...) E2[x])] => E[(letrec (b1 ... (x V) b2 ...) E2[V])];
    reduce E[(letrec (b1 ... (y E2[x:var]) b2 ...) t)] where (c1 ... (x V) c2 ...) = (b1 ... b2 ...)
        => E[(letrec (b1 ... (y E2[V]) b2 ...) t)];
}

#[test]
fn a_context_may_depend_on_a_metafunction_over_contexts() {
    ends::<Letrec>(&[
        ("(letrec ((z (+ 1 2)) (w (w w)) (y (+ z z)) (x (+ y 1))) x)", "7"),
        ("(letrec ((f (λ n (+ n n)))) (f (f 1)))", "4"),
        ("(letrec ((x y) (y x)) x)", "stuck: no rule for `letrec` applies"),
    ]);
}

resugar::language! {
    /// Prompts with tags, `dynamic-wind` on the way out, and continuation marks.
    struct Control extends resugar::Paper;
    form (% t1 t2); form (abort t1 t2); form (wind t1 t2); form (mark t1 t2); form (marks);
    form (callcc t); form (throw t);
    keyword hole;
    context (% C t) | (% v C) | (abort C t) | (abort v C) | (wind C t) | (mark C t) | (mark v C) | (callcc C);
    context E;
    context W except (wind C t);

    reduce (% v1 v2) => v2;
    reduce (mark v1 v2) => v2;
    reduce (wind v t) => (let (x t) v);
    reduce (% v W[(abort v v2)]) => v2;
    reduce (wind W[(abort v1 v2)] t) => (let (x t) (abort v1 v2));
    reduce E[(marks)] where (v ...) = (marks-of E[(marks)]) => E[(list v ...)];
    reduce E[(callcc v)] => E[(v (λ (x) (throw E[x])))];
    reduce E[(throw t)] => t;

    context M except (mark v C);
    function (marks-of M[(mark v t)]) where (v1 ...) = (marks-of t) => (v1 ... v);
    function (marks-of t) => ();
}

#[test]
fn control_operators_inspect_and_replace_their_context() {
    ends::<Control>(&[
        ("(% 1 (+ 10 (% 2 (+ 100 (abort 1 5)))))", "5"),
        ("(% 1 (+ 10 (% 2 (+ 100 (abort 2 5)))))", "15"),
        ("(% 1 (+ 1 (% 2 (Sum 1 (wind (abort 1 5) (abort 2 6))))))", "7"),
        (
            "(mark 1 (And #t (mark 2 (Or1 (marks) #f))))",
            "stuck: the condition of `if` must be #t or #f, not (list 2 1)",
        ),
        ("(mark 1 (Let x (mark 2 (marks)) (cons x (marks))))", "(list (list 2 1) 1)"),
        ("(+ 1 (callcc (λ (k) (* 2 (k 5)))))", "6"),
    ]);
}

resugar::language! {
    /// Threads and semaphores, with the store written in the term.
    struct Semaphores;
    form (state ((x t1) ...) (t2 ...)) binds x ... in t2;
    form (begin t1 t2); form (set x:var t); form (+ t1 t2); form (wait x:var); form (post x:var);
    value n:int;
    value (state ((x v1) ...) (v2 ...));
    context E = C | (begin E t) | (set x E) | (+ E t) | (+ v E);
    context T = (t1 ... E t2 ...) | (E t ...);

    #[choice] reduce (state s T[(begin v t)]) => (state s T[t]);
    #[choice] reduce (state s T[(+ a:int b:int)]) => (state s T[{ a + b }]);
    #[choice] reduce (state (a ... (x v) b ...) T[x]) => (state (a ... (x v) b ...) T[v]);
    #[choice] reduce (state (a ... (x v) b ...) T[(set x v1)]) => (state (a ... (x v1) b ...) T[0]);
    #[choice] reduce (state (a ... (x n:int) b ...) T[(wait x)]) if n > 0 => (state (a ... (x { n - 1 }) b ...) T[0]);
    #[choice] reduce (state (a ... (x n:int) b ...) T[(post x)]) => (state (a ... (x { n + 1 }) b ...) T[0]);
}

#[test]
fn a_store_in_the_term_is_searched_with_ellipses() {
    let all = |thread: &str| {
        outcomes(&parse::<Semaphores>(&format!("(state ((n 0) (s 1)) ({thread} {thread}))")))
    };
    assert_eq!(
        all("(set n (+ n 1))"),
        ["(state ((n 1) (s 1)) (0 0))", "(state ((n 2) (s 1)) (0 0))"]
    );
    assert_eq!(
        all("(begin (wait s) (begin (set n (+ n 1)) (post s)))"),
        ["(state ((n 2) (s 1)) (0 0))"]
    );
    assert_eq!(all("(wait s)"), ["stuck"]);
}

resugar::language! {
    /// A stack machine whose state is data, and whose operands may be computed in any order.
    struct Machine;
    class e = n:int | (add e e ...);
    class i = e | (sum n:int);
    form (run (i ...) (n:int ...));
    value n:int;

    reduce (run () (n)) => n;
    reduce (run (m:int i ...) (n ...)) => (run (i ...) (m n ...));
    #[choice] reduce (run ((add e1 ... e e2 ...) i ...) stack)
        => (run (e e1 ... e2 ... (sum { e1.len() + e2.len() }) i ...) stack);
    reduce (run ((sum 0) i ...) stack) => (run (i ...) stack);
    reduce (run ((sum k:int) i ...) (a:int b:int n ...)) => (run ((sum { k - 1 }) i ...) ({ a + b } n ...));
}

#[test]
fn an_abstract_machine_works_on_data() {
    let program = parse::<Machine>("(run ((add 1 (add 2 3) 4)) ())");
    assert_eq!(outcomes(&program), ["10"]);
    assert!(program.graph(500).unwrap().terms().len() > 20);
}

resugar::language! {
    /// An infix operator, closed under every context.
    struct Booleans;
    keyword *;
    form yes; form no; form (t1 * t2);
    context anywhere;
    reduce (no * t) => t;
    reduce (yes * t) => yes;
}

#[test]
fn a_compatible_closure_has_every_order() {
    let program = parse::<Booleans>("((no * no) * (yes * no))");
    assert_eq!(outcomes(&program), ["yes"]);
    assert_eq!(program.graph(100).unwrap().terms().len(), 6);
}

resugar::language! {
    /// Type checking by rewriting a term into its type.
    struct Rewriting;
    form Num; form (-> t1 t2); form (λ (x t1) t2) binds x in t2; form (t1 t2); form (lit n:int);
    value Num; value (-> v1 v2);
    context (-> C t) | (-> v C) | (C t) | (v C);
    reduce (lit n) => Num;
    reduce (λ (x t1) t2) => (-> t1 t2[x := t1]);
    reduce ((-> v1 v2) v1) => v2;
    reduce (v1 v2) => stuck "{v1} cannot take {v2}";
}

#[test]
fn types_are_compared_by_a_repeated_metavariable() {
    ends::<Rewriting>(&[
        ("((λ (f (-> Num Num)) (λ (x Num) (f x))) (λ (y Num) (lit 1)))", "(-> Num Num)"),
        (
            "((λ (f (-> Num Num)) f) (lit 1))",
            "stuck: (-> (-> Num Num) (-> Num Num)) cannot take Num",
        ),
    ]);
}
