//! Properties of the reader, the printer and the layout.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use resugar_runtime::{Number, Term};

/// Text that is mostly made of what the reader cares about.
const SYNTAX: &str = r#"([()\[\]{}"'`,@;|#\\. \r\n\t/+-]|[0-9aetfxuλ漢“\u{feff}\u{1}]|#lang |#;)*"#;

fn text() -> impl Strategy<Value = String> {
    prop_oneof![SYNTAX, "[0-9e./+#-]{0,4}", vec(any::<char>(), 0..8).prop_map(String::from_iter)]
}

fn term() -> impl Strategy<Value = Term> {
    let fraction = |(above, below): (i128, u8)| {
        Term::from(format!("{above}/{}", below.max(1)).parse::<Number>().unwrap())
    };
    let atom = prop_oneof![
        any::<bool>().prop_map(Term::from),
        any::<i64>().prop_map(Term::from),
        prop::num::f64::ANY.prop_map(Term::from),
        (-1e22..1e22).prop_map(Term::from),
        any::<(i128, u8)>().prop_map(fraction),
        any::<()>().prop_map(Term::from),
        text().prop_map(Term::from),
        text().prop_map(|name| Term::symbol(&name)),
        "[a-z]{1,7}".prop_map(|name| Term::symbol(&name)),
    ];
    atom.prop_recursive(5, 60, 6, |item| {
        prop_oneof![
            vec(item.clone(), 0..7).prop_map(Term::group),
            (vec(item.clone(), 0..7), item).prop_map(|(items, tail)| Term::dotted(items, tail)),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn printing_then_reading_gives_the_same_term(term in term(), width in 0..100usize) {
        let line = term.to_string();
        prop_assert!(!line.contains(['\n', '\r']));
        prop_assert_eq!(&line.parse::<Term>()?, &term);
        prop_assert_eq!(&term.pretty(width).parse::<Term>()?, &term);
    }

    #[test]
    fn a_mark_reads_as_its_subterm(term in term(), width in 0..60usize, turns in vec(0..9usize, 0..4)) {
        let (mut part, mut path) = (&term, Vec::new());
        for turn in turns {
            let count = part.items().len() + usize::from(part.tail().is_some());
            let Some(index) = turn.checked_rem(count) else { break };
            part = part.at(&[index]).unwrap();
            path.push(index);
        }
        let (text, marks) = term.layout(width, &[&path]);
        let marked = &text[marks[0].clone()];
        prop_assert_eq!(marked, marked.trim());
        prop_assert_eq!(&marked.parse::<Term>()?, part);
    }

    #[test]
    fn any_input_gives_a_term_or_an_error_within_it(sources in vec(text(), 20)) {
        for source in sources {
            match source.parse::<Term>() {
                Ok(term) => prop_assert_eq!(&term.to_string().parse::<Term>()?, &term),
                Err(error) => prop_assert!(error.span().and_then(|span| source.get(span)).is_some()),
            }
        }
    }
}
