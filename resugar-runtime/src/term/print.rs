//! Prints a term on one line, in full or abbreviated.

use super::flag::{DOTTED, OPAQUE};
use super::spelling::{is_plain_name, write_character, write_quoted};
use super::{Boxed, Inside, Items, Repr, Term};
use smallvec::SmallVec;
use std::fmt::{self, Write};

/// How many characters of a term [`Term::brief`] keeps.
pub(super) const BRIEF: usize = 200;

/// An abbreviation doesn't work out the digits of a number with more bits than this.
const BRIEF_BITS: usize = 4096;

impl Term {
    /// The term as `Display` prints it, cut off with `…` after 200 characters.
    /// This is quick however large the term is.
    ///
    /// In a rule's Rust code it uses the language's own [`printer`](crate::Notation::printer), if there is one.
    pub fn brief(&self) -> String {
        if let Some(printer) = super::Quoting::printer() {
            return self.printed_briefly(printer);
        }
        let mut out = Brief { text: String::new(), room: BRIEF };
        let atom = |atom: &Term, out: &mut Brief| match (atom.as_number(), atom.as_symbol()) {
            (Some(number), _) if number.bits() > BRIEF_BITS => {
                let digits = number.bits() as f64 * std::f64::consts::LOG10_2;
                write!(out, "#<number of about {digits:.0} digits…>")
            }
            (_, Some(name)) if atom.word().is_none() => {
                write_name(out, &name[..name.floor_char_boundary(8 * BRIEF)])
            }
            _ => atom.write_atom(out),
        };
        if self.unfolded(Inside::None, None, BRIEF).0.write(&mut out, atom).is_err() {
            out.text.push('…');
        }
        out.text
    }

    /// What is printed in this term's place.
    pub(crate) fn unlabelled(&self) -> &Term {
        let mut term = self.alias().unwrap_or_else(|| self.spelled_out());
        while let Some(label) = term.node().and_then(|node| node.label.as_deref()) {
            term = label;
        }
        term
    }

    /// Whether this term prints as its own items in brackets.
    pub(crate) fn prints_items(&self) -> bool {
        self.node().is_some_and(|node| node.label.is_none() && !node.is(OPAQUE))
    }

    /// Whether this is a function that a template made, and whose code a surface trace cannot show.
    pub(crate) fn is_shut(&self) -> bool {
        self.is(OPAQUE) && self.children().any(Term::is_hidden)
    }

