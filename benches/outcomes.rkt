#lang racket
;; The core of examples/threads.rs in PLT Redex, without its sugars and its errors.
;; Reads a program, and prints its outcomes, the count of states and the milliseconds of the search.
(require redex/reduction-semantics)

(define-language threads
  (e v x (if e e e) (let (x e) e) (e e ...) (op e ...) (list e ...)
     (amb e ...) (par e e) (ref e) (get e) (put e e))
  (v number boolean (λ (x ...) e) (list v ...) (reference natural))
  (op + - * / < > = <= >= cons first rest empty? equal? not)
  (x variable-not-otherwise-mentioned)
  (E hole (if E e e) (let (x E) e) (v ... E e ...) (op v ... E e ...) (list v ... E e ...)
     (par E e) (par e E) (ref E) (get E) (put E e) (put v E)))

;; Values are closed, and no `let` of the benchmark hides a name. #:binding-forms would be far slower.
(define (subst x v e)
  (cond [(eq? e x) v]
        [(or (not (pair? e)) (and (eq? (car e) 'λ) (memq x (cadr e)))) e]
        [else (map (λ (part) (subst x v part)) e)]))

(define arithmetic (hasheq '+ + '- - '* * '/ / '< < '> > '= = '<= <= '>= >=))

(define step
  (reduction-relation
   threads
   (==> (if #t e_1 e_2) e_1)
   (==> (if #f e_1 e_2) e_2)
   (==> (let (x v) e) ,(subst (term x) (term v) (term e)))
   (==> ((λ (x ..._1) e) v ..._1) ,(foldl subst (term e) (term (x ...)) (term (v ...))))
   (==> (op number ...) ,(apply (hash-ref arithmetic (term op)) (term (number ...))))
   (==> (cons v_1 (list v_2 ...)) (list v_1 v_2 ...))
   (==> (first (list v_1 v_2 ...)) v_1)
   (==> (rest (list v_1 v_2 ...)) (list v_2 ...))
   (==> (empty? (list v ...)) ,(null? (term (v ...))))
   (==> (equal? v_1 v_2) ,(equal? (term v_1) (term v_2)))
   (==> (not boolean) ,(not (term boolean)))
   (==> (amb e_1 ... e e_2 ...) e)
   (==> (par v_1 v_2) (list v_1 v_2))
   (--> ((any ...) (in-hole E (ref v)))
        ((any ... v) (in-hole E (reference ,(length (term (any ...)))))))
   (--> (any (in-hole E (get (reference natural))))
        (any (in-hole E ,(list-ref (term any) (term natural)))))
   (--> (any (in-hole E (put (reference natural) v)))
        (,(list-set (term any) (term natural) (term v)) (in-hole E v)))
   with
   [(--> (any (in-hole E a)) (any (in-hole E b))) (==> a b)]))

(define program (list '() (read)))
(define states 0)
(define start (current-process-milliseconds))
(define finals
  (apply-reduction-relation* step program #:cache-all? #t
                             #:stop-when (λ (_) (set! states (+ states 1)) #f)))
(define spent (- (current-process-milliseconds) start))
(for-each displayln (sort (remove-duplicates (map (λ (state) (~a (second state))) finals)) string<?))
(printf "~a ~a\n" states spent)
