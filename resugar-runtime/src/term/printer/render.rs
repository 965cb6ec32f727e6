//! Chooses the line breaks of a stream of tokens, in linear time. (`pretty` looks down the whole left
//! side of each group, which is quadratic in a chain such as `1 + 2 + 3 + …`.)

use super::doc::Token;
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

/// A group that is indented further stays on one line. This bounds the output.
const RIGHTMOST: usize = 120;

/// The text, and the bytes of each of `marks` marked parts.
pub(super) fn render(
    tokens: &[Token<'_>],
    width: usize,
    marks: usize,
) -> (String, Vec<Range<usize>>) {
    let (mut text, mut ranges) = (String::new(), vec![0..0; marks]);
    let (mut needs, mut indents, mut broken) = (needs(tokens), Vec::new(), Vec::new());
    // Indentation waits for some text, so that an empty line has none.
    let (mut column, mut owed) = (0, 0);
    for token in tokens {
        let indent: usize = indents.last().copied().unwrap_or(0);
        let mut write = |more: &str| {
            text.extend(std::iter::repeat_n(' ', std::mem::take(&mut owed)));
            text.push_str(more);
            column += more.width();
        };
        match token {
            Token::Text(more) => write(more),
            Token::Line(flat) if broken.last() != Some(&true) => write(flat),
            Token::Line(_) | Token::Newline => {
                text.push('\n');
                (column, owed) = (indent, indent);
            }
            Token::Indent(more) => indents.push(more.map_or(column, |more| indent + more)),
            Token::Outdent => _ = indents.pop(),
            Token::Open => broken.push(match needs.pop().flatten() {
                Some(need) => column + need > width && indent < width.min(RIGHTMOST),
                None => true,
            }),
            Token::Close => _ = broken.pop(),
            Token::Start(mark) => {
                write("");
                ranges[*mark] = text.len()..text.len();
            }
            Token::End(mark) => ranges[*mark].end = text.len(),
        }
    }
    (text, ranges)
}

/// For each group, the last first: its width on one line, with what follows it up to the next place to break.
/// One that holds a newline has none.
fn needs(tokens: &[Token<'_>]) -> Vec<Option<usize>> {
    let (mut needs, mut ends) = (Vec::new(), Vec::new());
    // These count from the end of the text.
    let (mut columns, mut next_break, mut newlines) = (0, 0, 0);
    for token in tokens.iter().rev() {
        match token {
            Token::Text(text) => columns += text.width(),
            Token::Line(flat) => {
                columns += flat.width();
                next_break = columns;
            }
            Token::Newline => (next_break, newlines) = (columns, newlines + 1),
            Token::Close => ends.push((next_break, newlines)),
            Token::Open => {
                needs.push(ends.pop().filter(|end| end.1 == newlines).map(|end| columns - end.0));
            }
            _ => {}
        }
    }
    needs
}
