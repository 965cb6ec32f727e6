//! What rules and programs spell alike: numbers, and slips for a name.

use std::cmp::Reverse;

/// The parts of a number's text.
pub enum Numeral<'a> {
    /// An integer has the denominator `1`.
    Exact {
        is_negative: bool,
        above: &'a str,
        below: &'a str,
    },
    Float(f64),
}

/// Reads `-12`, `1/2`, `1.5`, `.5`, `1e3`, `+inf.0`, `-inf.0` and `+nan.0`.
pub fn numeral(text: &str) -> Option<Numeral<'_>> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (above, below) = unsigned.split_once('/').unwrap_or((unsigned, "1"));
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    Some(match text {
        "+inf.0" => Numeral::Float(f64::INFINITY),
        "-inf.0" => Numeral::Float(f64::NEG_INFINITY),
        "+nan.0" | "-nan.0" => Numeral::Float(f64::NAN),
        _ if is_digits(above) && is_digits(below) => {
            Numeral::Exact { is_negative: text.starts_with('-'), above, below }
        }
        // Rust would also take `inf` and `nan`, which are names.
        _ if unsigned.starts_with(|c: char| c.is_ascii_digit() || c == '.') => {
            Numeral::Float(text.parse().ok()?)
        }
        _ => return None,
    })
}

/// The candidate that `name` is most likely a slip for.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = name.to_lowercase();
    let length = lower.chars().count();
    let others = candidates.into_iter().filter(|other| *other != name && name.len() <= 100);
    let scored = others.map(|candidate| {
        let other = candidate.to_lowercase();
        let distance = strsim::damerau_levenshtein(&lower, &other);
        let shared = lower.chars().zip(other.chars()).take_while(|(a, b)| a == b).count();
        let is_cut_short =
            shared >= 3 && shared == length.min(other.chars().count()) && distance <= 4;
        (if is_cut_short { distance.min(1) } else { distance }, Reverse(shared), candidate)
    });
    let close = scored.filter(|(distance, ..)| *distance <= (length + 1) / 3);
    close.min_by_key(|(distance, shared, _)| (*distance, *shared)).map(|(.., candidate)| candidate)
}
