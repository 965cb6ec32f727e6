//! The templates of a core, which may call a metafunction, fill a context, or be no expression at all.

use super::{Lower, Place};
use crate::model::language::{Sort, Template};
use crate::model::tree::{Mark, Tree};
use crate::s1_syntax::{Node, Sexp};

impl Lower<'_> {
    /// The template of a reduction.
    pub(super) fn core_template(&mut self, sexps: &[Sexp], scope: &Tree) -> Option<Template> {
        self.marked_template(sexps, scope, false)
    }

    /// That of a metafunction or a side condition: a type, an environment, any S-expression.
    pub(super) fn loose_template(&mut self, sexps: &[Sexp], scope: &Tree) -> Option<Template> {
        let template = self.marked_template(sexps, scope, true)?;
        let has_effects = |tree: &&Tree| matches!(tree, Tree::Rust(rust, ..) if rust.has_effects);
        if let Some(code) = template.tree.nodes().find(has_effects) {
            let fault = "only the template of a `reduce` rule can have effects";
            return self.fail(
                code.site(),
                fault,
                "a function or a side condition may run any number of times",
            );
        }
        Some(template)
    }

    fn marked_template(&mut self, sexps: &[Sexp], scope: &Tree, loose: bool) -> Option<Template> {
        let sexps = self.group_plugs(sexps, scope)?;
        let (template, before) =
            (self.template(&sexps, scope, Place::Reduce)?, self.errors.count());
        let tree = self.mark(&template.tree, loose);
        (self.errors.count() == before).then_some(Template { tree, ..template })
    }

    /// Writes each `E[t]` as `(E t)`.
    fn group_plugs(&mut self, mut sexps: &[Sexp], scope: &Tree) -> Option<Vec<Sexp>> {
        let mut grouped = Vec::new();
        while let [first, others @ ..] = sexps {
            sexps = others;
            let node = match (first.group(), others.first().and_then(Sexp::group)) {
                (Some(items), _) => Node::Group(self.group_plugs(items, scope)?),
                _ if !self.is_context(first) => first.node.clone(),
                _ if scope.metas().all(|meta| !first.is(&meta.name)) => {
                    let fault = format!("the pattern has no context `{}`", first.atom()?);
                    return self.fail(
                        first.site,
                        fault,
                        "a template fills a context that its pattern matched",
                    );
                }
                (_, Some(filler)) => {
                    sexps = &others[1..];
                    Node::Group([vec![first.clone()], self.group_plugs(filler, scope)?].concat())
                }
                _ => {
                    let fault = format!("`{}` is a context, and no term", first.atom()?);
                    let help = "fill its hole; to keep it, put a variable there: `(λ (x) E[x])`";
                    return self.fail(first.site, fault, help);
                }
            };
            grouped.push(Sexp { node, site: first.site });
        }
        Some(grouped)
    }

    pub(super) fn mark(&mut self, tree: &Tree, loose: bool) -> Tree {
        let language = &*self.language;
        let items = tree.group().filter(|group| group.tail.is_none()).map(|group| &group.items[..]);
        let is_form = tree.head().is_some_and(|word| language.sort(word) != Sort::Keyword);
        let (mark, items, loose) = match items {
            Some([Tree::Name(name, site), arguments @ ..])
                if let Some(index) = language.defined.function(name) =>
            {
                (Mark::Function(index, *site), arguments, true)
            }
            Some(items @ [Tree::Meta(meta), filler @ ..])
                if language.defined.context(&meta.name).is_some() =>
            {
                if filler.len() != 1 || filler[0].repeat().is_some() {
                    self.errors.add(
                        meta.site,
                        "a hole takes one term",
                        "write `E[t]`, or `E[(f t)]` for a form",
                    );
                }
                (Mark::Plug, items, loose)
            }
            Some(items) if loose && !is_form => (Mark::Tuple, items, true),
            _ => {
                let loose = loose && tree.repeat().is_some();
                let marked = tree.splice_children(&mut |child| Some(vec![self.mark(child, loose)]));
                return marked.unwrap_or_else(|| tree.clone());
            }
        };
        Tree::Mark(mark, items.iter().map(|item| self.mark(item, loose)).collect())
    }
}
