//! The graph of all reductions.

use crate::languages::{logic, loops};
use crate::{lines, term};
use resugar::{Graph, GraphError, Show};

const MODEL: &str = "(And (Or #f #t) (And #t #f))";

fn graph(source: &str) -> Graph {
    logic(source).graph(200).unwrap()
}

fn terms(graph: &Graph) -> Vec<String> {
    graph.terms().map(ToString::to_string).collect()
}

/// The source, target and attributes of each edge in the DOT.
fn edges(graph: &Graph) -> Vec<(usize, usize, String)> {
    let edge = |line: &str| {
        let (from, rest) = line.strip_prefix("  n")?.split_once(" -> n")?;
        let (to, attributes) = rest.split_once(' ')?;
        Some((from.parse().ok()?, to.parse().ok()?, attributes.to_owned()))
    };
    graph.to_string().lines().filter_map(edge).collect()
}

/// The terms along the edges of a class, from the first node on.
fn path(graph: &Graph, class: &str) -> Vec<String> {
    let (edges, terms) = (edges(graph), terms(graph));
    let next =
        |node: &usize| edges.iter().find(|e| e.0 == *node && e.2.contains(class)).map(|e| e.1);
    std::iter::successors(Some(0), next).map(|node| terms[node].clone()).collect()
}

/// The terms of the nodes whose line in the DOT holds `attribute`.
fn nodes_with(graph: &Graph, attribute: &str) -> Vec<String> {
    let dot = graph.to_string();
    let has = |index: usize| {
        dot.lines()
            .any(|line| line.starts_with(&format!("  n{index} [")) && line.contains(attribute))
    };
    terms(graph).into_iter().enumerate().filter(|node| has(node.0)).map(|node| node.1).collect()
}

#[test]
fn sugars_expand_anywhere_but_only_their_own_arguments_step_early() {
    let graph = graph("(And #t (Or #f 1))");
    let mut found = terms(&graph);
    found.sort();
    let expected = [
        "(And #t (Or #f 1))",
        "(And #t (if #f #t 1))",
        "(And #t 1)",
        "(Or #f 1)",
        "(if #f #t 1)",
        "(if #t (Or #f 1) #f)",
        "(if #t (if #f #t 1) #f)",
        "(if #t 1 #f)",
        "1",
    ];
    assert_eq!(found, expected);
    assert_eq!(edges(&graph).len(), 11);
    assert!(graph.is_complete());
}

#[test]
fn the_lazy_path_is_the_mixed_trace_and_holds_the_shown_terms() {
    let graph = graph(MODEL);
    assert_eq!(path(&graph, "lazy"), lines(logic(MODEL).trace().show(Show::Mixed)));
    assert_eq!(nodes_with(&graph, "fillcolor=\"#"), lines(logic(MODEL).trace()));
    assert_eq!(nodes_with(&graph, "peripheries=2"), ["#f"]);
}

#[test]
fn the_eager_path_desugars_first_and_then_is_the_core_trace() {
    let eager = path(&graph(MODEL), "eager");
    assert_eq!(eager[3..], lines(logic(MODEL).desugar().unwrap().trace()));
}

#[test]
fn the_eager_path_evaluates_what_a_sugar_needs_in_order_to_expand() {
    let eager = path(&graph("(+ (+ 1 1) (Double (Twice 1)))"), "eager");
    assert_eq!(eager[1], "(+ (+ 1 1) (Double (+ 1 1)))");
    assert_eq!(eager[3..], ["(+ 2 (Double 2))", "(+ 2 4)", "6"]);
}

#[test]
fn terms_that_are_equal_up_to_renaming_are_one_node() {
    let omega = graph("((λ (x) (x x)) (λ (y) (y y)))");
    assert_eq!(omega.terms().len(), 1);
    assert!(matches!(edges(&omega)[..], [(0, 0, _)]));
}

#[test]
fn terms_that_differ_only_in_what_binds_a_variable_stay_apart() {
    // Each round swaps the two functions.
    let swap = "(λ (p) (λ (q) (λ (s) (((s q) p) s))))";
    let source = format!("((({swap} (λ (a b) a)) (λ (a b) b)) {swap})");
    assert_eq!(graph(&source).terms().len(), 6);
}

#[test]
fn an_argument_waits_for_the_variables_that_it_uses() {
    let found = terms(&graph("(Let x 1 (+ (+ 2 3) x))"));
    assert!(found.contains(&"(+ 5 1)".to_owned()));
    assert!(!found.iter().any(|term| term.contains("(+ 5 x)")), "{found:?}");
}

#[test]
fn every_order_of_evaluation_reaches_the_same_value() {
    let graph = logic("(Let x (Twice 1) (Either (< x 1) (Let x (+ x 1) x)))").graph(2000).unwrap();
    assert!(graph.is_complete());
    assert_eq!(nodes_with(&graph, "peripheries=2"), ["3"]);
    assert_eq!(nodes_with(&graph, "#c81e1e"), [""; 0]);
}

#[test]
fn a_stuck_term_is_marked() {
    assert_eq!(nodes_with(&graph("(And 1 #t)"), "#c81e1e"), ["(if 1 #t #f)"]);
}

#[test]
fn a_large_graph_is_cut_after_the_lazy_path_and_says_so() {
    let graph = logic("(Odd 1)").graph(30).unwrap();
    assert_eq!((graph.terms().len(), graph.is_complete()), (30, false));
    assert_eq!(path(&graph, "lazy").last().unwrap(), "#t");
    assert!(graph.to_string().contains("cut at node 30"));
    assert_eq!(terms(&logic(MODEL).graph(0).unwrap()), [MODEL]);
}

#[test]
fn a_term_that_keeps_doubling_is_left_out_once_it_is_large() {
    let doubling = "((λ (f) ((f f) 1)) (λ (f) (λ (x) ((f f) (list x x)))))";
    let graph = logic(doubling).graph(usize::MAX).unwrap();
    assert!(!graph.is_complete() && graph.terms().len() < 100);
    let long = format!("(list {})", "1 ".repeat(3000));
    assert_eq!(logic(&long).graph(10).unwrap_err(), GraphError::TooLarge);
}

#[test]
fn a_program_with_effects_or_several_forms_is_refused() {
    for source in ["(print 1)", "(Let x 1 (Inc x))", "(Escape k 1)", "(define x 1)"] {
        assert_eq!(loops(source).graph(50).unwrap_err(), GraphError::Effects, "{source}");
    }
    assert_eq!(loops("(Let x 1 x)").graph(50).unwrap().terms().last(), Some(&term("1")));
    assert_eq!(logic("1 2").graph(50).unwrap_err(), GraphError::SeveralForms);
}

#[test]
fn text_stays_text_in_labels() {
    let dot = graph(r#"(list "\"]; \\N &lt; <b>\n")"#).to_string();
    assert!(dot.contains(r#"label="(list \"\\\"]; \\\\N &amp;lt; <b>\\n\")","#), "{dot}");
}
