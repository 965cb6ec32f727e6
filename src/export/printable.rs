//! Makes a user's text safe to show.

use std::borrow::Cow;

/// The text with escapes in place of the characters that a terminal would obey.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_command) {
        return text.into();
    }
    let escape = |c| if is_command(c) { format!("\\x{:x};", u32::from(c)) } else { c.to_string() };
    text.chars().map(escape).collect::<String>().into()
}

/// Like [`printable`], for a name, which may not break its line either.
pub(crate) fn one_line(name: &str) -> String {
    printable(name).replace('\n', "\\xa;").replace('\t', "\\x9;")
}

/// The control characters, and those that make a terminal reorder or break a line.
pub(crate) fn is_command(c: char) -> bool {
    c.is_control() && c != '\n' && c != '\t'
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}
