//! The item `judgment`, and the reading of a rule's text as statements of judgments.

use super::grammar::instance;
use super::{Lower, Place};
use crate::model::errors::{Errors, Site};
use crate::model::judgments::{
    BUILT_IN, Judgment, Piece, Relation, Statement, TYPING, Written, notation,
};
use crate::model::kind::is_numbered;
use crate::model::language::{Language, Sort};
use crate::model::tree::Tree;
use crate::s1_syntax::{Item, Node, Sexp};
use std::rc::Rc;

/// A premise or a conclusion, taken apart.
pub(super) struct Parsed<'a> {
    pub relation: Relation,
    pub inputs: Vec<Slot<'a>>,
    pub outputs: Vec<Slot<'a>>,
    pub dots: Option<&'a Sexp>,
    pub all: &'a [Sexp],
}

/// `term, key : value, key : value ...`.
#[derive(Clone, Default)]
pub(super) struct Slot<'a> {
    /// With any substitutions after it.
    pub term: &'a [Sexp],
    /// Each as `(key value)`, and the ellipses among them.
    pub entries: Vec<Sexp>,
}

/// Whether an item is a judgment or an inference rule.
pub(super) fn is_of_judgments(item: &[Sexp]) -> bool {
    item.first().is_some_and(|first| first.is("judgment")) || item.iter().any(is_line)
}

fn is_line(sexp: &Sexp) -> bool {
    sexp.atom().is_some_and(|text| text.len() >= 3 && text.bytes().all(|byte| byte == b'-'))
}

