//! Turns the machine's terms into terms to show. A variable keeps its name unless it would
//! capture; then its binder takes the first of `x_1`, `x_2`, … that is unused.

use super::grammar::Grammar;
use super::walk::{Event, Walk};
use crate::term::flag::{OPAQUE, ORIGIN};
use crate::term::{Inside, Name, Node, Repr, Sort, Term, Word};
use crate::{Limit, deep};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// Each level of a shown term takes stack, so one deeper than this and than a tenth of the size limit is too large.
const DEEPEST: usize = 1_000_000;

/// One term as it is shown. `reveal` shows the functions that sugars made as they are.
pub(crate) fn present(
    term: &Term,
    layer: &dyn Grammar,
    reveal: bool,
    most: usize,
) -> Result<Term, Limit> {
    Moment::LATEST.present(term, layer, reveal, most)
}

/// The forms of one program as they are shown, unless they are larger than `most`.
/// They lose their places, since they may end up in another program.
pub(crate) fn present_all(
    forms: &[Term],
    layer: &dyn Grammar,
    reveal: bool,
    most: usize,
) -> Result<Vec<Term>, Limit> {
    let forms = present_at(forms, layer, reveal, most, Moment::LATEST)?;
    Ok(forms.into_iter().map(Term::unmarked).collect())
}

/// What the names of a trace mean at one of its steps.
#[derive(Clone, Copy, Default)]
pub(crate) struct Moment<'a> {
    pub(crate) epoch: u64,
    /// The primitives that show as `%name`, since the program has taken their names.
    pub(crate) shadowed: &'a [&'static str],
}

impl Moment<'_> {
    const LATEST: Moment<'static> = Moment { epoch: u64::MAX, shadowed: &[] };

    /// Like `present`, for a step of a trace.
    pub(crate) fn present(
        self,
        term: &Term,
        layer: &dyn Grammar,
        reveal: bool,
        most: usize,
    ) -> Result<Term, Limit> {
        Ok(present_at(std::slice::from_ref(term), layer, reveal, most, self)?.swap_remove(0))
    }
}

fn present_at(
    forms: &[Term],
    layer: &dyn Grammar,
    reveal: bool,
    most: usize,
    moment: Moment<'_>,
) -> Result<Vec<Term>, Limit> {
    let (levels, function) = (DEEPEST.max(most / 10), layer.notation().function);
    let mut survey = Survey { reveal, moment, function, budget: most, levels, ..Survey::default() };
    let view = |form: &Term| {
        let (form, is_whole) =
            form.unfolded(Inside::revealing(reveal), None, most.saturating_add(1));
        let shown = if is_whole { survey.view(&form)? } else { return Err(()) };
        Ok(shown.unwrap_or(form))
    };
    let forms: Vec<Term> =
        forms.iter().map(view).collect::<Result<_, ()>>().map_err(|()| Limit::Size(most))?;
    // A variable may have the name of a form or sugar: a template's, or any if the language allows it.
    let is_reserved = |name: &Name| {
        let is_taken = |it: &Word| {
            !matches!(it.sort, Sort::Primitive | Sort::Keyword | Sort::Shared)
                && it.text == name.text()
        };
        survey.words.contains(name.text())
            || layer.notation().reserved && layer.words().any(is_taken)
    };
    let variables = survey.names.iter().filter(|(_, id)| **id != 0).map(|(name, _)| name.clone());
    let reserved: Vec<Name> = variables.filter(|name| is_reserved(name)).collect();
    if !survey.clash && reserved.is_empty() {
        return Ok(forms);
    }
    let mut walk = Walk::new(layer);
    let tagged: Vec<Term> = forms.iter().map(|form| walk.tag_variables(form, true)).collect();
    tagged.iter().for_each(|form| walk.expr(form));
    walk.link_globals();
    let names = walk.names(&survey.names, &reserved);
    let named = |index: usize| match &names[walk.root(index)] {
        name if *name == walk.uses[index].name => walk.uses[index].original.clone(),
        name => Term::named(name),
    };
    Ok(tagged.iter().map(|form| walk.untag(form, &named)).collect())
}

/// A first pass. It puts labels in place of opaque groups, and sees whether any name has two meanings.
#[derive(Default)]
struct Survey<'a> {
    reveal: bool,
    moment: Moment<'a>,
    function: &'static str,
    budget: usize,
    /// How much deeper the term may go.
    levels: usize,
    /// The id of a variable of each name, or 0 for anything else of that name.
    names: FxHashMap<Name, u64>,
    clash: bool,
    /// The forms, sugars and keywords.
    words: FxHashSet<&'static str>,
}

