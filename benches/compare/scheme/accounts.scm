(define (make-account b) (define (dep x) (set! b (+ b x)) b) (define (wd x) (if (>= b x) (begin (set! b (- b x)) b) #f))
 (lambda (m) (cond ((eq? m 'dep) dep) ((eq? m 'wd) wd) (else b))))
(define (rep i s) (if (= i 0) s (let ((a (make-account i))) ((a 'dep) 5) ((a 'wd) 3) (rep (- i 1) (+ s (a 'b))))))
(display (rep 150000 0))
