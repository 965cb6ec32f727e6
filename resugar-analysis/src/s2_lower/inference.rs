//! An inference rule as a sequence: match the inputs, ask each premise and match its outputs, and
//! build the outputs. A metavariable that comes again in a pattern must be equal.

use super::guards::Reading;
use super::judgments::{Parsed, Slot};
use super::{Lower, Place, constant};
use crate::model::definitions::{Condition, Guard};
use crate::model::errors::Site;
use crate::model::judgments::{
    Inference, Judgment, Match, Premise, Relation, Statement, TYPING, Written,
};
use crate::model::language::Sort;
use crate::model::spelling::nearest;
use crate::model::tree::{Id, Tree, ellipses_over};
use crate::s1_syntax::{Node, Sexp};
use std::rc::Rc;

struct Rule<'a, 'b> {
    lower: &'a mut Lower<'b>,
    patterns: Vec<Tree>,
    premises: Vec<Premise>,
    /// The names in the outputs of all premises.
    given: Vec<Rc<str>>,
    /// Metavariables that came again where no shape can say so, each with the name that it got there.
    again: Vec<(Sexp, Sexp)>,
}

impl Lower<'_> {
    pub(super) fn inference(
        &mut self,
        judgment: usize,
        premises: &[Parsed],
        conclusion: &Parsed,
        written: Written,
        is_derived: bool,
    ) -> Option<Inference> {
        let slots = premises.iter().flat_map(|premise| &premise.outputs).flat_map(|slot| slot.term);
        let given = slots.flat_map(atoms).filter_map(|atom| self.metavariable(atom)).collect();
        let Judgment { inputs: declared, outputs, subject, name, .. } =
            self.language.judgments.declared[judgment].clone();
        let mut rule = Rule {
            lower: self,
            patterns: Vec::new(),
            premises: Vec::new(),
            given,
            again: Vec::new(),
        };
        let mut inputs = Vec::new();
        for (at, slot) in conclusion.inputs.iter().enumerate() {
            let sexp = rule.plain(slot)?;
            let shape = rule.shape(sexp, false);
            let shape = rule.template(&shape)?;
            inputs.push(Match {
                guard: rule.pattern(
                    sexp,
                    None,
                    false,
                    declared.get(at).filter(|_| subject != Some(at)),
                )?,
                shape,
                text: text(sexp),
            });
        }
        if let Some((at, name)) = subject.zip(outputs.first()).filter(|_| &*name == TYPING) {
            rule.test_types(&mut inputs[at].guard, name)?;
        }
        rule.equate()?;
        premises.iter().try_for_each(|premise| rule.premise(premise))?;
        let outputs = conclusion
            .outputs
            .iter()
            .map(|slot| rule.template(&built(slot)))
            .collect::<Option<_>>()?;
        let (scope, premises) = (Tree::list(rule.patterns), rule.premises);
        Some(Inference { judgment, inputs, premises, outputs, scope, written, is_derived })
    }

    /// The name of the metavariable that an atom of a pattern is, without its kind.
    fn metavariable(&self, atom: &Sexp) -> Option<Rc<str>> {
        let text = atom
            .atom()
            .filter(|text| constant::is_name(atom) && text.contains(char::is_alphabetic))?;
        let name = text.split(':').next().filter(|name| !["", "_"].contains(name))?;
        (!text.starts_with('#') && !self.language.names.contains_key(text)).then(|| name.into())
    }
}

impl Rule<'_, '_> {
    fn premise(&mut self, parsed: &Parsed) -> Option<()> {
        let sexps =
            parsed.outputs.iter().map(|slot| self.plain(slot)).collect::<Option<Vec<_>>>()?;
        let mut cells: Vec<_> = parsed.inputs.iter().map(built).collect();
        cells.extend(sexps.iter().map(|sexp| self.shape(sexp, true)));
        let row = group([group(cells)].into_iter().chain(parsed.dots.cloned()).collect());
        let row = self.template(&row)?.children().next()?.clone();
        let (relation, inputs, all) =
            (parsed.relation, parsed.inputs.len(), Statement(parsed.all.to_vec()));
        let mut premise =
            Premise { relation, row, inputs, outputs: Vec::new(), text: all.to_string() };
        for (index, sexp) in sexps.into_iter().enumerate() {
            let shape = premise.cells()[inputs + index].clone();
            premise.outputs.push(Match {
                guard: self.pattern(
                    sexp,
                    parsed.dots,
                    true,
                    self.part_name(relation, index).as_ref(),
                )?,
                shape,
                text: text(sexp),
            });
        }
        self.premises.push(premise);
        self.equate()
    }

