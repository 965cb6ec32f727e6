//! Settles what the names in a template mean, and reports those that mean nothing.
//!
//! All that a template binds under one name is one variable, as in `syntax-rules`. For a name in a call,
//! the meaning is a claim: a use for which it is false expands when it is read.

use super::alternatives;
use super::findings::{Findings, Meaning};
use crate::model::errors::{Errors, Site};
use crate::model::language::{Clause, Language, Sort, Template};
use crate::model::notation::written;
use crate::model::sorted::SortedMap;
use crate::model::spelling::nearest;
use crate::model::tree::{Local, Mark, Tree, Word};
use std::rc::Rc;

impl Language {
    /// A template of the core with variables, symbols and primitives in place of its names.
    pub fn resolve(
        &self,
        template: &Template,
        pattern: &Tree,
        errors: &mut Errors,
    ) -> (Template, Findings) {
        let findings = self.follow(&template.tree, template.site);
        let resolver =
            Resolver { language: self, findings: &findings, template, pattern, is_eager: false };
        (resolver.template(&mut SortedMap::new(), errors), findings)
    }
}

/// The same for a clause. `meanings` gets what each site has become.
pub(super) fn of_clause(
    language: &Language,
    clause: &Clause,
    findings: &Findings,
    meanings: &mut SortedMap<Site, Tree>,
    errors: &mut Errors,
) -> Template {
    Resolver::of(language, clause, findings).template(meanings, errors)
}

/// Whether each shape that a call may have matches this group, which an ellipsis repeats, with a group of its own.
fn takes_apart(language: &Language, call: &Tree, group: &Tree) -> bool {
    fn opens(shape: &Tree, term: &Tree, group: &Tree) -> bool {
        let holds = |tree: &Tree| tree.nodes().any(|part| std::ptr::eq(part, group));
        let fixed = |tree: &Tree| tree.children().take_while(|it| it.repeat().is_none()).count();
        match (shape, term) {
            (Tree::Meta(_), _) => false,
            (Tree::Repeat(_), _) => shape.children().all(|item| opens(item, term, group)),
            (_, Tree::Repeat(_)) => {
                term.children().filter(|it| holds(it)).all(|it| opens(shape, it, group))
            }
            (Tree::Group(pattern), Tree::Group(_)) => {
                let Some((index, part)) = term.children().enumerate().find(|it| holds(it.1)) else {
                    return true;
                };
                // Up to the first ellipsis or dot on either side, the places agree.
                let agreed = fixed(shape).min(fixed(term)).min(pattern.items.len());
                let (first, count) = if index < agreed { (index, 1) } else { (agreed, usize::MAX) };
                shape.children().skip(first).take(count).all(|it| opens(it, part, group))
            }
            _ => true,
        }
    }
    let mut repeats = call.nodes().filter(|tree| tree.repeat().is_some());
    repeats.any(|repeat| repeat.nodes().any(|part| std::ptr::eq(part, group))) && {
        let shapes = alternatives(language, call);
        !shapes.is_empty() && shapes.iter().all(|it| opens(it.shape, call, group))
    }
}

/// What looks like a fault in a clause, but is none if an argument names a sugar, or if a keyword is meant as a variable.
pub(super) fn only_expansion_tells(
    language: &Language,
    clause: &Clause,
    findings: &Findings,
) -> Option<(Site, String)> {
    let resolver = Resolver::of(language, clause, findings);
    let misfits = findings.outline.misfits.iter().map(|(site, misfit)| (*site, misfit));
    // The name of a form that the pattern has too was most likely meant as a metavariable.
    let is_in_pattern = |misfit: &Tree| {
        misfit.group().is_none()
            && clause.pattern.nodes().skip(2).any(|it| {
                it.same(misfit)
                    && it.head().is_some_and(|word| language.sort(word) != Sort::Keyword)
            })
    };
    let misfit = misfits
        .filter(|(_, misfit)| !is_in_pattern(misfit))
        .find(|(site, misfit)| resolver.may_be_syntax(*site) || resolver.binds_a_word(misfit));
    let mut names =
        clause.template.tree.nodes().filter(
            |tree| matches!(tree, Tree::Name(name, site) if resolver.is_unbound(name, *site)),
        );
    let (site, term) = misfit.or_else(|| {
        names.find(|name| resolver.may_be_temporary(name)).map(|name| (name.site(), name))
    })?;
    Some((site, format!("only an expansion tells what `{term}` means")))
}

