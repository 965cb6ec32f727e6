//! Runs inference rules on terms that are partly unknown, and finds each way in which they can hold.

use super::state::{Fact, State, UNKNOWN, Unsure, environment, is_environment, is_same_atom};
use crate::model::definitions::{Condition, is_search};
use crate::model::errors::{Errors, Site};
use crate::model::judgments::{Match, Relation};
use crate::model::kind::Kind;
use crate::model::language::Language;
use crate::model::order::MAX_NESTING;
use crate::model::tree::{Id, Meta, Tree};
use crate::symbolic::{Bindings, Fit, moved};

/// The goals that one clause may try, and the ways that one goal may have. The rest stay premises.
const FUEL: usize = 2000;
pub(super) const WAYS: usize = 8;

/// A state in which a goal holds, and the goal's outputs there.
pub(super) type Way = (State, Vec<Tree>);
pub(super) type Ways = Result<Vec<Way>, Unsure>;

pub(super) struct Solver<'a> {
    pub language: &'a Language,
    pub errors: &'a mut Errors,
    pub typing: usize,
    pub subject: usize,
    pub is_unique: bool,
    fuel: usize,
    depth: usize,
    pub is_repeated: bool,
    /// The sugars that are being expanded: the clause, the goal's inputs and its outputs.
    pub active: Vec<(usize, Vec<Tree>, Vec<Tree>)>,
    /// The arguments whose type a template has asked for.
    pub asked: Vec<Tree>,
    pub is_endless: bool,
    /// The last reason that a way failed for.
    pub conflict: Option<(Site, String)>,
}

