#lang racket
;; The language of examples/threads.rs in PLT Redex, as far as the benchmark uses it.
;; Reads a program, and prints its outcomes, the count of states and the milliseconds of the search.
(require redex/reduction-semantics)

(define-language threads
  (e v x (let (x e) e) (+ e e) (par e e) (list e ...) (ref e) (get e) (put e e))
  (v integer (reference natural) (list v ...))
  (x variable-not-otherwise-mentioned)
  (E hole (let (x E) e) (+ E e) (+ v E) (par E e) (par e E) (list v ... E e ...)
     (ref E) (get E) (put E e) (put v E)))

;; Values are closed, and the benchmark binds no name twice.
(define (subst x v e)
  (cond [(eq? e x) v] [(pair? e) (map (λ (part) (subst x v part)) e)] [else e]))

(define step
  (reduction-relation
   threads
   (--> (any (in-hole E (let (x v) e))) (any (in-hole E ,(subst (term x) (term v) (term e)))))
   (--> (any (in-hole E (+ integer_1 integer_2)))
        (any (in-hole E ,(+ (term integer_1) (term integer_2)))))
   (--> (any (in-hole E (par v_1 v_2))) (any (in-hole E (list v_1 v_2))))
   (--> ((any ...) (in-hole E (ref v)))
        ((any ... v) (in-hole E (reference ,(length (term (any ...)))))))
   (--> (any (in-hole E (get (reference natural))))
        (any (in-hole E ,(list-ref (term any) (term natural)))))
   (--> (any (in-hole E (put (reference natural) v)))
        (,(list-set (term any) (term natural) (term v)) (in-hole E v)))))

(define program (list '() (read)))
(define states 0)
(define start (current-process-milliseconds))
(define finals
  (apply-reduction-relation* step program #:cache-all? #t
                             #:stop-when (λ (_) (set! states (+ states 1)) #f)))
(define spent (- (current-process-milliseconds) start))
(for-each displayln (sort (remove-duplicates (map (λ (state) (~a (second state))) finals)) string<?))
(printf "~a ~a\n" states spent)
