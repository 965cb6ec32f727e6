//! The items of `language!`, and the order in which they are read.

use super::grammar::names_context;
use super::{Lower, split_attributes};
use crate::model::errors::Site;
use crate::model::language::Sort;
use crate::model::spelling::nearest;
use crate::s1_syntax::{Item, Sexp};

const ITEMS: [&str; 11] = [
    "form",
    "keyword",
    "primitive",
    "alias",
    "class",
    "value",
    "context",
    "reduce",
    "function",
    "stepper",
    "notation",
];

/// Every name is declared before any pattern is read, and every value before any rule.
#[derive(Clone, Copy, PartialEq)]
enum Pass {
    ClassNames,
    Families,
    Names,
    Aliases,
    Definitions,
    Literals,
    Classes,
    Forms,
    Values,
    Rules,
}

impl Lower<'_> {
    /// Adds the items of a `language!`. One that is not `sound` had an error already.
    pub fn core(&mut self, items: &[(Item, bool)]) {
        let language = &mut *self.language;
        (language.first_word, language.first_clause) =
            (language.words.len(), language.clauses.len());
        let (defined, inherited) = (&mut language.defined, language.rules.len());
        (defined.first_form, defined.first_value) = (language.forms.len(), language.values.len());
        (defined.layer, defined.is_on_top, language.notation) = (defined.layer + 1, true, None);
        if language.black_box.is_some() {
            let help = "its stepper knows no other forms; add sugars with `sugar!`";
            return self.errors.add(Site::default(), "a black-box core cannot be extended", help);
        } else if language.first_word == 0 {
            language.declare("else", Sort::Keyword);
        }
        self.forget_families();
        let mut known = Vec::new();
        for (item, sound) in items {
            match split_attributes(item).1 {
                _ if super::judgments::is_of_judgments(item) => {}
                [word, _, ..] if ITEMS.iter().any(|item| word.is(item)) => {
                    known.push((item.clone(), *sound))
                }
                parts if *sound => self.unknown_item(parts.first().unwrap_or(&item[0])),
                _ => {}
            }
        }
        use Pass::*;
        let declaring = [ClassNames, Families, Names, Aliases, Definitions, Literals];
        for pass in declaring.into_iter().chain([Classes, Forms, Values, Rules]) {
            if pass == Names {
                let each = |(item, sound): &(Item, bool)| {
                    Vec::from_iter(self.for_each_member(item).into_iter().map(|it| (it, *sound)))
                };
                known = known.iter().flat_map(each).collect();
            } else if pass == Forms {
                self.find_kinds();
            }
            known.iter_mut().for_each(|(item, sound)| *sound &= self.core_item(pass, item, *sound));
        }
        if let Some((item, _)) =
            known.iter().find(|(item, _)| is_anywhere(split_attributes(item).1))
        {
            self.anywhere(item[0].site, inherited);
        }
        self.language.place_rules(inherited);
    }

    /// Tells whether later passes can go on with the item.
    fn core_item(&mut self, pass: Pass, item: &Item, sound: bool) -> bool {
        let (attributes, whole @ [word, parts @ ..]) = split_attributes(item) else { return false };
        let [first, others @ ..] = parts else { return false };
        let what = match word.atom().unwrap_or_default() {
            _ if is_anywhere(whole) => "anywhere",
            "context"
                if names_context(parts)
                    && !self.language.names.contains_key(first.atom().unwrap_or_default()) =>
            {
                "named"
            }
            what => what,
        };
        if pass == Pass::Names && !matches!(what, "form" | "reduce" | "context") {
            self.allow(attributes, &[]);
        }
        let done = match (pass, what) {
            (Pass::ClassNames, "class") => self.declare_class(parts),
            (Pass::Names, "form") => self.declare_form(attributes, first, others).or(Some(())),
            (Pass::Names, "keyword" | "primitive") => {
                self.declare_all(
                    parts,
                    if what == "keyword" { Sort::Keyword } else { Sort::Primitive },
                );
                Some(())
            }
            (Pass::Aliases, "alias") => self.alias(word, parts),
            (Pass::Definitions, "named") => self.declare_context(parts),
            (Pass::Definitions, "function") => self.declare_function(first),
            _ if !sound => None,
            (Pass::Families, "class") => self.list_members(parts),
            (Pass::Literals, "class") => {
                self.declare_literals(&parts[2..], true);
                Some(())
            }
            (Pass::Classes, "class") => self.class(parts),
            (Pass::Forms, "form") => self.form(attributes, first, others),
            (Pass::Values, "value") => self.value(first, others),
            (Pass::Rules, "notation") => self.notation(first, others),
            (Pass::Rules, "named") => self.named_context(parts),
            (Pass::Rules, "context") => self.context(attributes, parts),
            (Pass::Rules, "reduce") => self.reduce(attributes, parts),
            (Pass::Rules, "function") => self.function(first, others),
            (Pass::Rules, "stepper") => self.black_box(first, others),
            _ => Some(()),
        };
        if done.is_none()
            && what == "form"
            && let Some(word) =
                first.head().and_then(|head| self.language.lookup(head.atom()?, head.site))
        {
            self.language.words[word.tag].broken = true;
        }
        done.is_some()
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
}

fn is_anywhere(item: &[Sexp]) -> bool {
    matches!(item, [word, place] if word.is("context") && place.is("anywhere"))
}
