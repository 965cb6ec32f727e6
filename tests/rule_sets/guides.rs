//! Long uses of recursive sugars. A machine that goes from hole to hole must take the steps of one that
//! looks through the sugar anew each time, and its work must grow as the use does.

use fastrand::Rng;
use resugar::{Halt, Language, Limits, Program, RuleSet, Scheme, Show};

resugar::language! {
    /// The machine goes back to a `watched` term after each step, so it keeps nothing about the sugars inside.
    pub struct Watching extends Scheme;

    form (never);
    form (watched t);
    reduce (watched (never)) => 0;
    context (watched C);
    reduce (watched v) => v;

    form (ignored t);
    context (ignored C);
    reduce (ignored v) => v;
}

resugar::sugar! {
    struct Compiled extends Watching;
    // From here.
    (Dict) => (list);
    (Dict (k t) more ...) => (cons (cons k t) (Dict more ...));
    (Table) => (list);
    (Table (k1 t1) (k2 t2) ...) => (cons (list k1 t1) (Table (k2 t2) ...));
    (Boxes) => (list);
    (Boxes (k t) more ...) => (cons (list (cons k 1) t) (Boxes more ...));
    (Pairs (k t) ...) => (list (cons k t) ...);
    (Max t) => t;
    (Max t1 t2 ...) => (max t1 (Max t2 ...));
    (Least v) => v;
    (Least v1 v2 ...) => (min v1 (Least v2 ...));
    (Plus) => 0;
    (Plus t1 t2 ...) => (+ t1 (Minus t2 ...));
    (Minus) => 0;
    (Minus t1 t2 ...) => (- t1 (Plus t2 ...));
    (Fold t1 t2) => (- t1 t2);
    (Fold t1 t2 t3 ...) => (Fold (- t1 t2) t3 ...);
    (Nest t1 t2) => (list t1 t2);
    (Nest t1 t2 t3 ...) => (car (list (Nest (list t1 t2) t3 ...)));
    (Thread t) => t;
    (Thread t1 t2 t3 ...) => (Thread (+ t1 t2) t3 ...);
    (Reverse) => 0;
    (Reverse t1 t2 ...) => (+ (Reverse t2 ...) t1);
    (Dotted) => 0;
    (Dotted t . more) => (+ t (Dotted . more));
    (Zip () ()) => 0;
    (Zip (a1 a2 ...) (b1 b2 ...)) => (+ a1 b1 (Zip (a2 ...) (b2 ...)));
    (Wrap t ...) => (Plus (car (list t)) ...);
    (Inner t ...) => (Plus (if #t t 0) ...);
    (Twice) => 0;
    (Twice t) => t;
    (Twice t1 t2 t3) => (+ t1 (Twice t2 t3) t3);
    (Twice t1 t2 ...) => (+ t1 (Twice t2 ...));
    (Seq () t) => t;
    (Seq ((x1 t1) (x2 t2) ...) t) => (let ((x1 t1)) (Seq ((x2 t2) ...) t));
    // To here.
}

fn loaded() -> RuleSet {
    let text = include_str!("guides.rs").split("// From here.").nth(1).unwrap();
    Watching::load(text.split("// To here.").next().unwrap()).unwrap()
}

/// A use with so many arguments, each of which `argument` writes.
fn usage(sugar: &str, count: usize, argument: &mut dyn FnMut() -> String) -> String {
    let mut all = |shape: &str| -> String {
        let filled = |_| shape.split('_').map(String::from).reduce(|a, b| a + &argument() + &b);
        (0..count).filter_map(filled).collect()
    };
    match sugar {
        "Dict" | "Table" | "Boxes" | "Pairs" => format!("({sugar}{})", all(" (_ _)")),
        "Zip" => format!("(Zip ({}) ({}))", all(" _"), all(" _")),
        "Seq" | "let*" => format!("({sugar} ({}) x)", all(" (x _)")),
        "quasiquote" => format!("`({})", all(" ,_")),
        "parts" => format!("`({})", all(" a (b ,_ #(,_)) ,@(list _)")),
        _ => format!("({sugar}{})", all(" _")),
    }
}

const SUGARS: [&str; 20] = [
    "Dict",
    "Table",
    "Boxes",
    "Pairs",
    "Max",
    "Least",
    "Plus",
    "Fold",
    "Nest",
    "Thread",
    "Reverse",
    "Dotted",
    "Zip",
    "Wrap",
    "Inner",
    "Twice",
    "Seq",
    "let*",
    "quasiquote",
    "parts",
];

/// An expression for a number. It may be a value, print, jump in or out, fail, or hold a long use itself.
fn argument(random: &mut Rng, long: &dyn Fn(&mut Rng) -> String) -> String {
    let n = random.u8(..100);
    match random.u8(..200) {
        0 if n < 20 => "(car 0)".into(),
        1 if n < 20 => format!("(out {n})"),
        2 => format!("(begin {} {n})", long(random)),
        3..6 => format!("(call/cc (lambda (k) (set! again k) {n}))"),
        6..9 => {
            format!("(let ((k again)) (set! turns (+ turns 1)) (if (and k (< turns 3)) (k {n}) 0))")
        }
        9..14 => format!("(call/cc (lambda (k) (+ 1 (k {n}))))"),
        14..30 => "turns".into(),
        30..60 => format!("(note {n})"),
        60..120 => format!("(+ {n} 1)"),
        _ => n.to_string(),
    }
}

fn program(form: &str, usage: &str) -> String {
    format!(
        "(define again #f) (define turns 0) (define (note n) (display n) n)
         ({form} (list (call/cc (lambda (out) {usage}))))"
    )
}

/// All that a caller can learn from a mixed trace, and from a run that is cut short.
fn observed(program: Program, cut: u64) -> Vec<String> {
    let limited = |steps| {
        let mut limits = Limits::default();
        (limits.steps, limits.size) = (steps, 50_000);
        program.clone().with_limits(limits).trace()
    };
    let mut lines = Vec::from_iter(limited(400).show(Show::Mixed).map(|step| match step {
        Ok(it) => format!("{it} {:?} {} {}", it.rule(), it.is_shown(), it.output()),
        Err(halt) => halt.to_string(),
    }));
    for mut trace in [limited(cut), limited(3000)] {
        let mut output = Vec::new();
        lines.push(match trace.finish(&mut output) {
            Ok(value) => value.to_string(),
            Err(Halt::Stuck(stuck)) => format!("{stuck:?}"),
            Err(halt) => format!("{halt} at {:?}", trace.places()),
        });
        lines.push(format!("{output:?} {:?}", trace.stats()));
    }
    lines.iter().map(|line| line.replace("watched", "ignored")).collect()
}

#[track_caller]
fn assert_same(parse: &dyn Fn(&str) -> Program, usage: &str, cut: u64, about: &str) {
    let [plain, guided] =
        ["watched", "ignored"].map(|it| observed(parse(&program(it, usage)), cut));
    for (plain, guided) in plain.iter().zip(&guided) {
        assert_eq!(plain, guided, "{about}\n{usage}");
    }
    assert_eq!(plain.len(), guided.len(), "{about}\n{usage}");
}

#[test]
fn long_uses_step_as_if_each_step_were_looked_for_anew() {
    let loaded = loaded();
    for seed in crate::seeds().filter(|seed| seed % 150 < 60) {
        let (random, sugar) = (&mut Rng::with_seed(seed), SUGARS[seed as usize % SUGARS.len()]);
        let long =
            |random: &mut Rng| usage(random.choice(SUGARS).unwrap(), 12, &mut || "(+ 1 2)".into());
        let count = if sugar == "parts" { random.usize(3..8) } else { random.usize(12..30) };
        let usage = usage(sugar, count, &mut || argument(random, &long));
        let compiled = |text: &str| Compiled::parse(text).unwrap();
        let loaded = |text: &str| loaded.parse(text).unwrap();
        let parse: &dyn Fn(&str) -> Program = if seed / 20 % 2 == 0 { &compiled } else { &loaded };
        assert_same(parse, &usage, random.u64(..200), &format!("seed {seed}"));
    }
}

/// A template that holds each of `parts`, and now and then one of them twice.
fn template(random: &mut Rng, mut parts: Vec<String>) -> String {
    if random.u8(..12) == 0 {
        parts.extend(parts.iter().find(|part| !part.contains("...")).cloned());
    }
    if random.u8(..3) == 0 {
        random.shuffle(&mut parts);
    }
    while parts.len() > 1 || random.u8(..4) == 0 {
        let at = random.usize(..parts.len().max(2) - 1);
        let second = if at + 1 < parts.len() { parts.remove(at + 1) } else { "1".into() };
        let form = ["list", "list", "cons", "cons", "equal?", "begin", "Both", "Values", "and"];
        parts[at] = format!("({} {} {second})", random.choice(form).unwrap(), parts[at]);
    }
    parts.remove(0)
}

/// Two sugars that call either of them on fewer arguments, some of which their templates make.
fn recursion(random: &mut Rng) -> String {
    let mut text = "(Both t1 t2) => (list t2 t1); (Values v1 v2) => (list v1 v2);\n".to_owned();
    for name in ["A", "B"] {
        let arguments = |count| Vec::from_iter((0..count).map(|index| format!("t{index}")));
        let count = random.usize(1..4);
        for fewer in 0..=count {
            let parts = if fewer == 0 { vec!["0".into()] } else { arguments(fewer) };
            text += &format!(
                "({name} {}) => {};\n",
                arguments(fewer).join(" "),
                template(random, parts)
            );
        }
        let mut outside = arguments(count);
        let mut passed = outside.split_off(random.usize(..=count));
        if outside.is_empty() {
            match passed.len() {
                1 => outside = passed.split_off(0),
                _ => {
                    let joined = passed.drain(..2).collect();
                    passed.insert(0, template(random, joined));
                }
            }
        }
        let callee = random.choice(["A", "B"]).unwrap();
        outside.push(format!("({callee} {} more ...)", passed.join(" ")));
        let pattern = arguments(count).join(" ");
        text += &format!("({name} {pattern} more ...) => {};\n", template(random, outside));
    }
    text
}

#[test]
fn generated_recursions_step_as_if_each_step_were_looked_for_anew() {
    for seed in crate::seeds().filter(|seed| seed % 150 < 40) {
        let random = &mut Rng::with_seed(seed);
        let text = recursion(random);
        let rules = Watching::load(&text).unwrap_or_else(|error| panic!("{text}{error}"));
        let long = |_: &mut Rng| usage("B", 20, &mut || "(+ 1 2)".into());
        let usage = usage("A", random.usize(20..40), &mut || argument(random, &long));
        let about = format!("seed {seed}\n{text}");
        assert_same(&|text| rules.parse(text).unwrap(), &usage, random.u64(..200), &about);
    }
}

/// By how much the allocations grow with four times the arguments.
fn growth(count: usize, work: impl Fn(usize)) -> f64 {
    let [small, large] = [count, 4 * count].map(|it| allocation_counter::measure(|| work(it)));
    (large.count_total as f64 / small.count_total as f64)
        .max(large.bytes_total as f64 / small.bytes_total as f64)
}

#[test]
fn the_work_grows_as_the_arguments_do() {
    let loaded = loaded();
    for sugar in SUGARS {
        let text = |count| usage(sugar, count, &mut || "(+ 1 1)".into());
        let ratios = [
            growth(100, |count| drop(Compiled::parse(&text(count)).unwrap().run().unwrap())),
            growth(100, |count| drop(loaded.parse(&text(count)).unwrap().run().unwrap())),
            growth(100, |count| _ = Compiled::parse(&text(count)).unwrap().trace().count()),
        ];
        assert!(ratios.iter().all(|ratio| *ratio < 5.0), "{sugar}: {ratios:?}");
    }
}

#[test]
fn an_escape_within_an_argument_does_not_start_the_look_again() {
    let text = |count| usage("quasiquote", count, &mut || "(call/cc (lambda (k) (k 1)))".into());
    assert!(growth(100, |count| drop(Scheme::parse(&text(count)).unwrap().run().unwrap())) < 5.0);
}

/// Or the comparisons above would hold a guide against itself.
#[test]
fn a_watched_sugar_is_looked_through_at_each_step() {
    let text = |count| program("watched", &usage("Plus", count, &mut || "(+ 1 1)".into()));
    assert!(growth(100, |count| drop(Compiled::parse(&text(count)).unwrap().run().unwrap())) > 8.0);
}

#[test]
fn a_macro_that_expands_when_it_is_read_shares_the_arguments_that_it_passes_on() {
    let read = |count| {
        let text = format!(
            "(let ()
               (define-syntax count (syntax-rules () ((_) 0) ((_ a more ...) (+ a (count more ...)))))
               (count{}))",
            " 1".repeat(count)
        );
        assert_eq!(Scheme::parse(&text).unwrap().run().unwrap().as_int(), Some(count as i64));
    };
    assert!(growth(200, read) < 5.0);
}
