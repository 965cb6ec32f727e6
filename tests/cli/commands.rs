//! What each command prints for a good program, and how the program is given.

use crate::{LOGIC, command, finish, resugar, scratch};

#[test]
fn a_program_comes_from_a_file_standard_input_or_an_argument() {
    let file = scratch("input").join("a program.txt");
    std::fs::write(&file, "(+ 1 2)").unwrap();
    assert_eq!(finish(command("run").arg(&file), "").ok(), "3\n");
    assert_eq!(resugar("run -", "(+ 1 2)").ok(), "3\n");
    assert_eq!(resugar("run", "(+ 1 2)").ok(), "3\n");
    assert_eq!(resugar("run -e -3", "").ok(), "-3\n");
}

#[test]
fn the_programs_of_one_file_run_in_turn_until_one_fails() {
    let ran = resugar("run", "(+ 1 2) (Or #f #t) (And 1 2) 4").fails(1, &["(And 1 2)"]);
    assert_eq!(ran.out, "3\n#t\n");
    assert_eq!(resugar("trace", "(+ 1 2) (+ 3 4)").ok(), "  (+ 1 2)\n→ 3\n\n  (+ 3 4)\n→ 7\n");
}

#[test]
fn a_value_goes_on_a_fresh_line_unless_it_is_void() {
    assert_eq!(resugar("run --lang scheme", r#"(display "a") 1"#).ok(), "a\n1\n");
    assert_eq!(resugar("--lang scheme run", r#"(display "a\n") 1"#).ok(), "a\n1\n");
    assert_eq!(resugar("run --lang scheme", r#"1 (display "a")"#).ok(), "a");
}

#[test]
fn show_chooses_the_sequence() {
    let trace =
        |show| resugar(&format!("trace --format plain --show {show}"), "(not (Or #f #t))").ok();
    assert_eq!(trace("surface"), "(not (Or #f #t))\n(not #t)\n#f\n");
    assert_eq!(trace("mixed"), "(not (Or #f #t))\n(not (if #f #t #t))\n(not #t)\n#f\n");
    assert_eq!(trace("core"), "(not (if #f #t #t))\n(not #t)\n#f\n");
}

#[test]
fn desugar_lays_out_unless_the_format_is_plain() {
    let plain = resugar("desugar --format plain --width 20", LOGIC).ok();
    assert_eq!(plain, "(if (if #t #t #f) (if #f #t #f) #f)\n");
    let text = resugar("desugar --width 20", LOGIC).ok();
    assert_eq!(text, "(if (if #t #t #f)\n    (if #f #t #f)\n    #f)\n");
}

#[test]
fn rules_lists_all_sugars_or_the_named_ones() {
    let (all, or) = (resugar("rules", "").ok(), resugar("rules Or", "").ok());
    assert!(all.contains("(And C t2)") && all.contains(&or), "{all}");
    assert!(or.contains("(Or C t2)") && !or.contains("And"), "{or}");
    resugar("rules Nope", "").fails(2, &["`Nope` is no sugar", "And"]);
}

#[test]
fn stats_count_the_work_on_standard_error_however_the_run_ends() {
    for command in ["trace --stats", "run --stats"] {
        resugar(command, LOGIC).fails(0, &["core steps: 3, expansions: 3, shown steps: 3\n"]);
        resugar(command, "(+ 1 2) (And 1 2)")
            .fails(1, &["core steps: 1, expansions: 1, shown steps: 1\n"]);
    }
}

#[test]
fn help_has_examples_and_version_has_the_number() {
    assert!(resugar("--help", "").ok().contains(&format!("resugar trace -e '{LOGIC}'")));
    assert!(resugar("run --help", "").ok().contains("Examples:"));
    assert_eq!(resugar("--version", "").ok(), format!("resugar {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn completions_know_the_flags_and_the_languages() {
    for shell in ["bash", "zsh", "fish"] {
        let script = resugar(&format!("completions {shell}"), "").ok();
        assert!(script.contains("max-steps") && script.contains("paper"), "{shell}");
    }
}

#[test]
fn rules_wrap_to_the_width_and_lose_nothing() {
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let narrow = resugar("rules --lang scheme --all --width 70", "").ok();
    assert!(narrow.lines().all(|line| line.chars().count() <= 70), "{narrow}");
    assert_eq!(words(&narrow), words(&resugar("rules --lang scheme --all --width 999", "").ok()));
}
