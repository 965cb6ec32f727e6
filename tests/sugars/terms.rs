//! `term!`.

use resugar::{Language, Paper, Term, term};

#[test]
fn a_written_term_equals_the_same_text_read() {
    let written = term!((Let* [(x? -1) (y 1/2)] (list->sum #t "a\n" 1.5 (- 1) () . tail)));
    let read = r#"(Let* ((x? -1) (y 1/2)) (list->sum #t "a\n" 1.5 (- 1) () . tail))"#;
    assert_eq!(written, read.parse::<Term>().unwrap());
}

#[test]
fn braces_insert_and_splice() {
    let (items, inner) = (vec![1, 2], term!(x));
    let term = term!((f {&inner} {"x"} {items} ... {0.5} . {term!((y z))}));
    assert_eq!(term.to_string(), r#"(f x "x" 1 2 0.5 y z)"#);
}

#[test]
fn an_inserted_name_is_bound_where_it_lands() {
    let body = term!((* x x));
    let program = Paper::program(&term!((Let x 3 {body}))).unwrap();
    assert_eq!(program.run().unwrap().as_int(), Some(9));
}
