//! Clauses that match the same terms: the choice among them must be settled by what cannot change.

use crate::errors::{Errors, Site};
use crate::kind::{Classes, Kind};
use crate::language::{Clause, Language, Sort, Value};
use crate::notation::written;
use crate::symbolic::Edit;
use crate::tree::{Id, Mark, Meta, Tree};

impl Language {
    /// Finds the later clauses that take as it is what an earlier one asks a value for.
    pub fn find_rivals(&mut self) {
        for index in self.own_clauses() {
            let clause = &self.clauses[index];
            let later = self.clauses_for(&clause.shape).into_iter().filter(|&later| later > index);
            let rivals = later.filter(|&later| {
                self.unevaluated(clause, &self.clauses[later])
                    .iter()
                    .any(|term| self.classes(term) != Classes::KEYWORD)
            });
            self.clauses[index].rivals = rivals.collect();
        }
    }

    /// What `later` has at the strict positions of `earlier`, where it asks for no value.
    fn unevaluated(&self, earlier: &Clause, later: &Clause) -> Vec<Tree> {
        let mut found = Vec::new();
        if earlier.strict.is_empty() {
            return found;
        }
        for (_, bindings) in self.instances(&earlier.shape, &later.shape).0 {
            let strict = bindings.all().into_iter().filter(|(id, _)| earlier.strict.contains(id));
            let asks = |term: &Tree| term.meta().is_some_and(|meta| later.is_closed(&meta.origin));
            found.extend(strict.map(|(_, term)| term).filter(|term| !asks(term)).cloned());
        }
        found
    }

    pub fn check_overlap(&self, errors: &mut Errors) {
        for index in self.own_clauses() {
            let clause = &self.clauses[index];
            let earlier =
                self.clauses_for(&clause.shape).into_iter().filter(|&other| other < index);
            let (inherited, own): (Vec<_>, Vec<_>) =
                earlier.partition(|&other| other < self.first_clause);
            let own: Vec<_> = own.into_iter().map(|other| &self.clauses[other]).collect();
            if self.is_new(clause, &inherited, errors) && self.is_reachable(clause, &own, errors) {
                own.iter().for_each(|earlier| self.check_choice(earlier, clause, errors));
            }
        }
    }

    fn is_new(&self, clause: &Clause, inherited: &[usize], errors: &mut Errors) -> bool {
        let forms = self.forms.iter().map(|form| &form.shape);
        let forms = forms.filter(|shape| shape.has_head(clause.tag)).map(|shape| (shape, "form"));
        let mut shapes = forms
            .chain(inherited.iter().map(|&other| (&self.clauses[other].shape, "inherited sugar")));
        let Some((shape, noun)) =
            shapes.find(|(shape, _)| !self.instances(shape, &clause.shape).0.is_empty())
        else {
            return true;
        };
        let fault = format!("this redefines the {noun} `{}`", written(shape));
        errors.add(
            clause.pattern.site(),
            fault,
            "choose another name, or a shape that no term shares with it",
        );
        false
    }

    fn is_reachable(&self, clause: &Clause, earlier: &[&Clause], errors: &mut Errors) -> bool {
        let sure = earlier.iter().filter(|earlier| {
            earlier.guard.is_none() && !self.fit(&earlier.pattern, &clause.pattern).is_no()
        });
        let patterns: Vec<_> = sure.map(|earlier| &earlier.pattern).collect();
        let Some(last) = self.last_to_cover(&patterns, &clause.pattern) else { return true };
        let fault = format!(
            "this clause of `{}` is unreachable: an earlier one matches all its terms",
            self.words[clause.tag].text
        );
        errors.add(
            clause.pattern.site(),
            fault,
            "remove it, or put the more specific clause first",
        );
        errors.note(last.site(), "this clause is tried first");
        false
    }

    fn check_choice(&self, earlier: &Clause, later: &Clause, errors: &mut Errors) {
        let is_expression = |meta: &&Meta| {
            later.expressions.contains(&meta.origin) && !later.is_closed(&meta.origin)
        };
        let unevaluated = self.unevaluated(earlier, later);
        let mut fault = unevaluated.iter().filter_map(Tree::meta).find(is_expression).map(|meta| {
            let help = "so that it is evaluated before the choice";
            (meta.clone(), format!("write `v` for `{}`, {help}", meta.name))
        });
        for (case, _) in self.instances(&earlier.shape, &later.shape).0 {
            let mut inspected = Vec::new();
            case.edits.iter().for_each(|edit| self.inspected(edit, &mut inspected));
            let origins = later
                .shape
                .metas()
                .filter(|meta| inspected.iter().any(|id| is_copy(id, meta, &case.edits)));
            let help = "mark the earlier clause with a keyword, or make the argument a value or `:data` in both";
            fault = fault.or(origins
                .into_iter()
                .find(is_expression)
                .map(|meta| (meta.clone(), help.into())));
        }
        if let Some(meta) =
            self.variable_or_value(earlier, later).or(self.variable_or_value(later, earlier))
        {
            let help = "substitution turns a variable into a value; remove `:var`, or write `:symbol` to take the name as data";
            fault = fault.or(Some((meta.clone(), help.into())));
        }
        self.check_false_value(earlier, later, errors);
        self.check_false_value(later, earlier, errors);
        if let Some((meta, help)) = fault {
            let is_earlier = earlier.pattern.nodes().any(|part| part.site() == meta.site);
            let change = format!("`{}` is evaluated or substituted", meta.name);
            let other = if is_earlier { later } else { earlier };
            self.unsettled(meta.site, &change, &help, other, errors);
        }
    }

