//! The JSON and HTML writers, without the command line.

use resugar::export::{Page, json};
use resugar::{Halt, Language, Paper, Show};
use serde_json::Value;

#[test]
fn json_has_the_steps_that_the_trace_yields_and_then_why_it_ended() {
    let (trace, mut text) = (Paper::parse("(And 1 #t)").unwrap().trace(), Vec::new());
    assert!(matches!(json(trace.show(Show::Mixed), &mut text), Err(Halt::Stuck(_))));
    let lines = serde_json::Deserializer::from_slice(&text).into_iter::<Value>();
    let lines = Vec::from_iter(lines.map(Result::unwrap));
    assert_eq!(lines.len(), 3);
    assert_eq!(lines[1]["term"], "(if 1 #t #f)");
    assert_eq!(lines[2]["outcome"], "stuck");
}

#[test]
fn a_writer_that_fails_ends_an_endless_trace() {
    let trace = || Paper::parse("((λ (x) (x x)) (λ (x) (x x)))").unwrap().trace();
    let mut room = [0; 100];
    assert!(matches!(json(trace(), &mut room[..]), Err(Halt::Output(_))));
    assert!(matches!(Page::new("").write(trace(), &mut room[..]), Err(Halt::Output(_))));
}

#[test]
fn a_page_at_a_limit_is_whole_and_names_no_flag() {
    let (program, mut html) = (crate::with_steps(Paper::parse("(Odd 99)").unwrap(), 5), Vec::new());
    let ended = Page::new("(Odd 99)").title("<b>").write(program.trace(), &mut html);
    let html = String::from_utf8(html).unwrap();
    assert!(matches!(ended, Err(Halt::Limit(_))));
    assert!(html.contains("<title>&lt;b&gt;</title>") && html.ends_with("</html>\n"));
    assert!(html.contains("the step limit of 5") && !html.contains("--max-steps"));
}
