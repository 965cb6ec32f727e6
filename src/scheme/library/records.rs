//! Records and structs: their types, and the procedures that a definition of one makes.

use super::arguments::*;
use crate::scheme::errors;
use crate::scheme::print::Brackets;
use crate::scheme::value::{self, NATIVE, call_of, field, native, symbol_name};
use crate::{Class, Effects, Term};
use std::iter;

/// The fields that the constants below name, then the names of the record's fields, a parent's first.
static TYPE: Class =
    Class::new(|fields, _| Term::opaque(fields[NAME].as_symbol().unwrap_or_default()));
const NAME: usize = 0;
/// The name that a record shows with.
const MAKER: usize = 1;
/// Whether `equal?` and `write` look inside.
const IS_TRANSPARENT: usize = 2;
const PARENT: usize = 3;
const FIELDS: usize = 4;

/// A type, then the values.
static RECORD: Class = Class::new(|fields, part| {
    call_of(field(&fields[0], &TYPE, MAKER).as_symbol().unwrap_or_default(), &fields[1..], part)
});

thread_local! {
    static POSN: Term = {
        let [name, maker, x, y] = ["posn", "make-posn", "x", "y"].map(Term::symbol);
        Term::object(&TYPE, [name, maker, true.into(), false.into(), x, y])
    };
}

/// A record type, which is known by a constructor of it.
struct Type(Term);

types! {
    Type, "a record type", "record types", |it| {
        let kind = it.fields(&NATIVE).and_then(|fields| fields.get(2).cloned()).unwrap_or_else(|| it.clone());
        let is_type = kind.fields(&TYPE).is_some();
        is_type.then_some(Type(kind))
    };
}

super::procedures! { |effects, name|
    // What the sugars call. A new type comes as the constructor that takes all its fields.
    "%record-type" (kind: Symbol, maker: Symbol, fields: List) => new_type(&kind, &maker, false, false.into(), &fields)?;
    "%struct-type" (kind: Symbol, maker: Symbol, parent: Term, is_define_struct: bool, fields: List, options: List) => {
        let mut is_transparent = is_define_struct && effects.dialect() != Some("racket");
        let of_fields = fields.iter().flat_map(|field| value::elements(&field).skip(1));
        for option in options.iter().chain(of_fields) {
            match symbol_name(&value::car(&value::cdr(&option))) {
                Some("#:transparent" | "#:prefab") => is_transparent = true,
                Some("#:mutable") => {}
                other => return Err(format!("`{}` is not supported in a struct", other.unwrap_or("this option")).into()),
            }
        }
        new_type(&kind, &maker, is_transparent, parent, &fields)?
    };
    "%constructor" (kind: Type, label: Symbol, fields: List) => {
        let places = fields.of::<Symbol>(name)?.into_iter().map(|it| kind.place(&it)).collect::<Result<Vec<_>, _>>()?;
        native(Term::symbol(&label), "%fill-record", [kind.0, Term::symbol(&label), value::list(places)])
    };
    "%predicate" (kind: Type, label: Option<Symbol>) => native(kind.label(label, "", "?"), "%record?", [kind.0]);
    "%accessor %mutator" (kind: Type, key: Term, label: Option<Symbol>) => {
        let key = field_name(&key)?;
        let (start, end, operation) = if name == "%accessor" { ("", "", "%record-ref") } else { ("set-", "!", "%record-set!") };
        let label = kind.label(label, start, &format!("-{}{end}", &*key));
        native(label.clone(), operation, [kind.0.clone(), label, kind.place(&key)?])
    };
    "%record-fields" (kind: Symbol, a: Term) => {
        let found = types_of(&a).find(|it| field(it, &TYPE, NAME).as_symbol() == Some(&kind));
        found.zip(a.fields(&RECORD)).map(|(kind, fields)| fields[1..=Type(kind).names().len()].to_vec())
    };

    // What those procedures do.
    "%make-record" (kind: Type, all: Vec<Term>) => kind.make(effects, all)?;
    "%fill-record" (kind: Type, label: Term, places: List, given: Vec<Term>) => {
        counted(&label, places.1, given.len())?;
        let mut all = vec![Term::from(()); kind.names().len()];
        for (place, value) in places.of::<usize>(name)?.into_iter().zip(given) {
            all[place - 1] = value;
        }
        kind.make(effects, all)?
    };
    "%record?" (kind: Type, a: Term) => kind.has(&a);
    "%record-ref" (kind: Type, label: Term, place: usize, a: Term) => field(kind.checked(&label, &a)?, &RECORD, place);
    "%record-set!" (kind: Type, label: Term, place: usize, a: Term, new: Term) => effects.assign(kind.checked(&label, &a)?, place, new)?;

    "struct?" (a: Term) => contents(&a).is_some();
    "make-posn" (x: Term, y: Term) => posn().make(effects, vec![x, y])?;
    "posn?" (a: Term) => posn().has(&a);
    "posn-x posn-y" (a: Term) => field(posn().checked(&Term::symbol(name), &a)?, &RECORD, 1 + usize::from(name.contains('y')));
    "set-posn-x! set-posn-y!" (a: Term, new: Term) => {
        effects.assign(posn().checked(&Term::symbol(name), &a)?, 1 + usize::from(name.contains('y')), new)?
    };
}

