//! The pages of the manual, and their code blocks and links.

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag};
use std::fs;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Page {
    /// The path from the project's root.
    pub name: String,
    text: String,
}

pub struct Block {
    pub language: String,
    pub text: String,
}

impl Page {
    pub fn all() -> Vec<Page> {
        let docs = fs::read_dir(format!("{ROOT}/docs")).unwrap();
        let docs = docs.map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
        let names = docs.filter(|name| name.ends_with(".md")).chain(["README.md".to_owned()]);
        let read =
            |name| Page { text: fs::read_to_string(format!("{ROOT}/{name}")).unwrap(), name };
        names.map(read).collect()
    }

    pub fn blocks(&self) -> Vec<Block> {
        let (mut blocks, mut events) = (Vec::new(), self.events());
        while let Some(event) = events.next() {
            if let Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) = event {
                let language = info.split(',').next().unwrap().to_owned();
                let text = events.by_ref().map_while(|event| match event {
                    Event::Text(text) => Some(text.into_string()),
                    _ => None,
                });
                blocks.push(Block { language, text: text.collect() });
            }
        }
        blocks
    }

    pub fn links(&self) -> Vec<String> {
        let link = |event| match event {
            Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                Some(dest_url.into_string())
            }
            _ => None,
        };
        self.events().filter_map(link).collect()
    }

    fn events(&self) -> Parser<'_> {
        Parser::new_ext(&self.text, Options::ENABLE_TABLES)
    }
}
