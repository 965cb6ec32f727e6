//! A program's own macro, as R7RS has it: patterns and templates that are terms of the program.

use super::early::Expansion;
use super::walk::{Walk, occurrence};
use crate::deep;
use crate::term::{Identifier, Items, Term};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// How deep the groups of a clause may nest.
const DEEPEST: usize = 1000;

pub(super) struct Macro {
    pub(super) name: Term,
    /// That of the body which defines it.
    pub(super) depth: usize,
    /// A pattern leaves out the macro's name.
    pub(super) clauses: Vec<(Piece, Piece)>,
    /// For each clause, the variables whose sequences it only passes on. Each matches as one group, which shares the use's nodes.
    passed: Vec<Vec<usize>>,
    pub(super) written: Vec<Term>,
    vectors: Option<&'static str>,
}

/// A part of a pattern or of a template.
pub(super) enum Piece {
    Wildcard,
    Variable(usize),
    /// A literal in a pattern; in a template, any name that is no pattern variable.
    Name(Rc<Identifier>),
    Constant(Term),
    /// Each item with the number of ellipses after it, and what follows a dot.
    Group(Vec<(Piece, usize)>, Option<Box<Piece>>),
}

/// What is wrong with a definition, and where.
pub(super) type Flaw = (Term, String);

/// What a pattern variable matched: a term, or one match for each turn of an ellipsis.
#[derive(Clone)]
enum Match {
    One(Term),
    Many(Box<[Match]>),
}

struct Parser<'a> {
    ellipsis: Option<&'a Rc<Identifier>>,
    literals: Vec<&'a Rc<Identifier>>,
    vectors: Option<&'a str>,
    /// Each pattern variable, and how many ellipses it is under.
    variables: Vec<(Rc<Identifier>, usize)>,
}

fn identifier(term: &Term) -> Option<&Rc<Identifier>> {
    Some(&occurrence(term)?.identifier)
}

impl Macro {
    /// `parts` follow `syntax-rules`. `vectors` heads the groups that stand for `#(…)`.
    pub(super) fn new(
        name: &Term,
        depth: usize,
        mut parts: &[&Term],
        vectors: Option<&'static str>,
    ) -> Result<Macro, Flaw> {
        let ellipsis = parts.first().and_then(|first| identifier(first));
        parts = &parts[usize::from(ellipsis.is_some())..];
        let listed = parts.split_off_first().filter(|it| it.is_group() && it.tail().is_none());
        let literals = listed.and_then(|it| it.items().map(identifier).collect());
        let literals = literals.ok_or_else(|| {
            (name.clone(), format!("the rules of `{name}` must start with a list of names"))
        })?;
        let mut parser = Parser { ellipsis, literals, vectors, variables: Vec::new() };
        let (mut clauses, mut written) = (Vec::new(), Vec::new());
        for clause in parts {
            let (pattern, template) = match clause.items().collect::<Vec<_>>()[..] {
                [pattern, template] if pattern.node().is_some() && clause.tail().is_none() => {
                    (pattern, template)
                }
                _ => {
                    return Err((
                        (*clause).clone(),
                        "a rule is a pattern in brackets and one template".into(),
                    ));
                }
            };
            parser.variables.clear();
            written.push(pattern.clone());
            clauses.push((
                parser.pattern(&arguments(pattern), 0, 0)?,
                parser.template(template, Some(0), 0)?,
            ));
        }
        let passed = clauses.iter().map(|(pattern, template)| passed(pattern, template)).collect();
        Ok(Macro { name: name.clone(), depth, clauses, passed, written, vectors })
    }

    pub(super) fn is_vector(&self, term: &Term) -> bool {
        term.items()
            .next()
            .is_some_and(|head| head.as_symbol().is_some_and(|it| Some(it) == self.vectors))
    }
}

/// A group less its head.
fn arguments(term: &Term) -> Term {
    let mut items = term.items();
    items.next();
    rest(term, items)
}

/// The last items of a group and what follows its dot, in constant time if it has none.
fn rest(group: &Term, items: Items<'_>) -> Term {
    match (group.tail(), items.next) {
        (None, Some(next)) if items.here.is_empty() => rest(group, Items::of(next)),
        (None, next) => Term::dotted(items.here.iter().cloned(), Term::of(next.cloned())),
        (Some(tail), _) => Term::dotted(items.cloned(), tail.clone()),
    }
}

