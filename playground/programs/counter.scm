(define count 0)

(define (next!)
  (set! count (+ count 1))
  count)

(display (list (next!) (next!)))
