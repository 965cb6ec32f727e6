//! The commands and their flags.

use super::types::{Check, TypeArgs};
use crate::Limits;
use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};
use clap_complete::Shell;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

/// Evaluates a program step by step, in the syntax that it was written in
#[derive(Parser)]
#[command(args_override_self = true)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Add the sugars of this file, written as the body of `sugar!`; may be repeated
    #[arg(long = "sugars", global = true, value_name = "FILE", display_order = 1)]
    pub sugar_files: Vec<PathBuf>,
    /// When to use colour; auto follows the terminal and NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 90)]
    pub color: ColorChoice,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Print the steps of a program
    Trace(TraceArgs),
    /// Print what a program prints, then its value
    Run(RunArgs),
    /// Walk through the steps of a program with the arrow keys
    Step(StepArgs),
    /// Type programs and see their traces
    Repl(ReplArgs),
    /// Print a program with every sugar expanded
    Desugar(DesugarArgs),
    /// Print the type of a program, in a language that has types
    Type(TypeArgs),
    /// Print every way in which a program can reduce, as Graphviz DOT
    Graph(GraphArgs),
    /// Print the contexts, reductions and scopes derived for the sugars
    Rules {
        /// Only these sugars
        #[arg(value_name = "SUGAR")]
        sugars: Vec<String>,
        /// List the hidden helpers too
        #[arg(long)]
        all: bool,
        /// Print the reductions that mention no core form, and say where one must remain
        #[arg(long)]
        stand_alone: bool,
        /// How to print them
        #[arg(long, default_value = "text", conflicts_with_all = ["stand_alone", "sugars"])]
        format: super::rules::Format,
        #[command(flatten)]
        layout: Layout,
    },
    /// Check the language on random programs
    Test(super::test::TestArgs),
    /// Print a script that completes commands and flags in a shell
    Completions {
        /// The shell that will read the script
        shell: Shell,
    },
}

#[derive(Args)]
pub(super) struct TraceArgs {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub check: Check,
    /// Which steps to print
    #[arg(long, value_name = "STEPS", default_value = "surface")]
    pub show: View,
    #[command(flatten)]
    pub detour: Detour,
    /// How to print them
    #[arg(long, default_value = "text")]
    pub format: TraceFormat,
    /// Name the rules of each step, in the text format
    #[arg(long)]
    pub rules: bool,
    #[command(flatten)]
    pub layout: Layout,
    /// Count core steps, expansions and shown steps, on standard error
    #[arg(long)]
    pub stats: bool,
    #[command(flatten)]
    pub limits: LimitArgs,
    /// Output, in MiB [default: 512, or 64 for html]
    #[arg(long, value_name = "MIB", help_heading = LIMITS)]
    max_output: Option<usize>,
}

impl TraceArgs {
    pub fn max_output(&self) -> usize {
        self.max_output.unwrap_or(if self.format == TraceFormat::Html { 64 } else { MAX_OUTPUT })
    }
}

#[derive(Args)]
pub(super) struct RunArgs {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub check: Check,
    /// Print the value of every top-level expression, and not only that of the last
    #[arg(long)]
    pub each: bool,
    /// Follow every choice of a non-deterministic language, and print each distinct outcome on a line
    #[arg(long, conflicts_with = "each")]
    pub all: bool,
    /// How to print the value [default: plain; with --each, the language's own way if it has one]
    #[arg(long)]
    pub format: Option<TermFormat>,
    #[command(flatten)]
    pub layout: Layout,
    /// Count core steps, expansions and shown steps, on standard error
    #[arg(long)]
    pub stats: bool,
    #[command(flatten)]
    pub limits: LimitArgs,
    /// Output, in MiB
    #[arg(long, value_name = "MIB", default_value_t = MAX_OUTPUT, help_heading = LIMITS)]
    pub max_output: usize,
}

#[derive(Args)]
pub(super) struct StepArgs {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub check: Check,
    /// Which steps to start with
    #[arg(long, value_name = "STEPS", default_value = "surface")]
    pub show: View,
    #[command(flatten)]
    pub detour: Detour,
    #[command(flatten)]
    pub limits: LimitArgs,
}

#[derive(Args)]
pub(super) struct ReplArgs {
    /// A file to run first, for its definitions
    pub file: Option<PathBuf>,
    /// Start the random numbers from this seed
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Which steps to print
    #[arg(long, value_name = "STEPS", default_value = "surface")]
    pub show: View,
    /// Name the rules of each step
    #[arg(long)]
    pub rules: bool,
    #[command(flatten)]
    pub layout: Layout,
    #[command(flatten)]
    pub limits: LimitArgs,
}

#[derive(Args)]
pub(super) struct DesugarArgs {
    #[command(flatten)]
    pub input: Input,
    /// How to print the program
    #[arg(long, default_value = "text")]
    pub format: TermFormat,
    #[command(flatten)]
    pub layout: Layout,
    #[command(flatten)]
    pub limits: LimitArgs,
}