/// The variables that end a group as `x ...` in the pattern, and do so too at their only use, if they have one.
fn passed(pattern: &Piece, template: &Piece) -> Vec<usize> {
    let (uses, ends) = (template.variables(0), template.ends());
    let is_passed = |at: &usize| match uses.iter().filter(|(used, _)| used == at).count() {
        0 => true,
        count => count == 1 && ends.contains(at),
    };
    pattern.ends().into_iter().filter(is_passed).collect()
}

impl Parser<'_> {
    fn is_literal(&self, name: &Rc<Identifier>) -> bool {
        self.literals.iter().any(|literal| Rc::ptr_eq(literal, name))
            || self.vectors == Some(name.name.text())
    }

    fn is_ellipsis(&self, term: &Term) -> bool {
        identifier(term).is_some_and(|name| {
            let is_usual = name.name.text() == "..." && name.lookup(usize::MAX).is_err();
            !self.is_literal(name) && self.ellipsis.map_or(is_usual, |it| Rc::ptr_eq(it, name))
        })
    }

    /// Each item of a group with the number of ellipses after it.
    fn items<'t>(
        &self,
        group: &'t Term,
        has_ellipses: bool,
        level: usize,
    ) -> Result<Vec<(&'t Term, usize)>, Flaw> {
        if level > DEEPEST {
            return Err((group.clone(), format!("this rule is nested more than {DEEPEST} deep")));
        }
        let mut items: Vec<(&Term, usize)> = Vec::new();
        for item in group.items() {
            match items.last_mut() {
                Some((_, dots)) if has_ellipses && self.is_ellipsis(item) => *dots += 1,
                _ => items.push((item, 0)),
            }
        }
        Ok(items)
    }

    fn pattern(&mut self, term: &Term, depth: usize, level: usize) -> Result<Piece, Flaw> {
        let flaw = |message: &str| Err((term.clone(), message.to_owned()));
        match identifier(term) {
            Some(name) if self.is_literal(name) => Ok(Piece::Name(name.clone())),
            Some(_) if self.is_ellipsis(term) => flaw("this ellipsis follows no pattern"),
            Some(name) if name.name.text() == "_" => Ok(Piece::Wildcard),
            Some(name) if self.variables.iter().any(|(other, _)| Rc::ptr_eq(other, name)) => {
                flaw(&format!("the pattern variable `{term}` appears twice"))
            }
            Some(name) => {
                self.variables.push((name.clone(), depth));
                Ok(Piece::Variable(self.variables.len() - 1))
            }
            None if !term.is_group() => Ok(Piece::Constant(term.clone())),
            None => {
                let items = self.items(term, true, level)?;
                if items.iter().map(|(_, dots)| dots).sum::<usize>() > 1 {
                    return flaw("a second ellipsis in one pattern is ambiguous");
                }
                let mut part = |term, dots| deep(|| self.pattern(term, depth + dots, level + 1));
                let items = items
                    .into_iter()
                    .map(|(item, dots)| Ok((part(item, dots)?, dots)))
                    .collect::<Result<_, _>>()?;
                Ok(Piece::Group(
                    items,
                    term.tail().map(|tail| part(tail, 0)).transpose()?.map(Box::new),
                ))
            }
        }
    }

    /// `depth` counts the ellipses around the template. Inside `(... template)` they are names, and it is `None`.
    fn template(&self, term: &Term, depth: Option<usize>, level: usize) -> Result<Piece, Flaw> {
        let flaw = |message: String| Err((term.clone(), message));
        match (identifier(term), &term.items().take(3).collect::<Vec<_>>()[..]) {
            (Some(name), _) => {
                match self.variables.iter().position(|(other, _)| Rc::ptr_eq(other, name)) {
                    Some(at) if depth.is_some_and(|depth| depth < self.variables[at].1) => {
                        flaw(format!("`{term}` is under more ellipses in the pattern than here"))
                    }
                    Some(at) => Ok(Piece::Variable(at)),
                    None if depth.is_some() && self.is_ellipsis(term) => {
                        flaw("this ellipsis follows no template".into())
                    }
                    None => Ok(Piece::Name(name.clone())),
                }
            }
            (_, [dots, escaped]) if depth.is_some() && self.is_ellipsis(dots) => {
                self.template(escaped, None, level + 1)
            }
            _ if !term.is_group() => Ok(Piece::Constant(term.clone())),
            _ => {
                let part = |term, dots| {
                    deep(|| self.template(term, depth.map(|depth| depth + dots), level + 1))
                };
                let item = |(item, dots): (&Term, usize)| match deep(|| {
                    self.template(item, depth.map(|depth| depth + dots), level + 1)
                })? {
                    piece if !self.drives(&piece, dots) => Err((
                        item.clone(),
                        "nothing before this ellipsis is repeated in the pattern".to_owned(),
                    )),
                    piece => Ok((piece, dots)),
                };
                let items = self
                    .items(term, depth.is_some(), level)?
                    .into_iter()
                    .map(item)
                    .collect::<Result<_, _>>()?;
                Ok(Piece::Group(
                    items,
                    term.tail().map(|tail| part(tail, 0)).transpose()?.map(Box::new),
                ))
            }
        }
    }

    /// Whether a variable of the template follows each of `dots` ellipses after it.
    fn drives(&self, piece: &Piece, dots: usize) -> bool {
        dots == 0 || piece.variables(dots).iter().any(|(at, under)| self.variables[*at].1 >= *under)
    }
}

