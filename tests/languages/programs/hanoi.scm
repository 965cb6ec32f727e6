; The towers of Hanoi, printing each move and counting them.
(define moves 0)
(define (say . words) (for-each display words) (newline))
(define (carry discs from to spare)
  (unless (= discs 0)
    (carry (- discs 1) from spare to)
    (set! moves (+ moves 1))
    (say moves ". disc " discs ": " from " -> " to)
    (carry (- discs 1) spare to from)))

(carry 3 'left 'right 'middle)
