//! Looks through the sugars in a template, and ties the knot of one that never stops expanding.

use super::solve::{Solver, Way, Ways};
use super::state::{State, Unsure};
use crate::model::judgments::{Relation, asked_of, is_inferred};
use crate::model::kind::Kind;
use crate::model::language::Clause;
use crate::model::sorted::SortedMap;
use crate::model::tree::{Local, Meta, Tree};
use crate::symbolic::Bindings;

impl Solver<'_> {
    pub(super) fn sugar(&mut self, index: usize, inputs: &[Tree], state: &State) -> Ways {
        let (clause, term, mut bindings) =
            (&self.language.clauses[index], &inputs[self.subject], Bindings::default());
        if clause.guard.is_some() || !self.bind(&clause.pattern, term, &mut bindings)? {
            return Err(Unsure);
        }
        let is_again = |(at, frame): &(usize, &(usize, Vec<Tree>, Vec<Tree>))| {
            frame.0 == index && (*at == 0 || frame.1[self.subject].site() == term.site())
        };
        match self.active.iter().enumerate().find(is_again) {
            Some((at, _)) if self.is_flat(clause) => self.recur(at, inputs, state.clone()),
            Some((at, frame))
                if at == 0 || frame.1[self.subject].nodes().count() <= term.nodes().count() =>
            {
                Err(Unsure)
            }
            _ => {
                let mut locals = SortedMap::new();
                let template = clause.template.tree.replace(|tree| {
                    let Tree::Local(local) = tree else { return None };
                    Some(Tree::Local(Local {
                        binder: *locals.entry(local.binder).or_insert_with(|| self.errors.site()),
                        ..local.clone()
                    }))
                });
                let expansion =
                    bindings.fill(&[template]).and_then(|mut trees| trees.pop()).ok_or(Unsure)?;
                Ok(self.expand(index, &expansion, inputs, state.clone(), &|meta| {
                    bindings.get(&meta.id).cloned()
                }))
            }
        }
    }

    /// Whether a use of this sugar in its own expansion is sure to lead to another.
    fn is_flat(&self, clause: &Clause) -> bool {
        let is_plain =
            |part: &Tree| part.meta().is_some_and(|meta| (meta.kind - Kind::DATA).is_empty());
        self.language.words[clause.tag].clauses.len() == 1
            && clause.pattern.nodes().skip(2).all(is_plain)
    }

    /// An endless sugar has the same types in its own expansion as it has outside.
    fn recur(&mut self, frame: usize, inputs: &[Tree], state: State) -> Ways {
        let ((index, outer, outputs), was_unique) =
            (self.active[frame].clone(), std::mem::replace(&mut self.is_unique, true));
        self.is_endless |= frame == 0;
        let (clause, mut states) = (&self.language.clauses[index], vec![state]);
        let arguments = clause
            .pattern
            .children()
            .zip(outer[self.subject].children().zip(inputs[self.subject].children()));
        for (meta, (old, new)) in arguments.filter_map(|(part, pair)| Some((part.meta()?, pair))) {
            let mut agreeing = Vec::new();
            for state in states {
                let mut types =
                    |inputs: &[Tree], term: &Tree, state| match clause.data.contains(&meta.id) {
                        true => vec![(state, vec![term.clone()])],
                        false => self.about(inputs, term, state),
                    };
                for (state, first) in types(&outer, old, state) {
                    for (mut state, second) in types(inputs, new, state) {
                        agreeing.extend(state.unify(&first[0], &second[0])?.then_some(state));
                    }
                }
            }
            states = agreeing;
        }
        self.is_unique = was_unique;
        if states.is_empty() {
            let term = &inputs[self.subject];
            self.conflict = Some((
                term.site(),
                format!(
                    "the arguments of `{term}` have other types than those of the use that it comes from"
                ),
            ));
        }
        Ok(states.into_iter().map(|state| (state, outputs.clone())).collect())
    }

    fn about(&mut self, inputs: &[Tree], term: &Tree, state: State) -> Vec<Way> {
        let mut inputs = inputs.to_vec();
        inputs[self.subject] = term.clone();
        self.solve(Relation::Judgment(self.typing), &inputs, state)
    }

    pub(super) fn expand(
        &mut self,
        index: usize,
        expansion: &Tree,
        inputs: &[Tree],
        state: State,
        argument: &dyn Fn(&Meta) -> Option<Tree>,
    ) -> Vec<Way> {
        let (pattern, mut asked) = (&self.language.clauses[index].pattern, Vec::new());
        let expansion = expansion.replace(|tree| {
            let unknown = is_inferred(tree).then(|| self.unknown())?;
            let meta =
                asked_of(tree).and_then(|name| pattern.metas().find(|meta| *meta.name == *name));
            asked.extend(meta.and_then(argument).map(|term| (term, unknown.clone())));
            Some(unknown)
        });
        let mut states = vec![state];
        for (term, unknown) in asked {
            self.asked.push(term.clone());
            let ways = states.into_iter().flat_map(|state| self.about(inputs, &term, state));
            states = ways
                .filter_map(|(mut state, found)| {
                    state.unify(&unknown, &found[0]).ok().map(|_| state)
                })
                .collect();
        }
        let outputs = self.outputs(Relation::Judgment(self.typing));
        self.active.push((index, inputs.to_vec(), outputs.clone()));
        let ways: Vec<_> =
            states.into_iter().flat_map(|state| self.about(inputs, &expansion, state)).collect();
        self.active.pop();
        let agree = |(mut state, found): Way| {
            let fits = state.unify(&Tree::list(outputs.clone()), &Tree::list(found.clone()));
            fits.unwrap_or(true).then_some((state, found))
        };
        ways.into_iter().filter_map(agree).collect()
    }
}