impl Lower<'_> {
    /// Reads those of a core's items that are judgments and their rules, once its forms are known.
    pub(super) fn judgments(&mut self, items: &[(Item, bool)]) {
        self.language.judgments.begin_layer();
        let items = items.iter().filter(|(item, sound)| *sound && is_of_judgments(item));
        let (declarations, rules): (Vec<_>, Vec<_>) =
            items.map(|(item, _)| item).partition(|item| item[0].is("judgment"));
        let failures = declarations.iter().filter(|item| self.judgment(item).is_none()).count();
        for item in rules.into_iter().filter(|_| failures == 0) {
            for item in self.for_each_operator(item) {
                self.rule(&item, false);
            }
        }
    }

    /// A rule whose conclusion is about a family of operators stands for one rule for each.
    fn for_each_operator(&self, item: &Item) -> Vec<Item> {
        let defined = &self.language.defined;
        let mut heads = item
            .iter()
            .skip_while(|sexp| !is_line(sexp))
            .filter_map(|sexp| sexp.group()?.first()?.atom());
        let family = heads
            .find_map(|name| Some((name, defined.classes[defined.class(name)?].members.as_ref()?)));
        family.map_or(vec![item.clone()], |(name, members)| {
            members.iter().map(|member| instance(item, name, member)).collect()
        })
    }

    fn judgment(&mut self, item: &[Sexp]) -> Option<()> {
        let help =
            "write `judgment type (Γ |- t : T) gives T;`, or leave `gives` out if it has no output";
        let (name, form, outputs) = match item {
            [_, name, form] => (name, form, &[][..]),
            [_, name, form, gives, outputs @ ..] if gives.is("gives") && !outputs.is_empty() => {
                (name, form, outputs)
            }
            _ => return self.fail(item[0].site, "misshapen judgment", help),
        };
        let name: Rc<str> = self.name(name, "judgment")?.into();
        let parts =
            form.group().and_then(|parts| parts.iter().map(Sexp::atom).collect::<Option<Vec<_>>>());
        let Some(parts) = parts.filter(|parts| {
            !parts.iter().any(|part| {
                part.len() > 1 && part.contains(':') && part.contains(char::is_alphabetic)
            })
        }) else {
            return self.fail(
                form.site,
                "a judgment's notation is names and signs, with spaces between",
                help,
            );
        };
        let mut judgment = Judgment {
            name,
            notation: Vec::new(),
            inputs: Vec::new(),
            outputs: Vec::new(),
            subject: None,
        };
        for part in parts {
            let is_keyword = self
                .language
                .lookup(part, form.site)
                .is_some_and(|word| self.language.sort(&word) == Sort::Keyword);
            judgment.notation.push(if is_keyword || !part.contains(char::is_alphabetic) {
                Piece::Text(part.into())
            } else if outputs.iter().any(|output| output.is(part)) {
                judgment.outputs.push(part.into());
                Piece::Output(judgment.outputs.len() - 1)
            } else {
                judgment.inputs.push(part.into());
                Piece::Input(judgment.inputs.len() - 1)
            });
        }
        if let Some(stray) = outputs
            .iter()
            .find(|it| !it.is(",") && !judgment.outputs.iter().any(|name| it.is(name)))
        {
            return self.fail(
                stray.site,
                "the judgment has no such part",
                "after `gives`, name the parts that are outputs",
            );
        }
        let is_typing = &*judgment.name == TYPING;
        let term = judgment
            .inputs
            .iter()
            .position(|name| is_numbered(name, 't') || is_numbered(name, 'e'));
        judgment.subject = term.or(judgment.inputs.len().checked_sub(1).filter(|_| is_typing));
        if is_typing && (judgment.subject.is_none() || judgment.outputs.is_empty()) {
            return self.fail(
                form.site,
                "the judgment `type` must take a term and give its type",
                help,
            );
        }
        let signs =
            |it: &Judgment| {
                Vec::from_iter(it.notation.iter().map(|piece| {
                    if let Piece::Text(text) = piece { Some(text.clone()) } else { None }
                }))
            };
        let declared = &self.language.judgments.declared;
        if declared.iter().any(|other| other.name == judgment.name) {
            return self.fail(
                item[1].site,
                format!("`{}` is already a judgment", judgment.name),
                "choose another name",
            );
        }
        if signs(&judgment).iter().all(Option::is_none)
            || declared.iter().any(|other| signs(other) == signs(&judgment))
        {
            return self.fail(
                form.site,
                "this notation does not tell the judgment from others",
                "give it a sign of its own, or a word that is declared as a `keyword`",
            );
        }
        self.language.judgments.declared.push(judgment);
        Some(())
    }

    /// `PREMISE ... ----- NAME CONCLUSION`, where the name is optional.
    fn rule(&mut self, item: &[Sexp], is_derived: bool) -> Option<()> {
        let (mut above, below) = item.split_at(item.iter().position(is_line)?);
        let (line, below) = below.split_first()?;
        let mut premises = Vec::new();
        while let [first, others @ ..] = above {
            if first.is(",") || first.is("where") {
                above = others;
                continue;
            }
            let Some(premise) = self.statement(above, true) else { return self.no_judgment(first) };
            above = &above[premise.all.len()..];
            premises.push(premise);
        }
        let whole = |at: usize| {
            self.statement(below.get(at..)?, false).filter(|it| at + it.all.len() == below.len())
        };
        let Some(conclusion) = whole(0).or_else(|| whole(1).filter(|_| below[0].atom().is_some()))
        else {
            return self.no_judgment(
                below
                    .get(1)
                    .filter(|_| self.statement(below, false).is_none())
                    .or(below.first())
                    .unwrap_or(line),
            );
        };
        let Relation::Judgment(index) = conclusion.relation else { return None };
        let judgment = &self.language.judgments.declared[index];
        let head = judgment.subject.and_then(|at| conclusion.inputs[at].term[0].head()?.atom());
        let head = head.filter(|head| self.language.names.contains_key(*head));
        let name = below[0].atom().filter(|_| conclusion.all.len() < below.len()).or(head);
        let written = Written {
            name: name.map_or(judgment.name.clone(), Rc::from),
            site: line.site,
            premises: premises.iter().map(|premise| Statement(premise.all.to_vec())).collect(),
            conclusion: Statement(conclusion.all.to_vec()),
        };
        let rule = self.inference(index, &premises, &conclusion, written, is_derived)?;
        self.language.judgments.rules.push(rule);
        Some(())
    }

    fn no_judgment<T>(&mut self, start: &Sexp) -> Option<T> {
        let notation = |judgment: &Judgment| {
            let pieces = judgment.notation.iter().map(|piece| match piece {
                Piece::Text(text) => &**text,
                Piece::Input(at) => &judgment.inputs[*at],
                Piece::Output(at) => &judgment.outputs[*at],
            });
            format!("`{}`", Vec::from_iter(pieces).join(" "))
        };
        let known: Vec<_> = self.language.judgments.declared.iter().map(notation).collect();
        let help = if known.is_empty() {
            "declare one first, as in `judgment type (Γ |- t : T) gives T;`".into()
        } else {
            format!(
                "write {} with spaces around each sign, and `;` after a conclusion; \
                 a premise may also be `x : T in Γ`, `PATTERN = TEMPLATE`, `A != B` or `if {{ rust }}`",
                known.join(" or ")
            )
        };
        self.fail(start.site, "no judgment can be read from here", help)
    }

    /// The longest statement that `sexps` start with.
    fn statement<'s>(&self, sexps: &'s [Sexp], is_premise: bool) -> Option<Parsed<'s>> {
        let judgments = &self.language.judgments;
        let built_in = BUILT_IN.iter().map(|(relation, _)| *relation).filter(|_| is_premise);
        let all = built_in.chain((0..judgments.declared.len()).map(Relation::Judgment));
        let all = all.filter_map(|relation| {
            parse(relation, &notation(judgments, relation), sexps, is_premise)
        });
        all.max_by_key(|parsed| parsed.all.len())
    }
}

