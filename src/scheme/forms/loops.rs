//! Racket's `for` and its family.

crate::sugar! {
    /// Scheme with Racket's loops.
    pub struct Loops extends super::records::Records;
    library;

    #[eager] (for (clause ...) body1 body2 ...) => (%for () (clause ...) body1 body2 ...);
    // The clauses up to a `#:when` run side by side, and those after it inside them.
    #[hidden] #[eager] (%for ((x t) ...) () body ...) => (%run for (lambda (x ...) body ...) t ...);
    (%for ((x t) ...) ((quote key:symbol) test more ...) body ...)
        => (%run for (lambda (x ...) (when (%run for-test (quote key) test) (%for () (more ...) body ...))) t ...);
    (%for (done ...) ((x t) more ...) body ...) => (%for (done ... (x t)) (more ...) body ...);

    #[eager] (for* () body1 body2 ...) => (begin (%body body1 body2 ...) (void));
    (for* ((quote key:symbol) test more ...) body1 body2 ...)
        => (when (%run for-test (quote key) test) (for* (more ...) body1 body2 ...));
    (for* ((x t) more ...) body1 body2 ...) => (%run for (lambda (x) (for* (more ...) body1 body2 ...)) t);

    #[eager] (for/fold ((x t) ...) clauses body1 body2 ...)
        => (let ((state (%run box (%run values t ...))))
             (for clauses (%run set-box! state (%run receive (%run unbox state) (lambda (x ...) body1 body2 ...))))
             (%run unbox state));

    #[eager] (for/list clauses body ...) => (%run for/list (lambda (give) (for clauses (give (%body body ...)))));
    #[eager] (for*/list clauses body ...) => (%run for/list (lambda (give) (for* clauses (give (%body body ...)))));
    #[eager] (for/or clauses body ...) => (%run for/or (lambda (give) (for clauses (give (%body body ...)))));
    #[eager] (for*/or clauses body ...) => (%run for/or (lambda (give) (for* clauses (give (%body body ...)))));
    #[eager] (for/and clauses body ...) => (%run for/and (lambda (give) (for clauses (give (%body body ...)))));
    #[eager] (for*/and clauses body ...) => (%run for/and (lambda (give) (for* clauses (give (%body body ...)))));
    #[eager] (for/first clauses body ...) => (%run for/first (lambda (give) (for clauses (give (%body body ...)))));
    (for/sum clauses body ...) => (apply + (for/list clauses body ...));
    (for*/sum clauses body ...) => (apply + (for*/list clauses body ...));
    (for/product clauses body ...) => (apply * (for/list clauses body ...));
    (for*/product clauses body ...) => (apply * (for*/list clauses body ...));
    (for/vector clauses body ...) => (list->vector (for/list clauses body ...));
    #[eager] (for/string clauses body ...) => (%run for/string (for/list clauses body ...));
    #[eager] (for*/string clauses body ...) => (%run for/string (for*/list clauses body ...));
}
