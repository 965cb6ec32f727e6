//! Reductions of a sugar that mention no core form: its expansion, followed by the core's steps
//! for as long as those are hidden and depend only on what a pattern can say.

use super::Names;
use crate::model::errors::Site;
use crate::model::flags::Visibility;
use crate::model::kind::Kind;
use crate::model::language::{Action, Clause, Language};
use crate::model::notation::written;
use crate::model::sorted::sort_by_key;
use crate::model::tree::{Mark, Tree};
use crate::s5_derive::Contexts;
use crate::symbolic::{Case, Choice, Edit};
use std::rc::Rc;

/// The most reductions for one clause.
const CASES: usize = 8;

/// The most steps in one reduction, and in all those of a clause.
const STEPS: usize = 12;
const FUEL: usize = 64;

/// Like a match arm, it leaves out the terms of the earlier ones.
pub struct StandAlone {
    pub pattern: String,
    /// `None` if the term is stuck.
    pub result: Option<String>,
    /// The core forms that the result still has.
    pub remaining: Vec<Rc<str>>,
}

pub fn stand_alone(language: &Language, clause: &Clause, contexts: &Contexts) -> Vec<StandAlone> {
    let start = Case::new(&clause.pattern, &clause.template.tree);
    let start = start.after(Edit::All(contexts.otherwise.clone())).unwrap_or(start);
    let written_sites = clause.pattern.nodes().map(Tree::site).collect();
    let template_sites = clause.template.tree.nodes().map(Tree::site).collect();
    let mut walk = Walk { language, written_sites, template_sites, ends: Vec::new(), fuel: FUEL };
    walk.run(start.clone(), 0);
    while walk.ends.len() > 1 && walk.ends.pop_if(|(_, is_stuck)| *is_stuck).is_some() {}
    // Steps that rid no case of the hidden forms only make the rule longer.
    if walk.ends.len() > CASES
        || walk.ends.iter().all(|(case, is_stuck)| *is_stuck || walk.is_hidden(&case.focus))
    {
        walk.ends = vec![(start, false)];
    }
    // A pattern cannot say that a term is no value, so those that ask for one come first.
    sort_by_key(&mut walk.ends, |(case, _)| {
        case.pattern.metas().any(|meta| meta.kind.contains(Kind::PENDING))
    });
    let rule = |(case, is_stuck): &(Case, bool)| {
        let names = Names::of(&case.pattern, None);
        let mut pattern = written(&names.apply(&case.pattern));
        if let Some(Tree::Rust(rust, ..)) = &clause.guard {
            pattern += &format!(" if {}", rust.text);
        }
        let mut remaining = Vec::new();
        for form in walk.forms(&case.focus).into_iter().filter(|_| !is_stuck) {
            let name = form
                .head()
                .filter(|_| !language.may_apply(form))
                .map_or("application".into(), |word| word.text.clone());
            remaining.extend((!remaining.contains(&name)).then_some(name));
        }
        StandAlone {
            pattern,
            result: (!is_stuck).then(|| names.apply(&case.focus).to_string()),
            remaining,
        }
    };
    walk.ends.iter().map(rule).collect()
}

struct Walk<'a> {
    language: &'a Language,
    /// A group with one of these is a part of an argument.
    written_sites: Vec<Site>,
    template_sites: Vec<Site>,
    /// Each with whether it is stuck.
    ends: Vec<(Case, bool)>,
    fuel: usize,
}

