//! The functions that try a core's contexts and reductions, and then those of the language that it extends.

use super::build::Purpose;
use super::core::{Table, dispatch};
use super::guards::{Left, OnSugar, path_through};
use super::{Generator, key, number};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use resugar_analysis::model::definitions::Guard;
use resugar_analysis::model::language::{Action, Rule};
use resugar_analysis::model::sorted::SortedSet;
use resugar_analysis::model::tree::{Const, Mark, Tree};
use resugar_analysis::s5_derive::inherited::{disturbed, is_inherited, stale_clauses};
use resugar_analysis::symbolic::sight::{self, Neighbours};

fn expand() -> OnSugar {
    OnSugar::Leave(quote!(return stepper.expand(term);))
}

impl Generator<'_> {
    /// A `#[choice]` that has matched keeps the ordinary rules after it from being tried.
    fn decide(&self) -> Option<TokenStream> {
        let code = quote!(if stepper.has_choices() {
            return __rt::Some(__rt::Next::Choices);
        });
        self.language.chooses().then_some(code)
    }

    pub(super) fn rules(&self) -> TokenStream {
        let (language, rules) = (self.language, &self.language.rules);
        let values = language.values[language.defined.first_value..].iter().filter_map(|value| {
            let guard = value.guard.clone().unwrap_or_else(|| Guard::plain(&value.pattern));
            let around = Neighbours::of_value(rules);
            (value.pattern.group().is_some() && sight::peeks(language, &guard, around)).then(|| {
                (&value.pattern, self.left(&guard, around, expand()).code(true, &|_| quote!()))
            })
        });
        // An inherited context knows nothing of the new rules before it.
        let watches =
            disturbed(language).into_iter().map(|pattern| (pattern, quote!(stepper.watch();)));
        let table = self.by_form(values.chain(self.each_rule(rules, false)).chain(watches));
        let name =
            |key: Option<usize>| key.map_or(format_ident!("__apply"), |key| self.name("step", key));
        let (mut calls, mut functions, decide) = (Table::new(), TokenStream::new(), self.decide());
        for (key, body) in &table {
            let (name, inherits) =
                (name(*key), language.defined.layer > 1 && !self.is_own_form(*key));
            let inherited = quote!(__inherited(term, stepper));
            if inherits && body.is_empty() {
                calls.insert(*key, inherited);
                continue;
            }
            let sugars = inherits.then(|| quote!(if stepper.is_sugar(term) { return #inherited; }));
            let otherwise =
                if inherits { inherited } else { quote!(__rt::Some(__rt::Next::NoRule)) };
            calls.insert(*key, quote!(#name(term, stepper)));
            functions.extend(step_function(&name, &quote!(#sugars #body #decide #otherwise)));
        }
        let step = step_function(&format_ident!("__step"), &dispatch(&calls));
        let inherited = (language.defined.layer > 1).then(|| self.inherited());
        quote!(#[inline] #step #inherited #functions)
    }

    /// The parent's `step`, less what its sugars have worked out from rules that no longer come first.
    fn inherited(&self) -> TokenStream {
        let language = self.language;
        let stale = stale_clauses(language).into_iter();
        let stale: SortedSet<_> =
            stale.filter_map(|index| key(&language.clauses[index].pattern)).collect();
        let (stale, step) =
            (stale.into_iter().map(number), quote!(<__Parent as __rt::Compiled>::step));
        let overrides =
            |rule: &Rule| language.defined.owns(rule) && is_inherited(language, &rule.pattern);
        let call = match language.rules.iter().any(overrides) {
            true => quote!(stepper.without_skips(term, #step)),
            false => quote!(#step(term, stepper)),
        };
        let body = quote!(match __rt::key(term) {
            #(__rt::Some(#stale) if stepper.is_sugar(term) => stepper.without_contexts(term, #step),)*
            _ => #call,
        });
        let function = step_function(&format_ident!("__inherited"), &body);
        quote!(#[inline] #function)
    }

    /// The rules for a term around the one that evaluation has reached, and those for a whole program.
    pub(super) fn outer_rules(&self) -> TokenStream {
        let (defined, decide) = (&self.language.defined, self.decide());
        let no_rule = quote!(__rt::Some(__rt::Next::NoRule));
        let outer = dispatch(&self.by_form(self.each_rule(&defined.outer, true)));
        let others =
            self.or_inherited(&quote!((__PARENT.definitions.outer)(term, stepper)), &no_rule);
        let outer = step_function(&format_ident!("__outer"), &quote!(#outer #decide #others));
        let root =
            self.each_rule(&defined.root, true).zip(&defined.root).map(|((_, code), rule)| {
                if rule.is_reached() { code } else { quote!(if !stepper.is_climbing() { #code }) }
            });
        let others = if defined.layer > 1 {
            quote!((__PARENT.definitions.root)(term, stepper))
        } else {
            no_rule
        };
        let root = step_function(&format_ident!("__root"), &quote!(#(#root)* #decide #others));
        quote!(#outer #root)
    }

    /// The code of the new ones among `rules`.
    fn each_rule<'r>(
        &'r self,
        rules: &'r [Rule],
        is_outer: bool,
    ) -> impl Iterator<Item = (&'r Tree, TokenStream)> {
        let own = rules.iter().enumerate().filter(|(_, rule)| self.language.defined.owns(rule));
        own.map(move |(index, rule)| {
            let (guard, around) = (rule.left(), Neighbours::of(rules, index));
            let is_rival = |other: &&Rule| self.language.is_for(&other.pattern, &rule.pattern);
            let mut earlier = around.earlier.iter().filter(is_rival);
            let decides =
                !rule.facts.is_choice && (is_outer || earlier.any(|it| it.facts.is_choice));
            let decide = self.decide().filter(|_| decides);
            let code = self.rule(rule, &self.left(&guard, around, expand()), true, &|left| {
                let body = self.action(rule, left, is_outer);
                if rule.facts.is_choice { quote!(if stepper.is_chosen() { #body }) } else { body }
            });
            (&rule.pattern, quote!(#decide #code))
        })
    }

    /// Runs `body` for each match of a rule or of a clause of a metafunction.
    pub(super) fn rule(
        &self,
        rule: &Rule,
        left: &Left,
        dispatched: bool,
        body: super::guards::Body,
    ) -> TokenStream {
        let code = left.code(dispatched, &|left| match &rule.action {
            Action::Reduce(template) => left.before_rust(&template.tree, &body(left)),
            _ => body(left),
        });
        if !rule.facts.freshens {
            return code;
        }
        let matches = left.code(dispatched, &|_| quote!(break 'matches true;));
        quote!(if ('matches: { #matches false }) { let term = &stepper.freshen(term); #code })
    }

    fn action(&self, rule: &Rule, left: &Left, is_outer: bool) -> TokenStream {
        let (language, pattern) = (self.language, &rule.pattern);
        let look = quote!(if stepper.is_looking() {
            return __rt::Some(__rt::Next::Here);
        });
        match &rule.action {
            Action::Outer => quote!(if stepper.may_climb() {
                return __rt::Some(__rt::Next::Outer);
            }),
            Action::Context(hole) => {
                let Neighbours { earlier, .. } = left.around;
                let is_watched = rule.facts.is_watched
                    || is_outer && sight::is_watched(language, rule, left.around);
                let (watch, path) =
                    (is_watched.then(|| quote!(stepper.watch();)), path_through(left.guard, hole));
                if rule.guard.is_some() {
                    return quote!(#watch return stepper.inside_path(#path););
                }
                let earlier =
                    earlier.iter().filter(|other| language.is_for(&other.pattern, pattern));
                let inside = self.hole(
                    pattern,
                    hole,
                    false,
                    earlier.map(|it| (&it.pattern, it.guard.is_some())),
                );
                quote!(#watch #inside)
            }
            Action::Reduce(template) => {
                let (scope, named) = (left.guard.scope(), super::named(rule));
                let mut builder =
                    self.builder(&scope, Purpose::Reduction(template)).open(rule.facts.is_open);
                if let (Tree::Mark(Mark::Substitute, parts), false) =
                    (&template.tree, rule.facts.rebinds)
                {
                    let (locals, (body, bindings)) =
                        (builder.locals(&template.tree), builder.substitution(parts));
                    return quote!(#look #locals let body = #body; #bindings return stepper.reduce_substituting(#named, body););
                }
                if let Some(call) = builder.computation(&template.tree) {
                    return quote!(#look return stepper.compute(#named, #call););
                }
                let result = self.result(rule, &scope);
                quote!(#look #result return stepper.reduce(#named, result);)
            }
            Action::Stuck(_) => {
                let stuck = self.result(rule, &left.guard.scope());
                quote!(#look #stuck)
            }
        }
    }

    /// Statements that bind `result`, or that fail with the rule's message.
    pub(super) fn result(&self, rule: &Rule, scope: &Tree) -> TokenStream {
        let part = |part: &Tree| {
            if let Tree::Const(Const::String(text)) = part {
                let text = &**text;
                return quote!(#text);
            }
            let terms = self.builder(scope, Purpose::Sketch).term(&Tree::list(vec![part.clone()]));
            quote!(&__rt::brief_items(&#terms))
        };
        match &rule.action {
            Action::Reduce(template) => {
                let mut builder =
                    self.builder(scope, Purpose::Reduction(template)).open(rule.facts.is_open);
                let (locals, result) =
                    (builder.locals(&template.tree), builder.term(&template.tree));
                let renew =
                    rule.facts.rebinds.then(|| quote!(let result = stepper.freshen(&result);));
                quote!(#locals let result = #result; #renew)
            }
            Action::Stuck(parts) => {
                let parts = parts.iter().map(part);
                quote!(stepper.stuck(&[#(#parts),*]); return __rt::None;)
            }
            Action::Context(_) | Action::Outer => TokenStream::new(),
        }
    }
}

fn step_function(name: &proc_macro2::Ident, body: &TokenStream) -> TokenStream {
    quote!(fn #name(term: &__rt::Term, stepper: &mut __rt::Stepper) -> __rt::Option<__rt::Next> { #body })
}
