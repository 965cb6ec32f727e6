//! Gives S-expressions their meaning as patterns, templates, forms and clauses.

mod calls;
mod clauses;
mod constant;
mod forms;
mod grammar;
mod guards;
mod inference;
mod items;
mod judgments;
mod opaque;
mod pattern;
mod placing;
mod rules;
mod template;

pub use constant::constant;
pub use judgments::derived_rule;

use crate::model::errors::{Errors, Site};
use crate::model::language::{Language, Sort};
use crate::model::tree::Tree;
use crate::s1_syntax::{Item, Node, Sexp};

/// `language` with the items of `language!` on top, each with whether it is free of errors so far.
pub fn core(mut language: Language, items: &[(Item, bool)], errors: &mut Errors) -> Language {
    let mut lower = Lower { language: &mut language, errors };
    lower.core(items);
    lower.judgments(items);
    language
}

/// `language` with the items of `sugar!` on top.
pub fn sugars(mut language: Language, items: &[(Item, bool)], errors: &mut Errors) -> Language {
    language.defined.is_on_top = false;
    language.judgments.begin_layer();
    Lower { language: &mut language, errors }.sugars(items);
    language
}

struct Lower<'a> {
    language: &'a mut Language,
    errors: &'a mut Errors,
}

/// The sort of item that a pattern or template is in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Clause,
    Form,
    Value,
    Context,
    Reduce,
    /// Any pattern of a core in which a group may have several ellipses.
    Search,
}

/// `PATTERN [if GUARD]`, and what follows.
struct Left<'a> {
    pattern: Tree,
    guard: Option<Tree>,
    others: &'a [Sexp],
}

