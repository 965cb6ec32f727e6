//! The places of steps and errors in the text of a program.

use resugar::{Halt, Language, Paper, Scheme, Stuck};

fn stuck<L: Language>(program: &str) -> Box<Stuck> {
    match L::parse(program).unwrap().trace().finish(&mut Vec::new()) {
        Err(Halt::Stuck(stuck)) => stuck,
        other => panic!("{program} gives {other:?}"),
    }
}

/// The place of the error and those around it, each with its text.
fn trail<L: Language>(program: &str) -> Vec<String> {
    let stuck = stuck::<L>(program);
    stuck.place.iter().chain(&stuck.around).map(|it| format!("{it} {}", it.text())).collect()
}

#[test]
fn a_place_survives_substitution() {
    let program = "(define (head x)\r\n  (car x))\r\n(+ 1 (head 5))";
    assert_eq!(trail::<Scheme>(program), ["2:3 (car x)", "3:6 (head 5)"]);
}

#[test]
fn a_recursion_is_told_once() {
    let program = "(define (f n) (if (= n 0) (car n) (* n (f (- n 1)))))\n(f 500)";
    assert_eq!(trail::<Scheme>(program), ["1:27 (car n)", "1:40 (f (- n 1))", "2:1 (f 500)"]);
}

#[test]
fn an_error_in_a_template_is_at_the_use_of_its_sugar() {
    assert_eq!(trail::<Paper>("(not (And 1 #t))"), ["1:6 (And 1 #t)"]);
    assert_eq!(trail::<Paper>("(Or #f (And (/ 1 0) #t))")[1], "1:8 (And (/ 1 0) #t)");
    assert_eq!(trail::<Scheme>("(list (map car '(5)))"), ["1:7 (map car '(5))"]);
}

#[test]
fn a_name_has_a_place_of_its_own() {
    assert_eq!(trail::<Scheme>("(if #t 1 y) (list \"λ\" y)")[0], "1:23 y");
    assert_eq!(trail::<Scheme>("(define x (+ 1 z)) (define z 2)")[0], "1:16 z");
    assert_eq!(trail::<Scheme>("1 z (define z 2)")[0], "1:3 z");
}

#[test]
fn a_desugared_program_keeps_its_places() {
    let program = Paper::parse("(not (And 1 #t))").unwrap().desugar().unwrap();
    let Err(Halt::Stuck(stuck)) = program.run() else { panic!("it is stuck") };
    assert_eq!(stuck.place.unwrap().text(), "(And 1 #t)");
}

#[test]
fn a_character_that_xml_forbids_stays_out_of_a_graph() {
    let graph =
        Paper::parse("(list \"\u{ffff}\" |\u{fffe}|)").unwrap().graph(5).unwrap().to_string();
    assert!(graph.contains(r"\\uFFFF") && !graph.contains(['\u{ffff}', '\u{fffe}']), "{graph}");
}
