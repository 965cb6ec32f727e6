//! Keeps README.md and docs/ true. Their Rust blocks are doctests, by way of `src/manual.rs`.
#![cfg(all(feature = "cli", unix))]

mod console;
mod page;

use page::{Page, ROOT};
use std::fs;
use std::path::Path;
use std::process::Command;

const RESUGAR: &str = env!("CARGO_BIN_EXE_resugar");
const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");

#[test]
fn every_page_with_rust_is_a_doctest() {
    let list = [include_str!("../../src/manual.rs"), include_str!("../../src/macros.rs")].concat();
    for page in Page::all() {
        let has_rust = page.blocks().iter().any(|block| block.language == "rust");
        let entry = format!("\"../{}\"", page.name);
        assert!(!has_rust || list.contains(&entry), "add {entry} to src/manual.rs");
    }
}

#[test]
fn every_link_within_the_project_leads_to_a_file() {
    for page in Page::all() {
        let folder = Path::new(ROOT).join(&page.name).with_file_name("");
        for link in page.links().into_iter().filter(|link| !link.contains("://")) {
            let file = link.split('#').next().unwrap();
            assert!(folder.join(file).exists(), "{} links to {link}", page.name);
        }
    }
}

#[test]
fn the_picture_is_what_a_terminal_shows() {
    let program = "(And (Or #t #f) (And #f #t))";
    let arguments = ["trace", "--color", "always", "-e", program];
    let trace = String::from_utf8(Command::new(RESUGAR).args(arguments).output().unwrap().stdout);
    let screen = format!("$ resugar trace -e '{program}'\n{}", trace.unwrap());
    let terminal = anstyle_svg::Term::new().palette(anstyle_svg::WIN10_CONSOLE).min_width_px(480);
    let picture = terminal.render_svg(&screen);
    let fresh = format!("{SCRATCH}/trace.svg");
    fs::write(&fresh, &picture).unwrap();
    assert!(picture == include_str!("../../docs/trace.svg"), "docs/trace.svg differs from {fresh}");
}
