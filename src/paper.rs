//! The sugars of the papers, and four with ellipses.

crate::sugar! {
    /// The papers' sugars over [`Lambda`](struct@crate::Lambda), with `Sum`, `All`, `Cond` and `Let*`.
    ///
    /// ```
    /// use resugar::{Language, Paper};
    ///
    /// assert_eq!(Paper::parse("(Fib 10)")?.run()?.as_int(), Some(89));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub struct Paper;

    // Connectives.
    (And t1 t2) => (if t1 t2 #f);
    (and t1 t2) => (if t1 t2 #f);
    (Or t1 t2) => (if t1 #t t2);
    (Or1 t1 t2) => (let (x t1) (if x x t2));
    (Not t1) => (if t1 #f #t);
    (Nor x y) => (And (not x) (not y));
    (Sg t1 t2 t3) => (And (Or t1 t2) (Not t3));
    (Sg1 t1 t2 t3) => (And (Or t1 t3) (not t2));

    // Combinators.
    S => (λN (x1 x2 x3) (x1 x3 (x2 x3)));
    K => (λN (x1 x2) x1);
    I => (λN (x) x);
    ForceAnd => (λN (x1 x2) (if x1 x2 #f));

    // Binders.
    (HygienicAdd t1 t2) => (let (x t1) (+ x t2));
    (Subst t1 x t2) => (let (x t2) t1);
    (Let x t1 t2) => ((λ (x) t2) t1);

    // Recursion.
    (Odd t) => (let (x t) (if (> x 0) (Even (- x 1)) #f));
    (Even t) => (let (x t) (if (> x 0) (Odd (- x 1)) #t));

    (Map t1 t2)
        => (let ((f t1) (x t2)) (if (empty? x) (list) (cons (f (first x)) (Map f (rest x)))));

    (Filter t (list v1 v2 ...))
        => (let (f t) (if (f v1) (cons v1 (Filter f (list v2 ...))) (Filter f (list v2 ...))));
    (Filter t (list)) => (list);

    (Fib 0) => 1;
    (Fib 1) => 1;
    (Fib n:int) if n > 1 => (+ (Fib (- n 1)) (Fib (- n 2)));

    // Ellipses.
    (Sum) => 0;
    (Sum t1 t2 ...) => (+ t1 (Sum t2 ...));

    (All) => #t;
    (All t1 t2 ...) => (if t1 (All t2 ...) #f);

    (Cond (else t)) => t;
    (Cond (t1 t2) clause ...) => (if t1 t2 (Cond clause ...));

    (Let* () body) => body;
    (Let* ((x t) more ...) body) => (let (x t) (Let* (more ...) body));
}
