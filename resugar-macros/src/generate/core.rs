//! The functions of a `language!`: its values, its rules and the scope of its forms.

use super::build::Purpose;
use super::matching::Matching;
use super::{Generator, all, key, named, number};
use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use resugar_analysis::model::language::{Action, BlackBox, Rule, Sort};
use resugar_analysis::model::tree::{Const, Mark, Tree};
use std::collections::BTreeMap;

/// Statements that return if their pattern matches, by the key of their form. Under `None` are the
/// applications and the atoms.
type Table = BTreeMap<Option<usize>, TokenStream>;

impl Generator<'_> {
    pub(super) fn core(&self) -> TokenStream {
        let language = self.language;
        let values = self.by_form(language.values.iter().map(|value| {
            (
                &value.pattern,
                self.when(
                    Matching::Term,
                    &value.pattern,
                    value.guard.as_ref(),
                    &quote!(return true;),
                ),
            )
        }));
        let scopes = self.by_form(language.forms.iter().map(|form| {
            let roles = self.roles(&form.shape, &form.roles);
            (
                &form.shape,
                self.when(Matching::Scope, &form.shape, None, &quote!(#roles return true;)),
            )
        }));
        let (values, scopes) = (dispatch(&values), dispatch(&scopes));
        let step = language
            .black_box
            .as_ref()
            .map_or_else(|| self.rules(), |black_box| self.black_box(black_box));

        let groups = language
            .values
            .iter()
            .map(|value| &value.pattern)
            .filter(|pattern| pattern.group().is_some());
        let heads = groups.clone().filter_map(Tree::head).map(|word| number(word.tag));
        let headless = groups.clone().any(|pattern| language.may_apply(pattern));
        let defines = language.words.iter().any(|word| word.sort == Sort::Definition);
        let (open, peeks) = (language.open, language.peeks);
        quote! {
            const __CORE: &__rt::Core = &__rt::Core {
                is_value: __is_value,
                value_heads: &[#(#heads),*],
                headless_values: #headless,
                open: #open,
                peeks: #peeks,
                defines: #defines,
            };

            #[inline]
            fn __is_value(term: &__rt::Term) -> __rt::Bool {
                #values
                false
            }

            fn __scope(term: &__rt::Term, walk: &mut __rt::Walk) -> __rt::Bool {
                #scopes
                false
            }

            fn __is_own_sugar(_: &__rt::Term) -> __rt::Bool {
                false
            }

            #step
        }
    }

    fn when(
        &self,
        matching: Matching,
        pattern: &Tree,
        guard: Option<&Tree>,
        body: &TokenStream,
    ) -> TokenStream {
        let mut conditions = matching.pattern(pattern, true);
        conditions.extend(self.guard(pattern, guard));
        let conditions = all(&conditions);
        quote!(if #conditions { #body })
    }

    fn by_form<'t>(&self, cases: impl Iterator<Item = (&'t Tree, TokenStream)>) -> Table {
        let form_key = |pattern: &Tree| self.language.form_tag(pattern).and(key(pattern));
        let mut table: Table = self
            .language
            .forms
            .iter()
            .map(|form| (form_key(&form.shape), TokenStream::new()))
            .collect();
        let mut others = Vec::new();
        for (pattern, code) in cases {
            match form_key(pattern) {
                None => others.push((key(pattern), code)),
                key => table.entry(key).or_default().extend(code),
            }
        }
        // Neighbouring rules for primitives share one `match`.
        let runs = others.chunk_by(|a, b| a.0.is_some() == b.0.is_some()).map(|run| {
            let mut table = Table::new();
            run.iter().for_each(|(key, code)| table.entry(*key).or_default().extend(code.clone()));
            dispatch(&table)
        });
        table.insert(None, runs.collect());
        table
    }

    fn rules(&self) -> TokenStream {
        let rules = &self.language.rules;
        let table = self.by_form(
            rules
                .iter()
                .enumerate()
                .map(|(index, rule)| (&rule.pattern, self.rule(rule, &rules[..index]))),
        );
        let name =
            |key: Option<usize>| key.map_or(format_ident!("__apply"), |key| self.name("step", key));
        let calls = dispatch(
            &table
                .keys()
                .map(|key| (*key, name(*key)))
                .map(|(key, name)| (key, quote!(#name(term, stepper))))
                .collect(),
        );
        let (names, bodies) = (table.keys().map(|key| name(*key)), table.values());
        quote! {
            #[inline]
            fn __step(term: &__rt::Term, stepper: &mut __rt::Stepper) -> __rt::Option<__rt::Next> {
                #calls
            }

            #(fn #names(term: &__rt::Term, stepper: &mut __rt::Stepper) -> __rt::Option<__rt::Next> {
                #bodies
                __rt::Some(__rt::Next::NoRule)
            })*
        }
    }

    fn rule(&self, rule: &Rule, earlier: &[Rule]) -> TokenStream {
        let (pattern, named) = (&rule.pattern, named(rule));
        let look = quote!(if stepper.is_looking() {
            return __rt::Some(__rt::Next::Here);
        });
        let body = match &rule.action {
            Action::Context(hole) => {
                let earlier =
                    earlier.iter().filter(|other| self.language.is_for(&other.pattern, pattern));
                let earlier = earlier.map(|other| (&other.pattern, other.guard.is_some()));
                self.hole(pattern, hole, rule.guard.is_some(), earlier)
            }
            Action::Reduce(template) => {
                let mut builder = self.builder(pattern, Purpose::Reduction(template));
                let locals = builder.locals(&template.tree);
                if let Tree::Mark(Mark::Substitute, parts) = &template.tree {
                    let (body, bindings) = builder.substitution(parts);
                    quote!(#look #locals let body = #body; #bindings return stepper.reduce_substituting(#named, body);)
                } else {
                    let result = builder.term(&template.tree);
                    quote!(#look #locals let result = #result; return stepper.reduce(#named, result);)
                }
            }
            Action::Stuck(parts) => {
                let parts = parts.iter().map(|part| {
                    if let Tree::Const(Const::String(text)) = part {
                        let text = &**text;
                        return quote!(#text);
                    }
                    let terms = self
                        .builder(pattern, Purpose::Sketch)
                        .term(&Tree::list(vec![part.clone()]));
                    quote!(&__rt::brief_items(&#terms))
                });
                quote!(#look return stepper.stuck(&[#(#parts),*]);)
            }
        };
        self.when(Matching::Term, pattern, rule.guard.as_ref(), &body)
    }

    fn black_box(&self, BlackBox { stepper, probe }: &BlackBox) -> TokenStream {
        let (function, before, after) =
            (self.sources.code(stepper.site()), quote!(term, stepper), quote!(&probe, __is_shown));
        let call = quote_spanned!(self.sources.span(stepper.site())=> __rt::black_box(#before, { #function }, #after));
        let nothing = Tree::list(Vec::new());
        let mut builder = self.builder(&nothing, Purpose::Expansion(probe));
        let (locals, probe) = (builder.locals(&probe.tree), builder.term(&probe.tree));
        let shown = dispatch(&self.by_form(self.language.forms.iter().map(|form| {
            let shown = form.shown;
            (&form.shape, self.when(Matching::Term, &form.shape, None, &quote!(return #shown;)))
        })));
        quote! {
            fn __is_shown(term: &__rt::Term) -> __rt::Bool {
                #shown
                false
            }

            fn __step(term: &__rt::Term, stepper: &mut __rt::Stepper) -> __rt::Option<__rt::Next> {
                #locals
                let probe = #probe;
                #call
            }
        }
    }
}

fn dispatch(table: &Table) -> TokenStream {
    let otherwise = table.get(&None);
    let (keys, bodies): (Vec<_>, Vec<_>) =
        table.iter().filter_map(|(key, body)| Some((number((*key)?), body))).unzip();
    if keys.is_empty() {
        return quote!(#otherwise);
    }
    quote!(match __rt::key(term) { #(__rt::Some(#keys) => { #bodies })* _ => { #otherwise } })
}
