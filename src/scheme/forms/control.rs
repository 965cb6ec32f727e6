//! The forms for promises, multiple values, parameters, handlers and escapes.

crate::sugar! {
    /// Scheme with its forms of control.
    pub struct Control extends super::super::sugars::Basic;
    library;

    (local (definition ...) e:expr) => (%scope (begin definition ... e));
    (local (definition ...) body1 body2 ...) => (%scope (begin definition ... (let () body1 body2 ...)));
    (recur f:var ((x t) ...) body1 body2 ...) => (let f ((x t) ...) body1 body2 ...);
    (named-lambda (_:data . formals) body1 body2 ...) => (lambda formals body1 body2 ...);
    (thunk body1 body2 ...) => (lambda () body1 body2 ...);
    (case-lambda (formals body1 body2 ...) ...)
        => (lambda given (%call case-lambda given (lambda formals body1 body2 ...) ...));
    (begin0 t1 t2 ...) => (%call first t1 t2 ...);
    (let/cc k body1 body2 ...) => (call/cc (lambda (k) body1 body2 ...));
    (let/ec k body1 body2 ...) => (call/cc (lambda (k) body1 body2 ...));

    // Promises and streams.
    (delay body1 body2 ...) => (%call delay (lambda () body1 body2 ...));
    (delay-force t) => (%call delay-force (lambda () t));
    (lazy t) => (%call delay-force (lambda () t));
    (cons-stream t1 t2) => (cons t1 (%call delay (lambda () t2)));
    (stream-cons t1 t2) => (%call stream-cons (lambda () t1) (lambda () t2));
    (stream) => (list);
    (stream t1 t2 ...) => (stream-cons t1 (stream t2 ...));

    // Multiple values.
    (receive formals t body1 body2 ...) => (%call receive t (lambda formals body1 body2 ...));
    (let*-values () body1 body2 ...) => (%body body1 body2 ...);
    (let*-values ((formals t)) body1 body2 ...) => (%call receive t (lambda formals body1 body2 ...));
    (let*-values ((formals t) more1 more2 ...) body1 body2 ...)
        => (%call receive t (lambda formals (let*-values (more1 more2 ...) body1 body2 ...)));
    (let-values () body1 body2 ...) => (%body body1 body2 ...);
    (let-values ((formals t)) body1 body2 ...) => (%call receive t (lambda formals body1 body2 ...));
    (let-values ((formals t) ...) body1 body2 ...)
        => (%call receive-each (%curried (formals ...) body1 body2 ...) t ...);
    #[hidden] (%curried (formals) body ...) => (lambda formals body ...);
    (%curried (formals more1 more2 ...) body ...) => (lambda formals (%curried (more1 more2 ...) body ...));

    // Dynamic extents.
    (parameterize ((parameter t) ...) body1 body2 ...)
        => (%call parameterize (lambda () body1 body2 ...) (list parameter ...) t ...);
    (guard (x clause ... (else last1 last2 ...)) body1 body2 ...)
        => (%call guard (lambda (x again) (cond clause ... (else last1 last2 ...))) (lambda () body1 body2 ...));
    (guard (x clause ...) body1 body2 ...)
        => (%call guard (lambda (x again) (cond clause ... (else (again x)))) (lambda () body1 body2 ...));
    (with-handlers ((predicate handler) ...) body1 body2 ...)
        => (%call with-handlers
             (lambda (x again) (cond ((predicate x) (handler x)) ... (else (again x))))
             (lambda () body1 body2 ...));
    (time body1 body2 ...) => (%call time (current-milliseconds) (%body body1 body2 ...));
}
