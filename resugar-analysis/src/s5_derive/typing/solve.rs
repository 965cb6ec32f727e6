//! Runs inference rules on terms that are partly unknown, and finds each way in which they can hold.

use super::state::{
    Fact, State, UNKNOWN, Unsure, environment, is_environment, is_same_atom, is_unknown,
};
use crate::model::definitions::{Condition, is_search};
use crate::model::errors::{Errors, Site};
use crate::model::judgments::{Inference, Match, Premise, Relation, asked_of, is_inferred};
use crate::model::kind::Kind;
use crate::model::language::{Clause, Language};
use crate::model::order::MAX_NESTING;
use crate::model::tree::{Id, Local, Meta, Tree};
use crate::symbolic::{Bindings, Fit, moved};
use std::collections::BTreeMap;

/// The goals that one clause may try, and the ways that one goal may have. The rest stay premises.
const FUEL: usize = 2000;
const WAYS: usize = 8;

/// A state in which a goal holds, and the goal's outputs there.
pub(super) type Way = (State, Vec<Tree>);
type Ways = Result<Vec<Way>, Unsure>;

pub(super) struct Solver<'a> {
    language: &'a Language,
    errors: &'a mut Errors,
    typing: usize,
    subject: usize,
    is_unique: bool,
    fuel: usize,
    depth: usize,
    is_repeated: bool,
    /// The sugars that are being expanded: the clause, the goal's inputs and its outputs.
    active: Vec<(usize, Vec<Tree>, Vec<Tree>)>,
    /// The arguments whose type a template has asked for.
    asked: Vec<Tree>,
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

    fn unknown(&self) -> Tree {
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
    fn any_instance(&self, pattern: &Tree) -> Tree {
        let root = pattern.group().map(|group| group.id.clone()).unwrap_or_default();
        moved(pattern, &root, &Id::default().child(self.language.fresh())).replace(|tree| {
            let meta = tree.meta()?;
            let letter = meta.name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
            Some(Tree::Meta(Meta { name: format!("{UNKNOWN}{letter}").into(), ..meta.clone() }))
        })
    }

    fn outputs(&self, relation: Relation) -> Vec<Tree> {
        let count = match relation {
            Relation::Judgment(index) => self.language.judgments.declared[index].outputs.len(),
            Relation::Differ | Relation::Holds => 0,
            _ => 1,
        };
        (0..count).map(|_| self.unknown()).collect()
    }

    fn solve(&mut self, relation: Relation, inputs: &[Tree], state: State) -> Vec<Way> {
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
    fn matches(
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

    fn bind(&self, pattern: &Tree, term: &Tree, bindings: &mut Bindings) -> Result<bool, Unsure> {
        match self.language.bind(pattern, term, bindings) {
            Fit::Yes => Ok(true),
            Fit::No => Ok(false),
            _ => Err(Unsure),
        }
    }

    /// Data as patterns know it.
    fn keywords(&self, data: &Tree) -> Tree {
        data.replace(|tree| {
            if let Tree::Symbol(name) = tree {
                self.language.lookup(name, Site::default()).map(Tree::Word)
            } else {
                None
            }
        })
    }

    fn premises(
        &mut self,
        rule: &Inference,
        premises: &[Premise],
        bindings: Bindings,
        mut state: State,
    ) -> Ways {
        let Some((premise, later)) = premises.split_first() else {
            let outputs = self.fill(&rule.outputs, &bindings, &mut state)?;
            return Ok(vec![(state, outputs.iter().map(extended).collect())]);
        };
        let rows = self.fill(std::slice::from_ref(&premise.row), &bindings, &mut state)?;
        let mut ways = Vec::new();
        'ways: for (mut state, results) in self.rows(premise, &rows, state)? {
            let mut bindings = bindings.clone();
            for (at, output) in premise.outputs.iter().enumerate() {
                let column: Vec<_> = results.iter().map(|result| cell(result, at)).collect();
                let found = if premise.row.repeat().is_some() {
                    Tree::list(column)
                } else {
                    column[0].clone()
                };
                if is_unknown(&state.resolve(&found)) && output.guard.pattern.group().is_some() {
                    state.unify(&found, &self.any_instance(&output.guard.pattern))?;
                }
                if !self.matches(output, &self.keywords(&state.resolve(&found)), &mut bindings)? {
                    continue 'ways;
                }
            }
            ways.extend(self.premises(rule, later, bindings, state)?);
        }
        Ok(ways)
    }

    /// Each way gives a group of outputs for each row.
    fn rows(&mut self, premise: &Premise, rows: &[Tree], state: State) -> Ways {
        let mut ways = vec![(state, Vec::new())];
        for row in rows {
            let mut longer = Vec::new();
            for (state, earlier) in ways {
                let found = self.row(premise, row, state)?;
                longer.extend(
                    found
                        .into_iter()
                        .map(|(state, results)| (state, [earlier.clone(), results].concat())),
                );
            }
            ways = Some(longer).filter(|ways| ways.len() <= WAYS).ok_or(Unsure)?;
        }
        Ok(ways)
    }

    fn row(&mut self, premise: &Premise, row: &Tree, state: State) -> Ways {
        if let Some(repeat) = row.repeat() {
            let was_repeated = std::mem::replace(&mut self.is_repeated, true);
            let ways = self.rows(premise, &repeat.items, state);
            self.is_repeated = was_repeated;
            // What fails for an element may hold with none, and each may go its own way.
            let [(state, results)] = <[Way; 1]>::try_from(ways?).map_err(|_| Unsure)?;
            return Ok(vec![(state, vec![repeat.with(results)])]);
        }
        let mut unknowns = BTreeMap::new();
        let row = row.replace(|tree| match tree {
            Tree::Symbol(name) if name.starts_with('?') => {
                Some(unknowns.entry(name.clone()).or_insert_with(|| self.unknown()).clone())
            }
            _ => None,
        });
        let cells = Vec::from_iter(row.children());
        let (inputs, shapes) = cells.split_at(premise.inputs);
        let (inputs, mut ways) = (Vec::from_iter(inputs.iter().copied().map(extended)), Vec::new());
        'ways: for (mut state, outputs) in self.solve(premise.relation, &inputs, state) {
            for (shape, output) in shapes.iter().zip(&outputs) {
                let [expected, found] = [shape, output].map(|tree| state.resolve(tree));
                if !state.unify(shape, output)? {
                    let term =
                        inputs.iter().rfind(|input| !is_environment(input)).unwrap_or(output);
                    self.conflict = Some((
                        term.site(),
                        format!("`{term}` gives {found} where {expected} is needed"),
                    ));
                    continue 'ways;
                }
            }
            ways.push((state, vec![Tree::list(outputs)]));
        }
        Ok(ways)
    }

    /// A substitution or a metafunction is left to a premise. Rust code would name what the rule has, and the sugar lacks.
    fn fill(
        &mut self,
        templates: &[Tree],
        bindings: &Bindings,
        state: &mut State,
    ) -> Result<Vec<Tree>, Unsure> {
        if templates.iter().flat_map(Tree::nodes).any(|tree| matches!(tree, Tree::Rust(..))) {
            return Err(Unsure);
        }
        let mut change = |tree: &Tree| {
            let Tree::Mark(..) = tree else { return None };
            let (inputs, outputs) = (vec![tree.clone()], vec![self.unknown()]);
            state.premises.push(Fact {
                relation: Relation::Equation,
                inputs,
                outputs: outputs.clone(),
                is_repeated: self.is_repeated,
            });
            outputs.into_iter().next()
        };
        Ok(bindings
            .fill(templates)
            .ok_or(Unsure)?
            .iter()
            .map(|tree| tree.replace(&mut change))
            .collect())
    }

    fn sugar(&mut self, index: usize, inputs: &[Tree], state: &State) -> Ways {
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
                let mut locals = BTreeMap::new();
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

    fn expand(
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

/// `Γ, x : T`, from the group `(Γ (x T))`. In any other table the newest entry is the first.
fn extended(cell: &Tree) -> Tree {
    let parts = Vec::from_iter(cell.children().cloned());
    let (table, entries) = (Vec::from_iter(parts[0].children().cloned()), &parts[1..]);
    match entries {
        [] => parts[0].clone(),
        _ if is_environment(&parts[0]) => Tree::list([&table, entries].concat()),
        _ => Tree::list(entries.iter().rev().cloned().chain(table).collect()),
    }
}

/// An item of each group that `row` is or repeats.
fn cell(row: &Tree, at: usize) -> Tree {
    match row.repeat() {
        Some(repeat) => repeat.with(repeat.items.iter().map(|item| cell(item, at)).collect()),
        None => row.children().nth(at).unwrap_or(row).clone(),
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
