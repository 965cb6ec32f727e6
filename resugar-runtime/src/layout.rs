//! Lays a term out to a width. The result is the one-line text with some spaces made line breaks.

use crate::term::closers;
use crate::term::flag::DOTTED;
use crate::{Notation, Term};
use pretty::{Arena, DocAllocator, DocBuilder};
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

/// A term whose text has more bytes than this stays on one line.
const LONGEST: usize = 2 << 20;

/// A group that starts further right stays on one line. This bounds the output and the recursion.
const RIGHTMOST: usize = 120;

/// Arguments line up under the first one if the head is no wider than this.
const SHORT_HEAD: usize = 4;

type Doc<'a> = DocBuilder<'a, Arena<'a>>;

impl Term {
    /// The term with Lisp indentation, in lines of at most `width` columns where that can be done.
    ///
    /// A part nested too deeply to indent, and a term of several megabytes, stay on one line.
    pub fn pretty(&self, width: usize) -> String {
        Notation::default().pretty(self, width)
    }

    /// Like `pretty`, with the byte range of the subterm at each path.
    #[doc(hidden)]
    pub fn layout(&self, width: usize, marks: &[&[usize]]) -> (String, Vec<Range<usize>>) {
        Notation::default().layout(self, width, marks)
    }

    fn range_in_line(&self, path: &[usize]) -> Range<usize> {
        let length = |term: &Term| term.to_string().len();
        let (mut term, mut start) = (self, 0);
        for &index in path {
            let Some(item) = term.children().nth(index).filter(|_| term.prints_items()) else {
                break;
            };
            let (opener, first) = term.prefix().map_or((1, 0), |prefix| (prefix.len(), 1));
            let before = term.children().take(index).skip(first).filter(|item| !item.is_left_out());
            start += if index < first { 0 } else { opener };
            start += before.map(|item| length(item) + 1).sum::<usize>();
            start += if index == term.items().len() { ". ".len() } else { 0 };
            term = item;
        }
        start..start + length(term)
    }
}

impl Notation {
    /// The term as the language writes it: on one line, unless its [`printer`](Self::printer) asks for more.
    pub fn print(&self, term: &Term) -> String {
        term.text(self.printer)
    }

    /// Like [`Term::brief`], with the language's [`printer`](Self::printer).
    pub fn brief(&self, term: &Term) -> String {
        let _quoting = self.quoting();
        term.brief()
    }

    /// Like [`Term::pretty`], with the language's [`header`](Self::header)s or [`printer`](Self::printer).
    pub fn pretty(&self, term: &Term, width: usize) -> String {
        self.layout(term, width, &[]).0
    }

    /// Like `pretty`, with the byte range of the subterm at each path. A path that leads nowhere
    /// marks the last subterm on its way.
    #[doc(hidden)]
    pub fn layout(
        &self,
        term: &Term,
        width: usize,
        marks: &[&[usize]],
    ) -> (String, Vec<Range<usize>>) {
        if let Some(printer) = self.printer {
            return term.printed(printer, width, marks);
        }
        let line = term.to_string();
        let ranges = marks.iter().map(|path| term.range_in_line(path));
        if line.len() > LONGEST || line.width() <= width {
            return (line, ranges.collect());
        }
        let arena = Arena::new();
        let header = self.header.unwrap_or(guessed_header);
        let layout = Layout { arena: &arena, rightmost: width.min(RIGHTMOST), header };
        let text = layout.term(term, 0).pretty(width).to_string();
        let moved = |offset| offset_in_layout(&text, offset);
        let ranges = ranges.map(|range| moved(range.start)..moved(range.end)).collect();
        (text, ranges)
    }
}

/// Where an offset of the one-line text is in `text`, which has only indentation added.
fn offset_in_layout(text: &str, mut offset: usize) -> usize {
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        let length = line.trim_start_matches(' ').len();
        if offset < length {
            return start + line.len() - length + offset;
        }
        (start, offset) = (start + line.len(), offset - length);
    }
    start
}

struct Layout<'a> {
    arena: &'a Arena<'a>,
    rightmost: usize,
    header: fn(&Term) -> Option<usize>,
}

