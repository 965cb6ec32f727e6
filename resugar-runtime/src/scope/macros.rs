//! A program's own macros. One is defined like a variable. Those of the top level then go through the
//! analysis as a layer of sugars, and each that it proves lazy stays in the program. The others expand as it is read.

use super::syntax_rules::{Macro, Piece};
use super::walk::{Walk, index, occurrence};
use crate::term::{Identifier, Name, Sort, Term};
use resugar_analysis::model::errors::{Errors, Site};
use resugar_analysis::model::sorted::SortedSet;
use resugar_analysis::s1_syntax::{Item, MAX_DEPTH, Node, Sexp, text};
use std::rc::Rc;

impl Walk {
    pub(super) fn macro_of(&self, name: &Term) -> Option<Rc<Macro>> {
        let (number, _) = occurrence(name)?.identifier.lookup(usize::MAX).ok()?.sugar?;
        Some(self.macros[number].clone())
    }

    /// The macro that a term is a use of.
    pub(super) fn macro_at(&self, term: &Term) -> Option<Rc<Macro>> {
        self.macro_of(term.items().next().unwrap_or(term))
    }

    pub(super) fn is_eager_macro(&self, term: &Term) -> bool {
        term.head().is_none() && self.macro_at(term).is_some()
    }

    pub(super) fn is_macro_definition(&self, term: &Term) -> bool {
        let definer = self.layer.notation().macros.filter(|_| self.is_reading());
        definer.is_some_and(|[definer, _]| {
            term.head().is_some_and(|word| word.text == definer && word.sort.is_form())
        })
    }

    /// Always true, as `declare` wants it.
    pub(super) fn define_macro(&mut self, term: &Term) -> bool {
        let notation = self.layer.notation();
        let ([definer, rules], vectors) = (notation.macros.unwrap_or_default(), notation.vectors);
        let help =
            Some(format!("write ({definer} name ({rules} (literal ...) (pattern template) ...))"));
        let mut depth = self.depth;
        let (name, transformer) = match term.items().collect::<Vec<_>>()[..] {
            [_, name, transformer] if index(name).is_some() => (name, transformer),
            // As `let-syntax` needs it, the rules see nothing that this body defines.
            [_, name, transformer, sees]
                if index(name).is_some() && sees.as_bool() == Some(false) =>
            {
                depth = depth.saturating_sub(1);
                (name, transformer)
            }
            [_, part, ..] if part.is_group() => (part, part),
            _ => (term, term),
        };
        let parts: Vec<_> = transformer.items().collect();
        let definition = match parts.split_first() {
            Some((head, parts)) if head.as_symbol() == Some(rules) && index(name).is_some() => {
                Macro::new(name, depth, parts, vectors)
            }
            _ => Err((
                transformer.clone(),
                format!("a macro is a name and its `{rules}`; no other kind is supported"),
            )),
        };
        match (definition, self.variable(name, "defined")) {
            (Ok(definition), Some(index)) if !self.uses[index].declared => {
                self.uses[index].declared = true;
                self.macros.push(Rc::new(definition));
                self.bind(index, Some(self.macros.len() - 1));
            }
            (Err((part, message)), _) => {
                self.around.push(term.clone());
                self.fail(&part, message, help);
                self.around.pop();
            }
            _ => {}
        }
        true
    }

    /// Takes note that the walk has come to a term, if that defines a macro.
    pub(super) fn meet_macro(&mut self, term: &Term) {
        let Some(name) = term.items().nth(1).filter(|_| self.is_macro_definition(term)) else {
            return;
        };
        match index(name).map(|index| self.uses[index].declared) {
            Some(true) => self.restore(name),
            _ if self.depth == 0 => _ = self.define_macro(term),
            _ => self.misplaced(name),
        }
    }

    /// Where the top level defines a name as a macro and again, each form sees the last definition before it.
    pub(super) fn restore(&mut self, name: &Term) {
        let Some(name) = occurrence(name).filter(|_| self.depth == 0) else { return };
        let mut bindings = name.identifier.bindings.borrow_mut();
        let own = bindings.iter().position(|binding| binding.binder == self.root(name.index));
        let own = own.map(|at| bindings.remove(at));
        bindings.extend(own);
    }

