//! For a sugar that is looked through at run time: the function from a path in a part of its
//! template to the path in the sugar term.

use super::matching::{Matching, for_each, path_to};
use super::{all, number, variable};
use proc_macro2::TokenStream;
use quote::quote;
use resugar_analysis::model::language::Clause;
use resugar_analysis::model::sorted::SortedMap;
use resugar_analysis::model::tree::{Id, Meta, Repeat, Tree, ellipses_over};
use resugar_analysis::s5_derive::{Held, depth_of, is_tail, lanes, steppable};

pub(super) fn back(clause: &Clause, part: &Tree) -> TokenStream {
    let conditions = all(&Matching::Known.pattern(&clause.pattern, true));
    let search = Search { clause, held: steppable(clause) }.within(part);
    let depth = depth_of(&clause.template.tree, part).map(number);
    let depth = depth.map_or(quote!(__rt::None), |depth| quote!(__rt::Some(#depth)));
    let lanes = lanes(clause, part).into_iter().map(|lane| {
        let [from, to] =
            lane.map(|side| side.into_iter().map(|(at, is_open)| quote!((#at, #is_open))));
        quote!([&[#(#from),*], &[#(#to),*]])
    });
    quote!(&__rt::Passage {
        back: |term, path| if #conditions { #search } else { __rt::Back::Nowhere },
        depth: #depth,
        lanes: &[#(#lanes),*],
    })
}

struct Search<'a> {
    clause: &'a Clause,
    held: SortedMap<Id, Held>,
}

impl Search<'_> {
    /// Where `path` leads from this part of the template.
    fn within(&self, tree: &Tree) -> TokenStream {
        match tree {
            Tree::Meta(meta) => self.argument(meta),
            Tree::Group(group) if tree.metas().any(|meta| self.held.contains_key(&meta.id)) => {
                let items = self.items(&group.items);
                let tail = group.tail.as_ref().map_or(quote!(__rt::Back::Nowhere), |tail| {
                    let tail = self.within(tail);
                    quote!(let path = &*[&[index], path].concat(); #tail)
                });
                quote!({
                    let &[mut index, ref path @ ..] = path else { return __rt::Back::Template };
                    #items
                    #tail
                })
            }
            _ => quote!(__rt::Back::Nowhere),
        }
    }

    fn items(&self, items: &[Tree]) -> TokenStream {
        let steps = items.iter().map(|item| match item.repeat() {
            Some(repeat) if let Some((driver, item)) = self.regular(repeat) => {
                let (items, element) = (variable("items", driver), variable("index", driver));
                let inside = self.within(item);
                quote! {
                    if index < __rt::len(#items) {
                        let #element = index;
                        return #inside;
                    }
                    index -= __rt::len(#items);
                }
            }
            Some(repeat) => {
                for_each(&self.clause.pattern, &repeat.drivers, &self.items(&repeat.items))
            }
            None => {
                let inside = self.within(item);
                quote!(if index == 0 { return #inside; } index -= 1;)
            }
        });
        steps.collect()
    }

    /// The driver and item of an ellipsis whose elements can be counted without a look at them.
    fn regular<'t>(&self, repeat: &'t Repeat) -> Option<(&'t Id, &'t Tree)> {
        let ([driver], [item]) = (&repeat.drivers[..], &repeat.items[..]) else { return None };
        let original = ellipses_over(&self.clause.pattern, driver).pop()?;
        let mut parts = item.nodes().chain(original.items[0].nodes());
        parts.all(|part| part.repeat().is_none()).then_some((driver, item))
    }

    fn argument(&self, meta: &Meta) -> TokenStream {
        let (Some(held), Some(mut prefix)) =
            (self.held.get(&meta.id), path_to(&self.clause.pattern, &meta.id))
        else {
            return quote!(__rt::Back::Nowhere);
        };
        let place = quote!([#(#prefix),*]);
        let found = match is_tail(&self.clause.pattern, meta).then(|| prefix.pop()) {
            Some(start) => quote!(__rt::in_tail(&[#(#prefix),*], #start, path)),
            None => quote!(__rt::argument(&#place, path)),
        };
        if *held == Held::Once {
            return found;
        }
        let count = self.count(&self.clause.template.tree, meta, &place);
        quote!({
            let (place, mut copies) = (#place, 0);
            #count
            if copies == 1 { #found } else { __rt::Back::Nowhere }
        })
    }

    /// Adds to `copies` each time that the expansion holds the argument at `place`.
    fn count(&self, tree: &Tree, meta: &Meta, place: &TokenStream) -> TokenStream {
        let inner = || tree.children().map(|child| self.count(child, meta, place)).collect();
        match tree {
            _ if tree.metas().all(|other| other.id != meta.id) => TokenStream::new(),
            Tree::Meta(_) => quote!(if place == #place { copies += 1; }),
            Tree::Repeat(repeat) => for_each(&self.clause.pattern, &repeat.drivers, &inner()),
            _ => inner(),
        }
    }
}
