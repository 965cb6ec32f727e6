//! The premises of one rule, in order, for each way in which the earlier ones hold.

use super::solve::{Solver, WAYS, Way, Ways};
use super::state::{Fact, State, Unsure, is_environment, is_unknown};
use crate::model::judgments::{Inference, Premise, Relation};
use crate::model::sorted::SortedMap;
use crate::model::tree::Tree;
use crate::symbolic::Bindings;

impl Solver<'_> {
    pub(super) fn premises(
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
        let mut unknowns = SortedMap::new();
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
