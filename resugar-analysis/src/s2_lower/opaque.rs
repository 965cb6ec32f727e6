//! `#[opaque]` before a clause, and the `#[shown]` that exempts one use in its template.

use super::Lower;
use crate::s1_syntax::{Node, Sexp};

impl Lower<'_> {
    /// The template without its `#[shown]`s. If it `is_opaque`, all its other parts are noted as muted.
    pub(super) fn mute(&mut self, mut sexps: &[Sexp], is_opaque: bool) -> Vec<Sexp> {
        let mut kept = Vec::new();
        while let [first, others @ ..] = sexps {
            let is_shown = first.is("#")
                && matches!(others.first().and_then(Sexp::group), Some([name]) if name.is("shown"));
            let Some((sexp, others)) = sexps[if is_shown { 2 } else { 0 }..].split_first() else {
                self.errors.add(first.site, "this `#[shown]` precedes nothing", "remove it");
                break;
            };
            if is_shown && !is_opaque {
                let help = "remove it, or put `#[opaque]` before the clause";
                self.errors.add(first.site, "only an opaque clause hides its sugars", help);
            } else if is_opaque && !is_shown {
                self.language.muted.insert(sexp.site);
            }
            kept.push(match sexp.group() {
                Some(items) => Sexp { node: Node::Group(self.mute(items, is_opaque)), ..*sexp },
                None => sexp.clone(),
            });
            sexps = others;
        }
        kept
    }
}
