//! The matching of a value against a pattern of `match`.

use super::arguments::*;
use crate::Term;

super::procedures! { |effects, name|
    "%no-match" (a: Term) => Err::<(), _>(format!("no clause of `match` fits {}", a.brief()))?;
    "%enter" (clause: Procedure, values: List) => {
        effects.be_quiet();
        clause.call(values.iter())
    };
    // `one` and `all` give the values of the variables, or `#f`.
    "%match" (a: Term, pattern: Term, yes: Term, no: Term) => Code("(lambda (a pattern yes no)
        (define (variable? p) (and (symbol? p) (not (memq p '(_ ... else)))))
        (define (width p)
          (cond ((not (pair? p)) (if (variable? p) 1 0))
                ((eq? (car p) 'quote) 0)
                (else (apply + (map width (cdr p))))))
        (define (then first ps as) (let ((more (and first (all ps as)))) (and more (append first more))))
        (define (all ps as)
          (cond ((null? ps) (and (null? as) '()))
                ((and (pair? (cdr ps)) (eq? (cadr ps) '...))
                 (let* ((n (max 0 (- (length as) (length (cddr ps)))))
                        (rows (map (lambda (a) (one (car ps) a)) (take as n)))
                        (column (lambda (k) (map (lambda (row) (list-ref row k)) rows))))
                   (then (and (andmap identity rows) (build-list (width (car ps)) column)) (cddr ps) (drop as n))))
                (else (and (pair? as) (then (one (car ps) (car as)) (cdr ps) (cdr as))))))
        (define (each ps a) (all ps (make-list (length ps) a)))
        (define (one p a)
          (cond ((variable? p) (list a))
                ((not (pair? p)) (and (or (symbol? p) (equal? p a)) '()))
                (else (case (car p)
                        ((quote) (and (equal? (cadr p) a) '()))
                        ((?) (and ((cadr p) a) (each (cddr p) a)))
                        ((and) (each (cdr p) a))
                        ((or) (if (> (width p) 0)
                                  (error \"`match` has no variables within `or`\")
                                  (ormap (lambda (p) (one p a)) (cdr p))))
                        ((not) (and (not (ormap (lambda (p) (one p a)) (cdr p))) '()))
                        ((list) (and (list? a) (all (cdr p) a)))
                        ((cons) (and (pair? a) (all (cdr p) (list (car a) (cdr a)))))
                        ((vector) (and (vector? a) (all (cdr p) (vector->list a))))
                        ((app list* list-rest box hash-table regexp struct ==) (error \"`match` has no pattern\" (car p)))
                        (else (let ((fields (%call record-fields (car p) a))) (and fields (all (cdr p) fields))))))))
        (let ((found (one pattern a))) (if found (%call enter yes found) (no))))");
}