struct Resolver<'a> {
    language: &'a Language,
    findings: &'a Findings,
    template: &'a Template,
    pattern: &'a Tree,
    is_eager: bool,
}

impl<'a> Resolver<'a> {
    fn of(language: &'a Language, clause: &'a Clause, findings: &'a Findings) -> Self {
        Resolver {
            language,
            findings,
            template: &clause.template,
            pattern: &clause.pattern,
            is_eager: clause.eager.is_some(),
        }
    }

    fn template(&self, meanings: &mut SortedMap<Site, Tree>, errors: &mut Errors) -> Template {
        let (language, findings) = (self.language, self.findings);
        for (site, misfit) in &findings.outline.misfits {
            let has_a_use = findings.outline.expressions.contains_key(site)
                && misfit.site() == *site
                || findings.data.contains(site);
            if !has_a_use
                && !(self.is_eager && (self.may_be_syntax(*site) || self.binds_a_word(misfit)))
            {
                self.misfit(*site, misfit, errors);
            }
        }
        // A group that is surely an expression keeps its head. A use that quotes it too expands when it is read.
        let is_sure = |tree: &&Tree| findings.outline.expressions.get(&tree.site()) == Some(&true);
        let heads = Vec::from_iter(
            self.template.tree.nodes().filter(is_sure).filter_map(Tree::head).map(|word| word.site),
        );
        let tree = self.template.tree.replace(|tree| {
            let meaning = match tree {
                Tree::Name(name, site) => self.name(name, *site, errors),
                Tree::Word(word)
                    if findings.data.contains(&word.site)
                        && !self.is_eager
                        && !findings.outline.expressions.contains_key(&word.site)
                        && !heads.contains(&word.site) =>
                {
                    Tree::Symbol(word.text.clone())
                }
                _ => return None,
            };
            Some(meanings.entry(tree.site()).or_insert(meaning).clone())
        });
        let calls = Vec::from_iter(tree.nodes().filter(is_sure));
        let is_syntax = |group: &Tree| calls.iter().any(|call| takes_apart(language, call, group));
        // A group in a call may be an expression although none of the call's cases has shown it.
        let could_be = |tree: &&Tree| match tree.head() {
            Some(word) => language.sort(word) != Sort::Keyword,
            None => {
                tree.group().is_some()
                    && findings.in_calls.contains(&tree.site())
                    && language.may_be_value(tree)
                    && !is_syntax(tree)
            }
        };
        let expressions = tree
            .nodes()
            .filter(could_be)
            .map(Tree::site)
            .chain(findings.outline.expressions.keys().copied())
            .collect();
        Template { tree, expressions, ..self.template.clone() }
    }

    fn meanings(&self, site: Site) -> impl Iterator<Item = Meaning> {
        self.findings.names.get(&site).into_iter().flatten().map(|(meaning, _)| *meaning)
    }

    fn is_unbound(&self, name: &Rc<str>, site: Site) -> bool {
        let is_known = self.language.names.contains_key(name) || self.language.free.contains(name);
        let mut meanings = self.meanings(site).filter(|meaning| *meaning != Meaning::Dropped);
        // A private definition binds its name in the whole template.
        let is_defined = |other: &Tree| matches!(other, Tree::Name(it, site) if it == name && self.meanings(*site).any(|it| it == Meaning::Free(Mark::Define)));
        !is_known
            && self.findings.is_free(site)
            && meanings.all(|it| matches!(it, Meaning::Free(_)))
            && !self.template.tree.nodes().any(is_defined)
    }

