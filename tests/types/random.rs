//! The tester, and what it finds of the bundled languages.

use resugar::{Ibex, Paper, Program, Tester, Typed};

#[test]
fn typed_is_sound_and_emulates_its_core() {
    assert_eq!(Tester::new::<Typed>().steps(30).count(150).run().unwrap(), 150);
}

#[test]
fn a_program_has_a_type_exactly_when_its_desugaring_has_it() {
    let tester = Tester::new::<Typed>().ignore_types().without("emulation").size(4).count(300);
    let typed = tester.programs().filter(|(_, program)| program.check_types().is_ok()).count();
    assert!((30..270).contains(&typed), "{typed} of 300 have a type");
    tester.run().unwrap();
}

#[test]
fn a_step_may_make_a_type_smaller() {
    Tester::new::<crate::kinds::Casts>().without("emulation").count(100).run().unwrap();
}

#[test]
fn untyped_languages_emulate_their_cores() {
    assert_eq!(Tester::new::<Paper>().count(100).run().unwrap(), 100);
    assert_eq!(Tester::new::<Ibex>().count(100).run().unwrap(), 100);
}

#[test]
fn the_programs_use_every_sugar_and_depend_only_on_the_seed() {
    let texts =
        || Vec::from_iter(Tester::new::<Typed>().count(60).programs().map(|it| it.1.to_string()));
    let all = texts();
    for sugar in
        ["(And ", "(Or ", "(Not ", "(Cond ((", "(Let* ((", "(Letrec ", "(LetPair ", "(For "]
    {
        assert!(all.iter().any(|text| text.contains(sugar)), "no {sugar}");
    }
    assert_eq!(all, texts());
}

#[test]
fn a_counterexample_to_a_property_of_the_caller_is_shrunk() {
    let is_small = |program: &Program| match program.run().ok().and_then(|value| value.as_int()) {
        Some(n) if n > 3 => Err(format!("it gives {n}")),
        _ => Ok(()),
    };
    let found = Tester::new::<Typed>()
        .without("emulation")
        .without("preservation")
        .property("small", is_small)
        .run()
        .unwrap_err();
    assert_eq!(found.property, "small");
    assert_eq!(found.program.matches('(').count(), 1, "{found}");
}
