//! The left of a core's rule, as nested tests and loops that run a body for each way to match.

use super::build::Purpose;
use super::matching::{Matching, for_each, path_to};
use super::{Generator, all, variable};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use resugar_analysis::model::definitions::{Condition, Guard, is_search};
use resugar_analysis::model::kind::Kind;
use resugar_analysis::model::language::Template;
use resugar_analysis::model::tree::{Id, Meta, Tree, ellipses_over};
use resugar_analysis::symbolic::sight::{self, Neighbours, Sight};

/// What to do about a sugar that a test would look at.
#[derive(Clone)]
pub(super) enum OnSugar {
    /// Nothing. There is no stepper, but a `core`.
    Ignore,
    /// The same, except that Rust code and classes take no term that holds one.
    Refuse,
    /// These statements, which leave the match.
    Leave(TokenStream),
}

/// The matching of one term.
#[derive(Clone)]
pub(super) struct Left<'a> {
    pub(super) generator: &'a Generator<'a>,
    pub(super) guard: &'a Guard,
    pub(super) around: Neighbours<'a>,
    pub(super) on_sugar: OnSugar,
    /// The metavariables of side conditions, each with what to do about a sugar in its own term.
    inner: Vec<(Tree, OnSugar)>,
    scope: Tree,
}

/// What follows a match, given the side conditions that are in force.
pub(super) type Body<'b> = &'b dyn Fn(&Left) -> TokenStream;

impl<'a> Generator<'a> {
    pub(super) fn left(
        &'a self,
        guard: &'a Guard,
        around: Neighbours<'a>,
        on_sugar: OnSugar,
    ) -> Left<'a> {
        Left { generator: self, guard, around, on_sugar, inner: Vec::new(), scope: guard.scope() }
    }
}

