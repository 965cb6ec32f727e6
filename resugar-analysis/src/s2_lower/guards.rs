//! The left of a core's rule: a pattern with classes, contexts and repeated metavariables, then its side conditions.

use super::{Lower, Place};
use crate::model::definitions::{Condition, Guard, is_search};
use crate::model::errors::Site;
use crate::model::kind::{Kind, is_numbered};
use crate::model::tree::{Id, Meta, Tree, ellipses_over};
use crate::s1_syntax::{Node, Sexp};
use crate::symbolic::{Edit, moved};

/// How a pattern is read.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub(super) place: Place,
    /// Whether a repeated name stands for equal terms. In a grammar it does not.
    pub(super) relates: bool,
    /// Whether `(t1 t2)` is only an application, wherever it stands.
    pub(super) applies: bool,
    /// Whether every way to match counts.
    pub(super) is_choice: bool,
}

impl Reading {
    pub(super) fn of(place: Place) -> Reading {
        Reading { place, relates: place == Place::Reduce, applies: false, is_choice: false }
    }
}

/// What is taken out of a pattern's text, by the site of the metavariable that stays.
#[derive(Default)]
struct Notes {
    /// The patterns that have matched before this one.
    bound: Vec<Tree>,
    names: Vec<String>,
    repeats: Vec<(Site, String)>,
    classes: Vec<(Site, usize)>,
    plugs: Vec<(Site, usize, Sexp)>,
    needs_search: bool,
}

