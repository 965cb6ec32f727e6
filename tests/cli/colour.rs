//! Which escape sequences reach the terminal.

use crate::{LOGIC, command, finish, resugar, scratch};

fn is_coloured(arguments: &str, variables: &[(&str, &str)]) -> bool {
    let mut command = command(arguments);
    let ran = finish(command.env_remove("NO_COLOR").envs(variables.iter().copied()), LOGIC);
    (ran.out + &ran.err).contains('\x1b')
}

#[test]
fn traces_help_and_errors_agree_on_colour() {
    let force = ("CLICOLOR_FORCE", "1");
    for arguments in ["trace", "--help", "trace --help", "trace --nonsense", "run missing"] {
        assert!(is_coloured(arguments, &[force]), "{arguments}");
        assert!(is_coloured(arguments, &[force, ("NO_COLOR", "")]), "{arguments}");
        assert!(is_coloured(&format!("{arguments} --color=always"), &[("NO_COLOR", "1")]));
        assert!(!is_coloured(&format!("{arguments} --color never"), &[force]), "{arguments}");
        assert!(!is_coloured(arguments, &[force, ("NO_COLOR", "1")]), "{arguments}");
        assert!(!is_coloured(arguments, &[("CLICOLOR_FORCE", "")]), "{arguments}");
        assert!(!is_coloured(arguments, &[("CLICOLOR_FORCE", "0")]), "{arguments}");
    }
}

#[cfg(unix)]
#[test]
fn control_characters_in_a_file_name_are_escaped() {
    let path = scratch("names").join("a\x1b[2J\n\u{202e}b.scm");
    std::fs::write(&path, "(And #t").unwrap();
    for path in [path.clone(), path.with_extension("missing")] {
        let ran = finish(command("run").arg(path), "");
        ran.fails(2, &[r"a\x1b;[2J\xa;\x202e;b."]);
    }
}

#[test]
fn control_characters_in_an_argument_are_escaped() {
    for arguments in ["trace --color always --show \x1b[2J", "\x1b[2J", "rules \x1b[2J"] {
        let ran = resugar(arguments, "").fails(2, &[r"\x1b;[2J"]);
        assert!(!ran.err.contains("\x1b[2J"));
    }
}
