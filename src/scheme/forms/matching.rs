//! Racket's `match`. A pattern becomes a value that the library matches, and its variables a `lambda`'s.

crate::sugar! {
    /// Scheme with `match`.
    pub struct Matching extends super::loops::Loops;
    library;

    #[eager] (match t clause ...) => (let ((value t)) (%match value clause ...));
    #[hidden] #[eager] (%match value) => (%run no-match value);
    (%match value (pattern (quote key:symbol) test body1 body2 ...) clause ...) if key == "#:when"
        => (let ((next (lambda () (%match value clause ...))))
             (%run match value (%pattern pattern) (%variables () (pattern) (if test (%body body1 body2 ...) (next))) next));
    (%match value (pattern body1 body2 ...) clause ...)
        => (%run match value (%pattern pattern) (%variables () (pattern) body1 body2 ...) (lambda () (%match value clause ...)));

    #[hidden] #[eager] (%pattern (quote d)) => (quote (quote d));
    (%pattern (head:symbol t p ...)) if head == "?" => (list (quote head) t (%pattern p) ...);
    (%pattern (head:symbol p ...)) if head != "quasiquote" => (list (quote head) (%pattern p) ...);
    (%pattern d:atom) => (quote d);

    // From left to right, which is the order in which the library gives their values.
    #[hidden] #[eager] (%variables (x ...) () body ...) => (lambda (x ...) body ...);
    (%variables xs ((quote d) more ...) body ...) => (%variables xs (more ...) body ...);
    (%variables xs ((head:symbol t p ...) more ...) body ...) if head == "?" => (%variables xs (p ... more ...) body ...);
    (%variables xs ((head p ...) more ...) body ...) => (%variables xs (p ... more ...) body ...);
    (%variables (x ...) (y:symbol more ...) body ...) if !["_", "...", "else"].contains(&y) => (%variables (x ... y) (more ...) body ...);
    (%variables xs (d more ...) body ...) => (%variables xs (more ...) body ...);
}
