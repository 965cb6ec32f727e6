//! The items of `sugar!`.

use super::{Left, Lower, Place, attribute, split_attributes};
use crate::model::language::{Clause, Eager, Sort};
use crate::model::sorted::SortedSet;
use crate::s1_syntax::{Item, Node, Sexp};

impl Lower<'_> {
    /// Adds a layer of sugars. An item that is not `sound` had an error already.
    pub fn sugars(&mut self, items: &[(Item, bool)]) {
        self.language.first_word = self.language.words.len();
        self.language.first_clause = self.language.clauses.len();
        self.language.notation = None;
        self.language.library =
            items.iter().any(|(item, _)| matches!(&item[..], [word] if word.is("library")));
        let mut clauses = Vec::new();
        for (item, sound) in items {
            match split_attributes(item) {
                (attributes, [first, names @ ..]) if first.is("keyword") => {
                    self.allow(attributes, &[]);
                    self.declare_all(names, Sort::Keyword);
                }
                (attributes, [first, code @ Sexp { node: Node::Rust(_), .. }, others @ ..])
                    if first.is("notation") =>
                {
                    self.allow(attributes, &[]);
                    self.notation(code, others);
                }
                ([], [word]) if word.is("library") => {}
                (attributes, [first, names @ ..])
                    if first.is("shared") && !names.iter().any(|name| name.is("=>")) =>
                {
                    self.allow(attributes, &[]);
                    self.declare_all(names, Sort::Shared);
                }
                ([.., last], []) => {
                    self.errors.add(last.site, "this attribute precedes no clause", "remove it")
                }
                (attributes, parts) => clauses.push((attributes, parts, *sound)),
            }
        }
        let tags: Vec<_> = clauses.iter().map(|(_, parts, _)| self.declare_sugars(parts)).collect();
        for ((attributes, parts, sound), tags) in clauses.into_iter().zip(tags) {
            self.allow(attributes, &["hidden", "eager", "opaque"]);
            let Some(&tag) = tags.first() else { continue };
            self.language.words[tag].hidden |= attribute(attributes, "hidden").is_some();
            let is_opaque = attribute(attributes, "opaque").is_some();
            if !sound || self.clause(tag, parts, is_opaque).is_none() {
                tags.iter().for_each(|&tag| self.language.words[tag].broken = true);
            } else if attribute(attributes, "eager").is_some()
                && let Some(clause) = self.language.clauses.last_mut()
            {
                clause.eager =
                    Some(Eager { why: "it is marked `#[eager]`".into(), is_chosen: true });
            }
        }
    }

    /// The clause's sugar, then those of any clauses that a missing `;` has joined to it.
    fn declare_sugars(&mut self, parts: &[Sexp]) -> Vec<usize> {
        let joined =
            parts.windows(2).skip(1).filter(|pair| pair[1].is("=>") && pair[0].group().is_some());
        let patterns = parts.iter().take(1).chain(joined.map(|pair| &pair[0]));
        patterns.map_while(|pattern| self.declare_sugar(pattern)).collect()
    }

    fn declare_sugar(&mut self, pattern: &Sexp) -> Option<usize> {
        let head = pattern.head().unwrap_or(pattern);
        let name = self.name(head, "sugar")?;
        match self
            .language
            .lookup(name, head.site)
            .filter(|word| !self.language.gives_way(word))
            .map(|word| (word.tag, self.language.sort(&word)))
        {
            None => Some(self.language.declare(name, Sort::Sugar)),
            Some((_, Sort::Keyword)) => {
                self.taken(head.site, name, Sort::Keyword);
                None
            }
            Some((tag, _)) => Some(tag),
        }
    }

    fn clause(&mut self, tag: usize, parts: &[Sexp], is_opaque: bool) -> Option<()> {
        let (first, others) = parts.split_first()?;
        let is_of_a_core = ["form", "value", "context", "reduce", "primitive", "alias"]
            .iter()
            .any(|word| first.is(word));
        if is_of_a_core && others.first().is_some_and(|next| !next.is("=>") && !next.is("if")) {
            return self.fail(
                first.site,
                "this is an item of `language!`",
                "a clause of `sugar!` is `PATTERN => TEMPLATE`",
            );
        }
        let Left { pattern, guard, others } = self.left(first, others, Place::Clause)?;
        let others = self.mute(others, is_opaque);
        let template = self.after_arrow(first.site, &others)?;
        if let [word, Sexp { node: Node::String(_), .. }] = template
            && word.is("stuck")
        {
            let help = "write `{ resugar::Fault::new(\"…\") }`";
            return self.fail(word.site, "only a `reduce` rule can say `stuck`", help);
        }
        let template = self.template(template, &pattern, Place::Clause)?;

        let language = &mut *self.language;
        let index = language.clauses.len();
        let (shape, strict) = language.shape(&pattern, &[]);
        let leader = language.leader(tag, &shape, index);
        let (expressions, data) = (SortedSet::new(), SortedSet::new());
        let (rivals, roles) = (Vec::new(), None);
        language.words[tag].clauses.push(index);
        language.clauses.push(Clause {
            tag,
            pattern,
            guard,
            template,
            shape,
            strict,
            leader,
            rivals,
            roles,
            expressions,
            data,
            is_special: false,
            eager: None,
        });
        Some(())
    }
}
