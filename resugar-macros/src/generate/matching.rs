//! Patterns as let-chains, which bind a variable for each place.

use super::{all, holds, number, variable};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use resugar_analysis::model::definitions::takes_leftovers;
use resugar_analysis::model::kind::Kind;
use resugar_analysis::model::tree::{Const, Greed, Group, Id, Repeat, Tree};
use resugar_analysis::symbolic::Edit;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Matching {
    /// Make every test.
    Term,
    /// Only take apart a term that is known to match.
    Known,
}

impl Matching {
    /// For `term`. With `dispatched`, a word at its head has been tested already.
    pub(super) fn pattern(self, pattern: &Tree, dispatched: bool) -> Vec<TokenStream> {
        let (mut conditions, term) = (Vec::new(), format_ident!("term"));
        match pattern {
            Tree::Group(group) => self.group(
                group,
                &term,
                usize::from(dispatched && pattern.head().is_some()),
                &mut conditions,
            ),
            Tree::Word(_) if dispatched => {}
            _ => self.test(pattern, &term, &mut conditions),
        }
        conditions
    }

    /// What `narrowed` asks beyond `known`, whose variables are bound. `None` if their ellipses differ.
    pub(super) fn beyond(
        self,
        narrowed: &Tree,
        known: &Tree,
        conditions: &mut Vec<TokenStream>,
    ) -> Option<()> {
        match (narrowed, known) {
            _ if narrowed.same(known) => {}
            (Tree::Meta(meta), Tree::Meta(before)) if meta.id == before.id => {
                conditions.extend(self.kind(meta.kind, before.kind, &variable("t", &meta.id)));
            }
            (Tree::Meta(_), _) | (Tree::Repeat(_), Tree::Meta(_)) => return None,
            (Tree::Group(group), Tree::Meta(before))
                if group.id != before.id && !group.items.is_empty() =>
            {
                return None;
            }
            (_, Tree::Meta(before)) => self.test(narrowed, &variable("t", &before.id), conditions),
            (Tree::Repeat(a), Tree::Repeat(b)) if a.drivers == b.drivers => {
                conditions.extend(self.every(a))
            }
            (Tree::Group(a), Tree::Group(b))
                if a.items.len() == b.items.len() && a.tail.is_some() == b.tail.is_some() =>
            {
                narrowed
                    .children()
                    .zip(known.children())
                    .try_for_each(|(a, b)| self.beyond(a, b, conditions))?;
            }
            _ => return None,
        }
        Some(())
    }

    /// What a `Test` or `Refine` asks of a metavariable that is bound.
    pub(super) fn edit(self, edit: &Edit) -> Vec<TokenStream> {
        let mut conditions = Vec::new();
        match edit {
            Edit::Test(id, kind) => {
                conditions = self.kind(*kind, Kind::empty(), &variable("t", id))
            }
            Edit::Refine(id, structure) => {
                self.test(structure, &variable("t", id), &mut conditions)
            }
            _ => conditions.push(quote!(false)),
        }
        conditions
    }

