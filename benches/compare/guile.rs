//! Scheme programs in Guile's interpreter.

use crate::{best, resugar};
use std::fs;
use std::process::Command;

pub fn print() {
    let folder = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/compare/scheme"));
    let mut files: Vec<_> = folder.unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    println!("\n| program | resugar | Guile | ratio |\n| --- | --- | --- | --- |");
    for file in files {
        let (name, program) =
            (file.file_stem().unwrap().display(), fs::read_to_string(&file).unwrap());
        let mut guile = Command::new("guile");
        guile.arg("--no-auto-compile").arg(&file);
        let [ours, theirs] = best([(resugar(&["run", "--lang", "scheme"]), &program), (guile, "")]);
        let ours = ours.unwrap();
        let Some(theirs) = theirs else {
            println!("| `{name}` | {:.2} s | not installed | |", ours.seconds);
            continue;
        };
        assert_eq!(ours.output.trim(), theirs.output.trim(), "Guile disagrees on {name}");
        let (ours, theirs) = (ours.seconds, theirs.seconds);
        println!("| `{name}` | {ours:.2} s | {theirs:.2} s | {:.1} |", ours / theirs);
    }
}
