//! Named classes of terms, named contexts, and the families of operators that stand for several rules.

use super::guards::Reading;
use super::{Lower, Place, constant, split_attributes};
use crate::model::definitions::{Class, Condition, Context, Frame, Function, Guard};
use crate::model::kind::{Classes, Kind, NAMED, is_numbered};
use crate::model::language::Sort;
use crate::model::tree::{Tree, ellipses_over};
use crate::s1_syntax::{Item, Node, Rust, Sexp};
use std::rc::Rc;

const GRAMMAR: Reading =
    Reading { place: Place::Value, relates: false, applies: true, is_choice: false };

/// The parts between `|`s.
pub(super) fn alternatives(sexps: &[Sexp]) -> impl Iterator<Item = &[Sexp]> {
    sexps.split(|sexp| sexp.is("|"))
}

/// Whether what follows `context` names one.
pub(super) fn names_context(parts: &[Sexp]) -> bool {
    parts[0].atom().is_some()
        && !parts[0].is("C")
        && parts.get(1).is_none_or(|next| next.is("=") || next.is("except"))
}

impl Lower<'_> {
    /// A name for a class, a context or a function, which `is_own` says may be that already.
    fn new_name<'s>(&mut self, sexp: &'s Sexp, what: &str, is_own: bool) -> Option<&'s str> {
        let (name, language) = (self.name(sexp, what)?, &*self.language);
        let defined = &language.defined;
        let other = match language.lookup(name, sexp.site) {
            _ if is_own => return Some(name),
            Some(word) => language.sort(&word).noun(),
            _ if defined.classes.iter().any(|class| *class.name == *name) => "class",
            _ if defined.contexts.iter().any(|context| *context.name == *name) => "context",
            _ if defined.function(name).is_some() => "function",
            _ if NAMED.iter().any(|(kind, _)| *kind == name) && what == "class" => "kind",
            _ if name == "C" || is_numbered(name, 't') || is_numbered(name, 'v') => "metavariable",
            _ => return Some(name),
        };
        self.fail(sexp.site, format!("`{name}` is already a {other}"), "choose another name")
    }

    /// The rules for an inherited family of forms are compiled, and could take in no new member. So its name is free.
    pub(super) fn forget_families(&mut self) {
        let (words, names) = (&self.language.words, &self.language.names);
        let is_form =
            |name: &Rc<str>| names.get(name).is_some_and(|it| words[*it].sort != Sort::Keyword);
        for class in &mut self.language.defined.classes {
            if class.members.iter().flatten().any(is_form) {
                class.name = " ".into();
            }
        }
    }

    pub(super) fn declare_class(&mut self, parts: &[Sexp]) -> Option<()> {
        let [name, sign, body @ ..] = parts else { return self.misshapen_class(&parts[0]) };
        if !sign.is("=") || alternatives(body).any(<[_]>::is_empty) {
            return self.misshapen_class(name);
        }
        let known = self.language.defined.classes.iter().position(|class| name.is(&class.name));
        let name = self.new_name(name, "class", known.is_some())?;
        let classes = &mut self.language.defined.classes;
        if known.is_none() {
            let (kind, members) = (Kind::empty(), Some(Vec::new()));
            classes.push(Class { name: name.into(), kind, members, alternatives: Vec::new() });
        }
        Some(())
    }

    fn misshapen_class(&mut self, name: &Sexp) -> Option<()> {
        self.fail(name.site, "misshapen class", "write `class T = Int | (-> T T);`")
    }

    /// Whether an atom of a class stands for itself.
    fn is_literal(&self, sexp: &Sexp) -> bool {
        sexp.atom().is_some_and(|text| {
            let is_sign = ["...", ".", "_", ","].contains(&text) || text.starts_with('#');
            let is_metavariable = text.trim_start_matches(':').contains(':')
                || is_numbered(text, 't')
                || is_numbered(text, 'v')
                || self.language.defined.class(text).is_some();
            constant::is_name(sexp) && !is_sign && !is_metavariable
        })
    }

    /// Notes the names of a class, for as long as it has nothing else.
    pub(super) fn list_members(&mut self, parts: &[Sexp]) -> Option<()> {
        let defined = &self.language.defined;
        let index = defined.class(parts[0].atom()?)?;
        let names = |alternative: &[Sexp]| match alternative {
            [name] if self.is_literal(name) => Some(vec![Rc::from(name.atom()?)]),
            [name] => defined.classes[defined.class(name.atom()?)?].members.clone(),
            _ => None,
        };
        let new: Option<Vec<_>> = alternatives(parts.get(2..)?).map(names).collect();
        let members = &mut self.language.defined.classes[index].members;
        *members = members.take().zip(new).map(|(old, new)| [old, new.concat()].concat());
        Some(())
    }

    /// An item whose pattern starts with a family stands for one item for each of its names,
    /// and `context A | B` for one for each alternative.
    pub(super) fn for_each_member(&self, item: &Item) -> Vec<Item> {
        let defined = &self.language.defined;
        if let (_, [word, parts @ ..]) = split_attributes(item)
            && word.is("context")
            && !names_context(parts)
            && alternatives(parts).filter(|it| !it.is_empty()).count() > 1
        {
            let front = &item[..item.len() - parts.len()];
            let each = alternatives(parts).filter(|it| !it.is_empty());
            return each.flat_map(|it| self.for_each_member(&[front, it].concat())).collect();
        }
        let family = || {
            let [word, pattern, ..] = split_attributes(item).1 else { return None };
            let is_rule = ["form", "value", "context", "reduce"].iter().any(|it| word.is(it));
            let name = pattern.head().filter(|_| is_rule)?.atom()?;
            let members = defined.classes[defined.class(name)?].members.as_ref()?;
            Some(members.iter().map(|member| instance(item, name, member)).collect())
        };
        family().unwrap_or_else(|| vec![item.clone()])
    }

    /// What a class uses as a whole alternative or as a head, and what has no letter, is a keyword unless declared.
    pub(super) fn declare_literals(&mut self, sexps: &[Sexp], is_top: bool) {
        for (index, sexp) in sexps.iter().enumerate() {
            let is_first = index == 0 || is_top && sexps[index - 1].is("|");
            let is_sign = sexp.atom().is_some_and(|text| !text.contains(char::is_alphanumeric));
            if let Some(items) = sexp.group() {
                // `((x T) ...)` is a sequence of pairs, but `(Pair T T)` has a name.
                let is_named = is_top || items.first().is_some_and(|head| !is_letter(head));
                self.declare_literals(
                    items.get(usize::from(!is_named)..).unwrap_or_default(),
                    false,
                );
            } else if (is_first && (is_top || !is_letter(sexp)) || is_sign && !sexp.is("|"))
                && self.is_literal(sexp)
                && let Some(name) = sexp.atom().filter(|it| !self.language.names.contains_key(*it))
            {
                self.language.declare(name, Sort::Keyword);
            }
        }
    }

    pub(super) fn class(&mut self, parts: &[Sexp]) -> Option<()> {
        let (defined, layer) = (&self.language.defined, self.language.defined.layer);
        let index = defined.class(parts[0].atom()?)?;
        for alternative in alternatives(parts.get(2..)?) {
            let guard = self.pure(alternative.first()?, &alternative[1..], GRAMMAR, "a class")?;
            let is_itself = |it: &Condition| matches!(it, Condition::Class(_, other) if self.includes(*other, index));
            if guard.pattern.meta().is_some() && guard.conditions.iter().any(is_itself) {
                let fault = "this alternative is the class itself";
                return self.fail(alternative[0].site, fault, "remove it, or put it in a group");
            }
            self.language.defined.classes[index].alternatives.push((layer, guard));
        }
        Some(())
    }

    /// Whether `inner` is `outer`, or a whole alternative of it.
    fn includes(&self, outer: usize, inner: usize) -> bool {
        let alternatives = self.language.defined.classes[outer].alternatives.iter();
        let mut bare = alternatives.filter(|it| it.1.pattern.meta().is_some());
        let leads =
            |it: &Condition| matches!(it, Condition::Class(_, next) if self.includes(*next, inner));
        outer == inner || bare.any(|it| it.1.conditions.iter().any(leads))
    }

    /// A class is data if an alternative is no expression, and one of values if each is a value.
    pub(super) fn find_kinds(&mut self) {
        let count = self.language.defined.classes.len();
        for index in (0..count).cycle().take(count * count) {
            let (language, class) = (&*self.language, &self.language.defined.classes[index]);
            let kind_of = |guard: &Guard| match (&guard.pattern, guard.conditions.first()) {
                (Tree::Meta(_), Some(Condition::Class(_, other))) => {
                    language.defined.classes[*other].kind
                }
                (Tree::Meta(meta), _) => meta.kind,
                (Tree::Const(_), _) => Kind::VALUE,
                (pattern, _) => {
                    let is_keyword = |part: &Tree| language.classes(part) == Classes::KEYWORD;
                    let is_form = language.form_tag(pattern).is_some();
                    let is_data = !is_form && pattern.nodes().any(is_keyword)
                        || pattern.children().all(|item| item.repeat().is_some())
                            && pattern.group().is_some();
                    if is_data { Kind::DATA } else { Kind::empty() }
                }
            };
            let kinds: Vec<_> = class.alternatives.iter().map(|it| kind_of(&it.1)).collect();
            self.language.defined.classes[index].kind = match &class.members {
                Some(_) => Kind::SYMBOL | Kind::DATA,
                _ if kinds.iter().any(|kind| kind.contains(Kind::DATA)) => Kind::DATA,
                _ if kinds.iter().all(|kind| kind.implies(Kind::VALUE)) => Kind::VALUE,
                _ => Kind::empty(),
            };
        }
    }

    /// A pattern and guard that are tested without the machine.
    pub(super) fn pure(
        &mut self,
        sexp: &Sexp,
        others: &[Sexp],
        reading: Reading,
        what: &str,
    ) -> Option<Guard> {
        let (guard, others) = self.guarded(sexp, others, reading)?;
        self.end(others)?;
        let is_context = |meta: &&_| self.context_of(meta).is_some();
        if !guard.is_pure() || guard.pattern.metas().any(|meta| is_context(&meta)) {
            let fault = format!("{what} cannot have a context or a side condition");
            return self.fail(sexp.site, fault, "use classes, or a guard in Rust");
        }
        Some(guard)
    }

    fn context_of(&self, meta: &crate::model::tree::Meta) -> Option<usize> {
        self.language.defined.context(&meta.name)
    }

    pub(super) fn declare_context(&mut self, parts: &[Sexp]) -> Option<()> {
        let evaluates = !parts.get(1).is_some_and(|sign| sign.is("="));
        let mut known = self.language.defined.contexts.iter();
        let is_known = known.any(|it| parts[0].is(&it.name) && it.evaluates == evaluates);
        let name = self.new_name(&parts[0], "context", is_known)?.into();
        let new = (!is_known).then_some(Context { name, evaluates, frames: Vec::new() });
        self.language.defined.contexts.extend(new);
        Some(())
    }

    /// `E = C | (E t)`, or `E except (try C t)`.
    pub(super) fn named_context(&mut self, parts: &[Sexp]) -> Option<()> {
        let index = self.language.defined.context(parts[0].atom()?)?;
        let evaluates = self.language.defined.contexts[index].evaluates;
        for alternative in parts.get(2..).into_iter().flat_map(alternatives) {
            if alternative.is_empty() {
                let help = "write `context E = C | (E t);` or `context E except (try C t);`";
                return self.fail(parts[1].site, "an alternative is missing", help);
            }
            let (sexp, others) = self.first_term(alternative);
            let (guard, others) = self.guarded(&sexp, others, GRAMMAR)?;
            self.end(others)?;
            let (scope, all) = (guard.scope(), guard.all());
            let is_filled = |id| {
                all.iter()
                    .any(|it| matches!(it, Condition::Plug { context, .. } if context.id == id))
            };
            let holes = scope.metas().filter(|meta| {
                &*meta.name == "C"
                    || !evaluates && self.context_of(meta).is_some() && !is_filled(meta.id.clone())
            });
            let holes: Vec<_> =
                holes.filter(|it| ellipses_over(&scope, &it.id).is_empty()).collect();
            let [hole] = holes[..] else {
                let help = if evaluates {
                    "write the frame to leave out, such as `(try C t)`"
                } else {
                    "it needs one `C` or one context's name, which is not repeated"
                };
                let fault = format!("this alternative has {} holes", holes.len());
                return self.fail(sexp.site, fault, help);
            };
            let (place, next, layer) =
                (hole.id.clone(), self.context_of(hole), self.language.defined.layer);
            self.language.defined.contexts[index].frames.push(Frame { layer, guard, place, next });
        }
        Some(())
    }

    pub(super) fn declare_function(&mut self, pattern: &Sexp) -> Option<()> {
        let Some(name) = pattern.group().and_then(<[_]>::first) else {
            return self.fail(
                pattern.site,
                "misshapen function",
                "write `function (size t) => 1;`",
            );
        };
        let is_known = name.atom().is_some_and(|it| self.language.defined.function(it).is_some());
        let name = self.new_name(name, "function", is_known)?.into();
        self.language
            .defined
            .functions
            .extend((!is_known).then_some(Function { name, clauses: Vec::new() }));
        Some(())
    }
}

/// Whether this is a small letter and then digits or `_…`, as `x` and `x1` are.
fn is_letter(sexp: &Sexp) -> bool {
    let text = sexp.atom().unwrap_or_default();
    text.chars().next().is_some_and(|first| first.is_ascii_lowercase() && is_numbered(text, first))
}

pub(super) fn instance(sexps: &[Sexp], name: &str, member: &Rc<str>) -> Vec<Sexp> {
    let change = |(index, sexp): (usize, &Sexp)| {
        let node = match &sexp.node {
            _ if sexp.is(name) => Node::Atom(member.clone()),
            Node::Group(items) => Node::Group(instance(items, name, member)),
            Node::String(text) if index > 0 && sexps[index - 1].is("stuck") => {
                Node::String(text.replace(&format!("{{{name}}}"), member).into())
            }
            Node::Rust(rust) => {
                let member = Some((name.into(), member.to_string()));
                Node::Rust(Rc::new(Rust { member, ..Rust::clone(rust) }))
            }
            node => node.clone(),
        };
        Sexp { node, site: sexp.site }
    };
    sexps.iter().enumerate().map(change).collect()
}
