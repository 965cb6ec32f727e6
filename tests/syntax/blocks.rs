//! A language of statements in indented blocks, with a parser written by hand.

use resugar::{Doc, Notation, ReadError, Syntax, Term};

resugar::language! {
    pub struct Statements;

    form (var x t) defines x;
    #[shown] form (set x t) assigns x;
    form (do t ...);
    form (if t1 t2 t3);
    #[shown] form (while t1 t2);
    form (with x t1 t2) binds x in t2;
    #[shown] form (+ t1 t2);
    #[shown] form (< t1 t2);
    #[shown] form (print t);

    value n:int;
    value b:bool;

    context (var x C) | (set x C) | (do C t ...) | (if C t2 t3) | (with x C t) | (print C);
    context (+ C t) | (+ v C) | (< C t) | (< v C);

    reduce x:var => { |effects| effects.get(x) };
    reduce (var x v) => { |effects| effects.define(x, v) };
    reduce (set x v) => { |effects| effects.set(x, v) };
    reduce (do) => { () };
    reduce (do v t ...) => (do t ...);
    reduce (if #t t1 t2) => t1;
    reduce (if #f t1 t2) => t2;
    reduce (while t1 t2) => (if t1 (do t2 (while t1 t2)) (do));
    reduce (with x v t) => t[x := v];
    reduce (+ a:int b:int) => { a.checked_add(b).ok_or("too large") };
    reduce (+ v1 v2) => { Err::<(), _>(format!("cannot add {} to {}", v2.brief(), v1.brief())) };
    reduce (< a:int b:int) => { a < b };
    reduce (print v) => { |effects| effects.print(&(effects.text_of(v) + "\n")) };
}

resugar::sugar! {
    pub struct Blocks extends Statements;
    notation { syntax };

    (unless t body) => (if t (do) body);
}

fn syntax(notation: &mut Notation) {
    notation.reader = Some(read);
    notation.printer = Some(print);
}

/// A word, where it starts, and its column if it is the first of its line.
type Word<'a> = (&'a str, usize, Option<usize>);

struct Parser<'a> {
    /// The last first.
    words: Vec<Word<'a>>,
    /// Where the latest word ends.
    end: usize,
}

fn read(source: &str) -> Result<Vec<Syntax>, ReadError> {
    let mut words = vec![("", source.len(), Some(0))];
    for line in source.lines().rev() {
        let spaced = line.split(' ').flat_map(|it| it.split_inclusive(['(', ')', ':']));
        let split = spaced
            .flat_map(|it| <[&str; 2]>::from(it.split_at(it.trim_end_matches([')', ':']).len())));
        let column = line.len() - line.trim_start().len();
        words.extend(split.filter(|it| !it.is_empty()).rev().map(|word| {
            let from = |text: &str| word.as_ptr().addr() - text.as_ptr().addr();
            (word, from(source), Some(column).filter(|column| from(line) == *column))
        }));
    }
    let mut parser = Parser { words, end: 0 };
    let forms = parser.statements(0)?;
    if parser.next().0.is_empty() { Ok(forms) } else { Err(parser.expected("a new line")) }
}

impl<'a> Parser<'a> {
    fn next(&self) -> Word<'a> {
        self.words[self.words.len() - 1]
    }

    fn take(&mut self) -> Word<'a> {
        let word = self.words.pop().unwrap();
        self.end = word.1 + word.0.len();
        word
    }

    fn expected(&self, what: &str) -> ReadError {
        let (word, at, _) = self.next();
        ReadError::new(format!("expected {what}")).with_span(at..at + word.len())
    }

    fn expect(&mut self, word: &str) -> Result<(), ReadError> {
        if self.next().0 != word {
            return Err(self.expected(&format!("`{word}`")));
        }
        self.take();
        Ok(())
    }

    fn statements(&mut self, column: usize) -> Result<Vec<Syntax>, ReadError> {
        let mut all = Vec::new();
        while self.next().2 == Some(column) && !self.next().0.is_empty() {
            all.push(self.statement(column)?);
        }
        Ok(all)
    }

    fn block(&mut self, outer: usize) -> Result<Syntax, ReadError> {
        self.expect(":")?;
        let (_, from, column) = self.next();
        let column = column.filter(|it| *it > outer).ok_or(self.expected("an indented block"))?;
        Ok(Syntax::form("do", self.statements(column)?, from..self.end))
    }

    fn statement(&mut self, column: usize) -> Result<Syntax, ReadError> {
        let (head, from, _) = self.next();
        if !["var", "set", "with", "while", "unless", "print"].contains(&head) {
            return self.binary("<");
        }
        self.take();
        let mut parts = Vec::new();
        if let "var" | "set" | "with" = head {
            parts.push(self.operand()?);
            self.expect("=")?;
        }
        parts.push(self.binary("<")?);
        if let "with" | "while" | "unless" = head {
            parts.push(self.block(column)?);
        }
        Ok(Syntax::form(head, parts, from..self.end))
    }

    fn binary(&mut self, operator: &str) -> Result<Syntax, ReadError> {
        let operand = |it: &mut Self| if operator == "<" { it.binary("+") } else { it.operand() };
        let (from, mut left) = (self.next().1, operand(self)?);
        while self.expect(operator).is_ok() {
            left = Syntax::form(operator, [left, operand(self)?], from..self.end);
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Syntax, ReadError> {
        if self.expect("(").is_ok() {
            let inner = self.binary("<")?;
            return self.expect(")").map(|()| inner);
        } else if !self.next().0.starts_with(char::is_alphanumeric) {
            return Err(self.expected("an operand"));
        }
        let (word, from, _) = self.take();
        Ok(match word {
            "yes" | "no" => Syntax::term(word == "yes", from..self.end),
            _ if let Ok(n) = word.parse::<i64>() => Syntax::term(n, from..self.end),
            _ => Syntax::name(word, from..self.end),
        })
    }
}

fn print(term: &Term) -> Option<Doc<'_>> {
    if let Some(truth) = term.as_bool() {
        return Some(Doc::new(if truth { "yes" } else { "no" }));
    } else if term.is_void() {
        return Some(Doc::new("pass"));
    }
    let (head, arguments) = term.as_form()?;
    let block = |body| Doc::default().newline().part(body, 0);
    let start = Doc::new(head).text(" ");
    Some(match (head, &arguments[..]) {
        ("<", [a, b]) => Doc::default().part(a, 1).text(" < ").part(b, 2).precedence(1),
        ("+", [a, b]) => Doc::default().part(a, 2).text(" + ").part(b, 3).precedence(2),
        ("print", [a]) => start.part(a, 0),
        ("var" | "set", [x, a]) => start.part(x, 0).text(" = ").part(a, 0),
        ("with", [x, a, b]) => start.part(x, 0).text(" = ").part(a, 0).text(":").nest(4, block(b)),
        ("while" | "unless", [a, b]) => start.part(a, 0).text(":").nest(4, block(b)),
        ("do", []) => Doc::new("pass"),
        ("do", [first, rest @ ..]) => {
            rest.iter().fold(Doc::default().part(first, 0), |doc, it| doc.newline().part(it, 0))
        }
        _ => return None,
    })
}