impl<'a> Layout<'a> {
    /// `column` is where the term starts if the groups around it are broken.
    fn term(&self, term: &Term, column: usize) -> Doc<'a> {
        let (arena, term) = (self.arena, term.unlabelled());
        let mut items = term.children();
        let Some(head) = items.next().filter(|_| term.prints_items() && column < self.rightmost)
        else {
            return arena.text(term.to_string());
        };
        if let Some(prefix) = term.prefix() {
            let (width, closer) = (prefix.width(), ")".repeat(closers(prefix)));
            let items =
                crate::deep(|| Vec::from_iter(items.map(|it| self.term(it, column + width))));
            let items = arena.intersperse(items, arena.softline()).nest(width as isize);
            return arena.text(prefix).append(items).append(closer);
        }
        let is_atom = |item: &Term| {
            let quoted = item.prefix().and_then(|_| item.children().nth(1));
            !quoted.unwrap_or(item).unlabelled().prints_items()
        };
        let name = head.unlabelled().as_symbol().map(UnicodeWidthStr::width);
        let bindings = name.and_then(|_| (self.header)(term)?.checked_sub(1));
        let aligned = name.filter(|&width| width <= SHORT_HEAD);
        let lined_up = aligned.filter(|_| bindings.is_none());
        let indent = lined_up.map_or(1 + usize::from(name.is_some()), |width| width + 2);
        let items = items.filter(|item| !item.is_left_out());
        let (fill, last) = (items.clone().all(is_atom), items.clone().count());
        let item = |(index, item): (usize, &Term)| {
            if bindings.is_some_and(|bindings| index <= bindings) {
                let before = term.items().take(index + 1).map(|atom| atom.to_string().width() + 1);
                let indent = 1 + before.sum::<usize>();
                return arena.space().append(self.term(item, column + indent).align());
            }
            let item = if index + 1 == last && term.is(DOTTED) {
                arena.text(". ").append(self.term(item, column + indent + 2).nest(2))
            } else {
                self.term(item, column + indent)
            };
            match index {
                0 if aligned.is_some() => arena.space().append(item),
                _ if fill || index == 0 && name.is_some() => arena.line().append(item).group(),
                _ => arena.line().append(item),
            }
        };
        let items: Vec<Doc<'a>> = crate::deep(|| items.enumerate().map(item).collect());
        // Nested to the right, so that the renderer never has to look far for the next piece.
        let rest = items.into_iter().rfold(arena.text(")"), |rest, item| item.append(rest));
        let head = self.term(head, column + 1).nest(1);
        arena.text("(").append(head).append(rest.nest(indent as isize)).group()
    }
}

/// The arguments up to a list of bindings with a body after it, as in `let` and named `let`.
/// A clause of `cond` can look like one, but then the last argument is a clause too.
fn guessed_header(term: &Term) -> Option<usize> {
    term.items().next()?.unlabelled().as_symbol().filter(|name| name.width() <= SHORT_HEAD)?;
    let index = term.items().skip(1).take(2).position(Term::is_group)?;
    let (bindings, body) = (term.items().nth(index + 1)?, term.items().skip(index + 2).last()?);
    let starts_clause = |head: &Term| head.is_group() || head.as_symbol() == Some("else");
    let is_clause = body.items().next().is_some_and(starts_clause);
    (bindings.items().all(Term::is_group) && !is_clause).then_some(index + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Checks that the term is laid out just as it is written.
    #[track_caller]
    fn assert_layout(width: usize, lines: &[&str]) {
        let text = lines.join("\n");
        assert_eq!(text.parse::<Term>().unwrap().pretty(width), text);
    }

    #[test]
    fn arguments_line_up_after_a_short_head() {
        assert_layout(18, &["(if (f x) (g y) z)"]);
        assert_layout(17, &["(if (f x)", "    (g y)", "    z)"]);
    }

    #[test]
    fn a_long_head_indents_by_two() {
        assert_layout(16, &["(define (f x)", "  (g x x x))"]);
        assert_layout(14, &["(letrec", "  ((f (g x))", "   (g (f y)))", "  (f 1))"]);
    }

    #[test]
    fn a_body_after_bindings_indents_by_two() {
        assert_layout(16, &["(let ((a (f x))", "      (b 2))", "  (g a b))"]);
        assert_layout(18, &["(let loop ((i 0))", "  (loop i))"]);
        assert_layout(20, &["(cond ((f x) (g x))", "      (else 1))"]);
    }

    #[test]
    fn atoms_fill_lines() {
        assert_layout(14, &["(list 1 2 3 4", "      5 6 7 8", "      . 9)"]);
    }

    #[test]
    fn width_counts_columns() {
        assert_layout(9, &["(λ (é) é)"]);
        assert_layout(11, &["(f (漢字)", "   字)"]);
    }

    #[test]
    fn deep_nesting_does_not_multiply_the_output() {
        let source = format!("{}x{}", "(+ 1 ".repeat(50_000), ")".repeat(50_000));
        let text = source.parse::<Term>().unwrap().pretty(80);
        assert!(text.starts_with("(+ 1\n   (+ 1\n") && text.len() < source.len() + 2000);
    }

    #[test]
    fn a_long_list_stays_within_the_width() {
        let text = Term::group((0..100_000).map(Term::from)).pretty(80);
        assert!(text.lines().all(|line| line.len() <= 80) && text.lines().count() < 8000);
    }

    #[test]
    fn marks_cover_their_subterms() {
        let term: Term = "(λ (x . r) (if (f x) \"a b\" (g x)))".parse().unwrap();
        let (text, marks) = term.layout(20, &[&[1, 1], &[2], &[2, 3], &[2, 2, 7]]);
        let marked: Vec<&str> = marks.into_iter().map(|range| &text[range]).collect();
        assert_eq!(marked, ["r", "(if (f x)\n       \"a b\"\n       (g x))", "(g x)", "\"a b\""]);
    }
}
