//! Templates, and which of the pattern's ellipses each of their own follows.

use super::{Lower, Place, constant, undot};
use crate::model::errors::Site;
use crate::model::language::{Sort, Template};
use crate::model::sorted::{SortedMap, SortedSet, sort_by_key};
use crate::model::tree::{Greed, Group, Id, Mark, Meta, Repeat, Tree, ellipses_over};
use crate::s1_syntax::{Node, Rust, Sexp};
use std::cmp::Reverse;
use std::rc::Rc;

struct Builder<'a, 'b> {
    lower: &'a mut Lower<'b>,
    pattern: &'a Tree,
    place: Place,
    /// The ellipses around the part at hand, outermost first.
    around: Vec<Site>,
    /// For each use of a metavariable, its ellipses in the pattern and those around it here.
    uses: Vec<(Vec<Id>, Vec<Site>)>,
}

impl Lower<'_> {
    pub(super) fn template(
        &mut self,
        sexps: &[Sexp],
        pattern: &Tree,
        place: Place,
    ) -> Option<Template> {
        let mut builder =
            Builder { lower: self, pattern, place, around: Vec::new(), uses: Vec::new() };
        let (parts, others) = sexps.split_at(builder.length_of_term(sexps));
        let tree = builder.term(parts)?;
        let drivers = drivers(builder.uses, self.language.is_syntax_rules);
        self.end(others)?;
        let tree = self.drive(&tree, &drivers)?;
        Some(Template { tree, site: sexps[0].site, expressions: SortedSet::new() })
    }

    pub(super) fn guard(&mut self, rust: &Rc<Rust>, site: Site, pattern: &Tree) -> Option<Tree> {
        let place = Place::Clause;
        Builder { lower: self, pattern, place, around: Vec::new(), uses: Vec::new() }
            .rust(rust, site)
    }

    fn drive(&mut self, tree: &Tree, drivers: &SortedMap<Site, Vec<Id>>) -> Option<Tree> {
        let mut driven = true;
        let tree = tree.replace(|tree| {
            let repeat = tree.repeat()?;
            let items =
                repeat.items.iter().map(|item| self.drive(item, drivers)).collect::<Option<_>>();
            let own = drivers.get(&repeat.site).cloned().or_else(|| {
                let help = "remove it, or put `...` after the metavariable in the pattern";
                self.fail(repeat.site, "nothing before this `...` is repeated in the pattern", help)
            });
            driven &= items.is_some() && own.is_some();
            Some(Tree::Repeat(Rc::new(Repeat {
                items: items.unwrap_or_default(),
                drivers: own?,
                ..*repeat
            })))
        });
        driven.then_some(tree)
    }
}

/// A metavariable under more ellipses than it needs follows those that nothing else drives, then
/// those that follow its own already, then the innermost.
fn drivers(mut uses: Vec<(Vec<Id>, Vec<Site>)>, is_innermost: bool) -> SortedMap<Site, Vec<Id>> {
    let mut drivers: SortedMap<Site, Vec<Id>> = SortedMap::new();
    sort_by_key(&mut uses, |(own, around)| around.len() > own.len());
    for (own, around) in uses {
        let mut depths: Vec<_> = (0..around.len()).collect();
        sort_by_key(&mut depths, |&depth| {
            let unrelated =
                drivers.get(&around[depth]).map(|ids| !ids.iter().any(|id| own.contains(id)));
            (unrelated.filter(|_| !is_innermost), Reverse(depth))
        });
        depths.truncate(own.len());
        sort_by_key(&mut depths, |depth| *depth);
        for (depth, id) in depths.into_iter().zip(own) {
            let ids = drivers.entry(around[depth]).or_default();
            if !ids.contains(&id) {
                ids.push(id);
            }
        }
    }
    drivers
}

impl Builder<'_, '_> {
    /// A term is one S-expression, and each `[x := v]` after it. A `sugar!` may make `:=` a keyword.
    fn length_of_term(&self, sexps: &[Sexp]) -> usize {
        let is_keyword =
            self.place != Place::Reduce && self.lower.language.names.contains_key(":=");
        let is_bindings = |sexp: &&Sexp| {
            !is_keyword
                && sexp.group().is_some_and(|items| items.iter().skip(1).any(|item| item.is(":=")))
        };
        1 + sexps[1..].iter().take_while(is_bindings).count()
    }

    fn term(&mut self, parts: &[Sexp]) -> Option<Tree> {
        let mut tree = self.single(&parts[0]);
        for bindings in &parts[1..] {
            if self.place != Place::Reduce {
                return self.lower.fail(
                    bindings.site,
                    "only a `reduce` rule can substitute",
                    "bind the variable with a form such as `let`",
                );
            }
            let mut items = vec![tree];
            for binding in
                bindings.group()?.split(|sexp| sexp.is(",")).filter(|binding| !binding.is_empty())
            {
                items.push(self.binding(binding));
            }
            tree = items
                .into_iter()
                .collect::<Option<_>>()
                .map(|items| Tree::Mark(Mark::Substitute, items));
        }
        tree
    }