    pub(super) fn test(self, pattern: &Tree, term: &Ident, conditions: &mut Vec<TokenStream>) {
        match pattern {
            Tree::Group(group) => self.group(group, term, 0, conditions),
            _ if self == Matching::Known => {}
            Tree::Meta(meta) => conditions.extend(self.kind(meta.kind, Kind::empty(), term)),
            Tree::Word(word) => {
                let (tag, text) = (number(word.tag), &*word.text);
                conditions.push(quote!(__rt::is_word(#term, #tag, #text)));
            }
            Tree::Const(constant) => conditions.push(match constant {
                Const::Bool(value) => quote!(__rt::is_bool(#term, #value)),
                Const::Int(value) => quote!(__rt::is_int(#term, #value)),
                Const::String(text) => {
                    let text = &**text;
                    quote!(__rt::is_str(#term, #text))
                }
                Const::Number(text) => {
                    let text = &**text;
                    quote!(__rt::is_literal(#term, #text))
                }
                Const::Void => quote!(__rt::is_void(#term)),
            }),
            _ => {}
        }
    }

    fn kind(self, kind: Kind, known: Kind, term: &Ident) -> Vec<TokenStream> {
        let tests = kind.beyond(known).into_iter().filter(|_| self != Matching::Known);
        let tests = tests.map(|test| match test {
            Kind::INT => quote!(__rt::is_integer(#term)),
            Kind::NUMBER => quote!(__rt::is_number(#term)),
            Kind::BOOL => quote!(__rt::is_boolean(#term)),
            Kind::STRING => quote!(__rt::is_string(#term)),
            Kind::CONTINUATION => quote!(__rt::is_continuation(#term)),
            Kind::PRIMITIVE => quote!(__rt::is_primitive(#term)),
            Kind::VAR => quote!(__rt::is_var(#term)),
            Kind::SYMBOL => quote!(__rt::is_symbol(#term)),
            Kind::ATOM => quote!(__rt::is_atom(#term)),
            Kind::VALUE => quote!(__rt::is_value(#term)),
            Kind::PENDING => quote!(__rt::is_pending(#term)),
            _ => quote!(__rt::is_expression(#term)),
        });
        tests.collect()
    }

    /// Tests the items from `skip` on.
    fn group(self, group: &Group, term: &Ident, skip: usize, conditions: &mut Vec<TokenStream>) {
        let names = |range: std::ops::Range<usize>| {
            range.map(|index| item_variable(group, index)).collect::<Vec<_>>()
        };
        let tests = |range: std::ops::Range<usize>, conditions: &mut Vec<_>| {
            range.filter(|index| *index >= skip).for_each(|index| {
                self.test(&group.items[index], &item_variable(group, index), conditions)
            });
        };
        let is_fixed = |index: &usize| group.items[*index].repeat().is_none();
        let (mut start, mut end) =
            ((0..group.items.len()).take_while(is_fixed).count(), group.items.len());
        let (front, rest, tail) =
            (names(0..start), variable("rest", &group.id), item_variable(group, end));
        if let (0, Some(Tree::Word(head))) = (skip, group.items.first()) {
            let head = &*head.text;
            conditions.push(quote!(__rt::may_start_with(#term, #head)));
        }
        conditions.push(match (start == end, group.tail.is_some()) {
            (true, false) => quote!(let __rt::Some([#(#front),*]) = __rt::exactly(#term)),
            (true, true) => {
                quote!(let __rt::Some(([#(#front),*], ref #tail)) = __rt::split_tail(#term))
            }
            (false, false) => quote!(let __rt::Some(([#(#front),*], #rest)) = __rt::split(#term)),
            (false, true) => {
                quote!(let __rt::Some(([#(#front),*], #rest, #tail)) = __rt::split_dotted(#term))
            }
        });
        tests(0..start, conditions);
        let mut is_used_up = start == end;
        while start < end {
            // Of several ellipses that take leftovers, all but the last are searched.
            let is_searched = takes_leftovers(&group.items[start])
                && group.items[start + 1..end].iter().any(takes_leftovers);
            let takes_leftovers = takes_leftovers(&group.items[start]) && !is_searched;
            let index = if takes_leftovers { end - 1 } else { start };
            let taken = if let Some(repeat) = group.items[index].repeat().filter(|_| is_searched) {
                let items = variable("items", &repeat.drivers[0]);
                conditions.push(quote!(let (#items, #rest) = splits.take(#rest)));
                conditions.extend(self.every(repeat));
                1
            } else if let Some(repeat) = group.items[index].repeat() {
                self.ellipsis(repeat, &rest, conditions);
                is_used_up = repeat.greed == Greed::Leftovers;
                1
            } else if takes_leftovers {
                let count = (start..end).rev().take_while(is_fixed).count();
                let names = names(end - count..end);
                conditions
                    .push(quote!(let __rt::Some((#rest, [#(#names),*])) = __rt::split_last(#rest)));
                tests(end - count..end, conditions);
                count
            } else {
                let count = (start..end).take_while(is_fixed).count();
                let names = names(start..start + count);
                conditions.push(
                    quote!(let __rt::Some(([#(#names),*], #rest)) = __rt::split_first(#rest)),
                );
                tests(start..start + count, conditions);
                count
            };
            (start, end) =
                if takes_leftovers { (start, end - taken) } else { (start + taken, end) };
        }
        if !is_used_up {
            conditions.push(quote!(__rt::len(#rest) == 0));
        }
        group.tail.iter().for_each(|pattern| self.test(pattern, &tail, conditions));
        conditions.extend(self.kind(group.kind, Kind::empty(), term));
    }

    fn ellipsis(self, repeat: &Repeat, rest: &Ident, conditions: &mut Vec<TokenStream>) {
        let items = variable("items", &repeat.drivers[0]);
        let greedy = || {
            if self == Matching::Known { Matching::Term } else { self }
                .predicate(repeat)
                .unwrap_or(quote!(|_| true))
        };
        match repeat.greed {
            Greed::Leftovers => {
                conditions.push(quote!(let #items = #rest));
                conditions.extend(self.every(repeat));
            }
            Greed::FromLeft if repeat.items[0].meta().is_some_and(|it| it.kind == Kind::VALUE) => {
                conditions.push(quote!(let (#items, #rest) = __rt::take_values(#rest)));
            }
            Greed::FromLeft => {
                let test = greedy();
                conditions.push(quote!(let (#items, #rest) = __rt::take_while(#rest, #test)));
            }
            Greed::FromRight => {
                let test = greedy();
                conditions.push(quote!(let (#rest, #items) = __rt::take_last_while(#rest, #test)));
            }
        }
    }

    fn every(self, repeat: &Repeat) -> Option<TokenStream> {
        let items = variable("items", &repeat.drivers[0]);
        let test = self.predicate(repeat).filter(|_| self != Matching::Known)?;
        Some(match repeat.items[0].meta().map(|meta| meta.kind) {
            Some(Kind::VALUE) => quote!(__rt::all_values(#items)),
            Some(Kind::EXPR) => quote!(__rt::all_expressions(#items)),
            // A search depends on more than the item.
            _ if repeat.items[0].nodes().any(is_searched) => quote!(__rt::all(#items, #test)),
            _ => {
                let levels = number(repeat.levels());
                quote!(__rt::all_fit(#items, #levels, #test))
            }
        })
    }

    fn predicate(self, repeat: &Repeat) -> Option<TokenStream> {
        let (element, mut conditions) = (element_variable(repeat), Vec::new());
        self.test(&repeat.items[0], &element, &mut conditions);
        let body =
            if repeat.items[0].group().is_some() { holds(&conditions) } else { all(&conditions) };
        (!conditions.is_empty()).then(|| quote!(|#element| #body))
    }
}

fn is_searched(tree: &Tree) -> bool {
    tree.children().filter(|item| takes_leftovers(item)).count() > 1
}

fn own_variable(tree: &Tree) -> Option<Ident> {
    let id = tree
        .meta()
        .map(|meta| &meta.id)
        .or(tree.group().filter(|group| !group.items.is_empty()).map(|group| &group.id));
    id.map(|id| variable("t", id))
}

/// Past the items is the tail.
pub(super) fn item_variable(group: &Group, index: usize) -> Ident {
    let own = group.items.get(index).or(group.tail.as_ref()).and_then(own_variable);
    own.unwrap_or_else(|| variable("constant", &group.id.child(index)))
}

fn element_variable(repeat: &Repeat) -> Ident {
    own_variable(&repeat.items[0]).unwrap_or_else(|| variable("constant", &repeat.drivers[0]))
}

/// Runs `body` for each element of some ellipses of `pattern`, with their variables and `index_…` bound.
pub(super) fn for_each(pattern: &Tree, drivers: &[Id], body: &TokenStream) -> TokenStream {
    let repeats = pattern
        .nodes()
        .filter_map(Tree::repeat)
        .filter(|repeat| drivers.contains(&repeat.drivers[0]));
    let (mut iterators, mut conditions) = (TokenStream::new(), Vec::new());
    for repeat in repeats {
        let [items, iterator, index] =
            ["items", "iterator", "index"].map(|prefix| variable(prefix, &repeat.drivers[0]));
        let element = element_variable(repeat);
        iterators.extend(quote!(let mut #iterator = __rt::numbered(#items);));
        conditions.push(quote!(let __rt::Some((#index, #element)) = __rt::next(&mut #iterator)));
        Matching::Known.test(&repeat.items[0], &element, &mut conditions);
    }
    quote!({ #iterators while #(#conditions)&&* { #body } })
}

/// The indices that lead to a metavariable. For one after a dot, the last is that of its first item.
pub(super) fn path_to(pattern: &Tree, id: &Id) -> Option<Vec<TokenStream>> {
    if let Tree::Meta(meta) = pattern {
        return (meta.id == *id).then(Vec::new);
    }
    let (mut fixed, mut lengths) = (0, Vec::new());
    for item in pattern.children() {
        let inner = item.repeat().map_or(item, |repeat| &repeat.items[0]);
        let driver = item.repeat().map(|repeat| &repeat.drivers[0]);
        if let Some(below) = path_to(inner, id) {
            let (fixed, index) =
                (number(fixed), driver.map(|id| variable("index", id)).into_iter());
            return Some(
                [vec![quote!(#fixed #(+ __rt::len(#lengths))* #(+ #index)*)], below].concat(),
            );
        }
        lengths.extend(driver.map(|id| variable("items", id)));
        fixed += usize::from(driver.is_none());
    }
    None
}
