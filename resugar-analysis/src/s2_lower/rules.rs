//! A core's values, contexts, reductions and clauses of metafunctions.

use super::guards::Reading;
use super::{Lower, Place, attribute};
use crate::model::definitions::{Condition, Guard};
use crate::model::errors::Site;
use crate::model::kind::{Classes, Kind, is_numbered};
use crate::model::language::{Action, BlackBox, Rule, Value};
use crate::model::spelling::nearest;
use crate::model::tree::{Const, Tree, ellipses_over};
use crate::s1_syntax::{Node, Sexp};

impl Lower<'_> {
    pub(super) fn undeclared<T>(&mut self, name: &str, site: Site) -> Option<T> {
        let help = match nearest(name, self.language.names.keys().map(|name| &**name)) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("declare it with `form ({name} …);`"),
        };
        self.fail(site, format!("`{name}` is not a declared form"), help)
    }

    /// The left of a rule, whose head is a declared name or plainly a metavariable.
    fn left_of_rule<'s>(
        &mut self,
        parts: &'s [Sexp],
        reading: Reading,
    ) -> Option<(Guard, &'s [Sexp])> {
        let (sexp, others) = self.first_term(parts);
        self.has_known_head(&sexp)?;
        self.guarded(&sexp, others, reading)
    }

    fn has_known_head(&mut self, sexp: &Sexp) -> Option<()> {
        if let Some(head) = sexp.head()
            && let Some(name) =
                head.atom().filter(|name| !name.contains(':') && super::constant::is_name(head))
            && !(is_numbered(name, 't')
                || is_numbered(name, 'v')
                || ["_", "C", "..."].contains(&name))
            && !(self.language.defined.class(name).is_some() || self.is_context(head))
            && self.language.lookup(name, head.site).is_none()
        {
            return self.undeclared(name, head.site);
        }
        Some(())
    }

    pub(super) fn value(&mut self, sexp: &Sexp, others: &[Sexp]) -> Option<()> {
        self.has_known_head(sexp)?;
        let left = self.pure(sexp, others, Reading::of(Place::Value), "a `value` rule")?;
        if let (Tree::Meta(_), [Condition::Class(_, class)]) = (&left.pattern, &left.conditions[..])
        {
            let class = &mut self.language.defined.classes[*class];
            class.kind = Kind::VALUE;
            return class
                .alternatives
                .clone()
                .into_iter()
                .try_for_each(|(_, left)| self.add_value(sexp, left));
        }
        self.add_value(sexp, left)
    }

    fn add_value(&mut self, sexp: &Sexp, left: Guard) -> Option<()> {
        let (pattern, guard) = (left.widened(), left.beyond_pattern());
        match &pattern {
            Tree::Meta(meta)
                if meta.kind.classes().intersects(Classes::GROUPS | Classes::WORDS) =>
            {
                return self.fail(
                    sexp.site,
                    "this does not say which terms are values",
                    "give a kind, as in `value n:int;`",
                );
            }
            Tree::Word(_) if guard.is_some() => {
                return self.fail(
                    sexp.site,
                    "a bare name is a value always or never",
                    "remove the guard",
                );
            }
            Tree::Word(word) if word.tag < self.language.first_word => {
                let fault = format!("the inherited `{}` cannot become a value", word.text);
                return self.fail(sexp.site, fault, "reduce it to a new form that is one");
            }
            Tree::Word(word) => self.language.words[word.tag].value = true,
            _ => {}
        }
        self.language.values.push(Value { pattern, guard });
        Some(())
    }

    pub(super) fn context(&mut self, attributes: &[Sexp], parts: &[Sexp]) -> Option<()> {
        self.allow(attributes, &["choice"]);
        let sexp = parts.first()?;
        let is_choice = attribute(attributes, "choice").is_some();
        let (left, others) =
            self.left_of_rule(parts, Reading { is_choice, ..Reading::of(Place::Context) })?;
        self.end(others)?;
        let pattern = left.scope();
        let holes: Vec<_> = pattern.metas().filter(|meta| meta.kind == Kind::PENDING).collect();
        let is_tail = |id| pattern.tails().any(|tail| tail.id.is_within(id));
        let is_whole =
            left.pattern.meta().is_some() && pattern.children().all(|it| it.meta().is_some());
        let hole = match holes[..] {
            [] => {
                return self.fail(
                    sexp.site,
                    "this context has no hole",
                    "write `C` where the next step is",
                );
            }
            [hole] if is_tail(&hole.id) || is_whole => {
                return self.fail(
                    hole.site,
                    "a hole must be an item of a group",
                    "write a context such as `(if C t2 t3)`",
                );
            }
            [hole] => hole.id.clone(),
            [_, second, ..] => {
                return self.fail(
                    second.site,
                    "this context has a second hole",
                    "write one context for each hole, in the order of evaluation",
                );
            }
        };
        let rule = self.language.new_rule(left, Action::Context(hole), is_choice);
        self.language.rules.push(rule);
        Some(())
    }

    /// What follows the `=>` of a reduction or of a function's clause.
    fn action(
        &mut self,
        site: Site,
        others: &[Sexp],
        scope: &Tree,
        is_loose: bool,
    ) -> Option<Action> {
        Some(match self.after_arrow(site, others)? {
            [stuck, Sexp { node: Node::String(text), site }, others @ ..] if stuck.is("stuck") => {
                self.end(others)?;
                Action::Stuck(self.message(text, *site, scope)?)
            }
            template if is_loose => Action::Reduce(self.loose_template(template, scope)?),
            template => Action::Reduce(self.core_template(template, scope)?),
        })
    }

    pub(super) fn function(&mut self, sexp: &Sexp, others: &[Sexp]) -> Option<()> {
        let mut items = sexp.group()?.to_vec();
        let index = self.language.defined.function(items[0].atom()?)?;
        items[0].node = Node::Atom("_".into());
        let call = Sexp { node: Node::Group(items), site: sexp.site };
        let (left, others) =
            self.guarded(&call, others, Reading { applies: true, ..Reading::of(Place::Reduce) })?;
        let action = self.action(sexp.site, others, &left.scope(), true)?;
        let clause = self.language.new_rule(left, action, false);
        self.language.defined.functions[index].clauses.push(clause);
        Some(())
    }

    pub(super) fn reduce(&mut self, attributes: &[Sexp], parts: &[Sexp]) -> Option<()> {
        self.allow(attributes, &["name", "quiet", "choice"]);
        if let Some(head) = applied_hole(&parts[0]) {
            let help = "the machine finds the redex; to take its context, declare `context E;` and write `E[…]`";
            return self.fail(head.site, "a `reduce` rule cannot match a context", help);
        }
        let (site, (left, others)) =
            (parts[0].site, self.left_of_rule(parts, Reading::of(Place::Reduce))?);
        // A rule for a whole program is named after what is in its hole.
        let pattern = match (&left.pattern, left.conditions.first()) {
            (Tree::Meta(_), Some(Condition::Plug { filler, .. })) => &filler.pattern,
            (pattern, _)
                if pattern.meta().is_some_and(|meta| meta.kind != Kind::VAR)
                    || matches!(pattern, Tree::Const(_)) =>
            {
                return self.fail(
                    site,
                    "this rule is for no form",
                    "a redex is a form, an application or `x:var`",
                );
            }
            (pattern, _) => pattern,
        };
        let action = self.action(site, others, &left.scope(), false)?;
        let name = match attribute(attributes, "name") {
            Some([sign, Sexp { node: Node::String(name), .. }]) if sign.is("=") => name.clone(),
            Some(_) => {
                return self.fail(
                    attributes[0].site,
                    "misshapen name",
                    "write `#[name = \"beta\"]`",
                );
            }
            None if let Some(head) = pattern.head() => head.text.clone(),
            None => if pattern.meta().is_some() { "variable" } else { "apply" }.into(),
        };
        let quiet = attribute(attributes, "quiet").is_some();
        let rule = self.language.new_rule(left, action, attribute(attributes, "choice").is_some());
        self.language.rules.push(Rule { name, quiet, ..rule });
        Some(())
    }

    fn message(&mut self, mut text: &str, site: Site, pattern: &Tree) -> Option<Vec<Tree>> {
        let mut parts = Vec::new();
        let literal = |text: &str| Tree::Const(Const::String(text.replace("}}", "}").into()));
        while let Some((before, after)) = text.split_once('{') {
            parts.push(literal(before));
            if let Some(after) = after.strip_prefix('{') {
                parts.push(literal("{"));
                text = after;
                continue;
            }
            let name;
            (name, text) = after.split_once('}').unwrap_or((after, ""));
            let Some(meta) = pattern.metas().find(|meta| *meta.name == *name) else {
                return self.fail(
                    site,
                    format!("`{name}` is no metavariable of this rule"),
                    "write `{{` for a brace",
                );
            };
            parts.push(Tree::Meta(meta.clone()).under(&ellipses_over(pattern, &meta.id)));
        }
        parts.push(literal(text));
        Some(parts)
    }

    pub(super) fn black_box(&mut self, stepper: &Sexp, others: &[Sexp]) -> Option<()> {
        let help =
            "write one `stepper { FUNCTION } probe TERM;`, in place of all contexts and reductions";
        match (&stepper.node, others) {
            (Node::Rust(rust), [word, probe @ ..])
                if word.is("probe") && !probe.is_empty() && self.language.black_box.is_none() =>
            {
                let probe = self.template(probe, &Tree::list(Vec::new()), Place::Clause)?;
                let stepper = Tree::Rust(rust.clone(), [].into(), stepper.site);
                self.language.black_box = Some(BlackBox { stepper, probe });
                Some(())
            }
            _ => self.fail(stepper.site, "misshapen or repeated `stepper`", help),
        }
    }
}

/// The `C` of `(C t)`, as if a context were applied to a term.
fn applied_hole(pattern: &Sexp) -> Option<&Sexp> {
    let items = pattern.group()?;
    items.first().filter(|head| head.is("C")).or_else(|| items.iter().find_map(applied_hole))
}