fn posn() -> Type {
    Type(POSN.with(Term::clone))
}

fn new_type(
    name: &str,
    maker: &str,
    is_transparent: bool,
    parent: Term,
    fields: &List,
) -> Result<Term, Refusal> {
    let parent = match parent.as_symbol() {
        Some("make-posn") => posn(),
        _ if value::is_true(&parent) => cast(&parent)?,
        _ => Type(parent),
    };
    let mut all =
        vec![Term::symbol(name), Term::symbol(maker), is_transparent.into(), parent.0.clone()];
    all.extend(parent.names());
    for field in fields.iter() {
        all.push(Term::symbol(&field_name(&field)?));
    }
    Ok(native(Term::symbol(maker), "%make-record", [Term::object(&TYPE, all)]))
}

/// A field is a name, or a list of a name and options.
fn field_name(field: &Term) -> Result<Symbol, Refusal> {
    let name = cast(field).or_else(|_| cast(&value::car(field)));
    name.map_err(|_| format!("{} is no name for a field", field.brief()).into())
}

/// A record's type, its parent, and so on.
fn types_of(value: &Term) -> impl Iterator<Item = Term> + use<> {
    let parent = |kind: &Term| kind.fields(&TYPE).map(|fields| fields[PARENT].clone());
    iter::successors(Some(field(value, &RECORD, 0)), parent)
}

fn counted(label: &Term, wanted: usize, given: usize) -> Result<(), Refusal> {
    let error =
        || format!("`{label}` expects {}, but was given {given}", errors::arguments(wanted));
    if wanted == given { Ok(()) } else { Err(error().into()) }
}

impl Type {
    fn names(&self) -> Vec<Term> {
        self.0.fields(&TYPE).map_or(Vec::new(), |fields| fields[FIELDS..].to_vec())
    }

    /// The index of a field in a record.
    fn place(&self, key: &str) -> Result<Term, Refusal> {
        let index = self.names().iter().rposition(|name| name.as_symbol() == Some(key));
        let error = || format!("`{}` has no field `{key}`", field(&self.0, &TYPE, NAME));
        Ok((index.ok_or_else(error)? + 1).into())
    }

    /// The name of one of its procedures: the one that is given, or its own between two texts.
    fn label(&self, given: Option<Symbol>, start: &str, end: &str) -> Term {
        let name = field(&self.0, &TYPE, NAME);
        Term::symbol(
            given
                .as_deref()
                .unwrap_or(&[start, name.as_symbol().unwrap_or_default(), end].concat()),
        )
    }

    fn make(&self, effects: &mut Effects, values: Vec<Term>) -> Result<Term, Refusal> {
        let count = self.0.fields(&TYPE).map_or(0, |fields| fields.len() - FIELDS);
        counted(&field(&self.0, &TYPE, MAKER), count, values.len())?;
        effects.be_quiet();
        Ok(Term::object(&RECORD, iter::once(self.0.clone()).chain(values)))
    }

    fn has(&self, value: &Term) -> bool {
        types_of(value).any(|kind| kind.is_identical(&self.0))
    }

    fn checked<'a>(&self, label: &Term, value: &'a Term) -> Result<&'a Term, Refusal> {
        if self.has(value) {
            return Ok(value);
        }
        let kind = field(&self.0, &TYPE, NAME).to_string();
        let article = if kind.starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" };
        Err(format!("`{label}` expects {article} {kind}, but was given {}", value.brief()).into())
    }
}

/// The address of the type and the values, if the value is a transparent record.
pub(in crate::scheme) fn contents(value: &Term) -> Option<(usize, Vec<Term>)> {
    let fields = value.fields(&RECORD)?;
    field(&fields[0], &TYPE, IS_TRANSPARENT).as_bool()?.then_some(())?;
    Some((fields[0].address()?, fields[1..].to_vec()))
}

pub(in crate::scheme) fn type_name(value: &Term) -> Option<String> {
    let name = field(&value.fields(&RECORD)?[0], &TYPE, NAME);
    Some(name.as_symbol()?.trim_matches(['<', '>']).to_owned())
}

/// The name of the procedure that makes such a record.
pub(in crate::scheme) fn maker(value: &Term) -> Option<String> {
    Some(field(&value.fields(&RECORD)?[0], &TYPE, MAKER).as_symbol()?.to_owned())
}

pub(in crate::scheme) fn brackets(value: &Term) -> Option<Brackets> {
    Some((format!("#(struct:{}", type_name(value)?), contents(value)?.1, ")"))
}
