//! Keeps README.md and docs/ true. Their Rust blocks are doctests, by way of `src/manual.rs`.
#![cfg(all(feature = "cli", unix))]

mod console;
mod faults;
mod page;
mod scratch;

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
fn every_link_within_the_project_leads_to_a_file_and_a_heading() {
    let pages = Page::all();
    let path = |page: &Page| Path::new(ROOT).join(&page.name).canonicalize().unwrap();
    for page in &pages {
        for link in page.links().into_iter().filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((&link, ""));
            let file = if file.is_empty() { path(page) } else { path(page).with_file_name(file) };
            let file =
                file.canonicalize().unwrap_or_else(|_| panic!("{} links to {link}", page.name));
            let has_it =
                |other: &Page| path(other) == file && other.anchors().iter().any(|it| it == anchor);
            assert!(anchor.is_empty() || pages.iter().any(has_it), "{} links to {link}", page.name);
        }
    }
}

#[test]
fn the_readme_links_to_every_page_and_the_list_of_examples_to_every_example() {
    for (list, folder, extension) in
        [("README.md", "docs", "md"), ("docs/examples.md", "examples", "rs")]
    {
        let links = Page::all().into_iter().find(|page| page.name == list).unwrap().links();
        for path in fs::read_dir(Path::new(ROOT).join(folder)).unwrap().map(|it| it.unwrap().path())
        {
            let name = format!("{folder}/{}", path.file_name().unwrap().display());
            let is_due = path.extension().is_some_and(|it| it == extension);
            assert!(
                !is_due || links.iter().any(|link| link.ends_with(&name)),
                "add {name} to {list}"
            );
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
