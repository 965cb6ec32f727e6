//! Scheme's procedures, in a table a topic, and the one rule that calls them.
//!
//! An entry names a procedure, gives the types of its arguments, and computes its result: a value, a
//! call for the machine to go on with, or [`Code`]. Entries of one name are tried in order.
//! The names that start with `%` are those of the sugars' and the library's own helpers.

mod arguments;
mod checks;
mod conditions;
mod control;
mod higher;
mod lists;
mod loops;
mod matching;
pub(super) mod names;
mod numbers;
mod output;
mod promises;
mod quasiquote;
pub(super) mod records;
mod strings;
pub(super) mod tables;
mod variables;
mod vectors;

pub(super) use arguments::Refusal;
pub(super) use promises::is_promise;
pub(super) use variables::of_variable;

use super::value::{self, NATIVE};
use super::{Scheme, errors};
use crate::{Effects, Fault, Language, Program, Term};
use arguments::{Arguments, Code, Noun, Outcome};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::sync::LazyLock;

struct Entry {
    /// With spaces between them.
    names: &'static str,
    takes: &'static [Noun],
    run: fn(&mut Effects, &str, Arguments<'_>) -> Result<Outcome, Refusal>,
}

/// Defines `ENTRIES`. Its first line names the effects and the procedure's own name, for the entries' code.
macro_rules! procedures {
    (|$effects:ident, $name:ident| $($names:literal ($($argument:ident: $type:ty),*) => $code:expr;)*) => {
        #[allow(unused_variables, unused_mut, reason = "most entries need neither the effects nor their name")]
        pub(super) static ENTRIES: &[super::Entry] = &[$(super::Entry {
            names: $names,
            takes: &[$(<$type as Argument>::NOUN),*],
            run: |$effects, $name, mut arguments| {
                $(let $argument = <$type as Argument>::take(&mut arguments)?;)*
                fits(arguments.is_empty())?;
                Ok(Outcome::from($code))
            },
        }),*];
    };
}
use procedures;

/// The entries of one name.
struct Named {
    name: &'static str,
    entries: Vec<&'static Entry>,
}

static TABLE: LazyLock<FxHashMap<&str, Named>> = LazyLock::new(|| {
    let topics = [
        checks::ENTRIES,
        conditions::ENTRIES,
        control::ENTRIES,
        lists::ENTRIES,
        higher::ENTRIES,
        loops::ENTRIES,
        matching::ENTRIES,
        numbers::ENTRIES,
        output::ENTRIES,
        promises::ENTRIES,
        quasiquote::ENTRIES,
        records::ENTRIES,
        strings::ENTRIES,
        tables::ENTRIES,
        vectors::ENTRIES,
    ];
    let mut table = FxHashMap::default();
    for entry in topics.into_iter().flatten() {
        for name in entry.names.split_whitespace() {
            table.entry(name).or_insert(Named { name, entries: Vec::new() }).entries.push(entry);
        }
    }
    table
});

/// The step of a call that no other rule of the kernel fits. An error goes to the program's handler, if it has one.
pub(super) fn call(effects: &mut Effects, callee: &Term, given: &[&Term]) -> Result<Term, Fault> {
    match callee.as_symbol() {
        Some(name) => run(effects, find(name)?, Some(callee), given, 0),
        None => call_object(effects, callee, given),
    }
}

#[inline(always)]
fn find(name: &str) -> Result<&'static Named, Fault> {
    TABLE.get(name).ok_or_else(|| Fault::unbound(name))
}

#[inline(never)]
fn call_object(effects: &mut Effects, callee: &Term, given: &[&Term]) -> Result<Term, Fault> {
    let native = callee.fields(&NATIVE).map(|fields| fields.to_vec());
    let (name, first) = match &native {
        Some(fields) if let Some(name) = fields[1].as_str() => (name, &fields[2..]),
        None if callee.is_continuation() => ("%continue", std::slice::from_ref(callee)),
        _ => return conditions::signal(effects, errors::bad_call(callee, given.len())),
    };
    let all = Vec::from_iter(first.iter().chain(given.iter().copied()));
    run(effects, find(name)?, Some(callee), &all, first.len())
}

/// The step of `(%call name v ...)`, by which a sugar calls the helper `%name`.
pub(super) fn call_helper(
    effects: &mut Effects,
    name: &str,
    given: &[&Term],
) -> Result<Term, Fault> {
    static HELPERS: LazyLock<FxHashMap<&str, &Named>> = LazyLock::new(|| {
        TABLE.iter().filter_map(|(name, it)| Some((name.strip_prefix('%')?, it))).collect()
    });
    let helper = HELPERS.get(name).ok_or_else(|| Fault::unbound(&format!("%{name}")))?;
    run(effects, helper, None, given, 0)
}

