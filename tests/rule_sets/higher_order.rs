//! Random Scheme programs that make, keep, compare and call functions. Most are well typed, and all end.

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Number,
    /// From a number to a number.
    Function,
    /// Of numbers.
    List,
    Boolean,
}
use Type::*;

/// `$N`, `$F`, `$L` and `$B` stand for expressions of those types, and `$?` for one of the whole's.
/// `#n`, `#f` and `#l` are variables of the template, in scope from the next `|` on.
const ANY: &[&str] = &[
    "(if $B $? $?)",
    "(cond ($B $?) ((and $B $B) $?) (else $?))",
    "(let ((#n $N) (#f $F)) | $?)",
    "(let* ((#l $L) (#n $N)) | (set! #n $N) $?)",
    "(let () (define #n $N) (define (#f x) (+ x #n)) | $?)",
    "(letrec ((#f (lambda (x) (if (< 0 x 4) (#f (- x 1)) $N)))) | $?)",
    "(let loop ((i 0) (#n $N) (#f $F)) | (if (= i 3) $? (loop (+ i 1) $N $F)))",
    "(do ((i 0 (+ i 1)) (#l $L (cons i #l))) | ((= i 2) $?) (display $N))",
    "(call/cc (lambda (k) (if $B (k $?) $?)))",
    "(begin (set! kept (cons $F kept)) $?)",
    "(begin (display $F) $?)",
    "((lambda (a . more) (car more)) $F $?)",
    "(case $N ((0 1) $?) (else $?))",
    "(guard (e (#t $?)) (if $B (raise $F) $?))",
];

fn templates(of: Type) -> &'static [&'static str] {
    match of {
        Number => &[
            "($F $N)",
            "($F $N)",
            "(+ $N $N)",
            "(length $L)",
            "(apply $F (list $N))",
            "(foldl + 0 $L)",
            "((car kept) 1)",
        ],
        Function => &[
            "(lambda (#n) | $N)",
            "(lambda (#n) | $N $N)",
            "(compose $F $F)",
            "(constant $N)",
            "(let ((g (lambda (y) $F))) (g 0))",
        ],
        List => &[
            "(map $F $L)",
            "(filter (lambda (#n) | $B) $L)",
            "(cons $N $L)",
            "`(,$N ,@$L)",
            "(append $L '(7))",
        ],
        Boolean => &[
            "(< $N $N)",
            "(eq? $F $F)",
            "(twice eq? $F)",
            "(eq? $L $L)",
            "(equal? $L $L)",
            "(or $B $B)",
            "(pair? (memq $F kept))",
            "(let ((#n $N)) | (let ((g (lambda (y) (lambda (z) #n)))) (eq? (g 1) (g 2))))",
            "(let ((#n $N)) | (let ((g (lambda () (and #n '(1 2))))) (eq? (g) (g))))",
        ],
    }
}

struct Generator {
    random: Rng,
    scope: Vec<(String, Type)>,
    variables: usize,
}

impl Generator {
    fn leaf(&mut self, of: Type) -> String {
        let constants: &[&str] = match of {
            Number => &["0", "1", "2"],
            Function => &["add1", "(lambda (x) x)"],
            List => &["'()", "'(1 2)"],
            Boolean => &["#t", "#f"],
        };
        let variables = self.scope.iter().filter(|it| it.1 == of).map(|it| it.0.as_str());
        let mut all = Vec::from_iter(variables.rev().take(4));
        all.extend(self.random.choice(constants));
        self.random.choice(all).unwrap().to_owned()
    }

    fn expression(&mut self, of: Type, depth: u32) -> String {
        let of = if self.random.u8(..) == 0 { Function } else { of };
        if depth == 0 || self.random.u8(..6) == 0 {
            return self.leaf(of);
        }
        let all = if self.random.u8(..5) < 2 { ANY } else { templates(of) };
        let template = self.random.choice(all).unwrap();
        self.variables += 1;
        let (outer, number) = (self.scope.len(), self.variables);
        let (mut text, mut characters) = (String::new(), template.chars());
        let type_of = |letter: char| match letter.to_ascii_uppercase() {
            'N' => Number,
            'F' => Function,
            'L' => List,
            'B' => Boolean,
            _ => of,
        };
        while let Some(character) = characters.next() {
            match character {
                '$' => text += &self.expression(type_of(characters.next().unwrap()), depth - 1),
                '#' => match characters.next().unwrap() {
                    't' => text += "#t",
                    letter => text += &format!("{letter}_{number}"),
                },
                '|' => {
                    let own = "nfl".chars().filter(|it| template.contains(&format!("#{it}")));
                    self.scope.extend(own.map(|it| (format!("{it}_{number}"), type_of(it))));
                }
                other => text.push(other),
            }
        }
        self.scope.truncate(outer);
        text
    }
}

pub fn program(seed: u64) -> String {
    let scope = vec![("n".into(), Number), ("f".into(), Function), ("l".into(), List)];
    let mut generator = Generator { random: Rng::with_seed(seed), scope, variables: 0 };
    let parts = [Number, Function, Boolean].map(|of| generator.expression(of, 4)).join(" ");
    format!(
        "(define-syntax-rule (twice f t) (f t t)) (define kept (list add1)) (define (constant n) (lambda (y) n))
         (define (body n f l) (set! kept (list (constant n))) (list {parts}))
         (define (all n f) (if (= n 5) '() (let ((it (body n f (list n 1)))) (cons it (all (+ n 1) (constant n))))))
         (all 0 add1)"
    )
}
