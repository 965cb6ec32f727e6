//! Environments are plain terms, `((x T) ...)` with the newest entry first. An index follows the
//! search from one to the next, so a lookup takes constant time however many entries there are.

use super::identity;
use super::unknowns::is_same;
use crate::term::{Name, Repr, Term};
use rustc_hash::FxHashMap;

/// What two equal keys have in common.
#[derive(PartialEq, Eq, Hash)]
enum Bucket {
    Variable(u64),
    Name(Name),
    Other,
}

#[derive(Default)]
pub(super) struct Environments {
    /// Each environment that `extend` made, which this keeps alive, and the one that it extends.
    parents: FxHashMap<usize, (Term, Term)>,
    /// The environment of the last lookup and those that it extends, oldest first, and their positions.
    chain: Vec<Term>,
    positions: FxHashMap<usize, usize>,
    /// The entries that the chain added.
    buckets: FxHashMap<Bucket, Vec<Term>>,
}

impl Environments {
    pub(super) fn extend(&mut self, environment: &Term, entry: &Term) -> Term {
        let longer = Term::join([entry.clone()].into_iter().collect(), environment.clone(), 0);
        self.parents.insert(identity(&longer), (longer.clone(), environment.clone()));
        longer
    }

    pub(super) fn parent(&self, environment: &Term) -> Option<&Term> {
        Some(&self.parents.get(&identity(environment))?.1)
    }

    pub(super) fn lookup(&mut self, environment: &Term, key: &Term) -> Option<Term> {
        self.move_to(environment);
        let base =
            self.chain.first().map_or(environment, |oldest| &self.parents[&identity(oldest)].1);
        let added = self.buckets.get(&bucket(key)).into_iter().flatten().rev();
        let is_key = |other: &Term| is_same(other, key) || key.is_group() && other == key;
        let mut entries = added.chain(base.items());
        entries.find(|entry| entry.at(&[0]).is_some_and(is_key))?.at(&[1]).cloned()
    }

    fn move_to(&mut self, environment: &Term) {
        let (mut missing, mut next) = (Vec::new(), environment);
        let kept = loop {
            match (self.positions.get(&identity(next)), self.parents.get(&identity(next))) {
                (Some(position), _) => break position + 1,
                (None, None) => break 0,
                (None, Some((_, parent))) => missing.push(std::mem::replace(&mut next, parent)),
            }
        };
        for old in self.chain.drain(kept..) {
            self.positions.remove(&identity(&old));
            self.buckets.entry(bucket(old.at(&[0, 0]).unwrap_or(&old))).or_default().pop();
        }
        for new in missing.into_iter().rev() {
            let entries = self.buckets.entry(bucket(new.at(&[0, 0]).unwrap_or(new))).or_default();
            entries.extend(new.at(&[0]).cloned());
            self.positions.insert(identity(new), self.chain.len());
            self.chain.push(new.clone());
        }
    }
}

fn bucket(key: &Term) -> Bucket {
    match &key.0 {
        Repr::Var(variable) => Bucket::Variable(variable.id),
        _ => key.name().map_or(Bucket::Other, Bucket::Name),
    }
}
