; An interpreter with environments, running a program that is quoted data.
(define (evaluate e env)
  (cond ((symbol? e) (cdr (or (assq e env) (error "unbound:" e))))
        ((not (pair? e)) e)
        (else
         (case (car e)
           ((quote) (cadr e))
           ((if) (evaluate (if (evaluate (cadr e) env) (caddr e) (cadddr e)) env))
           ((lambda) (lambda values (evaluate (caddr e) (append (map cons (cadr e) values) env))))
           ((let) (evaluate `((lambda ,(map car (cadr e)) ,@(cddr e)) ,@(map cadr (cadr e))) env))
           (else (let ((parts (map (lambda (part) (evaluate part env)) e)))
                   (apply (car parts) (cdr parts))))))))
(define globals `((- . ,-) (* . ,*) (= . ,=) (list . ,list)))

(write (evaluate '(let ((fix (lambda (f) (let ((g (lambda (x) (f (lambda (n) ((x x) n)))))) (g g)))))
                    (let ((fact (fix (lambda (self) (lambda (n) (if (= n 0) 1 (* n (self (- n 1)))))))))
                      (list 'factorial (fact 20) "done")))
                 globals))
