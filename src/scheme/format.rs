//! Format strings, and their directives such as `~a`.

use super::library::Refusal;
use super::print::{Style, show};
use crate::{Effects, Term};

/// How many values the directives of a format string take.
pub(super) fn directives(template: &str) -> usize {
    let mut chars = template.chars();
    std::iter::from_fn(|| chars.find(|c| *c == '~').and_then(|_| chars.next()))
        .filter(|letter| "asvecbox".contains(letter.to_ascii_lowercase()))
        .count()
}

pub(super) fn format(
    effects: &mut Effects,
    template: &str,
    values: &[Term],
) -> Result<String, Refusal> {
    let wanted = directives(template);
    if wanted != values.len() {
        let (template, count) = (Term::from(template).brief(), values.len());
        return Err(format!(
            "the format {template} has places for {wanted} values, but was given {count}"
        )
        .into());
    }
    let (mut text, mut chars, mut values) =
        (String::new(), template.chars().peekable(), values.iter());
    while let Some(c) = chars.next() {
        let Some(letter) = chars.next_if(|_| c == '~').map(|letter| letter.to_ascii_lowercase())
        else {
            text.push(c);
            continue;
        };
        let mut next =
            |style| values.next().map_or(Ok(String::new()), |value| show(effects, value, style));
        text += &match letter {
            'a' | 'c' => next(Style::Display)?,
            's' => next(Style::Write)?,
            'v' | 'e' => next(Style::Print)?,
            'b' | 'o' | 'x' => {
                let radix = if letter == 'b' {
                    2
                } else if letter == 'o' {
                    8
                } else {
                    16
                };
                let digits =
                    values.next().and_then(Term::as_number).and_then(|n| n.to_string_radix(radix));
                digits.ok_or_else(|| format!("`~{letter}` takes an exact number"))?
            }
            'n' | '%' => "\n".to_owned(),
            '~' => "~".to_owned(),
            _ if letter.is_whitespace() => {
                while chars.next_if(|c| c.is_whitespace()).is_some() {}
                String::new()
            }
            _ => return Err(format!("`~{letter}` is no directive of a format").into()),
        };
        effects.reserve(text.len())?;
    }
    Ok(text)
}
