//! The functions of a `language!`: its values and the scope of its forms.

use super::build::Purpose;
use super::guards::{OnSugar, search};
use super::matching::Matching;
use super::{BARE, Generator, key, number};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use resugar_analysis::model::definitions::Guard;
use resugar_analysis::model::language::{BlackBox, Sort};
use resugar_analysis::model::sorted::SortedMap;
use resugar_analysis::model::tree::Tree;
use resugar_analysis::s5_derive::inherited::disturbed;
use resugar_analysis::symbolic::sight::Neighbours;

/// Statements that return if their pattern matches, by the key of their form. Under `None` are the
/// applications and the atoms.
pub(super) type Table = SortedMap<Option<usize>, TokenStream>;

impl Generator<'_> {
    pub(super) fn core(&self) -> TokenStream {
        let language = self.language;
        let defined = &language.defined;
        let values = self.by_form(language.values[defined.first_value..].iter().map(|value| {
            let guard = value.guard.clone().unwrap_or_else(|| Guard::plain(&value.pattern));
            let left = self.left(&guard, Neighbours::of_value(&language.rules), OnSugar::Refuse);
            (&value.pattern, left.code(true, &|_| quote!(return true;)))
        }));
        let scopes = self.by_form(language.forms[defined.first_form..].iter().map(|form| {
            let (roles, guard) = (self.roles(&form.shape, &form.roles), form.guard.clone());
            let mut body = quote!(#roles return true;);
            if let Some(guard) = &guard {
                let classes = self
                    .left(guard, Neighbours::default(), OnSugar::Ignore)
                    .tests(&|_| body.clone());
                body = quote!(let core = roles.core(); #classes);
            }
            (&form.shape, self.when(Matching::Term, &form.shape, &body))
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
        let (open, definitions) = (language.open, self.definitions());
        let peeks = language.rules.iter().any(|rule| rule.facts.is_watched)
            || !disturbed(language).is_empty();
        let parent = (defined.layer > 1).then(|| {
            quote!(
                const __PARENT: &__rt::Layer = <__Parent as __rt::Compiled>::LAYER;
            )
        });
        let other_values =
            self.or_inherited(&quote!((__PARENT.core.value)(term, core)), &quote!(false));
        let other_scopes = self.or_inherited(
            &quote!(<__Parent as __rt::Compiled>::scope(term, roles)),
            &quote!(false),
        );
        quote! {
            #parent

            const __CORE: &__rt::Core = &__rt::Core {
                is_value: |term| __is_value(term, __CORE),
                value: __is_value,
                class: __class,
                value_heads: &[#(#heads),*],
                headless_values: #headless,
                open: #open,
                peeks: #peeks,
                defines: #defines,
            };

            #[inline]
            fn __is_value(term: &__rt::Term, core: &__rt::Core) -> __rt::Bool {
                #values
                #other_values
            }

            fn __scope(term: &__rt::Term, roles: &mut __rt::Roles) -> __rt::Bool {
                if #other_scopes {
                    return true;
                }
                #scopes
                false
            }

            #definitions

            fn __is_own_sugar(_: &__rt::Term) -> __rt::Bool {
                false
            }

            #step
        }
    }

    fn when(&self, matching: Matching, pattern: &Tree, body: &TokenStream) -> TokenStream {
        search(pattern, &matching.pattern(pattern, true), body)
    }

    pub(super) fn is_own_form(&self, key: Option<usize>) -> bool {
        key.is_some_and(|key| key % BARE >= self.language.first_word)
    }

    /// The parent's answer, unless the term is of a new form, which that would take for an application.
    pub(super) fn or_inherited(
        &self,
        inherited: &TokenStream,
        otherwise: &TokenStream,
    ) -> TokenStream {
        if self.language.defined.layer < 2 {
            return otherwise.clone();
        }
        let forms = self
            .by_form(std::iter::empty())
            .into_iter()
            .map(|it| it.0)
            .filter(|key| self.is_own_form(*key));
        let keys = forms.flatten().map(number);
        quote!((match __rt::key(term) { #(__rt::Some(#keys) => #otherwise,)* _ => #inherited }))
    }

    pub(super) fn by_form<'t>(
        &self,
        cases: impl Iterator<Item = (&'t Tree, TokenStream)>,
    ) -> Table {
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

    fn black_box(&self, BlackBox { stepper, probe }: &BlackBox) -> TokenStream {
        let (function, before, after) =
            (self.sources.code(stepper.site()), quote!(term, stepper), quote!(&probe, __is_shown));
        let call = quote_spanned!(self.sources.span(stepper.site())=> __rt::black_box(#before, { #function }, #after));
        let nothing = Tree::list(Vec::new());
        let mut builder = self.builder(&nothing, Purpose::Expansion(probe));
        let (locals, probe) = (builder.locals(&probe.tree), builder.term(&probe.tree));
        let shown = dispatch(&self.by_form(self.language.forms.iter().map(|form| {
            let shown = form.shown;
            (&form.shape, self.when(Matching::Term, &form.shape, &quote!(return #shown;)))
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

pub(super) fn dispatch(table: &Table) -> TokenStream {
    let otherwise = table.get(&None);
    let (keys, bodies): (Vec<_>, Vec<_>) =
        table.iter().filter_map(|(key, body)| Some((number((*key)?), body))).unzip();
    if keys.is_empty() {
        return quote!(#otherwise);
    }
    quote!(match __rt::key(term) { #(__rt::Some(#keys) => { #bodies })* _ => { #otherwise } })
}
