//! Hash tables, under Racket's names and those of SRFI 69. They keep the order of insertion.

use super::arguments::*;
use crate::scheme::equality::{equal, eqv, hash};
use crate::scheme::print::Brackets;
use crate::scheme::value::{self, call, call_of, cons, halves, native, primitive};
use crate::{Class, Effects, Term};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::iter;

/// An [`INDEX`], then each key and its value. A key that was removed is `()`, which is no value.
static TABLE: Class = Class::new(|fields, part| {
    let live = fields[1..].chunks(2).filter(|entry| !is_removed(&entry[0])).flatten();
    call_of("hash", &live.cloned().collect::<Vec<_>>(), part)
});

/// The fields that the constants below name, then the slots: `#f`, or the field of a key in the table.
static INDEX: Class = Class::new(|_, _| Term::opaque("index"));
const BY_CONTENTS: usize = 0;
const IS_MUTABLE: usize = 1;
const COUNT: usize = 2;
const SLOTS: usize = 3;

struct Table(Term);
struct Mutable(Table);
struct Immutable(Table);

types! {
    Table, "a hash table", "hash tables", |it| is_table(it).then(|| Table(it.clone()));
    Mutable, "a mutable hash table", "", |it| cast::<Table>(it).ok().filter(|it| it.is(IS_MUTABLE)).map(Mutable);
    Immutable, "an immutable hash table", "", |it| cast::<Table>(it).ok().filter(|it| !it.is(IS_MUTABLE)).map(Immutable);
}

super::procedures! { |effects, name|
    "hash? hash-table?" (a: Term) => is_table(&a);
    "make-hash make-hasheq make-hasheqv make-weak-hash make-immutable-hash" (pairs: Option<List>) => {
        let pairs = pairs.map_or(Ok(Vec::new()), |pairs| pairs.of::<Pair>(name))?;
        let entries = pairs.iter().filter_map(|pair| halves(&pair.0)).collect();
        Table::new(!name.contains("hasheq"), !name.contains("immutable"), entries).0
    };
    "make-hash-table make-equal-hash-table make-string-hash-table make-strong-eqv-hash-table" (ignored: Vec<Term>) => {
        Table::new(!name.contains("eqv"), true, Vec::new()).0
    };
    "hash hasheq hasheqv" (all: Vec<Term>) => {
        let (entries, []) = all.as_chunks() else { return Err(format!("`{name}` expects a value after each key").into()) };
        Table::new(name == "hash", false, entries.iter().cloned().map(Into::into).collect()).0
    };
    "hash-copy hash-table-copy" (table: Table) => Table::new(table.is(BY_CONTENTS), true, table.entries()).0;

    "hash-ref hash-table-ref" (table: Table, key: Term, otherwise: Option<Term>) => table.get_or(name, &key, otherwise)?;
    "hash-table-ref/default hash-table/get" (table: Table, key: Term, otherwise: Term) => table.get(&key).unwrap_or(otherwise);
    "hash-has-key? hash-table-contains? hash-table-exists?" (table: Table, key: Term) => table.get(&key).is_some();
    "hash-count hash-table-count hash-table-size" (table: Table) => table.count();
    "hash-empty?" (table: Table) => table.count() == 0;
    "hash-keys hash-table-keys" (table: Table) => table.map(|key, _| key);
    "hash-values hash-table-values" (table: Table) => table.map(|_, value| value);
    "hash->list hash-table->alist" (table: Table) => table.map(cons);
    "hash-map" (table: Table, f: Procedure) => call(&primitive("list"), table.map(|key, value| f.call([key, value])));
    "hash-for-each hash-table-walk" (table: Table, f: Procedure) => Code("(lambda (table f)
        (for-each f (hash-keys table) (hash-values table)))");

    "hash-set! hash-table-set! hash-table/put!" (table: Mutable, key: Term, a: Term) => table.0.set(effects, key, a)?;
    "hash-remove! hash-table-delete!" (table: Mutable, key: Term) => table.0.remove(effects, &key)?;
    "hash-clear! hash-table-clear!" (table: Mutable) => table.0.rebuild(effects, Vec::new())?;
    "hash-update! hash-table-update!" (table: Mutable, key: Term, f: Procedure, otherwise: Option<Term>) => {
        let new = f.call([table.0.get_or(name, &key, otherwise)?]);
        call(&primitive("hash-set!"), [table.0.0, key, new])
    };
    "hash-table-update!/default" (table: Mutable, key: Term, f: Procedure, otherwise: Term) => {
        let new = f.call([table.0.get(&key).unwrap_or(otherwise)]);
        call(&primitive("hash-set!"), [table.0.0, key, new])
    };
    "hash-ref!" (table: Mutable, key: Term, otherwise: Term) => match table.0.get(&key) {
        Some(known) => known,
        None => call(&native(Term::opaque(name), "%store", [table.0.0, key]), [or_called(otherwise)]),
    };
    "%store" (table: Mutable, key: Term, a: Term) => table.0.set(effects, key, a.clone()).map(|()| a)?;

    "hash-set" (table: Immutable, key: Term, a: Term) => table.0.with(|entries| entries.push((key, a)));
    "hash-remove" (table: Immutable, key: Term) => {
        table.0.with(|entries| entries.retain(|(other, _)| !same(table.0.is(BY_CONTENTS), other, &key)))
    };
    "hash-update" (table: Immutable, key: Term, f: Procedure, otherwise: Option<Term>) => {
        let new = f.call([table.0.get_or(name, &key, otherwise)?]);
        call(&primitive("hash-set"), [table.0.0, key, new])
    };
}

