//! Scheme's basic derived forms. The helpers, whose names start with `%`, never show in a trace.

crate::sugar! {
    /// Scheme with the forms of its first chapters.
    pub struct Basic extends super::kernel::Kernel;
    keyword => unquote unquote-splicing;

    // Functions.
    (define (f:var . formals) body1 body2 ...) => (define f (lambda formals body1 body2 ...));
    (define (head . formals) body1 body2 ...) => (%next (define head (lambda formals body1 body2 ...)));
    (lambda formals body1 body2 body3 ...) => (lambda formals (let () body1 body2 body3 ...));

    // `%next` has no context. So a sugar that wraps its result in one expands at once, without
    // looking for a step inside that result.
    #[hidden] (%next t) => t;

    // Bodies. A trace shows one of several forms as `(let () …)`, and steps inside it.
    #[hidden] (%body e:expr) => e;
    (%body body1 body2 ...) => (%next (let () body1 body2 ...));

    // A variable that is assigned its first value, as a loop is.
    #[hidden] (%declare (x ...) t ...) => ((lambda (x ...) (begin t ...)) (%unassigned x) ...);
    #[hidden] (%unassigned _:var) => (quote %unassigned);

    // Bindings.
    (let () e:expr) => e;
    (let () e1:expr e2:expr) => (begin e1 e2);
    (let () e1:expr e2:expr e3:expr ...) => (begin e1 (let () e2 e3 ...));
    (let () body1 body2 ...) => (%scope (begin body1 body2 ...));
    (let ((x t) ...) body1 body2 ...) => ((lambda (x ...) (%body body1 body2 ...)) t ...);
    (let f ((x t) ...) body1 body2 ...)
        => ((%declare (f) (set! f (lambda (x ...) body1 body2 ...)) f) t ...);

    (let* () body1 body2 ...) => (%body body1 body2 ...);
    (let* ((x t)) body1 body2 ...) => ((lambda (x) (%body body1 body2 ...)) t);
    (let* ((x1 t1) (x2 t2) ...) body1 body2 ...)
        => ((lambda (x1) (let* ((x2 t2) ...) body1 body2 ...)) t1);

    (letrec ((x:var t) ...) e:expr) => (%scope (begin (define x t) ... e));
    (letrec ((x:var t) ...) body1 body2 ...) => (%scope (begin (define x t) ... (let () body1 body2 ...)));
    (letrec* ((x:var t) ...) e:expr) => (%scope (begin (define x t) ... e));
    (letrec* ((x:var t) ...) body1 body2 ...) => (%scope (begin (define x t) ... (let () body1 body2 ...)));

    // Macros. Reading takes note of each `define-syntax`.
    #[eager] (define-syntax-rule (name . pattern) template)
        => (define-syntax name (syntax-rules () ((_name . pattern) template)));
    #[eager] (letrec-syntax ((name rules) ...) body1 body2 ...)
        => (let () (define-syntax name rules) ... (let () body1 body2 ...));
    #[eager] (let-syntax ((name rules) ...) body1 body2 ...)
        => (let () (define-syntax name rules #f) ... (let () body1 body2 ...));

    // Conditionals.
    (if t1 t2) => (if t1 t2 (void));
    (when t body1 body2 ...) => (if t (%body body1 body2 ...) (void));
    (unless t body1 body2 ...) => (if t (void) (%body body1 body2 ...));

    (and) => #t;
    (and t) => t;
    (and t1 t2) => (if t1 t2 #f);
    (and t1 t2 ...) => (if t1 (and t2 ...) #f);

    (or) => #f;
    (or t) => t;
    (or t1 t2) => ((lambda (x) (if x x t2)) t1);
    (or t1 t2 ...) => ((lambda (x) (if x x (or t2 ...))) t1);

    (cond) => (void);
    (cond (else body1 body2 ...)) => (%body body1 body2 ...);
    (cond (t) clause ...) => ((lambda (x) (if x x (cond clause ...))) t);
    (cond (t => f) clause ...) => ((lambda (x) (if x (f x) (cond clause ...))) t);
    (cond (t body1 body2 ...) clause ...) => (if t (%body body1 body2 ...) (cond clause ...));

    (case t) => ((lambda (key) (void)) t);
    (case t (else => f)) => ((lambda (key) (f key)) t);
    (case t (else body1 body2 ...)) => ((lambda (key) (%body body1 body2 ...)) t);
    (case t ((d:data ...) => f) clause ...)
        => ((lambda (key) (if (member key (%datum (d ...))) (f key) (case key clause ...))) t);
    (case t ((d:data ...) body1 body2 ...) clause ...)
        => ((lambda (key) (if (member key (%datum (d ...))) (%body body1 body2 ...) (case key clause ...))) t);

    // Iteration.
    (do ((x init step) ...) (t) body ...) => (let loop ((x init) ...) (unless t body ... (loop step ...)));
    (do ((x init step) ...) (t result ...) body ...)
        => (let loop ((x init) ...) (cond (t result ...) (else body ... (loop step ...))));
    (do ((x init step ...) ...) (t result ...) body ...)
        => (%steps () ((x init step ...) ...) (t result ...) body ...);

    // A variable with no step keeps its value.
    #[hidden] (%steps bindings () t ...) => (do bindings t ...);
    (%steps (done ...) ((x init) more ...) t ...) => (%steps (done ... (x init x)) (more ...) t ...);
    (%steps (done ...) ((x init step) more ...) t ...)
        => (%steps (done ... (x init step)) (more ...) t ...);

    // Quotation.
    #[hidden] (%datum (%vector d:data ...)) => (%vector d ...);
    (%datum (d:data ...)) => (list (%datum d) ...);
    (%datum (d1:data . d2:data)) => (cons (%datum d1) (%datum d2));
    (%datum d:symbol) => (quote d);
    (%datum d:atom) => { d };

    (quasiquote q) => (%call top (%parts q));

    // The list of what these parts stand for. It is nested to the right, so every unquote has its
    // value before anything is built, and a trace steps inside all of them.
    #[hidden] (%parts) => (list);
    (%parts (unquote t) more ...) => (%call push t (%parts more ...));
    (%parts (unquote-splicing t) more ...) => (error "`,@` has no list to splice into");
    (%parts (quasiquote q) more ...) => (%call push (cons (quote quasiquote) (%nested (q) ())) (%parts more ...));
    (%parts (%vector q ...) more ...) => (%call vector (%parts (q ...) more ...));
    (%parts ((unquote-splicing t) . q) more ...) => (%call splice t (%parts q more ...));
    (%parts (q1 . q2) more ...) => (%call pair (%parts q1 q2 more ...));
    (%parts d:symbol more ...) => (%call push (quote d) (%parts more ...));
    (%parts () more ...) => (%call push (list) (%parts more ...));
    (%parts d:atom more ...) => (%call push { d } (%parts more ...));

    // Inside an inner quasiquote. The depth is `()` for the first, `(())` for the second, and so on.
    #[hidden] (%nested (quasiquote q) depth:data) => (cons (quote quasiquote) (%nested (q) (depth)));
    (%nested (unquote q) depth:data) => (cons (quote unquote) (%outer (q) depth));
    (%nested (unquote-splicing q) depth:data) => (cons (quote unquote-splicing) (%outer (q) depth));
    (%nested (q1 . q2) depth:data) => (cons (%nested q1 depth) (%nested q2 depth));
    (%nested d:atom depth:data) => (%datum d);
    #[hidden] (%outer q ()) => (quasiquote q);
    (%outer q (depth:data)) => (%nested q depth);
}
