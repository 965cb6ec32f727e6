//! Small models with what is hardest in those examples of PLT Redex that have judgments or replication.

use crate::{ends, outcomes, parse};
use resugar::{Language, Term, term};

#[track_caller]
fn outputs<L: Language>(name: &str, inputs: &[Term]) -> Vec<String> {
    L::judge(name, inputs).map(|it| it.unwrap().outputs().last().unwrap().to_string()).collect()
}

resugar::language! {
    /// A natural semantics for lazy evaluation, in which a binder moves to the heap.
    struct Heaps;
    form (λ x t) binds x in t; form (t1 t2); form (+ t1 t2);
    form (let (x t1) t2) binds x in t1 t2;
    value n:int; value (λ x t);

    judgment eval (H : t ==> D : v) gives D v;

    -------
    H : v ==> H : v;

    H : t1 ==> D1 : (λ y t)    D1 : t[y := x] ==> D2 : v
    -------
    H : (t1 x:var) ==> D2 : v;

    (t D1) = (take x H)    D1 : t ==> (b ...) : v
    -------
    H : x:var ==> ((x v) b ...) : v;

    ((x t1) b ...) : t2 ==> D : v
    -------
    (b ...) : (let (x t1) t2) ==> D : v;

    H : t1 ==> D1 : a:int    D1 : t2 ==> D2 : b:int
    -------
    H : (+ t1 t2) ==> D2 : { a + b };

    function (take x (b1 ... (x t) b2 ...)) => (t (b1 ... b2 ...));
}

#[test]
fn a_heap_keeps_the_bindings_of_one_let_apart() {
    let values = |program| outputs::<Heaps>("eval", &[term! { () }, program]);
    assert_eq!(values(term! { (let (a (+ 1 2)) (+ a a)) }), ["6"]);
    assert_eq!(values(term! { (let (a (+ a 1)) a) }), [""; 0]);
    let twice = term! {
        (let (make (λ n (let (kept n) (λ u kept))))
          (let (one 1) (let (ten 10) (let (f (make one)) (let (g (make ten))
            (+ (+ (f one) (g one)) (f one)))))))
    };
    assert_eq!(values(twice), ["12"]);
}

resugar::language! {
    /// A register machine over lists, with a judgment that threads the registers' types.
    struct Lists;
    class a = nil | (pair a a);
    class i = (cons r1:symbol r2:symbol r3:symbol) | (tail r1:symbol r2:symbol) | (until r:symbol i ...);
    class T = List | Pair;
    form (run ((r:symbol a) ...) i ...);
    value (run ((r a) ...));

    function (get r (b1 ... (r a) b2 ...)) => a;
    function (put r a (b1 ... (r _) b2 ...)) => (b1 ... (r a) b2 ...);

    reduce (run s (cons r1 r2 r3) i ...) => (run (put r3 (pair (get r1 s) (get r2 s)) s) i ...);
    reduce (run s (tail r1 r2) i ...) where (pair _ a) = (get r1 s) => (run (put r2 a s) i ...);
    reduce (run s (until r i1 ...) i ...) where nil = (get r s) => (run s i ...);
    reduce (run s (until r i1 ...) i ...) => (run s i1 ... (until r i1 ...) i ...);

    judgment check (Γ |- code -> D) gives D;

    -------
    Γ |- () -> Γ;

    Γ, r3 : Pair |- (i ...) -> D
    -------
    Γ |- ((cons r1 r2 r3) i ...) -> D;

    r1 : Pair in Γ    Γ, r2 : List |- (i ...) -> D
    -------
    Γ |- ((tail r1 r2) i ...) -> D;

    ((r Pair)) |- (i1 ...) -> D1    () |- (i ...) -> D
    -------
    Γ |- ((until r i1 ...) i ...) -> D;
}

#[test]
fn a_machine_has_both_reductions_and_a_judgment() {
    ends::<Lists>(&[(
        "(run ((p (pair nil (pair nil nil))) (q nil)) (until p (tail p p) (cons p q q)))",
        "(run ((p nil) (q (pair nil (pair (pair nil nil) nil)))))",
    )]);
    let checks = |code| !outputs::<Lists>("check", &[term! { () }, code]).is_empty();
    assert!(checks(term! { ((until p (tail p p))) }));
    assert!(!checks(term! { ((until p (tail p p) (tail p p))) }));
}

resugar::language! {
    /// The π-calculus with restriction and replicated input.
    struct Replication;
    form done; form (par t ...); form (new x t) binds x in t;
    form (send a:var b:var); form (recv a:var x t) binds x in t; form (serve a:var x t) binds x in t;
    form (say a:var);
    value done;
    value (serve a x t);
    value (par v ...);

    #[choice] context (par t1 ... C t2 ...);
    context P = C | (par t1 ... P t2 ...);

    #[choice] reduce (par t1 ... P1[(send a:var b)] t2 ... P2[t] t3 ...) where u = (receive a b t) if !u.is_void()
        => (par t1 ... P1[done] t2 ... P2[u] t3 ...);
    #[choice] reduce (par t1 ... P1[t] t2 ... P2[(send a:var b)] t3 ...) where u = (receive a b t) if !u.is_void()
        => (par t1 ... P1[u] t2 ... P2[done] t3 ...);
    reduce (new x t) => t[x := { |effects| effects.new_cell("c", &().into()) }];
    reduce (say a) => (second { |effects| effects.print(&format!("{a} ")) } done);

    function (receive a b (recv a x t)) => t[x := b];
    function (receive a b (serve a x t)) => (par t[x := b] (serve a x t));
    function (receive _ _ _) => { () };
    function (second _ t) => t;
}

#[test]
fn a_replicated_process_serves_each_client_on_its_own_channel() {
    let client = |word| format!("(new r (par (send s r) (recv r x (say {word}))))");
    let source = format!("(par (serve s k (send k k)) {} {})", client("a"), client("b"));
    let printed = outcomes(&parse::<Replication>(&source));
    assert_eq!(Vec::from_iter(printed.iter().map(|it| &it[..8])), ["a b (par", "b a (par"]);
}
