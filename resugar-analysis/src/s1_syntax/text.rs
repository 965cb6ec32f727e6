//! Reads rules from text that is written as the body of a macro, without Rust code.

use super::{Item, MAX_DEPTH, Node, SEPARATE, Sexp, misspelt, too_deep};
use crate::model::errors::{Errors, Site};
use crate::model::sorted::SortedMap;
use std::ops::Range;

/// The most atoms and groups in one rule, and the most rules. The analysis compares them in pairs.
pub const MAX_NODES: usize = 2000;
const MAX_ITEMS: usize = 2000;

/// The bytes of the text that each site covers.
pub type Spans = SortedMap<Site, Range<usize>>;

/// The items, each with whether it is free of errors.
pub fn read(text: &str, errors: &mut Errors) -> (Vec<(Item, bool)>, Spans) {
    let mut reader = Reader { text, at: 0, nodes: 0, errors, spans: Spans::new() };
    let mut items = Vec::new();
    while reader.skip_blanks().is_some() && reader.at < text.len() {
        let (start, before) = (reader.at, reader.errors.count());
        let Some(item) = reader.item() else { break };
        if items.len() == MAX_ITEMS {
            reader.fail(start, &format!("there are more than {MAX_ITEMS} rules"), "use `sugar!`");
            break;
        }
        items.extend((!item.is_empty()).then(|| (item, reader.errors.count() == before)));
    }
    (items, reader.spans)
}

/// A method gives `None` after an error from which reading cannot go on.
struct Reader<'a> {
    text: &'a str,
    at: usize,
    /// In the present item.
    nodes: usize,
    errors: &'a mut Errors,
    spans: Spans,
}

impl<'a> Reader<'a> {
    fn item(&mut self) -> Option<Item> {
        let mut item = Vec::new();
        self.nodes = 0;
        while self.skip_blanks().and(Some(self.eat("#[")))? {
            let start = self.at - 2;
            let name = self.take_while(char::is_alphanumeric);
            let name = self.sexp(Node::Atom(name.into()), start + 2);
            let parts = [vec![name], self.group(start + 1, ']', 1)?].concat();
            item.push(self.sexp(Node::Attribute(parts), start));
        }
        while self.skip_blanks().and(Some(self.at < self.text.len() && !self.eat(";")))? {
            let (start, has_arrow) = (self.at, item.iter().any(|sexp| sexp.is("=>")));
            let Some(next) = self.term(0)? else { continue };
            let lists_names =
                |sexp: &Sexp| ["keyword", "shared", "form"].iter().any(|it| sexp.is(it));
            let follows_pattern = item.iter().any(|sexp| !matches!(sexp.node, Node::Attribute(_)));
            if next.is("if") && follows_pattern && !has_arrow && !item.iter().any(lists_names) {
                return self.refuse_rust(start, "a guard");
            }
            item.push(next);
        }
        Some(item)
    }

    /// `Some(None)` for a faulty atom.
    fn term(&mut self, depth: usize) -> Option<Option<Sexp>> {
        let start = self.at;
        self.nodes += 1;
        let node = match self.rest().chars().next()? {
            _ if self.nodes > MAX_NODES => {
                let fault = format!("this rule has more than {MAX_NODES} atoms and groups");
                return self.fail(start, &fault, too_deep().1).map(|()| None);
            }
            '(' | '[' if depth >= MAX_DEPTH => {
                return self.fail(start, &too_deep().0, too_deep().1).map(|()| None);
            }
            opener @ ('(' | '[') => {
                self.at += 1;
                Node::Group(self.group(start, if opener == '(' { ')' } else { ']' }, depth + 1)?)
            }
            closer @ (')' | ']' | '}') => {
                let fault = format!("unexpected `{closer}`");
                return self.fail(start, &fault, "check the brackets before it").map(|()| None);
            }
            '{' => return self.refuse_rust(start, "`{ … }`"),
            '"' => Node::String(self.string()?.into()),
            _ => {
                let text = self.atom();
                if let Some((fault, help)) = misspelt(&text) {
                    self.fail(start, &fault, help);
                    return Some(None);
                }
                Node::Atom(text.strip_prefix("r#").unwrap_or(&text).into())
            }
        };
        Some(Some(self.sexp(node, start)))
    }