impl Lower<'_> {
    /// `PATTERN { where PATTERN = TEMPLATE | if RUST }`, and what follows.
    pub(super) fn guarded<'s>(
        &mut self,
        sexp: &Sexp,
        mut others: &'s [Sexp],
        reading: Reading,
    ) -> Option<(Guard, &'s [Sexp])> {
        let mut guard = self.matching(sexp, Id::default(), reading, &[])?;
        loop {
            let scope = guard.scope();
            let condition;
            (condition, others) = match others {
                [word, Sexp { node: Node::Rust(rust), site }, others @ ..] if word.is("if") => {
                    (Condition::Rust(self.guard(rust, *site, &scope)?), others)
                }
                [word, ..] if word.is("if") => {
                    let help = "write a Rust condition after `if`";
                    return self.fail(word.site, "this guard is empty", help);
                }
                [word, parts @ ..] if word.is("where") => {
                    let ends = |sexp: &Sexp| ["where", "if", "=>"].iter().any(|end| sexp.is(end));
                    let (parts, others) =
                        parts.split_at(parts.iter().position(ends).unwrap_or(parts.len()));
                    (self.side_condition(word.site, parts, &scope)?, others)
                }
                _ => return Some((guard, others)),
            };
            guard.conditions.push(condition);
        }
    }

    /// `PATTERN = TEMPLATE` or `PATTERN != TEMPLATE`, after the patterns in `scope` have matched.
    pub(super) fn side_condition(
        &mut self,
        site: Site,
        parts: &[Sexp],
        scope: &Tree,
    ) -> Option<Condition> {
        let sign = parts.iter().skip(1).position(|sexp| sexp.is("=") || sexp.is("!="));
        let parts = sign.map(|at| parts.split_at(at + 1));
        let Some((pattern, [sign, template @ ..])) = parts.filter(|(_, right)| right.len() > 1)
        else {
            let help = "write `where PATTERN = TEMPLATE`, or `!=` for one that must not match";
            return self.fail(site, "misshapen side condition", help);
        };
        let subject = self.loose_template(template, scope);
        let (pattern, others) = self.first_term(pattern);
        self.end(others)?;
        let reading = Reading { applies: true, ..Reading::of(Place::Reduce) };
        let root = Id::default().child(self.language.fresh());
        let guard = self.matching(&pattern, root, reading, std::slice::from_ref(scope));
        Some(Condition::Where { guard: guard?, subject: subject?, negated: sign.is("!=") })
    }

    /// The first term of a sequence. `E[t]` is two S-expressions, and becomes a group that only holds them.
    pub(super) fn first_term<'s>(&self, sexps: &'s [Sexp]) -> (Sexp, &'s [Sexp]) {
        match sexps {
            [name, filler, others @ ..] if self.is_context(name) && filler.group().is_some() => {
                (Sexp { node: Node::Attribute(sexps[..2].to_vec()), site: name.site }, others)
            }
            _ => (sexps[0].clone(), &sexps[1..]),
        }
    }

    pub(super) fn is_context(&self, sexp: &Sexp) -> bool {
        let is_word = |name: &&str| self.language.names.contains_key(*name);
        let name = sexp.atom().filter(|name| !is_word(name));
        name.is_some_and(|name| self.language.defined.context(name).is_some())
    }

    /// One pattern, whose ids start with `root`. A name of one of the `bound` patterns stands for the same term.
    pub(super) fn matching(
        &mut self,
        sexp: &Sexp,
        root: Id,
        reading: Reading,
        bound: &[Tree],
    ) -> Option<Guard> {
        let mut notes = Notes { bound: bound.to_vec(), ..Notes::default() };
        let plain = self.take_notes(sexp, reading, &mut notes)?;
        let searches = reading.place != Place::Form
            && (reading.place != Place::Context || reading.is_choice || notes.needs_search);
        let pattern = self.pattern(&plain, if searches { Place::Search } else { reading.place })?;
        let mut pattern = moved(&pattern, &Id::default(), &root).replace(|tree| {
            let meta = tree.meta()?;
            let is_hole = reading.place == Place::Context && &*meta.name == "C";
            let kind = if is_hole { Kind::PENDING } else { meta.kind };
            Some(Tree::Meta(Meta { origin: meta.id.clone(), kind, ..meta.clone() }))
        });
        let repeated = pattern.nodes().filter(|tree| tree.repeat().is_some());
        if let Some(group) = repeated.flat_map(Tree::nodes).find(|tree| is_search(tree)) {
            let fault = "a group with several ellipses cannot itself be repeated";
            return self.fail(group.site(), fault, "take each element apart in a `function`");
        }
        let at = |pattern: &Tree, site: Site| pattern.metas().find(|it| it.site == site).cloned();
        let mut conditions = Vec::new();
        for (site, class) in notes.classes {
            let (meta, kind) = (at(&pattern, site)?, self.language.defined.classes[class].kind);
            pattern = Edit::Test(meta.id.clone(), kind).apply(&pattern)?;
            conditions.push(Condition::Class(Meta { kind: meta.kind | kind, ..meta }, class));
        }
        let heads = pattern.nodes().filter_map(|tree| tree.group()?.items.first()?.meta());
        let is_operator = |meta: &&Meta| {
            let is_named = |stem| is_numbered(&meta.name, stem) || &*meta.name == "C";
            reading.applies
                && (is_named('t') || self.language.defined.context(&meta.name).is_some())
        };
        conditions.extend(heads.filter(is_operator).cloned().map(Condition::Operator));
        let mut bound = [bound, std::slice::from_ref(&pattern)].concat();
        for (site, name) in notes.repeats {
            let first = bound.iter().flat_map(Tree::metas).find(|meta| *meta.name == name)?;
            let (scope, again) = (Tree::list(bound.clone()), at(&pattern, site)?);
            let [a, b] = [first, &again].map(|meta| ellipses_over(&scope, &meta.id).len());
            if a != b && a.min(b) > 0 {
                let fault = format!("`{name}` is under {a} `...` at first, but under {b} here");
                return self.fail(site, fault, "rename one of them");
            }
            conditions.push(Condition::Same(again, first.clone()));
        }
        for (site, index, filler) in notes.plugs {
            let context = at(&pattern, site)?;
            if !ellipses_over(&pattern, &context.id).is_empty() {
                let help = "write `t1 ... E[t] t2 ...` for a hole in one of several terms";
                return self.fail(site, "a context cannot be repeated", help);
            }
            let root = Id::default().child(self.language.fresh());
            let filler = self.matching(&filler, root, reading, &bound)?;
            bound.push(filler.scope());
            conditions.push(Condition::Plug { context, index, filler, reached: false });
        }
        Some(Guard { pattern, conditions })
    }

    fn take_notes(&mut self, sexp: &Sexp, reading: Reading, notes: &mut Notes) -> Option<Sexp> {
        let node = match &sexp.node {
            Node::Group(items) => {
                let (mut left, mut plain) = (&items[..], Vec::new());
                while !left.is_empty() {
                    // In a grammar, `(F (g t))` is a frame of `F`, unless the second holds a context too.
                    let is_plug = reading.place != Place::Value
                        || left.get(1).is_some_and(|next| self.has_context(next));
                    let (item, others) =
                        if is_plug { self.first_term(left) } else { (left[0].clone(), &left[1..]) };
                    let before = notes.classes.len();
                    plain.push(self.take_notes(&item, reading, notes)?);
                    let is_repeated = others.first().is_some_and(|next| next.is("..."));
                    notes.needs_search |= is_repeated && notes.classes.len() > before;
                    left = others;
                }
                let dots = |items: &[Sexp]| items.iter().filter(|item| item.is("...")).count();
                let hole = plain.iter().position(has_hole).unwrap_or(0);
                notes.needs_search |= dots(&plain[..hole]) > 1 || dots(&plain[hole..]) > 1;
                Node::Group(plain)
            }
            Node::Attribute(parts) if let [name, filler] = &parts[..] => {
                let inside = filler.group().filter(|inside| !inside.is_empty());
                let Some((filler, [])) = inside.map(|inside| self.first_term(inside)) else {
                    let help = "write `E[t]`, or `E[(f t)]` for a form";
                    return self.fail(filler.site, "a hole takes one term", help);
                };
                let index = self.language.defined.context(name.atom()?)?;
                notes.plugs.push((name.site, index, filler));
                return self.note_name(name, reading, notes);
            }
            _ if self.is_context(sexp) && reading.place != Place::Value => {
                let fault = format!("`{}` is a context, and no term", sexp.atom()?);
                return self.fail(sexp.site, fault, "say what is in its hole, as in `E[t]`");
            }
            Node::Atom(_) => return self.note_name(sexp, reading, notes),
            node => node.clone(),
        };
        Some(Sexp { node, site: sexp.site })
    }

    fn has_context(&self, sexp: &Sexp) -> bool {
        let items = sexp.group().unwrap_or_default();
        items.iter().any(|item| item.is("C") || self.is_context(item) || self.has_context(item))
    }

    fn note_name(&mut self, sexp: &Sexp, reading: Reading, notes: &mut Notes) -> Option<Sexp> {
        let (text, language) = (sexp.atom()?, &*self.language);
        let is_hole = text == "C" && reading.place != Place::Reduce;
        let is_name = super::constant::is_name(sexp) && text.contains(char::is_alphabetic);
        if is_hole || !is_name || text.starts_with('#') || language.names.contains_key(text) {
            return Some(sexp.clone());
        }
        let (name, kind) = text.split_once(':').unwrap_or((text, ""));
        let class = match kind {
            "" => language.defined.class(name),
            _ => language.defined.classes.iter().position(|class| *class.name == *kind),
        };
        notes.classes.extend(class.map(|class| (sexp.site, class)));
        let is_here = name != "_" && notes.names.iter().any(|other| other == name);
        let is_bound =
            name != "_" && notes.bound.iter().flat_map(Tree::metas).any(|it| *it.name == *name);
        if is_bound || is_here && reading.relates {
            notes.repeats.push((sexp.site, name.into()));
        }
        notes.names.push(name.into());
        // A later occurrence keeps the first letter, which may say what it matches.
        let name = match is_bound || is_here && reading.place != Place::Form {
            true => format!("{name}_'{}", sexp.site.index()),
            false => name.into(),
        };
        let text = if kind.is_empty() || class.is_some() { name } else { format!("{name}:{kind}") };
        Some(Sexp { node: Node::Atom(text.into()), site: sexp.site })
    }
}

fn has_hole(sexp: &Sexp) -> bool {
    sexp.is("C") || sexp.group().is_some_and(|items| items.iter().any(has_hole))
}
