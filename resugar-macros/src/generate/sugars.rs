//! The functions of a `sugar!`: for each sugar one that takes a step, and one that gives its scope.

use super::back::back;
use super::build::Purpose;
use super::matching::{Matching, path_to};
use super::{Generator, all, holds, key, number};
use crate::flags::Visibility;
use crate::kind::Kind;
use crate::language::{Arm, Clause, Outcome};
use crate::tree::{Greed, Id, Tree};
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::BTreeMap;

impl Generator<'_> {
    /// `__Parent` takes the terms that no clause is for.
    pub(super) fn sugars(&self) -> TokenStream {
        let language = self.language;
        let mut sugars: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for index in language.own_clauses() {
            sugars
                .entry(key(&language.clauses[index].pattern).unwrap_or_default())
                .or_default()
                .push(index);
        }
        let keys: Vec<_> = sugars.keys().map(|key| number(*key)).collect();
        let [steps, scopes] = ["step", "scope"]
            .map(|prefix| sugars.keys().map(|key| self.name(prefix, *key)).collect::<Vec<_>>());
        let functions = sugars.iter().map(|(key, clauses)| self.sugar(*key, clauses));
        let shapes = sugars.values().map(|clauses| {
            let leaders = clauses
                .iter()
                .map(|&index| &language.clauses[index])
                .filter(|clause| clause.roles.is_some());
            let shapes = leaders.map(|clause| holds(&Matching::Term.pattern(&clause.shape, true)));
            quote!(#(#shapes)||*)
        });
        quote! {
            const __CORE: &__rt::Core = <__Parent as __rt::Compiled>::LAYER.core;

            #[inline]
            fn __step(term: &__rt::Term, stepper: &mut __rt::Stepper) -> __rt::Option<__rt::Next> {
                match __rt::key(term) {
                    #(__rt::Some(#keys) => #steps(term, stepper),)*
                    _ => <__Parent as __rt::Compiled>::step(term, stepper),
                }
            }

            fn __scope(term: &__rt::Term, walk: &mut __rt::Walk) -> __rt::Bool {
                match __rt::key(term) {
                    #(__rt::Some(#keys) => #scopes(term, walk),)*
                    _ => <__Parent as __rt::Compiled>::scope(term, walk),
                }
            }

            fn __is_own_sugar(term: &__rt::Term) -> __rt::Bool {
                match __rt::key(term) {
                    #(__rt::Some(#keys) => #shapes,)*
                    _ => false,
                }
            }

            #(#functions)*
        }
    }

    fn sugar(&self, key: usize, clauses: &[usize]) -> TokenStream {
        let language = self.language;
        let first = &language.clauses[clauses[0]];
        let (step, scope) = if first.tag < language.first_word || language.may_apply(&first.pattern)
        {
            (
                quote!(<__Parent as __rt::Compiled>::step(term, stepper)),
                quote!(<__Parent as __rt::Compiled>::scope(term, walk)),
            )
        } else {
            (quote!(__rt::Some(__rt::Next::NoRule)), quote!(false))
        };
        let steps = clauses.iter().map(|&index| self.clause(&language.clauses[index], index));
        let scopes =
            clauses.iter().map(|&index| self.clause_scope(&language.clauses[index], index));
        let (step_name, scope_name) = (self.name("step", key), self.name("scope", key));
        quote! {
            fn #step_name(term: &__rt::Term, stepper: &mut __rt::Stepper) -> __rt::Option<__rt::Next> {
                #(#steps)*
                #step
            }

            fn #scope_name(term: &__rt::Term, walk: &mut __rt::Walk) -> __rt::Bool {
                #(#scopes)*
                #scope
            }
        }
    }

    fn clause_scope(&self, clause: &Clause, index: usize) -> Option<TokenStream> {
        let roles = self.roles(&clause.shape, clause.roles.as_ref()?);
        let mut conditions = Matching::Scope.pattern(&clause.shape, true);
        if !clause.rivals.is_empty() {
            let class = self
                .language
                .class(index)
                .into_iter()
                .map(|index| &self.language.clauses[index].pattern);
            let (patterns, alone) = (
                class.map(|pattern| holds(&Matching::Term.pattern(pattern, true))),
                self.no_rival(clause),
            );
            conditions.push(quote!((#(#patterns)||* || #(#alone)&&*)));
        }
        let conditions = all(&conditions);
        Some(quote!(if #conditions { #roles return true; }))
    }

    fn no_rival(&self, clause: &Clause) -> Vec<TokenStream> {
        let shapes = clause.rivals.iter().map(|&rival| {
            holds(&Matching::Term.pattern(&self.language.clauses[rival].shape, true))
        });
        shapes.map(|fits| quote!(!#fits)).collect()
    }

    fn clause(&self, clause: &Clause, index: usize) -> Option<TokenStream> {
        let contexts = clause.contexts.as_ref()?;
        let strict = self
            .arms(clause, &clause.shape, &contexts.strict)
            .filter(|_| clause.leader == index)
            .map(|arms| {
                let conditions =
                    all(&[Matching::Term.pattern(&clause.shape, true), self.no_rival(clause)]
                        .concat());
                quote!(if #conditions { #arms })
            });
        let derived = self
            .arms(clause, &clause.pattern, &contexts.derived)
            .map(|arms| quote!(if stepper.is_lazy() { #arms }));

        let mut conditions = Matching::Term.pattern(&clause.pattern, true);
        conditions.extend(self.guard(&clause.pattern, clause.guard.as_ref()));
        let (conditions, template) = (all(&conditions), &clause.template.tree);
        let mut builder = self.builder(&clause.pattern, Purpose::Expansion(&clause.template));
        let (locals, result) = (builder.locals(template), builder.term(template));
        let is_function = template.group().is_some()
            && self.language.visibility(template, false) == Visibility::Opaque;
        let word = &self.language.words[clause.tag];
        let label = (is_function && !word.hidden)
            .then(|| quote!(let result = stepper.label(result, term);));
        let (name, fused) = (&*word.text, self.fused(clause));
        Some(quote! {
            #strict
            if #conditions {
                #derived
                if stepper.is_looking() {
                    return __rt::Some(__rt::Next::Here);
                }
                #fused
                #locals
                let result = #result;
                #label
                return stepper.reduce(&__rt::Named { name: #name, expansion: true, quiet: false }, result);
            }
        })
    }

    /// An `if` chain, inside the match of `known`.
    fn arms(&self, clause: &Clause, known: &Tree, arms: &[Arm]) -> Option<TokenStream> {
        let branches = arms.iter().enumerate().map(|(index, arm)| {
            let (mut conditions, mut rebind) = (Vec::new(), Vec::new());
            if Matching::Term.beyond(&arm.pattern, known, &mut conditions).is_none() {
                (conditions, rebind) = (Matching::Term.pattern(&arm.pattern, true), Matching::Known.pattern(known, true));
            }
            let body = match &arm.outcome {
                Outcome::Stop => TokenStream::new(),
                Outcome::Hole(hole) => {
                    let earlier = arms[..index].iter().map(|arm| Some(&arm.pattern));
                    self.hole(&arm.pattern, hole, earlier.chain((!clause.rivals.is_empty()).then_some(None)))
                }
                Outcome::Through(part) => {
                    let mut builder = self.builder(&clause.pattern, Purpose::Expansion(&clause.template));
                    let (locals, inner, back, rebind) = (builder.locals(part), builder.term(part), back(clause, part), all(&rebind));
                    quote!(if #rebind { #locals let inner = #inner; return stepper.through(inner, #back); })
                }
            };
            let conditions = all(&conditions);
            quote!(if #conditions { #body })
        });
        (!arms.is_empty()).then(|| quote!(#(#branches)else*))
    }

    /// Answers with a hole. `earlier` are the patterns tried before, with `None` for any other test.
    pub(super) fn hole<'t>(
        &self,
        pattern: &Tree,
        hole: &Id,
        mut earlier: impl Iterator<Item = Option<&'t Tree>>,
    ) -> TokenStream {
        let path = path_to(pattern, hole).unwrap_or_default();
        let is_plain = |tree: &Tree| {
            tree.nodes().all(|part| {
                part.repeat().is_some() || part.meta().is_some_and(|meta| meta.kind.is_empty())
            })
        };
        // The machine may go on to the next item by itself if no earlier rule could then apply.
        let mut is_undisturbed = |start: usize| {
            earlier.all(|other| {
                other.is_some_and(|other| {
                    let mut items = other.children().enumerate();
                    self.language.fit(other, pattern).is_no()
                        || items.all(|(index, item)| {
                            is_plain(item) || index < start && item.repeat().is_none()
                        })
                })
            })
        };
        match sweep_start(pattern) {
            Some(start) if path.len() == 1 && is_undisturbed(start) => {
                quote!(return stepper.sweep(#(#path)*);)
            }
            _ => quote!(return stepper.inside([#(#path),*]);),
        }
    }
}

/// The index of `v ...` in a pattern that ends with `v ... C t ...`.
fn sweep_start(pattern: &Tree) -> Option<usize> {
    let group = pattern.group().filter(|group| group.tail.is_none())?;
    let [front @ .., Tree::Repeat(done), Tree::Meta(hole), Tree::Repeat(later)] = &group.items[..]
    else {
        return None;
    };
    let kinds = [done.items[0].meta()?.kind, hole.kind, later.items[0].meta()?.kind];
    let is_fixed = front.iter().all(|item| item.repeat().is_none());
    (is_fixed
        && done.greed == Greed::FromLeft
        && kinds == [Kind::VALUE, Kind::PENDING, Kind::empty()])
    .then_some(front.len())
}
