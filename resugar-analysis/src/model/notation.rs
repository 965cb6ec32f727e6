//! Writes trees as the papers do, for messages and for the table of derived rules.

use crate::model::kind::{Kind, NAMED, is_numbered};
use crate::model::tree::{Const, Mark, Meta, Tree};
use std::fmt::{self, Display};

impl Display for Tree {
    /// `{:#}` is for patterns, and adds the kinds.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = |trees: &[Tree]| {
            let text = |tree| if f.alternate() { format!("{tree:#}") } else { format!("{tree}") };
            trees.iter().map(text).collect::<Vec<_>>().join(" ")
        };
        let text = match self {
            Tree::Meta(meta) if f.alternate() => with_kind(meta),
            Tree::Meta(Meta { name, .. }) | Tree::Name(name, _) | Tree::Symbol(name) => {
                name.to_string()
            }
            Tree::Const(Const::Bool(value)) => if *value { "#t" } else { "#f" }.into(),
            Tree::Const(Const::Int(value)) => value.to_string(),
            Tree::Const(Const::Number(text)) => text.to_string(),
            Tree::Const(Const::String(text)) => format!("{text:?}"),
            Tree::Const(Const::Void) => "_".into(),
            Tree::Word(word) => word.text.to_string(),
            Tree::Local(local) => local.name.to_string(),
            Tree::Rust(rust, ..) => format!("{{ {} }}", rust.text),
            Tree::Group(group) if group.tail.is_none() => format!("({})", all(&group.items)),
            Tree::Group(group) => {
                format!("({} . {})", all(&group.items), all(group.tail.as_slice()))
            }
            Tree::Repeat(repeat) => format!("{} ...", all(&repeat.items)),
            Tree::Mark(Mark::Substitute, parts) => {
                let bindings: Vec<_> = parts[1..].iter().map(binding).collect();
                format!("{}[{}]", parts[0], bindings.join(", "))
            }
            Tree::Mark(mark, items) => format!("{mark:?}[{}]", all(items)),
        };
        f.write_str(&text)
    }
}

fn binding(tree: &Tree) -> String {
    match Vec::from_iter(tree.children())[..] {
        [variable, value] if tree.group().is_some() => format!("{variable} := {value}"),
        [inner] => format!("{} ...", binding(inner)),
        _ => tree.to_string(),
    }
}

fn with_kind(meta: &Meta) -> String {
    match NAMED.iter().find(|(_, kind)| meta.kind.contains(*kind)) {
        Some((_, Kind::VALUE)) if is_numbered(&meta.name, 'v') => meta.name.to_string(),
        Some(("term", _)) | None => meta.name.to_string(),
        Some((kind, _)) => format!("{}:{kind}", meta.name),
    }
}

/// A pattern as its author would write it: a binder needs no `:var`.
pub fn written(pattern: &Tree) -> String {
    let plain = pattern.replace(|tree| {
        let meta = tree.meta()?;
        Some(Tree::Meta(Meta { kind: meta.kind - Kind::VAR, ..meta.clone() }))
    });
    format!("{plain:#}")
}
