//! An expansion together with the hidden steps after it, and the core's Rust code that those call.

use super::build::Purpose;
use super::matching::Matching;
use super::{Generator, all, named, number, variable};
use proc_macro2::TokenStream;
use quote::quote;
use resugar_analysis::model::language::{Action, Clause};
use resugar_analysis::s5_derive::Contexts;
use resugar_analysis::s6_fuse::{Branch, Rest, fuse, parameters, rust_guard};

impl Generator<'_> {
    pub(super) fn fused(&self, clause: &Clause, contexts: &Contexts) -> Option<TokenStream> {
        let code = self.branch(clause, &fuse(self.language, clause, contexts)?);
        Some(quote!(if stepper.skips_hidden_steps() { #code }))
    }

    fn branch(&self, clause: &Clause, branch: &Branch) -> TokenStream {
        let mut builder = self.builder(&clause.pattern, Purpose::Expansion(&clause.template));
        let sealed = branch.substituted.iter().map(|id| variable("t", id));
        let rest = match &branch.rest {
            Rest::GiveUp => TokenStream::new(),
            Rest::Branches(branches) => {
                let branches = branches.iter().map(|branch| self.branch(clause, branch));
                quote!(#(#branches)else*)
            }
            Rest::Finish { term, steps, rule } => {
                let (locals, result, steps) =
                    (builder.locals(term), builder.term(term), number(*steps));
                let named = named(&self.language.rules[*rule]);
                quote!(#locals let result = #result; return stepper.expand_and_reduce(#steps, #named, result);)
            }
        };
        let mut body = quote!(#(let #sealed = &stepper.shared(#sealed);)* #rest);
        if let Some((rule, arguments, result)) = &branch.call {
            let (rule, result) = (number(self.language.rules.len() - rule), variable("t", result));
            let arguments = arguments.iter().map(|argument| match argument.meta() {
                Some(meta) => quote::ToTokens::into_token_stream(variable("t", &meta.id)),
                None => [quote!(&), builder.term(argument)].into_iter().collect(),
            });
            body = quote! {
                if let __rt::Some(#result) = &<__Parent as __rt::Compiled>::compute::<#rule>(&[#(#arguments),*], stepper)
                    && __rt::is_value(#result)
                { #body }
            };
        }
        let tests = all(&branch
            .tests
            .iter()
            .flat_map(|test| Matching::Term.edit(test))
            .collect::<Vec<_>>());
        quote!(if #tests { #body })
    }

    /// The body of `Compiled::compute`. Rules are counted from the last, since an extension puts its own first.
    pub(super) fn compute(&self) -> TokenStream {
        let (defined, rules) = (&self.language.defined, &self.language.rules);
        let inherited = match self.language.first_word {
            0 => quote!(__rt::None),
            _ => quote!(<__Parent as __rt::Compiled>::compute::<__RULE>(arguments, stepper)),
        };
        let own =
            rules.iter().enumerate().filter(|(_, rule)| defined.is_on_top && defined.owns(rule));
        let arms = own.filter_map(|(index, rule)| {
            let (parameters, Action::Reduce(template)) = (parameters(rule)?, &rule.action) else {
                return None;
            };
            let (index, parameters) = (
                number(rules.len() - index),
                parameters.iter().map(|meta| variable("t", &meta.id)),
            );
            let guard = self.guard(&rule.pattern, rust_guard(rule)?).into_iter();
            let result =
                self.builder(&rule.pattern, Purpose::Reduction(template)).term(&template.tree);
            Some(quote!(if const { __RULE == #index } {
                if let &[#(#parameters),*] = arguments #(&& #guard)* {
                    return __rt::Some(#result);
                }
            }))
        });
        quote!(#(#arms)* #inherited)
    }
}