    /// Reports what could change the choice between `other` and the clause that holds `site`.
    fn unsettled(&self, site: Site, change: &str, help: &str, other: &Clause, errors: &mut Errors) {
        let sugar = &self.words[other.tag].text;
        errors.add(
            site,
            format!("the choice of a clause of `{sugar}` could change when {change}"),
            help,
        );
        errors.note(other.pattern.site(), "this clause looks at the same argument");
    }

    /// A group that is no value pattern is matched as written. It must not catch an argument that
    /// `other` has evaluated: half way, as `(cons v1 v2)` would, or at the end, as `(t1 t2)` would.
    fn check_false_value(&self, clause: &Clause, other: &Clause, errors: &mut Errors) {
        let is_strict = |part: &Tree| part.meta().is_some_and(|it| clause.is_closed(&it.origin));
        let is_data =
            |meta: &Meta| meta.kind.contains(Kind::DATA) || clause.data.contains(&meta.origin);
        for term in self.unevaluated(other, clause).iter().filter(|term| term.group().is_some()) {
            let mut parts = term.nodes().skip(2).filter(|part| part.repeat().is_none()).peekable();
            let could_match = |value: &Value| !self.instances(&value.pattern, term).0.is_empty();
            let help = match term.head() {
                Some(_)
                    if self.form_tag(term).is_some()
                        && parts.peek().is_some()
                        && parts.all(is_strict) =>
                {
                    "it is no value; match the value that it reduces to"
                }
                None if !term.metas().any(is_data) && self.values.iter().any(could_match) => {
                    "a value could match this group too; mark it with a keyword"
                }
                _ => continue,
            };
            let change = format!("`{}` is evaluated", written(term));
            self.unsettled(term.site(), &change, help, other, errors);
        }
    }

    /// A variable of `clause` that it neither binds nor assigns, where `other` takes a value.
    fn variable_or_value<'a>(&self, clause: &'a Clause, other: &Clause) -> Option<&'a Meta> {
        let roles = self.clauses[clause.leader].roles.as_ref()?;
        let is_kept = |meta: &Meta| {
            roles.iter().flat_map(Tree::nodes).any(|role| {
                matches!(role, Tree::Mark(mark, _) if !matches!(mark, Mark::Expr | Mark::Scope))
                    && role.metas().any(|used| used.id == meta.id)
            })
        };
        let mut variables =
            clause.shape.metas().filter(|meta| meta.kind == Kind::VAR && !is_kept(meta));
        variables.find(|meta| {
            self.instances(&other.shape, &clause.shape).0.iter().any(|(_, bindings)| {
                bindings.all().into_iter().any(|(id, term)| {
                    other.strict.contains(id) && term.meta().is_some_and(|it| it.origin == meta.id)
                })
            })
        })
    }

    /// The metavariables of which an edit asks something that a step or a substitution could change.
    fn inspected<'a>(&self, edit: &'a Edit, ids: &mut Vec<&'a Id>) {
        let is_syntax = |tree: &Tree| {
            let has_keyword =
                tree.children().chain([tree]).any(|part| self.classes(part) == Classes::KEYWORD);
            let is_definition = tree.head().is_some_and(|word| self.sort(word) == Sort::Definition);
            has_keyword || is_definition || self.classes(tree) == Classes::NIL
        };
        match edit {
            Edit::Test(id, kind) if *kind != Kind::EXPR => ids.push(id),
            Edit::Refine(id, tree) if !is_syntax(tree) => ids.push(id),
            Edit::All(edits) => edits.iter().for_each(|edit| self.inspected(edit, ids)),
            _ => {}
        }
    }
}

/// Whether `id` is the metavariable, or its copy in an element that the edits took off an ellipsis.
fn is_copy(id: &Id, meta: &Meta, edits: &[Edit]) -> bool {
    let original = edits.iter().rev().fold(id.clone(), |id, edit| match edit {
        Edit::Peel { ellipsis, element, .. } => id.moved(element, ellipsis),
        _ => id,
    });
    original == meta.id
}
