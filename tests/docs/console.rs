//! Runs the `console` blocks of the manual, and compares what they print.
//!
//! A command is a line that starts with `$ `, and goes on after a final backslash. What follows is
//! its standard output and standard error, where a line `...` stands for any lines.
//! A page's commands share a scratch folder that has the project's files:
//!
//! - those that call `resugar` or `cargo run` are run by `sh`;
//! - `cat FILE` writes the file, unless the project has it;
//! - any other is passed over, and so may show no output.
//!
//! After a Rust block that starts with `// src/main.rs`, `cargo run` runs that, as a crate of its own.

use crate::page::{Page, ROOT};
use crate::{RESUGAR, SCRATCH, scratch};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const PRELUDE: &str = r#"
exec 2>&1
resugar() { "$RESUGAR" "$@"; }
cargo() {
    example=
    while [ $# -gt 0 ] && [ "$1" != -- ]; do [ "$1" = --example ] && example=$2; shift; done
    [ $# -gt 0 ] && shift
    [ -z "$example" ] && { "$MAIN" "$@"; return; }
    "$CARGO" run --quiet --manifest-path "$ROOT/Cargo.toml" --example "$example" -- "$@"
}
"#;

/// What a reader of a page has before them.
struct Shell {
    folder: PathBuf,
    /// The executable that `cargo run` stands for.
    main: PathBuf,
}

impl Shell {
    fn new() -> Shell {
        let folder = Path::new(SCRATCH).join("docs");
        let _ = fs::remove_dir_all(&folder);
        fs::create_dir_all(&folder).unwrap();
        for entry in fs::read_dir(ROOT).unwrap().map(Result::unwrap) {
            std::os::unix::fs::symlink(entry.path(), folder.join(entry.file_name())).unwrap();
        }
        Shell { folder, main: RESUGAR.into() }
    }

    fn build(&mut self, source: &str) {
        let done = scratch::build("stepper", source, &[]);
        let messages = String::from_utf8_lossy(&done.stderr);
        assert!(done.status.success() && !messages.contains("src/main.rs"), "{source}{messages}");
        self.main = Path::new(SCRATCH).join("../debug/stepper");
    }

    /// What the command prints.
    fn run(&self, command: &str, shown: &[&str]) -> String {
        let calls = |start| command.split('|').any(|part| part.trim_start().starts_with(start));
        if calls("resugar ") || calls("cargo run") {
            let mut shell = Command::new("sh");
            shell.arg("-c").arg(format!("{PRELUDE}{command}")).current_dir(&self.folder);
            shell.envs([("RESUGAR", RESUGAR), ("CARGO", env!("CARGO")), ("ROOT", ROOT)]);
            shell.env("MAIN", &self.main).env_remove("CLICOLOR_FORCE").stdin(Stdio::null());
            return String::from_utf8(shell.output().unwrap().stdout).unwrap();
        }
        let Some(path) = command.strip_prefix("cat ").map(|name| self.folder.join(name)) else {
            return String::new();
        };
        if !path.exists() {
            assert!(path.parent() == Some(&self.folder), "the project has no such file: {command}");
            fs::write(&path, shown.join("\n") + "\n").unwrap();
        }
        fs::read_to_string(path).unwrap()
    }
}

/// Each command of a block, and the lines shown after it.
fn commands(block: &str) -> Vec<(String, Vec<&str>)> {
    let mut commands: Vec<(String, Vec<&str>)> = Vec::new();
    for line in block.lines() {
        match (line.strip_prefix("$ "), commands.last_mut()) {
            (Some(command), _) => commands.push((command.to_owned(), Vec::new())),
            (None, Some((command, _))) if command.ends_with('\\') => {
                *command += &format!("\n{line}");
            }
            (None, Some((_, shown))) => shown.push(line),
            (None, None) => panic!("a console block starts without a command: {line}"),
        }
    }
    commands
}

fn fits(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        ([], _) => printed.is_empty(),
        (["...", rest @ ..], _) => (0..=printed.len()).any(|skip| fits(rest, &printed[skip..])),
        ([a, shown @ ..], [b, printed @ ..]) => {
            a.trim_end() == b.trim_end() && fits(shown, printed)
        }
        (_, []) => false,
    }
}

#[test]
fn every_console_block_prints_what_it_shows() {
    let (mut count, mut faults) = (0, Vec::new());
    for page in Page::all() {
        let mut shell = Shell::new();
        for block in page.blocks() {
            if block.text.starts_with("// src/main.rs\n") {
                shell.build(&block.text);
            }
            if block.language != "console" {
                continue;
            }
            for (command, shown) in commands(&block.text) {
                let printed = shell.run(&command, &shown);
                if !fits(&shown, &printed.lines().collect::<Vec<_>>()) {
                    let (name, shown) = (&page.name, shown.join("\n"));
                    faults.push(format!(
                        "{name}\n$ {command}\n-- shows\n{shown}\n-- prints\n{printed}"
                    ));
                }
                count += 1;
            }
        }
    }
    assert!(count > 0, "no console block was found");
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn three_dots_stand_for_any_lines_and_nothing_else_does() {
    assert!(fits(&["a", "...", "d"], &["a", "b", "c", "d"]));
    assert!(fits(&["a", "..."], &["a"]));
    assert!(!fits(&["a", "...", "c"], &["a", "c", "d"]));
    assert!(!fits(&["a"], &["a", "b"]));
    assert!(!fits(&["a", "b"], &["a"]));
}
