;; The macro's `t` and the program's `t` stay apart.
(define-syntax my-or
  (syntax-rules ()
    ((_) #f)
    ((_ e) e)
    ((_ e rest ...) (let ((t e)) (if t t (my-or rest ...))))))

(let ((t 5)) (my-or (< t 1) (* t 2)))
