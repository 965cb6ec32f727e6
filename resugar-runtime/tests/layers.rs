//! The runtime's folders are layers: none uses one that comes later in the order.

use std::fs;
use std::path::Path;

const ORDER: &[&str] = &[
    "base",
    "number",
    "term",
    "halt",
    "syntax",
    "notation",
    "reader",
    "layout",
    "abbreviate",
    "restate",
    "data",
    "scope",
    "rules",
    "machine",
    "black_box",
    "api",
    "graph",
    "testing",
    "generated",
];

/// The code of a file or folder, without its comments and its files of tests.
fn code(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| code(&entry.unwrap().path())).collect(),
        Err(_) if path.ends_with("tests.rs") => String::new(),
        Err(_) => {
            let text = fs::read_to_string(path).unwrap();
            text.lines()
                .filter(|line| !line.trim_start().starts_with("//"))
                .map(|line| format!("{line}\n"))
                .collect()
        }
    }
}

fn names(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|name| !name.is_empty())
}

#[test]
fn no_layer_uses_a_later_one() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let root = code(&source.join("lib.rs"));
    let rank = |name: &str| ORDER.iter().position(|layer| *layer == name);
    // An item that the root exports belongs to the layer that it comes from.
    let layer_of = |name: &str| {
        let mut uses = root.split("use ").skip(1).filter_map(|text| text.split(';').next());
        rank(name).or_else(|| rank(names(uses.find(|it| names(it).any(|it| it == name))?).next()?))
    };
    let mut faults = Vec::new();
    for entry in fs::read_dir(&source).unwrap() {
        let path = entry.unwrap().path();
        let layer = path.file_stem().unwrap().to_str().unwrap();
        if layer == "lib" {
            continue;
        }
        let (own, code) = (
            rank(layer).unwrap_or_else(|| panic!("`{layer}` has no place in the order")),
            code(&path),
        );
        for path in code.split("crate::").skip(1) {
            let used: Vec<_> = match path.strip_prefix('{') {
                Some(list) => names(list.split('}').next().unwrap()).collect(),
                None => names(path).take(1).collect(),
            };
            let later = used.into_iter().filter(|name| layer_of(name).is_some_and(|it| it > own));
            faults.extend(later.map(|name| format!("{layer} uses {name}")));
        }
    }
    assert_eq!(faults, [""; 0]);
}
