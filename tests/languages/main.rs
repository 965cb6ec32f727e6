//! The bundled languages Scheme and IBEX, through the library.

mod cases;
mod courses;
mod emulation;
mod errors;
mod extending;
mod ibex;
mod library;
mod memory;
mod objects;
mod programs;
mod records;
mod traces;

use resugar::{Halt, Language, Program, Term};

#[track_caller]
fn parse<L: Language>(source: &str) -> Program {
    L::parse(source).unwrap_or_else(|error| panic!("{source}\n{error}"))
}

/// What the program prints, and how it ends.
fn run(program: &Program) -> (String, Result<Term, Halt>) {
    let mut output = Vec::new();
    let end = program.trace().finish(&mut output);
    (String::from_utf8(output).unwrap(), end)
}

/// What a program that ends in a value prints.
#[track_caller]
fn output(program: &Program) -> String {
    let (output, end) = run(program);
    end.unwrap_or_else(|halt| panic!("{program}\n{halt}"));
    output
}

/// Checks what Scheme's `write` prints for each expression.
#[track_caller]
fn assert_writes(cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        let program = parse::<resugar::Scheme>(&format!("(write {source})"));
        assert_eq!(output(&program), *expected, "{source}");
    }
}

/// The surface trace, up to the error if there is one.
fn surface(program: &Program) -> Vec<String> {
    program.trace().map_while(Result::ok).map(|step| step.to_string()).collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || "()".contains(c))
}