    fn name(&self, name: &Rc<str>, site: Site, errors: &mut Errors) -> Tree {
        let (language, findings) = (self.language, self.findings);
        let (word, has) =
            (language.lookup(name, site), |meaning| self.meanings(site).any(|it| it == meaning));
        if self.is_unbound(name, site)
            && !(self.is_eager
                && (self.may_be_temporary(&Tree::Name(name.clone(), site))
                    || !findings.passed.is_empty()))
        {
            self.unbound(name, site, errors);
        } else if has(Meaning::Free(Mark::Define)) && !self.is_eager {
            errors.add(
                site,
                format!("no program could refer to a `{name}` that a template defines"),
                "take the name as an argument",
            );
        } else if has(Meaning::Free(Mark::Assign))
            && !has(Meaning::Bound)
            && !self.is_eager
            && word.is_some()
        {
            errors.add(
                site,
                format!("the primitive `{name}` cannot be assigned"),
                "take the variable as an argument",
            );
        }
        let is_bound = has(Meaning::Bound)
            || !findings.is_free(site)
                && !has(Meaning::Data)
                && findings.binders.contains_key(name);
        let same = |tree: &&Tree| matches!(tree, Tree::Name(other, _) if other == name);
        let local = |binder, assigned, rebound| {
            Tree::Local(Local { binder, name: name.clone(), assigned, rebound })
        };
        match word {
            // What an eager template binds is found when it is expanded.
            _ if self.is_eager => word.map_or_else(|| Tree::Symbol(name.clone()), Tree::Word),
            _ if is_bound => local(
                findings.binders[name],
                findings.assigned.contains(name),
                findings.rebound.contains(name),
            ),
            _ if has(Meaning::Data) && !findings.is_free(site) => Tree::Symbol(name.clone()),
            _ if language.free.contains(name) => local(Site::default(), true, false),
            Some(word) => Tree::Word(word),
            // No case has shown what a call does with it. Most likely it binds it.
            None => {
                local(self.template.tree.nodes().find(same).map_or(site, Tree::site), false, true)
            }
        }
    }

    /// Whether the site is among the arguments of something that may turn out to be a sugar.
    fn may_be_syntax(&self, site: Site) -> bool {
        let is_applied = |part: &Tree| {
            part.meta().is_some_and(|meta| {
                self.findings
                    .uses
                    .iter()
                    .any(|it| it.role == Mark::Applied && it.meta.site == meta.site)
            })
        };
        let is_core =
            |group: &Tree| alternatives(self.language, group).iter().all(|it| it.clause.is_none());
        let passes = |group: &Tree| {
            group.children().take(1).any(is_applied)
                || !is_core(group)
                    && group
                        .children()
                        .any(|it| is_applied(it) || it.children().take(1).any(is_applied))
        };
        let mut groups =
            self.template.tree.nodes().filter(|tree| tree.group().is_some() && passes(tree));
        !self.findings.passed.is_empty()
            || groups.any(|group| group.nodes().skip(1).any(|part| part.site() == site))
    }

    /// Whether an unknown name may be bound by such a sugar, and is no likely slip.
    fn may_be_temporary(&self, name: &Tree) -> bool {
        let text = name.to_string();
        text != "_"
            && self.may_be_syntax(name.site())
            && (text.len() < 4 || self.near(&text).is_none())
    }

    /// Whether a term would fit if a keyword or a library's sugar in it were a variable, as it may be.
    fn binds_a_word(&self, term: &Tree) -> bool {
        let may_bind = |word: &Word| {
            self.language.sort(word) == Sort::Keyword || self.language.gives_way(word)
        };
        matches!(self.false_variable(term), Some(Tree::Word(word)) if may_bind(word))
    }

    fn unbound(&self, name: &str, site: Site, errors: &mut Errors) {
        let help = match (name, self.near(name)) {
            ("_", _) => {
                let fault = "`_` binds nothing, so a template cannot use it";
                return errors.add(site, fault, "give the argument a name");
            }
            _ if self.findings.binders.contains_key(name) => {
                format!("the template binds `{name}`, but not around this place")
            }
            ("true", _) => "did you mean `#t`?".into(),
            ("false", _) => "did you mean `#f`?".into(),
            (_, Some(near)) => format!("did you mean `{near}`?"),
            _ if self.is_in_misspelt_form(site) => return,
            _ => "a template holds metavariables, forms, sugars, primitives and variables that it binds".into(),
        };
        errors.add(site, format!("`{name}` is not bound here"), help);
    }

