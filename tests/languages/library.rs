//! Scheme's procedures and derived forms, by topic.

use crate::{assert_writes, output, parse, run, surface};
use resugar::{Halt, Scheme};

#[test]
fn lists() {
    assert_writes(&[
        (
            "(list (fourth '(1 2 3 4)) (take '(1 2 3) 2) (drop-right '(1 2 3) 2) (list* 1 '(2)))",
            "(4 (1 2) (1) (1 2))",
        ),
        (
            "(list (remove 2 '(1 2 2)) (remove even? '(1 2 3)) (remove-duplicates '((a) b (a))))",
            "((1 2) (1 3) ((a) b))",
        ),
        (
            "(list (range 5 0 -2) (iota 2 1) (flatten '(1 (2 . 3) ())) (index-of '(a b) 'b))",
            "((5 3 1) (1 2) (1 2 3) 1)",
        ),
        (
            "(list (foldl list 0 '(1 2) '(3 4)) (fold-left list 0 '(1 2)) (foldr list 0 '(1 2)))",
            "((2 4 (1 3 0)) ((0 1) 2) (1 (2 0)))",
        ),
        (
            "(list (andmap + '(1 2) '(3 4)) (ormap odd? '(2)) (findf odd? '(2 3)) (count odd? '(1 3)))",
            "(6 #f 3 2)",
        ),
        ("(sort '((2 a) (1 b) (2 c) (1 d)) < #:key car)", "((1 b) (1 d) (2 a) (2 c))"),
        (
            "(list (argmin abs '(-3 1 -1)) (assoc 2.0 '((2 a)) =) (member 1.0 '(0 1) =))",
            "(1 (2 a) (1))",
        ),
        (
            "(list ((compose - + values) 1 2) ((curry - 5) 1) ((curryr - 5) 1) ((const 1) 2))",
            "(-3 4 -4 1)",
        ),
        (
            "(list (length (permutations '(1 2 3))) (cartesian-product '(1 2) '(a)))",
            "(6 ((1 a) (2 a)))",
        ),
        ("(call-with-values (lambda () (partition odd? '(1 2 3))) list)", "((1 3) (2))"),
    ]);
}

#[test]
fn numbers() {
    assert_writes(&[
        (
            "(list (gcd 1/2 3/4) (lcm 1/2 3/4) (gcd 1.5 2) (lcm 4 -6) (lcm 0 0))",
            "(1/4 3/2 0.5 12 0)",
        ),
        (
            "(list #xff #b-11/10 #e1.25e1 #i1/4 #e#x10 (string->number \"#o17\" 16) (string->number \"1e\"))",
            "(255 -3/2 25/2 0.25 16 15 #f)",
        ),
        (
            "(list (number->string (expt 2 70) 16) (number->string -1/2 2) (real->decimal-string 2/3))",
            "(\"400000000000000000\" \"-1/10\" \"0.67\")",
        ),
        (
            "(list (integer-sqrt (- (expt 10 40) 1)) (rationalize 3/10 1/10) (exact-round 2.5) (sgn -2.5))",
            "(99999999999999999999 1/3 2 -1.0)",
        ),
        (
            "(let-values (((q r) (floor/ -7 2)) ((s t) (exact-integer-sqrt 17))) (list q r s t))",
            "(-4 1 4 1)",
        ),
        (
            "(list (atan 1 +inf.0) (< 1e199 (expt (expt 10 400) 0.5) 1e201) (arithmetic-shift -5 -1))",
            "(0.0 #t -3)",
        ),
    ]);
}

#[test]
fn strings_and_formats() {
    assert_writes(&[
        (
            "(list (string-split \" a  b\") (string-split \"a,,b,\" \",\") (string-join '(\"a\" \"b\") \"+\"))",
            "((\"a\" \"b\") (\"a\" \"\" \"b\") \"a+b\")",
        ),
        (
            "(list (string<? \"a\" \"b\" \"b\") (string-ci=? \"Straße\" \"STRASSE\") (substring \"λμν\" 1 2))",
            "(#f #t \"μ\")",
        ),
        (
            "(list (explode \"ab\") (implode '(\"a\" \"b\")) (replicate 2 \"ab\"))",
            "((\"a\" \"b\") \"ab\" \"abab\")",
        ),
        ("(format \"~a ~s ~v ~b~~~n\" \"a\" \"b\" '(c) 5)", "\"a \\\"b\\\" '(c) 101~\\n\""),
    ]);
}

