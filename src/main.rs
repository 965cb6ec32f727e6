//! The `resugar` binary: the command line over the bundled languages.

use resugar::cli::Lang;
use std::process::ExitCode;

fn main() -> ExitCode {
    // The first is the default.
    resugar::cli::main_of(&[
        Lang::new::<resugar::Paper>("paper"),
        Lang::new::<resugar::Scheme>("scheme"),
        Lang::new::<resugar::Ibex>("ibex"),
        Lang::new::<resugar::Typed>("typed"),
        Lang::new::<resugar::Lambda>("lambda"),
    ])
}