    fn group(&mut self, start: usize, closer: char, depth: usize) -> Option<Vec<Sexp>> {
        let mut items = Vec::new();
        while self.skip_blanks().and(Some(!self.eat(&closer.to_string())))? {
            if self.rest().is_empty() {
                self.at = start;
                self.fail(start, "this bracket is never closed", &format!("add `{closer}`"))?;
            }
            items.extend(self.term(depth)?);
        }
        Some(items)
    }

    /// Joins and parts characters as the macros do with Rust's tokens.
    fn atom(&mut self) -> String {
        if self.eat(";") {
            return ";".into();
        }
        if let Some(text) = SEPARATE.iter().find(|text| self.eat(text)) {
            return (*text).into();
        }
        let mut text = String::new();
        while let Some(c) = self.rest().chars().next() {
            let starts = |text: &&str| self.rest().starts_with(text);
            let is_dots_in_name = text.ends_with('<') && self.rest().starts_with("...>");
            if is_dots_in_name {
                self.at += 3;
                text += "...";
                continue;
            }
            let ends = SEPARATE.iter().chain(&["//", "/*"]).any(starts);
            if ends || is_blank(c) || "()[]{}\";".contains(c) {
                break;
            }
            text.push(c);
            self.at += c.len_utf8();
            // `n: int` is `n:int`.
            if c == ':' && text.contains(char::is_alphabetic) {
                self.take_while(is_blank);
            }
        }
        text
    }

    fn string(&mut self) -> Option<String> {
        let (start, mut text) = (self.at, String::new());
        self.at += 1;
        loop {
            text += &self.take_while(|c| c != '"' && c != '\\').replace("\r\n", "\n");
            let escape = self.at;
            if self.eat("\"") {
                return Some(text);
            } else if !self.eat("\\") {
                self.at = start;
                self.fail(start, "this string is never closed", "end it with `\"`")?;
            } else if self.rest().starts_with(['\n', '\r']) {
                self.take_while(char::is_whitespace);
            } else if let Some(c) = self.escape() {
                text.push(c);
            } else {
                self.fail(escape, "this is not an escape", "write `\\\\` for a backslash")?;
            }
        }
    }

    fn escape(&mut self) -> Option<char> {
        let letter = self.rest().chars().next()?;
        self.at += letter.len_utf8();
        let digits = match letter {
            'x' => self.rest().get(..2).inspect(|_| self.at += 2)?,
            'u' if self.eat("{") => {
                Some(self.take_while(|c| c.is_ascii_hexdigit())).filter(|_| self.eat("}"))?
            }
            _ => return "\n\r\t\0\\'\"".chars().nth("nrt0\\'\"".find(letter)?),
        };
        char::from_u32(u32::from_str_radix(digits, 16).ok()?)
    }

    fn skip_blanks(&mut self) -> Option<()> {
        let (mut start, mut depth) = (self.at, 0usize);
        loop {
            self.take_while(|c| is_blank(c) || depth > 0 && c != '/' && c != '*');
            if self.eat("/*") {
                (start, depth) = (if depth == 0 { self.at - 2 } else { start }, depth + 1);
            } else if depth == 0 && self.eat("//") {
                self.take_while(|c| c != '\n' && c != '\r');
            } else if depth == 0 {
                return Some(());
            } else if self.eat("*/") {
                depth -= 1;
            } else if !self.eat("/") && !self.eat("*") {
                self.at = start + 2;
                self.fail(start, "this comment is never closed", "end it with `*/`")?;
            }
        }
    }

    fn refuse_rust<T>(&mut self, start: usize, what: &str) -> Option<T> {
        let fault =
            format!("{what} is Rust code, which rules that are loaded at run time cannot hold");
        self.fail(start, &fault, "only a compiler can run it; move this clause into `sugar!`");
        None
    }

    /// Reports the text from `start` up to here, or else its first character.
    fn fail(&mut self, start: usize, fault: &str, help: &str) -> Option<()> {
        let site = self.site(start..self.at.max(self.text.ceil_char_boundary(start + 1)));
        self.errors.add(site, fault, help);
        None
    }

    fn sexp(&mut self, node: Node, start: usize) -> Sexp {
        Sexp { node, site: self.site(start..self.at) }
    }

    fn site(&mut self, span: Range<usize>) -> Site {
        let site = self.errors.site();
        self.spans.insert(site, span);
        site
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    fn take_while(&mut self, accept: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !accept(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}