impl Survey<'_> {
    /// `None` if the term is shown as it is. `Err` if it is over the budget.
    fn view(&mut self, term: &Term) -> Result<Option<Term>, ()> {
        self.budget = self.budget.checked_sub(1).ok_or(())?;
        let Some(node) = term.node() else {
            let titled = term.title(self.moment.epoch).map(|title| title.term()).or_else(|| {
                let word =
                    term.word().filter(|it| it.value && self.moment.shadowed.contains(&it.text))?;
                Some(Term::symbol(&format!("%{}", word.text)))
            });
            let term = titled.as_ref().unwrap_or(term);
            if let Some(name) = term.name().filter(|_| term.word().is_none_or(|word| word.value)) {
                let id = term.summary().2;
                self.clash |= *self.names.entry(name).or_insert(id) != id;
            }
            self.words.extend(term.word().filter(|word| !word.value).map(|word| word.text));
            return Ok(titled);
        };
        match &node.label {
            Some(label) if !(self.reveal && label.is_group()) => {
                return Ok(Some(self.view(label)?.unwrap_or_else(|| Term::clone(label))));
            }
            None if !self.reveal && term.is_shut() => {
                let label = Some(Rc::new(Term::opaque(self.function)));
                let mut function = Node::clone(node);
                function.label = label;
                return Ok(Some(Term::of(Some(Rc::new(function)))));
            }
            _ => {}
        }
        let mut changed = FxHashMap::default();
        self.levels = self.levels.checked_sub(1).ok_or(())?;
        for (index, item) in term.children().enumerate() {
            let view = if item.is_group() { deep(|| self.view(item))? } else { self.view(item)? };
            // Data keeps the name of its constructor, as it does when a program prints it.
            let view = view.filter(|_| index > 0 || !term.is_value() || item.word().is_none());
            changed.extend(view.map(|view| (index, view)));
        }
        self.levels += 1;
        if changed.is_empty() && !node.is(OPAQUE) {
            return Ok(None);
        }
        let mut indices = 0..;
        let item = |item: &Term| {
            Ok(indices.next().and_then(|i| changed.remove(&i)).unwrap_or_else(|| item.clone()))
        };
        term.try_map(node.flags & ORIGIN & !OPAQUE, item).map(Some)
    }
}

/// After this many rounds of sharing suffixes, each binder that still captures gets one of its own.
const ROUNDS: usize = 4;

impl Walk {
    /// A name for each occurrence that stands for a variable.
    fn names(&self, taken: &FxHashMap<Name, u64>, reserved: &[Name]) -> Vec<Name> {
        let mut names: Vec<Name> = self.uses.iter().map(|this| this.name.clone()).collect();
        let mut suffixes: FxHashMap<Name, usize> = FxHashMap::default();
        for round in 0.. {
            let mut capturing = self.capturing(&names);
            let is_reserved =
                |&index: &usize| self.uses[index].binder && reserved.contains(&names[index]);
            capturing.extend((0..names.len()).filter(is_reserved));
            // The variable of a definition that is under way has its title already.
            capturing.retain(|&binder| matches!(self.uses[binder].original.0, Repr::Var(_)));
            if capturing.is_empty() {
                break;
            }
            let mut chosen = FxHashMap::default();
            for binder in capturing {
                let name = &self.uses[binder].name;
                let suffix = suffixes.entry(name.clone()).or_default();
                let mut unused = || loop {
                    *suffix += 1;
                    let candidate = Name::new(&format!("{}_{suffix}", name.text()));
                    if !taken.contains_key(&candidate) {
                        break candidate;
                    }
                };
                names[binder] = if round < ROUNDS {
                    chosen.entry(name).or_insert_with(unused).clone()
                } else {
                    unused()
                };
            }
        }
        names
    }

    /// The binders that, under these names, stand between a use and what it means.
    fn capturing(&self, names: &[Name]) -> Vec<usize> {
        let mut in_scope: FxHashMap<Name, Vec<usize>> = FxHashMap::default();
        let (mut capturing, mut found) = (Vec::new(), FxHashSet::default());
        let globals = self.globals.iter().map(|&global| Event::Bind(global));
        for event in globals.chain(self.events.iter().copied()) {
            let (Event::Bind(index) | Event::Unbind(index) | Event::Use(index)) = event;
            let root = self.root(index);
            if found.contains(&root) {
                continue;
            }
            let binders = in_scope.entry(names[root].clone()).or_default();
            match event {
                Event::Bind(_) => binders.push(root),
                Event::Unbind(_) => drop(binders.pop_if(|binder| *binder == root)),
                Event::Use(_) => {
                    while let Some(binder) = binders.pop_if(|binder| *binder != root) {
                        capturing.extend(found.insert(binder).then_some(binder));
                    }
                }
            }
        }
        capturing
    }
}
