//! Rule sets that are loaded at run time, and generated ones above all. Left lazy wherever the analysis allows it, each must give what it gives when every
//! use is expanded as the program is read. That needs no inferred scope and no derived context.
//!
//! `RULE_SETS=FIRST..END` chooses other seeds. For a long run, add `--release`.

mod batch;
mod detours;
mod eager;
mod generate;
mod guides;
mod higher_order;
mod loading;
mod macros;
mod plans;

use generate::{KEYWORDS, NAMES, RuleSet};
use resugar::{Halt, Language, Limits, Program, ReadError, Scheme, Show};
use std::ops::Range;

const PROGRAMS: usize = 4;

fn seeds() -> Range<u64> {
    let chosen = std::env::var("RULE_SETS").unwrap_or("0..150".into());
    let (first, end) = chosen.split_once("..").expect("RULE_SETS is FIRST..END");
    first.parse().unwrap()..end.parse().unwrap()
}

fn clauses(set: &RuleSet, attribute: &str) -> String {
    set.clauses
        .iter()
        .map(|(pattern, template)| format!("{attribute}{pattern} => {template};\n"))
        .collect()
}

fn keywords() -> String {
    format!("keyword {};\n", KEYWORDS.join(" "))
}

fn macros(set: &RuleSet) -> String {
    let name = |pattern: &str| pattern[1..].split(' ').next().unwrap().to_owned();
    let definition = |clauses: &[(String, String)]| {
        let rules: String = clauses
            .iter()
            .map(|(pattern, template)| format!("\n  ({pattern} {template})"))
            .collect();
        format!(
            "(define-syntax {} (syntax-rules ({}){rules}))\n",
            name(&clauses[0].0),
            KEYWORDS.join(" ")
        )
    };
    set.clauses.chunk_by(|a, b| name(&a.0) == name(&b.0)).map(definition).collect()
}

fn globals() -> String {
    NAMES.map(|name| format!("(define {name} 'global-{name}) ")).concat()
}

/// The lazy side gets more room: it may expand a use twice, and keeps what the other drops.
fn limits(is_lazy: bool) -> Limits {
    let mut limits = Limits::default();
    (limits.steps, limits.size, limits.memory) =
        if is_lazy { (2_000_000, 1_000_000, 1 << 30) } else { (10_000, 20_000, 64 << 20) };
    limits
}

/// The output, and the value unless the program is stuck. `None` if it cannot be read or passes a limit.
fn outcome(program: Result<Program, ReadError>) -> Option<(String, Option<String>)> {
    let mut output = Vec::new();
    let value = match program.ok()?.trace().finish(&mut output) {
        Ok(value) => Some(value.to_string()),
        Err(Halt::Stuck(_)) => None,
        Err(_) => return None,
    };
    Some((String::from_utf8(output).unwrap(), value))
}

/// How the programs have fared. A long run goes on after a failure, and prints each as it comes.
#[derive(Default)]
struct Tally {
    values: usize,
    failed: Vec<u64>,
}

impl Tally {
    fn compare(
        &mut self,
        seed: u64,
        text: &str,
        read: impl Fn(bool) -> Result<Program, ReadError>,
    ) {
        let Some(expected) = outcome(read(false)) else { return };
        let lazy = read(true);
        let error = lazy.as_ref().err().map(ReadError::to_string);
        let found = outcome(lazy);
        if found.as_ref() != Some(&expected) {
            println!("seed {seed}\n{text}\nexpected {expected:?}\nfound {found:?}, {error:?}\n");
            self.failed.push(seed);
        }
        self.values += usize::from(expected.1.is_some());
    }
}