impl Piece {
    pub(super) fn parts(&self) -> impl Iterator<Item = (&Piece, usize)> {
        let (items, tail) = if let Piece::Group(items, tail) = self {
            (&items[..], tail.as_deref())
        } else {
            (&[][..], None)
        };
        items.iter().map(|(item, dots)| (item, *dots)).chain(tail.map(|tail| (tail, 0)))
    }

    /// Each use of a pattern variable, with `depth` plus the number of ellipses that it is under in this piece.
    fn variables(&self, depth: usize) -> Vec<(usize, usize)> {
        match self {
            Piece::Variable(at) => vec![(*at, depth)],
            _ => deep(|| {
                self.parts().flat_map(|(part, dots)| part.variables(depth + dots)).collect()
            }),
        }
    }

    /// The variable, if this group ends with `variable ...`.
    fn end(&self) -> Option<usize> {
        match self {
            Piece::Group(parts, None) if let Some((Piece::Variable(at), 1)) = parts.last() => {
                Some(*at)
            }
            _ => None,
        }
    }

    /// Those of all its groups that are under no ellipsis.
    fn ends(&self) -> Vec<usize> {
        let parts = self.parts().filter(|(_, dots)| *dots == 0);
        deep(|| parts.flat_map(|(part, _)| part.ends()).chain(self.end()).collect())
    }

    fn bind(
        &self,
        term: &Term,
        of: &Macro,
        passed: &[usize],
        matches: &mut FxHashMap<usize, Match>,
    ) -> Option<()> {
        let (patterns, tail) = match self {
            Piece::Wildcard => return Some(()),
            Piece::Variable(at) => {
                return matches.insert(*at, Match::One(term.clone())).map(drop).or(Some(()));
            }
            Piece::Name(literal) => {
                return means_the_same(identifier(term)?, literal, of.depth).then_some(());
            }
            Piece::Constant(constant) => {
                return (identifier(term).is_none() && constant == term).then_some(());
            }
            Piece::Group(patterns, tail) => (patterns, tail),
        };
        // A vector is a group that only its own pattern takes apart.
        if of.is_vector(term) && !matches!(patterns.first(), Some((Piece::Name(_), 0))) {
            return None;
        }
        let mut items = term.items();
        let spare =
            items.len().checked_sub(patterns.iter().filter(|(_, dots)| *dots == 0).count())?;
        for (pattern, dots) in patterns {
            if *dots == 0 {
                deep(|| pattern.bind(items.next()?, of, passed, matches))?;
                continue;
            } else if let Some(at) = self.end().filter(|at| passed.contains(at)) {
                matches.insert(at, Match::One(rest(term, items)));
                return (term.is_group() && term.tail().is_none()).then_some(());
            }
            let mut columns: Vec<_> =
                pattern.variables(0).into_iter().map(|(at, _)| (at, Vec::new())).collect();
            for item in items.by_ref().take(spare) {
                deep(|| pattern.bind(item, of, passed, matches))?;
                columns.iter_mut().for_each(|(at, column)| column.extend(matches.remove(at)));
            }
            matches
                .extend(columns.into_iter().map(|(at, column)| (at, Match::Many(column.into()))));
        }
        match tail {
            Some(tail) if term.is_group() => tail.bind(&rest(term, items), of, passed, matches),
            Some(tail) => tail.bind(term, of, passed, matches),
            None => (items.len() == 0 && term.is_group() && term.tail().is_none()).then_some(()),
        }
    }
}

/// Whether a name at a use has the binding that a literal has at the definition, or both have none and are spelt alike.
fn means_the_same(name: &Identifier, literal: &Identifier, depth: usize) -> bool {
    match (name.lookup(usize::MAX), literal.lookup(depth)) {
        (Ok(a), Ok(b)) => a.binder == b.binder,
        (Err(a), Err(b)) => {
            a.name == b.name || a.word.get().zip(b.word.get()).is_some_and(|(a, b)| a.tag == b.tag)
        }
        _ => false,
    }
}

