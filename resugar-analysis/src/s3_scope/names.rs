//! Settles what the names in a template mean, and reports those that mean nothing.

use super::Findings;
use crate::model::errors::{Errors, Site};
use crate::model::language::{Language, Sort, Template};
use crate::model::notation::written;
use crate::model::spelling::nearest;
use crate::model::tree::{Local, Mark, Tree, Word};
use std::rc::Rc;

impl Language {
    /// The template with variables, symbols and primitives in place of its names.
    pub fn resolve(
        &self,
        template: &Template,
        pattern: &Tree,
        errors: &mut Errors,
    ) -> (Template, Findings) {
        let findings = self.follow(&template.tree, template.site);
        let resolver = Resolver { language: self, findings: &findings, template, pattern };
        for (site, misfit) in &findings.misfits {
            resolver.misfit(*site, misfit, errors);
        }
        let tree = template.tree.replace(|tree| match tree {
            Tree::Name(name, site) => resolver.name(name, *site, errors),
            Tree::Word(word)
                if findings.data.contains(&word.site)
                    && !findings.expressions.contains(&word.site) =>
            {
                Some(Tree::Symbol(word.text.clone()))
            }
            _ => None,
        });
        // A form or sugar that the examples did not reach is an expression all the same.
        let headed = tree
            .nodes()
            .filter(|tree| tree.head().is_some_and(|word| self.sort(word) != Sort::Keyword));
        let expressions =
            headed.map(Tree::site).chain(findings.expressions.iter().copied()).collect();
        (Template { tree, site: template.site, expressions }, findings)
    }
}

struct Resolver<'a> {
    language: &'a Language,
    findings: &'a Findings,
    template: &'a Template,
    pattern: &'a Tree,
}

impl Resolver<'_> {
    fn name(&self, name: &Rc<str>, site: Site, errors: &mut Errors) -> Option<Tree> {
        let findings = self.findings;
        let local = |binder| {
            let (assigned, rebound) =
                (findings.assigned.contains(&binder), findings.rebound.contains(&binder));
            Some(Tree::Local(Local { binder, name: name.clone(), assigned, rebound }))
        };
        match (
            findings.binders.get(&site),
            findings.free.get(&site),
            self.language.lookup(name, site),
        ) {
            (Some(binder), ..) => return local(*binder),
            (_, None, _) if findings.data.contains(&site) => {
                return Some(Tree::Symbol(name.clone()));
            }
            (_, None, _) if let Some(binder) = self.last_binder(name, site) => {
                return local(binder);
            }
            (_, Some(Mark::Define), _) => {
                let fault = format!("no program could refer to a `{name}` that a template defines");
                errors.add(site, fault, "take the name as an argument");
            }
            (_, Some(Mark::Assign), Some(_)) => {
                errors.add(
                    site,
                    format!("the primitive `{name}` cannot be assigned"),
                    "take the variable as an argument",
                );
            }
            (.., Some(primitive)) => return Some(Tree::Word(primitive)),
            (_, None, _) if self.is_unjudged(site) => {}
            _ => self.unbound(name, site, errors),
        }
        None
    }

    /// For a name that the examples did not reach.
    fn last_binder(&self, name: &str, site: Site) -> Option<Site> {
        let same = self
            .template
            .tree
            .nodes()
            .filter(|tree| matches!(tree, Tree::Name(other, _) if **other == *name));
        let binders = same.filter_map(|tree| self.findings.binders.get(&tree.site())).copied();
        binders.min_by_key(|binder| (*binder > site, std::cmp::Reverse(*binder)))
    }

    /// Whether the site is inside something that is wrong already.
    fn is_unjudged(&self, site: Site) -> bool {
        let is_broken =
            |tree: &Tree| tree.head().is_some_and(|word| self.language.words[word.tag].broken);
        let mut wrong = self
            .template
            .tree
            .nodes()
            .filter(|tree| is_broken(tree) || self.findings.misfits.contains_key(&tree.site()));
        wrong.any(|tree| tree.nodes().any(|part| part.site() == site))
    }

    fn unbound(&self, name: &str, site: Site, errors: &mut Errors) {
        let help = match (name, self.near(name)) {
            ("_", _) => {
                let fault = "`_` binds nothing, so a template cannot use it";
                return errors.add(site, fault, "give the argument a name");
            }
            _ if self.last_binder(name, site).is_some() => {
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
            Tree::Name(name, site) if self.findings.binders.contains_key(site) => Some(&**name),
            _ => None,
        });
        let known = self.pattern.metas().map(|meta| &*meta.name).chain(bound);
        nearest(name, known.chain(self.language.names.keys().map(|name| &**name)))
    }

    /// The form that was meant might have bound the name, as in `(lamda (x) x)`.
    fn is_in_misspelt_form(&self, site: Site) -> bool {
        self.template.tree.nodes().filter_map(Tree::group).any(|group| match &group.items[..] {
            [Tree::Name(head, at), others @ ..] => {
                self.findings.free.contains_key(at)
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
            !self.language.alternatives(&mended).is_empty()
        })
    }
}
