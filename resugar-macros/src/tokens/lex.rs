//! Joins Rust's tokens into atoms, since `empty?`, `#f` and `call/cc` each arrive as several.

use super::{Sources, rust};
use proc_macro2::{Delimiter, Spacing, Span, TokenStream, TokenTree};
use resugar_analysis::s1_syntax::{Item, MAX_DEPTH, Node, SEPARATE, Sexp, misspelt, too_deep};
use std::rc::Rc;

pub struct Lexer<'a> {
    sources: &'a mut Sources,
}

impl<'a> Lexer<'a> {
    pub fn new(sources: &'a mut Sources) -> Self {
        Lexer { sources }
    }

    /// The items, and whether each is free of errors.
    pub fn items(&mut self, tokens: TokenStream) -> Vec<(Item, bool)> {
        let mut items = Vec::new();
        for tokens in flatten(tokens).split(|token| is_punct(token, ';')) {
            let before = self.sources.errors.count();
            if self.is_shallow(tokens) {
                items.push((self.item(tokens), self.sources.errors.count() == before));
            }
        }
        items.retain(|(item, _)| !item.is_empty());
        items
    }

    /// The terms of `term!`.
    pub fn terms(&mut self, tokens: TokenStream) -> Vec<Sexp> {
        let tokens = flatten(tokens);
        if self.is_shallow(&tokens) { self.sequence(&tokens) } else { Vec::new() }
    }

    fn is_shallow(&mut self, tokens: &[TokenTree]) -> bool {
        let mut level = tokens.to_vec();
        for _ in 0..MAX_DEPTH {
            let groups = level.into_iter().filter_map(|token| match token {
                TokenTree::Group(group) => Some(group.stream()),
                _ => None,
            });
            level = groups.flatten().collect();
        }
        if let Some(token) = level.first() {
            self.fail(token.span(), &too_deep().0, too_deep().1);
        }
        level.is_empty()
    }

    fn item(&mut self, mut tokens: &[TokenTree]) -> Item {
        let mut item = Vec::new();
        while let [hash, TokenTree::Group(group), others @ ..] = tokens
            && is_punct(hash, '#')
            && group.delimiter() == Delimiter::Bracket
        {
            let inside = flatten(group.stream());
            if !inside.first().is_some_and(|token| is_ident(token, "doc")) {
                // The name ends where Rust's does, as in `#[name="beta"]`.
                let (name, value) = inside.split_at(inside.len().min(1));
                let node = Node::Attribute([self.sequence(name), self.sequence(value)].concat());
                item.push(Sexp { node, site: self.sources.site(hash.span(), group.span()) });
            }
            tokens = others;
        }
        let lists_names =
            |token| ["keyword", "shared", "primitive", "alias"].iter().any(|w| is_ident(token, w));
        let is_of_judgments = tokens.first().is_some_and(|first| is_ident(first, "judgment"))
            || (0..tokens.len())
                .any(|at| spells(&tokens[at..], "---") && !spells(&tokens[at..], "--->"));
        if is_of_judgments || tokens.first().is_some_and(lists_names) {
            item.extend(self.sequence(tokens));
            return item;
        }
        let arrow =
            (0..tokens.len()).find(|&at| spells(&tokens[at..], "=>") && !joined(tokens, at));
        let (left, right) = tokens.split_at(arrow.unwrap_or(tokens.len()));
        let stands_alone =
            |at: usize| !joined(left, at) && at > 0 && !is_ident(&left[at - 1], "form");
        let find = |word, start| {
            (start..left.len()).find(|&at| is_ident(&left[at], word) && stands_alone(at))
        };
        let mut start = 0;
        while let Some(at) = find("if", start) {
            item.extend(self.sequence(&left[start..=at]));
            start = find("where", at).unwrap_or(left.len());
            let guard = &left[at + 1..start];
            if let Some(word) = guard.iter().find(|token| is_ident(token, "let")) {
                self.fail(
                    word.span(),
                    "a guard cannot bind with `let`",
                    "test with `matches!` or `is_some()`",
                );
            } else if let (Some(first), Some(last)) = (guard.first(), guard.last()) {
                item.extend(self.rust(guard.iter().cloned().collect(), first.span(), last.span()));
            }
        }
        item.extend(self.sequence(&left[start..]));
        let (arrow, right) = right.split_at(right.len().min(2));
        item.extend(self.sequence(arrow));
        item.extend(self.sequence(right));
        item
    }

    fn sequence(&mut self, tokens: &[TokenTree]) -> Vec<Sexp> {
        let mut sequence = Vec::new();
        let mut start = 0;
        while start < tokens.len() {
            let end = end_of_atom(tokens, start);
            sequence.extend(self.one(&tokens[start..end]));
            start = end;
        }
        sequence
    }