pub(in crate::scheme) fn is_table(value: &Term) -> bool {
    value.fields(&TABLE).is_some()
}

/// Each key and then its value, if the value is a table.
pub(in crate::scheme) fn arguments(value: &Term) -> Option<Vec<Term>> {
    Some(cast::<Table>(value).ok()?.entries().into_iter().flat_map(<[Term; 2]>::from).collect())
}

pub(in crate::scheme) fn brackets(value: &Term) -> Option<Brackets> {
    let table = cast::<Table>(value).ok()?;
    Some((
        if table.is(BY_CONTENTS) { "#hash(" } else { "#hasheq(" }.to_owned(),
        table.map(cons),
        ")",
    ))
}

/// The values of the same key in each, if both are tables of one kind with the same keys.
pub(in crate::scheme) fn matched_values(a: &Term, b: &Term) -> Option<Vec<(Term, Term)>> {
    let (a, b) = cast::<Table>(a).ok().zip(cast::<Table>(b).ok())?;
    let kind = |table: &Table| (table.is(BY_CONTENTS), table.is(IS_MUTABLE), table.count());
    (kind(&a) == kind(&b)).then_some(())?;
    thread_local! {
        /// The tables whose keys are being compared. A key may hold its own table.
        static OPEN: RefCell<Vec<[Option<usize>; 2]>> = RefCell::default();
    }
    let both = [a.0.address(), b.0.address()];
    if OPEN.with_borrow(|open| open.contains(&both)) {
        return Some(Vec::new());
    }
    OPEN.with_borrow_mut(|open| open.push(both));
    let matched = a.entries().into_iter().map(|(key, value)| Some((value, b.get(&key)?))).collect();
    OPEN.with_borrow_mut(Vec::pop);
    matched
}

/// The first of all values that are `equal?`.
pub(super) fn distinct(values: impl Iterator<Item = Term>) -> Vec<Term> {
    let mut seen = FxHashMap::<u64, Vec<Term>>::default();
    let is_new = |value: &Term| {
        let alike = seen.entry(hash(value, true)).or_default();
        let is_new = !alike.iter().any(|other| equal(value, other));
        alike.extend(is_new.then(|| value.clone()));
        is_new
    };
    values.filter(is_new).collect()
}

fn is_removed(key: &Term) -> bool {
    key.is_group() && key.address().is_none()
}

fn same(by_contents: bool, a: &Term, b: &Term) -> bool {
    if by_contents { equal(a, b) } else { eqv(a, b) }
}

/// A default that is a procedure is called for its result.
fn or_called(otherwise: Term) -> Term {
    if value::is_procedure(&otherwise) { call(&otherwise, []) } else { otherwise }
}

/// The slot that holds a key or is free for it, and the key's field in the first case.
fn find(fields: &[Term], index: &[Term], key: &Term) -> (usize, Option<usize>) {
    let (by_contents, size) = (value::is_true(&index[BY_CONTENTS]), index.len() - SLOTS);
    let mut slot = hash(key, by_contents) as usize % size;
    while let Some(field) = index[SLOTS + slot].as_int() {
        if same(by_contents, &fields[field as usize], key) {
            return (SLOTS + slot, Some(field as usize));
        }
        slot = (slot + 1) % size;
    }
    (SLOTS + slot, None)
}

