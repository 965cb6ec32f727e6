//! The formats of a trace. `.ci/browser` tries the page in a browser.

use crate::{LOGIC, OMEGA, command, finish, resugar};
use serde_json::{Value, json};

const EFFECTS: &str = r#"(define x 1) (begin (set! x 2) (display "a\n") x)"#;

fn objects(lines: &str) -> Vec<Value> {
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn text_has_an_arrow_between_steps() {
    let trace = format!("  {LOGIC}\n→ (And #t (And #f #t))\n→ (And #f #t)\n→ #f\n");
    assert_eq!(resugar("trace", LOGIC).ok(), trace);
}

#[test]
fn text_fits_the_width() {
    let trace = resugar("trace --width 22", LOGIC).ok();
    assert!(
        trace.starts_with("  (And (Or #t #f)\n       (And #f #t))\n→ (And #t (And #f #t))\n"),
        "{trace}"
    );
}

#[test]
fn text_names_the_rules_of_hidden_steps_too() {
    assert_eq!(resugar("trace --rules", "(Or #t #f)").ok(), "  (Or #t #f)\n→ #t  [Or, if]\n");
}

/// The parts of a coloured trace that are highlighted.
fn redexes(trace: &str) -> Vec<&str> {
    trace.split("\x1b[4m").skip(1).map(|rest| rest.split('\x1b').next().unwrap()).collect()
}

#[test]
fn colour_highlights_all_that_the_next_shown_step_rewrites() {
    let trace = resugar("trace --color always", LOGIC).ok();
    assert_eq!(redexes(&trace), ["(Or #t #f)", "(And #t (And #f #t))", "(And #f #t)"]);
    let trace = resugar("trace --color always --lang scheme", "(define (f x) x) (- (f 1))").ok();
    assert_eq!(redexes(&trace), ["(f 1)", "(- 1)"]);
}

#[test]
fn the_flag_for_colour_overrides_the_environment() {
    let is_coloured =
        |flags, variable| finish(command(flags).env(variable, "1"), LOGIC).ok().contains('\x1b');
    assert!(is_coloured("trace --color always", "NO_COLOR"));
    assert!(!is_coloured("trace --color never", "CLICOLOR_FORCE"));
}

#[test]
fn text_shows_effects_beside_their_step_and_plain_has_only_terms() {
    let text = resugar("trace --lang scheme", EFFECTS).ok();
    assert!(text.contains("  ; x := 2\n") && text.contains("  ; prints \"a\\n\"\n"), "{text}");
    let terms =
        text.lines().map(|line| line.trim_start_matches([' ', '→']).split("  ;").next().unwrap());
    let plain = resugar("trace --lang scheme --format plain", EFFECTS).ok();
    // For people, the values that a `begin` is done with drop out.
    let plain = plain.replace("#<void> #<void>", "#<void>").replace("#<void> (display", "(display");
    assert_eq!(plain.lines().collect::<Vec<_>>(), terms.collect::<Vec<_>>());
}

#[test]
fn text_keeps_the_output_of_definitions() {
    let text = resugar("trace --lang scheme", r#"(define x (display "a"))"#).ok();
    assert!(text.ends_with("; prints \"a\"\n"), "{text}");
}

#[test]
fn json_has_an_object_for_each_step_and_one_for_the_outcome() {
    let mut lines = objects(&resugar("trace --format json --show mixed", "(not (Or #t #f))").ok());
    let places = lines.iter_mut().filter_map(|line| line.as_object_mut()?.remove("place"));
    let place =
        |start: u32, end| json!({"line": 1, "column": start + 1, "start": start, "end": end});
    assert_eq!(Vec::from_iter(places), [place(5, 15), place(5, 15), place(0, 16), json!(null)]);
    let step = |number, term, kind, rule: Value, path: Value, next: Value, shown| json!({"step": number, "term": term, "kind": kind, "rule": rule, "path": path, "next": next, "shown": shown});
    let expected = [
        step(0, "(not (Or #t #f))", "start", json!(null), json!(null), json!([1]), true),
        step(1, "(not (if #t #t #f))", "expansion", json!("Or"), json!([1]), json!([1]), false),
        step(2, "(not #t)", "reduction", json!("if"), json!([1]), json!([]), true),
        step(3, "#f", "reduction", json!("not"), json!([]), json!(null), true),
        json!({"outcome": "value", "value": "#f"}),
    ];
    assert_eq!(lines, expected);
}

#[test]
fn json_terms_are_the_plain_ones() {
    let program = "(list \"\\\" \\\\ \\n \u{2028} 😀 \x7f\" (+ 1 2))";
    let lines = objects(&resugar("trace --format json", program).ok());
    let terms: Vec<_> = lines.iter().filter_map(|line| line["term"].as_str()).collect();
    assert_eq!(terms, resugar("trace --format plain", program).ok().lines().collect::<Vec<_>>());
}

#[test]
fn json_tells_of_effects() {
    let lines = objects(&resugar("trace --format json --lang scheme", EFFECTS).ok());
    let all = |field| lines.iter().filter_map(|line| line.get(field)).collect::<Vec<_>>();
    assert_eq!(all("changes"), [&json!([{"variable": "x", "value": "2"}])]);
    assert_eq!(all("output"), [&json!("a\n")]);
}

#[test]
fn the_last_json_line_tells_each_kind_of_failure() {
    let last = |program, status| {
        let ran = resugar("trace --format json --max-steps 5", program).fails(status, &["error"]);
        objects(&ran.out).pop().unwrap()
    };
    let stuck = last("(And 1 #t)", 1);
    assert_eq!([&stuck["outcome"], &stuck["redex"]], ["stuck", "(if 1 #t #f)"]);
    let limit = last(OMEGA, 3);
    assert_eq!([&limit["outcome"], &limit["flag"]], ["limit", "--max-steps"]);
    let unread = last("\n (And", 2);
    assert_eq!(
        json!([unread["outcome"], unread["line"], unread["column"]]),
        json!(["unreadable", 2, 2])
    );
}

#[test]
fn the_page_holds_no_markup_from_the_program() {
    let page = resugar("trace --format html", r#"(list "</script><img>" <img>)"#).ok();
    assert!(!page.contains("<img"));
    assert_eq!(page.matches("</script>").count(), 2);
}

#[test]
fn the_page_is_whole_after_a_limit_and_absent_for_an_unreadable_program() {
    let page = resugar("trace --format html --max-steps 5", OMEGA).fails(3, &["--max-steps"]).out;
    assert!(page.contains(r#""heading":"Stopped""#) && page.ends_with("</html>\n"));
    assert_eq!(resugar("trace --format html", "(").fails(2, &["1:1"]).out, "");
}
