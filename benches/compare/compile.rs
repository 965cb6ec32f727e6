//! How long a user's crate takes to compile: at first, and once its dependencies are built.

use crate::{measure, scratch};
use std::fs;
use std::path::PathBuf;
use std::process::Command;

const MAIN: &str =
    "fn main() { use resugar::Language; assert!(L::parse(\"1\").unwrap().run().is_ok()); }";

/// Five kinds of sugar in turn: a connective, a binder, an ellipsis, a guard, and a use of others.
fn assorted(count: usize) -> String {
    let sugar = |n: usize| match n % 5 {
        0 => format!("(S{n} t1 t2) => (if t1 t2 {n});"),
        1 => format!("(S{n} x t1 t2) => (let (x t1) (+ t2 {n}));"),
        2 => format!("(S{n}) => {n}; (S{n} t1 t2 ...) => (if t1 (S{n} t2 ...) #f);"),
        3 => format!("(S{n} n:int) if n > {n} => {{ n - 1 }}; (S{n} v) => v;"),
        _ => format!("(S{n} t1 t2) => (S{} (S{} x t1 x) t2);", n - 4, n - 3),
    };
    format!("pub struct L; {}", (0..count).map(sugar).collect::<Vec<_>>().join("\n"))
}

/// Each uses the one below twice.
fn layers(count: usize) -> String {
    let layer = |n: usize| format!("(S{} x t1 t2) => (S{n} x (S{n} y t1 y) t2);", n + 1);
    format!(
        "pub struct L; (S0 x t1 t2) => (let (x t1) t2); {}",
        (0..count).map(layer).collect::<Vec<_>>().join("\n")
    )
}

/// A user's crate without sources, which depends on the checkout at `resugar`.
fn user(name: &str, resugar: &str, has_features: bool) -> PathBuf {
    let root = scratch(name);
    fs::create_dir_all(root.join("src")).unwrap();
    let package = "[workspace]\n[package]\nname = 'user'\nedition = '2024'\n[dependencies]";
    let dependency =
        format!("resugar = {{ path = '{resugar}', default-features = {has_features} }}");
    fs::write(root.join("Cargo.toml"), format!("{package}\n{dependency}")).unwrap();
    fs::copy(format!("{resugar}/Cargo.lock"), root.join("Cargo.lock")).unwrap();
    root
}

/// The first debug build of a crate with one sugar, and the quickest of five after a change to that.
fn debug_builds(resugar: &str, has_features: bool) -> [f64; 2] {
    let root = user("first", resugar, has_features);
    _ = fs::remove_dir_all(root.join("target"));
    let main = match has_features {
        true => "fn main() -> std::process::ExitCode { resugar::cli::main::<L>() }",
        false => MAIN,
    };
    let seconds = |turn: usize| {
        let sugar =
            format!("resugar::sugar! {{ pub struct L; (And t1 t2) => (if t1 t2 {turn}); }}");
        fs::write(root.join("src/main.rs"), format!("{sugar}\n{main}")).unwrap();
        let mut cargo = Command::new(env!("CARGO"));
        cargo.arg("build").current_dir(&root).env("CARGO_TARGET_DIR", "target");
        measure(&mut cargo, "").unwrap().seconds
    };
    [seconds(0), (1..=5).map(seconds).fold(f64::INFINITY, f64::min)]
}

/// `BASELINE` may be the path of another checkout to compare with.
pub fn print_debug() {
    println!("\n| features | first build | after a change to the sugar |\n| --- | --- | --- |");
    for (name, has_features) in [("default", true), ("none", false)] {
        let own = debug_builds(env!("CARGO_MANIFEST_DIR"), has_features);
        let other = std::env::var("BASELINE").ok().map(|path| debug_builds(&path, has_features));
        let [first, again] = [0, 1].map(|at| {
            let ratio =
                other.map(|other| format!(", {:.2} times the baseline", own[at] / other[at]));
            format!("{:.1} s{}", own[at], ratio.unwrap_or_default())
        });
        println!("| {name} | {first} | {again} |");
    }
}

pub fn print() {
    let root = user("user", env!("CARGO_MANIFEST_DIR"), false);
    let seconds = |sugars: &str| {
        fs::write(root.join("src/main.rs"), format!("resugar::sugar! {{ {sugars} }}\n{MAIN}"))
            .unwrap();
        [&["check"][..], &["build", "--release"]].map(|arguments| {
            let mut cargo = Command::new(env!("CARGO"));
            cargo.args(arguments).current_dir(&root).env("CARGO_INCREMENTAL", "0");
            measure(cargo.env("CARGO_TARGET_DIR", "target"), "").unwrap().seconds
        })
    };
    seconds(&assorted(0));
    let crates = [
        ("no sugar", assorted(0)),
        ("50 sugars", assorted(50)),
        ("200 sugars", assorted(200)),
        ("20 layers", layers(20)),
        ("80 layers", layers(80)),
        (
            "one sugar on Scheme",
            "pub struct L extends resugar::Scheme; (inc! x) => (set! x (+ x 1));".into(),
        ),
    ];
    println!("\n| crate | `cargo check` | `cargo build --release` |\n| --- | --- | --- |");
    for (name, sugars) in crates {
        let [check, release] = seconds(&sugars);
        println!("| {name} | {check:.1} s | {release:.1} s |");
    }
}
