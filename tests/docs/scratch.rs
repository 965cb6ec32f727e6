//! Builds a reader's crate.

use crate::SCRATCH;
use crate::page::ROOT;
use std::fs;
use std::path::Path;
use std::process::{Command, Output};

/// Builds `source` as the executable `name`, in the project's target folder, where most dependencies are built already.
pub fn build(name: &str, source: &str, flags: &[&str]) -> Output {
    let (home, target) = (Path::new(SCRATCH).join(name), Path::new(SCRATCH).join(".."));
    let manifest = format!(
        "package = {{ name = '{name}', edition = '2024' }}\n\
         dependencies.resugar.path = {ROOT:?}\n[workspace]"
    );
    fs::create_dir_all(home.join("src")).unwrap();
    fs::write(home.join("Cargo.toml"), manifest).unwrap();
    fs::write(home.join("src/main.rs"), source).unwrap();
    fs::copy(Path::new(ROOT).join("Cargo.lock"), home.join("Cargo.lock")).unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--offline", "--target-dir"]).arg(target).args(flags);
    cargo.current_dir(home).output().unwrap()
}
