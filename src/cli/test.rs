//! The command `test`.

use super::report::printable;
use super::{Failure, Output};
use crate::Tester;
use clap::Args;
use std::hash::{BuildHasher, RandomState};

#[derive(Args)]
pub(super) struct TestArgs {
    /// The seed of the first program [default: a new one each time]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// How many programs to make
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u64).range(1..))]
    count: u64,
    /// About the most forms and sugars in a program
    #[arg(long, value_name = "N", default_value_t = 12, value_parser = clap::value_parser!(u16).range(1..=1000))]
    size: u16,
    /// Steps that each program may take
    #[arg(long, value_name = "N", default_value_t = 100)]
    max_steps: u64,
    /// Leave a property out
    #[arg(long, value_name = "PROPERTY", value_parser = ["emulation", "progress", "preservation", "desugaring", "printing"])]
    without: Vec<String>,
    /// Print the programs, and check nothing
    #[arg(long)]
    list: bool,
}

pub(super) fn test(tester: Tester, args: &TestArgs, output: &Output) -> Result<(), Failure> {
    let seed = args.seed.unwrap_or_else(|| RandomState::new().hash_one(()) % 1_000_000_000);
    let tester = tester.seed(seed).count(args.count).size(args.size.into()).steps(args.max_steps);
    let tester = args.without.iter().fold(tester, |tester, name| tester.without(name));
    if args.list {
        return tester.programs().try_for_each(|(_, program)| {
            writeln!(output, "{program}");
            output.check()
        });
    }
    let properties = Vec::from_iter(tester.properties()).join(", ");
    match tester.run() {
        _ if properties.is_empty() => Err(Failure::Usage("no property is left to check".into())),
        Ok(0) => Err(Failure::Usage("no program of this language could be made".into())),
        Ok(count) => {
            writeln!(output, "{count} programs from seed {seed} passed: {properties}");
            Ok(())
        }
        Err(found) => {
            writeln!(output, "{}", printable(&found.to_string()));
            Err(Failure::Refuted(format!(
                "{} does not hold; `--seed {} --count 1` finds this again",
                found.property, found.seed
            )))
        }
    }
}