    fn near(&self, name: &str) -> Option<&str> {
        let bound = self.template.tree.nodes().filter_map(|tree| match tree {
            Tree::Name(name, _) if self.findings.binders.contains_key(name) => Some(&**name),
            _ => None,
        });
        let known = self.pattern.metas().map(|meta| &*meta.name).chain(bound);
        nearest(name, known.chain(self.language.names.keys().map(|name| &**name)))
    }

    /// The form that was meant might have bound the name, as in `(lamda (x) x)`.
    fn is_in_misspelt_form(&self, site: Site) -> bool {
        self.template.tree.nodes().filter_map(Tree::group).any(|group| match &group.items[..] {
            [Tree::Name(head, at), others @ ..] => {
                self.findings.is_free(*at)
                    && !self.language.names.contains_key(head)
                    && self.near(head).is_some()
                    && others.iter().flat_map(Tree::nodes).any(|part| part.site() == site)
            }
            _ => false,
        })
    }

    fn misfit(&self, site: Site, misfit: &Tree, errors: &mut Errors) {
        let language = self.language;
        let as_written =
            self.template.tree.nodes().find(|tree| tree.site() == site && misfit.site() == site);
        let term = as_written.unwrap_or(misfit);
        let (fault, help) = match (term.head(), term.children().next()) {
            (_, Some(Tree::Name(name, site)))
                if language.lookup(name, *site).is_none()
                    && term.group().is_some_and(|group| group.tail.is_none()) =>
            {
                return self.unbound(name, *site, errors);
            }
            (Some(word), _) if language.sort(word) == Sort::Keyword => (
                format!("the keyword `{}` is not an expression", word.text),
                "only a sugar or form that expects it can take it",
            ),
            (Some(word), _) => return self.misshapen(site, term, word, errors),
            _ if term.group().is_some() => (
                format!("`{term}` is not an expression of this language"),
                "start the group with a form or sugar",
            ),
            _ => (
                format!("`{term}` is not a value of this language"),
                "the core needs a `value` rule for it",
            ),
        };
        errors.add(site, fault, help);
    }

    /// A use of the form or sugar `word` that fits none of its shapes.
    fn misshapen(&self, site: Site, term: &Tree, word: &Word, errors: &mut Errors) {
        let language = self.language;
        let (name, noun) = (&word.text, language.sort(word).noun());
        if let Some(literal) = self.pattern.nodes().skip(2).find(|part| part.same(term))
            && term.group().is_none()
        {
            let fault = format!("`{name}` names a {noun}, so it cannot be a metavariable");
            return errors.add(
                literal.site(),
                fault,
                "choose another name, such as `more` or `t2`",
            );
        }
        let clauses = language.words[word.tag].clauses.iter();
        let clauses = clauses.map(|&index| &language.clauses[index].pattern);
        let shapes = language.forms.iter().map(|form| &form.shape).chain(clauses);
        let shapes = shapes.filter(|shape| shape.has_head(word.tag));
        let shapes: Vec<_> = shapes.map(|shape| format!("`{}`", written(shape))).collect();
        let (help, misfit) = (
            format!("write {}", shapes.join(" or ")),
            format!("`{term}` fits no shape of the {noun} `{name}`"),
        );
        match self.false_variable(term) {
            Some(Tree::Word(bound)) => {
                let (text, noun) = (&bound.text, language.sort(bound).noun());
                let fault =
                    format!("`{name}` cannot bind `{text}`: the name of a {noun} is reserved");
                errors.add(site, fault, "choose another name for the variable");
            }
            Some(part) => errors.add(site, format!("{misfit}: `{part:#}` is not a variable"), help),
            None if term.group().is_none() => {
                errors.add(
                    site,
                    format!("the {noun} `{name}` is not an expression by itself"),
                    help,
                );
            }
            None => errors.add(site, misfit, help),
        }
    }

    /// An atom in whose place a variable would make the term fit.
    fn false_variable<'t>(&self, term: &'t Tree) -> Option<&'t Tree> {
        let variable = Tree::Symbol("x".into());
        let is_atom = |part: &&Tree| matches!(part, Tree::Word(_) | Tree::Const(_) | Tree::Meta(_));
        term.nodes().skip(2).filter(is_atom).take(100).find(|part| {
            let mended = term.replace(|tree| std::ptr::eq(tree, *part).then(|| variable.clone()));
            !alternatives(self.language, &mended).is_empty()
        })
    }
}
