//! The command `type`, and the check that comes before a run.

use super::args::{Input, Layout, LimitArgs, TermFormat};
use super::{Failure, Output, commands};
use crate::Program;
use clap::Args;

#[derive(Args)]
pub(super) struct TypeArgs {
    #[command(flatten)]
    pub input: Input,
    /// Print the whole derivation, a judgment a line
    #[arg(long)]
    derivation: bool,
    /// How to print the type
    #[arg(long, default_value = "plain")]
    format: TermFormat,
    #[command(flatten)]
    layout: Layout,
    #[command(flatten)]
    pub limits: LimitArgs,
}

#[derive(Args)]
pub(super) struct Check {
    /// In a typed language, run the program even if it has no type
    #[arg(long)]
    no_check: bool,
}

impl Check {
    pub fn apply(&self, program: Program) -> Result<Program, Failure> {
        if program.is_typed() && !self.no_check {
            program.check_types()?;
        }
        Ok(program)
    }
}

pub(super) fn print(program: &Program, args: &TypeArgs, output: &Output) -> Result<(), Failure> {
    if !program.is_typed() {
        return Err(Failure::Usage("the language has no judgment named `type`".into()));
    }
    for part in program.split() {
        if args.derivation {
            writeln!(output, "{}", part.typing()?);
        } else {
            commands::print(
                &part.type_of()?,
                part.notation(),
                args.format.width(&args.layout),
                output,
            );
        }
        output.check()?;
    }
    Ok(())
}
