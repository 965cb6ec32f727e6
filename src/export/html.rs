//! The HTML format: one page that holds its data, and a script that walks through the steps.

use super::printable::printable;
use super::rows::{Rows, data, sugars};
use super::{Failure, Format, Page, Sink};
use crate::{Show, Step};

/// The columns that fit beside the program in a window of ordinary size.
pub(crate) const PAGE_WIDTH: usize = 72;

/// The most columns of a program that is its own title.
const TITLE_WIDTH: usize = 48;

// The parts that the playground has too.
pub(crate) const STYLE: &str = include_str!("page/style.css");
pub(crate) const CONTROLS: &str = include_str!("page/controls.html");
pub(crate) const VIEWER: &str =
    concat!(include_str!("page/steps.js"), "\n", include_str!("page/view.js"));

pub(crate) struct Html {
    /// Its head is written with the first step, so a failure before that leaves no page.
    unwritten: Option<Page>,
    pub rows: Rows,
}

impl Html {
    pub fn new(page: Page) -> Html {
        Html { rows: Rows::new(&page.source, page.width), unwritten: Some(page) }
    }
}

impl Format for Html {
    fn hidden(&self) -> usize {
        self.rows.hidden()
    }

    fn step(&mut self, step: &Step, output: &dyn Sink) {
        if let Some(page) = self.unwritten.take() {
            let title = escaped(page.title.as_deref().unwrap_or_else(|| title(&page.source)));
            write!(
                output,
                include_str!("page/head.html"),
                title = title,
                style = STYLE,
                controls = CONTROLS
            );
            data(&(page.show != Show::Surface, sugars(&page.rules, false)), output);
        }
        self.rows.step(step, output);
    }

    fn printed(&mut self, text: &str) {
        self.rows.printed(text);
    }

    fn end(&mut self, failure: Option<&Failure>, output: &dyn Sink) {
        if self.unwritten.is_none() {
            self.rows.end(failure, output);
            let start = include_str!("page/start.js");
            write!(output, "</script>\n<script>\n{VIEWER}\n{start}</script>\n</body>\n</html>\n");
        }
    }
}

fn title(source: &str) -> &str {
    let text = source.trim();
    let is_short = text.chars().count() <= TITLE_WIDTH && !text.contains('\n');
    if is_short { text } else { "A program, step by step" }
}

pub(crate) fn escaped(text: &str) -> String {
    let text = printable(text).replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
