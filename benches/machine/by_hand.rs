//! The baseline: a plain machine for the three workloads, with `Rc` terms, substitution and a stack
//! of contexts. It keeps no trace, knows no limits and renames nothing.

use Op::{Add, Apply, Cons, Empty, Even, Fib, First, Greater, If, Let, Map, Odd, Rest, Subtract};
use std::rc::Rc;

#[derive(Clone)]
pub enum Term {
    Int(i64),
    Bool(bool),
    Nil,
    Pair(Rc<(Term, Term)>),
    Lambda(char, Rc<Term>),
    Var(char),
    Form(Op, Rc<[Term]>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Op {
    If,
    Let(char),
    Apply,
    Add,
    Subtract,
    Greater,
    Cons,
    First,
    Rest,
    Empty,
    Odd,
    Even,
    Fib,
    Map,
}

fn form<const N: usize>(op: Op, parts: [Term; N]) -> Term {
    Term::Form(op, Rc::new(parts))
}

pub fn odd(n: i64) -> Term {
    form(Odd, [Term::Int(n)])
}

pub fn fib(n: i64) -> Term {
    form(Fib, [Term::Int(n)])
}

pub fn first_of_map(n: i64) -> Term {
    let list =
        (1..=n).rev().fold(Term::Nil, |list, item| Term::Pair(Rc::new((Term::Int(item), list))));
    let increment = Term::Lambda('x', Rc::new(form(Add, [Term::Var('x'), Term::Int(1)])));
    form(First, [form(Map, [increment, list])])
}

pub fn run(mut focus: Term) -> String {
    // A form whose part is being evaluated, and the value of the part before that one.
    let mut stack: Vec<(Op, Rc<[Term]>, Option<Term>)> = Vec::new();
    loop {
        if let Term::Form(op, parts) = focus {
            focus = parts[0].clone();
            stack.push((op, parts, None));
            continue;
        }
        focus = match (stack.pop(), focus) {
            (Some((op @ (Apply | Add | Subtract | Greater | Cons | Map), parts, None)), value) => {
                let second = parts[1].clone();
                stack.push((op, parts, Some(value)));
                second
            }
            (Some((op, _, Some(first))), second) => reduce_two(op, first, second),
            (Some((op, parts, None)), value) => reduce_one(op, value, &parts),
            (None, Term::Int(n)) => return n.to_string(),
            (None, Term::Bool(b)) => return if b { "#t" } else { "#f" }.into(),
            _ => panic!("the workloads end in a constant"),
        };
    }
}

fn reduce_one(op: Op, value: Term, parts: &[Term]) -> Term {
    let minus = |term, n| form(Subtract, [term, Term::Int(n)]);
    match (op, value) {
        (If, Term::Bool(b)) => parts[if b { 1 } else { 2 }].clone(),
        (Let(x), value) => substitute(&parts[1], x, &value),
        (First, Term::Pair(pair)) => pair.0.clone(),
        (Rest, Term::Pair(pair)) => pair.1.clone(),
        (Empty, list) => Term::Bool(matches!(list, Term::Nil)),
        (Odd | Even, n) => {
            let other = form(if op == Odd { Even } else { Odd }, [minus(Term::Var('n'), 1)]);
            let test = form(Greater, [Term::Var('n'), Term::Int(0)]);
            form(Let('n'), [n, form(If, [test, other, Term::Bool(op == Even)])])
        }
        (Fib, Term::Int(0 | 1)) => Term::Int(1),
        (Fib, n) => form(Add, [form(Fib, [minus(n.clone(), 1)]), form(Fib, [minus(n, 2)])]),
        _ => panic!("stuck"),
    }
}

fn reduce_two(op: Op, first: Term, second: Term) -> Term {
    match (op, first, second) {
        (Apply, Term::Lambda(x, body), value) => substitute(&body, x, &value),
        (Add, Term::Int(a), Term::Int(b)) => Term::Int(a + b),
        (Subtract, Term::Int(a), Term::Int(b)) => Term::Int(a - b),
        (Greater, Term::Int(a), Term::Int(b)) => Term::Bool(a > b),
        (Cons, item, list) => Term::Pair(Rc::new((item, list))),
        (Map, function, list) => {
            let (f, of_list) = (Term::Var('f'), |op| form(op, [Term::Var('l')]));
            let pair = form(
                Cons,
                [form(Apply, [f.clone(), of_list(First)]), form(Map, [f, of_list(Rest)])],
            );
            let body = form(If, [of_list(Empty), Term::Nil, pair]);
            form(Let('f'), [function, form(Let('l'), [list, body])])
        }
        _ => panic!("stuck"),
    }
}

/// The workloads never bind one name inside itself, and their values are closed.
fn substitute(term: &Term, x: char, value: &Term) -> Term {
    match term {
        Term::Var(y) if *y == x => value.clone(),
        Term::Form(op, parts) => {
            Term::Form(*op, parts.iter().map(|part| substitute(part, x, value)).collect())
        }
        other => other.clone(),
    }
}