#[test]
fn lazy_sugars_give_what_their_full_desugaring_gives() {
    let (mut loaded, mut all_lazy, mut tally) = (0, 0, Tally::default());
    for seed in seeds() {
        let mut set = RuleSet::new(seed, "s");
        let text = keywords() + &clauses(&set, "");
        let (Ok(lazy), Ok(eager)) =
            (Scheme::load(&text), Scheme::load(&(keywords() + &clauses(&set, "#[eager] "))))
        else {
            continue;
        };
        loaded += 1;
        all_lazy += usize::from(lazy.warnings().is_empty());
        for _ in 0..PROGRAMS {
            let program = globals() + &set.program();
            let read = |is_lazy| {
                if is_lazy { &lazy } else { &eager }.parse_with(&program, limits(is_lazy))
            };
            tally.compare(seed, &format!("{text}{program}"), read);
        }
    }
    let (count, Tally { values, failed }) = (seeds().count(), tally);
    println!(
        "of {count} rule sets, {loaded} load and {all_lazy} are all lazy; {values} programs have a value"
    );
    assert!(failed.is_empty(), "these seeds fail: {failed:?}");
    assert!(loaded > count / 2 && all_lazy > count / 4 && values > count * PROGRAMS / 3);
}

/// The macros of a body always expand when it is read.
#[test]
fn top_level_macros_give_what_local_ones_give() {
    let mut tally = Tally::default();
    for seed in seeds() {
        let mut set = RuleSet::new(seed, "s");
        let (globals, macros, program) = (globals(), macros(&set), set.program());
        let lazy = format!("{globals}\n{macros}(let () {program})");
        let eager = format!("{globals}(let () {macros} (let () {program}))");
        let read =
            |is_lazy| Scheme::parse_with(if is_lazy { &lazy } else { &eager }, limits(is_lazy));
        tally.compare(seed, &lazy, read);
    }
    let Tally { values, failed } = tally;
    println!("{values} of {} programs with macros have a value", seeds().count());
    assert!(failed.is_empty(), "these seeds fail: {failed:?}");
    assert!(values > seeds().count() / 2);
}

/// `RULE_SETS_REWRITE=1` writes the batch anew, after a change to the generator.
#[test]
fn compiled_sugars_trace_as_loaded_ones_do() {
    let sets = (0..40).map(|seed| RuleSet::new(seed, &format!("s{seed}x")));
    let mut sets: Vec<_> =
        sets.filter(|set| Scheme::load(&(keywords() + &clauses(set, ""))).is_ok()).collect();
    let text = keywords() + &String::from_iter(sets.iter().map(|set| clauses(set, "")));
    let head =
        "//! Written by `compiled_sugars_trace_as_loaded_ones_do`.\n#![allow(deprecated)]\n\n";
    let source =
        format!("{head}resugar::sugar! {{\npub struct Batch extends resugar::Scheme;\n{text}}}\n");
    if std::env::var("RULE_SETS_REWRITE").is_ok() {
        return std::fs::write(
            concat!(env!("CARGO_MANIFEST_DIR"), "/tests/rule_sets/batch.rs"),
            source,
        )
        .unwrap();
    }
    assert!(source == include_str!("batch.rs"), "the batch is out of date");

    let loaded = Scheme::load(&text).unwrap();
    assert_eq!(loaded.rules(), batch::Batch::rules());
    let trace = |program: Result<Program, ReadError>| {
        let steps = program?.trace().show(Show::Mixed).take(200);
        let steps = steps.map(|step| {
            step.map(|it| (it.to_string(), it.rule(), it.is_shown()))
                .map_err(|halt| halt.to_string())
        });
        Ok::<_, ReadError>(Vec::from_iter(steps))
    };
    for program in
        sets.iter_mut().flat_map(|set| [(); PROGRAMS].map(|()| globals() + &set.program()))
    {
        assert_eq!(
            trace(loaded.parse(&program)),
            trace(batch::Batch::parse(&program)),
            "{program}"
        );
    }
}

/// Following each of its calls takes the analysis minutes.
#[test]
fn a_rule_set_whose_recursion_multiplies_its_arguments_loads() {
    let set = RuleSet::new(74229, "s");
    Scheme::load(&(keywords() + &clauses(&set, ""))).unwrap();
}
