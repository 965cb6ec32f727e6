//! Writes a derived rule as its author would have: each premise after those that give its inputs.

use super::solve::Way;
use super::state::{Fact, UNKNOWN, environment, is_environment, is_unknown};
use crate::model::errors::Site;
use crate::model::judgments::{Piece, Relation, Statement, Written, notation};
use crate::model::language::{Clause, Language};
use crate::model::notation::written;
use crate::model::sorted::sort_by_key;
use crate::model::tree::{Id, Meta, Tree, ellipses_over};
use crate::s1_syntax::{Node, Sexp};

pub(super) fn rule(
    language: &Language,
    typing: usize,
    clause: &Clause,
    (state, outputs): &Way,
) -> Written {
    let all = |trees: &[Tree]| Vec::from_iter(trees.iter().map(|tree| state.resolve(tree)));
    let resolved =
        |fact: &Fact| Fact { inputs: all(&fact.inputs), outputs: all(&fact.outputs), ..*fact };
    // An argument that is a type may have to be of some shape.
    let shapes =
        clause.pattern.metas().filter(|meta| state.values.contains_key(&meta.id)).map(|meta| {
            let (inputs, is_repeated) = (
                vec![Tree::Meta(meta.clone())],
                !ellipses_over(&clause.pattern, &meta.id).is_empty(),
            );
            Fact { relation: Relation::Equation, outputs: all(&inputs), inputs, is_repeated }
        });
    let mut waiting: Vec<_> = state.premises.iter().map(resolved).collect();
    sort_by_key(&mut waiting, |fact| {
        let terms = fact.inputs.iter().filter(|input| !is_environment(input)).flat_map(Tree::nodes);
        let first = terms
            .filter(|tree| !is_unknown(tree))
            .find_map(Tree::meta)
            .filter(|_| fact.relation == Relation::Judgment(typing));
        (first.is_none(), first.map(|meta| meta.id.clone()))
    });
    waiting.splice(..0, shapes);

    let judgment = &language.judgments.declared[typing];
    let mut inputs: Vec<_> = judgment.inputs.iter().map(|name| environment(name)).collect();
    inputs[judgment.subject.unwrap_or_default()] = clause.pattern.clone();
    let conclusion = Fact {
        relation: Relation::Judgment(typing),
        inputs,
        outputs: all(outputs),
        is_repeated: false,
    };

    let (mut known, mut premises) = (Vec::new(), Vec::new());
    loop {
        let missing = |trees: &[Tree]| {
            unknowns(trees).find(|it| !known.iter().any(|old: &Tree| old.same(it))).cloned()
        };
        let next = match waiting.iter().position(|fact| missing(&fact.inputs).is_none()) {
            Some(ready) => waiting.remove(ready),
            None => match missing(waiting.first().map_or(&conclusion.outputs, |fact| &fact.inputs))
            {
                Some(unknown) => Fact {
                    relation: Relation::Fresh,
                    inputs: Vec::new(),
                    outputs: vec![unknown],
                    is_repeated: false,
                },
                None => break,
            },
        };
        for unknown in unknowns(&next.outputs) {
            known.extend((!known.iter().any(|old| old.same(unknown))).then(|| unknown.clone()));
        }
        premises.push(next);
    }

    let letter = |unknown: &Meta| match &unknown.name[UNKNOWN.len()..] {
        "" => judgment.outputs[0].to_string(),
        own => own.to_owned(),
    };
    let (known, mut writer) = (
        Vec::from_iter(known.iter().filter_map(Tree::meta)),
        Writer { language, names: Vec::new() },
    );
    for unknown in &known {
        let (own, is_alone) = (
            letter(unknown),
            known.iter().filter(|other| letter(other) == letter(unknown)).count() == 1,
        );
        let mut names = is_alone
            .then(|| own.clone())
            .into_iter()
            .chain((1..).map(|number| format!("{own}{number}")));
        let name = names.find(|name| {
            clause.pattern.metas().all(|meta| *meta.name != **name)
                && writer.names.iter().all(|it| it.1 != *name)
        });
        writer.names.extend(name.map(|name| (unknown.id.clone(), name)));
    }
    Written {
        name: language.words[clause.tag].text.clone(),
        site: clause.template.site,
        premises: premises.iter().map(|fact| writer.statement(fact, false)).collect(),
        conclusion: writer.statement(&conclusion, true),
    }
}

fn unknowns(trees: &[Tree]) -> impl Iterator<Item = &Tree> {
    trees.iter().flat_map(Tree::nodes).filter(|tree| is_unknown(tree))
}

struct Writer<'a> {
    language: &'a Language,
    names: Vec<(Id, String)>,
}

impl Writer<'_> {
    fn statement(&self, fact: &Fact, is_conclusion: bool) -> Statement {
        let pieces =
            notation(&self.language.judgments, fact.relation).into_iter().flat_map(|piece| {
                match piece {
                    Piece::Text(text) => vec![atom(&text)],
                    Piece::Input(at) => self.slot(&fact.inputs[at], is_conclusion),
                    Piece::Output(at) => self.slot(&fact.outputs[at], false),
                }
            });
        Statement(pieces.chain(fact.is_repeated.then(|| atom("..."))).collect())
    }

    fn slot(&self, tree: &Tree, is_pattern: bool) -> Vec<Sexp> {
        if !is_environment(tree) {
            return self.sexps(tree, is_pattern);
        }
        tree.children().flat_map(|entry| self.entry(entry)).collect()
    }

    fn entry(&self, entry: &Tree) -> Vec<Sexp> {
        match Vec::from_iter(entry.children())[..] {
            [inner] if entry.repeat().is_some() => [self.entry(inner), vec![atom("...")]].concat(),
            [key, value] => {
                [vec![atom(",")], self.sexps(key, false), vec![atom(":")], self.sexps(value, false)]
                    .concat()
            }
            _ => self.sexps(entry, false),
        }
    }

    fn sexps(&self, tree: &Tree, is_pattern: bool) -> Vec<Sexp> {
        let all = |trees: &[Tree]| {
            Vec::from_iter(trees.iter().flat_map(|tree| self.sexps(tree, is_pattern)))
        };
        let named = tree.replace(|tree| {
            let (_, name) =
                self.names.iter().find(|(id, _)| tree.meta().is_some_and(|meta| meta.id == *id))?;
            Some(Tree::Symbol(name.as_str().into()))
        });
        match &named {
            Tree::Repeat(repeat) => [all(&repeat.items), vec![atom("...")]].concat(),
            Tree::Group(group) => {
                let tail = group
                    .tail
                    .iter()
                    .flat_map(|tail| [vec![atom(".")], self.sexps(tail, is_pattern)].concat());
                vec![Sexp {
                    node: Node::Group(all(&group.items).into_iter().chain(tail).collect()),
                    site: Site::default(),
                }]
            }
            other => vec![atom(&if is_pattern { written(other) } else { other.to_string() })],
        }
    }
}

fn atom(text: &str) -> Sexp {
    Sexp { node: Node::Atom(text.into()), site: Site::default() }
}
