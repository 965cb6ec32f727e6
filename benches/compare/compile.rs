//! How long a user's crate takes to compile, once its dependencies are built.

use crate::{measure, scratch};
use std::fs;
use std::process::Command;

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

pub fn print() {
    let root = scratch("user");
    fs::create_dir_all(root.join("src")).unwrap();
    let resugar = env!("CARGO_MANIFEST_DIR");
    let package = "[workspace]\n[package]\nname = 'user'\nedition = '2024'\n[dependencies]";
    fs::write(
        root.join("Cargo.toml"),
        format!("{package}\nresugar = {{ path = '{resugar}', default-features = false }}"),
    )
    .unwrap();
    fs::copy(format!("{resugar}/Cargo.lock"), root.join("Cargo.lock")).unwrap();
    let seconds = |sugars: &str| {
        let main =
            "fn main() { use resugar::Language; assert!(L::parse(\"1\").unwrap().run().is_ok()); }";
        fs::write(root.join("src/main.rs"), format!("resugar::sugar! {{ {sugars} }}\n{main}"))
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