impl<'a> Solver<'a> {
    pub fn new(
        language: &'a Language,
        typing: usize,
        is_unique: bool,
        errors: &'a mut Errors,
    ) -> Solver<'a> {
        let (subject, active) =
            (language.judgments.declared[typing].subject.unwrap_or_default(), Vec::new());
        Solver {
            language,
            errors,
            typing,
            subject,
            is_unique,
            fuel: FUEL,
            depth: 0,
            is_repeated: false,
            active,
            asked: Vec::new(),
            is_endless: false,
            conflict: None,
        }
    }

    pub fn clause(&mut self, index: usize) -> Vec<Way> {
        let (clause, judgment) =
            (&self.language.clauses[index], &self.language.judgments.declared[self.typing]);
        let mut inputs: Vec<_> = judgment.inputs.iter().map(|name| environment(name)).collect();
        inputs[self.subject] = clause.pattern.clone();
        self.expand(index, &clause.template.tree, &inputs, State::default(), &|meta| {
            Some(Tree::Meta(meta.clone()))
        })
    }

    pub(super) fn unknown(&self) -> Tree {
        let id = Id::default().child(self.language.fresh());
        Tree::Meta(Meta {
            origin: id.clone(),
            id,
            name: UNKNOWN.into(),
            kind: Kind::empty(),
            site: Site::default(),
        })
    }

    /// A pattern with ellipses of its own, and an unknown for each metavariable.
    pub(super) fn any_instance(&self, pattern: &Tree) -> Tree {
        let root = pattern.group().map(|group| group.id.clone()).unwrap_or_default();
        moved(pattern, &root, &Id::default().child(self.language.fresh())).replace(|tree| {
            let meta = tree.meta()?;
            let letter = meta.name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
            Some(Tree::Meta(Meta { name: format!("{UNKNOWN}{letter}").into(), ..meta.clone() }))
        })
    }

    pub(super) fn outputs(&self, relation: Relation) -> Vec<Tree> {
        let count = match relation {
            Relation::Judgment(index) => self.language.judgments.declared[index].outputs.len(),
            Relation::Differ | Relation::Holds => 0,
            _ => 1,
        };
        (0..count).map(|_| self.unknown()).collect()
    }

    pub(super) fn solve(&mut self, relation: Relation, inputs: &[Tree], state: State) -> Vec<Way> {
        self.fuel = self.fuel.saturating_sub(1);
        self.depth += 1;
        let ways = match (relation, inputs) {
            _ if self.fuel == 0 || self.depth > 4 * MAX_NESTING => Err(Unsure),
            (Relation::Judgment(index), _) => self.judgment(index, inputs, &state),
            (Relation::Equation, [term]) => Ok(vec![(state.clone(), vec![term.clone()])]),
            (Relation::Fresh, _) => Ok(vec![(state.clone(), vec![self.unknown()])]),
            (Relation::Lookup, [key, table]) => look_up(key, &state.resolve(table))
                .map(|found| Vec::from_iter(found.map(|it| (state.clone(), vec![it])))),
            _ => Err(Unsure),
        };
        self.depth -= 1;
        ways.ok()
            .filter(|ways| ways.len() <= WAYS)
            .unwrap_or_else(|| vec![self.assume(relation, inputs, state)])
    }

    /// Makes the goal a premise, without the template's variables where it cannot mention them.
    fn assume(&mut self, relation: Relation, inputs: &[Tree], mut state: State) -> Way {
        let all = inputs.iter().filter(|input| !is_environment(input)).flat_map(Tree::nodes);
        let mentioned: Vec<_> = all.filter(|tree| matches!(tree, Tree::Local(_))).collect();
        let is_needed = |entry: &&Tree| {
            entry.children().next().is_none_or(|key| {
                !matches!(key, Tree::Local(_)) || mentioned.iter().any(|it| it.same(key))
            })
        };
        let weakened = |input: &Tree| {
            if is_environment(input) {
                Tree::list(input.children().filter(is_needed).cloned().collect())
            } else {
                input.clone()
            }
        };
        let inputs: Vec<_> = inputs.iter().map(weakened).collect();
        let is_asked =
            inputs.get(self.subject).is_some_and(|term| self.asked.iter().any(|it| it.same(term)));
        let is_alike = |fact: &&Fact| {
            fact.relation == relation
                && fact
                    .inputs
                    .iter()
                    .zip(&inputs)
                    .all(|(a, b)| state.resolve(a).same(&state.resolve(b)))
        };
        if let Some(fact) = state
            .premises
            .iter()
            .find(is_alike)
            .filter(|_| self.is_unique || self.is_endless || is_asked)
        {
            let outputs = fact.outputs.clone();
            return (state, outputs);
        }
        let outputs = self.outputs(relation);
        state.premises.push(Fact {
            relation,
            inputs,
            outputs: outputs.clone(),
            is_repeated: self.is_repeated,
        });
        (state, outputs)
    }

    fn judgment(&mut self, index: usize, inputs: &[Tree], state: &State) -> Ways {
        let language = self.language;
        let subject = language.judgments.declared[index].subject;
        if let Some(term) = subject.map(|at| &inputs[at]) {
            let mut clauses = language.clauses_for(term).into_iter();
            if let Some(clause) =
                clauses.find(|&clause| !language.fit(&language.clauses[clause].shape, term).is_no())
            {
                return if index == self.typing {
                    self.sugar(clause, inputs, state)
                } else {
                    Err(Unsure)
                };
            }
        } else if inputs.iter().any(|input| state.resolve(input).metas().next().is_some()) {
            return Err(Unsure);
        }
        let (mut ways, mut has_begun) = (Vec::new(), false);
        'rules: for rule in language.judgments.rules.iter().filter(|rule| rule.judgment == index) {
            let mut bindings = Bindings::default();
            for (at, (matched, input)) in rule.inputs.iter().zip(inputs).enumerate() {
                let pattern = &matched.guard.pattern;
                let is_other_form = Some(at) == subject
                    && pattern.group().is_some()
                    && input.group().is_some()
                    && !language.is_for(pattern, input);
                let input = if Some(at) == subject {
                    input.clone()
                } else {
                    self.keywords(&state.resolve(input))
                };
                if is_other_form || !self.matches(matched, &input, &mut bindings)? {
                    continue 'rules;
                }
            }
            has_begun = true;
            ways.extend(self.premises(rule, &rule.premises, bindings, state.clone())?);
            if !ways.is_empty() && rule.outputs.is_empty() && subject.is_none() {
                ways.truncate(1);
                break;
            }
        }
        if ways.is_empty() && (!has_begun || subject.is_none()) {
            let (name, terms) = (
                &language.judgments.declared[index].name,
                inputs.iter().filter(|it| !is_environment(it)),
            );
            let terms: Vec<_> = terms.map(|term| format!("`{}`", state.resolve(term))).collect();
            let site = subject.map_or(Site::default(), |at| inputs[at].site());
            self.conflict =
                Some((site, format!("no rule of `{name}` holds for {}", terms.join(" and "))));
        }
        Ok(ways)
    }

    /// What stands for a type is taken to be one.
    pub(super) fn matches(
        &self,
        matched: &Match,
        term: &Tree,
        bindings: &mut Bindings,
    ) -> Result<bool, Unsure> {
        let guard = &matched.guard;
        let types =
            self.language.defined.class(&self.language.judgments.declared[self.typing].outputs[0]);
        let is_met = |condition: &Condition| match condition {
            Condition::Class(_, class) => Some(*class) == types,
            other => matches!(other, Condition::Operator(_)),
        };
        if is_environment(term) && !matched.is_plain() {
            return Err(Unsure);
        }
        let fits = self.bind(&guard.widened(), term, bindings)?;
        if fits && (!guard.conditions.iter().all(is_met) || guard.pattern.nodes().any(is_search)) {
            Err(Unsure)
        } else {
            Ok(fits)
        }
    }

    pub(super) fn bind(
        &self,
        pattern: &Tree,
        term: &Tree,
        bindings: &mut Bindings,
    ) -> Result<bool, Unsure> {
        match self.language.bind(pattern, term, bindings) {
            Fit::Yes => Ok(true),
            Fit::No => Ok(false),
            _ => Err(Unsure),
        }
    }

    /// Data as patterns know it.
    pub(super) fn keywords(&self, data: &Tree) -> Tree {
        data.replace(|tree| {
            if let Tree::Symbol(name) = tree {
                self.language.lookup(name, Site::default()).map(Tree::Word)
            } else {
                None
            }
        })
    }
}

fn look_up(key: &Tree, table: &Tree) -> Result<Option<Tree>, Unsure> {
    let mut entries = Vec::from_iter(table.group().ok_or(Unsure)?.items.iter());
    if is_environment(table) {
        entries.reverse();
    }
    for entry in entries {
        match Vec::from_iter(entry.children())[..] {
            [other, value] if is_same_atom(other, key) => return Ok(Some(value.clone())),
            // A template's variable is none of the program's.
            _ if entry.repeat().is_some() && matches!(key, Tree::Local(_)) => {}
            [other, _] if [key, other].iter().any(|it| matches!(it, Tree::Local(_))) => {}
            [other, _] if key.meta().is_none() && other.meta().is_none() => {}
            _ => return Err(Unsure),
        }
    }
    Ok(None)
}
