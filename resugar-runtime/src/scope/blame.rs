//! Finds the unbound name to blame for an error.

use super::resolve::find;
use super::tag::Dictionary;
use super::walk::{Walk, index};
use crate::rules::Rules;
use crate::term::{Repr, Sort};
use crate::{ReadError, Term};
use resugar_analysis::model::spelling::nearest;

impl Walk {
    /// The parts of a misspelt form are read as expressions, so the fault shows only at a `()` or a
    /// keyword inside it. This adds the form's name to an error at `path` that has no mend yet.
    pub(super) fn blame(&self, error: ReadError, form: &Term, path: &[usize]) -> ReadError {
        let inner = path.iter().scan(form, |term, &index| {
            *term = term.children().nth(index)?;
            Some(*term)
        });
        let around: Vec<_> = [form].into_iter().chain(inner).collect();
        let is_known = |term: &Term| term.head().is_some_and(|word| word.sort != Sort::Keyword);
        let calls = around.rsplit(|term| is_known(term)).next().unwrap_or_default();
        let mut heads = calls.iter().filter_map(|call| self.unknown_head(call)).peekable();
        let Some(&outermost) = heads.peek().filter(|_| error.help().is_none()) else {
            return error;
        };

        let words = || self.layer.all_words().filter(|word| word.sort != Sort::Primitive);
        let slip = heads.find_map(|name| Some((name, nearest(name, words().map(|it| it.text))?)));
        let name = Term::symbol(slip.map_or(outermost, |(name, _)| name)).brief();
        let guess = slip.map(|(_, near)| format!("; did you mean `{near}`?")).unwrap_or_default();
        ReadError::new(format!("{}, and `{name}` names no form{guess}", error.message()))
    }

    fn unknown_head(&self, call: &Term) -> Option<&str> {
        self.unbound(call.items().next()?)
    }

    fn unbound(&self, occurrence: &Term) -> Option<&str> {
        let root = &self.uses[self.root(index(occurrence)?)];
        let is_unbound = !root.binder && !root.data && matches!(root.original.0, Repr::Name(_));
        is_unbound.then(|| root.name.text())
    }
}

/// The path of the first use of `name` that nothing binds. Its first index is the top-level form.
pub(crate) fn path_of_unbound(forms: &[Term], layer: &Rules, name: &str) -> Option<Vec<usize>> {
    let mut walk = Walk::new(layer);
    let tagged = walk.tag_text(&Term::group(forms.iter().cloned()), &Dictionary::new(layer));
    tagged.items().for_each(|form| walk.expr(form));
    walk.link_globals();
    let mut path = Vec::new();
    find(&tagged, &mut path, &mut |term, _| walk.unbound(term) == Some(name)).then_some(path)
}
