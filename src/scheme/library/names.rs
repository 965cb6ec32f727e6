//! The names of the library's procedures, as the kernel's primitives. A test holds them to the tables.

/// `language!`, with these names after the items that it is given.
macro_rules! language_with_primitives {
    ($($items:tt)*) => { crate::language! {
        $($items)*

        // lists.rs
        primitive eqv? equal? not false? boolean? boolean=? xor void void? identity null? pair?;
        primitive mpair? list? atom? cons mcons list mlist list* cons* car cdr mcar mcdr caar cadr;
        primitive cdar cddr caaar caadr cadar caddr cdaar cdadr cddar cdddr caaaar caaadr caadar;
        primitive caaddr cadaar cadadr caddar cadddr cdaaar cdaadr cdadar cdaddr cddaar cddadr;
        primitive cdddar cddddr second third fourth fifth sixth seventh eighth ninth tenth set-car!;
        primitive set-mcar! set-cdr! set-mcdr! length append append* append! reverse reverse!;
        primitive list-copy list-ref list-set! list-set list-tail drop list-head take split-at;
        primitive take-right drop-right sublist last last-pair make-list range in-range iota;
        primitive flatten add-between shuffle memq memv memq? member? member assq assv assoc;
        primitive index-of remq remv remove remove-all delete remove* remove-duplicates;
        primitive delete-duplicates;

        // higher.rs
        primitive apply map build-list build-vector build-string append-map foldl foldr fold-right;
        primitive fold-left fold reduce reduce-left for-each filter filter-map filter-not count;
        primitive andmap every ormap any memf find-tail findf find assf list-index index-where;
        primitive takef dropf take-while drop-while partition permutations cartesian-product argmin;
        primitive argmax sort quicksort list-sort procedure? const negate curry curryr compose;
        primitive compose1;

        // loops.rs
        primitive in-list in-string in-vector in-naturals;

        // numbers.rs
        primitive number? complex? real? rational? integer? exact-integer?;
        primitive exact-nonnegative-integer? natural? exact-positive-integer? exact-rational?;
        primitive flonum? exact? inexact? nan? infinite? finite? zero? positive? negative? even?;
        primitive odd? = < > <= >= =~ + * - / min max abs magnitude add1 inc 1+ sub1 dec -1+ 1-;
        primitive square sqr cube sgn real-part imag-part angle quotient truncate-quotient;
        primitive remainder truncate-remainder modulo floor-remainder floor-quotient floor/;
        primitive truncate/ quotient/remainder gcd lcm bitwise-and bitwise-ior bitwise-or;
        primitive bitwise-xor bitwise-not arithmetic-shift floor ceiling round truncate exact-floor;
        primitive floor->exact exact-ceiling ceiling->exact exact-round round->exact exact-truncate;
        primitive truncate->exact numerator denominator exact inexact->exact inexact exact->inexact;
        primitive rationalize sqrt integer-sqrt exact-integer-sqrt expt exp log sin cos tan asin;
        primitive acos atan sinh cosh tanh degrees->radians radians->degrees number->string;
        primitive string->number real->decimal-string number->string-digits random random-seed;
        primitive runtime current-jiffy jiffies-per-second current-milliseconds;
        primitive current-inexact-milliseconds real-time current-seconds current-time;
        primitive current-second;

        // strings.rs
        primitive char? char->integer integer->char char=? char<? char>? char<=? char>=? char-ci=?;
        primitive char-ci<? char-ci>? char-ci<=? char-ci>=? char-upcase char-downcase char-foldcase;
        primitive char-alphabetic? char-numeric? char-whitespace? char-upper-case? char-lower-case?;
        primitive char-punctuation? digit-value char->digit digit->char symbol? symbol=? symbol<?;
        primitive symbol->string string->symbol symbol-append gensym generate-uninterned-symbol;
        primitive boolean->string string? string make-string replicate string-length string-null?;
        primitive non-empty-string? string-ref string-ith substring string-tail string-head;
        primitive string-copy string-append string-append* implode string-join string-split;
        primitive string-trim string-reverse string-replace string-upcase string-downcase;
        primitive string-foldcase string=? string<? string>? string<=? string>=? string-ci=?;
        primitive string-ci<? string-ci>? string-ci<=? string-ci>=? string-prefix? string-suffix?;
        primitive string-contains? string-contains-ci? string-alphabetic? string-numeric?;
        primitive string-whitespace? string-upper-case? string-lower-case? string->list;
        primitive string->vector list->string explode string->int int->string string-map;
        primitive string-for-each string-set! string-fill! string-copy!;

        // vectors.rs
        primitive vector? vector vector-immutable make-vector list->vector vector-length vector-ref;
        primitive vector-set! vector->list vector-copy subvector vector->string vector-append;
        primitive vector-fill! vector-copy! vector-map vector-for-each box? box unbox set-box!;

        // tables.rs
        primitive hash? hash-table? make-hash make-hasheq make-hasheqv make-weak-hash;
        primitive make-immutable-hash make-hash-table make-equal-hash-table make-string-hash-table;
        primitive make-strong-eqv-hash-table hash hasheq hasheqv hash-copy hash-table-copy hash-ref;
        primitive hash-table-ref hash-table-ref/default hash-table/get hash-has-key?;
        primitive hash-table-contains? hash-table-exists? hash-count hash-table-count;
        primitive hash-table-size hash-empty? hash-keys hash-table-keys hash-values;
        primitive hash-table-values hash->list hash-table->alist hash-map hash-for-each;
        primitive hash-table-walk hash-set! hash-table-set! hash-table/put! hash-remove!;
        primitive hash-table-delete! hash-clear! hash-table-clear! hash-update! hash-table-update!;
        primitive hash-table-update!/default hash-ref! hash-set hash-remove hash-update;

        // records.rs
        primitive struct? make-posn posn? posn-x posn-y set-posn-x! set-posn-y!;

        // promises.rs
        primitive make-promise promise? force stream-pair? stream? stream-null? empty-stream?;
        primitive stream-empty? stream-car stream-first stream-cdr stream-rest stream-tail;
        primitive stream-ref stream-head stream-take stream->list list->stream stream-map;
        primitive stream-filter stream-for-each stream-append;

        // control.rs
        primitive values call-with-values call/cc call-with-current-continuation call/ec;
        primitive call-with-escape-continuation dynamic-wind make-parameter;

        // conditions.rs
        primitive error raise-user-error raise-argument-error raise-type-error assert raise;
        primitive raise-continuable with-exception-handler error? error-object? exn? exn:fail?;
        primitive exn:fail:contract? exn:fail:contract:divide-by-zero? file-error? read-error?;
        primitive exn-message condition/report-string error-object-message error-message;
        primitive error-object-irritants error-irritants;

        // output.rs
        primitive display write write-simple write-shared print displayln pretty-display writeln;
        primitive write-line pretty-write pp println pretty-print newline write-string write-char;
        primitive flush-output collect-garbage format printf ~a ~s ~v;

        // checks.rs
        primitive check-expect check-equal? check-eqv? check-eq? check-not-equal? check-not-eqv?;
        primitive check-not-eq? check-within check-= equal~? check-range check-member-of check-true;
        primitive check-false check-not-false fail check-satisfied check-pred check check-exn;
        primitive check-not-exn run-tests run-test test;

        // Other spellings of those that the kernel has a rule for.
        alias eq? = eqv?;
        alias first = car;
        alias rest = cdr;
        alias empty? = null?;
        alias cons? = pair?;
    } };
}
pub(in crate::scheme) use language_with_primitives;