    /// What is printed in place of the opening bracket and the head, if this is an abbreviation.
    /// It is closed by as many brackets as it opens.
    pub(crate) fn prefix(&self) -> Option<&'static str> {
        if let Boxed::Prefix(prefix) = self.children().next()?.boxed()? {
            Some(prefix)
        } else {
            None
        }
    }

    /// Whether this only holds the place of an item that is not printed.
    pub(crate) fn is_left_out(&self) -> bool {
        matches!(self.boxed(), Some(Boxed::Prefix("")))
    }

    fn write<W: Write>(
        &self,
        out: &mut W,
        atom: impl Fn(&Term, &mut W) -> fmt::Result,
    ) -> fmt::Result {
        // What is left of each open group, whether it is dotted, and how many brackets close it.
        let mut open: SmallVec<[(Items<'_>, bool, usize); 16]> = SmallVec::new();
        let mut term = self.unlabelled();
        loop {
            let mut separator = " ";
            if let Some(prefix) = term.prefix() {
                let mut items = term.children();
                items.next();
                out.write_str(prefix)?;
                if !prefix.contains('(')
                    && let Some(item) = items.next()
                {
                    term = item.unlabelled();
                    continue;
                }
                open.push((items, false, closers(prefix)));
                separator = "";
            } else if term.prints_items() {
                open.push((term.children(), term.is(DOTTED), 1));
                separator = "(";
            } else {
                atom(term, out)?;
            }
            term = loop {
                let Some((items, dotted, closers)) = open.last_mut() else { return Ok(()) };
                if let Some(item) = items.find(|item| !item.is_left_out()) {
                    out.write_str(if *dotted && items.len() == 0 { " . " } else { separator })?;
                    break item.unlabelled();
                }
                (0..*closers).try_for_each(|_| out.write_char(')'))?;
                open.pop();
            };
        }
    }

    fn write_atom(&self, out: &mut impl Write) -> fmt::Result {
        let text = match &self.0 {
            Repr::Nil => "()",
            Repr::Void => "#<void>",
            Repr::True => "#t",
            Repr::False => "#f",
            Repr::Group(_) => "#<procedure>",
            _ if let Some(word) = self.word() => word.text,
            _ if let Some(name) = self.as_symbol() => return write_name(out, name),
            _ if let Some(number) = self.as_number() => return write!(out, "{number}"),
            _ if let Some(text) = self.as_str() => return write_quoted(out, text, '"'),
            _ if let Some(c) = self.as_char() => return write_character(out, c),
            _ if let Some(Boxed::Verbatim(text)) = self.boxed() => text,
            _ if let Some(Boxed::Prefix(text)) = self.boxed() => text,
            _ => "#<continuation>",
        };
        out.write_str(text)
    }
}

/// How many brackets a prefix leaves open.
pub(crate) fn closers(prefix: &str) -> usize {
    prefix.matches('(').count().saturating_sub(prefix.matches(')').count())
}

fn write_name(out: &mut impl Write, name: &str) -> fmt::Result {
    if is_plain_name(name) { out.write_str(name) } else { write_quoted(out, name, '|') }
}

/// A writer that fails once it is full.
struct Brief {
    text: String,
    room: usize,
}

impl Write for Brief {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for c in text.chars() {
            self.room = self.room.checked_sub(1).ok_or(fmt::Error)?;
            self.text.push(c);
        }
        Ok(())
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (term, _) = self.unfolded(Inside::None, None, crate::Limits::default().size);
        if f.width().is_none() {
            return term.write(f, Term::write_atom);
        }
        let mut text = String::new();
        term.write(&mut text, Term::write_atom)?;
        f.pad(&text)
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Number;
    use std::rc::Rc;

    fn opaque(label: Option<Term>) -> Term {
        let mut term = Term::group([Term::symbol("inside")]);
        let Repr::Group(node) = &mut term.0 else { unreachable!() };
        let node = Rc::make_mut(node);
        (node.label, node.flags) = (label.map(Rc::new), node.flags | OPAQUE);
        term
    }

    #[test]
    fn an_opaque_group_prints_as_its_label() {
        let sugar = Term::group([Term::symbol("Twice"), opaque(Some(Term::symbol("f")))]);
        let term = Term::group([opaque(Some(sugar)), opaque(None)]);
        assert_eq!(term.to_string(), "((Twice f) #<procedure>)");
        let (text, marks) = term.layout(12, &[&[0, 0]]);
        assert_eq!(text, "((Twice f)\n #<procedure>)");
        assert_eq!(&text[marks[0].clone()], "(Twice f)");
    }

    #[test]
    fn names_that_would_be_misread_get_bars() {
        let term = Term::group(["a b", "", ".", "1", "1/0", "#t", "a|b", "1+"].map(Term::symbol));
        assert_eq!(term.to_string(), r"(|a b| || |.| |1| |1/0| |#t| |a\|b| 1+)");
    }

    #[test]
    fn a_string_stays_on_one_line() {
        assert_eq!(Term::from("a\"\\\n\x1b\x01λ").to_string(), r#""a\"\\\n\e\u0001λ""#);
    }

    #[test]
    fn a_term_is_padded_to_a_width() {
        assert_eq!(format!("{:>6}", Term::group([1.into(), 2.into()])), " (1 2)");
    }

    #[test]
    fn only_large_terms_are_abbreviated() {
        assert_eq!(Term::group([1.into(), "a".into()]).brief(), "(1 \"a\")");
        let doubled = (0..100).fold(Term::from(1), |term, _| Term::group([term.clone(), term]));
        for term in [doubled, "é".repeat(100_000).into(), Term::symbol(&"λ".repeat(5000))] {
            let brief = term.brief();
            assert!(brief.ends_with('…') && brief.chars().count() == BRIEF + 1, "{brief}");
        }
        let huge = Number::from(2).pow(&4_000_000.into()).unwrap();
        assert_eq!(Term::from(huge).brief(), "#<number of about 1204120 digits…>");
    }
}