    /// Adds a premise for each metavariable that came again.
    fn equate(&mut self) -> Option<()> {
        for (first, again) in std::mem::take(&mut self.again) {
            let scope = Tree::list(self.patterns.clone());
            let metas = scope.metas().filter(|meta| first.is(&meta.name) || again.is(&meta.name));
            let depth = metas.map(|meta| ellipses_over(&scope, &meta.id).len()).max()?;
            let mut pairs = |left: &Sexp| {
                let dots = (0..depth).map(|_| atom("...", self.lower.errors.site()));
                group([group(vec![left.clone(), again.clone()])].into_iter().chain(dots).collect())
            };
            let (found, shape) = (pairs(&again), pairs(&first));
            self.equation(found, shape, &atom("_", first.site), text(&first))?;
        }
        Some(())
    }

    /// Makes a premise of each test that a part of the subject is a type, so that a failure names that part.
    fn test_types(&mut self, subject: &mut Guard, name: &str) -> Option<()> {
        let (defined, scope) = (&self.lower.language.defined, subject.pattern.clone());
        let Some(types) = defined.class(name) else { return Some(()) };
        let class = defined.classes[types].name.clone();
        let is_test = |it: &mut Condition| matches!(it, Condition::Class(meta, class) if *class == types && &*meta.name != "_" && ellipses_over(&scope, &meta.id).is_empty());
        for test in Vec::from_iter(subject.conditions.extract_if(.., is_test)) {
            let Condition::Class(meta, _) = test else { continue };
            let (found, pattern) =
                (atom(&meta.name, meta.site), atom(&format!("_:{class}"), meta.site));
            self.equation(
                found,
                atom("?", meta.site),
                &pattern,
                format!("a term of the class {class}"),
            )?;
        }
        Some(())
    }

    fn equation(&mut self, found: Sexp, shape: Sexp, pattern: &Sexp, text: String) -> Option<()> {
        let row = self.template(&group(vec![group(vec![found]), shape]))?;
        let (shape, guard) =
            (row.children().nth(1)?.clone(), self.pattern(pattern, None, true, None)?);
        let outputs = vec![Match { guard, shape, text: text.clone() }];
        self.premises.push(Premise { relation: Relation::Equation, row, inputs: 1, outputs, text });
        Some(())
    }