/// The fields of a table with room for as many entries again. A later entry of one key replaces an earlier one.
fn fields_of(by_contents: bool, is_mutable: bool, entries: Vec<(Term, Term)>) -> Vec<Term> {
    let free = iter::repeat_n(false.into(), 4 * entries.len() + 8);
    let mut index: Vec<Term> =
        [by_contents.into(), is_mutable.into(), ().into()].into_iter().chain(free).collect();
    let mut fields = vec![Term::default()];
    for (key, value) in entries {
        match find(&fields, &index, &key) {
            (_, Some(field)) => fields[field + 1] = value,
            (slot, None) => {
                index[slot] = fields.len().into();
                fields.extend([key, value]);
            }
        }
    }
    index[COUNT] = (fields.len() / 2).into();
    fields[0] = Term::object(&INDEX, index);
    fields
}

impl Table {
    fn new(by_contents: bool, is_mutable: bool, entries: Vec<(Term, Term)>) -> Table {
        Table(Term::object(&TABLE, fields_of(by_contents, is_mutable, entries)))
    }

    fn index(&self) -> Term {
        value::field(&self.0, &TABLE, 0)
    }

    fn is(&self, flag: usize) -> bool {
        value::is_true(&value::field(&self.index(), &INDEX, flag))
    }

    fn count(&self) -> i64 {
        value::field(&self.index(), &INDEX, COUNT).as_int().unwrap_or(0)
    }

    /// Calls `look` with the table's fields and those of its index.
    fn look<T: Default>(&self, look: impl FnOnce(&[Term], &[Term]) -> T) -> T {
        let index = self.index();
        self.0.fields(&TABLE).zip(index.fields(&INDEX)).map_or(T::default(), |(a, b)| look(&a, &b))
    }

    fn entries(&self) -> Vec<(Term, Term)> {
        let entry =
            |[key, value]: &[Term; 2]| (!is_removed(key)).then(|| (key.clone(), value.clone()));
        self.look(|fields, _| fields[1..].as_chunks().0.iter().filter_map(entry).collect())
    }

    fn map(&self, convert: impl Fn(Term, Term) -> Term) -> Vec<Term> {
        self.entries().into_iter().map(|(key, value)| convert(key, value)).collect()
    }

    fn get(&self, key: &Term) -> Option<Term> {
        self.look(|fields, index| Some(fields[find(fields, index, key).1? + 1].clone()))
    }

    fn get_or(&self, name: &str, key: &Term, otherwise: Option<Term>) -> Result<Term, Refusal> {
        let found = self.get(key).or_else(|| otherwise.map(or_called));
        Ok(found.ok_or_else(|| format!("`{name}` finds no value for the key {}", key.brief()))?)
    }

    /// A changed copy of an immutable table.
    fn with(&self, change: impl FnOnce(&mut Vec<(Term, Term)>)) -> Term {
        let mut entries = self.entries();
        change(&mut entries);
        Table::new(self.is(BY_CONTENTS), false, entries).0
    }

    fn rebuild(&self, effects: &mut Effects, entries: Vec<(Term, Term)>) -> Result<(), Refusal> {
        Ok(effects.refill(&self.0, fields_of(self.is(BY_CONTENTS), true, entries))?)
    }

    fn set(&self, effects: &mut Effects, key: Term, value: Term) -> Result<(), Refusal> {
        if self.look(|fields, index| fields.len() > index.len() - SLOTS) {
            self.rebuild(effects, self.entries())?;
        }
        let ((slot, known), end) =
            self.look(|fields, index| (find(fields, index, &key), fields.len()));
        if known.is_none() {
            effects.assign(&self.index(), slot, end.into())?;
            effects.assign(&self.index(), COUNT, (self.count() + 1).into())?;
            effects.assign(&self.0, end, key)?;
        }
        Ok(effects.assign(&self.0, known.unwrap_or(end) + 1, value)?)
    }

    fn remove(&self, effects: &mut Effects, key: &Term) -> Result<(), Refusal> {
        if let Some(field) = self.look(|fields, index| find(fields, index, key).1) {
            effects.assign(&self.index(), COUNT, (self.count() - 1).into())?;
            effects.assign(&self.0, field, Term::default())?;
            effects.assign(&self.0, field + 1, ().into())?;
        }
        Ok(())
    }
}