    /// Makes sugars of the macros that can be. Gives an occurrence of each variable that those use, by name.
    pub(super) fn analyse_macros(&mut self) -> Vec<usize> {
        let all = self.macros.clone();
        let bindings = |it: &Macro| {
            occurrence(&it.name).map_or(0, |name| name.identifier.bindings.borrow().len())
        };
        let mut lazy: Vec<_> =
            all.iter().filter(|it| bindings(it) == 1 && is_plain(it)).cloned().collect();
        all.iter().rev().for_each(|it| self.restore(&it.name));
        while !lazy.is_empty() {
            let (mut free, mut keywords, count) = (SortedSet::new(), SortedSet::new(), lazy.len());
            let own: Vec<_> =
                lazy.iter().map(|it| it.name.as_symbol().unwrap_or_default().to_owned()).collect();
            lazy.retain(|it| {
                sort_names(
                    it,
                    &own,
                    self.layer.notation().macros.map(|[definer, _]| definer),
                    &mut free,
                    &mut keywords,
                )
                .is_some()
            });
            if lazy.len() < count {
                continue;
            }
            let mut ends = Vec::new();
            let mut items = |errors: &mut Errors| items(&lazy, &keywords, &mut ends, errors);
            match self.layer.with_macros(
                &mut items,
                &Vec::from_iter(own.iter().map(String::as_str)),
                &free,
            ) {
                Ok(layer) => {
                    self.layer = layer;
                    lazy.iter().for_each(|it| self.make_lazy(&it.name));
                    return free.iter().map(|name| self.free_variable(name)).collect();
                }
                Err(sites) => {
                    let blamed: SortedSet<_> =
                        sites.iter().map(|site| ends.partition_point(|end| end < site)).collect();
                    let mut numbers = 0..;
                    lazy.retain(|_| numbers.next().is_some_and(|it| !blamed.contains(&it)));
                    lazy.truncate(if lazy.len() < count { count } else { 0 });
                }
            }
        }
        Vec::new()
    }

    fn make_lazy(&self, name: &Term) {
        let word = self.layer.words().find(|word| Some(word.text) == name.as_symbol());
        let mut bindings = occurrence(name).map(|name| name.identifier.bindings.borrow_mut());
        if let Some((_, lazy)) = bindings.as_mut().and_then(|it| it.last_mut()?.sugar.as_mut()) {
            *lazy = word;
        }
    }

    fn free_variable(&mut self, name: &str) -> usize {
        let identifier = self.of_program(&Name::new(name));
        self.occurrence(identifier);
        let index = self.uses.len() - 1;
        self.uses[index].expression = true;
        index
    }
}

fn pieces<'a>(piece: &'a Piece, depth: usize, all: &mut Vec<&'a Piece>) -> Option<()> {
    all.push(piece);
    (depth < MAX_DEPTH && all.len() < text::MAX_NODES).then_some(())?;
    piece.parts().try_for_each(|(part, _)| pieces(part, depth + 1, all))
}

/// Whether the clauses can be written as those of `sugar!`, and mean the same. There, a constant in
/// a pattern would have its argument evaluated, and names are told apart by their text alone.
fn is_plain(definition: &Macro) -> bool {
    let is_written = |name: &Identifier| {
        name.renames.is_none() && ![".", "...", ":=", ","].contains(&name.name.text())
    };
    let is_plain = |piece: &Piece, is_template: bool| {
        let mut all = Vec::new();
        pieces(piece, 0, &mut all).is_some()
            && all.iter().all(|piece| match piece {
                Piece::Name(name) => is_written(name),
                Piece::Constant(it) => {
                    is_template
                        && (it.as_bool().is_some()
                            || it.as_number().is_some()
                            || it.as_str().is_some())
                }
                _ => true,
            })
    };
    occurrence(&definition.name).is_some_and(|name| is_written(&name.identifier))
        && !definition.clauses.is_empty()
        && definition
            .clauses
            .iter()
            .all(|(pattern, template)| is_plain(pattern, false) && is_plain(template, true))
}

