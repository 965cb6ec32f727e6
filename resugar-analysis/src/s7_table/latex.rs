//! A whole language as a LaTeX document: the items that its author wrote, and what was derived.

use super::tex::{math, text};
use super::{Row, RowKind};
use crate::model::judgments::{Statement, Written};
use crate::model::language::Language;
use crate::s1_syntax::{Item, Node, Sexp};

/// Only the kernel and `amsmath`, so that the body can be pasted into any paper together with these commands.
const PREAMBLE: &str = r"\documentclass{article}
\usepackage{amsmath,latexsym}
\usepackage[margin=2.5cm]{geometry}
\newcommand{\rgname}[1]{\text{\ttfamily #1}}
\newcommand{\rgsugar}[1]{\text{\ttfamily #1}}
\newcommand{\rgcode}[1]{\text{\ttfamily\small #1}}
\newcommand{\rgline}[1]{{\par\raggedright\noindent\hangindent=3em\relpenalty=0\relax$#1$\par}}
\newcommand{\rgrule}[3]{\mbox{$\dfrac{\begin{array}{@{}c@{}}#2\end{array}}{#3}$\ {\ttfamily\footnotesize #1}}\hskip 2.5em plus 1em\relax}
\newenvironment{rgrules}{\begin{center}\lineskip=3ex\lineskiplimit=3ex\relax}{\end{center}}
\begin{document}
";

/// About how many characters of premises fit a line.
const WIDTH: usize = 80;

/// `cores` are the items of each `language!`, and `rows` those of all sugars.
pub fn latex(language: &Language, cores: &[Item], rows: &[Row]) -> String {
    let items = |keyword: &'static str| {
        cores.iter().filter_map(move |item| {
            let parts = &item
                [item.iter().take_while(|sexp| matches!(sexp.node, Node::Attribute(_))).count()..];
            parts.split_first().filter(|(first, _)| first.is(keyword)).map(|(_, parts)| parts)
        })
    };
    let said = |parts: &[Sexp]| Statement::as_written(parts);
    let set = |text: &str| math(language, text);
    let production = |name: &str, alternatives: Vec<String>| {
        let alternatives: Vec<_> = alternatives.iter().map(|text| set(text)).collect();
        (!alternatives.is_empty())
            .then(|| format!(r"{} \mathrel{{::=}} {}", set(name), alternatives.join(r" \mid ")))
    };
    let is_named = |parts: &&[Sexp]| {
        parts[0].atom().is_some()
            && parts.get(1).is_none_or(|next| next.is("=") || next.is("except"))
    };
    let definition = |parts: &[Sexp]| match parts {
        [name, sign, body @ ..] if sign.is("=") => {
            production(&said(std::slice::from_ref(name)), vec![said(body)])
        }
        [name] => production(&said(std::slice::from_ref(name)), vec!["C".into()]),
        _ => Some(set(&said(parts))),
    };
    let arrow = |parts: &[Sexp], sign: &str| {
        let (left, right) =
            parts.split_at(parts.iter().position(|sexp| sexp.is("=>")).unwrap_or(parts.len()));
        let (pattern, conditions) = left.split_at(
            left.iter().position(|sexp| sexp.is("if") || sexp.is("where")).unwrap_or(left.len()),
        );
        let conditions = if conditions.is_empty() {
            String::new()
        } else {
            format!(r"\qquad {}", set(&said(conditions)))
        };
        set(&format!("{} {sign} {}", said(pattern), said(right.get(1..).unwrap_or_default())))
            + &conditions
    };
    let derived =
        |kind: RowKind| rows.iter().filter(move |row| row.kind == kind).map(|row| row.text.clone());

    let atoms = language
        .values
        .iter()
        .filter(|value| value.pattern.meta().is_some())
        .map(|value| format!("{:#}", value.pattern));
    let primitives = items("primitive").flatten().filter_map(Sexp::atom).map(String::from);
    let terms = ["x".to_owned()]
        .into_iter()
        .chain(atoms)
        .chain(primitives)
        .chain(items("form").map(|parts| said(&parts[..1])));
    let sugars =
        language.clauses.iter().map(|clause| crate::model::notation::written(&clause.pattern));
    let mut grammar = Vec::from_iter(items("class").filter_map(definition));
    grammar.extend(production("t", terms.collect()));
    grammar.extend(production("v", items("value").map(said).collect()));
    grammar.extend(items("form").filter(|parts| parts.len() > 1).map(|parts| set(&said(parts))));

    let frames = items("context").filter(|parts| !is_named(parts)).map(said);
    let mut contexts =
        Vec::from_iter(production("C", ["[ ]".to_owned()].into_iter().chain(frames).collect()));
    contexts.extend(items("context").filter(is_named).filter_map(definition));

    let mut document = String::from(PREAMBLE);
    let mut section = |title: &str, lines: Vec<String>, are_rules: bool| {
        let (open, close) =
            if are_rules { ("\\begin{rgrules}\n", "\\end{rgrules}\n") } else { ("", "") };
        let line = |line: &String| {
            if are_rules { format!("{line}\n") } else { format!("\\rgline{{{line}}}\n") }
        };
        if !lines.is_empty() {
            document += &format!(
                "\n\\subsection*{{{title}}}\n{open}{}{close}",
                String::from_iter(lines.iter().map(line))
            );
        }
    };
    section("Grammar", grammar, false);
    section("Contexts", contexts, false);
    section("Reductions", items("reduce").map(|parts| arrow(parts, "→")).collect(), false);
    section("Metafunctions", items("function").map(|parts| arrow(parts, "=")).collect(), false);
    for (index, judgment) in language.judgments.declared.iter().enumerate() {
        let rules = language
            .judgments
            .rules
            .iter()
            .filter(|rule| rule.judgment == index && !rule.is_derived);
        let title = format!(r"Judgment \texttt{{{}}}", text(&judgment.name));
        section(&title, rules.map(|rule| inference(language, &rule.written)).collect(), true);
    }
    let more = |name: &str, alternatives: Vec<String>| {
        production(
            name,
            ["...".to_owned()].into_iter().chain(alternatives.iter().cloned()).collect(),
        )
        .filter(|_| !alternatives.is_empty())
    };
    let scopes = derived(RowKind::Scope).map(|text| set(&text));
    section("Sugars", more("t", sugars.collect()).into_iter().chain(scopes).collect(), false);
    section(
        "Derived contexts",
        Vec::from_iter(more("C", derived(RowKind::Context).collect())),
        false,
    );
    section(
        "Derived reductions",
        derived(RowKind::Reduction).map(|text| set(&text)).collect(),
        false,
    );
    let typings = language.judgments.derived.iter().map(|(_, rule)| inference(language, rule));
    section("Derived typing rules", typings.collect(), true);
    document + "\n\\end{document}\n"
}

fn inference(language: &Language, rule: &Written) -> String {
    let (mut premises, mut width) = (String::new(), 0);
    for premise in rule.premises.iter().map(Statement::to_string) {
        let length = premise.chars().count() + 4;
        (premises, width) = match width {
            0 => (premises, length),
            _ if width + length > WIDTH => (premises + r" \\ ", length),
            _ => (premises + r" \qquad ", width + length),
        };
        premises += &format!("{{{}}}", math(language, &premise));
    }
    format!(
        r"\rgrule{{{}}}{{{premises}}}{{{}}}",
        text(&rule.name),
        math(language, &rule.conclusion.to_string())
    )
}