impl Walk<'_> {
    /// The core forms that a template or a reduction made.
    fn forms<'t>(&self, term: &'t Tree) -> Vec<&'t Tree> {
        if term.group().is_some() && self.written_sites.contains(&term.site()) {
            return Vec::new();
        }
        let language = self.language;
        let is_form =
            term.group().is_some() && language.form_tag(term).is_some() && !self.is_sugar(term);
        let mut forms = Vec::from_iter(Some(term).filter(|_| is_form));
        forms.extend(term.children().flat_map(|child| self.forms(child)));
        forms
    }

    fn is_sugar(&self, term: &Tree) -> bool {
        let mut clauses = self.language.clauses_for(term).into_iter();
        clauses.any(|index| !self.language.fit(&self.language.clauses[index].shape, term).is_no())
    }

    fn is_hidden(&self, term: &Tree) -> bool {
        self.forms(term)
            .iter()
            .any(|form| self.language.visibility(form, false) == Visibility::Hidden)
    }

    fn run(&mut self, case: Case, steps: usize) {
        let (language, term) = (self.language, &case.focus);
        if steps < STEPS
            && !language.open
            && self.is_hidden(term)
            && language.is_of_kind(term, Kind::PENDING).is_yes()
        {
            self.step(case, &[], steps);
        } else {
            self.ends.push((case, false));
        }
    }

    /// Takes the step of the part at `path`.
    fn step(&mut self, whole: Case, path: &[usize], steps: usize) {
        let language = self.language;
        let part =
            path.iter().try_fold(&whole.focus, |term, &index| term.group()?.items.get(index));
        let Some(part) =
            part.filter(|part| part.group().is_some() && !self.is_sugar(part) && self.fuel > 0)
        else {
            return self.ends.push((whole, false));
        };
        self.fuel -= 1;
        let rules: Vec<_> =
            language.rules.iter().filter(|rule| language.is_for(&rule.pattern, part)).collect();
        let patterns: Vec<_> = rules.iter().map(|rule| &rule.pattern).collect();
        let cases = language.cases(&patterns, Case::new(&whole.pattern, part));
        // Taking a shown form apart would list the core's rules for it again.
        if cases.len() > 1 && language.visibility(part, false) != Visibility::Hidden {
            return self.ends.push((whole, false));
        }
        for (inner, choice) in cases {
            let Some(case) = whole.after(Edit::All(inner.edits)) else {
                return self.ends.push((whole, false));
            };
            let (rule, bindings) = match choice {
                Choice::Pattern(index, bindings)
                    if rules[index].guard.is_none() && !rules[index].facts.is_choice =>
                {
                    (rules[index], bindings)
                }
                Choice::None
                    if language.defined.root.is_empty() && language.defined.outer.is_empty() =>
                {
                    self.ends.push((case, true));
                    continue;
                }
                _ => {
                    self.ends.push((case, false));
                    continue;
                }
            };
            match &rule.action {
                Action::Outer => self.ends.push((case, false)),
                Action::Stuck(_) => self.ends.push((case, true)),
                Action::Context(hole) => {
                    match bindings.get(hole).and_then(|hole| path_to(&inner.focus, hole)) {
                        Some(below) => self.step(case, &[path, &below].concat(), steps),
                        None => self.ends.push((case, false)),
                    }
                }
                Action::Reduce(template) => {
                    let is_plain = |tree: &Tree| {
                        !matches!(tree, Tree::Rust(..) | Tree::Local(_))
                            && !matches!(tree, Tree::Mark(mark, _) if *mark != Mark::Substitute)
                    };
                    let result = Some(&template.tree).filter(|tree| tree.nodes().all(is_plain));
                    let result =
                        result.and_then(|tree| bindings.fill(std::slice::from_ref(tree))?.pop());
                    match result.and_then(|result| self.substituted(&result, &case.pattern)) {
                        Some(result) => self.run(
                            Case { focus: replaced(&case.focus, path, result), ..case },
                            steps + 1,
                        ),
                        None => self.ends.push((case, false)),
                    }
                }
            }
        }
    }

    /// Carries out a substitution that is the whole result, down to the arguments and the sugars.
    fn substituted(&self, result: &Tree, pattern: &Tree) -> Option<Tree> {
        let Tree::Mark(Mark::Substitute, parts) = result else {
            let is_settled =
                |tree: &Tree| !matches!(tree, Tree::Mark(_, parts) if self.is_hidden(&parts[0]));
            return result.nodes().all(is_settled).then(|| result.clone());
        };
        let (mut body, mut later) = (parts[0].clone(), Vec::new());
        let assigns = self
            .language
            .forms
            .iter()
            .flat_map(|form| form.roles.iter().flat_map(Tree::nodes))
            .any(|role| matches!(role, Tree::Mark(Mark::Assign, _)));
        for binding in &parts[1..] {
            match Vec::from_iter(binding.children())[..] {
                [Tree::Local(local), _] if local.assigned || local.rebound => return None,
                [variable @ Tree::Local(_), value] => {
                    body = body.replace(|tree| tree.same(variable).then(|| value.clone()))
                }
                // A variable that the program may assign gets a cell instead.
                _ if assigns => return None,
                _ => later.push(binding.clone()),
            }
        }
        let is_value = |meta: &&crate::model::tree::Meta| {
            pattern.metas().any(|own| own.id == meta.id && own.kind.implies(Kind::VALUE))
        };
        let is_open = |tree: &Tree| {
            tree.metas()
                .any(|meta| !is_value(&meta) && !meta.kind.intersects(Kind::VAR | Kind::DATA))
        };
        let mentions = |tree: &Tree| {
            later.iter().any(|binding| {
                binding
                    .nodes()
                    .find_map(Tree::meta)
                    .is_some_and(|variable| tree.metas().any(|it| it.id == variable.id))
            })
        };
        if mentions(&body) {
            return None;
        }
        Some(body.replace(|tree| {
            let is_made = tree.repeat().is_some() || self.template_sites.contains(&tree.site());
            let is_whole = !is_made
                || tree.meta().is_some()
                || self.is_sugar(tree)
                || matches!(tree, Tree::Mark(..));
            let parts = || [tree].into_iter().chain(&later).cloned().collect();
            is_whole.then(|| {
                if is_open(tree) && !later.is_empty() {
                    Tree::Mark(Mark::Substitute, parts())
                } else {
                    tree.clone()
                }
            })
        }))
    }
}

/// Where a group is, if no ellipsis is around it.
fn path_to(term: &Tree, part: &Tree) -> Option<Vec<usize>> {
    let (Tree::Group(group), Tree::Group(wanted)) = (term, part) else { return None };
    let below = |(index, item)| Some([vec![index], path_to(item, part)?].concat());
    if Rc::ptr_eq(group, wanted) {
        Some(Vec::new())
    } else {
        group.items.iter().enumerate().find_map(below)
    }
}

fn replaced(term: &Tree, path: &[usize], new: Tree) -> Tree {
    let (Some((&index, below)), Some(group)) = (path.split_first(), term.group()) else {
        return new;
    };
    let mut items = group.items.clone();
    items[index] = replaced(&items[index], below, new);
    group.with(items, group.tail.clone())
}
