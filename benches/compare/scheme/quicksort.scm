(define (qs l) (if (null? l) '() (let ((p (car l)) (r (cdr l))) (append (qs (filter (lambda (x) (< x p)) r)) (list p) (qs (filter (lambda (x) (>= x p)) r))))))
(define (gen n s) (if (= n 0) '() (cons s (gen (- n 1) (modulo (+ (* s 75) 74) 65537)))))
(display (length (qs (gen 15000 1))))
