//! Templates as expressions that build a term, and the Rust code in them.

use super::matching::{for_each, item_variable};
use super::{Generator, variable};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};
use resugar_analysis::model::errors::Site;
use resugar_analysis::model::flags::Visibility;
use resugar_analysis::model::kind::Kind;
use resugar_analysis::model::language::{Sort, Template};
use resugar_analysis::model::sorted::SortedMap;
use resugar_analysis::model::tree::{
    Const, Group, Id, Local, Mark, Meta, Repeat, Tree, ellipses_over,
};
use resugar_analysis::s1_syntax::Rust;
use std::rc::Rc;

#[derive(Clone, Copy)]
pub(super) enum Purpose<'a> {
    Expansion(&'a Template),
    Reduction(&'a Template),
    /// A term that is only looked at, for its scope or for a message.
    Sketch,
}

pub(super) struct Builder<'a> {
    generator: &'a Generator<'a>,
    pattern: &'a Tree,
    purpose: Purpose<'a>,
    /// The pattern's ellipses that the code at hand is in a loop over.
    loops: Vec<Id>,
    /// The symbols that stand for code.
    pub(super) stand_ins: SortedMap<Rc<str>, TokenStream>,
    /// Whether what is substituted may be open.
    is_open: bool,
}

impl<'a> Generator<'a> {
    pub(super) fn builder(&'a self, pattern: &'a Tree, purpose: Purpose<'a>) -> Builder<'a> {
        Builder {
            generator: self,
            pattern,
            purpose,
            loops: Vec::new(),
            stand_ins: SortedMap::new(),
            is_open: false,
        }
    }

    pub(super) fn guard(&self, pattern: &Tree, guard: Option<&Tree>) -> Option<TokenStream> {
        let Some(Tree::Rust(rust, metas, site)) = guard else { return None };
        let (bindings, code) = (
            self.builder(pattern, Purpose::Sketch).rust_bindings(rust, metas, *site),
            self.sources.code(*site),
        );
        let holds =
            quote!({ #bindings __rt::theirs(|| { let holds: __rt::Bool = { #code }; holds }) });
        let is_single = |meta: &Meta| ellipses_over(pattern, &meta.id).is_empty();
        Some(if metas.iter().all(is_single) {
            let terms: Vec<_> = metas.iter().map(|meta| variable("t", &meta.id)).collect();
            quote!(__rt::guard(&[#(#terms),*], |__terms| match *__terms { [#(#terms),*] => #holds, _ => false }))
        } else if metas.iter().any(is_single) || !only_counts(&code, metas) {
            quote!((__rt::may_guard() && #holds))
        } else {
            holds
        })
    }
}

/// Whether the code only compares numbers and the lengths of sequences, as `x.len() == v.len()` does.
fn only_counts(code: &TokenStream, metas: &[Meta]) -> bool {
    let tokens: Vec<_> = code.clone().into_iter().map(|token| token.to_string()).collect();
    let mut rest = &tokens.iter().map(String::as_str).collect::<Vec<_>>()[..];
    loop {
        rest = match rest {
            [] => return true,
            [name, ".", "len" | "is_empty", "()", rest @ ..]
                if metas.iter().any(|meta| *meta.name == **name) =>
            {
                rest
            }
            [token, rest @ ..] if token.chars().all(|c| "0123456789=<>!+&|".contains(c)) => rest,
            _ => return false,
        };
    }
}

/// The terms of the metavariables, and the code as a function of those and of `more` parameters.
fn function(
    metas: Vec<&Meta>,
    more: &TokenStream,
    code: &TokenStream,
) -> (TokenStream, TokenStream) {
    let terms: Vec<_> = metas.iter().map(|meta| variable("t", &meta.id)).collect();
    let arms = quote!([#(#terms),*] => #code, _ => __rt::Run.rust(|| ()));
    (quote!(&[#(#terms),*]), quote!(|__terms, #more| match *__terms { #arms }))
}

/// The `t` of code that is just `|effects| effects.declare(t)`.
fn declared(code: &TokenStream) -> Option<Ident> {
    let tokens: Vec<_> = code.clone().into_iter().collect();
    let [call @ .., TokenTree::Group(argument)] = &tokens[..] else { return None };
    let call: Vec<_> = call.iter().map(ToString::to_string).collect();
    let call: Vec<_> = call.iter().map(String::as_str).collect();
    matches!(call[..], ["|", a, "|", b, ".", "declare"] if a == b).then_some(())?;
    syn::parse2(argument.stream()).ok()
}

pub(super) fn constant(constant: &Const) -> TokenStream {
    match constant {
        Const::Bool(value) => quote!(__rt::constant(#value)),
        Const::Int(value) => quote!(__rt::constant(#value)),
        Const::Void => quote!(__rt::constant(())),
        Const::String(text) | Const::Number(text) => {
            let (function, text) = (
                if let Const::String(_) = constant { quote!(constant) } else { quote!(number) },
                &**text,
            );
            quote!(__rt::#function(#text))
        }
    }
}

fn local_variable(local: &Local) -> Ident {
    format_ident!("local_{}", local.binder.index())
}

impl Builder<'_> {
    pub(super) fn open(self, is_open: bool) -> Self {
        Builder { is_open, ..self }
    }

    /// Statements that make the variables which a template binds.
    pub(super) fn locals(&self, template: &Tree) -> TokenStream {
        let language = self.generator.language;
        let mut locals: Vec<_> = template
            .nodes()
            .filter_map(|tree| if let Tree::Local(local) = tree { Some(local) } else { None })
            .collect();
        // An outer variable is made last: substitution skips what holds only older ones.
        locals.sort_by_key(|local| std::cmp::Reverse(local.binder));
        locals.dedup();
        let statements =
            locals.into_iter().map(|local @ Local { name, assigned, rebound, .. }| {
                let (variable, name) = (local_variable(local), &**name);
                let value = language.open
                    && !assigned
                    && language.is_value(&Tree::Local(local.clone())).is_yes();
                quote!(let #variable = __rt::fresh(&#name, #assigned, #rebound, #value);)
            });
        statements.collect()
    }

    pub(super) fn term(&mut self, tree: &Tree) -> TokenStream {
        self.part(tree, false)
    }

    /// For a template that is all Rust code on single terms and one sequence: those, and the code as a function.
    pub(super) fn computation(&mut self, template: &Tree) -> Option<TokenStream> {
        let Tree::Rust(rust, metas, site) = template else { return None };
        if declared(&self.generator.sources.code(*site)).is_some() {
            return None;
        }
        let over = |meta: &Meta| ellipses_over(self.pattern, &meta.id);
        let (single, repeated): (Vec<_>, Vec<_>) = metas.iter().partition(|it| over(it).is_empty());
        let (items, parameter) = match repeated[..] {
            [] => (quote!(__rt::no_items()), quote!(_)),
            [meta]
                if let [repeat] = over(meta)[..]
                    && repeat.items[0].meta().is_some() =>
            {
                let items = variable("items", &repeat.drivers[0]);
                (quote!(#items), quote!(#items))
            }
            _ => return None,
        };
        let code = self.rust(rust, metas, *site);
        let (kind, more) = match rust.has_effects || !repeated.is_empty() {
            true => (quote!(Any), quote!(#parameter, __effects)),
            false => (quote!(Pure), quote!()),
        };
        let (terms, function) = function(single, &more, &code);
        Some(quote!(#terms, #items, __rt::Code::#kind(#function)))
    }

    /// Runs Rust code, which may use `__effects`.
    fn rust(&self, rust: &Rust, metas: &[Meta], site: Site) -> TokenStream {
        let (sources, effects, run) =
            (self.generator.sources, quote!(__effects), quote!(__rt::Run));
        let (bindings, code) = (self.rust_bindings(rust, metas, site), sources.code(site));
        // An error in the type of the result is shown at the method's name.
        let call = if rust.has_effects {
            quote_spanned!(sources.span(site)=> #run.effect(#effects, #code))
        } else {
            quote_spanned!(sources.span(site)=> #run.rust(|| { #code }))
        };
        quote!({ #bindings #call })
    }

    fn part(&mut self, tree: &Tree, is_applied: bool) -> TokenStream {
        let copy = |variable: Ident| quote!(__rt::copy(&#variable));
        match tree {
            Tree::Meta(meta) => copy(variable("t", &meta.id)),
            Tree::Local(local) => copy(local_variable(local)),
            Tree::Const(value) => constant(value),
            Tree::Word(word) => {
                let hides = matches!(self.purpose, Purpose::Expansion(_))
                    && self.generator.language.visibility(tree, false).hides();
                let word = self.generator.word_constant(word.index, hides);
                quote!(__rt::word(#word))
            }
            Tree::Symbol(name) if let Some(code) = self.stand_ins.get(name) => code.clone(),
            Tree::Name(name, _) | Tree::Symbol(name) => {
                let name = &**name;
                quote!(__rt::symbol(&#name))
            }
            Tree::Rust(rust, metas, site) => {
                if let Some(body) = declared(&self.generator.sources.code(*site)) {
                    let bindings = self.rust_bindings(rust, metas, *site);
                    return quote!({ #bindings stepper.declare(#body)? });
                }
                let code = self.rust(rust, metas, *site);
                let is_single = |meta: &Meta| ellipses_over(self.pattern, &meta.id).is_empty();
                if !rust.has_effects && self.loops.is_empty() && metas.iter().all(is_single) {
                    let (terms, function) = function(metas.iter().collect(), &quote!(), &code);
                    return quote!(stepper.embedded(#terms, #function)?);
                }
                quote!({ let __effects = stepper.effects()?; let made = #code; stepper.made(made)? })
            }
            Tree::Group(group) => self.group(tree, group, is_applied),
            Tree::Mark(Mark::Substitute, parts) => {
                let (body, bindings) = self.substitution(parts);
                quote!({ let (body, start) = (#body, stepper.bindings()); #bindings stepper.substitute(start, body)? })
            }
            Tree::Mark(Mark::Function(index, _), arguments) => {
                let name = &*self.generator.language.defined.functions[*index].name;
                let arguments =
                    self.term(&Tree::list([&[Tree::Const(Const::Void)], &arguments[..]].concat()));
                quote!({ let arguments = #arguments; stepper.call(#index, #name, arguments)? })
            }
            Tree::Mark(Mark::Tuple, items) => {
                let group = self.term(&Tree::list(items.to_vec()));
                quote!({ let group = #group; stepper.core().classify(group) })
            }
            Tree::Mark(Mark::Plug, parts) if let [Tree::Meta(context), filler] = &parts[..] => {
                let defined = &self.generator.language.defined;
                let binds = defined
                    .context(&context.name)
                    .is_some_and(|it| !defined.contexts[it].evaluates);
                let (term, hole, filler) =
                    (variable("t", &context.id), variable("hole", &context.id), self.term(filler));
                quote!({ let filler = #filler; stepper.plug(#term, #hole, filler, #binds) })
            }
            Tree::Repeat(_) | Tree::Mark(..) => constant(&Const::Void),
        }
    }

    /// The body of `t[x := v, …]`, and statements that make its bindings.
    pub(super) fn substitution(&mut self, parts: &[Tree]) -> (TokenStream, TokenStream) {
        let bindings = self.statements(&parts[1..], &|this, binding| {
            let [target, value] = [0, 1].map(|index| binding.children().nth(index));
            let (target, value) = (
                target.and_then(Tree::meta).map(|meta| variable("t", &meta.id)),
                value.map(|value| this.term(value)),
            );
            let bind = if this.is_open { quote!(bind_open) } else { quote!(bind) };
            quote!(let value = #value; stepper.#bind(#target, value);)
        });
        (self.term(&parts[0]), bindings)
    }

    /// A statement for each tree, in loops for the ellipses.
    pub(super) fn statements(
        &mut self,
        trees: &[Tree],
        statement: &dyn Fn(&mut Self, &Tree) -> TokenStream,
    ) -> TokenStream {
        let mut code = TokenStream::new();
        for tree in trees {
            let Tree::Repeat(repeat) = tree else {
                code.extend(statement(self, tree));
                continue;
            };
            if repeat.drivers.len() > 1 && !matches!(self.purpose, Purpose::Sketch) {
                let sequences = repeat.drivers.iter().map(|id| variable("items", id));
                code.extend(quote!(stepper.same_lengths(&[#(__rt::len(#sequences)),*])?;));
            }
            self.loops.extend(repeat.drivers.iter().cloned());
            code.extend(for_each(
                self.pattern,
                &repeat.drivers,
                &self.statements(&repeat.items, statement),
            ));
            self.loops.truncate(self.loops.len() - repeat.drivers.len());
        }
        code
    }

    fn group(&mut self, tree: &Tree, group: &Group, is_applied: bool) -> TokenStream {
        let language = self.generator.language;
        let is_tested = self.is_expression(tree) && language.may_be_value(tree);
        let (flags, tested) =
            (self.flags(tree, is_applied), is_tested.then(|| quote!(| __rt::flag::TESTED)));
        let flags = quote!(#flags #tested);
        let head = group
            .items
            .first()
            .filter(|head| head.repeat().is_none())
            .map(|head| self.head(tree, head));
        let others = &group.items[usize::from(head.is_some())..];
        let last = others.last().filter(|_| group.tail.is_none());
        let shared = last.and_then(|last| self.unchanged(last.repeat()?));
        let others = &others[..others.len() - usize::from(shared.is_some())];
        let code = if group.tail.is_none() && others.iter().all(|item| item.repeat().is_none()) {
            let items: Vec<_> =
                head.into_iter().chain(others.iter().map(|item| self.term(item))).collect();
            match shared {
                Some(shared) => quote!(__rt::group_with([#(#items),*], #shared, #flags)),
                None if matches!(self.purpose, Purpose::Sketch) => {
                    quote!(__rt::chained([#(#items),*], #flags))
                }
                None => quote!(__rt::group([#(#items),*], #flags, stepper)),
            }
        } else {
            let mut pushes: TokenStream =
                head.map(|head| quote!(group.push(#head);)).unwrap_or_default();
            for item in others {
                pushes.extend(match item.repeat().and_then(|repeat| self.unchanged(repeat)) {
                    Some(items) => quote!(group.extend(#items);),
                    None => self.statements(std::slice::from_ref(item), &|this, item| {
                        let item = this.term(item);
                        quote!(group.push(#item);)
                    }),
                });
            }
            let end = match (shared, group.tail.as_ref().map(|tail| self.term(tail))) {
                (Some(items), _) => quote!(end_with(#items, #flags)),
                (_, Some(tail)) => quote!(end_dotted(#tail, #flags)),
                _ => quote!(end(#flags)),
            };
            quote!({ let mut group = __rt::Group::start(); #pushes group.#end })
        };
        // An operator that a metavariable stands for may be that of any form.
        let is_symbol = |head: &Meta| head.kind.contains(Kind::SYMBOL) && self.is_expression(tree);
        let test = if group.items.first().and_then(Tree::meta).is_some_and(is_symbol) {
            quote!(classify)
        } else if is_tested {
            quote!(test)
        } else {
            return code;
        };
        quote!({ let group = #code; stepper.core().#test(group) })
    }

    fn head(&mut self, group: &Tree, head: &Tree) -> TokenStream {
        let language = self.generator.language;
        match (head, self.rebuilt(group)) {
            // A rebuilt node keeps the alias that it was written with.
            (_, Some(original)) => {
                let word = item_variable(original, 0);
                quote!(__rt::copy(#word))
            }
            (Tree::Word(word), _)
                if !language.may_apply(group) || !language.clauses_for(group).is_empty() =>
            {
                let word = self.generator.word_constant(word.index, false);
                quote!(__rt::word(#word))
            }
            _ => self.part(head, true),
        }
    }

    fn is_expression(&self, tree: &Tree) -> bool {
        matches!(self.purpose, Purpose::Expansion(template) | Purpose::Reduction(template) if template.expressions.contains(&tree.site()))
    }

    /// The group of a reduction's pattern that has the same head.
    fn rebuilt(&self, tree: &Tree) -> Option<&Group> {
        let tag = tree.head().filter(|_| matches!(self.purpose, Purpose::Reduction(_)))?.tag;
        let same = self.pattern.nodes().filter(|part| part.has_head(tag));
        same.filter_map(Tree::group).find(|group| ellipses_over(self.pattern, &group.id).is_empty())
    }

    fn flags(&self, tree: &Tree, is_applied: bool) -> TokenStream {
        if !self.is_expression(tree) {
            return self.spent(tree).unwrap_or(quote!(0));
        }
        let flags = match self.generator.language.visibility(tree, is_applied) {
            Visibility::Shown => quote!(__rt::flag::INTRODUCED),
            Visibility::Hidden => quote!(__rt::flag::INTRODUCED | __rt::flag::HIDES),
            Visibility::Muted => {
                quote!(__rt::flag::INTRODUCED | __rt::flag::HIDES | __rt::flag::MUTED)
            }
            Visibility::Opaque => quote!(__rt::flag::INTRODUCED | __rt::flag::OPAQUE),
        };
        if let Purpose::Expansion(_) = self.purpose {
            return flags;
        }
        let origin =
            variable("t", &self.rebuilt(tree).map(|group| group.id.clone()).unwrap_or_default());
        quote!(__rt::if_introduced(#origin, #flags))
    }

    /// For a sketch of a sugar: whether the template has run out of arguments to pass on to it.
    fn spent(&self, tree: &Tree) -> Option<TokenStream> {
        fn are_empty(tree: &Tree) -> Vec<TokenStream> {
            if let Some(repeat) = tree.repeat() {
                let sequences = repeat.drivers.iter().map(|id| variable("items", id));
                return sequences.map(|items| quote!(__rt::len(#items) == 0)).collect();
            }
            let tail = tree.group().and_then(|group| group.tail.as_ref()?.meta());
            let tail = tail.map(|meta| variable("t", &meta.id));
            let tail = tail.map(|tail| quote!(__rt::exactly::<0>(#tail).is_some()));
            tree.children().flat_map(are_empty).chain(tail).collect()
        }
        let is_sugar = self.generator.language.sort(tree.head()?) == Sort::Sugar;
        let tests =
            (is_sugar && matches!(self.purpose, Purpose::Sketch)).then(|| are_empty(tree))?;
        (!tests.is_empty()).then(|| quote!(__rt::spent(&[#(#tests),*])))
    }

    /// The matched items, if an ellipsis only puts them back as they were.
    fn unchanged(&self, repeat: &Repeat) -> Option<Ident> {
        let ([driver], [item]) = (&repeat.drivers[..], &repeat.items[..]) else { return None };
        let original = ellipses_over(self.pattern, driver).pop()?;
        let is_same =
            original.items[0].same(item) && !item.nodes().any(|part| self.is_expression(part));
        is_same.then(|| variable("items", driver))
    }

    /// Binds metavariables under the names that the user gave them.
    fn rust_bindings(&self, rust: &Rust, metas: &[Meta], site: Site) -> TokenStream {
        let bindings = metas.iter().filter_map(|meta| {
            let spellings = [meta.name.to_string(), format!("r#{}", meta.name)];
            let mut name: Ident = spellings.iter().find_map(|name| syn::parse_str(name).ok())?;
            name.set_span(self.generator.sources.span(meta.site));
            let term = variable("t", &meta.id);
            let views = [
                (Kind::INT, "int"),
                (Kind::NUMBER, "number"),
                (Kind::BOOL, "bool"),
                (Kind::STRING, "str"),
                (Kind::SYMBOL, "symbol"),
            ];
            let view = views
                .iter()
                .find(|(kind, _)| meta.kind.contains(*kind))
                .map(|(_, view)| format_ident!("as_{view}"));
            let value = view.map_or(quote!(#term), |view| quote!(__rt::#view(#term)));
            let ellipses = ellipses_over(self.pattern, &meta.id);
            let whole =
                ellipses.iter().rev().take_while(|repeat| !self.loops.contains(&repeat.drivers[0]));
            let value = whole.fold(value, |value, repeat| {
                let (items, each) = (
                    variable("items", &repeat.drivers[0]),
                    for_each(self.pattern, &repeat.drivers, &quote!(all.push(#value);)),
                );
                quote!({ let mut all = __rt::Vec::with_capacity(__rt::len(#items)); #each all })
            });
            Some(quote!(let #name = #value;))
        });
        let member = rust.member.iter().filter_map(|(name, text)| {
            let mut name: Ident = syn::parse_str(name).ok()?;
            name.set_span(self.generator.sources.span(site));
            Some(quote!(let #name = #text;))
        });
        bindings.chain(member).collect()
    }
}