#[test]
fn characters() {
    assert_writes(&[
        (r"'(#\a #\( #\space #\x41 #\λ #\nul #\x #\1)", r"(#\a #\( #\space #\A #\λ #\nul #\x #\1)"),
        (
            r"(list (char-upcase #\λ) (char<? #\a #\b #\c) (digit-value #\٤) (digit-value #\½))",
            r"(#\Λ #t 4 #f)",
        ),
        (r"(list (eq? #\a (string-ref (~a #\a) 0)) (case #\b ((#\a) 1) ((#\b) 2)))", "(#t 2)"),
        (
            r"(let ((s (make-string 3 #\a))) (string-set! s 1 #\λ) (string-map char-upcase s))",
            "\"AΛA\"",
        ),
    ]);
}

#[test]
fn vectors_and_tables() {
    assert_writes(&[
        (
            "(list '#(a (b . #(c))) `#(1 ,(+ 1 1)) (vector-map + #(1 2) #(3 4)) (build-vector 2 -))",
            "(#(a (b . #(c))) #(1 2) #(4 6) #(0 -1))",
        ),
        ("(let ((v (vector 1 2 3 4))) (vector-copy! v 1 v 0 3) v)", "#(1 1 2 3)"),
        (
            "(let ((h (make-hash)))
               (do ((i 0 (+ i 1))) ((= i 500)) (hash-update! h (list (modulo i 100)) add1 0))
               (do ((i 1 (+ i 1))) ((= i 99)) (hash-remove! h (list i)))
               (list (hash-ref! h \"k\" list) h (hash-count h) (hash-ref h '(1) 'none)))",
            "(() #hash(((0) . 5) ((99) . 5) (\"k\")) 3 none)",
        ),
        (
            "(let ((h (make-hasheq)) (k (list 1))) (hash-set! h k 1) (map (curry hash-has-key? h) (list k (list 1))))",
            "(#t #f)",
        ),
        (
            "(let* ((a (hash 1 2)) (b (hash-set a 3 4))) (list a (equal? b (hash 3 4 1 2)) (equal? a b)))",
            "(#hash((1 . 2)) #t #f)",
        ),
    ]);
}

#[test]
fn promises_and_streams() {
    assert_writes(&[
        (
            "(let* ((n 0) (p (delay (set! n (+ n 1)) n))) (list (force p) (force p) (force 3)))",
            "(1 1 3)",
        ),
        (
            "(letrec ((n 0) (p (delay (begin (set! n (+ n 1)) (if (> n 3) n (- (force p))))))) (force p))",
            "4",
        ),
        (
            "(force (let loop ((n 1000)) (if (= n 0) (delay 'end) (delay-force (loop (- n 1))))))",
            "end",
        ),
        (
            "(letrec ((s (cons-stream 1 (stream-map + s s)))) (stream->list (stream-filter even? s) 3))",
            "(2 4 8)",
        ),
        ("(stream-first (stream-rest (stream-cons (car 0) (stream-cons 2 '()))))", "2"),
    ]);
}

#[test]
fn values_cases_and_loops() {
    assert_writes(&[
        ("(let ((a 1)) (let-values (((a . b) (values 2 3)) ((c) a)) (list a b c)))", "(2 (3) 1)"),
        ("(let*-values (((a b) (values 1 2)) (all (values b a))) all)", "(2 1)"),
        ("(receive (a b) (call/cc (lambda (k) (k 1 2))) (begin0 a b))", "1"),
        (
            "(map (curry apply (case-lambda (() 0) ((a) 1) ((a . b) b))) '(() (1) (1 2)))",
            "(0 1 (2))",
        ),
        ("(for/list ((k (in-naturals 1)) (a #(a b))) (cons k a))", "((1 . a) (2 . b))"),
        ("(list (for*/sum ((a 3) (b a)) b) (for/or ((k (in-naturals))) (and (> k 2) k)))", "(1 3)"),
        ("(receive all (for/fold ((a 0) (b 1)) ((k 10)) (values b (+ a b))) all)", "(55 89)"),
        (
            "(for/list ((a 4) #:when (odd? a) (b '(x y)) #:unless (eq? b 'y)) (list a b))",
            "((1 x) (3 x))",
        ),
    ]);
}

#[test]
fn a_continuation_leaves_and_enters_dynamic_extents() {
    let source = "
        (define p (make-parameter 1 (lambda (n) (* 10 n))))
        (define (noisy name body)
          (dynamic-wind (lambda () (display (list 'in name (p)))) body (lambda () (display (list 'out name)))))
        (let ((again #f) (turns 0))
          (noisy 'a (lambda () (parameterize ((p 2)) (noisy 'b (lambda () (let/cc k (set! again k)) (display (p)))))))
          (set! turns (+ turns 1))
          (when (= turns 1) (noisy 'c (lambda () (again #f)))))
        (display (p))";
    let turn = "(in a 10)(in b 20)20(out b)(out a)";
    assert_eq!(output(&parse::<Scheme>(source)), format!("{turn}(in c 10)(out c){turn}10"));
}

#[test]
fn handlers() {
    assert_writes(&[
        ("(guard (e ((string? e) 1) ((assq 'a e) => cdr)) (raise '((a . 2))))", "2"),
        ("(guard (e (#t (list 'outer e))) (guard (e ((string? e) 1)) (raise 5)))", "(outer 5)"),
        (
            "(with-exception-handler - (lambda () (+ 1 (guard (e (#f 0)) (raise-continuable 5)))))",
            "-4",
        ),
        (
            "(guard (e (else (list (error-object-message e) (error-object-irritants e)))) (error \"no\" 1 2))",
            "(\"no\" (1 2))",
        ),
        (
            "(with-handlers ((string? list) (exn:fail? exn-message)) (/ 1 0))",
            "\"division by zero\"",
        ),
        (
            "(map (lambda (f) (guard (e ((error? e) 'caught)) (f))) (list car 5 (lambda (a) a)))",
            "(caught caught caught)",
        ),
        ("(guard (e (#t (error? e))) (with-exception-handler list (lambda () (raise 1))))", "#t"),
    ]);
}

#[test]
fn errors_are_worded() {
    for (source, reason) in [
        ("(error 'f \"~a is not ~s\" 1 \"a\")", "f: 1 is not \"a\""),
        ("(error \"no ~a\" 'luck)", "no luck"),
        ("(error \"about ~a\")", "about ~a"),
        ("#lang htdp/bsl\n(error \"found \" 1 \", not \" 'a)", "found 1, not 'a"),
        (
            "#lang htdp/bsl\n(define (f n) (cond [(= n 0) 1] [(= n 1) 2])) (+ 1 (f 2))",
            "cond: all question results were false",
        ),
        ("(raise 'oops)", "nothing handles the `raise` of (quote oops)"),
        ("(vector-ref (vector 1) 1)", "`vector-ref` finds no element 1 in (vector 1)"),
        ("(substring 1)", "`substring` expects a string and one or two indices, but was given 1"),
        (
            "(string-copy! \"a\" 0 \"b\")",
            "`string-copy!` expects a string that is no literal, an index, a string and up to two indices, but was given \"a\", 0 and \"b\"",
        ),
        ("(posn-x 1)", "`posn-x` expects a posn, but was given 1"),
        ("(printf \"~a ~a\" 1)", "the format \"~a ~a\" has places for 2 values, but was given 1"),
    ] {
        let Err(Halt::Stuck(stuck)) = run(&parse::<Scheme>(source)).1 else { panic!("{source}") };
        assert_eq!(stuck.reason, reason);
    }
}

#[test]
fn a_procedure_that_is_written_in_scheme_runs_out_of_sight() {
    assert_eq!(
        surface(&parse::<Scheme>("(cons (findf odd? (list 2 3)) (sort (list 2 1) <))")),
        [
            "(cons (findf odd? (list 2 3)) (sort (list 2 1) <))",
            "(cons 3 (sort (list 2 1) <))",
            "(cons 3 (list 1 2))",
            "(list 3 1 2)"
        ]
    );
}

#[test]
fn a_seed_repeats_the_random_numbers() {
    let program =
        parse::<Scheme>("(write (list (random 1000000) (random 1.0) (random (expt 10 30))))");
    let [a, b, c] = [1, 1, 2].map(|seed| output(&program.clone().with_seed(seed)));
    assert!(a == b && a != c, "{a} {b} {c}");
    assert_writes(&[(
        "(sort (remove-duplicates (build-list 200 (lambda (k) (random 1 4)))) <)",
        "(1 2 3)",
    )]);
}