    fn one(&mut self, tokens: &[TokenTree]) -> Option<Sexp> {
        let (first, last) = (tokens.first()?.span(), tokens.last()?.span());
        let text: String = match tokens {
            [TokenTree::Group(_)] => String::new(),
            _ => tokens.iter().map(ToString::to_string).collect(),
        };
        let node = match tokens {
            [TokenTree::Group(group)] if group.delimiter() == Delimiter::Brace => {
                return self.rust(group.stream(), first, last);
            }
            [TokenTree::Group(group)] => Node::Group(self.sequence(&flatten(group.stream()))),
            [TokenTree::Literal(literal)] if is_quoted(&tokens[0]) => {
                let syn::Lit::Str(string) = syn::Lit::new(literal.clone()) else {
                    return self.fail(first, &format!("{text} is no term"), "write a string");
                };
                Node::String(string.value().into())
            }
            _ if let Some((fault, help)) = misspelt(&text) => {
                let site = self.sources.site(first, last);
                self.sources.errors.add(site, fault, help);
                return None;
            }
            _ => Node::Atom(text.strip_prefix("r#").unwrap_or(&text).into()),
        };
        Some(Sexp { node, site: self.sources.site(first, last) })
    }

    fn rust(&mut self, tokens: TokenStream, first: Span, last: Span) -> Option<Sexp> {
        match rust::parse(&tokens) {
            Ok(rust) => {
                let site = self.sources.site(first, last);
                self.sources.code.insert(site, tokens);
                Some(Sexp { node: Node::Rust(Rc::new(rust)), site })
            }
            Err(error) => {
                // What is missing at the end has the span of the whole invocation.
                let is_inside = (first.start()..last.end()).contains(&error.span().start());
                let span = if is_inside { error.span() } else { last };
                self.fail(span, &error.to_string(), "guards and braces hold Rust code")
            }
        }
    }

    fn fail(&mut self, span: Span, fault: &str, help: &str) -> Option<Sexp> {
        let site = self.sources.site(span, span);
        self.sources.errors.add(site, fault, help);
        None
    }
}

/// Opens the invisible groups that `macro_rules!` puts around its fragments.
fn flatten(tokens: TokenStream) -> Vec<TokenTree> {
    let mut flat = Vec::new();
    for token in tokens {
        match token {
            TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                flat.extend(flatten(group.stream()));
            }
            token => flat.push(token),
        }
    }
    flat
}

fn end_of_atom(tokens: &[TokenTree], start: usize) -> usize {
    let separate = |at: usize| SEPARATE.iter().find(|text| spells(&tokens[at..], text));
    if let Some(text) = separate(start) {
        return start + text.len();
    }
    let is_part = |token: &TokenTree| !matches!(token, TokenTree::Group(_)) && !is_quoted(token);
    let continues = |at: usize| {
        // `n: int` is `n:int`, and so is `$n:int`, whose name comes from elsewhere.
        let is_ident = |token: &TokenTree| matches!(token, TokenTree::Ident(_));
        let after_colon = is_punct(&tokens[at - 1], ':') && tokens[start..at].iter().any(is_ident);
        let before_kind = is_punct(&tokens[at], ':')
            && is_ident(&tokens[at - 1])
            && is_forwarded(&tokens[at - 1], &tokens[at]);
        let is_separate = separate(at).is_some() && !spells(&tokens[at - 1..], "<...>");
        is_part(&tokens[at]) && !is_separate && (after_colon || before_kind || touches(tokens, at))
    };
    let later = start + 1..tokens.len();
    if is_part(&tokens[start]) {
        later.clone().find(|&at| !continues(at)).unwrap_or(later.end)
    } else {
        later.start
    }
}

/// Whether the token at `at` goes on with a name made of punctuation or words, as in `<=>` and `my-if`.
fn joined(tokens: &[TokenTree], at: usize) -> bool {
    at > 0 && matches!(tokens[at - 1], TokenTree::Punct(_)) && touches(tokens, at)
}

/// Whether no space stands before the token at `at`.
fn touches(tokens: &[TokenTree], at: usize) -> bool {
    let (before, token) = (&tokens[at - 1], &tokens[at]);
    let (left, right) = (before.span(), token.span());
    if left.start() != right.start() {
        return left.end() == right.start();
    }
    // Without positions, as from an editor or another macro, go by how names are usually spelt.
    match (before, token) {
        (TokenTree::Punct(punct), TokenTree::Punct(_)) => punct.spacing() == Spacing::Joint,
        (TokenTree::Punct(punct), _) => {
            "#%:".contains(punct.as_char()) || at > 1 && "-/>".contains(punct.as_char())
        }
        (TokenTree::Ident(_), TokenTree::Punct(punct)) => {
            let before_name = !matches!(tokens.get(at + 1), Some(TokenTree::Literal(_)) | None);
            "?!*:".contains(punct.as_char()) || "-/".contains(punct.as_char()) && before_name
        }
        _ => false,
    }
}

/// Whether `token` was written elsewhere than before `next`, as a fragment of `macro_rules!` is.
fn is_forwarded(token: &TokenTree, next: &TokenTree) -> bool {
    let (end, start) = (token.span().end(), next.span().start());
    token.span().file() != next.span().file()
        || end.line != start.line
        || !(end.column..end.column + 3).contains(&start.column)
}

fn spells(tokens: &[TokenTree], text: &str) -> bool {
    let is_joint =
        |token: &TokenTree| matches!(token, TokenTree::Punct(p) if p.spacing() == Spacing::Joint);
    tokens.len() >= text.len()
        && tokens.iter().zip(text.chars()).all(|(token, c)| is_punct(token, c))
        && tokens[..text.len() - 1].iter().all(is_joint)
}

fn is_punct(token: &TokenTree, c: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == c)
}

fn is_ident(token: &TokenTree, text: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == text)
}

fn is_quoted(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Literal(literal) if literal.to_string().contains(['"', '\'']))
}
