//! What the reader makes of texts, good and bad.

use super::*;

fn printed(source: &str) -> String {
    let forms = read(source, &Notation::default(), 100).unwrap();
    forms.iter().map(Term::to_string).collect::<Vec<_>>().join(" ")
}

/// The text that an error at `path` points at.
fn located<'a>(source: &'a str, path: &[usize]) -> &'a str {
    &source[ReadError::new("").located(source, &Notation::default(), path).span().unwrap()]
}

#[test]
fn groups_read_with_either_bracket_and_a_dot() {
    assert_eq!(printed("(a [b ()] . c) (a . (b . [c]))x"), "(a (b ()) . c) (a b c) x");
}

#[test]
fn quotes_are_spelt_out() {
    assert_eq!(
        printed("''a `(,b ,@c . ,d)"),
        "(quote (quote a)) (quasiquote ((unquote b) (unquote-splicing c) unquote d))"
    );
}

#[test]
fn constants_are_told_from_names() {
    let term: Term = "(#true #f #<void> -1 1/2 1e3 - ... 1+ λ a.b a#b |1|)".parse().unwrap();
    let names: Vec<&str> = term.items().filter_map(Term::as_symbol).collect();
    assert_eq!(names, ["-", "...", "1+", "λ", "a.b", "a#b", "1"]);
    assert!(term.to_string().starts_with("(#t #f #<void> -1 1/2 1000.0 -"));
}

#[test]
fn an_integer_may_have_a_radix() {
    assert_eq!(printed("#xFf #b-101 #o17 #D10"), "255 -5 15 10");
    assert!(
        read("#b2", &Notation::default(), 100).is_err()
            && read("#x", &Notation::default(), 100).is_err()
    );
}

#[test]
fn a_line_that_names_the_language_is_passed_over() {
    let teaching =
        r#"#reader(lib "htdp-beginner-reader.ss" "lang")((modname a) (read-case-sensitive #t))"#;
    for header in ["#lang racket", "#!/usr/bin/env racket", "#!r6rs", teaching] {
        assert_eq!(printed(&format!("{header}\n(f x)")), "(f x)", "{header}");
    }
}

#[test]
fn escapes_stand_for_characters() {
    let term: Term = r#""\"\\\n\t\x41\x3bb;\u03bb\U0001F600 a\
        b""#
    .parse()
    .unwrap();
    assert_eq!(term.as_str(), Some("\"\\\n\tAλλ😀 ab"));
    assert_eq!("a|b \\|c|d".parse::<Term>().unwrap().as_symbol(), Some("ab |cd"));
}

#[test]
fn comments_are_skipped() {
    assert_eq!(
        printed("a ; b\n#| c #| d |# e |# (f #;(g h) #; #; i j . #;k l #;m) '#;n o"),
        "a (f . l) (quote o)"
    );
}

#[test]
fn files_as_people_save_them_read_like_a_clean_one() {
    let clean = "#lang racket\n; note\n(f \"a\nb\" x)\n";
    let variants = [
        format!("\u{feff}{clean}"),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace(' ', "\t"),
        clean.replace(' ', "\u{a0}"),
    ];
    for source in variants {
        assert_eq!(printed(&source), r#"(f "a\nb" x)"#, "{source:?}");
        let error = read(&format!("{source}(λ ]"), &Notation::default(), 100).unwrap_err();
        assert_eq!(error.line_column(), Some((5, 4)), "{source:?}");
    }
    assert_eq!(
        read("\u{feff})", &Notation::default(), 100).unwrap_err().line_column(),
        Some((1, 1))
    );
}

#[test]
fn errors_name_their_cause_and_place() {
    let cases = [
        ("(a\n (b c)", "1:1: this `(` is never closed"),
        ("(a [b . c", "1:4: this `[` is never closed"),
        ("(a))", "1:4: unexpected `)`"),
        ("(a\n [b)]", "2:4: mismatched brackets: `)` does not close the `[` at 2:2"),
        ("(f “a”)", "1:4: `“` is a curly quote"),
        ("(f x’)", "1:5: `’` is a curly quote"),
        ("(f \"a”)", "1:4: this string is never closed; a curly quote"),
        ("{a}", "1:1: braces are not supported"),
        ("(f #\\a)", "1:4: characters are not supported"),
        ("#\\(", "1:1: characters are not supported"),
        ("'#(1 2)", "1:2: vectors are not supported"),
        ("#tru", "1:1: `#tru` cannot be read"),
        ("a #lang racket", "1:3: `#lang` cannot stand here"),
        ("", "1:1: the program is empty"),
        ("ab\0", "1:3: this is binary data"),
        ("\x7fELF", "1:1: the control character U+007F"),
        ("\"a\\", "1:1: this string is never closed"),
        ("\"a\\q\"", "1:3: `\\q` is not an escape"),
        ("\"\\uD800\"", "1:2: `\\uD800` is not an escape"),
        ("a|b", "1:2: this name between bars is never closed"),
        ("a #| #| |#", "1:3: this `#|` comment is never closed"),
        ("(a ')", "1:4: a term must follow this `'`"),
        ("a #;", "1:3: a term must follow this `#;`"),
        ("(a .)", "1:4: a term must follow this `.`"),
        ("(. a)", "1:2: a dot may only follow an item"),
        ("(a . b c)", "1:8: only one term may follow the dot"),
        ("(+ 1/0)", "1:4: division by zero"),
    ];
    for (source, expected) in cases {
        let error = read(source, &Notation::default(), 100).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{source:?} gives {error}");
    }
}

#[test]
fn nesting_is_read_up_to_the_limit() {
    assert!(read("((a . b) 'c) (())", &Notation::default(), 2).is_ok());
    for source in ["(((", "'''a", "((#;a))"] {
        let error = read(source, &Notation::default(), 2).unwrap_err();
        assert_eq!(error.line_column(), Some((1, 3)));
        assert!(error.to_string().contains("--max-depth"), "{error}");
    }
}

#[test]
fn a_term_a_million_deep_is_read_printed_and_located() {
    let depth = 1_000_000;
    let source = format!("{}x{}", "(".repeat(depth), ")".repeat(depth));
    assert!(source.parse::<Term>().unwrap().pretty(80) == source);
    assert_eq!(located(&source, &vec![0; depth + 1]), "x");
}

#[test]
fn a_path_leads_to_its_text() {
    let source = "a #;b (f #;g '[x 1] . (y . z))";
    let cases: [(&[usize], &str); 6] = [
        (&[0], "a"),
        (&[1, 1], "'[x 1]"),
        (&[1, 1, 0], "'"),
        (&[1, 1, 1, 1], "1"),
        (&[1, 2], "y"),
        (&[1, 3], "z"),
    ];
    for (path, expected) in cases {
        assert_eq!(located(source, path), expected);
    }
    assert_eq!(ReadError::new("").located(source, &Notation::default(), &[1, 4]).span(), None);
}

#[test]
fn a_term_is_exactly_one_form() {
    assert_eq!("a (b)".parse::<Term>().unwrap_err().span(), Some(2..5));
}
