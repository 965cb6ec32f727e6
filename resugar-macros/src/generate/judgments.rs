//! A function for each inference rule: a match of the inputs, and inside it a loop for each premise.

use super::build::{Builder, Purpose};
use super::guards::{Left, OnSugar};
use super::{Generator, key, number, variable};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use resugar_analysis::model::definitions::{Guard, is_search};
use resugar_analysis::model::judgments::{
    Inference, Judgment, Match, Piece, Premise, Relation, asked_of, is_inferred,
};
use resugar_analysis::model::language::{Clause, Template};
use resugar_analysis::model::sorted::SortedSet;
use resugar_analysis::model::tree::{Id, Mark, Meta, Tree, ellipses_over};
use resugar_analysis::symbolic::sight::Neighbours;

impl Generator<'_> {
    /// The `Judging` of this layer.
    pub(super) fn judging(&self) -> TokenStream {
        let judgments = &self.language.judgments;
        let declared = judgments.declared.iter().enumerate().skip(judgments.first_declared);
        let declared = declared.map(|(index, judgment)| self.judgment(index, judgment));
        let rules = &judgments.rules[judgments.first_rule..];
        let (mut functions, mut entries) = (Vec::new(), Vec::new());
        for (index, rule) in rules.iter().enumerate() {
            let (name, judgment, is_derived) =
                (&*rule.written.name, number(rule.judgment), rule.is_derived);
            let letters: String = name.chars().filter(char::is_ascii_alphanumeric).collect();
            let (function, writer) =
                (format_ident!("__infer_{letters}_{index}"), Writer::new(self, rule));
            let key =
                writer.key().map(number).map_or(quote!(__rt::None), |key| quote!(__rt::Some(#key)));
            let overlaps =
                rules[index + 1..].iter().any(|later| writer.overlaps(&Writer::new(self, later)));
            let body = writer.body();
            functions.push(quote! {
                fn #function(goal: &mut __rt::Goal, stepper: &mut __rt::Stepper) -> __rt::Option<__rt::Bool> {
                    let stepper = &mut __rt::Loose(stepper);
                    #body
                    __rt::Some(false)
                }
            });
            entries.push(quote!(__rt::Inference { judgment: #judgment, name: #name, key: #key, is_derived: #is_derived, overlaps: #overlaps, run: #function }));
        }
        quote!({ #(#functions)* __rt::Judging { judgments: &[#(#declared),*], rules: &[#(#entries),*] } })
    }

    fn judgment(&self, index: usize, judgment: &Judgment) -> TokenStream {
        let notation = judgment.notation.iter().map(|piece| match piece {
            Piece::Text(text) => {
                let text = resugar_analysis::model::judgments::symbol(text);
                quote!(__rt::Piece::Text(#text))
            }
            Piece::Input(at) if self.language.judgments.is_environment(index, *at) => {
                quote!(__rt::Piece::Environment(#at))
            }
            Piece::Input(at) => quote!(__rt::Piece::Input(#at)),
            Piece::Output(at) => quote!(__rt::Piece::Output(#at)),
        });
        let (name, inputs) = (&*judgment.name, judgment.inputs.len());
        let subject = judgment.subject.map_or(quote!(__rt::None), |at| quote!(__rt::Some(#at)));
        quote!(__rt::Judgment { name: #name, notation: &[#(#notation),*], inputs: #inputs, subject: #subject })
    }

    /// Makes a builder ask for the types that a template does. Returns the statement that fills them into `result`.
    pub(super) fn infer_types(
        &self,
        clause: &Clause,
        builder: &mut Builder,
    ) -> Option<TokenStream> {
        self.language.judgments.typing()?;
        for tree in clause.template.tree.nodes() {
            if let Some(meta) = asked_of(tree)
                .and_then(|name| clause.pattern.metas().find(|meta| *meta.name == *name))
            {
                let term = variable("t", &meta.id);
                builder.stand_ins.insert(tree.to_string().into(), quote!(stepper.type_of(#term)));
            }
        }
        clause
            .template
            .tree
            .nodes()
            .any(is_inferred)
            .then(|| quote!(let result = stepper.with_types(result);))
    }
}

struct Writer<'a> {
    generator: &'a Generator<'a>,
    rule: &'a Inference,
    subject: Option<&'a Tree>,
}

impl<'a> Writer<'a> {
    fn new(generator: &'a Generator<'a>, rule: &'a Inference) -> Writer<'a> {
        let subject = generator.language.judgments.declared[rule.judgment].subject;
        Writer { generator, rule, subject: subject.map(|at| &rule.inputs[at].guard.pattern) }
    }

    fn key(&self) -> Option<usize> {
        key(self.subject.filter(|subject| !self.generator.language.may_apply(subject))?)
    }

    fn overlaps(&self, later: &Writer) -> bool {
        let language = self.generator.language;
        let [mine, theirs] = [self, later].map(|it| {
            Tree::list(it.rule.inputs.iter().map(|input| input.guard.widened()).collect())
        });
        let are_groups =
            self.subject.into_iter().chain(later.subject).filter(|it| it.group().is_some()).count()
                == 2;
        self.rule.judgment == later.rule.judgment
            && (!are_groups || self.key() == later.key())
            && !language.are_disjoint(&mine, &theirs)
    }

    fn body(&self) -> TokenStream {
        let premises = self.premises(0, self.rule.inputs.len());
        let (mut inputs, mut body) = (TokenStream::new(), quote!(goal.begin(); #premises));
        for (index, input) in self.rule.inputs.iter().enumerate() {
            let term = variable("t", &Id::default().child(index));
            inputs.extend(if self.is_subject(input) || input.is_plain() {
                quote!(let #term = goal.input(#index);)
            } else {
                let (unknowns, shape) = (
                    unknowns(&input.shape),
                    self.build(&input.shape, &|builder, tree| builder.term(tree)),
                );
                quote!(let #term = &goal.narrow(#index, { #unknowns #shape });)
            });
        }
        for (index, input) in self.rule.inputs.iter().enumerate().rev() {
            body = self.when(input, index, &body);
        }
        quote!(let core = stepper.core(); #inputs #body)
    }

    fn is_subject(&self, matched: &Match) -> bool {
        self.subject.is_some_and(|subject| std::ptr::eq(subject, &matched.guard.pattern))
    }

    /// A rule that looks inside its subject sees what it would in the desugared program.
    fn left(&self, matched: &'a Match) -> Left<'a> {
        let around = Neighbours { is_expression: true, ..Neighbours::default() };
        let on_sugar = if self.is_subject(matched) {
            OnSugar::Leave(quote!(return __rt::Some(false);))
        } else {
            OnSugar::Ignore
        };
        self.generator.left(&matched.guard, around, on_sugar)
    }

    /// Runs `body` for each way in which the pattern at `index` of the rule's scope matches.
    fn when(&self, matched: &'a Match, index: usize, body: &TokenStream) -> TokenStream {
        if matched.is_plain() {
            return body.clone();
        }
        let (term, code) = (
            variable("t", &Id::default().child(index)),
            self.left(matched).code(false, &|_| body.clone()),
        );
        quote!({ let term = #term; #code })
    }

    /// `then`, once no sugar is left in the parts of the subject that the Rust code in `template` sees.
    fn before_rust(&self, template: &Tree, then: TokenStream) -> TokenStream {
        let own = template.replace(|tree| {
            let Tree::Rust(rust, metas, site) = tree else { return None };
            Some(Tree::Rust(
                rust.clone(),
                metas.iter().filter(|meta| self.is_of_subject(meta)).cloned().collect(),
                *site,
            ))
        });
        self.rule
            .inputs
            .iter()
            .filter(|input| self.is_subject(input))
            .fold(then, |then, input| self.left(input).before_rust(&own, &then))
    }

    /// From the premise at `index` on. `patterns` counts those before it.
    fn premises(&self, index: usize, patterns: usize) -> TokenStream {
        let Some(premise) = self.rule.premises.get(index) else {
            let resolved = self.resolved(&Tree::list(self.rule.outputs.clone()));
            let outputs = self.rule.outputs.iter().map(|output| self.build(output, &extended));
            let more = (0..index).map(|index| format_ident!("premise_{index}"));
            let searches = self.rule.scope.nodes().any(is_search);
            return self.before_rust(&Tree::list(self.rule.outputs.clone()), quote! {
                #resolved
                let outputs = [#(#outputs),*];
                if goal.conclude(outputs, #searches #(|| #more.has_more())*) { return __rt::Some(true); }
            });
        };
        let name = format_ident!("premise_{index}");
        let mut body = self.premises(index + 1, patterns + premise.outputs.len());
        for (at, output) in premise.outputs.iter().enumerate().rev() {
            let (term, text) = (variable("t", &Id::default().child(patterns + at)), &output.text);
            let found = match premise.row.repeat() {
                Some(_) => quote!(goal.resolve(&#name.column(#at))),
                None if output.is_plain() => quote!(#name.output(#at)),
                None => quote!(goal.resolve(&#name.output(#at))),
            };
            let matches = self.when(output, patterns + at, &quote!(fits = true; #body));
            let checked = quote!(let mut fits = false; #matches if !fits { #name.reject(goal, #text, #term); });
            let rest = if output.is_plain() { body } else { checked };
            body = quote!(let #term = &#found; #rest);
        }
        let relation = match premise.relation {
            Relation::Judgment(index) => quote!(Judgment(#index)),
            other => {
                let name = format_ident!("{}", format!("{other:?}"));
                quote!(#name)
            }
        };
        let push = |builder: &mut Builder, row: &Tree| {
            let row = row_of(builder, row, premise);
            quote!(#name.push(#row);)
        };
        let rows = self.build(&Tree::list(vec![premise.row.clone()]), &|builder, rows| {
            builder.statements(&Vec::from_iter(rows.children().cloned()), &push)
        });
        let (resolved, text) = (self.resolved(&premise.row), &premise.text);
        self.before_rust(
            &premise.row,
            quote! {
                #resolved
                let mut #name = __rt::Premise::new(__rt::Relation::#relation, #text);
                #rows
                while #name.advance(goal, stepper)? { #body }
            },
        )
    }

    /// Rust code, substitution and metafunctions know no unknowns, so they get their values.
    fn resolved(&self, template: &Tree) -> TokenStream {
        let metas = template.nodes().flat_map(|tree| match tree {
            Tree::Rust(_, metas, _) => Vec::from_iter(metas.iter()),
            Tree::Mark(..) => tree.metas().collect(),
            _ => Vec::new(),
        });
        let is_single = |meta: &&Meta| {
            ellipses_over(&self.rule.scope, &meta.id).is_empty() && !self.is_of_subject(meta)
        };
        let terms =
            SortedSet::from_iter(metas.filter(is_single).map(|meta| variable("t", &meta.id)))
                .into_iter();
        quote!(#(let #terms = &goal.resolve(#terms);)*)
    }

    fn is_of_subject(&self, meta: &Meta) -> bool {
        self.subject.is_some_and(|subject| subject.metas().any(|own| own.id == meta.id))
    }

    fn build(&self, tree: &Tree, code: &dyn Fn(&mut Builder, &Tree) -> TokenStream) -> TokenStream {
        let language = self.generator.language;
        let is_form = |tree: &&Tree| {
            language.form_tag(tree).is_some()
                || tree.site() != Default::default() && language.may_be_value(tree)
        };
        let expressions = tree.nodes().filter(is_form).map(Tree::site).collect();
        let template = Template { tree: tree.clone(), site: self.rule.written.site, expressions };
        let mut builder =
            self.generator.builder(&self.rule.scope, Purpose::Expansion(&template)).open(true);
        for name in symbols(tree) {
            let unknown = unknown(&name);
            builder.stand_ins.insert(name, quote!(__rt::copy(&#unknown)));
        }
        // In the data of a program, `_` is a type to be inferred.
        let subject =
            self.subject.filter(|_| language.judgments.typing() == Some(self.rule.judgment));
        let sample = subject.map(|subject| Guard::plain(subject).sample());
        let uses = sample
            .map(|subject| language.follow(&subject, subject.site()).uses)
            .unwrap_or_default();
        let tree = tree.replace(|tree| {
            let meta = tree.meta().filter(|meta| self.is_of_subject(meta))?;
            uses.iter().find(|it| it.role == Mark::Data && it.meta.origin == meta.origin)?;
            let term = variable("t", &meta.id);
            builder.stand_ins.insert(term.to_string().into(), quote!(goal.open(#term)));
            Some(Tree::Symbol(term.to_string().into()))
        });
        code(&mut builder, &tree)
    }
}

fn row_of(builder: &mut Builder, row: &Tree, premise: &Premise) -> TokenStream {
    let cells = Vec::from_iter(row.children());
    let (inputs, shapes) = cells.split_at(premise.inputs);
    let input = |cell: &&Tree| match Vec::from_iter(cell.children())[..] {
        [Tree::Meta(meta)] => {
            let term = variable("t", &meta.id);
            quote!(__rt::Cow::Borrowed(#term))
        }
        _ => {
            let term = extended(builder, cell);
            quote!(__rt::Cow::Owned(#term))
        }
    };
    let inputs: Vec<_> = inputs.iter().map(input).collect();
    // A new metavariable alone asks for nothing.
    let asks = |shape: &Tree| !matches!(shape, Tree::Symbol(name) if name.starts_with('?'));
    let unknowns = unknowns(&Tree::list(
        shapes.iter().filter(|shape| asks(shape)).map(|&shape| shape.clone()).collect(),
    ));
    let shapes = shapes.iter().map(|shape| {
        let term = asks(shape).then(|| builder.term(shape));
        term.map_or(quote!(__rt::None), |term| quote!(__rt::Some(#term)))
    });
    quote!({ #unknowns __rt::Row::new([#(#inputs),*], [#(#shapes),*]) })
}

/// `Γ, x : T`, from the group `(Γ (x T))`.
fn extended(builder: &mut Builder, cell: &Tree) -> TokenStream {
    let parts = Vec::from_iter(cell.children().cloned());
    let term = builder.term(&parts[0]);
    if parts.len() == 1 {
        return term;
    }
    let entries = builder.term(&Tree::list(parts[1..].to_vec()));
    quote!({ let (environment, entries) = (#term, #entries); goal.extend(&environment, &entries) })
}

fn symbols(tree: &Tree) -> SortedSet<std::rc::Rc<str>> {
    let names = tree
        .nodes()
        .filter_map(|tree| if let Tree::Symbol(name) = tree { Some(name) } else { None });
    names.filter(|name| name.starts_with('?')).cloned().collect()
}

fn unknown(name: &str) -> proc_macro2::Ident {
    let letter = |c: char| {
        if c.is_ascii_alphanumeric() { c.to_string() } else { format!("_{:x}", u32::from(c)) }
    };
    format_ident!("unknown_{}", name[1..].chars().map(letter).collect::<String>())
}

/// Statements that make the unknowns of a shape.
fn unknowns(shape: &Tree) -> TokenStream {
    let names = symbols(shape).into_iter().map(|name| unknown(&name));
    quote!(#(let #names = __rt::Goal::fresh();)*)
}
