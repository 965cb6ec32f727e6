//! The pages of the manual, and their code blocks and links.

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};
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

    /// What a link to each heading has after its `#`.
    pub fn anchors(&self) -> Vec<String> {
        let (mut anchors, mut events) = (Vec::new(), self.events());
        while events.any(|event| matches!(event, Event::Start(Tag::Heading { .. }))) {
            let text = words(&mut events).to_lowercase().replace(' ', "-");
            anchors.push(text.replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '_', ""));
        }
        anchors
    }

    /// The cells of each row of each table, the headings first.
    pub fn tables(&self) -> Vec<Vec<Vec<String>>> {
        let (mut tables, mut row, mut events) = (Vec::<Vec<_>>::new(), Vec::new(), self.events());
        while let Some(event) = events.next() {
            match event {
                Event::Start(Tag::Table(_)) => tables.push(Vec::new()),
                Event::Start(Tag::TableCell) => row.push(words(&mut events)),
                Event::End(TagEnd::TableHead | TagEnd::TableRow) => {
                    tables.last_mut().unwrap().push(std::mem::take(&mut row));
                }
                _ => {}
            }
        }
        tables
    }

    fn events(&self) -> Parser<'_> {
        Parser::new_ext(&self.text, Options::ENABLE_TABLES)
    }
}

/// The rest of a heading or a cell, with its code in backquotes.
fn words(events: &mut Parser<'_>) -> String {
    String::from_iter(events.map_while(|event| match event {
        Event::End(TagEnd::Heading(_) | TagEnd::TableCell) => None,
        Event::Text(text) => Some(text.into_string()),
        Event::Code(code) => Some(format!("`{code}`")),
        _ => Some(String::new()),
    }))
}
