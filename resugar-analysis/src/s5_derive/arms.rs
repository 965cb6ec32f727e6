//! Arms, in which contexts are stated, and those that need no derivation: a core's, and strict positions.

use crate::model::kind::Kind;
use crate::model::language::{Action, Clause, Language, Rule};
use crate::model::tree::{Id, Meta, Tree};
use crate::symbolic::{Case, Edit};

/// Where the next step of a clause's terms is. The first arm that matches counts; with none, it expands.
#[derive(Default)]
pub struct Contexts {
    /// Tried on the shape, before the clause is chosen.
    pub strict: Vec<Arm>,
    pub derived: Vec<Arm>,
    /// What holds of the arguments whenever no arm matches.
    pub otherwise: Vec<Edit>,
}

#[derive(Clone)]
pub struct Arm {
    pub pattern: Tree,
    pub outcome: Outcome,
    /// How the pattern came from the clause's.
    pub edits: Vec<Edit>,
    /// Whether it only saves time.
    pub is_shortcut: bool,
    /// Whether a later arm finds the same holes at run time, with less work. It is then only for people and for other derivations.
    pub is_implied: bool,
}

#[derive(Clone)]
pub enum Outcome {
    /// The step is inside this metavariable.
    Hole(Id),
    /// The step is here.
    Stop,
    /// The step is where this part of the template has its own, which is asked at run time.
    Through(Tree),
}

/// An arm of a form or sugar that a template uses.
#[derive(Clone)]
pub struct Callee {
    pub pattern: Tree,
    /// `None` if it takes more than the pattern to tell.
    pub outcome: Option<Outcome>,
}

/// The pattern of any term that is still to be evaluated.
pub fn pending() -> Tree {
    let id = Id::default();
    Tree::Meta(Meta {
        origin: id.clone(),
        id,
        name: "C".into(),
        kind: Kind::PENDING,
        site: Default::default(),
    })
}

/// One arm for each strict position, from left to right.
pub fn strict_arms(language: &Language, clause: &Clause) -> Vec<Arm> {
    let values =
        Edit::All(clause.strict.iter().map(|id| Edit::Test(id.clone(), Kind::VALUE)).collect());
    let Some(evaluated) = values.apply(&clause.shape) else { return Vec::new() };
    let cases = language.cases(&[&evaluated], Case::new(&clause.shape, &clause.shape));
    let arms = cases.into_iter().filter_map(|(Case { pattern, edits, .. }, _)| {
        let hole = pattern.metas().find(|meta| meta.kind.contains(Kind::PENDING))?.id.clone();
        Some(Arm {
            pattern,
            outcome: Outcome::Hole(hole),
            edits,
            is_shortcut: false,
            is_implied: false,
        })
    });
    arms.collect()
}

/// The core's rules for a term, up to its last context.
pub fn core_arms(language: &Language, term: &Tree) -> Vec<Callee> {
    let rules: Vec<_> =
        language.rules.iter().filter(|rule| language.is_for(&rule.pattern, term)).collect();
    let count = rules
        .iter()
        .rposition(|rule| matches!(rule.action, Action::Context(_)))
        .map_or(0, |last| last + 1);
    // A reduction matters only if it takes terms from a later context.
    let shields = |(index, rule): &(usize, &&Rule)| {
        let mut contexts =
            rules[*index..count].iter().filter(|later| matches!(later.action, Action::Context(_)));
        matches!(rule.action, Action::Context(_))
            || contexts.any(|later| !language.are_disjoint(&later.pattern, &rule.pattern))
    };
    let arms = rules[..count].iter().enumerate().filter(shields).map(|(_, rule)| {
        let outcome = match &rule.action {
            // Only the rules themselves can tell the machine to ask again, or to expand a sugar first.
            Action::Context(_) if rule.facts.is_watched => None,
            Action::Context(hole) => Some(Outcome::Hole(hole.clone())),
            _ => Some(Outcome::Stop),
        };
        Callee { pattern: rule.pattern.clone(), outcome: outcome.filter(|_| rule.guard.is_none()) }
    });
    arms.collect()
}

/// The clause's strict arms, unless an earlier clause of its shape has had those positions evaluated.
pub(super) fn new_strict_arms(language: &Language, index: usize) -> Vec<Arm> {
    let clause = &language.clauses[index];
    let covers =
        |other: usize| clause.strict.iter().all(|id| language.clauses[other].strict.contains(id));
    let mut earlier = language.class(clause.leader).into_iter().filter(|&other| other < index);
    if earlier.any(covers) { Vec::new() } else { strict_arms(language, clause) }
}