    fn binding(&mut self, sexps: &[Sexp]) -> Option<Tree> {
        let (sexps, dots) =
            sexps.split_at(sexps.iter().position(|sexp| sexp.is("...")).unwrap_or(sexps.len()));
        let help = "write `t[x := v]`, `t[x := v, y := w]` or `t[x := v ...]`";
        let (variable, value) = match sexps {
            [variable, sign, value @ ..]
                if sign.is(":=")
                    && !value.is_empty()
                    && self.length_of_term(value) == value.len()
                    && dots.iter().all(|dots| dots.is("...")) =>
            {
                (variable, value)
            }
            _ => {
                return self.lower.fail(
                    sexps.iter().chain(dots).next()?.site,
                    "misshapen substitution",
                    help,
                );
            }
        };
        self.under(dots, |this| match (this.single(variable)?, this.term(value)?) {
            (variable @ Tree::Meta(_), value) => Some(Tree::list(vec![variable, value])),
            _ => this.lower.fail(
                variable.site,
                "only a variable of the pattern can be substituted",
                help,
            ),
        })
    }

    fn under(
        &mut self,
        dots: &[Sexp],
        build: impl FnOnce(&mut Self) -> Option<Tree>,
    ) -> Option<Tree> {
        if let Some(extra) = dots.get(8) {
            return self.lower.fail(
                extra.site,
                "too many `...` in a row",
                "flatten in a helper sugar",
            );
        }
        self.around.extend(dots.iter().rev().map(|dots| dots.site));
        let tree = build(self);
        self.around.truncate(self.around.len() - dots.len());
        Some(dots.iter().fold(tree?, |tree, dots| {
            Tree::Repeat(Rc::new(Repeat {
                items: vec![tree],
                drivers: Vec::new(),
                greed: Greed::Leftovers,
                site: dots.site,
            }))
        }))
    }

    fn single(&mut self, sexp: &Sexp) -> Option<Tree> {
        match (constant(sexp, self.lower.errors)?, &sexp.node) {
            (Some(constant), _) => Some(Tree::Const(constant)),
            (_, Node::Group(items)) if self.lower.asks_type(items, self.place) => {
                let argument = self.single(&items[1])?;
                self.lower.type_of(&argument, sexp.site)
            }
            (_, Node::Group(items)) => self.group(items, sexp.site),
            (_, Node::Rust(rust)) => self.rust(rust, sexp.site),
            _ => self.atom(sexp.atom()?, sexp.site),
        }
    }

    fn group(&mut self, sexps: &[Sexp], site: Site) -> Option<Tree> {
        let (sexps, tail) = undot(sexps, self.lower.errors)?;
        let (mut items, mut sexps) = (Vec::new(), &sexps[..]);
        while !sexps.is_empty() {
            let (parts, others) = sexps.split_at(self.length_of_term(sexps));
            let dots;
            (dots, sexps) =
                others.split_at(others.iter().take_while(|sexp| sexp.is("...")).count());
            items.push(self.under(dots, |this| this.term(parts)));
        }
        let tail = match tail {
            Some(tail) => Some(self.single(tail)?),
            None => None,
        };
        Some(
            Group { site, ..Group::default() }
                .with(items.into_iter().collect::<Option<_>>()?, tail),
        )
    }

    fn atom(&mut self, text: &str, site: Site) -> Option<Tree> {
        let language = &*self.lower.language;
        let meta = |name: &str| self.pattern.metas().find(|meta| *meta.name == *name);
        match text {
            "..." => self.lower.fail(
                site,
                "this `...` follows no template",
                "write `t ...` inside a group",
            ),
            "_" => Some(Tree::Name(text.into(), site)),
            "," => {
                self.lower.fail(site, "a template cannot hold `,`", "separate items with spaces")
            }
            _ if let Some(meta) = meta(text) => {
                let own = self.record(meta);
                if own > self.around.len() {
                    let fault = format!(
                        "`{text}` is under {own} `...` in the pattern, but under {} here",
                        self.around.len()
                    );
                    return self.lower.fail(
                        site,
                        fault,
                        format!("write `{text} ...`, or put `...` after a group that holds it"),
                    );
                }
                Some(Tree::Meta(Meta { site, ..meta.clone() }))
            }
            _ if let Some(meta) = text.rsplit_once(':').and_then(|(name, _)| meta(name)) => self
                .lower
                .fail(site, "only a pattern gives a kind", format!("write `{}`", meta.name)),
            _ => Some(match language.lookup(text, site) {
                Some(word) if !matches!(language.sort(&word), Sort::Primitive | Sort::Shared) => {
                    Tree::Word(word)
                }
                _ => Tree::Name(text.into(), site),
            }),
        }
    }

    fn rust(&mut self, rust: &Rc<Rust>, site: Site) -> Option<Tree> {
        if rust.has_effects && self.place != Place::Reduce {
            return self.lower.fail(
                site,
                "only the template of a `reduce` rule can have effects",
                "expand to a form that has the effect",
            );
        }
        let mentioned = self
            .pattern
            .metas()
            .filter(|meta| &*meta.name != "_" && rust.mentions.contains(&*meta.name));
        let metas: Rc<[Meta]> = mentioned.cloned().collect();
        for meta in metas.iter() {
            self.record(meta);
        }
        Some(Tree::Rust(rust.clone(), metas, site))
    }

    /// Notes a use, and returns the metavariable's depth.
    fn record(&mut self, meta: &Meta) -> usize {
        let own: Vec<_> = ellipses_over(self.pattern, &meta.id)
            .iter()
            .map(|repeat| repeat.drivers[0].clone())
            .collect();
        let depth = own.len();
        self.uses.push((own, self.around.clone()));
        depth
    }
}