    fn plain<'s>(&mut self, slot: &Slot<'s>) -> Option<&'s Sexp> {
        match slot.term.get(1).or(slot.entries.first()) {
            None => slot.term.first(),
            Some(extra) => self.lower.fail(
                extra.site,
                "this is matched, so it must be a pattern",
                "name it, and build the new term where one is passed on",
            ),
        }
    }

    fn is_known(&self, name: &str) -> bool {
        self.patterns.iter().flat_map(Tree::metas).any(|meta| *meta.name == *name)
    }

    /// Whether a group has an ellipsis over something new, so that no template has its shape.
    fn is_shapeless(&self, sexp: &Sexp, uses_known: bool) -> bool {
        let is_new = |atom: &Sexp| {
            atom.is("_")
                || self
                    .lower
                    .metavariable(atom)
                    .is_some_and(|name| !uses_known || !self.is_known(&name))
        };
        let mut pairs = sexp.group().into_iter().flat_map(|items| items.windows(2));
        pairs.any(|pair| pair[1].is("...") && atoms(&pair[0]).into_iter().any(is_new))
    }

    fn shape(&mut self, sexp: &Sexp, uses_known: bool) -> Sexp {
        match (self.lower.metavariable(sexp), sexp.group()) {
            (Some(name), _) if uses_known && self.is_known(&name) => atom(&name, sexp.site),
            (Some(name), _) => atom(&format!("?{name}"), sexp.site),
            _ if sexp.atom().is_some_and(|text| text.starts_with('_'))
                || self.is_shapeless(sexp, uses_known) =>
            {
                atom(&format!("?{}", self.lower.errors.site().index()), sexp.site)
            }
            (_, Some(items)) => Sexp {
                node: Node::Group(items.iter().map(|item| self.shape(item, uses_known)).collect()),
                site: sexp.site,
            },
            _ => sexp.clone(),
        }
    }

    /// What a judgment calls this output. Any other premise's is taken for a type.
    fn part_name(&self, relation: Relation, output: usize) -> Option<Rc<str>> {
        let judgments = &self.lower.language.judgments;
        let index = match relation {
            Relation::Judgment(index) => index,
            Relation::Equation => return None,
            _ => judgments.typing()?,
        };
        judgments.declared[index].outputs.get(output).cloned()
    }

    /// `is_shaped` tells whether the term has been unified with the pattern's shape. The class of the
    /// judgment's `part` is taken on trust, since testing it at each node would take a walk over each type.
    fn pattern(
        &mut self,
        sexp: &Sexp,
        dots: Option<&Sexp>,
        is_shaped: bool,
        part: Option<&Rc<str>>,
    ) -> Option<Guard> {
        let mut sexp = self.linear(sexp, is_shaped, &mut Vec::new());
        if let Some(dots) = dots {
            sexp = group(vec![sexp, dots.clone()]);
        }
        let reading = Reading { applies: true, ..Reading::of(Place::Value) };
        let mut guard =
            self.lower.matching(&sexp, Id::default().child(self.patterns.len()), reading, &[])?;
        let trusted = part.and_then(|part| self.lower.language.defined.class(part));
        guard
            .conditions
            .retain(|it| !matches!(it, Condition::Class(_, class) if Some(*class) == trusted));
        self.patterns.push(guard.pattern.clone());
        Some(guard)
    }

    /// The pattern with no name twice. `seen` are its names so far, and whether its shape has each.
    fn linear(&mut self, sexp: &Sexp, is_shaped: bool, seen: &mut Vec<(Rc<str>, bool)>) -> Sexp {
        let Some(name) = self.lower.metavariable(sexp) else {
            let Some(items) = sexp.group() else { return sexp.clone() };
            let is_shaped = is_shaped && !self.is_shapeless(sexp, true);
            let items = items.iter().map(|item| self.linear(item, is_shaped, seen)).collect();
            return Sexp { node: Node::Group(items), site: sexp.site };
        };
        let kind = &sexp.atom().unwrap_or_default()[name.len()..];
        let earlier =
            seen.iter().find(|(other, _)| *other == name).map(|(_, is_shaped)| *is_shaped);
        match earlier.or(self.is_known(&name).then_some(true)) {
            None => {
                seen.push((name, is_shaped));
                sexp.clone()
            }
            Some(true) if is_shaped => atom(&format!("_{kind}"), sexp.site),
            Some(_) => {
                let other = format!("again-{}", self.lower.errors.site().index());
                self.again.push((atom(&name, sexp.site), atom(&other, sexp.site)));
                atom(&format!("{other}{kind}"), sexp.site)
            }
        }
    }

    fn template(&mut self, sexp: &Sexp) -> Option<Tree> {
        let (scope, before) = (Tree::list(self.patterns.clone()), self.lower.errors.count());
        let tree = self.lower.template(std::slice::from_ref(sexp), &scope, Place::Reduce)?.tree;
        let tree = self.lower.mark(&tree, false).replace(|tree| match tree {
            Tree::Name(name, _) if name.starts_with('?') => Some(Tree::Symbol(name.clone())),
            Tree::Name(name, site) => match self.lower.language.lookup(name, *site) {
                Some(word) if self.lower.language.sort(&word) == Sort::Primitive => {
                    Some(Tree::Word(word))
                }
                _ => self.unknown(name, *site, &scope),
            },
            Tree::Rust(rust, _, site) if rust.has_effects => self.lower.fail(
                *site,
                "a judgment cannot have effects",
                "pass the store as an input, and give it back as an output",
            ),
            Tree::Rust(rust, _, site) => {
                let early = rust.free.iter().find(|name| {
                    !self.is_known(name) && self.given.iter().any(|it| **it == ***name)
                })?;
                self.unknown(early, *site, &scope)
            }
            _ => None,
        });
        (self.lower.errors.count() == before).then_some(tree)
    }

    fn unknown(&mut self, name: &str, site: Site, scope: &Tree) -> Option<Tree> {
        if self.given.iter().any(|given| **given == *name) {
            let fault = format!("`{name}` is used before it is known");
            return self.lower.fail(
                site,
                fault,
                "premises are asked in order, so put the one that gives it first",
            );
        }
        let known = scope
            .metas()
            .map(|meta| &*meta.name)
            .chain(self.lower.language.names.keys().map(|name| &**name));
        let help = match nearest(name, known) {
            Some(near) => format!(
                "did you mean `{near}`? If it is to be inferred, add the premise `fresh {name}`"
            ),
            None => format!(
                "if it is to be inferred, add the premise `fresh {name}`; if it is a name, declare `keyword {name};`"
            ),
        };
        self.lower.fail(site, format!("no input or premise gives `{name}`"), help)
    }
}

fn atom(text: &str, site: Site) -> Sexp {
    Sexp { node: Node::Atom(text.into()), site }
}

fn group(items: Vec<Sexp>) -> Sexp {
    Sexp { node: Node::Group(items), site: Site::default() }
}

fn built(slot: &Slot) -> Sexp {
    group([slot.term, &slot.entries].concat())
}

fn text(sexp: &Sexp) -> String {
    Statement(vec![sexp.clone()]).to_string()
}

fn atoms(sexp: &Sexp) -> Vec<&Sexp> {
    sexp.group().map_or(vec![sexp], |items| items.iter().flat_map(atoms).collect())
}
