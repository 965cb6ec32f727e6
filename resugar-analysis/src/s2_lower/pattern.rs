//! Patterns.

use super::{Lower, Place, constant, undot};
use crate::model::errors::Site;
use crate::model::kind::{Kind, NAMED, is_numbered};
use crate::model::spelling::nearest;
use crate::model::tree::{Greed, Group, Id, Meta, Repeat, Tree};
use crate::s1_syntax::{Node, Sexp};
use crate::symbolic::moved;
use std::rc::Rc;

impl Lower<'_> {
    pub(super) fn pattern(&mut self, sexp: &Sexp, place: Place) -> Option<Tree> {
        let pattern = self.part(sexp, Id::default(), false, place)?;
        let named: Vec<_> = pattern
            .metas()
            .filter(|meta| &*meta.name != "_" && meta.kind != Kind::PENDING)
            .collect();
        let before = self.errors.count();
        for (index, meta) in named.iter().enumerate() {
            if named[..index].iter().any(|earlier| earlier.name == meta.name) {
                let fault =
                    format!("the metavariable `{}` appears twice in this pattern", meta.name);
                self.errors.add(
                    meta.site,
                    fault,
                    "rename one, and compare them in a guard if they must be equal",
                );
            }
        }
        (self.errors.count() == before).then_some(pattern)
    }

    fn part(&mut self, sexp: &Sexp, id: Id, is_head: bool, place: Place) -> Option<Tree> {
        match (constant(sexp, self.errors)?, &sexp.node) {
            (Some(constant), _) => Some(Tree::Const(constant)),
            (_, Node::Group(items)) => self.group_pattern(items, sexp.site, id, place),
            (_, Node::Atom(text)) => self.atom_pattern(text, sexp.site, id, is_head, place),
            _ => self.fail(
                sexp.site,
                "a pattern cannot hold Rust code",
                "put it in a guard: `PATTERN if CONDITION => …`",
            ),
        }
    }

    fn atom_pattern(
        &mut self,
        text: &str,
        site: Site,
        id: Id,
        is_head: bool,
        place: Place,
    ) -> Option<Tree> {
        let language = &*self.language;
        if let Some(word) = language.lookup(text, site) {
            let heads_values = language.values.iter().any(|value| value.pattern.has_head(word.tag));
            let is_applied =
                is_head && (heads_values || !matches!(place, Place::Clause | Place::Form));
            if !language.gives_way(&word) || is_applied || !has_letter(text) {
                return Some(Tree::Word(word));
            }
        }
        let (name, kind) = match text.split_once(':').filter(|(name, _)| !name.is_empty()) {
            Some((name, kind)) => (name, self.kind(kind, site)?),
            None if text == "C" && place == Place::Context => (text, Kind::PENDING),
            None if is_numbered(text, 'v') => (text, Kind::VALUE),
            None => (text, Kind::empty()),
        };
        self.unreserved(name, site)?;
        if name == "..." {
            return self.fail(
                site,
                "this `...` follows no pattern",
                "write `t ...` for zero or more terms",
            );
        }
        if name.contains(':') || !has_letter(name) {
            let help = if name == "," {
                "separate items with spaces".into()
            } else if name.contains(':') && name != ":=" {
                format!("a kind is written `n:int`, and a keyword is declared: `keyword {name};`")
            } else {
                format!("to match it as written, declare `keyword {name};`")
            };
            return self.fail(site, format!("`{name}` cannot be a metavariable"), help);
        }
        Some(Tree::Meta(Meta { origin: id.clone(), id, name: name.into(), kind, site }))
    }

    fn kind(&mut self, name: &str, site: Site) -> Option<Kind> {
        if let Some((_, kind)) = NAMED.iter().find(|(known, _)| *known == name) {
            return Some(*kind);
        }
        let names = NAMED.map(|(name, _)| name);
        let help = match nearest(name, names) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("the kinds are {}", names.join(", ")),
        };
        self.fail(site, format!("unknown kind `{name}`"), help)
    }

    fn unreserved(&mut self, name: &str, site: Site) -> Option<()> {
        let word = self.language.lookup(name, site).filter(|word| !self.language.gives_way(word));
        match word.map(|word| self.language.sort(&word)) {
            None => Some(()),
            Some(sort) => {
                let fault =
                    format!("`{name}` names a {}, so it cannot be a metavariable", sort.noun());
                self.fail(site, fault, "choose another name, such as `more` or `t2`")
            }
        }
    }

    fn group_pattern(&mut self, sexps: &[Sexp], site: Site, id: Id, place: Place) -> Option<Tree> {
        let (sexps, tail) = undot(sexps, self.errors)?;
        let (mut items, mut sexps) = (Vec::new(), sexps.iter().peekable());
        while let Some(sexp) = sexps.next() {
            let here = id.child(items.len());
            // The name at the head of a rule is never repeated.
            let is_name = here == Id::default().child(0)
                && sexp.atom().is_some_and(|name| self.language.names.contains_key(name));
            let item = match sexps.next_if(|next| next.is("...") && !is_name) {
                None => self.part(sexp, here, items.is_empty(), place),
                Some(dots) => self.repeated(sexp, here, dots.site, place),
            };
            items.push(item);
        }
        let tail = tail.map(|tail| self.part(tail, id.child(items.len()), false, place));
        let mut items = items.into_iter().collect::<Option<Vec<_>>>()?;
        let tail = match tail {
            Some(None) => return None,
            Some(Some(Tree::Meta(meta))) if items.iter().any(|item| item.repeat().is_some()) => {
                Some(Tree::Meta(Meta { kind: meta.kind | Kind::ATOM, ..meta }))
            }
            tail => tail.flatten(),
        };
        self.order_ellipses(&mut items, place)?;
        Some(Group { id, site, ..Group::default() }.with(items, tail))
    }

    fn repeated(&mut self, sexp: &Sexp, id: Id, site: Site, place: Place) -> Option<Tree> {
        if let Some(name) = sexp.atom() {
            self.unreserved(name, sexp.site)?;
        }
        let item = self.part(sexp, id.child(0), false, place)?;
        if has_hole(&item) {
            return self.fail(
                site,
                "a hole cannot be repeated",
                "write `v ... C t ...` to go from left to right",
            );
        }
        Some(Tree::Repeat(Rc::new(Repeat {
            items: vec![item],
            drivers: vec![id],
            greed: Greed::Leftovers,
            site,
        })))
    }

    /// Allows a second ellipsis only around a hole, and settles which of the two is greedy.
    fn order_ellipses(&mut self, items: &mut [Tree], place: Place) -> Option<()> {
        let ellipses: Vec<_> =
            (0..items.len()).filter(|&index| items[index].repeat().is_some()).collect();
        let hole = items.iter().position(has_hole);
        let (left, right) = match (&ellipses[..], hole) {
            ([] | [_], _) => return Some(()),
            _ if place == Place::Search => return Some(()),
            (&[left, right], Some(hole)) if left < hole && hole < right => (left, right),
            _ => {
                let help = match place {
                    Place::Context => "only the hole may have one on each side",
                    _ => "put each sequence in a group of its own: `((a ...) (b ...))`",
                };
                let fault = "a second `...` in one group is ambiguous";
                return self.fail(items[*ellipses.last()?].site(), fault, help);
            }
        };
        let asks = |index: usize| items[index].metas().any(|meta| meta.kind.implies(Kind::VALUE));
        let (index, greed) = if asks(right) && !asks(left) {
            (right, Greed::FromRight)
        } else {
            (left, Greed::FromLeft)
        };
        let repeat = items[index].repeat()?;
        let mut done = repeat.items.clone();
        if !asks(index) {
            // With no constraint on either side, the hole is the first that holds no value.
            let finished = items[hole?].replace(|tree| {
                let meta = tree.meta().filter(|meta| meta.kind == Kind::PENDING)?;
                Some(Tree::Meta(Meta { kind: Kind::VALUE, name: "v".into(), ..meta.clone() }))
            });
            let id = &repeat.drivers[0];
            done = vec![moved(&finished, &id.sibling(hole?), &id.child(0))];
        }
        items[index] = Tree::Repeat(Rc::new(Repeat {
            items: done,
            drivers: repeat.drivers.clone(),
            greed,
            site: repeat.site,
        }));
        Some(())
    }
}

/// A metavariable's name has one.
fn has_letter(name: &str) -> bool {
    name.contains(|c: char| c.is_alphabetic() || c == '_')
}

fn has_hole(tree: &Tree) -> bool {
    tree.metas().any(|meta| meta.kind == Kind::PENDING)
}
