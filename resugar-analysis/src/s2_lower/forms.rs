//! The grammar of a `language!`: its names, its forms and the roles of their parts.

use super::guards::Reading;
use super::{Lower, Place, attribute};
use crate::model::kind::{Kind, is_numbered};
use crate::model::language::{Form, Sort};
use crate::model::tree::{Mark, Meta, Tree, ellipses_over};
use crate::s1_syntax::Sexp;
use crate::symbolic::Edit;

const ROLES: [&str; 5] = ["binds", "assigns", "defines", "splices", "encloses"];

/// `binds binder in body`.
struct Binding<'a> {
    binder: &'a Meta,
    body: &'a Meta,
    /// How many `...` follow the binder. Each binds all that one of its ellipses repeats, the innermost first.
    dots: usize,
}

impl Lower<'_> {
    pub(super) fn declare_form(
        &mut self,
        attributes: &[Sexp],
        shape: &Sexp,
        roles: &[Sexp],
    ) -> Option<()> {
        let is_meta = |text: &str| {
            is_numbered(text, 't') || text == "_" || text.trim_start_matches(':').contains(':')
        };
        let head = shape.head().unwrap_or(shape);
        if shape
            .group()
            .is_some_and(|items| items.first().is_some_and(|head| head.atom().is_none_or(is_meta)))
        {
            return Some(());
        }
        let name = self.name(head, "form")?;
        let tag = match self.language.lookup(name, head.site) {
            None => self.language.declare(name, Sort::Form),
            Some(word) if self.language.sort(&word).is_form() => word.tag,
            Some(word) => {
                self.taken(head.site, name, self.language.sort(&word));
                return None;
            }
        };
        if attribute(attributes, "function").is_some() {
            self.language.words[tag].sort = Sort::Function;
        } else if roles.iter().any(|sexp| sexp.is("defines")) {
            self.language.words[tag].sort = Sort::Definition;
        } else if roles.iter().any(|sexp| sexp.is("splices")) {
            self.language.words[tag].sort = Sort::Sequence;
        }
        Some(())
    }

    pub(super) fn alias(&mut self, keyword: &Sexp, parts: &[Sexp]) -> Option<()> {
        let (new, old) = match parts {
            [new, sign, old] if sign.is("=") => (new, old),
            _ => return self.fail(keyword.site, "misshapen alias", "write `alias lambda = λ;`"),
        };
        let (name, other) = (self.name(new, "form")?, self.name(old, "form")?);
        let Some(word) = self.language.lookup(other, old.site) else {
            return self.undeclared(other, old.site);
        };
        if let Some(taken) = self.language.lookup(name, new.site) {
            self.taken(new.site, name, self.language.sort(&taken));
            return None;
        }
        let index = self.language.declare(name, self.language.sort(&word));
        self.language.words[index].tag = word.tag;
        Some(())
    }

    pub(super) fn form(
        &mut self,
        attributes: &[Sexp],
        shape: &Sexp,
        mut roles: &[Sexp],
    ) -> Option<()> {
        self.allow(attributes, &["shown", "function"]);
        let left = self.pure(shape, &[], Reading::of(Place::Form), "a form")?;
        let shape = left.pattern.clone();
        if let Some(meta) = shape.metas().find(|meta| meta.kind == Kind::VALUE) {
            let fault = format!("`{}` stands for a value, but a form's parts are terms", meta.name);
            return self.fail(
                meta.site,
                fault,
                "write `t` here, and ask for a value in the `reduce` rule",
            );
        }
        let (mut bindings, mut variables, mut items) = (Vec::new(), Vec::new(), Vec::new());
        let encloses = roles.iter().any(|role| role.is("encloses"));
        while let [role, others @ ..] = roles {
            let names;
            (names, roles) = others.split_at(
                others.iter().take_while(|sexp| !ROLES.iter().any(|role| sexp.is(role))).count(),
            );
            match (role.atom(), names) {
                (Some("binds"), _) => bindings.extend(self.bindings(role, names, &shape)?),
                (Some(role @ ("assigns" | "defines")), [_, ..]) => {
                    let mark = if role == "assigns" { Mark::Assign } else { Mark::Define };
                    for name in names {
                        variables.push((self.part_of(name, &shape)?, mark));
                    }
                }
                (Some("splices" | "encloses"), [_, ..]) => {
                    for name in names.iter().filter(|name| !name.is("...")) {
                        items.push((self.part_of(name, &shape)?, Mark::Item));
                    }
                }
                _ => {
                    return self.fail(
                        role.site,
                        "expected `;` or a role",
                        "the roles are `binds x in t`, `assigns x`, `defines x`, `splices t` and `encloses t`",
                    );
                }
            }
        }
        variables.extend(bindings.iter().map(|binding| (binding.binder, Mark::Bind)));
        if let Some(binding) = bindings.iter().find(|binding| {
            variables.iter().any(|(meta, mark)| meta.id == binding.body.id && *mark == Mark::Bind)
        }) {
            let fault =
                format!("`{}` is a binder, so nothing can be bound in it", binding.body.name);
            return self.fail(
                binding.body.site,
                fault,
                "after `in`, name the expressions that see the variable",
            );
        }
        let kinds = Edit::All(
            variables.iter().map(|(meta, _)| Edit::Test(meta.id.clone(), Kind::VAR)).collect(),
        );
        let roles = marks(&shape, &bindings, &[variables, items].concat()).into();
        let roles = if encloses { [Tree::Mark(Mark::Body, roles)].into() } else { roles };
        let shown = attribute(attributes, "shown").is_some();
        let guard = left.beyond_pattern();
        self.language.forms.push(Form { shape: kinds.apply(&shape)?, guard, roles, shown });
        Some(())
    }

    fn bindings<'t>(
        &mut self,
        role: &Sexp,
        names: &[Sexp],
        shape: &'t Tree,
    ) -> Option<Vec<Binding<'t>>> {
        let Some(at) = names
            .iter()
            .position(|sexp| sexp.is("in"))
            .filter(|at| (1..names.len() - 1).contains(at))
        else {
            return self.fail(
                role.site,
                "misshapen `binds`",
                "write `binds x in t`, or `binds x ... in t1 t2`",
            );
        };
        let mut bindings = Vec::new();
        for (index, name) in names[..at].iter().enumerate().filter(|(_, name)| !name.is("...")) {
            let binder = self.part_of(name, shape)?;
            let dots = names[index + 1..].iter().take_while(|next| next.is("...")).count();
            for body in names[at + 1..].iter().filter(|name| !name.is("...")) {
                bindings.push(Binding { binder, body: self.part_of(body, shape)?, dots });
            }
        }
        Some(bindings)
    }

    fn part_of<'t>(&mut self, name: &Sexp, shape: &'t Tree) -> Option<&'t Meta> {
        let Some(meta) = shape.metas().find(|meta| name.is(&meta.name)) else {
            let names: Vec<_> = shape.metas().map(|meta| format!("`{}`", meta.name)).collect();
            let fault =
                format!("`{}` is no metavariable of this form", name.atom().unwrap_or("(…)"));
            return self.fail(name.site, fault, format!("the form has {}", names.join(", ")));
        };
        if meta.kind.contains(Kind::DATA) || meta.kind.implies(Kind::VALUE) {
            return self.fail(
                name.site,
                format!("`{}` is neither a variable nor an expression", meta.name),
                "remove its kind",
            );
        }
        Some(meta)
    }
}