fn parse<'s>(
    relation: Relation,
    notation: &[Piece],
    sexps: &'s [Sexp],
    is_premise: bool,
) -> Option<Parsed<'s>> {
    let (mut parsed, mut rest) = (
        Parsed { relation, inputs: Vec::new(), outputs: Vec::new(), dots: None, all: sexps },
        sexps,
    );
    for (index, piece) in notation.iter().enumerate() {
        // A comma after a premise's last part starts the next premise.
        let extends = !is_premise || index + 1 < notation.len();
        match piece {
            Piece::Text(text) => _ = rest.split_off_first().filter(|next| next.is(text))?,
            Piece::Input(_) => parsed.inputs.push(slot(&mut rest, extends)?),
            Piece::Output(_) => parsed.outputs.push(slot(&mut rest, extends)?),
        }
    }
    parsed.dots = rest.first().filter(|next| is_premise && next.is("..."));
    parsed.all = &sexps[..sexps.len() - rest.len() + parsed.dots.iter().len()];
    Some(parsed)
}

fn slot<'s>(rest: &mut &'s [Sexp], extends: bool) -> Option<Slot<'s>> {
    let mut slot = Slot { term: term(rest)?, entries: Vec::new() };
    while extends
        && let [comma, key, colon, later @ ..] = *rest
        && comma.is(",")
        && colon.is(":")
    {
        *rest = later;
        let entry = [std::slice::from_ref(key), term(rest)?].concat();
        slot.entries.push(Sexp { node: Node::Group(entry), site: colon.site });
        while rest.first().is_some_and(|next| next.is("...")) {
            slot.entries.extend(rest.split_off_first().cloned());
        }
    }
    Some(slot)
}

fn term<'s>(rest: &mut &'s [Sexp]) -> Option<&'s [Sexp]> {
    let substitutes =
        |sexp: &&Sexp| sexp.group().is_some_and(|items| items.iter().any(|item| item.is(":=")));
    let later = rest.get(1..).filter(|_| !rest[0].is(",") && !rest[0].is("..."))?;
    rest.split_off(..1 + later.iter().take_while(substitutes).count())
}

impl Lower<'_> {
    pub(super) fn asks_type(&self, items: &[Sexp], place: Place) -> bool {
        matches!(items, [head, _] if head.is("typeof"))
            && place == Place::Clause
            && self.language.judgments.typing().is_some()
            && !self.language.names.contains_key("typeof")
    }

    /// A template's `(typeof t)`, given the `t`. It is a symbol, since it puts no term into the expansion.
    pub(super) fn type_of(&mut self, argument: &Tree, site: Site) -> Option<Tree> {
        match argument {
            Tree::Meta(meta) => Some(Tree::Symbol(format!("(typeof {})", meta.name).into())),
            _ => self.fail(
                site,
                "`typeof` takes an argument of the sugar",
                "write `_` for a type that is to be inferred",
            ),
        }
    }
}

/// Makes a rule that was derived for a sugar one to check its uses by.
pub fn derived_rule(language: &mut Language, rule: &Written) {
    let line = Sexp { node: Node::Atom("---".into()), site: rule.site };
    let premises = rule.premises.iter().flat_map(|premise| premise.0.iter().cloned());
    let item = Vec::from_iter(premises.chain([line]).chain(rule.conclusion.0.iter().cloned()));
    // One that this notation cannot say is left out, and the sugar's uses end at a limit.
    Lower { language, errors: &mut Errors::default() }.rule(&item, true);
}
