//! A language in its own syntax: a parser made with `peg`, and a printer of one line a form.
//!
//! `cargo run --example infix -- trace -e '(1 + 2) * 3 < 10 && !(2 < 1)'`

use resugar::{Doc, Notation, Number, ReadError, Syntax, Term};

resugar::language! {
    pub struct Core;

    #[shown] form (+ t1 t2);
    #[shown] form (- t1 t2);
    #[shown] form (* t1 t2);
    #[shown] form (< t1 t2);
    form (if t1 t2 t3);
    form (let (x t1) t2) binds x in t2;

    value b:bool;
    value n:number if n.is_exact() && n.is_integer();

    context (+ C t) | (+ v C) | (- C t) | (- v C) | (* C t) | (* v C) | (< C t) | (< v C);
    context (if C t2 t3) | (let (x C) t);

    reduce (+ a:number b:number) => { &a + &b };
    reduce (- a:number b:number) => { &a - &b };
    reduce (* a:number b:number) => { &a * &b };
    reduce (< a:number b:number) => { a < b };
    reduce (if #t t1 t2) => t1;
    reduce (if #f t1 t2) => t2;
    reduce (if v t1 t2) => stuck "{v} is neither true nor false";
    reduce (let (x v) t) => t[x := v];
}

resugar::sugar! {
    pub struct Infix extends Core;
    notation { syntax };

    (&& t1 t2) => (if t1 t2 #f);
    (|| t1 t2) => (if t1 #t t2);
    (! t) => (if t #f #t);
}

fn syntax(notation: &mut Notation) {
    notation.reader = Some(read);
    notation.printer = Some(print);
}

peg::parser! {
    grammar parser() for str {
        pub rule program() -> Syntax = _ e:or() _ { e }

        rule or() -> Syntax = chain(<and()>, <$("||")>)
        rule and() -> Syntax = chain(<less()>, <$("&&")>)
        rule less() -> Syntax = from:position!() a:sum() b:(_ "<" _ b:sum() { b })? to:position!() {
            match b { Some(b) => Syntax::form("<", [a, b], from..to), None => a }
        }
        rule sum() -> Syntax = chain(<product()>, <$("+" / "-")>)
        rule product() -> Syntax = chain(<operand()>, <$("*")>)

        /// Operands with operators between them, grouped to the left.
        rule chain(operand: rule<Syntax>, operator: rule<&'input str>) -> Syntax
            = from:position!() first:operand() rest:(_ o:operator() _ b:operand() to:position!() { (o, b, to) })* {
                rest.into_iter().fold(first, |a, (o, b, to)| Syntax::form(o, [a, b], from..to))
            }

        rule operand() -> Syntax = room() e:(
            opening(<"(">) _ e:or() _ ")" { e }
            / form("!", <opening(<"!">) _ e:operand() { vec![e] }>)
            / form("let", <opening(<word("let")>) _ b:binding() _ word("in") _ e:or() { vec![b, e] }>)
            / form("if", <opening(<word("if")>) _ a:or() _ word("then") _ b:or() _ word("else") _ c:or() { vec![a, b, c] }>)
            / opening(<constant()>)
            / opening(<name()>)
        ) { e }

        rule binding() -> Syntax = from:position!() x:name() _ "=" _ e:or() to:position!() {
            Syntax::group([x, e], from..to)
        }
        rule form(head: &str, arguments: rule<Vec<Syntax>>) -> Syntax
            = from:position!() all:arguments() to:position!() { Syntax::form(head, all, from..to) }

        rule constant() -> Syntax = from:position!() value:(
            word("true") { Term::from(true) }
            / word("false") { Term::from(false) }
            / n:$("-"? ['0'..='9']+) !letter() {? n.parse::<Number>().map(Term::from).or(Err("an integer")) }
        ) to:position!() { Syntax::term(value, from..to) }

        rule name() -> Syntax = quiet! {
            !keyword() !['0'..='9'] from:position!() x:$(letter()+) to:position!() { Syntax::name(x, from..to) }
        } / expected!("a name")
        rule keyword() = ("let" / "in" / "if" / "then" / "else" / "true" / "false") !letter()
        rule word(text: &'static str) -> () = quiet! { w:$(letter()+) {? (w == text).then_some(()).ok_or(text) } } / expected!(text)
        rule letter() = [c if c.is_alphanumeric() || c == '_']
        rule _ = quiet! { [c if c.is_whitespace()]* }

        /// An error names all that can start an expression in these two words.
        rule opening<T>(start: rule<T>) -> T = quiet! { start() } / expected!("an expression")
        rule room() = {? Syntax::has_room().then_some(()).ok_or("less nesting") }
    }
}

fn read(source: &str) -> Result<Vec<Syntax>, ReadError> {
    parser::program(source).map(|expression| vec![expression]).map_err(|error| {
        let at = error.location.offset;
        ReadError::new(format!("expected {}", error.expected)).with_span(at..at + 1)
    })
}

fn print(term: &Term) -> Option<Doc<'_>> {
    if let Some(truth) = term.as_bool() {
        return Some(Doc::new(truth.to_string()));
    }
    let (head, arguments) = term.as_form()?;
    Some(match (head, &arguments[..]) {
        ("||", [a, b]) => Doc::left(1, a, head, b),
        ("&&", [a, b]) => Doc::left(2, a, head, b),
        ("<", [a, b]) => Doc::infix(3, a, head, b),
        ("+" | "-", [a, b]) => Doc::left(4, a, head, b),
        ("*", [a, b]) => Doc::left(5, a, head, b),
        ("!", [a]) => Doc::new("!").part(a, 6).precedence(6),
        ("if", [a, b, c]) => {
            let first = Doc::new("if ").align(Doc::default().part(a, 0)).text(" then");
            first.indented(b).line().text("else").indented(c).precedence(0)
        }
        ("let", [binding, body]) => {
            let (x, value) = (binding.at(&[0])?, binding.at(&[1])?);
            let first = Doc::new("let ").part(x, 0).text(" =").indented(value);
            first.text(" in").line().part(body, 0).precedence(0)
        }
        _ => return None,
    })
}

fn main() -> std::process::ExitCode {
    resugar::cli::main::<Infix>()
}
