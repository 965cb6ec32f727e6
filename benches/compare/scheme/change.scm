(define (count-change amount) (cc amount 5))
(define (cc amount kinds) (cond ((= amount 0) 1) ((or (< amount 0) (= kinds 0)) 0) (else (+ (cc amount (- kinds 1)) (cc (- amount (first-denomination kinds)) kinds)))))
(define (first-denomination k) (cond ((= k 1) 1) ((= k 2) 5) ((= k 3) 10) ((= k 4) 25) ((= k 5) 50)))
(display (count-change 300))