impl Left<'_> {
    /// For `term`. With `dispatched`, a word at its head has been tested already.
    pub(super) fn code(&self, dispatched: bool, body: Body) -> TokenStream {
        let test = |pattern: &Tree| Matching::Term.pattern(pattern, dispatched);
        let probes = self.probes(self.guard, self.around, &self.on_sugar, &test, true);
        let body = self.tests(body);
        [probes, search(&self.guard.pattern, &test(&self.guard.pattern), &body)]
            .into_iter()
            .collect()
    }

    /// The conditions alone, for a term that has matched the pattern.
    pub(super) fn tests(&self, body: Body) -> TokenStream {
        self.conditions(&self.guard.conditions, body)
    }

    /// `then`, once no sugar is left in what the Rust code in `tree` sees.
    pub(super) fn before_rust(&self, tree: &Tree, then: &TokenStream) -> TokenStream {
        self.without_sugars(sight::seen_by_rust(tree), then)
    }

    fn without_sugars<'m>(
        &self,
        metas: impl IntoIterator<Item = &'m Meta>,
        then: &TokenStream,
    ) -> TokenStream {
        let metas = sight::unevaluated(self.generator.language, self.guard, metas, self.around);
        metas.into_iter().rfold(then.clone(), |then, meta| self.without_sugar(meta, &then))
    }

    fn without_sugar(&self, meta: &Meta, then: &TokenStream) -> TokenStream {
        let term = variable("t", &meta.id);
        match self.on_sugar_in(meta) {
            _ if self.scope.tails().any(|tail| tail.id == meta.id) => then.clone(),
            OnSugar::Ignore => then.clone(),
            OnSugar::Refuse => {
                let is_clear = self.every(meta, quote!(!__rt::holds_sugar(#term)));
                quote!(if #is_clear { #then })
            }
            OnSugar::Leave(leave) => {
                let probe = probe(&self.scope, &meta.id, Sight::Whole, leave);
                quote!(#probe #then)
            }
        }
    }

    fn on_sugar_in(&self, meta: &Meta) -> &OnSugar {
        let owner = self.inner.iter().find(|(scope, _)| scope.metas().any(|it| it.id == meta.id));
        owner.map_or(&self.on_sugar, |(_, on_sugar)| on_sugar)
    }

    fn probes(
        &self,
        guard: &Guard,
        around: Neighbours,
        on_sugar: &OnSugar,
        test: &dyn Fn(&Tree) -> Vec<TokenStream>,
        with_root: bool,
    ) -> TokenStream {
        let OnSugar::Leave(leave) = on_sugar else { return TokenStream::new() };
        let probes = sight::probes(self.generator.language, guard, around).into_iter();
        let probes = probes.filter(|it| with_root || it.pattern.meta().is_none());
        let code = |it: sight::Probe| {
            search(&it.pattern, &test(&it.pattern), &probe(&it.pattern, &it.place, it.sight, leave))
        };
        probes.map(code).collect()
    }

    /// Matches a filler or the pattern of a side condition against the term `subject`.
    fn part(
        &self,
        guard: &Guard,
        subject: &Ident,
        probes: Option<(&OnSugar, bool)>,
        body: Body,
    ) -> TokenStream {
        let test = |pattern: &Tree| {
            let (root, mut conditions) = (variable("t", &sight::root(pattern)), Vec::new());
            conditions.extend((root != "term").then(|| quote!(let #root = #subject)));
            Matching::Term.test(pattern, subject, &mut conditions);
            conditions
        };
        // The root of a pattern that is a constant has no variable of its own.
        let probes = probes.map(|(on_sugar, with_root)| {
            let probes = self.probes(guard, Neighbours::default(), on_sugar, &test, with_root);
            if sight::root(&guard.pattern) == Id::default() {
                quote!({ let term = #subject; #probes })
            } else {
                probes
            }
        });
        let code = search(
            &guard.pattern,
            &test(&guard.pattern),
            &self.conditions(&guard.conditions, body),
        );
        quote!(#probes #code)
    }

    fn conditions(&self, conditions: &[Condition], body: Body) -> TokenStream {
        let [condition, others @ ..] = conditions else { return body(self) };
        let rest = |left: &Left| left.conditions(others, body);
        let when = |holds: TokenStream| {
            let rest = rest(self);
            quote!(if #holds { #rest })
        };
        let core = if let OnSugar::Leave(_) = self.on_sugar {
            quote!(stepper.core())
        } else {
            quote!(core)
        };
        match condition {
            Condition::Rust(code) => {
                let holds = self.generator.guard(&self.scope, Some(code)).unwrap_or_default();
                self.before_rust(code, &when(holds))
            }
            Condition::Class(meta, class) => {
                let term = variable("t", &meta.id);
                self.without_sugars(
                    [meta],
                    &when(self.every(meta, quote!(#core.is_of_class(#class, #term)))),
                )
            }
            Condition::Operator(meta) => {
                let term = variable("t", &meta.id);
                when(self.every(meta, quote!(__rt::is_operator(#term))))
            }
            Condition::Same(a, b) => {
                let is_term = |meta: &&Meta| !meta.kind.intersects(Kind::VAR | Kind::DATA);
                let terms = [a, b].into_iter().filter(|_| [a, b].iter().all(is_term));
                terms.fold(when(self.same(a, b)), |then, meta| self.without_sugar(meta, &then))
            }
            Condition::Unless(guards) => {
                let matches = guards.iter().map(|guard| {
                    let left = self.generator.left(guard, Neighbours::default(), OnSugar::Ignore);
                    left.code(false, &|_| quote!(break 'normal false;))
                });
                when(quote!(('normal: { #(#matches)* true })))
            }
            Condition::Plug { context, index, filler, reached } => {
                let [term, hole, inside] =
                    ["t", "hole", "inside"].map(|it| variable(it, &context.id));
                let on_sugar = self.on_sugar_in(context);
                let is_grammar = !self.generator.language.defined.contexts[*index].evaluates;
                let code =
                    self.part(filler, &inside, (!reached).then_some((on_sugar, is_grammar)), &rest);
                let holes = match on_sugar {
                    _ if *reached => quote!(let holes = stepper.reached(#index, term, #term);),
                    OnSugar::Leave(leave) => quote! {
                        let holes = stepper.holes(#index, #term)?;
                        if stepper.has_seen_sugar() { #leave }
                    },
                    _ => quote!(let holes = __rt::Holes::default();),
                };
                quote!(#holes for #hole in holes.each() { let #inside = #hole.term(); #code })
            }
            Condition::Where { guard, subject, negated: false } => {
                self.side_condition(guard, subject, &rest)
            }
            Condition::Where { guard, subject, .. } => {
                let wider = Left {
                    scope: Tree::list(vec![self.scope.clone(), guard.scope()]),
                    ..self.clone()
                };
                let test = wider.side_condition(guard, subject, &|_| quote!(matches = true;));
                when(quote!({ let mut matches = false; #test !matches }))
            }
        }
    }

    /// A sugar in the way is expanded in the side condition's own copy of the term, which is then matched again.
    fn side_condition(&self, guard: &Guard, subject: &Template, body: Body) -> TokenStream {
        let name = format!("subject_{}", subject.site.index());
        let (term, label) =
            (format_ident!("{name}"), syn::Lifetime::new(&format!("'{name}"), Span::call_site()));
        let on_sugar = OnSugar::Leave(quote!(break #label true;));
        let mut left = self.clone();
        left.inner.push((guard.scope(), on_sugar.clone()));
        let code = left.part(guard, &term, Some((&on_sugar, true)), body);
        let mut builder =
            self.generator.builder(&self.scope, Purpose::Reduction(subject)).open(true);
        let (locals, value) = (builder.locals(&subject.tree), builder.term(&subject.tree));
        let code = quote! {
            #locals
            let (mut #term, mut expansions) = (#value, 0);
            while (#label: { let #term = &#term; #code false }) {
                #term = stepper.expose(&#term, &mut expansions)?;
            }
        };
        self.before_rust(&subject.tree, &code)
    }

    fn same(&self, a: &Meta, b: &Meta) -> TokenStream {
        let [over_a, over_b] = [a, b].map(|meta| ellipses_over(&self.scope, &meta.id));
        if over_a.is_empty() || over_b.is_empty() {
            let (x, y) = (variable("t", &a.id), variable("t", &b.id));
            return self.every(if over_a.is_empty() { b } else { a }, quote!(stepper.same(#x, #y)));
        }
        let [x, y] = [(a, over_a), (b, over_b)].map(|(meta, over)| {
            let nested = over.iter().rfold(Tree::Meta(meta.clone()), |tree, repeat| {
                Tree::list(vec![repeat.with(vec![tree])])
            });
            self.generator.builder(&self.scope, Purpose::Sketch).term(&nested)
        });
        quote!(stepper.same(&#x, &#y))
    }

    /// Whether `test` holds of each term of a metavariable.
    fn every(&self, meta: &Meta, test: TokenStream) -> TokenStream {
        if ellipses_over(&self.scope, &meta.id).is_empty() {
            return test;
        }
        let each = under_ellipses(&self.scope, &meta.id, quote!(holds = holds && #test;));
        quote!(({ let mut holds = true; #each holds }))
    }
}

fn under_ellipses(pattern: &Tree, id: &Id, body: TokenStream) -> TokenStream {
    ellipses_over(pattern, id)
        .iter()
        .rfold(body, |body, repeat| for_each(pattern, &repeat.drivers, &body))
}

fn probe(pattern: &Tree, id: &Id, sight: Sight, leave: &TokenStream) -> TokenStream {
    let (term, sight) = (variable("t", id), format_ident!("{}", format!("{sight:?}")));
    under_ellipses(
        pattern,
        id,
        quote!(if stepper.sees_sugar(#term, __rt::Sight::#sight)? { #leave }),
    )
}

/// Runs `body` for each way in which the `conditions` of `pattern` hold.
pub(super) fn search(
    pattern: &Tree,
    conditions: &[TokenStream],
    body: &TokenStream,
) -> TokenStream {
    let conditions = all(conditions);
    if !pattern.nodes().any(is_search) {
        return quote!(if #conditions { #body });
    }
    quote!({ let mut splits = __rt::Splits::default(); while splits.advance() { if #conditions { #body } } })
}

/// The path to a metavariable, through any contexts around it, as a slice.
pub(super) fn path_through(guard: &Guard, id: &Id) -> Option<TokenStream> {
    if let Some(path) = path_to(&guard.pattern, id) {
        return Some(quote!(&[#(#path),*][..]));
    }
    guard.conditions.iter().find_map(|condition| {
        let Condition::Plug { context, filler, .. } = condition else { return None };
        let (outer, inner) = (path_through(guard, &context.id)?, path_through(filler, id)?);
        let hole = variable("hole", &context.id);
        Some(quote!(&[#outer, &#hole.path()[..], #inner].concat()[..]))
    })
}
