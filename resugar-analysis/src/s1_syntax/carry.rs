//! The text in which a language hands its rules to the invocations that extend it.
//! Each node is a letter, a count and a colon, then that many bytes or nodes.

use super::{Item, Node, Rust, Sexp};
use crate::model::errors::Errors;
use std::rc::Rc;

/// Adds one invocation's items to those of the languages that it extends.
pub fn write(inherited: &str, items: &[Item], is_core: bool) -> String {
    let mut text = format!("{inherited}{}{}:", if is_core { '#' } else { 'g' }, items.len());
    items.iter().for_each(|item| write_all('g', item, &mut text));
    text
}

fn write_all(letter: char, nodes: &[Sexp], text: &mut String) {
    *text += &format!("{letter}{}:", nodes.len());
    for sexp in nodes {
        let mut leaf =
            |letter: char, leaf: &str| *text += &format!("{letter}{}:{leaf}", leaf.len());
        match &sexp.node {
            Node::Atom(atom) => leaf('a', atom),
            Node::String(string) => leaf('s', string),
            Node::Rust(rust) => leaf(
                if rust.has_effects { 'e' } else { 'r' },
                &format!("{}\n{}", Vec::from_iter(rust.mentions.clone()).join(" "), rust.text),
            ),
            Node::Group(items) => write_all('g', items, text),
            Node::Attribute(items) => write_all('#', items, text),
        }
    }
}

/// The items of each invocation, the first core's first, and whether it is a `language!`.
pub fn read(mut text: &str, errors: &mut Errors) -> Option<Vec<(Vec<Item>, bool)>> {
    let mut layers = Vec::new();
    while !text.is_empty() {
        let (items, is_core) = match read_one(&mut text, errors)?.node {
            Node::Attribute(items) => (items, true),
            Node::Group(items) => (items, false),
            _ => return None,
        };
        layers.push((items.iter().filter_map(Sexp::group).map(<[_]>::to_vec).collect(), is_core));
    }
    Some(layers)
}

fn read_one(text: &mut &str, errors: &mut Errors) -> Option<Sexp> {
    let (letter, others) = text.split_at_checked(1)?;
    let (count, others) = others.split_once(':')?;
    let count: usize = count.parse().ok()?;
    *text = others;
    let node = if let "g" | "#" = letter {
        let items = (0..count).map(|_| read_one(text, errors)).collect::<Option<_>>()?;
        if letter == "g" { Node::Group(items) } else { Node::Attribute(items) }
    } else {
        let leaf;
        (leaf, *text) = text.split_at_checked(count)?;
        match letter {
            "a" => Node::Atom(leaf.into()),
            "s" => Node::String(leaf.into()),
            _ => {
                let (mentions, text) = leaf.split_once('\n')?;
                let mentions = mentions.split(' ').map(String::from).collect();
                Node::Rust(Rc::new(Rust {
                    text: text.into(),
                    mentions,
                    has_effects: letter == "e",
                    ..Rust::default()
                }))
            }
        }
    };
    Some(Sexp { node, site: errors.site() })
}
