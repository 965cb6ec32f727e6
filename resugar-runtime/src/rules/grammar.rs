//! A language's rules, as the reading of a program needs them.

use super::{Mode, Next, Rules, Stepper};
use crate::scope::{Grammar, Roles};
use crate::term::{Core, Repr, Term, Word};
use crate::{Fault, Limits, Notation};
use resugar_analysis::model::errors::{Errors, Site};
use resugar_analysis::model::sorted::SortedSet;
use resugar_analysis::s1_syntax::Item;
use std::convert::Infallible;
use std::rc::Rc;

impl Grammar for Rules {
    fn shared(&self) -> Rc<dyn Grammar> {
        Rc::new(self.clone())
    }

    fn core(&self) -> &'static Core {
        self.core
    }

    fn notation(&self) -> &Notation {
        &self.notation
    }

    fn words(&self) -> Box<dyn Iterator<Item = &'static Word> + '_> {
        Box::new(self.all_words())
    }

    fn shapes(&self, tag: u32) -> Vec<&str> {
        let loaded = self
            .loaded_layers()
            .flat_map(|loaded| &loaded.shapes)
            .map(|(tag, text)| (*tag as u32, &**text));
        let shapes = loaded.chain(self.compiled.layers().flat_map(|layer| layer.shapes).copied());
        shapes.filter(|shape| shape.0 == tag).map(|shape| shape.1).collect()
    }

    fn add_roles(&self, term: &Term, mut roles: Roles) -> Option<Roles> {
        let fits = self.loaded_layers().find_map(|loaded| loaded.roles(term, &mut roles));
        fits.unwrap_or_else(|| (self.compiled.scope)(term, &mut roles)).then_some(roles)
    }

    fn expand(&self, term: &Term, limits: Limits) -> Result<Option<Term>, Fault> {
        let mut stepper = Stepper::new(self, limits);
        let expands = self.is_sugar(term)
            && stepper.ask(term, Mode::Read)? == Next::Reduced
            && stepper.rule.expansion;
        Ok(expands.then_some(stepper.result))
    }

    fn with_macros(
        &self,
        items: &mut dyn FnMut(&mut Errors) -> Vec<Item>,
        own: &[&str],
        free: &SortedSet<Rc<str>>,
    ) -> Result<Rc<dyn Grammar>, Vec<Site>> {
        let (mut language, mut errors) = self.analysis();
        language.names.retain(|name, _| !own.contains(&&**name) && !free.contains(name));
        (language.free, language.is_syntax_rules) = (free.clone(), true);
        let items = Vec::from_iter(items(&mut errors).into_iter().map(|item| (item, true)));
        let Some(mut rules) = self.with_sugars(language, &items, &mut errors) else {
            return Err(errors
                .errors
                .iter()
                .filter(|it| it.help.is_some())
                .map(|it| it.site)
                .collect());
        };
        rules
            .loaded
            .iter_mut()
            .filter_map(Rc::get_mut)
            .for_each(|it| it.borrow_mut().are_macros = true);
        let clauses = rules
            .loaded_layers()
            .take(1)
            .flat_map(|it| &it.language.clauses[it.language.first_clause..]);
        let eager: Vec<_> =
            clauses.filter(|it| it.eager.is_some()).map(|it| it.pattern.site()).collect();
        if eager.is_empty() { Ok(Rc::new(rules)) } else { Err(eager) }
    }
}

/// What Rust code made in an expansion that is being read. Its groups are new, unlike those of the
/// arguments, and a name on its own is marked as one that may be the program's.
pub(super) fn made_while_reading(term: &Term, is_whole: bool) -> Term {
    match &term.0 {
        Repr::Name(name) if is_whole => Term(Repr::Free(name.clone())),
        Repr::Group(_) => {
            let Ok(group) =
                term.try_map(0, |item| Ok::<_, Infallible>(made_while_reading(item, false)));
            group
        }
        _ => term.clone(),
    }
}