/// The first so many arguments are those that the callee has kept, and the others are given.
#[inline(always)]
fn run(
    effects: &mut Effects,
    named: &'static Named,
    callee: Option<&Term>,
    all: &[&Term],
    kept: usize,
) -> Result<Term, Fault> {
    if !all.iter().any(|value| value::is_new_pair(value)) {
        return run_shared(effects, named, callee, all, kept);
    }
    let shared = share(effects, all, kept)?;
    run_shared(effects, named, callee, &Vec::from_iter(&shared), kept)
}

fn share(effects: &mut Effects, all: &[&Term], kept: usize) -> Result<Vec<Term>, Fault> {
    let mut shared = Vec::with_capacity(all.len());
    for (index, &value) in all.iter().enumerate() {
        shared.push(if index < kept { value.clone() } else { effects.share(value)? });
    }
    Ok(shared)
}

fn run_shared(
    effects: &mut Effects,
    named @ Named { name, entries }: &'static Named,
    callee: Option<&Term>,
    all: &[&Term],
    kept: usize,
) -> Result<Term, Fault> {
    effects.name_step(name.strip_prefix('%').unwrap_or(name));
    for entry in entries {
        match (entry.run)(effects, name, all) {
            Ok(Outcome::Term(term)) => return Ok(term),
            Ok(Outcome::Code(code)) => return code.call(effects, all),
            Err(Refusal::Misfit) => {}
            Err(Refusal::Error(message)) => return conditions::signal(effects, message),
            Err(Refusal::Fault(fault)) => return Err(fault),
        }
    }
    conditions::signal(effects, misfit(named, callee, all, kept))
}

#[cold]
fn misfit(
    Named { name, entries }: &Named,
    callee: Option<&Term>,
    all: &[&Term],
    kept: usize,
) -> String {
    let mut ways: Vec<String> = Vec::new();
    for way in entries.iter().map(|entry| Noun::describe(entry.takes.get(kept..).unwrap_or(&[]))) {
        ways.extend(Some(way).filter(|way| !ways.contains(way)));
    }
    let callee = callee.map_or_else(|| name.trim_start_matches('%').to_owned(), Term::brief);
    let (ways, given) = (ways.join(", or "), errors::listed(&all[kept..]));
    format!("`{callee}` expects {ways}, but was given {given}")
}

impl Code {
    /// The procedure is read when it is first called.
    #[inline(never)]
    fn call(self, effects: &mut Effects, arguments: &[&Term]) -> Result<Term, Fault> {
        let procedure = cached(self.0, |program| program.to_hidden().map_err(Fault::new))?;
        effects.be_quiet();
        Ok(value::call(&procedure, arguments.iter().copied().cloned()))
    }
}

/// A procedure that is written in Scheme, and whose body a trace shows, as if the program held it.
fn shown(source: &'static str) -> Result<Term, Fault> {
    cached(source, |program| Ok(program.terms().swap_remove(0)))
}

fn cached(source: &'static str, make: fn(Program) -> Result<Term, Fault>) -> Result<Term, Fault> {
    thread_local! {
        static KNOWN: RefCell<FxHashMap<*const str, Term>> = RefCell::default();
    }
    if let Some(known) = KNOWN.with_borrow(|known| known.get(&std::ptr::from_ref(source)).cloned())
    {
        return Ok(known);
    }
    let term = make(Scheme::parse(source).map_err(Fault::new)?)?;
    KNOWN.with_borrow_mut(|known| known.insert(source, term.clone()));
    Ok(term)
}

#[cfg(test)]
mod tests {
    use super::super::kernel::Kernel;
    use super::*;

    #[test]
    fn the_tables_and_the_kernel_have_the_same_names() {
        let is_primitive = |name: &str| Kernel::parse(name).is_ok_and(|it| it.run().is_ok());
        let mut missing: Vec<_> =
            TABLE.keys().filter(|it| !it.starts_with('%') && !is_primitive(it)).collect();
        missing.sort();
        assert!(missing.is_empty(), "names.rs lacks {missing:?}");
        let lists = include_str!("names.rs")
            .lines()
            .filter_map(|line| line.trim().strip_prefix("primitive "));
        let names = lists.flat_map(|list| list.trim_end_matches(';').split(' '));
        let missing: Vec<_> = names.filter(|name| !TABLE.contains_key(name)).collect();
        assert!(missing.is_empty(), "the tables lack {missing:?}");
    }
}