#[derive(Args)]
pub(super) struct GraphArgs {
    #[command(flatten)]
    pub input: Input,
    /// Terms in the graph; a larger one is cut
    #[arg(long, value_name = "N", default_value = "100", help_heading = LIMITS)]
    pub max_nodes: NonZeroUsize,
    #[command(flatten)]
    pub limits: LimitArgs,
}

#[derive(Args)]
pub(super) struct Input {
    /// The program's file, or - for standard input, which is the default in a pipe
    #[arg(conflicts_with = "program")]
    pub file: Option<PathBuf>,
    /// The program itself
    #[arg(short = 'e', allow_hyphen_values = true)]
    pub program: Option<String>,
    /// Start the random numbers from this seed, so that a run can be repeated, and make choices by them
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
}

#[derive(Args, Clone)]
pub(super) struct Detour {
    /// Take each call of this function or sugar as one step; may be repeated
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub over: Vec<String>,
    /// Start at the first call of this function or sugar, and go into it
    #[arg(long, value_name = "NAME")]
    pub from: Option<String>,
}

#[derive(Args)]
pub(super) struct Layout {
    /// Columns to lay terms out in [default: the terminal's, or 80]
    #[arg(long, value_name = "COLUMNS", value_parser = clap::value_parser!(u32).range(1..))]
    width: Option<u32>,
}

impl Layout {
    pub fn width_or(&self, default: usize) -> usize {
        self.width.map_or(default, |width| width as usize)
    }

    pub fn width(&self) -> usize {
        self.width_or(console::Term::stdout().size_checked().map_or(80, |size| size.1.into()))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum View {
    /// Those in the program's own syntax
    Surface,
    /// Every step, with the expansions of sugars
    Mixed,
    /// The steps of the desugared program
    Core,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum TraceFormat {
    /// Laid out, with arrows and the redex highlighted
    Text,
    /// One term a line, and nothing else
    Plain,
    /// One JSON object a line; the last tells the outcome
    Json,
    /// A page that steps through the trace
    Html,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum TermFormat {
    /// Laid out to the width
    Text,
    /// One term a line
    Plain,
}

impl TermFormat {
    /// The width to lay terms out in, if they are laid out.
    pub fn width(self, layout: &Layout) -> Option<usize> {
        matches!(self, TermFormat::Text).then(|| layout.width())
    }
}

const LIMITS: &str = "Limits";
pub(super) const MAX_OUTPUT: usize = 512;
/// A run has a time limit too, which one in the library lacks.
const RUN_STEPS: u64 = 500_000_000;
const TRACE_STEPS: u64 = 10_000_000;
/// An unoptimized build needs about ten times as long for the same program.
const SECONDS: u64 = if cfg!(debug_assertions) { 150 } else { 15 };

#[derive(Args)]
#[command(next_help_heading = LIMITS)]
pub(super) struct LimitArgs {
    #[arg(long, value_name = "N", help = format!(
        "Steps, hidden ones included [default: {TRACE_STEPS} for trace and step, else {RUN_STEPS}]"
    ))]
    max_steps: Option<u64>,
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help = format!(
        "Time spent computing; 0 is no limit [default: {SECONDS}, or 0 with --max-steps]"
    ))]
    max_seconds: Option<Duration>,
    /// Memory for terms, in MiB
    #[arg(long, value_name = "MIB", default_value_t = Limits::default().memory >> 20)]
    max_memory: usize,
    /// Atoms and groups in a printed term
    #[arg(long, value_name = "N", default_value_t = Limits::default().size)]
    max_size: usize,
    /// Nesting of brackets, and of sugars that expand without a step
    #[arg(long, value_name = "N", default_value_t = Limits::default().depth)]
    max_depth: usize,
    /// Bits in a number
    #[arg(long, value_name = "N", default_value_t = Limits::default().bits)]
    max_bits: usize,
    /// Distinct states that `run --all` keeps
    #[arg(long, value_name = "N", default_value_t = Limits::default().states)]
    max_states: usize,
}

impl LimitArgs {
    pub fn for_running(&self) -> Limits {
        let default_time = self.max_steps.is_none().then_some(Duration::from_secs(SECONDS));
        let mut limits = Limits::default();
        limits.steps = self.max_steps.unwrap_or(RUN_STEPS);
        limits.time = self.max_seconds.or(default_time).filter(|time| !time.is_zero());
        limits.memory = self.max_memory.saturating_mul(1 << 20);
        limits.size = self.max_size;
        limits.depth = self.max_depth;
        limits.bits = self.max_bits;
        limits.states = self.max_states;
        limits
    }

    pub fn for_tracing(&self) -> Limits {
        let mut limits = self.for_running();
        limits.steps = self.max_steps.unwrap_or(TRACE_STEPS);
        limits
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, such as 60 or 0.5")
}
