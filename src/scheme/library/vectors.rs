//! Vectors and boxes.

use super::arguments::*;
use crate::scheme::value::{self, BOX, VECTOR, call, primitive};
use crate::{Effects, Term};

super::procedures! { |effects, name|
    "vector?" (a: Term) => a.fields(&VECTOR).is_some();
    "vector vector-immutable" (all: Vec<Term>) => {
        effects.be_quiet();
        vector(all)
    };
    "make-vector" (count: usize, a: Option<Term>) => {
        effects.reserve(count.saturating_mul(2 * size_of::<Term>()))?;
        vector(vec![a.unwrap_or(0.into()); count])
    };
    "list->vector" (list: List) => vector(list.to_vec());
    "vector-length" (v: Vector) => v.len();
    "vector-ref" (v: Vector, k: usize) => value::field(&v.0, &VECTOR, v.index(name, k)?);
    "vector-set!" (v: Vector, k: usize, a: Term) => effects.assign(&v.0, v.index(name, k)?, a)?;
    "vector->list" (v: Vector, start: Option<usize>, end: Option<usize>) => {
        effects.reserve(v.len() * super::lists::PAIR_BYTES)?;
        v.part(name, start, end)?
    };
    "vector-copy subvector" (v: Vector, start: Option<usize>, end: Option<usize>) => vector(v.part(name, start, end)?);
    "vector->string" (v: Vector, start: Option<usize>, end: Option<usize>) => {
        String::from_iter(cast::<List>(&value::list(v.part(name, start, end)?))?.of::<char>(name)?)
    };
    "vector-append" (all: Vec<Vector>) => {
        effects.reserve(all.iter().map(Vector::len).sum::<usize>() * 2 * size_of::<Term>())?;
        vector(all.iter().flat_map(Vector::to_vec).collect())
    };
    "vector-fill!" (v: Vector, a: Term, start: Option<usize>, end: Option<usize>) => {
        let range = span(name, start, end, v.len())?;
        v.overwrite(effects, name, range.start, vec![a; range.len()])?
    };
    "vector-copy!" (to: Vector, at: usize, from: Vector, start: Option<usize>, end: Option<usize>) => {
        to.overwrite(effects, name, at, from.part(name, start, end)?)?
    };
    "vector-map" (f: Procedure, v: Vector) => {
        effects.reserve(v.len() * 384)?;
        call(&primitive("vector"), v.to_vec().into_iter().map(|it| f.call([it])))
    };
    "vector-map" (f: Procedure, v: Vector, more: Vec<Vector>) => Code("(lambda (f . all)
        (list->vector (apply map f (map vector->list all))))");
    "vector-for-each" (f: Procedure, v: Vector, more: Vec<Vector>) => Code("(lambda (f . all)
        (apply for-each f (map vector->list all)))");

    "box?" (a: Term) => a.fields(&BOX).is_some();
    "box %box" (a: Term) => {
        effects.be_quiet();
        Term::object(&BOX, [a])
    };
    "unbox %unbox" (b: Box) => value::field(&b.0, &BOX, 0);
    "set-box! %set-box!" (b: Box, a: Term) => effects.assign(&b.0, 0, a)?;
}

fn vector(elements: Vec<Term>) -> Term {
    Term::object(&VECTOR, elements)
}

impl Vector {
    fn len(&self) -> usize {
        self.0.fields(&VECTOR).map_or(0, |fields| fields.len())
    }

    fn to_vec(&self) -> Vec<Term> {
        self.0.fields(&VECTOR).map_or(Vec::new(), |fields| fields.to_vec())
    }

    fn index(&self, name: &str, index: usize) -> Result<usize, Refusal> {
        if index < self.len() { Ok(index) } else { Err(no_element(name, index, &self.0)) }
    }

    fn part(
        &self,
        name: &str,
        start: Option<usize>,
        end: Option<usize>,
    ) -> Result<Vec<Term>, Refusal> {
        let range = span(name, start, end, self.len())?;
        Ok(self.0.fields(&VECTOR).map_or(Vec::new(), |fields| fields[range].to_vec()))
    }

    fn overwrite(
        &self,
        effects: &mut Effects,
        name: &str,
        at: usize,
        new: Vec<Term>,
    ) -> Result<(), Refusal> {
        let range = span(name, Some(at), Some(at.saturating_add(new.len())), self.len())?;
        Ok(range.zip(new).try_for_each(|(index, value)| effects.assign(&self.0, index, value))?)
    }
}
