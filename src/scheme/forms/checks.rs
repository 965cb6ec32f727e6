//! The checks that put off their arguments, and the forms that group tests. The other checks are procedures.

crate::sugar! {
    /// The Scheme of SICP, HtDP and the Schemer books: most of R7RS, with the everyday names of Racket.
    ///
    /// A sugar that extends it is traced like its own:
    ///
    /// ```
    /// use resugar::Language;
    ///
    /// resugar::sugar! {
    ///     struct Counting extends resugar::Scheme;
    ///     (inc! x) => (set! x (+ x 1));
    /// }
    ///
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let program = Counting::parse("(define n 41) (inc! n) n")?;
    /// assert_eq!(program.run()?.as_int(), Some(42));
    /// # Ok(())
    /// # }
    /// ```
    pub struct Scheme extends super::matching::Matching;
    library;

    (check-error t) => (%call check-error (lambda () t));
    (check-error t message) => (%call check-error (lambda () t) message);
    (check-random t1 t2) => (%call check-random (lambda () t1) (lambda () t2));

    (test-case name body ...) => (let () name body ... (void));
    (test-begin body ...) => (let () body ... (void));
    (test-equal? name t1 t2) => (check-equal? t1 t2 name);
    (test-true name t) => (check-true t name);
    (test-false name t) => (check-false t name);
    (test-suite name body ...) => (%call test-suite (lambda () name body ... (void)));
}
