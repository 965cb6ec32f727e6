//! A core's classes, named contexts and metafunctions. Each is a function that ends in the inherited one.

use super::Generator;
use super::core::dispatch;
use super::guards::{OnSugar, path_through};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use resugar_analysis::model::definitions::Function;
use resugar_analysis::model::judgments::HOLE;
use resugar_analysis::model::kind::Kind;
use resugar_analysis::model::language::Action;
use resugar_analysis::model::tree::{Mark, Tree};
use resugar_analysis::s5_derive::inherited::new_values;
use resugar_analysis::symbolic::sight::Neighbours;

impl Generator<'_> {
    pub(super) fn definitions(&self) -> TokenStream {
        let (language, defined) = (self.language, &self.language.defined);
        let inherited =
            |call: TokenStream, otherwise| if defined.layer > 1 { call } else { otherwise };
        let classes = defined.classes.iter().enumerate().map(|(index, class)| {
            let own = class.alternatives.iter().filter(|(layer, _)| *layer == defined.layer);
            let tests = own.map(|(_, guard)| {
                self.left(guard, Neighbours::default(), OnSugar::Ignore)
                    .code(false, &|_| quote!(return true;))
            });
            let infers = class.kind == Kind::DATA && language.judgments.typing().is_some();
            let hole =
                infers.then(|| quote!(if term.as_symbol() == __rt::Some(#HOLE) { return true; }));
            quote!(#index => { #hole #(#tests)* })
        });
        let frames = defined.contexts.iter().enumerate().map(|(index, context)| {
            let frames =
                context.frames.iter().filter(|frame| frame.layer == defined.layer).map(|frame| {
                    let leave = if context.evaluates {
                        OnSugar::Ignore
                    } else {
                        OnSugar::Leave(quote!(return __rt::Some(());))
                    };
                    let path = path_through(&frame.guard, &frame.place);
                    let next =
                        frame.next.map_or(quote!(__rt::None), |next| quote!(__rt::Some(#next)));
                    self.left(&frame.guard, Neighbours::default(), leave)
                        .code(false, &|_| quote!(frames.add(#path, #next);))
                });
            quote!(#index => { #(#frames)* })
        });
        let excepted = defined.contexts.iter().filter(|it| it.evaluates).flat_map(|it| &it.frames);
        let delimiters = excepted
            .map(|frame| &frame.guard.pattern)
            .chain(defined.outer.iter().map(|it| &it.pattern));
        let delimits =
            dispatch(&self.by_form(delimiters.map(|pattern| (pattern, quote!(return true;)))));
        let (calls, functions): (Vec<_>, Vec<_>) = defined
            .functions
            .iter()
            .enumerate()
            .map(|(index, it)| self.function(index, it))
            .unzip();

        let other_classes =
            inherited(quote!((__PARENT.core.class)(class, term, core)), quote!(false));
        let other_frames = inherited(
            quote!((__PARENT.definitions.frames)(context, term, frames, stepper)),
            quote!(__rt::Some(())),
        );
        let other_clauses = inherited(
            quote!((__PARENT.definitions.function)(function, term, stepper)),
            quote!(__rt::Some(__rt::None)),
        );
        let evaluation =
            defined.contexts.iter().enumerate().filter(|it| it.1.evaluates).map(|it| it.0);
        let watches_root = defined.root.iter().any(|rule| !rule.is_reached());
        let is_new = defined.layer > 1
            && (defined.opens
                || new_values(language).any(|it| {
                    it.meta().is_none_or(|it| {
                        !it.kind.implies(resugar_analysis::model::kind::Kind::VALUE)
                    })
                }));
        let rechecks = inherited(quote!(#is_new || __PARENT.definitions.rechecks), quote!(false));
        let (chooses, outer) = (language.chooses(), self.outer_rules());
        let commutes = chooses && resugar_analysis::symbolic::threads::are_independent(language);
        quote! {
            const __DEFINITIONS: &__rt::Definitions = &__rt::Definitions {
                function: __function,
                frames: __frames,
                evaluation: &[#(#evaluation),*],
                outer: __outer,
                delimits: __delimits,
                root: __root,
                watches_root: #watches_root,
                chooses: #chooses,
                commutes: #commutes,
                rechecks: #rechecks,
            };

            fn __class(class: __rt::Usize, term: &__rt::Term, core: &__rt::Core) -> __rt::Bool {
                match class { #(#classes)* _ => {} }
                #other_classes
            }

            fn __frames(context: __rt::Usize, term: &__rt::Term, frames: &mut __rt::Frames, stepper: &mut __rt::Stepper) -> __rt::Option<()> {
                let core = stepper.core();
                match context { #(#frames)* _ => {} }
                #other_frames
            }

            fn __delimits(term: &__rt::Term) -> __rt::Bool {
                #delimits
                false
            }

            fn __function(function: __rt::Usize, term: &__rt::Term, stepper: &mut __rt::Stepper) -> __rt::Option<__rt::Option<__rt::Term>> {
                match function { #(#calls)* _ => {} }
                #other_clauses
            }

            #(#functions)*
            #outer
        }
    }

    /// The arm that calls a metafunction's new clauses, and the function that holds those.
    fn function(&self, index: usize, function: &Function) -> (TokenStream, TokenStream) {
        let language = self.language;
        let own = || function.clauses.iter().filter(|clause| language.defined.owns(clause));
        let clauses = own().map(|clause| {
            let (guard, leave) = (
                clause.left(),
                OnSugar::Leave(quote!(break 'sugar stepper.expose(term, &mut expansions)?;)),
            );
            self.rule(clause, &self.left(&guard, Neighbours::default(), leave), false, &|_| {
                let result = self.result(clause, &guard.scope());
                let give = matches!(clause.action, Action::Reduce(_))
                    .then(|| quote!(return __rt::Some(__rt::Some(result));));
                quote!(#result #give)
            })
        });
        let binds = |part: &Tree| {
            let is_binder = |mark: &Tree| matches!(mark, Tree::Mark(Mark::Bind, _));
            let mut forms = language
                .forms
                .iter()
                .filter(|form| form.roles.iter().flat_map(Tree::nodes).any(is_binder));
            part.group().is_some() && forms.any(|form| !language.fit(&form.shape, part).is_no())
        };
        let opens = own().any(|clause| {
            let left = clause.left();
            left.widened().nodes().skip(1).any(binds)
                || !left.is_pure()
                    && left
                        .scope()
                        .nodes()
                        .skip(2)
                        .any(|it| it.group().is_some() && it.head().is_some() && binds(it))
        });
        let start =
            if opens { quote!(stepper.open_binders(term)) } else { quote!(__rt::copy(term)) };
        let name = format_ident!("__function_{index}");
        let code = quote! {
            fn #name(term: &__rt::Term, stepper: &mut __rt::Stepper) -> __rt::Option<__rt::Option<__rt::Term>> {
                let (mut arguments, mut expansions) = (#start, 0);
                loop {
                    arguments = 'sugar: {
                        let term = &arguments;
                        #(#clauses)*
                        return __rt::Some(__rt::None);
                    };
                }
            }
        };
        (
            quote!(#index => if let result @ __rt::Some(_) = #name(term, stepper)? { return __rt::Some(result); },),
            code,
        )
    }
}
