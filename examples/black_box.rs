//! Sugars over an interpreter that already exists. `docs/black-box.md` explains how it works.
//!
//! `cargo run --example black_box` traces `(And (Or #t #f) (And #f #t))`, or the program after `--`.

use interpreter::Expr;
use resugar::{Language, Term};
use std::error::Error;
use std::process::ExitCode;

/// An ordinary small-step interpreter, which knows nothing of `resugar`.
mod interpreter {
    #[derive(Clone, Debug)]
    pub enum Expr {
        Bool(bool),
        Int(i64),
        Var(String),
        If(Box<[Expr; 3]>),
        Less(Box<[Expr; 2]>),
        Let(String, Box<[Expr; 2]>),
    }
    use Expr::{Bool, If, Int, Less, Let, Var};

    impl Expr {
        fn is_value(&self) -> bool {
            matches!(self, Bool(_) | Int(_))
        }

        pub fn step(self) -> Result<Expr, String> {
            Ok(match self {
                If(parts) => match *parts {
                    [Bool(true), then, _] => then,
                    [Bool(false), _, otherwise] => otherwise,
                    [Int(n), _, _] => return Err(format!("{n} is neither true nor false")),
                    [test, then, otherwise] => If([test.step()?, then, otherwise].into()),
                },
                Less(parts) => match *parts {
                    [Int(a), Int(b)] => Bool(a < b),
                    [a, b] if !a.is_value() => Less([a.step()?, b].into()),
                    [a, b] if !b.is_value() => Less([a, b.step()?].into()),
                    [a, b] => return Err(format!("cannot compare {a:?} with {b:?}")),
                },
                Let(name, parts) => match *parts {
                    [value, body] if value.is_value() => body.substitute(&name, &value),
                    [bound, body] => Let(name, [bound.step()?, body].into()),
                },
                Bool(_) | Int(_) | Var(_) => return Err(format!("{self:?} has no step")),
            })
        }

        fn substitute(self, name: &str, value: &Expr) -> Expr {
            let inside = |part: Expr| part.substitute(name, value);
            match self {
                Var(other) if other == name => value.clone(),
                If(parts) => If(parts.map(inside).into()),
                Less(parts) => Less(parts.map(inside).into()),
                Let(other, parts) => {
                    let [bound, body] = *parts;
                    let body = if other == name { body } else { inside(body) };
                    Let(other, [inside(bound), body].into())
                }
                Bool(_) | Int(_) | Var(_) => self,
            }
        }
    }
}

resugar::language! {
    struct Core;

    form (if t1 t2 t3);
    form (let (x t1) t2) binds x in t2;
    #[shown] form (< t1 t2);

    value b:bool;
    value n:int;

    stepper { step } probe (< 0 0);
}

resugar::sugar! {
    struct Logic extends Core;

    (And t1 t2) => (if t1 t2 #f);
    (Or t1 t2) => (if t1 #t t2);
    (Between low t high) => (let (x t) (And (< low x) (< x high)));
}

fn step(term: &Term) -> Result<Term, String> {
    Ok(to_term(&to_expr(term)?.step()?))
}

fn to_expr(term: &Term) -> Result<Expr, String> {
    let unknown = || format!("the interpreter has nothing like {term}");
    let items: Vec<&Term> = term.items().collect();
    let Some((head, operands)) = items.split_first() else {
        let name = term.as_symbol().map(|name| Expr::Var(name.to_owned()));
        let constant = term.as_bool().map(Expr::Bool).or(term.as_int().map(Expr::Int));
        return constant.or(name).ok_or_else(unknown);
    };
    Ok(match (head.as_symbol(), operands) {
        (Some("if"), [a, b, c]) => Expr::If([to_expr(a)?, to_expr(b)?, to_expr(c)?].into()),
        (Some("<"), [a, b]) => Expr::Less([to_expr(a)?, to_expr(b)?].into()),
        (Some("let"), [binding, body]) => {
            let name = binding.at(&[0]).and_then(Term::as_symbol).ok_or_else(unknown)?;
            let bound = binding.at(&[1]).ok_or_else(unknown)?;
            Expr::Let(name.to_owned(), [to_expr(bound)?, to_expr(body)?].into())
        }
        _ => return Err(unknown()),
    })
}

fn to_term(expr: &Expr) -> Term {
    let form = |head, parts: &[Expr]| {
        Term::group([Term::symbol(head)].into_iter().chain(parts.iter().map(to_term)))
    };
    match expr {
        Expr::Bool(b) => Term::from(*b),
        Expr::Int(n) => Term::from(*n),
        Expr::Var(name) => Term::symbol(name),
        Expr::If(parts) => form("if", &parts[..]),
        Expr::Less(parts) => form("<", &parts[..]),
        Expr::Let(name, parts) => {
            Term::group([Term::symbol("let"), form(name, &parts[..1]), to_term(&parts[1])])
        }
    }
}

fn trace(source: &str) -> Result<(), Box<dyn Error>> {
    for step in Logic::parse(source)?.trace() {
        println!("{}", step?);
    }
    Ok(())
}

fn main() -> ExitCode {
    let source = std::env::args().nth(1);
    match trace(source.as_deref().unwrap_or("(And (Or #t #f) (And #f #t))")) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
