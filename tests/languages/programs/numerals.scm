; Strings: Roman numerals there and back, and palindromes.
(define numerals
  '((1000 "M") (900 "CM") (500 "D") (400 "CD") (100 "C") (90 "XC") (50 "L") (40 "XL")
    (10 "X") (9 "IX") (5 "V") (4 "IV") (1 "I")))
(define (find-first good? items) (if (good? (car items)) (car items) (find-first good? (cdr items))))
(define (roman n)
  (if (= n 0)
      ""
      (let ((entry (find-first (lambda (entry) (<= (car entry) n)) numerals)))
        (string-append (cadr entry) (roman (- n (car entry)))))))
(define (starts? text start)
  (and (>= (string-length text) (string-length start))
       (string=? (substring text 0 (string-length start)) start)))
(define (arabic text)
  (if (string=? text "")
      0
      (letrec ((entry (find-first (lambda (entry) (starts? text (cadr entry))) numerals))
                (width (string-length (cadr entry))))
        (+ (car entry) (arabic (substring text width))))))
(define (palindrome? text)
  (let ((last (- (string-length text) 1)))
    (or (< last 1) (and (starts? text (substring text last)) (palindrome? (substring text 1 last))))))

(write (map roman '(4 1999 2748)))
(write (map (lambda (text) (arabic (string-upcase text))) '("xiv" "mmxlix")))
(write (filter (lambda (n) (palindrome? (number->string n 2))) '(5 6 9 21 22)))