/// The state of filling in one template.
struct Filling {
    depth: usize,
    /// Each pattern variable's match, and how many ellipses it is under there.
    matches: FxHashMap<usize, (Match, usize)>,
    /// The turn of each ellipsis around the part at hand, outermost first.
    turns: Vec<usize>,
    renamed: FxHashMap<*const Identifier, Rc<Identifier>>,
    expansion: Expansion,
}

impl Filling {
    /// What is left of a variable's match here, for a use under `inner` more ellipses. It follows the innermost ones.
    fn at(&self, variable: usize, inner: usize) -> Option<&Match> {
        let (whole, depth) = self.matches.get(&variable)?;
        let turns = &self.turns[self.turns.len().checked_sub(depth.checked_sub(inner)?)?..];
        turns.iter().try_fold(whole, |found, turn| match found {
            Match::Many(all) => all.get(*turn),
            Match::One(_) => None,
        })
    }
}

impl Walk {
    pub(super) fn expand_macro(&mut self, definition: &Macro, term: &Term) -> Option<Term> {
        let (name, arguments) = (&definition.name, arguments(term));
        let clauses = definition.clauses.iter().zip(&definition.passed);
        for ((pattern, template), passed) in clauses.filter(|_| term.is_group()) {
            let mut found = FxHashMap::default();
            if pattern.bind(&arguments, definition, passed, &mut found).is_none() {
                continue;
            }
            let matches = pattern
                .variables(0)
                .into_iter()
                .filter_map(|(at, depth)| Some((at, (found.remove(&at)?, depth))))
                .collect();
            let (turns, renamed, expansion) = Default::default();
            let filled = self.fill(
                template,
                &mut Filling { depth: definition.depth, matches, turns, renamed, expansion },
            );
            if filled.is_none() {
                let message = format!(
                    "{} is not a well-formed `{name}`: sequences of unequal length cannot repeat together",
                    term.brief()
                );
                self.fail(term, message, None);
            }
            return filled;
        }
        let shapes = definition
            .written
            .iter()
            .map(|it| Term::dotted([name.clone()], self::arguments(it)).brief());
        let help = Some(shapes.collect::<Vec<_>>().join(" or "))
            .filter(|it| !it.is_empty())
            .map(|it| format!("write {it}"));
        self.fail(term, format!("{} fits no shape of the macro `{name}`", term.brief()), help);
        None
    }

    fn fill(&mut self, template: &Piece, filling: &mut Filling) -> Option<Term> {
        match template {
            Piece::Variable(at) => {
                let Match::One(term) = filling.at(*at, 0)?.clone() else { return None };
                Some(self.argument(&term, &mut filling.expansion))
            }
            Piece::Name(name) => {
                let new = || {
                    self.identifier(
                        name.name.clone(),
                        name.word.get(),
                        Some((name.clone(), filling.depth)),
                        true,
                    )
                };
                let renamed = filling.renamed.entry(Rc::as_ptr(name)).or_insert_with(new).clone();
                Some(self.occurrence(renamed))
            }
            Piece::Constant(constant) => Some(constant.clone()),
            Piece::Wildcard => None,
            Piece::Group(parts, tail) => {
                let mut items = Vec::new();
                let passed = template.end().and_then(|at| match filling.matches.get(&at)? {
                    (Match::One(group), 1) => Some(group.clone()),
                    _ => None,
                });
                for (part, dots) in &parts[..parts.len() - usize::from(passed.is_some())] {
                    deep(|| self.repeat(part, *dots, filling, &mut items))?;
                }
                let tail = match tail {
                    Some(tail) => self.fill(tail, filling)?,
                    None => passed.unwrap_or_default(),
                };
                Some(Term::dotted(items, tail))
            }
        }
    }

    fn repeat(
        &mut self,
        template: &Piece,
        dots: usize,
        filling: &mut Filling,
        items: &mut Vec<Term>,
    ) -> Option<()> {
        if dots == 0 {
            return self.fill(template, filling).map(|item| items.push(item));
        }
        let uses = template.variables(dots);
        let mut counts = uses.iter().filter_map(|(at, under)| match filling.at(*at, *under)? {
            Match::Many(all) => Some(all.len()),
            Match::One(_) => None,
        });
        let count = counts.next()?;
        counts.all(|other| other == count).then_some(())?;
        (0..count).try_for_each(|turn| {
            filling.turns.push(turn);
            self.repeat(template, dots - 1, filling, items)?;
            filling.turns.pop().map(drop)
        })
    }
}
