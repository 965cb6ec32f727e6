//! The texts of a program, and the way from a term back to its place in them.
//!
//! A group carries only a [`Mark`]. Spans, and the places of atoms, come from reading the text
//! again when one is first asked for.

use super::locate::Places;
use super::parser::{Build, parse};
use crate::base::File;
use crate::term::{Mark, Sort};
use crate::{Notation, Place, ReadError, Term};
use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;
use std::sync::{Arc, OnceLock};
use std::vec::Drain;

/// The most places that are told around a term.
const MOST_AROUND: usize = 8;

#[derive(Clone, Default)]
pub(crate) struct Sources(Rc<Vec<Rc<Text>>>);

struct Text {
    /// The numbers of its terms.
    numbers: Range<usize>,
    file: Arc<File>,
    notation: Notation,
    places: OnceCell<Places>,
}

/// A term of a text.
#[derive(Clone, Copy)]
struct Written<'a>(&'a Text, usize);

impl Sources {
    /// Reads one more text, whose groups get marks. The program's own has no `name`.
    pub(crate) fn read(
        &mut self,
        name: Option<&str>,
        text: &str,
        notation: &Notation,
        max_depth: usize,
    ) -> Result<Vec<Term>, ReadError> {
        let first = self.0.last().map_or(0, |text| text.numbers.end);
        let mut marking = Marking(first);
        let forms = parse(text, notation, max_depth, &mut marking)?;
        let (name, text) = (name.map(str::to_owned), text.to_owned());
        Rc::make_mut(&mut self.0).push(Rc::new(Text {
            numbers: first..marking.0,
            file: Arc::new(File { name, text, line_starts: OnceLock::new() }),
            notation: notation.clone(),
            places: OnceCell::new(),
        }));
        Ok(forms)
    }

    fn written(&self, mark: Mark) -> Option<Written<'_>> {
        let number = mark.number()?;
        let text = self.0.iter().find(|text| text.numbers.contains(&number))?;
        // A language's own reader may have made something else of the text the second time.
        (text.places().count() == text.numbers.len())
            .then(|| Written(text, number - text.numbers.start))
    }

    pub(crate) fn place(&self, mark: Mark) -> Option<Place> {
        self.written(mark).map(Written::place)
    }

    /// The place of the part of `root` at `path`, or of the nearest written term around it.
    pub(crate) fn locate(&self, root: &Term, path: &[usize]) -> Option<Place> {
        self.follow(root, path, Mark::default(), |_| {}).map(Written::place)
    }

    /// The same, followed by the places of the calls and sugars around the part, innermost first.
    /// `form` is the mark of the top-level form that `root` has come from.
    pub(crate) fn trail(&self, root: &Term, path: &[usize], form: Mark) -> Vec<Place> {
        let mut around = Vec::new();
        let part = self.follow(root, path, form, |it| around.push(it));
        let mut places = Vec::new();
        for place in part.into_iter().chain(around.into_iter().rev()).map(Written::place) {
            if !places.contains(&place) {
                // The outermost is kept in any case.
                places.truncate(MOST_AROUND);
                places.push(place);
            }
        }
        places
    }

    /// Goes down `path`, and tells `around` of each call and sugar on the way.
    fn follow<'a>(
        &'a self,
        root: &Term,
        path: &[usize],
        form: Mark,
        mut around: impl FnMut(Written<'a>),
    ) -> Option<Written<'a>> {
        // What was written where `term` now stands, and the nearest written term around it.
        let (mut term, mut original, mut nearest) = (root, self.written(form), None);
        for index in path.iter().map(Some).chain([None]) {
            let own = self.written(term.mark());
            // If it came from outside what was written here, a call has brought it.
            let is_call = |it: &Written| own.is_some_and(|own| !it.place().holds(&own.place()));
            original.filter(|it| it.is_group()).filter(is_call).map(&mut around);
            nearest = own.or(original).or(nearest);
            let Some(item) = index.and_then(|&index| term.at(&[index])) else { break };
            let is_sugar = term.head().is_some_and(|word| word.sort == Sort::Sugar);
            own.filter(|_| is_sugar || !term.mark().is_exact()).map(&mut around);
            original = own.filter(|_| term.mark().is_exact()).and_then(|it| it.item(*index?));
            term = item;
        }
        let Some(name) = term.as_symbol() else { return nearest };
        let top_level = || self.0.iter().find_map(|text| text.form(name));
        let found = nearest.and_then(|it| it.find(name));
        found.or_else(|| top_level().filter(|_| path.is_empty())).or(nearest)
    }
}

impl Text {
    fn places(&self) -> &Places {
        self.places.get_or_init(|| Places::of(&self.file.text, &self.notation))
    }

    /// The first top-level form that is just this name.
    fn form(&self, name: &str) -> Option<Written<'_>> {
        self.places().forms.iter().map(|&form| Written(self, form)).find(|it| it.is(name))
    }
}

impl<'a> Written<'a> {
    fn place(self) -> Place {
        Place { file: self.0.file.clone(), span: self.0.places().span(self.1) }
    }

    fn is_group(self) -> bool {
        self.item(0).is_some()
    }

    fn item(self, index: usize) -> Option<Written<'a>> {
        self.0.places().items(self.1).nth(index).map(|item| Written(self.0, item))
    }

    fn is(self, name: &str) -> bool {
        self.0.file.text[self.0.places().span(self.1)] == *name
    }

    /// The last use of a name in this term, which is the likeliest to be its result.
    fn find(self, name: &str) -> Option<Written<'a>> {
        let mut waiting = vec![self];
        while let Some(part) = waiting.pop() {
            if part.is(name) {
                return Some(part);
            }
            waiting.extend(self.0.places().items(part.1).map(|item| Written(self.0, item)));
        }
        None
    }
}

/// Builds terms, and numbers them as `Places` does.
struct Marking(usize);

impl Build for Marking {
    type Item = Term;

    fn atom(&mut self, atom: Term, _: Range<usize>) -> Term {
        self.0 += 1;
        atom
    }

    fn group(&mut self, items: Drain<'_, Term>, tail: Option<Term>, _: Range<usize>) -> Term {
        self.0 += 1;
        Term::dotted(items, tail.unwrap_or_default()).marked(Mark::of(self.0 - 1))
    }
}
