//! The items of `language!`, and among them its values, contexts and reductions.

use super::{Left, Lower, Place, attribute, split_attributes};
use crate::model::errors::Site;
use crate::model::kind::{Classes, Kind, is_numbered};
use crate::model::language::{Action, BlackBox, Rule, Sort, Value};
use crate::model::spelling::nearest;
use crate::model::tree::{Const, Tree, ellipses_over};
use crate::s1_syntax::{Item, Node, Sexp};

const ITEMS: [&str; 9] =
    ["form", "keyword", "primitive", "alias", "value", "context", "reduce", "stepper", "notation"];

/// Every name is declared before any pattern is read, and every value before any rule.
#[derive(Clone, Copy)]
enum Pass {
    Names,
    Aliases,
    Forms,
    Values,
    Rules,
}

impl Lower<'_> {
    /// Fills an empty language. An item that is not `sound` had an error already.
    pub fn core(&mut self, items: &[(Item, bool)]) {
        self.language.declare("else", Sort::Keyword);
        let mut known = Vec::new();
        for (item, sound) in items {
            match split_attributes(item).1 {
                [word, _, ..] if ITEMS.iter().any(|item| word.is(item)) => {
                    known.push((item, *sound))
                }
                parts if *sound => self.unknown_item(parts.first().unwrap_or(&item[0])),
                _ => {}
            }
        }
        for pass in [Pass::Names, Pass::Aliases, Pass::Forms, Pass::Values, Pass::Rules] {
            known.iter().for_each(|(item, sound)| self.core_item(pass, item, *sound));
        }
    }

    fn core_item(&mut self, pass: Pass, item: &Item, sound: bool) {
        let (attributes, [word, parts @ ..]) = split_attributes(item) else { return };
        let [first, others @ ..] = parts else { return };
        let what = word.atom().unwrap_or_default();
        if matches!(pass, Pass::Names) && !matches!(what, "form" | "reduce") {
            self.allow(attributes, &[]);
        }
        let done = match (pass, what) {
            (Pass::Names, "form") => self.declare_form(attributes, first, others),
            (Pass::Names, "keyword") => return self.declare_all(parts, Sort::Keyword),
            (Pass::Names, "primitive") => return self.declare_all(parts, Sort::Primitive),
            (Pass::Aliases, "alias") => self.alias(word, parts),
            _ if !sound => None,
            (Pass::Rules, "notation") => self.notation(first, others),
            (Pass::Forms, "form") => self.form(attributes, first, others),
            (Pass::Values, "value") => self.value(first, others),
            (Pass::Rules, "context") => self.context(first, others),
            (Pass::Rules, "reduce") => self.reduce(attributes, first, others),
            (Pass::Rules, "stepper") => self.black_box(first, others),
            _ => return,
        };
        if done.is_none()
            && what == "form"
            && let Some(word) =
                first.head().and_then(|head| self.language.lookup(head.atom()?, head.site))
        {
            self.language.words[word.tag].broken = true;
        }
    }

    fn unknown_item(&mut self, first: &Sexp) {
        let help = match first.atom() {
            Some(word) if ITEMS.contains(&word) => format!("something must follow `{word}`"),
            Some(word) if let Some(near) = nearest(word, ITEMS) => {
                format!("did you mean `{near}`?")
            }
            _ => format!("an item starts with one of {}; sugars go in `sugar!`", ITEMS.join(", ")),
        };
        self.errors.add(first.site, "this is no item of `language!`", help);
    }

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
        sexp: &Sexp,
        others: &'s [Sexp],
        place: Place,
    ) -> Option<Left<'s>> {
        if let Some(head) = sexp.head()
            && let Some(name) =
                head.atom().filter(|name| !name.contains(':') && super::constant::is_name(head))
            && !(is_numbered(name, 't')
                || is_numbered(name, 'v')
                || ["_", "C", "..."].contains(&name))
            && self.language.lookup(name, head.site).is_none()
        {
            return self.undeclared(name, head.site);
        }
        self.left(sexp, others, place)
    }

    fn value(&mut self, sexp: &Sexp, others: &[Sexp]) -> Option<()> {
        let Left { pattern, guard, others } = self.left_of_rule(sexp, others, Place::Value)?;
        self.end(others)?;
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
            Tree::Word(word) => self.language.words[word.tag].value = true,
            _ => {}
        }
        self.language.values.push(Value { pattern, guard });
        Some(())
    }

    fn context(&mut self, sexp: &Sexp, others: &[Sexp]) -> Option<()> {
        let Left { pattern, guard, others } = self.left_of_rule(sexp, others, Place::Context)?;
        self.end(others)?;
        let holes: Vec<_> = pattern.metas().filter(|meta| meta.kind == Kind::PENDING).collect();
        let is_tail = |id| pattern.tails().any(|tail| tail.id.is_within(id));
        let hole = match holes[..] {
            [] => {
                return self.fail(
                    sexp.site,
                    "this context has no hole",
                    "write `C` where the next step is",
                );
            }
            [hole] if is_tail(&hole.id) || pattern.meta().is_some() => {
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
        self.language.rules.push(Rule {
            pattern,
            guard,
            action: Action::Context(hole),
            name: "".into(),
            quiet: false,
        });
        Some(())
    }

    fn reduce(&mut self, attributes: &[Sexp], sexp: &Sexp, others: &[Sexp]) -> Option<()> {
        self.allow(attributes, &["name", "quiet"]);
        let Left { pattern, guard, others } = self.left_of_rule(sexp, others, Place::Reduce)?;
        if pattern.meta().is_some_and(|meta| meta.kind != Kind::VAR)
            || matches!(pattern, Tree::Const(_))
        {
            return self.fail(
                sexp.site,
                "this rule is for no form",
                "a redex is a form, an application or `x:var`",
            );
        }
        let action = match self.after_arrow(sexp.site, others)? {
            [stuck, Sexp { node: Node::String(text), site }, others @ ..] if stuck.is("stuck") => {
                self.end(others)?;
                Action::Stuck(self.message(text, *site, &pattern)?)
            }
            template => Action::Reduce(self.template(template, &pattern, Place::Reduce)?),
        };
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
        self.language.rules.push(Rule { pattern, guard, action, name, quiet });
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

    fn black_box(&mut self, stepper: &Sexp, others: &[Sexp]) -> Option<()> {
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
