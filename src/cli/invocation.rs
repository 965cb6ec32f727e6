//! Fits the commands to this executable (its name, its languages, its examples) and reads its arguments.

use super::args::{Cli, Command};
use super::report::one_line;
use super::{Lang, color};
use crate::RuleSet;
use clap::builder::PossibleValuesParser;
use clap::{Arg, CommandFactory, FromArgMatches};
use clap_complete::Shell;
use std::ffi::OsString;
use std::fmt::Write;
use std::io::{self, Write as _};
use std::path::PathBuf;

/// What the user asked for.
pub(super) struct Invocation {
    pub command: Command,
    pub lang: RuleSet,
    /// The files of sugars that are still to be loaded on top of it.
    pub sugars: Vec<PathBuf>,
    /// What to say of a faulty program when the language was not chosen.
    pub hint: Option<String>,
    definition: clap::Command,
}

/// Each example's command, its arguments for the bundled languages and for any other, and its point.
const EXAMPLES: &[(&str, &str, &str, &str)] = &[
    ("trace", "-e '(And (Or #t #f) (And #f #t))'", "-e 'PROGRAM'", "See a program's steps"),
    ("trace", "--show mixed --rules -e '(Odd 2)'", "--show mixed --rules FILE", "See every step"),
    ("trace", "--format html FILE > trace.html", "", "Make a page to hand out"),
    ("run", "--lang scheme fact.scm", "FILE", "Run a file"),
    (
        "trace",
        "--sugars my.sugars -e '(Unless #f 1)'",
        "--sugars my.sugars FILE",
        "Try sugars of your own",
    ),
    ("step", "-e '(Fib 4)'", "FILE", "Step with the arrow keys"),
    ("desugar", "-e '(Or (And #t #f) #t)'", "FILE", "See what the sugars stand for"),
    ("graph", "FILE | dot -Tsvg > graph.svg", "", "Draw every order of evaluation"),
    ("completions", "bash >> ~/.bash_completion", "", "Complete with the tab key"),
];

impl Invocation {
    /// Exits on `--help`, `--version` and bad usage.
    pub fn parse(languages: &[Lang]) -> Invocation {
        let names: Vec<_> = languages.iter().map(|l| l.name).filter(|n| !n.is_empty()).collect();
        let definition = definition(&names);
        let arguments: Vec<OsString> = std::env::args_os().collect();
        color::choose(&arguments);
        let matches = definition.clone().try_get_matches_from(&arguments).unwrap_or_else(|error| {
            // An error quotes the arguments, so it is made again from ones that are safe to print.
            let safe = arguments.iter().map(|argument| one_line(&argument.to_string_lossy()));
            exit(&definition.clone().try_get_matches_from(safe).err().unwrap_or(error))
        });
        let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| exit(&error));
        let chosen = matches.try_get_one::<String>("lang").ok().flatten();
        let lang = chosen.and_then(|name| languages.iter().find(|lang| lang.name == name));
        let hint = (lang.is_none() && names.len() > 1).then(|| {
            format!("the language is `{}`; --lang chooses {}", names[0], names[1..].join(", "))
        });
        Invocation {
            command: cli.command,
            lang: (lang.unwrap_or(&languages[0]).rules)(),
            sugars: cli.sugar_files,
            hint,
            definition,
        }
    }

    /// The name of the executable.
    pub fn name(&self) -> &str {
        self.definition.get_name()
    }

    pub fn completions(&self, shell: Shell) -> String {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut self.definition.clone(), self.name(), &mut script);
        String::from_utf8_lossy(&script).into_owned()
    }
}

/// Prints help, the version or a usage error, with colour as for everything else.
fn exit(error: &clap::Error) -> ! {
    let text =
        |colored| if colored { error.render().ansi().to_string() } else { error.to_string() };
    let _ = if error.use_stderr() {
        io::stderr().write_all(text(console::colors_enabled_stderr()).as_bytes())
    } else {
        io::stdout().write_all(text(console::colors_enabled()).as_bytes())
    };
    std::process::exit(error.exit_code())
}

fn definition(languages: &[&'static str]) -> clap::Command {
    let path = PathBuf::from(std::env::args_os().next().unwrap_or_default());
    let name = path.file_stem().map_or("resugar".into(), |name| one_line(&name.to_string_lossy()));
    let bundled = !languages.is_empty();
    let version = env!("CARGO_PKG_VERSION");
    let statuses =
        "Exit status: 0 a value, 1 a stuck term, 2 bad usage or an unreadable program, 3 a limit";
    let definition = Cli::command()
        .name(name.clone())
        .version(if bundled { version.to_owned() } else { format!("(resugar {version})") })
        .after_help(format!("{}\n{statuses}", examples(&name, bundled, |c| c != "completions")))
        .mut_subcommands(|command| {
            let examples = examples(&name, bundled, |other| other == command.get_name());
            if examples.is_empty() { command } else { command.after_help(examples) }
        });
    let Some(default) = languages.first() else { return definition };
    definition.arg(
        Arg::new("lang")
            .long("lang")
            .value_name("LANG")
            .global(true)
            .display_order(0)
            .value_parser(PossibleValuesParser::new(languages))
            .help(format!("The program's language [default: {default}]")),
    )
}

fn examples(name: &str, bundled: bool, wanted: impl Fn(&str) -> bool) -> String {
    let heading = clap::builder::Styles::default().get_header().to_owned();
    let mut text = String::new();
    for (command, own, other, point) in EXAMPLES.iter().filter(|example| wanted(example.0)) {
        if text.is_empty() {
            let _ = writeln!(text, "{heading}Examples:{heading:#}");
        }
        let arguments = if bundled || other.is_empty() { own } else { other };
        let _ = writeln!(text, "  {point}:\n    {name} {command} {arguments}");
    }
    text
}
