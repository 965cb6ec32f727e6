//! Words the faults that reading finds, and finds the part or the name to blame.

use super::grammar::{Dictionary, Grammar};
use super::place::address;
use super::resolve::find;
use super::walk::{Walk, index};
use crate::term::flag::UNCHECKED;
use crate::term::{Repr, Sort};
use crate::{Limits, ReadError, Term};
use resugar_analysis::model::spelling::nearest;
use std::convert::Infallible;

/// How many parts of a misshapen term are tried as its one fault.
const SUSPECTS: usize = 64;

impl Walk {
    pub(super) fn fail(&mut self, at: &Term, message: String, help: Option<String>) {
        if self.error.is_none() {
            let error = help.into_iter().fold(ReadError::new(message), ReadError::with_help);
            self.error = Some((error, self.around.iter().chain([at]).cloned().collect()));
        }
    }

    pub(super) fn reserved(&mut self, name: &Term, done: &str) {
        let noun = name.word().map_or("macro", |word| word.sort.noun());
        let help = format!("it names a {noun}; choose another name");
        self.fail(name, format!("`{name}` is reserved and cannot be {done}"), Some(help));
    }

    /// `term` fits no shape. It is the use `at`, or a part of its expansion.
    pub(super) fn misshapen(&mut self, term: &Term, at: &Term) {
        if self.error.is_some() {
            return;
        }
        let Some(word) = term.head().or(term.word()) else {
            return self.fail(at, format!("{} is not an expression", term.brief()), None);
        };
        let (layer, part) = (self.layer.clone(), self.part_at_fault(term, at));
        let mut shapes = layer.shapes(word.tag);
        // A hidden sugar has no shapes, and means nothing to the program's author.
        let is_helper = word.sort == Sort::Sugar && shapes.is_empty();
        let mut message = match word.sort {
            Sort::Keyword => format!("the keyword `{}` is not an expression", word.text),
            sort => format!(
                "{} fits no shape of the {} `{}`",
                without_values(term).brief(),
                sort.noun(),
                word.text
            ),
        };
        let written = self.around.iter().rfind(|it| {
            it.mark().number().is_some()
                && it.head().is_some_and(|word| !layer.shapes(word.tag).is_empty())
        });
        let at = written
            .filter(|_| is_helper && at.head().is_some_and(|it| it.tag == word.tag))
            .unwrap_or(at)
            .clone();
        if let Some(outer) = at.head().filter(|_| address(term) != address(&at)) {
            let cause = if is_helper { String::new() } else { format!(": {message}") };
            message = format!("{} is not a well-formed `{}`{cause}", at.brief(), outer.text);
            if is_helper {
                shapes = layer.shapes(outer.tag);
            }
        }
        shapes.dedup();
        let shapes = Vec::from_iter(shapes.iter().map(|shape| layer.notation().restate(shape)));
        let help = (!shapes.is_empty()).then(|| format!("write {}", shapes.join(" or ")));
        self.fail(part.as_ref().unwrap_or(&at), message, help);
    }

    /// The last small part of the use without which `term` would fit, if it fits with others of its kind left.
    fn part_at_fault(&self, term: &Term, at: &Term) -> Option<Term> {
        let mut level = vec![term.clone()];
        let mut suspects = Vec::new();
        while !level.is_empty() && suspects.len() < SUSPECTS {
            level = level
                .iter()
                .flat_map(Term::children)
                .filter(|it| it.node().is_some())
                .take(SUSPECTS)
                .cloned()
                .collect();
            suspects.extend(level.iter().filter(|it| it.is(UNCHECKED)).cloned());
        }
        let fits = |term: &Term| self.leniently(|| self.layer.roles(term)).is_some();
        let is_in_use =
            |part: &Term| find(at, &mut Vec::new(), &mut |it, _| address(it) == address(part));
        // A term that is too long fits without any one part, and then none is to blame.
        let mut mends =
            suspects.into_iter().filter(|part| fits(&without(term, part, 6)) && is_in_use(part));
        let (first, second) = (mends.next()?, mends.next());
        let is_inner = address(term) != address(at)
            || term.children().all(|item| address(item) != address(&first));
        (second.is_none() && is_inner).then_some(first)
    }

    /// The parts of a misspelt form are read as expressions, so the fault shows only at a `()` or a
    /// keyword inside it. This adds the form's name to an error at `path` that has no mend yet.
    pub(super) fn blame(&self, error: ReadError, forms: &Term, path: &[usize]) -> ReadError {
        let around = path.iter().scan(forms, |term, &index| {
            *term = term.children().nth(index)?;
            Some(*term)
        });
        let around: Vec<_> = around.collect();
        let is_known = |term: &Term| term.head().is_some_and(|word| word.sort != Sort::Keyword);
        let calls = around.rsplit(|term| is_known(term)).next().unwrap_or_default();
        let mut heads =
            calls.iter().filter_map(|call| self.unbound(call.items().next()?)).peekable();
        let Some(&outermost) =
            heads.peek().filter(|_| error.help().is_none() && error.limit().is_none())
        else {
            return error;
        };

        let words = || self.layer.words().filter(|word| word.sort != Sort::Primitive);
        let slip = heads.find_map(|name| Some((name, nearest(name, words().map(|it| it.text))?)));
        let name = Term::symbol(slip.map_or(outermost, |(name, _)| name)).brief();
        let guess = slip.map(|(_, near)| format!("; did you mean `{near}`?")).unwrap_or_default();
        ReadError::new(format!("{}, and `{name}` names no form{guess}", error.message()))
    }

    fn unbound(&self, occurrence: &Term) -> Option<&str> {
        let root = &self.uses[self.root(index(occurrence)?)];
        let is_free = !root.binder && root.expression && root.word.is_none();
        (is_free && matches!(root.original.0, Repr::Name(_))).then(|| root.name.text())
    }
}

/// `term` less the item `part`, at most `levels` down.
fn without(term: &Term, part: &Term, levels: usize) -> Term {
    if term.node().is_none() || levels == 0 || term.tail().is_some() {
        return term.clone();
    }
    let others = term.items().filter(|item| address(item) != address(part));
    Term::group(others.map(|item| without(item, part, levels - 1)))
}

/// Values are left out of the calls that are asked for their roles.
fn without_values(term: &Term) -> Term {
    if term.is_void() {
        return Term::symbol("_");
    } else if term.node().is_none() || term.is(UNCHECKED) || term.summary().1 > 1000 {
        return term.clone();
    }
    let Ok(term) = term.try_map(UNCHECKED, |item| Ok::<_, Infallible>(without_values(item)));
    term
}

/// The path of the first use of `name` that nothing binds. Its first index is the top-level form.
pub(crate) fn path_of_unbound(
    forms: &[Term],
    layer: &dyn Grammar,
    name: &str,
) -> Option<Vec<usize>> {
    let mut walk = Walk::new(layer);
    let (tagged, ..) = walk.program(forms, &Dictionary::new(layer), Limits::default());
    let mut path = Vec::new();
    find(&tagged, &mut path, &mut |term, _| walk.unbound(term) == Some(name)).then_some(path)
}