/// Notes the names of a macro that the language does not know. `None` if one is a macro that is not among `own`.
fn sort_names(
    definition: &Macro,
    own: &[String],
    definer: Option<&str>,
    free: &mut SortedSet<Rc<str>>,
    keywords: &mut SortedSet<Rc<str>>,
) -> Option<()> {
    for (piece, is_template) in definition
        .clauses
        .iter()
        .flat_map(|(pattern, template)| [(pattern, false), (template, true)])
    {
        let mut all = Vec::new();
        pieces(piece, 0, &mut all)?;
        for piece in all {
            let Piece::Name(name) = piece else { continue };
            let text = name.name.text();
            match name.lookup(0).map(|binding| binding.sugar).map_err(|free| free.word.get()) {
                Ok(Some(_)) => own.iter().find(|it| *it == text).map(drop)?,
                Err(Some(word)) if word.sort == Sort::Shared || Some(word.text) == definer => {
                    return None;
                }
                Err(Some(word)) if is_template || word.sort != Sort::Primitive => {}
                Ok(None) if is_template => _ = free.insert(text.into()),
                _ if is_template => {}
                Ok(None) if name.word.get().is_some() => return None,
                _ => _ = keywords.insert(text.into()),
            }
        }
    }
    Some(())
}

/// The macros as the body of `sugar!`. `ends` gets the last site of each.
fn items(
    macros: &[Rc<Macro>],
    keywords: &SortedSet<Rc<str>>,
    ends: &mut Vec<Site>,
    errors: &mut Errors,
) -> Vec<Item> {
    let mut items = Vec::new();
    for definition in macros {
        for (pattern, template) in &definition.clauses {
            let name = atom(definition.name.as_symbol().unwrap_or_default(), errors);
            let pattern = Node::Group(vec![name, atom(".", errors), sexp(pattern, errors)]);
            let opaque = Node::Attribute(vec![atom("opaque", errors)]);
            let mut item =
                Vec::from([opaque, pattern].map(|node| Sexp { node, site: errors.site() }));
            item.push(atom("=>", errors));
            item.extend(with_own_shown(sexp(template, errors), macros, errors));
            items.push(item);
        }
        ends.push(errors.site());
    }
    items.push(
        ["keyword"]
            .into_iter()
            .chain(keywords.iter().map(|it| &**it))
            .map(|it| atom(it, errors))
            .collect(),
    );
    items
}

/// A macro is opaque, but for its uses of the program's own macros.
fn with_own_shown(mut part: Sexp, macros: &[Rc<Macro>], errors: &mut Errors) -> Vec<Sexp> {
    let head = part.head().and_then(Sexp::atom);
    let is_own = head.is_some() && macros.iter().any(|it| it.name.as_symbol() == head);
    if let Node::Group(items) = &mut part.node {
        *items = items.drain(..).flat_map(|item| with_own_shown(item, macros, errors)).collect();
    }
    if !is_own {
        return vec![part];
    }
    let shown = Sexp { node: Node::Group(vec![atom("shown", errors)]), site: errors.site() };
    vec![atom("#", errors), shown, part]
}

fn atom(text: &str, errors: &mut Errors) -> Sexp {
    Sexp { node: Node::Atom(text.into()), site: errors.site() }
}

fn sexp(piece: &Piece, errors: &mut Errors) -> Sexp {
    let node = match piece {
        Piece::Wildcard => return atom("_", errors),
        // No name of the program is spelt so, and it asks for no value.
        Piece::Variable(number) => return atom(&format!("argument {number}"), errors),
        Piece::Name(name) => return atom(name.name.text(), errors),
        Piece::Constant(it) => it
            .as_str()
            .map_or_else(|| Node::Atom(it.to_string().into()), |text| Node::String(text.into())),
        Piece::Group(parts, tail) => {
            let mut items = Vec::new();
            for (part, dots) in parts {
                items.push(sexp(part, errors));
                items.extend((0..*dots).map(|_| atom("...", errors)));
            }
            items.extend(tail.iter().flat_map(|tail| [atom(".", errors), sexp(tail, errors)]));
            Node::Group(items)
        }
    };
    Sexp { node, site: errors.site() }
}