fn marks(shape: &Tree, bindings: &[Binding], variables: &[(&Meta, Mark)]) -> Vec<Tree> {
    let mut marks: Vec<Tree> = Vec::new();
    for meta in shape.metas().filter(|meta| !meta.kind.implies(Kind::VALUE)) {
        let around = ellipses_over(shape, &meta.id);
        let mark = match variables.iter().find(|(variable, _)| variable.id == meta.id) {
            Some((_, Mark::Bind)) => continue,
            // What the form assigns is the variable that it binds.
            Some((_, mark)) if bindings.iter().any(|binding| binding.binder.id == meta.id) => {
                let both = [Mark::Bind, *mark].map(|mark| mark.on(Tree::Meta(meta.clone())));
                marks.push(Tree::Mark(Mark::Scope, both.into()).under(&around));
                continue;
            }
            Some((_, mark)) => *mark,
            None if meta.kind.contains(Kind::DATA) => Mark::Data,
            None => Mark::Expr,
        };
        let own = bindings.iter().filter(|binding| binding.body.id == meta.id);
        let shared = |binding: &Binding| {
            let id = &binding.binder.id;
            let common = around.iter().filter(|repeat| id.is_within(&repeat.drivers[0])).count();
            common.min(ellipses_over(shape, id).len().saturating_sub(binding.dots))
        };
        let (outer, inner) = around.split_at(own.clone().map(shared).max().unwrap_or(0));
        let binders = own.map(|binding| {
            let ellipses = ellipses_over(shape, &binding.binder.id);
            Mark::Bind.on(Tree::Meta(binding.binder.clone())).under(&ellipses[shared(binding)..])
        });
        let mut items: Vec<_> = binders.collect();
        items.push(mark.on(Tree::Meta(meta.clone())).under(inner));
        marks.push(if items.len() == 1 {
            items.remove(0)
        } else {
            Tree::Mark(Mark::Scope, items.into()).under(outer)
        });
    }
    marks
}
