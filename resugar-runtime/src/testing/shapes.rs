//! Random instances of a language's forms and sugars, one level deep, from its analysed rules.

use crate::Term;
use crate::rules::judge::GAP;
use fastrand::Rng;
use resugar_analysis::model::judgments::HOLE;
use resugar_analysis::model::kind::Kind;
use resugar_analysis::model::language::{Clause, Language, Sort};
use resugar_analysis::model::tree::{Const, Id, Meta, Tree};
use resugar_analysis::symbolic::Bindings;

/// Few, so that they collide. They are those that templates tend to use and that renaming picks.
const NAMES: [&str; 4] = ["x", "y", "f", "x_1"];

/// How deep a class, or a sugar whose arguments another one takes apart, is followed.
const DEPTH: usize = 3;

pub(super) struct Shapes {
    language: Language,
    pub(super) all: Vec<Shape>,
}

pub(super) struct Shape {
    pattern: Tree,
    clause: Option<usize>,
    /// About how many expressions it holds, and whether it can be a value.
    pub(super) arity: usize,
    pub(super) is_value: bool,
}

/// A term with a numbered gap for each expression and, in a typed language, `_` for each type.
#[derive(Default)]
pub(super) struct Sketch {
    pub(super) term: Term,
    pub(super) gaps: usize,
    pub(super) binders: Vec<&'static str>,
}

pub(super) fn gap_number(term: &Term) -> Option<usize> {
    term.as_symbol()?.strip_prefix(GAP)?.parse().ok()
}

impl Shape {
    pub(super) fn is_atom(&self) -> bool {
        self.pattern.group().is_none()
    }
}

impl Shapes {
    pub(super) fn new(language: Language) -> Shapes {
        let constants = language.values.iter().map(|value| &value.pattern);
        let constants = constants.filter(|it| {
            it.group().is_none()
                && it.head().is_none()
                && it.meta().is_none_or(|meta| !meta.kind.contains(Kind::VAR))
        });
        let primitives =
            language.names.keys().filter_map(|name| language.lookup(name, Default::default()));
        let primitives =
            primitives.filter(|word| language.sort(word) == Sort::Primitive).map(Tree::Word);
        let is_expression =
            |shape: &&Tree| shape.head().is_none_or(|word| language.sort(word) != Sort::Definition);
        let forms = language.forms.iter().map(|form| &form.shape).filter(is_expression);
        let core = constants.chain(forms).cloned().chain(primitives).map(|pattern| (pattern, None));
        let sugars = language
            .clauses
            .iter()
            .enumerate()
            .filter(|(_, clause)| !language.words[clause.tag].hidden);
        let shape = |(pattern, clause): (Tree, Option<usize>)| {
            let is_part = |meta: &&Meta| (meta.kind - Kind::VALUE - Kind::EXPR).is_empty();
            let arity = pattern.metas().filter(is_part).count();
            let is_value = clause.is_none()
                && (pattern.group().is_none()
                    || language
                        .values
                        .iter()
                        .any(|value| language.is_for(&value.pattern, &pattern)));
            Shape { pattern, clause, arity, is_value }
        };
        let all = core
            .chain(sugars.map(|(index, clause)| (clause.pattern.clone(), Some(index))))
            .map(shape)
            .collect();
        Shapes { language, all }
    }

    /// The names that a program may leave unbound.
    pub(super) fn free_variables(&self) -> &'static [&'static str] {
        let mut values = self.language.values.iter().filter_map(|value| value.pattern.meta());
        &NAMES[..if values.any(|meta| meta.kind.contains(Kind::VAR)) { 2 } else { 0 }]
    }

    /// With `infers`, data is left to be inferred.
    pub(super) fn sketch(&self, shape: &Shape, infers: bool, rng: &mut Rng) -> Sketch {
        let tree = self.unroll(&shape.pattern, shape.clause, DEPTH, rng);
        let mut sketch = Sketch::default();
        sketch.term = Leaves { shapes: self, sketch: &mut sketch, infers, rng }.term(&tree, DEPTH);
        sketch
    }

    /// The pattern with a length for each ellipsis. What a sugar passes on whole gets the shape that is asked of it there.
    fn unroll(&self, pattern: &Tree, clause: Option<usize>, depth: usize, rng: &mut Rng) -> Tree {
        let clause = clause.map(|index| &self.language.clauses[index]);
        let bindings = clause
            .and_then(|clause| (0..4).find_map(|_| self.passed_on(clause, depth, rng)))
            .unwrap_or_default();
        let mut trees = self.unroll_with(pattern, clause, &bindings, depth, rng);
        trees.pop().unwrap_or_else(|| pattern.clone())
    }

    fn unroll_with(
        &self,
        pattern: &Tree,
        clause: Option<&Clause>,
        bindings: &Bindings,
        depth: usize,
        rng: &mut Rng,
    ) -> Vec<Tree> {
        pattern.splice(&mut |tree| match tree {
            Tree::Repeat(repeat) => Some(match bindings.fill(std::slice::from_ref(tree)) {
                Some(trees) => trees,
                None => (0..rng.usize(..=depth.min(3)))
                    .flat_map(|_| self.unroll_with(&repeat.items[0], clause, bindings, depth, rng))
                    .collect(),
            }),
            Tree::Meta(meta) => Some(vec![bindings.get(&meta.id).cloned().unwrap_or_else(|| {
                let is_data = clause.is_some_and(|clause| clause.data.contains(&meta.id));
                // Only a core's patterns know classes.
                let name = if clause.is_some() { "_".into() } else { meta.name.clone() };
                Tree::Meta(Meta {
                    kind: if is_data { meta.kind | Kind::DATA } else { meta.kind },
                    name,
                    ..meta.clone()
                })
            })]),
            _ => None,
        })
    }

    /// Matches the use of a form or sugar in a template, such as `(Cond clause ...)`, against an instance of it.
    fn passed_on(&self, clause: &Clause, depth: usize, rng: &mut Rng) -> Option<Bindings> {
        let language = &self.language;
        let is_open = |meta: &Meta| meta.kind.is_empty() && !clause.data.contains(&meta.id);
        let uses = clause
            .template
            .tree
            .nodes()
            .filter(|tree| tree.group().is_some() && tree.head().is_some());
        let mut uses = uses.map(|tree| (tree, outline(tree))).filter(|(tree, outline)| {
            let is_repeated = outline.nodes().any(|part| part.repeat().is_some())
                && !language.clauses_for(tree).is_empty();
            outline.metas().any(|meta| {
                &*meta.name != "_"
                    && is_open(meta)
                    && (is_repeated || !clause.expressions.contains(&meta.id))
            })
        });
        let (used, outline) = uses.next()?;
        let clauses = language
            .clauses_for(used)
            .into_iter()
            .map(|index| (&language.clauses[index].pattern, Some(index)));
        let forms = language
            .forms
            .iter()
            .filter(|form| language.form_tag(used).is_some() && language.is_for(&form.shape, used));
        let mut callees: Vec<_> = clauses.chain(forms.map(|form| (&form.shape, None))).collect();
        if depth == 0 {
            callees.retain(|(pattern, _)| pattern.nodes().all(|part| part.repeat().is_none()));
        }
        let (pattern, index) = rng.choice(callees)?;
        let instance = if depth == 0 {
            self.unroll_with(pattern, None, &Bindings::default(), 0, rng).pop()?
        } else {
            self.unroll(pattern, index, depth - 1, rng)
        };
        let mut bindings = Bindings::default();
        language.bind(&outline, &instance, &mut bindings).is_yes().then_some(bindings)
    }
}

