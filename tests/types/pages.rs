//! Stand-alone reductions, and LaTeX.

use crate::parse;
use resugar::{Language, Paper, Term, Tester, Typed};
use std::collections::HashMap;

fn rules<L: Language>(sugar: &str) -> Vec<String> {
    L::stand_alone_rules()
        .iter()
        .filter(|rule| rule.sugar == sugar)
        .map(ToString::to_string)
        .collect()
}

#[test]
fn a_stand_alone_reduction_mentions_no_core_form() {
    assert_eq!(rules::<Typed>("And"), ["(And #t t2) → t2", "(And #f t2) → #f"]);
    assert_eq!(rules::<Paper>("Or1"), ["(Or1 #t t2) → #t", "(Or1 #f t2) → t2"]);
    assert_eq!(
        rules::<Typed>("LetPair"),
        ["(LetPair (x y (pair v1 v2)) t2) → t2[x := v1][y := v2]"]
    );
}

#[test]
fn a_core_form_remains_where_rust_code_decides() {
    let odd = Paper::stand_alone_rules().into_iter().find(|rule| rule.sugar == "Odd").unwrap();
    assert_eq!(odd.remaining, ["let", "if", ">", "-"]);
}

type Bindings = HashMap<String, Vec<Term>>;

fn is_metavariable(pattern: &Term) -> bool {
    pattern.as_symbol().is_some_and(|name| {
        name.starts_with(['t', 'v', 'x', 'y']) || ["clause", "binding"].contains(&name)
    })
}

/// A repeated metavariable is the last of its group in these rules.
fn bind(pattern: &Term, term: &Term, bindings: &mut Bindings) -> bool {
    let (patterns, terms) =
        (Vec::from_iter(pattern.items()), Vec::from_iter(term.items().cloned()));
    let fixed =
        patterns.iter().position(|item| item.as_symbol() == Some("...")).map(|dots| dots - 1);
    match fixed {
        _ if is_metavariable(pattern) => {
            let is_value =
                || parse::<Typed>(&term.to_string()).step().is_ok_and(|step| step.is_none());
            bindings.insert(pattern.to_string(), vec![term.clone()]);
            !pattern.to_string().starts_with('v') || is_value()
        }
        _ if !pattern.is_group() || !term.is_group() => pattern == term,
        Some(fixed) if fixed > terms.len() => false,
        None if patterns.len() != terms.len() => false,
        _ => {
            bindings
                .extend(fixed.map(|fixed| (patterns[fixed].to_string(), terms[fixed..].to_vec())));
            patterns
                .iter()
                .zip(&terms)
                .take(fixed.unwrap_or(usize::MAX))
                .all(|(a, b)| bind(a, b, bindings))
        }
    }
}

/// `t[x := v]` becomes a `let`, whose step is that substitution.
fn fill(template: &Term, bindings: &Bindings) -> Vec<Term> {
    let mut items = Vec::new();
    for item in template.items().filter(|item| item.as_symbol() != Some("...")) {
        if item.at(&[1]).and_then(Term::as_symbol) == Some(":=") {
            let (parts, body) = (fill(item, bindings), items.pop().unwrap());
            let redex = parse::<Typed>(&format!("(let ({} {}) {body})", parts[0], parts[2]));
            items.push(redex.step().unwrap().unwrap().term());
        } else if item.is_group() {
            items.push(Term::group(fill(item, bindings)));
        } else {
            items.extend(
                bindings.get(&item.to_string()).cloned().unwrap_or_else(|| vec![item.clone()]),
            );
        }
    }
    items
}

#[test]
fn a_stand_alone_reduction_is_the_next_step_of_the_surface_trace() {
    let (rules, mut used) = (Typed::stand_alone_rules(), Vec::new());
    for (_, program) in Tester::new::<Typed>().count(250).size(6).programs() {
        let terms: Vec<_> = program.trace().map_while(Result::ok).map(|step| step.term()).collect();
        for pair in terms.windows(2) {
            let mut bindings = Bindings::new();
            let fits = |rule: &&resugar::StandAlone| {
                rule.remaining.is_empty()
                    && bind(&rule.pattern.parse().unwrap(), &pair[0], &mut bindings)
            };
            let Some(rule) = rules.iter().find(fits) else { continue };
            // The later of two binders of one name is the inner one, which text cannot say.
            if rule.sugar == "LetPair" && bindings["x"] == bindings["y"] {
                continue;
            }
            let result =
                fill(&format!("({})", rule.result.as_ref().unwrap()).parse().unwrap(), &bindings);
            let [expected, found] =
                [&result[0], &pair[1]].map(|term| parse::<Typed>(&term.to_string()));
            assert!(
                expected.is_equivalent(&found),
                "by {rule}, {} gives {expected}, not {found}",
                pair[0]
            );
            used.extend((!used.contains(&rule)).then_some(rule));
        }
    }
    assert_eq!(used.len(), rules.iter().filter(|rule| rule.remaining.is_empty()).count());
}

resugar::sugar! {
    struct Awkward;
    keyword $&%;

    (a_b^~ t_x_y $&%) => (list t_x_y "\\input{secret} }$ 日");
    (Guarded n:int) if n % 2 == 0 => { format!("{n}\\end") };
}

#[test]
fn latex_has_the_core_and_what_was_derived() {
    let document = Typed::latex();
    for part in [
        "Grammar",
        "Contexts",
        "Reductions",
        "Derived contexts",
        "Derived typing rules",
        r"\rgrule{LetPair}",
        r"{\Gamma} \vdash {t_{1}} : \rgname{Bool}",
    ] {
        assert!(document.contains(part), "no {part}");
    }
}

#[test]
fn names_and_strings_stay_text_in_latex() {
    let document = Awkward::latex();
    let body = document.split_once(r"\begin{document}").unwrap().1;
    assert!(body.is_ascii() && body.contains(r"{\char92}input{\char123}secret"));
    assert!(!body.contains(['%', '&', '#', '^', '~']) && !body.contains(r"\input"));
    assert_eq!(body.matches('{').count(), body.matches('}').count());
}
