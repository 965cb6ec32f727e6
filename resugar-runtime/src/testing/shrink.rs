//! Makes a counterexample smaller, one change at a time, for as long as it stays one.

use crate::Term;
use resugar_analysis::model::sorted::sort_by_key;

/// The most smaller terms that are tried.
const TRIES: usize = 20_000;

/// `constants` may take the place of any part.
pub(super) fn shrink(
    mut term: Term,
    constants: &[Term],
    mut still_fails: impl FnMut(&Term) -> bool,
) -> Term {
    let mut tries = 0..TRIES;
    'smaller: loop {
        for (path, part) in parts(&term) {
            let mut changes: Vec<_> =
                parts(&part).into_iter().skip(1).map(|(_, inner)| inner).collect();
            changes
                .extend(constants.iter().filter(|constant| size(constant) < size(&part)).cloned());
            let without = |index| {
                Term::group(
                    part.items()
                        .enumerate()
                        .filter(|(at, _)| *at != index)
                        .map(|(_, item)| item.clone()),
                )
            };
            changes.extend((0..part.items().len()).map(without));
            sort_by_key(&mut changes, size);
            changes.dedup();
            for change in changes {
                let smaller = replaced(&term, &path, change);
                if tries.next().is_some() && still_fails(&smaller) {
                    term = smaller;
                    continue 'smaller;
                }
            }
        }
        return term;
    }
}

/// A name counts for more than a constant, so that its binder can go next.
fn size(term: &Term) -> usize {
    let own =
        if term.as_symbol().is_some() || term.as_int().is_some_and(|n| n != 0) { 2 } else { 1 };
    own + term.items().map(size).sum::<usize>()
}

/// Each part with its path, the outer ones first.
fn parts(term: &Term) -> Vec<(Vec<usize>, Term)> {
    let (mut all, mut next) = (vec![(Vec::new(), term.clone())], 0);
    while let Some((path, part)) = all.get(next).cloned() {
        all.extend(
            part.items()
                .enumerate()
                .map(|(index, item)| ([&path[..], &[index]].concat(), item.clone())),
        );
        next += 1;
    }
    all
}

fn replaced(term: &Term, path: &[usize], new: Term) -> Term {
    let Some((&index, below)) = path.split_first() else { return new };
    let mut items: Vec<_> = term.items().cloned().collect();
    items[index] = replaced(&items[index], below, new);
    Term::group(items)
}