/// A part of a template as a pattern, with `_` for what the template makes inside it.
fn outline(used: &Tree) -> Tree {
    let is_made = |tree: &Tree| {
        matches!(tree, Tree::Local(_) | Tree::Const(_) | Tree::Symbol(_) | Tree::Rust(..))
            || tree.group().is_some() && tree.head().is_some()
    };
    let id = Id::default().child(usize::MAX);
    let anything = Meta {
        origin: id.clone(),
        id,
        name: "_".into(),
        kind: Kind::empty(),
        site: Default::default(),
    };
    used.splice_children(&mut |tree| is_made(tree).then(|| vec![Tree::Meta(anything.clone())]))
        .unwrap_or_else(|| used.clone())
}

struct Leaves<'a> {
    shapes: &'a Shapes,
    sketch: &'a mut Sketch,
    infers: bool,
    rng: &'a mut Rng,
}

impl Leaves<'_> {
    fn term(&mut self, tree: &Tree, depth: usize) -> Term {
        match tree {
            Tree::Group(group) => {
                Term::group(Vec::from_iter(group.items.iter().map(|item| self.term(item, depth))))
            }
            Tree::Meta(meta) => self.leaf(meta, depth),
            Tree::Const(Const::String(text)) => Term::from(&**text),
            Tree::Const(_) => tree.to_string().parse().unwrap_or_default(),
            other => Term::symbol(&other.to_string()),
        }
    }

    fn leaf(&mut self, meta: &Meta, depth: usize) -> Term {
        let (classes, kind) = (&self.shapes.language.defined.classes, meta.kind);
        let name = NAMES[self.rng.usize(..NAMES.len())];
        let own = self.shapes.language.defined.class(&meta.name).map(|index| &classes[index]);
        let class = own.or_else(|| {
            classes.iter().find(|class| class.kind == Kind::DATA && kind == Kind::DATA)
        });
        match class {
            _ if kind == Kind::DATA && self.infers => Term::symbol(HOLE),
            Some(class) if !class.alternatives.is_empty() => {
                let patterns = class.alternatives.iter().map(|(_, guard)| &guard.pattern);
                let all: Vec<_> =
                    patterns.filter(|pattern| depth > 0 || pattern.group().is_none()).collect();
                let pattern = self.rng.choice(all).filter(|pattern| {
                    depth > 0 || pattern.meta().is_none_or(|it| !it.kind.is_empty())
                });
                let tree =
                    pattern.map(|pattern| self.shapes.unroll(pattern, None, depth, self.rng));
                tree.map_or(Term::from(0), |tree| self.term(&tree, depth.saturating_sub(1)))
            }
            _ if kind.contains(Kind::VAR) => Term::symbol(self.sketch.binders.push_mut(name)),
            _ if kind.intersects(Kind::INT | Kind::NUMBER) => {
                Term::from([0, 1, 2, 3, -1][self.rng.usize(..5)])
            }
            _ if kind.contains(Kind::BOOL) => self.rng.bool().into(),
            _ if kind.contains(Kind::STRING) => ["", "a", "b"][self.rng.usize(..3)].into(),
            _ if kind.contains(Kind::DATA) => Term::symbol(name),
            _ => {
                self.sketch.gaps += 1;
                Term::symbol(&format!("{GAP}{}", self.sketch.gaps - 1))
            }
        }
    }
}
