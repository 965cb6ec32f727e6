//! The functions of a `sugar!`: for each sugar one that takes a step, and one that gives its scope.

use super::back::back;
use super::build::Purpose;
use super::matching::Matching;
use super::{Generator, all, holds, key, number};
use proc_macro2::TokenStream;
use quote::quote;
use resugar_analysis::model::flags::Visibility;
use resugar_analysis::model::language::Clause;
use resugar_analysis::model::sorted::SortedMap;
use resugar_analysis::model::tree::Tree;
use resugar_analysis::s5_derive::{Arm, Outcome};

impl Generator<'_> {
    /// `__Parent` takes the terms that no clause is for.
    pub(super) fn sugars(&self) -> TokenStream {
        let language = self.language;
        let mut sugars: SortedMap<usize, Vec<usize>> = SortedMap::new();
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

            fn __scope(term: &__rt::Term, roles: &mut __rt::Roles) -> __rt::Bool {
                match __rt::key(term) {
                    #(__rt::Some(#keys) => #scopes(term, roles),)*
                    _ => <__Parent as __rt::Compiled>::scope(term, roles),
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
                quote!(<__Parent as __rt::Compiled>::scope(term, roles)),
            )
        } else {
            (quote!(__rt::Some(__rt::Next::NoRule)), quote!(false))
        };
        let steps = clauses.iter().map(|&index| self.clause(index));
        let scopes =
            clauses.iter().map(|&index| self.clause_scope(&language.clauses[index], index));
        let (step_name, scope_name) = (self.name("step", key), self.name("scope", key));
        quote! {
            fn #step_name(term: &__rt::Term, stepper: &mut __rt::Stepper) -> __rt::Option<__rt::Next> {
                #(#steps)*
                #step
            }

            fn #scope_name(term: &__rt::Term, roles: &mut __rt::Roles) -> __rt::Bool {
                #(#scopes)*
                #scope
            }
        }
    }

    fn clause_scope(&self, clause: &Clause, index: usize) -> Option<TokenStream> {
        let roles =
            self.roles(&clause.shape, clause.roles.as_ref().filter(|_| !clause.is_special)?);
        let chosen = clause.eager.as_ref().map(|eager| eager.is_chosen);
        let roles =
            chosen.map_or(quote!(roles.lazy(); #roles), |chosen| quote!(roles.eager(#chosen);));
        let mut conditions = Matching::Term.pattern(&clause.shape, true);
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

    fn clause(&self, index: usize) -> Option<TokenStream> {
        let (clause, contexts) = (&self.language.clauses[index], self.derived.get(&index)?);
        let strict = self.arms(clause, &clause.shape, &contexts.strict).map(|arms| {
            let conditions =
                all(&[Matching::Term.pattern(&clause.shape, true), self.no_rival(clause)].concat());
            quote!(if #conditions { #arms })
        });
        let derived = self
            .arms(clause, &clause.pattern, &contexts.derived)
            .map(|arms| quote!(if stepper.is_lazy() { #arms }));

        let mut conditions = Matching::Term.pattern(&clause.pattern, true);
        conditions.extend(self.guard(&clause.pattern, clause.guard.as_ref()));
        let (conditions, template) = (all(&conditions), &clause.template.tree);
        let mut builder = self.builder(&clause.pattern, Purpose::Expansion(&clause.template));
        let types = self.infer_types(clause, &mut builder);
        let (locals, result) = (builder.locals(template), builder.term(template));
        let is_function = template.group().is_some()
            && self.language.visibility(template, false) == Visibility::Opaque;
        let word = &self.language.words[clause.tag];
        let label = (is_function && !word.hidden)
            .then(|| quote!(let result = stepper.label(result, term);));
        let (name, fused) =
            (&*word.text, clause.eager.is_none().then(|| self.fused(clause, contexts)));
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
                #types
                #label
                return stepper.reduce(&__rt::Named { name: #name, expansion: true, quiet: false }, result);
            }
        })
    }

    /// An `if` chain, inside the match of `known`.
    fn arms(&self, clause: &Clause, known: &Tree, arms: &[Arm]) -> Option<TokenStream> {
        let arms = Vec::from_iter(arms.iter().filter(|arm| !arm.is_implied));
        let branches = arms.iter().enumerate().map(|(index, arm)| {
            let (mut conditions, mut rebind) = (Vec::new(), Vec::new());
            if Matching::Term.beyond(&arm.pattern, known, &mut conditions).is_none() {
                conditions = Matching::Term.pattern(&arm.pattern, true);
                rebind = Matching::Known.pattern(known, true);
            }
            let body = match &arm.outcome {
                Outcome::Stop => TokenStream::new(),
                Outcome::Hole(hole) => {
                    let earlier = arms[..index].iter().filter(|arm| !arm.is_shortcut);
                    let earlier = earlier.map(|arm| (&arm.pattern, false));
                    self.hole(&arm.pattern, hole, !clause.rivals.is_empty(), earlier)
                }
                Outcome::Through(part) => self.through(clause, part, &all(&rebind)),
            };
            let conditions = all(&conditions);
            quote!(if #conditions { #body })
        });
        (!arms.is_empty()).then(|| quote!(#(#branches)else*))
    }

    /// Asks where `part` of the template steps. `rebind` binds the clause's own metavariables again.
    fn through(&self, clause: &Clause, part: &Tree, rebind: &TokenStream) -> TokenStream {
        let mut builder = self.builder(&clause.pattern, Purpose::Expansion(&clause.template));
        let (locals, inner, back) = (builder.locals(part), builder.term(part), back(clause, part));
        quote!(if #rebind { #locals let inner = #inner; return stepper.through(inner, #back); })
    }
}