impl Lower<'_> {
    fn fail<T>(&mut self, site: Site, fault: impl AsRef<str>, help: impl AsRef<str>) -> Option<T> {
        self.errors.add(site, fault, help);
        None
    }

    fn left<'s>(&mut self, pattern: &Sexp, others: &'s [Sexp], place: Place) -> Option<Left<'s>> {
        let pattern = self.pattern(pattern, place)?;
        let (guard, others) = match others {
            [word, Sexp { node: Node::Rust(rust), site }, others @ ..] if word.is("if") => {
                (Some(self.guard(rust, *site, &pattern)?), others)
            }
            [word, ..] if word.is("if") => {
                return self.fail(
                    word.site,
                    "this guard is empty",
                    "write a Rust condition after `if`",
                );
            }
            others => (None, others),
        };
        Some(Left { pattern, guard, others })
    }

    /// What follows the `=>` that `others` must start with.
    fn after_arrow<'s>(&mut self, pattern: Site, others: &'s [Sexp]) -> Option<&'s [Sexp]> {
        let help = "a rule is `PATTERN => TEMPLATE` or `PATTERN if GUARD => TEMPLATE`";
        match others {
            [arrow] if arrow.is("=>") => {
                self.fail(arrow.site, "expected a template after `=>`", help)
            }
            [arrow, template @ ..] if arrow.is("=>") => Some(template),
            _ => self.fail(
                others.first().map_or(pattern, |next| next.site),
                "expected `=>` after the pattern",
                help,
            ),
        }
    }

    fn end(&mut self, others: &[Sexp]) -> Option<()> {
        match others.first() {
            None => Some(()),
            Some(next) => {
                let help = match next.atom() {
                    Some("if") => "a guard stands before `=>`",
                    Some("...") => "an ellipsis stands inside a group",
                    Some("=>") => "only `reduce` and the clauses of `sugar!` have a template",
                    _ => "each rule ends with `;`, and a form or sugar stands in brackets",
                };
                self.fail(next.site, "expected `;` before this", help)
            }
        }
    }

    /// The atom's text, if it could name a form, sugar, keyword or primitive.
    fn name<'s>(&mut self, sexp: &'s Sexp, what: &str) -> Option<&'s str> {
        let is_name = |text: &&str| {
            !["...", ".", "_", ","].contains(text)
                && !text.starts_with('#')
                && constant::is_name(sexp)
        };
        let name = sexp.atom().filter(is_name);
        name.or_else(|| {
            self.fail(
                sexp.site,
                format!("expected the name of a {what}"),
                "write a name such as `and` or `empty?`",
            )
        })
    }

    /// `keyword a b;` or `primitive a b;`.
    fn declare_all(&mut self, names: &[Sexp], sort: Sort) {
        for sexp in names {
            let Some(name) = self.name(sexp, sort.noun()) else { continue };
            let language = &*self.language;
            let stays = |word: &_| language.first_word == 0 || !language.gives_way(word);
            match language.lookup(name, sexp.site).filter(stays).map(|word| language.sort(&word)) {
                Some(Sort::Keyword) if sort == Sort::Keyword => {}
                Some(other) => self.taken(sexp.site, name, other),
                None => _ = self.language.declare(name, sort),
            }
        }
    }

    fn notation(&mut self, code: &Sexp, others: &[Sexp]) -> Option<()> {
        let (Node::Rust(rust), None) = (&code.node, &self.language.notation) else {
            let help =
                "write one `notation { FUNCTION };`, whose function changes a `&mut Notation`";
            return self.fail(code.site, "misshapen or repeated `notation`", help);
        };
        self.language.notation = Some(Tree::Rust(rust.clone(), [].into(), code.site));
        self.end(others)
    }

    fn taken(&mut self, site: Site, name: &str, sort: Sort) {
        self.errors.add(
            site,
            format!("`{name}` is already a {}", sort.noun()),
            "choose another name",
        );
    }

    /// Reports the attributes that are not among `known`.
    fn allow(&mut self, attributes: &[Sexp], known: &[&str]) {
        for sexp in attributes {
            if !known.iter().any(|name| attribute(std::slice::from_ref(sexp), name).is_some()) {
                let list: Vec<_> = known.iter().map(|name| format!("`#[{name}]`")).collect();
                let help = if known.is_empty() {
                    "remove it".into()
                } else {
                    format!("it takes {}", list.join(" and "))
                };
                self.errors.add(sexp.site, "this item has no such attribute", help);
            }
        }
    }
}

/// An item's attributes, and the rest of it.
fn split_attributes(item: &[Sexp]) -> (&[Sexp], &[Sexp]) {
    item.split_at(item.iter().take_while(|sexp| matches!(sexp.node, Node::Attribute(_))).count())
}

/// What follows the name in `#[name …]`.
fn attribute<'a>(attributes: &'a [Sexp], name: &str) -> Option<&'a [Sexp]> {
    attributes.iter().find_map(|sexp| match &sexp.node {
        Node::Attribute(parts) => {
            parts.split_first().filter(|(first, _)| first.is(name)).map(|(_, others)| others)
        }
        _ => None,
    })
}

/// The items of a group and what follows its dot, with `(a . (b))` read as `(a b)`.
pub fn undot<'a>(
    mut sexps: &'a [Sexp],
    errors: &mut Errors,
) -> Option<(Vec<Sexp>, Option<&'a Sexp>)> {
    let mut items = Vec::new();
    loop {
        let (before, after) =
            sexps.split_at(sexps.iter().position(|sexp| sexp.is(".")).unwrap_or(sexps.len()));
        items.extend_from_slice(before);
        sexps = match after {
            [] => return Some((items, None)),
            [_, tail] if !before.is_empty() && !tail.is(".") && !tail.is("...") => {
                match tail.group() {
                    Some(inner) => inner,
                    None => return Some((items, Some(tail))),
                }
            }
            [dot, ..] => {
                errors.add(
                    dot.site,
                    "misplaced dot",
                    "a dot stands before the last item, as in `(a . b)`",
                );
                return None;
            }
        };
    }
}
