; Making change: tree recursion, then the same with a table of known answers.
(define (ways amount coins)
  (cond ((zero? amount) 1)
        ((or (negative? amount) (null? coins)) 0)
        (else (+ (ways (- amount (car coins)) coins) (ways amount (cdr coins))))))
(define (remembering f)
  (let ((table '()))
    (lambda arguments
      (cond ((assoc arguments table) => cdr)
            (else (define answer (apply f arguments))
                  (set! table (cons (cons arguments answer) table))
                  answer)))))

(display (ways 30 '(20 10 5 2 1)))
(newline)
(set! ways (remembering ways))
(display (ways 60 '(50 20 10 5 2 1)))
(newline)
